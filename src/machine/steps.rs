//! Steps from a state: all of them for a search, or one at a time for a run.
//!
//! In a plain definition a step is one rule. If some rules are in `group(transition)`, a step is
//! one of those and then the others, the *eager* rules, until none applies.

use std::mem::ManuallyDrop;
use std::ops::ControlFlow;

use super::choice::{Deal, Mode};
use super::compile::{Procedure, Steps};
use super::execute::{Exit, Match, Matches};
use super::fault::Halt;
use super::op::{Label, Op};
use super::step_memo::Recalled;
use super::{Fault, Machine, Order};
use crate::term::{Interned, SymbolId, Term};

/// How many rules are applied between looks at the stop flag.
const SLICE: u64 = 1 << 14;

/// A step with more outcomes than this is not remembered.
const MOST_OUTCOMES: usize = 1 << 10;

/// What is done with each state that is found.
pub type Visit<'a> = dyn FnMut(&mut Machine, Term) -> Result<ControlFlow<()>, Fault> + 'a;

/// The procedures that take steps.
#[derive(Clone, Copy)]
pub struct Entries {
    collect: Label,
    eager: Option<Label>,
}

impl Machine {
    #[inline]
    fn entries(&mut self) -> Entries {
        if let Some(entries) = self.entries {
            return entries;
        }
        let steps = if self.has_transitions { Steps::Transitions } else { Steps::All };
        let collect = self.compiler.entry(Procedure::Collect(steps));
        let eager =
            self.has_transitions.then(|| self.compiler.entry(Procedure::Rewrite(Steps::Eager)));
        *self.entries.insert(Entries { collect, eager })
    }

    /// Runs step code on the state in place, for at most `most` rules, and counts them.
    ///
    /// # Safety
    /// The bottom frame, but for its state, holds what the code at `start` expects.
    #[inline]
    unsafe fn rewrite(
        &mut self,
        state: &mut Term,
        mut start: Label,
        next: Label,
        most: u64,
    ) -> Result<u64, Halt> {
        let mut applied = 0;
        while applied < most {
            let slice = SLICE.min(most - applied);
            self.steps_left = slice;
            // SAFETY: register 0 owns the state from here until it is taken back.
            let exit = unsafe {
                self.bottom().put(0, state.take());
                let exit = self.execute(start);
                *state = self.bottom().take(0);
                exit
            };
            applied += slice - self.steps_left;
            self.rules_applied += slice - self.steps_left;
            if !matches!(exit?, Exit::Paused) || applied == most {
                break;
            }
            self.poll()?;
            start = next;
        }
        Ok(applied)
    }

    /// Applies the eager rules until none does.
    fn settle(&mut self, mut state: Term) -> Result<Term, Halt> {
        let Some(eager) = self.entries().eager else { return Ok(state) };
        // SAFETY: a procedure's entry expects only the state.
        match unsafe { self.rewrite(&mut state, eager, eager, u64::MAX) } {
            Ok(_) => Ok(state),
            Err(halt) => {
                self.abandoned = Some(state);
                Err(halt)
            }
        }
    }

    /// The matches of a procedure, which borrow from the state.
    pub(super) fn collect(&mut self, entry: Label, state: &Term) -> Result<Matches, Fault> {
        self.check_state(state);
        self.matches.all.clear();
        self.matches.registers.clear();
        // SAFETY: the procedure only borrows the state.
        unsafe {
            self.bottom().set_word(0, state.word());
            self.execute(entry).map_err(Halt::into_fault)?;
        }
        Ok(std::mem::take(&mut self.matches))
    }

    /// Puts a match's registers back.
    pub(super) fn restore(&mut self, matches: &Matches, found: Match) {
        let saved = &matches.registers[found.first_register as usize..][..found.registers.into()];
        self.stack[1..=saved.len()].copy_from_slice(saved);
    }

    /// Takes the step that begins with a match in `state`.
    fn fire(&mut self, state: &Term, matches: &Matches, found: Match) -> Result<Term, Halt> {
        let (next, most) =
            self.entries().eager.map_or((found.action, 1), |eager| (eager, u64::MAX));
        let mut successor = state.clone();
        self.restore(matches, found);
        // SAFETY: the registers are those of the match, and `state` keeps alive what they borrow.
        unsafe { self.rewrite(&mut successor, found.action, next, most) }?;
        Ok(successor)
    }

