//! Connects cells with `stream` to standard input and output, by rules of the usual kind.
//!
//! An output cell is `#ostream(N)`, the mode, `#buffer(Text)` and then what the user's rules have
//! added. An input cell is what they may take, `#buffer(Text)`, the mode and `#istream(N)`. In the
//! mode `"off"` nothing is read or written, so that a search can hold all text in its states.

use super::build::{
    Side, bind, cell, fault, integer, is_sort, name_of, project, replace, rewrite, side, string,
    subterms, variable, variables,
};
use super::core::Origin;
use super::work::{Draft, Role, Work};
use crate::source::Diagnostic;
use crate::syntax::ast::{Ast, AstKind};
use crate::term::{CellId, Item, SortId, SymbolKind};

/// What separates the words of the input.
const SPACES: &str = r" \n\t\r";
/// Output is moved to its buffer, and then written, before any rule of the default priority.
const BUFFER_PRIORITY: u32 = 25;
const WRITE_PRIORITY: u32 = 30;
/// Input is waited for only when nothing else can happen.
const READ_PRIORITY: u32 = 200;

type Built = Result<Ast, Diagnostic>;

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    for cell in work.signature.inside(work.layout.top) {
        let Some(name) = work.signature[cell].attributes.get("stream").map(String::from) else {
            continue;
        };
        let span = work.signature[cell].span;
        let mut stream = Stream { work, cell };
        match name.as_str() {
            "stdin" => stream.input()?,
            "stdout" => stream.output(1)?,
            "stderr" => stream.output(2)?,
            _ => {
                let message = format!("a stream is stdin, stdout or stderr, not \"{name}\"");
                return Err(Diagnostic::error(span, message));
            }
        }
    }
    Ok(())
}

struct Stream<'a> {
    work: &'a mut Work,
    cell: CellId,
}

