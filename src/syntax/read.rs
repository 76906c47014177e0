//! Reads a definition: the order of the stages from a path to a [`Definition`].

use std::path::Path;

use indexmap::IndexMap;

use super::configuration::{self, Declared};
use super::definition::Definition;
use super::findings::Findings;
use super::modules::{Dialect, Graph, ModuleId, Purpose, Syntax};
use super::outer::{self, Module};
use super::parser::{Mode, RuleParser};
use super::{ReadOptions, check, sentences, stray_cells};
use crate::source::{Diagnostic, Sources, Span};

/// Reads the definition in a file, with all that it requires, and parses its rules.
///
/// The errors are those of the first stage that has any, in the order of their places.
pub fn read(
    sources: &mut Sources,
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Definition, Vec<Diagnostic>> {
    let path = path.as_ref();
    let mut findings = Findings { strict: options.strict, ..Findings::default() };
    let Some(modules) = outer::load(sources, path, options, &mut findings) else {
        return Err(findings.errors);
    };
    check::written(&modules, &mut findings);
    let attempt = |dialect| {
        let (findings, stage) = (findings.clone(), Stage::Modules);
        Reader { sources, path, options, dialect, findings, stage }.attempt(&modules)
    };
    let mut failure = match attempt(Dialect::K7) {
        Ok(definition) => return Ok(definition),
        Err(failure) => failure,
    };
    // Only by failing does a definition show that it leans on what only an older K allowed.
    let modern_errors = failure.errors.clone();
    for &dialect in older_dialects(&modules, &failure, options.strict) {
        match attempt(dialect) {
            Ok(mut definition) => {
                definition.warnings.push(leniency(&modern_errors, dialect));
                return Ok(definition);
            }
            Err(other) if other.stage > failure.stage => failure = other,
            Err(other) if other.stage == failure.stage => {
                failure.errors.retain(|error| other.errors.iter().any(|e| e.span == error.span));
                if failure.errors.is_empty() {
                    failure = other;
                }
            }
            Err(_) => {}
        }
    }
    Err(failure.errors)
}

fn older_dialects(
    modules: &IndexMap<String, Module>,
    failure: &Failure,
    is_strict: bool,
) -> &'static [Dialect] {
    let imports_builtins = (modules.values().filter(|module| !module.is_builtin))
        .flat_map(|module| &module.imports)
        .filter_map(|import| modules.get(&import.module.text))
        .any(|module| module.is_builtin);
    match failure.stage {
        _ if is_strict => &[],
        Stage::Modules | Stage::Queries => &[],
        _ if imports_builtins && !failure.is_older => &[Dialect::K5],
        _ => &[Dialect::K5, Dialect::K4],
    }
}

/// The warning for a definition that only an older K reads, from K 7's errors about it.
fn leniency(errors: &[Diagnostic], dialect: Dialect) -> Diagnostic {
    const ADVICE: [(&str, &str); 5] = [
        ("`.` has sort", "write the sort's own unit, such as `.Map`"),
        ("has sort K, but KItem", "give the function the sort K"),
        ("unexpected `:>", "write `{Term}:>Sort`"),
        ("is ambiguous", "give the productions that share a name one `overload(...)`"),
        ("has sort", "declare the one sort a subsort of the other"),
    ];
    for Diagnostic { span, message, .. } in errors {
        if let Some((_, advice)) = ADVICE.iter().find(|(cause, _)| message.contains(cause)) {
            return Diagnostic::warning(*span, format!("only an older K accepts this: {advice}"))
                .with_note(format!("in K 7, {message}"));
        }
    }
    let advice = match dialect {
        Dialect::K4 => "write `imports DOMAINS`, or `imports DOMAINS-SYNTAX` in a syntax module",
        _ => "import the module that declares it, such as BOOL, INT or K-EQUAL",
    };
    Diagnostic::warning(
        errors[0].span,
        format!("this needs a builtin that only an older K gives unasked: {advice}"),
    )
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Modules,
    Syntax,
    Configurations,
    Sentences,
    Queries,
}

struct Failure {
    stage: Stage,
    /// Whether the definition has a spelling that K 7 rejects or warns of.
    is_older: bool,
    errors: Vec<Diagnostic>,
}

