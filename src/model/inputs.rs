//! A program, its parameters and its formula, read into the configuration's variables.

use std::path::PathBuf;

use indexmap::IndexMap;

use super::error::suggest;
use super::{Language, Parameter};
use crate::elaborate::core::ConfigurationVariable;
use crate::source::{Diagnostic, Sources, Span};
use crate::syntax::parser::{Lexical, ProgramParser};
use crate::syntax::tree::{Node, Tree};
use crate::term::builtins::literal_text;
use crate::term::{Signature, SortId, SymbolId, Term};

pub(super) const PROGRAM: &str = "PGM";
/// The variables of the streams, which karst sets itself.
pub(super) const STREAMS: [&str; 2] = ["IO", "STDIN"];

/// Where a program's text is.
#[derive(Clone, Debug)]
pub enum Source {
    /// In a file.
    File(PathBuf),
    /// Here.
    Text(String),
}

/// What the user gives a language.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    /// The program, if the definition has a `$PGM`.
    pub program: Option<Source>,
    /// Names and values, as `-c` gives them. The last value of a name counts.
    pub parameters: Vec<(String, String)>,
    /// All of standard input. With it, the streams stay in their buffers even in a single run.
    pub input: Option<Vec<u8>>,
    /// Whether every rule counts as a step, even if some are in `group(transition)`.
    pub all_steps: bool,
}

impl Inputs {
    /// A program in a file, and nothing else.
    pub fn file(path: impl Into<PathBuf>) -> Inputs {
        Inputs { program: Some(Source::File(path.into())), ..Inputs::default() }
    }

    /// A program's text, and nothing else.
    pub fn text(text: impl Into<String>) -> Inputs {
        Inputs { program: Some(Source::Text(text.into())), ..Inputs::default() }
    }

    /// Sets a parameter.
    pub fn with(mut self, name: &str, value: impl ToString) -> Inputs {
        self.parameters.push((name.to_owned(), value.to_string()));
        self
    }
}

/// The value of each configuration variable, by its name without the `$`.
pub(super) type Values = IndexMap<String, Tree>;

pub(super) struct Reader<'a> {
    language: &'a Language,
    signature: &'a Signature,
    parsers: IndexMap<&'a str, ProgramParser>,
    pub sources: Sources,
    pub values: Values,
    /// What a single run has in place of some of the values.
    pub run_values: Values,
}

fn refuse<T>(message: String) -> Result<T, Diagnostic> {
    Err(Diagnostic::error(Span::NOWHERE, message))
}

fn leaf(node: Node, span: Span) -> Tree {
    Tree { nodes: vec![(node, span)] }
}

pub(super) fn string(signature: &Signature, text: impl AsRef<[u8]>, span: Span) -> Tree {
    let quoted = literal_text(signature, &Term::string(text)).unwrap_or_default();
    leaf(Node::Token(SortId::STRING, quoted.into()), span)
}

fn nothing() -> Tree {
    leaf(Node::Apply(SymbolId::EMPTY_K), Span::NOWHERE)
}

fn is_integer(text: &str) -> bool {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit())
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

impl<'a> Reader<'a> {
    pub fn new(language: &'a Language) -> Reader<'a> {
        Reader {
            language,
            signature: &language.core().signature,
            parsers: IndexMap::new(),
            sources: language.sources().clone(),
            values: Values::new(),
            run_values: Values::new(),
        }
    }

    /// Gives every variable but the streams' a value, and says which text is the program.
    pub fn read(&mut self, inputs: &Inputs) -> Result<Option<Span>, Diagnostic> {
        let mut given: IndexMap<&str, &str> =
            inputs.parameters.iter().map(|(name, value)| (&**name, &**value)).collect();
        let inline = given.shift_remove(PROGRAM).map(|text| Source::Text(text.to_owned()));
        if inline.is_some() && inputs.program.is_some() {
            return refuse(format!("give either a program file or -c {PROGRAM}, not both"));
        }
        let mut whole = None;
        if let Some(source) = inputs.program.as_ref().or(inline.as_ref()) {
            let (span, tree) = self.program(source)?;
            self.values.insert(PROGRAM.into(), tree);
            whole = Some(span);
        }
        self.formula()?;
        self.parameters(given)?;
        match self.unset().next() {
            Some(PROGRAM) => refuse("no program was given, and the definition needs one".into()),
            Some(name) => refuse(format!("`${name}` has no value: give one with -c {name}=VALUE")),
            None => Ok(whole),
        }
    }

    pub fn program(&mut self, source: &Source) -> Result<(Span, Tree), Diagnostic> {
        let file = match source {
            Source::File(path) => self.sources.read(path)?,
            Source::Text(text) => self.sources.add("the program", text.as_str()),
        };
        let span = self.sources.whole(file);
        let Ok(variable) = self.variable(PROGRAM) else {
            let name = self.sources.get(file).map_or("", |file| &file.name);
            return refuse(format!("the definition has no ${PROGRAM}, so it cannot take {name}"));
        };
        let module = variable.module.as_ref().unwrap_or(&self.language.compiled.syntax_module);
        let tree = self.parse(module, span, variable.sort);
        // An empty file is more likely a failed save than a program. But krun takes one if the
        // grammar does, so a lone rule file does too.
        if let Source::File(path) = source
            && self.sources.text(span).trim().is_empty()
            && (tree.is_err() || !self.language.manifest.extensions.is_empty())
        {
            return refuse(format!("{} is empty", path.display()));
        }
        Ok((span, tree?))
    }

    fn unset(&self) -> impl Iterator<Item = &'a str> {
        let names = self.language.core().variables.iter().map(|variable| variable.name.as_str());
        names.filter(|name| !self.values.contains_key(*name) && !STREAMS.contains(name))
    }

