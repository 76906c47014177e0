//! Which attributes K has, where each can stand, and what became of the older ones.

use super::{Alternative, Declaration, Module};
use crate::source::{Diagnostic, Span};
use crate::syntax::definition::SentenceKind;
use crate::syntax::findings::{Findings, suggest};
use crate::term::Attributes;

/// What attributes can be attached to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Module,
    Sort,
    Production,
    Configuration,
    Sentence(SentenceKind),
}

impl Place {
    fn name(self) -> &'static str {
        match self {
            Place::Module => "a module",
            Place::Sort => "a sort",
            Place::Production => "a production",
            Place::Configuration => "a configuration",
            Place::Sentence(SentenceKind::Rule) => "a rule",
            Place::Sentence(SentenceKind::Claim) => "a claim",
            Place::Sentence(SentenceKind::Context) => "a context",
            Place::Sentence(SentenceKind::ContextAlias) => "a context alias",
        }
    }

    /// Its keys. One that needs a value ends in `=`, and one that may have one in `?`.
    fn keys(self) -> &'static str {
        match self {
            Place::Module => "all-path concrete? haskell not-lr1 one-path private public symbolic?",
            Place::Sort => "hook= token cellCollection locations group= label=",
            Place::Production => {
                "function hook= total symbol? token left right non-assoc strict? seqstrict? \
                 bracket group= format= prec= private public macro macro-rec alias alias-rec \
                 applyPriority= assoc avoid bag binder cell cellCollection cellName= color= \
                 colors= comm concrete? constructor deprecated element= exit freshGenerator \
                 functional hybrid? idem impure index= initial initializer injective internal \
                 klabel= label= latex= maincell memo mlBinder mlOp multiplicity= no-evaluators \
                 overload= parser= prefer priority= result= returnsUnit smtlib= smt-hook= \
                 stream? symbolic? terminator-symbol= type= unboundVariables= unit= \
                 unparseAvoid unused update= wrapElement="
            }
            Place::Configuration => "group= label=",
            Place::Sentence(SentenceKind::Rule) => {
                "owise priority= group= label= anywhere comm concrete? cool heat initializer \
                 non-executable preserves-definedness result= simplification? smt-lemma stream? \
                 symbolic? syntactic= unboundVariables="
            }
            Place::Sentence(SentenceKind::Claim) => {
                "all-path circularity depends= group= label= one-path trusted unboundVariables="
            }
            Place::Sentence(SentenceKind::Context) => {
                "group= label= priority= result= unboundVariables="
            }
            Place::Sentence(SentenceKind::ContextAlias) => {
                "context= group= label= priority= result= unboundVariables="
            }
        }
    }

    fn names(self) -> impl Iterator<Item = &'static str> {
        self.keys().split(' ').map(|key| key.trim_end_matches(['=', '?']))
    }

    /// What follows a key in [`Place::keys`], if it is there.
    fn suffix(self, key: &str) -> Option<&'static str> {
        let suffixes = self.keys().split(' ').filter_map(|known| known.strip_prefix(key));
        suffixes.into_iter().find(|suffix| matches!(*suffix, "" | "=" | "?"))
    }
}

const PLACES: [Place; 6] = [
    Place::Module,
    Place::Sort,
    Place::Production,
    Place::Sentence(SentenceKind::Rule),
    Place::Sentence(SentenceKind::Claim),
    Place::Sentence(SentenceKind::ContextAlias),
];

/// The keys that make a macro.
pub(in crate::syntax) const MACROS: [&str; 4] = ["macro", "macro-rec", "alias", "alias-rec"];

/// Attributes that K once had, and that mean nothing now.
const RETIRED: [&str; 12] = [
    "structural",
    "computational",
    "superheat",
    "supercool",
    "onlyLabel",
    "autoReject",
    "noAutoReject",
    "arity",
    "kore",
    "unblock",
    "noThread",
    "lemma",
];

/// Checks every attribute of a module, and gives each its K 7 spelling.
pub(super) fn modernise(module: &mut Module, findings: &mut Findings) {
    let mut reviser = Reviser { findings, place: Place::Module, span: module.name.span };
    reviser.revise(&mut module.attributes);
    for declaration in &mut module.declarations {
        if let Declaration::Sort { sort, attributes, .. } = declaration {
            reviser.at(Place::Sort, sort.span).revise(attributes);
        }
    }
    for alternative in module.alternatives_mut() {
        reviser.at(Place::Production, alternative.span).production(alternative);
    }
    for bubble in &mut module.configurations {
        reviser.at(Place::Configuration, bubble.span).revise(&mut bubble.attributes);
    }
    for (kind, bubble) in &mut module.sentences {
        reviser.at(Place::Sentence(*kind), bubble.span).revise(&mut bubble.attributes);
    }
}

struct Reviser<'a> {
    findings: &'a mut Findings,
    place: Place,
    span: Span,
}

