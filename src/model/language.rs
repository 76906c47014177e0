//! Finding, compiling and caching a definition.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::cache::Entry;
use super::error::suggest;
use super::formula::PatternFormula;
use super::inputs::Reader;
use super::manifest::MANIFEST;
use super::{Error, Manifest, Source, on_deep_stack};
use crate::elaborate::core::{Core, Pattern, Rule};
use crate::elaborate::elaborate;
use crate::machine::RuleId;
use crate::reason::equiv::goal;
use crate::source::{Diagnostic, Sources, Span};
use crate::syntax::grammar::Grammar;
use crate::syntax::print::{Alias, Printer, Template};
use crate::syntax::tree::Tree;
use crate::syntax::{self, ReadOptions};
use crate::term::SymbolId;

/// How a definition is read. The default is what kompile would do, with no cache.
#[derive(Clone, Debug, Default, Hash)]
pub struct LoadOptions {
    /// By default the manifest's, or else the file's name in capitals.
    pub main_module: Option<String>,
    /// By default the manifest's, or else `MAIN-SYNTAX`, or else the main module.
    pub syntax_module: Option<String>,
    /// Which fences of a Markdown file are code. By default `k`.
    pub md_selector: Option<String>,
    /// Where `requires` looks, and where a program's includes do.
    pub include_folders: Vec<PathBuf>,
    /// What a search looks for, written like a rule's left side. It is compiled with the rules.
    pub pattern: Option<String>,
    /// What a check decides instead of the program's own properties: in the language's notation
    /// if its manifest has one, and otherwise in CTL* over patterns.
    pub formula: Option<String>,
    /// The text of the two terms that [`Language::equiv`] is asked about.
    pub goal: Option<String>,
    /// Whether the older spellings that K 7 rejects are errors, and not warnings.
    pub strict: bool,
    /// Where compiled definitions are kept, such as [`default_cache_folder`](super::default_cache_folder).
    pub cache: Option<PathBuf>,
}

/// All that is kept of a definition once it is compiled.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Compiled {
    pub core: Arc<Core>,
    pub main_module: String,
    pub syntax_module: String,
    pub grammars: IndexMap<String, Grammar>,
    pub sources: Sources,
    pub warnings: Vec<Diagnostic>,
    /// A formula whose patterns are the queries.
    pub formula: Option<PatternFormula>,
}

/// A compiled definition, with what its manifest says.
#[derive(Clone)]
pub struct Language {
    pub(super) manifest: Manifest,
    pub(super) compiled: Compiled,
    pub(super) options: LoadOptions,
    pub(super) listener: Option<Listener>,
}

/// Hears of each rule that applies, on any thread.
pub(crate) type Listener = Arc<dyn Fn(RuleId) + Send + Sync>;

impl Language {
    /// Loads a rule file, a language's folder, or a bundled language by its name.
    pub fn load(definition: impl AsRef<Path>, options: &LoadOptions) -> Result<Language, Error> {
        Language::with_manifest(Manifest::find(definition.as_ref())?, options)
    }

    /// Loads the language that a program's extension selects: a bundled one, or else the one in
    /// whose folder the program is.
    pub fn for_program(program: &Path, options: &LoadOptions) -> Result<Language, Error> {
        let extension = program.extension().unwrap_or_default();
        let selects =
            |it: &&Manifest| it.extensions.iter().any(|own| extension.eq_ignore_ascii_case(own));
        let bundled = Manifest::bundled()?;
        if let Some(manifest) = bundled.iter().find(selects) {
            return Language::with_manifest(manifest.clone(), options);
        }
        let up = |folder: &PathBuf| Some(above(folder)).filter(|_| !is_root(folder));
        let folders = std::iter::successors(program.parent().map(Path::to_owned), up);
        for folder in folders.filter(|folder| folder.join(MANIFEST).is_file()) {
            let manifest = Manifest::read(&folder)?;
            if selects(&&manifest) {
                return Language::with_manifest(manifest, options);
            }
        }
        let known = bundled.iter().flat_map(|it| &it.extensions).map(|it| format!(" .{it}"));
        let mut error = Error::plain(format!("no bundled language reads {}", program.display()));
        error.diagnostics[0].notes = vec![
            format!("the bundled extensions are{}", known.collect::<String>()),
            "name a rule file or a language's folder with --definition".into(),
        ];
        Err(error)
    }