    fn formula(&mut self) -> Result<(), Diagnostic> {
        let Some(formula) = &self.language.manifest.formula else { return Ok(()) };
        let text = self.language.options.formula.as_deref();
        let (variable, sort) = (self.variable(&formula.variable)?, self.sort(&formula.sort)?);
        let value = text.map(|text| self.value("--formula", text, variable, sort)).transpose()?;
        self.values.insert(variable.name.clone(), value.unwrap_or_else(nothing));
        Ok(())
    }

    fn parameters(&mut self, mut given: IndexMap<&str, &str>) -> Result<(), Diagnostic> {
        let manifest = &self.language.manifest;
        let other = manifest.other_parameters.as_ref();
        let mut entries = Vec::new();
        for parameter in &manifest.parameters {
            let text = given.shift_remove(parameter.name.as_str());
            let is_hidden = other.is_some_and(|other| other.shadowing);
            let entry =
                text.filter(|_| is_hidden).and_then(|it| self.entry(&parameter.name, it).ok());
            match self.parameter(parameter, text) {
                Err(_) if entry.is_some() => self.parameter(parameter, None)?,
                outcome => outcome?,
            }
            entries.extend(entry);
        }
        let is_map = |name: &&str| other.is_some_and(|other| other.variable == *name);
        let variables: Vec<&str> =
            self.unset().filter(|it| *it != PROGRAM && !is_map(it)).collect();
        for (name, text) in given {
            if variables.contains(&name) {
                self.configuration_variable(name, text).map_err(|error| blame(name, error))?;
            } else if other.is_some() {
                entries
                    .push(self.entry(name, text).map_err(|error| self.blame_other(name, error))?);
            } else {
                let known = manifest.parameters.iter().map(|it| it.name.as_str()).chain(variables);
                return refuse(format!("unknown parameter `{name}`{}", suggest(name, known)));
            }
        }
        if let Some(other) = other {
            self.values.insert(self.variable(&other.variable)?.name.clone(), self.map(entries)?);
        }
        Ok(())
    }

    /// A value that suits no name of the program's may be meant for a misspelt parameter.
    fn blame_other(&self, name: &str, error: Diagnostic) -> Diagnostic {
        let own = self.language.manifest.parameters.iter().map(|it| it.name.as_str());
        let nearest = suggest(name, own);
        match nearest.ends_with('?') {
            true => blame(name, error)
                .with_note(format!("the language itself has no parameter `{name}`{nearest}")),
            false => blame(name, error),
        }
    }

    /// Reads a value as krun does: in the definition's syntax, whatever its sort.
    fn configuration_variable(&mut self, name: &str, text: &str) -> Result<(), Diagnostic> {
        let (variable, span) = (self.variable(name)?, self.add(&format!("-c {name}"), text));
        let module = variable.module.as_ref().unwrap_or(&self.language.compiled.main_module);
        let value = match variable.sort {
            SortId::INT if is_integer(text) => leaf(Node::Token(SortId::INT, text.into()), span),
            sort => self.parse(module, span, sort)?,
        };
        self.values.insert(name.to_owned(), value);
        Ok(())
    }

    fn parameter(&mut self, parameter: &Parameter, text: Option<&str>) -> Result<(), Diagnostic> {
        let (name, variable) = (&parameter.name, self.variable(&parameter.variable)?);
        let sort = parameter.sort.as_ref().map_or(Ok(variable.sort), |sort| self.sort(sort))?;
        let mut read = |text: &str| {
            self.value(&format!("-c {name}"), text, variable, sort).map_err(|it| blame(name, it))
        };
        if let Some(text) = text {
            admit(parameter, text).map_err(|error| blame(name, error))?;
        }
        let value = text.or(parameter.default.as_deref()).map(&mut read).transpose()?;
        if let (None, Some(text)) = (text, &parameter.run_default) {
            let value = read(text)?;
            self.run_values.insert(variable.name.clone(), value);
        }
        self.values.insert(variable.name.clone(), value.unwrap_or_else(nothing));
        Ok(())
    }

