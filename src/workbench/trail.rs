//! The rules of the current step, as an observer of the machine hears of them.
//!
//! A machine that discards an outcome, or follows another choice, says nothing: it goes on from a
//! state that it had before. Holding each state keeps its address, which is how that is noticed.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::machine::{Instance, RuleId};
use crate::term::Term;

/// How many states of one step are held.
const MOST_MARKS: usize = 50_000;

pub struct Trail {
    instance: Arc<Instance>,
    has_transitions: bool,
    /// The rules that stand, in the order in which they first applied.
    pub rules: IndexSet<RuleId>,
    /// Each state by its word, with how many rules stood there.
    marks: FxHashMap<u64, (Term, usize)>,
}

impl Trail {
    pub fn new(instance: Arc<Instance>) -> Trail {
        let has_transitions =
            !instance.all_steps && instance.core.steps.iter().any(|rule| rule.is_transition);
        Trail { instance, has_transitions, rules: IndexSet::new(), marks: FxHashMap::default() }
    }

    /// Whether a rule begins a step.
    pub fn opens(&self, rule: RuleId) -> bool {
        matches!(rule, RuleId::Step(_))
            && (!self.has_transitions || rule.rule(&self.instance.core).is_transition)
    }

    /// The rule that began the current step.
    pub fn opener(&self) -> Option<RuleId> {
        self.rules.first().copied().filter(|&rule| self.opens(rule))
    }

    /// Whether the machine was in this very state earlier in the step.
    pub fn has_seen(&self, state: &Term) -> bool {
        self.marks.contains_key(&state.word())
    }

    pub fn note(&mut self, rule: RuleId, state: Option<&Term>) {
        if let Some(state) = state {
            match self.marks.get(&state.word()) {
                _ if self.opens(rule) => {
                    self.rules.clear();
                    self.marks.clear();
                }
                Some(&(_, standing)) => self.rules.truncate(standing),
                None if self.marks.len() == MOST_MARKS => self.marks.clear(),
                None => {}
            }
            self.marks.insert(state.word(), (state.clone(), self.rules.len()));
        }
        self.rules.insert(rule);
    }
}