impl Stream<'_> {
    /// An item of sort `Stream`, which is declared here if the definition does not import it.
    fn marker(&mut self, name: &str, arguments: Vec<Ast>) -> Built {
        let work = &mut *self.work;
        let sort = work.signature.add_sort("Stream", work.signature[self.cell].span)?;
        let opening = Item::Terminal(name.into());
        let declared = work.signature.symbols().find(|(_, symbol)| {
            symbol.sort == sort
                && symbol.items.first() == Some(&opening)
                && symbol.arguments.len() == arguments.len()
        });
        let symbol = match declared.map(|(id, _)| id) {
            Some(symbol) => symbol,
            None => {
                let own = |term: &Ast| if name == "#buffer" { SortId::K } else { term.sort };
                let sorts: Vec<SortId> = arguments.iter().map(own).collect();
                work.add_prefix(name, &sorts, sort, SymbolKind::Constructor)?
            }
        };
        Ok(work.apply(symbol, arguments))
    }

    fn list(&mut self, items: Vec<Ast>) -> Built {
        let element = self.work.hooked("LIST.element", &[SortId::KITEM], SortId::LIST)?;
        let mut list = None;
        for item in items {
            let last = self.work.apply(element, vec![item]);
            list = Some(match list {
                Some(front) => self.work.call("LIST.concat", vec![front, last], SortId::LIST)?,
                None => last,
            });
        }
        list.map_or_else(|| self.work.call("LIST.unit", vec![], SortId::LIST), Ok)
    }

    /// The cell, with the items at its front rewritten.
    fn change(&mut self, before: Vec<Ast>, after: Vec<Ast>) -> Built {
        Ok(cell(self.cell, rewrite(self.list(before)?, self.list(after)?), true))
    }

    fn rule(&mut self, before: Vec<Ast>, after: Vec<Ast>) -> Result<Draft, Diagnostic> {
        let span = self.work.signature[self.cell].span;
        Ok(Draft::new(Role::Step, self.change(before, after)?, span))
    }

    fn buffer(&mut self, text: &Ast) -> Built {
        self.marker("#buffer", vec![text.clone()])
    }

    fn text(&mut self, hook: &str, arguments: &[&Ast]) -> Built {
        self.work.call(hook, arguments.iter().map(|&term| term.clone()).collect(), SortId::STRING)
    }

    fn less(&mut self, small: &Ast, large: &Ast) -> Built {
        self.work.call("INT.lt", vec![small.clone(), large.clone()], SortId::BOOL)
    }

    fn output(&mut self, descriptor: u32) -> Result<(), Diagnostic> {
        let file = self.marker("#ostream", vec![integer(descriptor)])?;
        let empty = self.buffer(&string(""))?;
        let initial = self.list(vec![file.clone(), variable("$IO", SortId::STRING), empty])?;
        self.work.initial.insert(self.cell, initial);

        let (mode, text) = (variable("Mode", SortId::KITEM), variable("Text", SortId::STRING));
        let conversions = [
            (SortId::STRING, None),
            (SortId::INT, Some("STRING.int2string")),
            (SortId::FLOAT, Some("STRING.float2string")),
        ];
        for (sort, conversion) in conversions {
            let value = variable("Value", sort);
            let shown = conversion.map_or(Ok(value.clone()), |hook| self.text(hook, &[&value]))?;
            let longer = self.text("STRING.concat", &[&text, &shown])?;
            let before = vec![file.clone(), mode.clone(), self.buffer(&text)?, value];
            let after = vec![file.clone(), mode.clone(), self.buffer(&longer)?];
            let rule = self.rule(before, after)?.with_priority(BUFFER_PRIORITY);
            self.work.drafts.push(rule);
        }

        let write =
            self.work.call("IO.write", vec![integer(descriptor), text.clone()], SortId::K)?;
        let emptied = bind(variable("Written", SortId::K), write, string(""));
        let before = vec![file.clone(), string("on"), self.buffer(&text)?];
        let after = vec![file, string("on"), self.buffer(&emptied)?];
        let length = self.work.call("STRING.length", vec![text], SortId::INT)?;
        let has_text = self.less(&integer(0), &length)?;
        let rule = self.rule(before, after)?.requiring(has_text).with_priority(WRITE_PRIORITY);
        self.work.drafts.push(rule);
        Ok(())
    }

    fn input(&mut self) -> Result<(), Diagnostic> {
        let file = self.marker("#istream", vec![integer(0)])?;
        let given = self.buffer(&variable("$STDIN", SortId::STRING))?;
        let initial = self.list(vec![given, variable("$IO", SortId::STRING), file.clone()])?;
        self.work.initial.insert(self.cell, initial);

        let mut requests = vec![];
        for draft in self.work.drafts.clone().into_iter().filter(|draft| draft.role == Role::Step) {
            let span = draft.span;
            match self.request(draft) {
                Ok(request) => requests.extend(request),
                Err(error) => self.work.report(error, span),
            }
        }
        self.work.drafts.extend(requests);
        self.parse()?;
        self.read(file)
    }

    fn wanted(&mut self, sort: Ast) -> Built {
        self.marker("#parseInput", vec![sort, string(SPACES)])
    }

    /// The rule that asks for input just when a rule of the user's lacks nothing else.
    fn request(&mut self, mut draft: Draft) -> Result<Option<Draft>, Diagnostic> {
        let id = self.cell;
        let is_stream = |term: &Ast| matches!(term.kind, AstKind::Cell { cell, .. } if cell == id);
        let Some(stream) = subterms(&draft.term).find(|term| is_stream(term)) else {
            return Ok(None);
        };
        let Some(taken) = self.taken(stream).cloned() else {
            return fault(stream, "a rule can only read input as `ListItem(V:Sort) => .List ...`");
        };
        let wanted = self.wanted(string(&self.work.signature[taken.sort].name))?;
        let text = self.work.new_variable(SortId::STRING);
        let buffer = self.buffer(&text)?;
        let asking = self.change(vec![buffer.clone()], vec![wanted, buffer])?;
        draft.term = side(&draft.term, Side::Left);
        replace(&mut draft.term, &mut |term| is_stream(term).then(|| asking.clone()));
        let needs_input =
            |term: &Ast| variables(term).any(|(name, _)| Some(name) == name_of(&taken));
        draft.conditions.retain(|condition| !needs_input(condition));
        draft.attributes.remove("group");
        Ok(Some(Draft { origin: Origin::Generated, label: None, ensures: None, ..draft }))
    }

    /// The `V` of `<in> ListItem(V) => .List ... </in>`.
    fn taken<'t>(&self, stream: &'t Ast) -> Option<&'t Ast> {
        let arguments = |term: &'t Ast, hook| match &term.kind {
            AstKind::Apply(symbol, arguments) => {
                (self.work.signature[*symbol].hook() == Some(hook)).then_some(arguments)
            }
            _ => None,
        };
        let AstKind::Cell { left_dots: false, body, right_dots: true, .. } = &stream.kind else {
            return None;
        };
        let AstKind::Rewrite(left, right) = &body.kind else { return None };
        arguments(right, "LIST.unit")?;
        arguments(left, "LIST.element")?.first().filter(|item| name_of(item).is_some())
    }

    /// The index of the first space in a text, or -1.
    fn first_space(&mut self, text: &Ast) -> Built {
        self.work.call(
            "STRING.findChar",
            vec![text.clone(), string(SPACES), integer(0)],
            SortId::INT,
        )
    }

    /// The rules that answer a request from the buffer, once it holds a space.
    fn parse(&mut self) -> Result<(), Diagnostic> {
        let text = variable("Text", SortId::STRING);
        let (buffer, space) = (self.buffer(&text)?, self.first_space(&text)?);
        let has_space = self.less(&integer(-1), &space)?;

        let before = vec![self.wanted(string("String"))?, buffer.clone()];
        let after = vec![text.clone(), self.buffer(&string(""))?];
        let whole = self.rule(before, after)?.requiring(has_space.clone());

        let wanted = self.wanted(string("Int"))?;
        let next = self.work.call("INT.add", vec![space.clone(), integer(1)], SortId::INT)?;
        let end = self.work.call("STRING.length", vec![text.clone()], SortId::INT)?;
        let rest = self.text("STRING.substr", &[&text, &next, &end])?;
        let word = self.text("STRING.substr", &[&text, &integer(0), &space])?;
        let value = self.work.call("STRING.string2int", vec![word], SortId::INT)?;
        let (rest, has_word) = (self.buffer(&rest)?, self.less(&integer(0), &space)?);
        let before = vec![wanted.clone(), buffer];
        let number = self.rule(before.clone(), vec![value, rest.clone()])?;
        let no_word = self.work.not(has_word.clone())?;
        let skip = self.rule(before, vec![wanted, rest])?.requiring(has_space).requiring(no_word);
        self.work.drafts.extend([whole, number.requiring(has_word), skip]);
        Ok(())
    }

    /// The rule that reads a character. The input's end counts as a line's, and ends the reading.
    fn read(&mut self, file: Ast) -> Result<(), Diagnostic> {
        let (text, code) = (variable("Text", SortId::STRING), variable("Code", SortId::KITEM));
        let wanted = self.wanted(variable("Sort", SortId::STRING))?;
        let before = vec![wanted.clone(), self.buffer(&text)?, string("on"), file.clone()];
        let is_character = is_sort(SortId::INT, code.clone());
        let character = self.text("STRING.chr", &[&project(SortId::INT, code.clone())])?;
        let choose = |work: &mut Work, yes, no| {
            work.call("KEQUAL.ite", vec![is_character.clone(), yes, no], SortId::STRING)
        };
        let last = choose(self.work, character, string(r"\n"))?;
        let mode = choose(self.work, string("on"), string("off"))?;
        let longer = self.text("STRING.concat", &[&text, &last])?;
        let buffer = self.buffer(&longer)?;
        let after = self.list(vec![wanted, buffer, mode, file])?;
        let read = self.work.call("IO.getc", vec![integer(0)], SortId::KITEM)?;
        let change = rewrite(self.list(before)?, bind(code, read, after));
        let space = self.first_space(&text)?;
        let no_space = self.less(&space, &integer(0))?;
        let span = self.work.signature[self.cell].span;
        let rule = Draft::new(Role::Step, cell(self.cell, change, false), span);
        self.work.drafts.push(rule.requiring(no_space).with_priority(READ_PRIORITY));
        Ok(())
    }
}