    /// Visits the outcome of `begin` under each sequence of choices that is not discarded.
    #[inline]
    fn outcomes(
        &mut self,
        mode: Mode,
        mut begin: impl FnMut(&mut Machine) -> Result<Term, Halt>,
        visit: &mut Visit,
    ) -> Result<ControlFlow<()>, Fault> {
        self.choices.clear();
        let mut resumed = None;
        loop {
            // Saving states costs copies, so a run does so only once it has had to go back.
            self.choices.saves_states = mode == Mode::Enumerate || self.has_gone_back;
            self.choices.mode = mode;
            let outcome = match resumed {
                Some(state) => self.settle(state),
                None => begin(self),
            };
            self.choices.mode = Mode::Forbidden;
            match outcome {
                Ok(state) => {
                    if visit(self, state)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                Err(Halt::Discarded) => {}
                Err(Halt::Fault(fault)) => return Err(fault),
            }
            match self.choices.backtrack(mode) {
                Some(state) => resumed = state,
                None => return Ok(ControlFlow::Continue(())),
            }
            self.has_gone_back = true;
            self.poll().map_err(Halt::into_fault)?;
        }
    }

    /// One outcome of `begin`, with its choices sampled.
    fn sample(
        &mut self,
        begin: impl FnMut(&mut Machine) -> Result<Term, Halt>,
    ) -> Result<Option<Term>, Fault> {
        let mut found = None;
        let _ = self.outcomes(Mode::Sample, begin, &mut |_, state| {
            found = Some(state);
            Ok(ControlFlow::Break(()))
        })?;
        Ok(found)
    }

    fn initialize(&mut self) -> Result<Term, Halt> {
        let declared = self.declare()?;
        self.settle(declared)
    }

    /// The configuration as it is declared, before any eager rule. Its choices are sampled.
    pub fn declared_configuration(&mut self) -> Result<Option<Term>, Fault> {
        self.inputs()?;
        self.sample(Machine::declare)
    }

    fn declare(&mut self) -> Result<Term, Halt> {
        let inputs = self.inputs().map_err(Halt::Fault)?;
        let (initializer, counter) = (self.instance.core.initializer, self.instance.core.counter);
        self.fresh = 0;
        let mut state = self.evaluate(initializer, vec![inputs], &Term::EMPTY_K)?;
        self.check_state(&state);
        if let Some(slot) = counter {
            state.arguments_mut()[slot] = Term::int(self.fresh);
        }
        Ok(state)
    }

    /// Visits every initial state, until `visit` breaks. A state may come more than once.
    pub fn initial_states(&mut self, visit: &mut Visit) -> Result<(), Fault> {
        self.inputs()?;
        let mut is_first = true;
        let mut visit = |machine: &mut Machine, state| {
            // Otherwise the tables made at set-up would be interned again with each state.
            if std::mem::take(&mut is_first) {
                machine.choices.intern_opening();
            }
            visit(machine, state)
        };
        self.outcomes(Mode::Enumerate, Machine::initialize, &mut visit).map(drop)
    }

    /// Draws an initial state, if there is one.
    pub fn start(&mut self) -> Result<Option<Term>, Fault> {
        self.inputs()?;
        let state = match self.opening.clone() {
            Some(opening) => self.sample(|machine| machine.settle(opening.clone()))?,
            None => self.sample(Machine::initialize)?,
        };
        if self.opening.is_none() && !self.is_single_run {
            // Later runs skip what precedes the first choice. Interning it also makes its tables
            // cheap arguments for memoised functions.
            let opening =
                if self.choices.is_untouched() { state.as_ref() } else { self.choices.opening() };
            self.opening = opening.map(|opening| opening.intern().term());
        }
        self.choices.clear();
        Ok(state)
    }

    /// Visits every successor of a state, until `visit` breaks. One may come more than once.
    ///
    /// # Panics
    /// If the term is not a state of this definition.
    pub fn successors(&mut self, state: &Term, visit: &mut Visit) -> Result<(), Fault> {
        let entry = self.entries().collect;
        let matches = self.collect(entry, state)?;
        for &found in &matches.all {
            let flow = match self.compiler.code[found.action as usize] {
                Op::Keys(Some(keys)) => {
                    self.remembered_outcomes(state, &matches, found, keys.get(), visit)?
                }
                _ => self.outcomes(
                    Mode::Enumerate,
                    |machine| machine.fire(state, &matches, found),
                    visit,
                )?,
            };
            if flow.is_break() {
                break;
            }
        }
        self.matches = matches;
        Ok(())
    }

    /// Visits the outcomes of a match, from the step memo if it has them. `keys` is its [`Op::Keys`].
    fn remembered_outcomes(
        &mut self,
        state: &Term,
        matches: &Matches,
        found: Match,
        keys: u64,
        visit: &mut Visit,
    ) -> Result<ControlFlow<()>, Fault> {
        let name = || {
            let mut parts = smallvec::SmallVec::<[Interned; 4]>::new();
            parts.push(Term::int(found.action.into()).intern());
            let mut keys = keys & !1;
            while keys != 0 {
                let word =
                    matches.registers[(found.first_register + keys.trailing_zeros()) as usize];
                // SAFETY: the register holds a key that it borrows from the state.
                parts.push(
                    ManuallyDrop::new(unsafe { Term::from_word(word.assume_init()) }).intern(),
                );
                keys &= keys - 1;
            }
            Interned::apply(SymbolId::LIST, &parts)
        };
        let fire = |machine: &mut Machine| machine.fire(state, matches, found);
        let mut successors = Vec::new();
        match self.step_memo.recall(found.action, name, state) {
            Recalled::Unwanted => return self.outcomes(Mode::Enumerate, fire, visit),
            Recalled::Outcomes(outcomes) => {
                for outcome in outcomes {
                    if visit(self, self.step_memo.apply(outcome, state))?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
            }
            Recalled::Wanted => {
                let warnings = self.warnings.len();
                self.step_memo.is_recording = true;
                let flow = self.outcomes(Mode::Enumerate, fire, &mut |_, successor| {
                    successors.push(successor);
                    Ok(if successors.len() < MOST_OUTCOMES {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    })
                });
                self.step_memo.is_recording = false;
                if flow?.is_break() {
                    return self.outcomes(Mode::Enumerate, fire, visit);
                }
                if self.warnings.len() == warnings {
                    self.step_memo.remember(name(), state, &successors);
                }
            }
        }
        for successor in successors {
            if visit(self, successor)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Takes one step, and says whether there was one.
    fn step(&mut self, state: &mut Term, order: Order) -> Result<bool, Fault> {
        let entry = self.entries().collect;
        let matches = self.collect(entry, state)?;
        let (count, is_random) = (matches.all.len() as u64, order == Order::Random);
        let mut deal = Deal::new(
            count,
            if is_random && count > 1 { self.choices.random.u64(0..count) } else { 0 },
        );
        let mut successor = None;
        while let Some(&found) = matches.all.get(deal.current() as usize) {
            successor = self.sample(|machine| machine.fire(state, &matches, found))?;
            if successor.is_some() || !deal.advance(is_random.then_some(&mut self.choices.random)) {
                break;
            }
        }
        self.choices.clear();
        self.matches = matches;
        Ok(successor.map(|successor| *state = successor).is_some())
    }

    /// Takes steps until there is none or `most` are taken, and counts them.
    ///
    /// After a fault the state may lack the parts that the failed rule was rewriting.
    ///
    /// # Panics
    /// If the term is not a state of this definition.
    pub fn run(&mut self, state: &mut Term, most: u64, order: Order) -> Result<u64, Fault> {
        if order == Order::First && !self.has_transitions && !self.can_branch {
            self.check_state(state);
            let entry = self.compiler.entry(Procedure::Rewrite(Steps::All));
            // SAFETY: a procedure's entry expects only the state.
            return unsafe { self.rewrite(state, entry, entry, most) }.map_err(Halt::into_fault);
        }
        let mut taken = 0;
        while taken < most && self.step(state, order)? {
            taken += 1;
            self.poll().map_err(Halt::into_fault)?;
        }
        Ok(taken)
    }
}