    fn with_manifest(manifest: Manifest, given: &LoadOptions) -> Result<Language, Error> {
        // A formula in the language's own notation is an input, and no part of the rules.
        let formula = given.formula.clone().filter(|_| manifest.formula.is_none());
        let options = &LoadOptions { formula, ..given.clone() };
        // The sources keep their names as they were given, so those are part of the key.
        let modules = (&manifest.main_module, &manifest.syntax_module);
        let here = manifest.folder.join(&manifest.main).canonicalize().ok();
        let key = (&manifest.folder, &manifest.main, modules, here, options);
        let entry = options.cache.as_ref().and_then(|folder| Entry::new(folder, key));
        let compiled = on_deep_stack(|| {
            let cached = entry.as_ref().and_then(Entry::read::<Compiled>);
            if let Some(compiled) = cached.filter(|compiled| compiled.sources.is_current()) {
                return Ok(compiled);
            }
            let compiled = compile(&manifest, options)?;
            entry.and_then(|entry| entry.write(&compiled));
            Ok(compiled)
        })?;
        Ok(Language { manifest, compiled, options: given.clone(), listener: None })
    }

    /// The same definition, compiled with a pattern.
    pub(crate) fn with_pattern(&self, pattern: &str) -> Result<Language, Error> {
        let options = LoadOptions { pattern: Some(pattern.into()), ..self.options.clone() };
        Language::with_manifest(self.manifest.clone(), &options)
    }

    /// Tells of each rule in the runs, searches and checks from here on, which slows them.
    pub(crate) fn listen(&mut self, listener: Listener) {
        self.listener = Some(listener);
    }

    /// What the language says about itself. A lone rule file has a name and the defaults.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The definition as plain rules.
    #[doc(hidden)]
    pub fn core(&self) -> &Core {
        &self.compiled.core
    }

    /// The definition's files.
    pub fn sources(&self) -> &Sources {
        &self.compiled.sources
    }

    /// What is doubtful in the definition.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.compiled.warnings
    }

    /// Whether the configuration has a `stream="stdin"` cell.
    pub fn reads_input(&self) -> bool {
        let mut cells = self.core().signature.cells();
        cells.any(|(_, cell)| cell.attributes.get("stream") == Some("stdin"))
    }

    /// A printer for the definition's terms.
    pub fn printer(&self) -> Printer<'_> {
        self.printer_in(&self.compiled.main_module)
    }

    /// A printer for its parsed programs, which have the priorities of the syntax module.
    pub fn program_printer(&self) -> Printer<'_> {
        self.printer_in(&self.compiled.syntax_module)
    }

    /// Parses a program, without running any rule.
    pub fn parse(&self, source: &Source) -> Result<Tree, Error> {
        let mut reader = Reader::new(self);
        let parsed = reader.program(source).map(|(_, tree)| tree);
        parsed.map_err(|error| Error::at(error, &reader.sources))
    }

    /// Checks that all that the manifest names exists, and that its defaults can be read.
    pub fn check_manifest(&self) -> Result<(), Error> {
        let mut reader = Reader::new(self);
        reader.check_manifest().map_err(|error| Error::at(error, &reader.sources))
    }

    fn printer_in(&self, module: &str) -> Printer<'_> {
        let aliases = self.core().aliases.iter().filter_map(alias).collect();
        Printer::new(&self.core().signature, &self.compiled.grammars[module], aliases)
    }
}

impl Manifest {
    /// That of a language's folder, of a bundled language's name, or of a lone rule file.
    pub fn find(definition: &Path) -> Result<Manifest, Error> {
        if definition.file_name().is_some_and(|name| name == MANIFEST) {
            return Manifest::read(definition.parent().unwrap_or(definition));
        }
        if definition.join(MANIFEST).is_file() {
            return Manifest::read(definition);
        }
        let name = definition.to_string_lossy();
        let is_bare_name = !name.contains(['.', '/', '\\']) && !definition.is_file();
        if is_bare_name {
            let bundled = Manifest::bundled()?;
            if let Some(manifest) = bundled.iter().find(|it| it.name.eq_ignore_ascii_case(&name)) {
                return Ok(manifest.clone());
            }
            if !definition.exists() {
                let nearest = suggest(&name, bundled.iter().map(|it| it.name.as_str()));
                let message = format!("no file, folder or bundled language is called `{name}`");
                return Err(Error::plain(message + &nearest));
            }
        }
        if definition.is_dir() {
            return Err(Error::plain(format!("the folder {name} has no {MANIFEST}")));
        }
        Ok(Manifest::plain(definition))
    }
}