impl Reviser<'_> {
    fn at(&mut self, place: Place, span: Span) -> &mut Self {
        (self.place, self.span) = (place, span);
        self
    }

    fn revise(&mut self, attributes: &mut Attributes) {
        let mut strange = Vec::new();
        for (key, value) in attributes.iter() {
            match (self.place.suffix(key), value.trim().is_empty()) {
                (None, _) => strange.push(key.to_owned()),
                (Some("="), true) if key != "format" => {
                    self.findings.error(self.span, format!("`{key}` needs a value: `{key}(...)`"));
                }
                (Some(""), false) => {
                    self.findings.pedantic(self.span, format!("`{key}` takes no value"));
                }
                _ => self.value(key, value),
            }
        }
        for key in strange {
            self.strange(&key, attributes);
        }
    }

    fn value(&mut self, key: &str, value: &str) {
        let is_group = |word: &str| {
            word.starts_with(|first: char| first.is_ascii_lowercase())
                && word.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '-')
        };
        match key {
            "group" if !value.split(',').map(str::trim).all(is_group) => self.findings.error(
                self.span,
                "`group` takes names between commas, each of letters, digits and `-`, \
                 and with a small letter first",
            ),
            "prec" | "priority" if value.trim().parse::<i32>().is_err() => {
                self.findings.error(self.span, format!("`{key}` takes a number, not `{value}`"));
            }
            _ => {}
        }
    }

    /// Deals with a key that K 7 does not allow at this place.
    fn strange(&mut self, key: &str, attributes: &mut Attributes) {
        let mut obsolete = |advice: &str| {
            let old = format!("`[{key}]` on {}", self.place.name());
            self.findings.obsolete(self.span, &old, advice);
        };
        match (self.place, key) {
            (Place::Sentence(SentenceKind::Rule), _) if MACROS.contains(&key) => {
                return obsolete("put it on the production at the head of the left side");
            }
            (Place::Production, "notInRules") => {
                return obsolete(
                    "put the production in a module that only the syntax module imports",
                );
            }
            (Place::Production, "notInPrograms") => {
                return obsolete(
                    "put the production in a module that the syntax module does not import",
                );
            }
            (Place::Module, "kast") => {
                obsolete("remove the module, which was for the Java backend and is left out");
                attributes.set("symbolic", "");
            }
            (_, "transition") => obsolete("remove it (it is not karst's `group(transition)`)"),
            (_, "latex") => obsolete("remove it"),
            _ if RETIRED.contains(&key) => obsolete("remove it"),
            _ if PLACES.iter().any(|place| place.suffix(key).is_some()) => {
                self.complain(format!("{} cannot have `{key}`", self.place.name()), key);
            }
            _ => self.unknown(key, attributes),
        }
        attributes.remove(key);
    }

    /// K 5 let any word stand as a tag.
    fn unknown(&mut self, key: &str, attributes: &mut Attributes) {
        if self.place == Place::Module || attributes.get(key) != Some("") {
            return self.complain(format!("K has no attribute `{key}`"), key);
        }
        let groups: Vec<&str> = attributes.words("group").chain([key]).collect();
        attributes.set("group", groups.join(","));
        let reading = format!("`[{key}]` is read as an attribute here, and as no part of a term");
        let is_typo = !self.with_suggestion(String::new(), key).notes.is_empty();
        if self.findings.strict || is_typo {
            self.complain(format!("K has no attribute `{key}`: a tag is `group({key})`"), key);
        } else {
            self.findings.is_older = true;
            let message = "a bare word as a tag is an older spelling: write `group(word)`";
            self.findings.once(Diagnostic::warning(self.span, message).with_note(reading));
        }
    }

    fn with_suggestion(&self, message: String, key: &str) -> Diagnostic {
        suggest(Diagnostic::warning(self.span, message), key, self.place.names())
    }

    fn complain(&mut self, message: String, key: &str) {
        let warning = self.with_suggestion(message, key);
        if self.findings.strict {
            let error = Diagnostic::error(self.span, warning.message);
            self.findings.errors.push(Diagnostic { notes: warning.notes, ..error });
        } else {
            self.findings.once(warning);
        }
    }

    fn production(&mut self, Alternative { attributes, name, .. }: &mut Alternative) {
        self.revise(attributes);
        let (findings, span) = (&mut *self.findings, self.span);
        if attributes.has("functional") {
            findings.deprecated(span, "`functional`", "write `total`");
            attributes.remove("functional");
            if attributes.has("function") {
                attributes.set("total", "");
            }
        }
        if attributes.has("latex") {
            findings.deprecated(span, "`latex(...)`", "remove it");
            attributes.remove("latex");
        }
        let Some(label) = attributes.get("klabel").map(String::from) else {
            if let (Some(name), Some("")) = (name, attributes.get("symbol")) {
                attributes.set("symbol", name.as_str());
            }
            return;
        };
        if attributes.has("overload") {
            return findings.pedantic(span, "`klabel` cannot stand with `overload`: use `symbol`");
        }
        match attributes.get("symbol") {
            Some("") => {
                findings.deprecated(span, "`klabel(x), symbol`", "write `symbol(x)`");
                attributes.set("symbol", label);
            }
            Some(_) => findings.pedantic(span, "`klabel` cannot stand with `symbol(...)`"),
            None => findings.deprecated(span, "`klabel(x)`", "write `symbol(x)` or `overload(x)`"),
        }
    }
}
