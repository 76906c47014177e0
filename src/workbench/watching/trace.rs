//! Each rule of a run, with what it changed.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::machine::{Instance, RuleId};
use crate::model::{End, Run};
use crate::term::Term;
use crate::workbench::notation::Notation;
use crate::workbench::trail::Trail;

/// Names a rule as it begins, and gives its changes when the next one does.
pub struct Tracer {
    notation: Notation<'static>,
    titles: FxHashMap<RuleId, String>,
    trail: Trail,
    /// The rule under way, and the state before it.
    current: Option<(RuleId, Term)>,
    steps: u64,
    tell: fn(&str),
}

impl Tracer {
    pub fn new(notation: Notation<'static>, instance: Arc<Instance>, tell: fn(&str)) -> Tracer {
        let (titles, trail) = (FxHashMap::default(), Trail::new(instance));
        Tracer { notation, titles, trail, current: None, steps: 0, tell }
    }

    pub fn hear(&mut self, rule: RuleId, state: &Term) {
        let (mut text, has_gone_back) = self.outcome(state);
        let notation = &self.notation;
        let title =
            self.titles.entry(rule).or_insert_with(|| notation.title(rule.rule(notation.core)));
        if self.trail.opens(rule) {
            self.steps += u64::from(!has_gone_back);
            text += &format!("{} {title}\n", self.steps);
        } else {
            text += &format!("  {title}\n");
        }
        (self.tell)(&text);
        self.trail.note(rule, Some(state));
        self.current = Some((rule, state.clone()));
    }

    /// What became of the rule under way, and whether the machine gave it up.
    fn outcome(&mut self, state: &Term) -> (String, bool) {
        let Some((rule, before)) = self.current.take() else { return (String::new(), false) };
        let rule = rule.rule(self.notation.core);
        if self.trail.has_seen(state) && rule.left != rule.right {
            return ("    discarded\n".into(), true);
        }
        let changes = self.notation.changes(&before, state);
        (changes.iter().map(|line| format!("    {line}\n")).collect(), false)
    }

    pub fn finish(&mut self, run: &Run) {
        // After a limit, the run's configuration is an earlier one.
        if let Some(state) =
            run.configuration.as_ref().filter(|_| !matches!(run.end, End::Limit(_)))
        {
            (self.tell)(&self.outcome(state).0);
        }
        (self.current, self.steps) = (None, 0);
    }
}
