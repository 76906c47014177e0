//! A machine that remembers its steps against one that works each out, on the bundled languages.

use std::ops::ControlFlow;
use std::path::Path;

use indexmap::IndexSet;

use crate::machine::Machine;
use crate::model::{Inputs, Language, LoadOptions};
use crate::term::{Interned, Term};

const STATES: usize = 300;

fn successors(machine: &mut Machine, state: &Term) -> Vec<Interned> {
    let mut found = Vec::new();
    let visit = &mut |_: &mut Machine, successor: Term| {
        found.push(successor.intern());
        Ok(ControlFlow::Continue(()))
    };
    machine.successors(state, visit).unwrap();
    found
}

/// Compares the two on an example's first states, and counts the steps that came from the memo.
fn compare(example: &str, parameters: &[(&str, u32)]) -> u64 {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(example);
    let language = Language::for_program(&path, &LoadOptions::default()).unwrap();
    let inputs = parameters.iter().fold(Inputs::file(path), |it, (name, n)| it.with(name, n));
    let program = language.program(&inputs).unwrap();
    let (mut plain, mut remembering) = (program.machine(), program.machine());
    remembering.remember_steps();
    let initial = program.stepper().initial_states().unwrap();
    let mut states: IndexSet<Interned> = initial.iter().map(Term::intern).collect();
    for index in 0..STATES {
        let Some(state) = states.get_index(index).map(|state| state.term()) else { break };
        let expected = successors(&mut plain, &state);
        assert!(successors(&mut remembering, &state) == expected, "state {index} of {example}");
        states.extend(expected);
    }
    remembering.step_memo.found()
}

#[test]
fn a_remembered_step_has_the_outcomes_of_one_that_is_worked_out() {
    let found = compare("pebble/peterson.pebble", &[])
        + compare("labs/majority.labs", &[("yes", 2), ("no", 3)])
        + compare("mable/peterson.mable", &[]);
    assert!(found > 100, "only {found} steps came from the memo");
}
