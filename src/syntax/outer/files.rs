//! Follows `requires` from the main file, and gathers every module.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::markdown::{Selector, code};
use super::{Module, Name, Piece, attributes, grammar};
use crate::source::{Diagnostic, Sources, bundled};
use crate::syntax::ReadOptions;
use crate::syntax::findings::Findings;

/// K's files that the prelude stands for.
const PRELUDE: [&str; 3] = ["prelude", "domains", "kast"];
/// K's files that once ended in `.k`.
const RENAMED: [&str; 6] = ["domains", "kast", "substitution", "json", "rat", "ffi"];
/// K's files that need its tool chain or its symbolic backend.
const UNSUPPORTED: [(&str, &str); 3] = [
    ("ffi", "calls to C functions"),
    ("timer", "the LLVM backend's timers"),
    ("unification", "unification of symbolic terms"),
];

/// The modules of the prelude, of a file and of all that it requires, by name.
pub(in crate::syntax) fn load(
    sources: &mut Sources,
    path: &Path,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Option<IndexMap<String, Module>> {
    let selector = findings.keep(Selector::parse(options.md_selector.as_deref().unwrap_or("k")))?;
    let (seen, modules) = Default::default();
    let mut loader = Loader { sources, options, findings, selector, seen, modules };
    loader.follow(bundled::semantics().join("prelude.k"), true);
    loader.follow(path.to_owned(), false);
    drop_blank_separators(&mut loader.modules, loader.findings);
    loader.findings.clean().map(|()| loader.modules)
}

/// K 4 read `List{E, " "}` as having no separator. With the default layout it can mean nothing else.
fn drop_blank_separators(modules: &mut IndexMap<String, Module>, findings: &mut Findings) {
    let own = modules.values().filter(|module| !module.is_builtin);
    if own.flat_map(Module::sorts).any(|sort| sort.head == "#Layout") {
        return;
    }
    for alternative in modules.values_mut().flat_map(Module::alternatives_mut) {
        if let [Piece::List { separator, .. }] = &mut alternative.pieces[..]
            && separator == " "
        {
            findings.deprecated(alternative.span, "the separator \" \"", "write \"\"");
            separator.clear();
        }
    }
}

/// The key of a builtin module whose name the definition has taken.
pub(in crate::syntax) fn displaced(name: &str) -> String {
    format!("the builtin {name}")
}

struct Loader<'a> {
    sources: &'a mut Sources,
    options: &'a ReadOptions,
    findings: &'a mut Findings,
    selector: Selector,
    seen: FxHashSet<PathBuf>,
    modules: IndexMap<String, Module>,
}

impl Loader<'_> {
    fn follow(&mut self, first: PathBuf, is_builtin: bool) {
        let mut waiting = std::collections::VecDeque::from([(first, None::<Name>)]);
        while let Some((path, request)) = waiting.pop_front() {
            if !self.seen.insert(bundled::identity(&path)) {
                continue;
            }
            let parsed = self.parse(&path, request);
            let Some(file) = self.findings.keep(parsed) else { continue };
            for request in file.requires {
                let found = self.find(&request, &path);
                waiting.extend(self.findings.keep(found).map(|found| (found, Some(request))));
            }
            for module in file.modules {
                self.add(Module { is_builtin, ..module });
            }
        }
    }

    fn parse(&mut self, path: &Path, request: Option<Name>) -> Result<grammar::File, Diagnostic> {
        let file = self.sources.read(path).map_err(|error| Diagnostic {
            span: request.map_or(error.span, |request| request.span),
            ..error
        })?;
        let whole = self.sources.whole(file);
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("md")) {
            let code = code(self.sources.text(whole), &self.selector);
            self.sources.replace(file, code);
        }
        grammar::parse(file, self.sources.text(whole), self.findings)
    }

    /// The file that a `requires` in the file `holder` means.
    fn find(&mut self, request: &Name, holder: &Path) -> Result<PathBuf, Diagnostic> {
        let name = request.text.as_str();
        let stem = name.strip_suffix(".md").or(name.strip_suffix(".k")).unwrap_or(name);
        let in_library = holder.starts_with(bundled::semantics());
        let is_prelude = PRELUDE[1..].contains(&stem) && !in_library;
        if !is_prelude {
            let beside = holder.parent().unwrap_or(Path::new(""));
            let folders = self.options.include_folders.iter().map(PathBuf::as_path);
            let found =
                [beside].into_iter().chain(folders).map(|folder| folder.join(name)).find(|path| {
                    self.sources.exists(path) && !(RENAMED.contains(&stem) && path == holder)
                });
            if let Some(path) = found {
                return Ok(path);
            }
        }
        let stem = match stem.trim_start_matches('/').split_once('/') {
            Some(("builtins", _)) => "domains",
            Some(("modules", stem @ ("substitution" | "unification"))) => stem,
            _ => stem,
        };
        if RENAMED.contains(&stem) && name.ends_with(".k") && !in_library {
            let advice = format!("write \"{stem}.md\"");
            self.findings.deprecated(request.span, &format!("\"{name}\""), &advice);
        }
        let own = if PRELUDE.contains(&stem) && !in_library { "prelude" } else { stem };
        let bundled = bundled::semantics().join(format!("{own}.k"));
        if self.sources.exists(&bundled) {
            return Ok(bundled);
        }
        Err(match UNSUPPORTED.iter().find(|(file, _)| *file == stem) {
            Some((_, feature)) => {
                Diagnostic::error(request.span, format!("karst does not support {name}: {feature}"))
            }
            None => Diagnostic::error(request.span, format!("cannot find the file {name}"))
                .with_note("it is not beside this file, in a folder given with -I, or in karst"),
        })
    }

    fn add(&mut self, mut module: Module) {
        attributes::modernise(&mut module, self.findings);
        let Some(first) = self.modules.get(&module.name.text) else {
            self.modules.insert(module.name.text.clone(), module);
            return;
        };
        let Name { text: name, span } = module.name.clone();
        if first.is_builtin {
            // An older definition can have a name that K has taken since.
            self.findings.obsolete(
                span,
                &format!("a module called {name}"),
                "rename it, since a builtin has that name",
            );
            let builtin = self.modules.insert(name.clone(), module);
            self.modules.extend(builtin.map(|builtin| (displaced(&name), builtin)));
        } else if first.span.file == module.span.file
            // A copy of a file, reached by another path, is harmless.
            || self.sources.text(first.span) != self.sources.text(module.span)
        {
            let error = Diagnostic::error(span, format!("the module {name} is defined twice"));
            self.findings.errors.push(error.with_label(first.name.span, "its first definition"));
        }
    }
}
