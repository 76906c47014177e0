//! Which of a definition's rules its tests apply.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::elaborate::MACRO_KINDS;
use crate::elaborate::core::{Origin, Pattern, Rule};
use crate::model::Language;
use crate::report::text::count;
use crate::source::{Sources, Span, bundled};
use crate::workbench::notation::{Notation, clip};

/// Where a rule stands, in a form on which processes in different folders agree.
#[derive(PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Place(PathBuf, u32);

impl Place {
    pub fn of(span: Span, sources: &Sources) -> Option<Place> {
        Some(Place(bundled::identity(Path::new(&sources.get(span.file)?.name)), span.start))
    }
}

#[derive(Default)]
pub struct Coverage {
    pub applied: FxHashSet<Place>,
}

impl Coverage {
    /// A line for each rule that never applied, and then the counts.
    pub fn report(&self, language: &Language) -> String {
        let (core, sources) = (language.core(), language.sources());
        // A macro may do all its work on other rules, before anything runs.
        let is_macro = |rule: &Rule| match rule.left {
            Pattern::Apply(head, _) => {
                MACRO_KINDS.iter().any(|kind| core.signature[head].attributes.has(kind))
            }
            _ => false,
        };
        let rules = core.steps.iter().chain(&core.equations);
        let written = rules.filter(|rule| rule.origin == Origin::Written && !is_macro(rule));
        let mut own: BTreeMap<Span, Place> =
            written.filter_map(|it| Some((it.span, Place::of(it.span, sources)?))).collect();
        own.retain(|_, place| !place.0.starts_with(bundled::semantics()));

        let all = own.len();
        own.retain(|_, place| !self.applied.contains(place));
        let notation = Notation::new(language);
        let line = |&span: &Span| {
            let text = sources.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
            format!(
                "{}: never applied: {}\n",
                notation.place(span).unwrap_or_default(),
                clip(&text)
            )
        };
        let (name, rules) = (&language.manifest().name, count(all as u64, "rule"));
        let lines: String = own.keys().map(line).collect();
        format!("{lines}coverage of {name}: {} of {rules} applied\n", all - own.len())
    }
}