/// The folder that holds another, by as short a path. The current folder is the empty path.
pub(crate) fn above(folder: &Path) -> PathBuf {
    match (folder.components().next_back(), folder.parent()) {
        (Some(Component::Normal(_)), Some(parent)) => parent.to_owned(),
        _ => folder.join(".."),
    }
}

fn is_root(folder: &Path) -> bool {
    Path::new(".").join(folder).canonicalize().map_or(true, |whole| whole.parent().is_none())
}

fn compile(manifest: &Manifest, options: &LoadOptions) -> Result<Compiled, Error> {
    let mut sources = Sources::default();
    let pattern = options.pattern.as_deref().map(|text| sources.add("--pattern", text));
    let mut queries: Vec<Span> = pattern.into_iter().map(|file| sources.whole(file)).collect();
    let formula = options.formula.as_deref().map(|text| PatternFormula::read(&mut sources, text));
    let formula = formula.transpose().map_err(|error| Error::at(error, &sources))?;
    queries.extend(formula.iter().flat_map(|formula| &formula.patterns));
    let goal = options.goal.as_deref().map(|text| sources.add("the terms", text));
    queries.extend(goal.map(|file| sources.whole(file)));
    let reading = ReadOptions {
        main_module: options.main_module.clone().or_else(|| manifest.main_module.clone()),
        syntax_module: options.syntax_module.clone().or_else(|| manifest.syntax_module.clone()),
        md_selector: options.md_selector.clone(),
        include_folders: options.include_folders.clone(),
        queries,
        strict: options.strict,
    };
    let definition = syntax::read(&mut sources, manifest.folder.join(&manifest.main), &reading);
    let refuse = |diagnostics| Error { diagnostics, sources: sources.clone() };
    let mut definition = definition.map_err(refuse)?;
    if goal.is_some() {
        goal::state(&mut definition).map_err(|error| refuse(vec![error]))?;
    }
    formula.iter().for_each(|formula| formula.wrap_booleans(&mut definition));
    let (grammars, warnings) = (definition.grammars.clone(), definition.warnings.clone());
    let main_module = definition.main_module.clone();
    let syntax_module = definition.syntax_module.clone();
    let core = Arc::new(elaborate(definition).map_err(refuse)?);
    Ok(Compiled { core, main_module, syntax_module, grammars, sources, warnings, formula })
}

/// An `alias` rule for the printer, unless it needs evaluation.
fn alias(rule: &Rule) -> Option<Alias> {
    rule.condition.is_none().then_some(())?;
    Some(Alias { name: template(rule, &rule.left)?, meaning: template(rule, &rule.right)? })
}

fn template(rule: &Rule, pattern: &Pattern) -> Option<Template> {
    let all = |patterns: &[Pattern]| -> Option<Vec<Template>> {
        patterns.iter().map(|pattern| template(rule, pattern)).collect()
    };
    Some(match pattern {
        Pattern::Variable(id) => Template::Variable(id.0, rule.variables[id.0 as usize].sort),
        Pattern::Token(sort, text) => Template::Token(*sort, text.clone()),
        Pattern::Apply(symbol, arguments) => Template::Apply(*symbol, all(arguments)?),
        Pattern::Sequence(items, rest) => {
            let empty = Some(Template::Apply(SymbolId::EMPTY_K, vec![]));
            let rest = rest.as_ref().map_or(empty, |rest| template(rule, rest))?;
            let prepend = |rest, item| Template::Apply(SymbolId::SEQUENCE, vec![item, rest]);
            all(items)?.into_iter().rev().fold(rest, prepend)
        }
        _ => return None,
    })
}
