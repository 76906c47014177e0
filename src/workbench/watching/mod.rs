//! What `karst run` can tell about its rules: `--trace`, `--profile` and `--why`.

mod profile;
mod trace;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use self::profile::Profile;
use self::trace::Tracer;
use super::notation::Notation;
use super::why::{Explainer, is_stuck};
use crate::machine::RuleId;
use crate::model::{End, Probe, Program, Run};
use crate::report::text::count;
use crate::term::Term;

/// Which of them the user asks for.
#[derive(Clone, Copy)]
pub struct Wishes {
    pub trace: bool,
    pub profile: bool,
    pub why: bool,
}

/// What the machine's observer gathers.
#[derive(Default)]
struct Heard {
    tracer: Option<Tracer>,
    profile: Option<Profile>,
    /// The last rule that rewrote a state, and that state.
    last: Option<(RuleId, Term)>,
}

/// Watches the runs of one program. All that it says goes to `tell`.
pub struct Watcher<'a> {
    program: &'a Program<'a>,
    wishes: Wishes,
    heard: Rc<RefCell<Heard>>,
    tell: fn(&str),
}

impl<'a> Watcher<'a> {
    pub fn new(program: &'a Program<'a>, wishes: Wishes, tell: fn(&str)) -> Watcher<'a> {
        let tracer = wishes.trace.then(|| {
            // An observer can borrow nothing, and this is needed until the process ends.
            let language = Box::leak(Box::new(program.language().clone()));
            Tracer::new(Notation::new(language), Arc::clone(program.machine().instance()), tell)
        });
        let heard = Heard { tracer, profile: wishes.profile.then(Profile::default), last: None };
        Watcher { program, wishes, heard: Rc::new(RefCell::new(heard)), tell }
    }

    /// What to give the next run.
    pub fn probe(&self) -> Probe {
        let Wishes { trace, profile, why } = self.wishes;
        let heard = self.heard.clone();
        let observer = move |rule, state: Option<&Term>| {
            let heard = &mut *heard.borrow_mut();
            heard.profile.iter_mut().for_each(|profile| profile.switch(Some(rule)));
            if let Some(state) = state {
                heard.tracer.iter_mut().for_each(|tracer| tracer.hear(rule, state));
                heard.last = why.then(|| (rule, state.clone()));
            }
        };
        Probe {
            observer: (trace || profile || why).then(|| Box::new(observer) as _),
            failed_call: None,
        }
    }

    /// Ends the trace, and stops the profile's clock.
    pub fn ended(&self, run: &Run) {
        let heard = &mut *self.heard.borrow_mut();
        heard.profile.iter_mut().for_each(|profile| profile.switch(None));
        heard.tracer.iter_mut().for_each(|tracer| tracer.finish(run));
    }

    /// Says why a run ended, or if that was not asked and it is stuck, that it could be.
    pub fn explain(&self, run: &Run, probe: &Probe) {
        let (core, last) = (self.program.language().core(), self.heard.borrow_mut().last.take());
        let steps = count(run.steps, "step");
        let text = match (&run.end, &run.configuration) {
            (End::Finished, Some(state)) if self.wishes.why => {
                let explanation = Explainer::new(self.program, state.clone()).state();
                format!("no step is enabled after {steps}\n\n{explanation}")
            }
            (End::Finished, Some(state)) if is_stuck(core, state) => {
                format!("the run is stuck after {steps}; --why explains\n")
            }
            _ if !self.wishes.why => return,
            (End::Error(_) | End::NoInitialState, _) => {
                let state = last.as_ref().map_or(Term::EMPTY_K, |(_, state)| state.clone());
                let mut explainer = Explainer::new(self.program, state);
                let call = probe.failed_call.as_ref().map(|call| explainer.call(call));
                let parts = call.into_iter().chain(last.map(|(rule, _)| explainer.last_rule(rule)));
                parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
            }
            _ => format!("the run was stopped after {steps}, so there is nothing to explain\n"),
        };
        (self.tell)(&text);
    }

    /// Gives the profile of all the runs.
    pub fn conclude(&self) {
        if let Some(profile) = &self.heard.borrow().profile {
            (self.tell)(&profile.table(&Notation::new(self.program.language())));
        }
    }
}