struct Reader<'a> {
    sources: &'a Sources,
    path: &'a Path,
    options: &'a ReadOptions,
    dialect: Dialect,
    findings: Findings,
    stage: Stage,
}

impl Reader<'_> {
    fn attempt(mut self, modules: &IndexMap<String, Module>) -> Result<Definition, Failure> {
        self.definition(modules).ok_or_else(|| {
            let mut errors = self.findings.errors;
            errors.sort_by_key(|error| error.span);
            errors.dedup();
            Failure { stage: self.stage, is_older: self.findings.is_older, errors }
        })
    }

    /// Moves on, unless there are errors.
    fn enter(&mut self, stage: Stage) -> Option<()> {
        self.findings.clean().map(|()| self.stage = stage)
    }

    fn definition(&mut self, modules: &IndexMap<String, Module>) -> Option<Definition> {
        let mut graph = Graph::new(modules, self.dialect, &mut self.findings);
        self.findings.clean()?;
        let (main, programs) = self.entry_modules(&graph)?;
        let has_configuration = |&module: &ModuleId| !graph[module].configurations.is_empty();
        if !graph.closure([main]).iter().any(has_configuration) {
            graph.import(main, self.builtin(&graph, "DEFAULT-CONFIGURATION")?);
        }
        let graph = &graph;
        let executed = graph.closure([main]);

        self.enter(Stage::Syntax)?;
        let mut syntax = Syntax::new(graph);
        syntax.add(&executed, &mut self.findings);
        let mut parsed_in = vec![main, programs];
        self.add_for_programs(&mut syntax, &parsed_in);
        check::declarations(&syntax, &executed, &mut self.findings);

        self.enter(Stage::Configurations)?;
        let mut configuration = self.configurations(&mut syntax, &executed)?;
        let top = configuration::complete(&mut syntax.signature, &configuration.roots);
        let top = self.findings.keep(top)?;
        configuration.initial.extend(top.initial.clone());
        parsed_in.extend(self.parser_modules(&syntax));
        self.add_for_programs(&mut syntax, &parsed_in);
        check::sorts_exist(&syntax, true, &mut self.findings);

        self.enter(Stage::Sentences)?;
        let parser = sentences::Parser { syntax: &syntax, sources: self.sources, top: &top };
        let mut sentences = parser.sentences(&executed, &mut self.findings);
        check::spellings(&syntax, self.sources, &sentences, &mut self.findings);
        self.enter(Stage::Queries)?;
        check::sentences(&syntax, self.sources, &sentences, &mut self.findings);
        stray_cells::remove(&syntax.signature, &mut sentences, &mut self.findings);
        let queries = self.findings.keep(parser.queries(main, &self.options.queries))?;

        let mut grammars = IndexMap::new();
        for module in parsed_in {
            if let indexmap::map::Entry::Vacant(slot) =
                grammars.entry(graph[module].name.text.clone())
            {
                slot.insert(self.findings.keep(syntax.grammar(module, Purpose::Programs))?);
            }
        }
        self.findings.clean()?;
        Some(Definition {
            main_module: graph[main].name.text.clone(),
            syntax_module: graph[programs].name.text.clone(),
            signature: syntax.signature,
            grammars,
            sentences,
            roots: top.roots,
            initial: configuration.initial,
            queries,
            warnings: std::mem::take(&mut self.findings.warnings),
        })
    }

    fn builtin(&mut self, graph: &Graph, name: &str) -> Option<ModuleId> {
        let missing = || graph.missing(Span::NOWHERE, "builtin module", name);
        self.findings.keep(graph.builtin(name).ok_or_else(missing))
    }

    /// The main module, and the one in which programs are parsed.
    fn entry_modules(&mut self, graph: &Graph) -> Option<(ModuleId, ModuleId)> {
        let file = self.path.display();
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy().to_uppercase();
        let mut find = |role: &str, name: &str| {
            let found = graph.find(name).ok_or_else(|| {
                let file_of = |module: &Module| self.sources.get(module.span.file);
                let is_own =
                    |module| file_of(module).is_some_and(|own| Path::new(&own.name) == self.path);
                let own = graph.all().filter(|(_, module)| is_own(module));
                let own: Vec<&str> = own.map(|(_, module)| &*module.name.text).collect();
                if own.is_empty() {
                    return Diagnostic::error(Span::NOWHERE, format!("{file} has no module"));
                }
                let missing = graph.missing(Span::NOWHERE, &format!("{role} module"), name);
                missing
                    .with_note(format!("--{role}-module names one of {file}'s: {}", own.join(", ")))
            });
            let module = self.findings.keep(found)?;
            if graph[module].is_excluded() {
                let message = format!("the {role} module is [symbolic], so karst cannot run it");
                self.findings.error(graph[module].name.span, message);
            }
            Some(module)
        };
        let name = self.options.main_module.as_deref().unwrap_or(&stem);
        let main = find("main", name)?;
        let usual = format!("{name}-SYNTAX");
        let programs = match &self.options.syntax_module {
            Some(name) => find("syntax", name)?,
            None if graph.find(&usual).is_some() => find("syntax", &usual)?,
            None => {
                let message =
                    format!("there is no module {usual}, so programs are parsed in {name}");
                let warning = Diagnostic::warning(Span::NOWHERE, message);
                self.findings.once(warning.with_note("--syntax-module names the one to use"));
                main
            }
        };
        Some((main, programs))
    }

    /// Adds the syntax that programs of these modules can use.
    fn add_for_programs(&mut self, syntax: &mut Syntax, modules: &[ModuleId]) {
        let graph = syntax.graph;
        let seen = modules.iter().flat_map(|&module| graph.seen_from(module, true));
        syntax.add(&graph.closure(seen), &mut self.findings);
        if syntax.signature.sorts().any(|(_, sort)| sort.attributes.has("locations")) {
            syntax.add(&graph.closure(graph.builtin("K-LOCATIONS")), &mut self.findings);
        }
    }

    /// Declares the cells of each module, and gives the roots and initial contents of them all.
    fn configurations(&mut self, syntax: &mut Syntax, modules: &[ModuleId]) -> Option<Declared> {
        let mut all = Declared::default();
        for &module in modules {
            for bubble in &syntax.graph[module].configurations {
                let declared = self.configuration(syntax, module, bubble);
                let declared = self.findings.keep(declared)?;
                syntax.add_cells(module, &declared);
                all.roots.extend(declared.roots);
                all.initial.extend(declared.initial);
            }
        }
        Some(all)
    }

    fn configuration(
        &mut self,
        syntax: &mut Syntax,
        module: ModuleId,
        bubble: &outer::Bubble,
    ) -> Result<Declared, Diagnostic> {
        let grammar = syntax.grammar(module, Purpose::Rules)?;
        let parser = RuleParser::new(&syntax.signature, &grammar, Mode::Configuration)?;
        let body =
            parser.parse(&syntax.signature, self.sources, bubble.text, &bubble.attributes)?;
        if let Some(condition) = body.requires.as_ref().or(body.ensures.as_ref()) {
            let message = "karst does not support a condition on a configuration";
            return Err(Diagnostic::error(condition.span, message));
        }
        check::older_terms(&syntax.signature, &body, self.sources, &mut self.findings);
        configuration::declare(&mut syntax.signature, &body.term, &grammar)
    }

    /// The modules that cells name with `parser="VARIABLE, MODULE; ..."`.
    fn parser_modules(&mut self, syntax: &Syntax) -> Vec<ModuleId> {
        let mut modules = Vec::new();
        for (_, cell) in syntax.signature.cells() {
            for pair in cell.attributes.get("parser").into_iter().flat_map(|all| all.split(';')) {
                let found = match pair.split_once(',').map(|(_, name)| name.trim()) {
                    Some(name) => (syntax.graph.find(name))
                        .ok_or_else(|| syntax.graph.missing(cell.span, "module", name)),
                    None => {
                        Err(Diagnostic::error(cell.span, "`parser` takes \"VARIABLE, MODULE\""))
                    }
                };
                modules.extend(self.findings.keep(found));
            }
        }
        modules
    }
}