    /// The key and the value of one of the other parameters, side by side.
    fn entry(&mut self, name: &str, text: &str) -> Result<Tree, Diagnostic> {
        let Some(other) = &self.language.manifest.other_parameters else {
            return refuse(format!("unknown parameter `{name}`"));
        };
        let (variable, sort) = (self.variable(&other.variable)?, self.sort(&other.sort)?);
        let mut entry = string(self.signature, name, Span::NOWHERE);
        entry.nodes.extend(self.value(&format!("-c {name}"), text, variable, sort)?.nodes);
        Ok(entry)
    }

    fn map(&self, entries: Vec<Tree>) -> Result<Tree, Diagnostic> {
        let apply = |hook: &str| {
            let mut symbols = self.signature.symbols();
            match symbols.find(|(_, it)| it.sort == SortId::MAP && it.hook() == Some(hook)) {
                Some((symbol, _)) => Ok((Node::Apply(symbol), Span::NOWHERE)),
                None => refuse("a language with [other-parameters] must import MAP".into()),
            }
        };
        let mut nodes = vec![apply("MAP.unit")?];
        for entry in entries {
            nodes.extend(entry.nodes);
            nodes.extend([apply("MAP.element")?, apply("MAP.concat")?]);
        }
        Ok(Tree { nodes })
    }

    /// Reads a value as a manifest's languages do: builtin values need no quotes and no grammar.
    fn value(
        &mut self,
        origin: &str,
        text: &str,
        variable: &'a ConfigurationVariable,
        sort: SortId,
    ) -> Result<Tree, Diagnostic> {
        let (span, word, compiled) = (self.add(origin, text), text.trim(), &self.language.compiled);
        let (is_valid, wanted) = match sort {
            SortId::STRING => return Ok(string(self.signature, text, span)),
            SortId::INT => (is_integer(word), "an integer"),
            SortId::FLOAT => (number(word).is_some(), "a number"),
            SortId::BOOL => (matches!(word, "true" | "false"), "`true` or `false`"),
            _ => {
                let is_syntax = compiled.grammars[&compiled.syntax_module].sorts.contains(&sort);
                let usual = if is_syntax { &compiled.syntax_module } else { &compiled.main_module };
                return self.parse(variable.module.as_ref().unwrap_or(usual), span, sort);
            }
        };
        if !is_valid {
            return refuse(format!("`{text}` is not {wanted}"));
        }
        Ok(leaf(Node::Token(sort, word.into()), span))
    }

    fn add(&mut self, name: &str, text: &str) -> Span {
        let file = self.sources.add(name, text);
        self.sources.whole(file)
    }

    fn parse(&mut self, module: &'a str, span: Span, sort: SortId) -> Result<Tree, Diagnostic> {
        let Language { manifest, compiled, options, .. } = self.language;
        if !self.parsers.contains_key(module) {
            let Some(grammar) = compiled.grammars.get(module) else {
                return refuse(format!("there is no module {module} to parse in"));
            };
            let is_syntax = module == compiled.syntax_module;
            let lexical = if is_syntax { manifest.lexical() } else { Lexical::default() };
            self.parsers.insert(module, ProgramParser::new(self.signature, grammar, &lexical)?);
        }
        self.parsers[module].parse(
            self.signature,
            &mut self.sources,
            span,
            sort,
            &options.include_folders,
        )
    }

    fn variable(&self, name: &str) -> Result<&'a ConfigurationVariable, Diagnostic> {
        let found = self.language.core().variables.iter().find(|variable| variable.name == name);
        let message =
            || format!("language.toml names `${name}`, which is not in the configuration");
        found.map_or_else(|| refuse(message()), Ok)
    }

    fn sort(&self, name: &str) -> Result<SortId, Diagnostic> {
        let message = || format!("language.toml names the sort `{name}`, which is not declared");
        self.signature.find_sort(name).map_or_else(|| refuse(message()), Ok)
    }

    pub fn check_manifest(&mut self) -> Result<(), Diagnostic> {
        if let Some(other) = &self.language.manifest.other_parameters {
            self.sort(&other.sort)?;
        }
        self.formula()?;
        self.parameters(IndexMap::new())
    }
}

fn blame(name: &str, mut error: Diagnostic) -> Diagnostic {
    error.message = format!("bad value for the parameter `{name}`: {}", error.message);
    error
}

/// Checks a value against a parameter's words and bounds.
fn admit(parameter: &Parameter, text: &str) -> Result<(), Diagnostic> {
    let words = parameter.words.iter().map(String::as_str);
    if words.len() > 0 && !words.clone().any(|word| word == text) {
        return refuse(format!("`{text}` is unknown{}", suggest(text, words)));
    }
    match (number(text), parameter.minimum, parameter.maximum) {
        (Some(value), Some(least), _) if value < least => refuse(format!("it is at least {least}")),
        (Some(value), _, Some(most)) if value > most => refuse(format!("it is at most {most}")),
        _ => Ok(()),
    }
}
