//! The compiled machine against a naive matcher, on random rules.

mod generate;
mod naive;
mod remembering;

use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};

use super::*;
use crate::term::live_nodes;

fn copy(term: &Term) -> Term {
    match term.arguments() {
        [] => term.clone(),
        arguments => Term::apply(term.head(), arguments.iter().map(copy)),
    }
}

/// Compares the two on some states, and counts the successors that they agreed on.
fn compare(seed: u64, patience: u32) -> usize {
    let mut generator = generate::Generator::new(seed);
    let core = Arc::new(generator.core());
    let instance = Instance {
        core: core.clone(),
        inputs: vec![],
        sources: Sources::default(),
        all_steps: false,
        stop: Arc::default(),
    };
    let mut machine = Machine::new(Arc::new(instance), Host::default());
    machine.jit.set_patience(patience);
    let mut agreed = 0;
    for round in 0..12 {
        let original = generator.state();
        // A rule that repeats a key has no value, and a failed hook is not worth unwinding.
        let Some(mut expected) = naive::Naive(&core).rewrites(core.steps.iter(), &original) else {
            continue;
        };
        let live = live_nodes();
        {
            let state = if round % 3 == 0 { original.intern().term() } else { copy(&original) };
            let mut successors = Vec::new();
            let visit = &mut |_: &mut Machine, successor| {
                successors.push(successor);
                Ok(ControlFlow::Continue(()))
            };
            machine.successors(&state, visit).unwrap();
            expected.sort();
            successors.sort();
            assert_eq!(successors, expected);
            assert_eq!(state, original, "a search changed the state that it was given");

            let mut next = state;
            let taken = machine.run(&mut next, 1, Order::First).unwrap();
            assert!(if taken == 1 {
                expected.contains(&next)
            } else {
                expected.is_empty() && next == original
            });
        }
        assert_eq!(live_nodes(), live, "a reference was lost or released twice");
        agreed += expected.len();
    }
    agreed
}

#[test]
fn instructions_do_what_a_naive_matcher_does() {
    compare_many(u32::MAX);
}

#[test]
fn native_code_does_what_a_naive_matcher_does() {
    compare_many(0);
}

fn compare_many(patience: u32) {
    let config = ProptestConfig {
        cases: 400,
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let agreed = std::cell::Cell::new(0);
    let outcome = runner.run(&any::<u64>(), |seed| {
        agreed.set(agreed.get() + compare(seed, patience));
        Ok(())
    });
    outcome.unwrap();
    assert!(agreed.get() > 2000, "the random rules matched only {} times", agreed.get());
}
