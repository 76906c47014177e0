//! Seeded random systems large enough to be shared: how the work is divided changes no answer.

use std::time::Duration;

use fastrand::Rng;

use super::laws::{Operator, formula};
use super::*;
use crate::explore::Checkpoint;
use crate::explore::tables::joint;

/// About 5,000 states with four steps each. Atoms 0 to 2 are common, and 3 to 5 are rare.
fn system(seed: u64) -> Table {
    let draw = move |state: u64, about: u64| Rng::with_seed(seed << 40 | about << 32 | state);
    let steps = move |state, ()| {
        let random = &mut draw(state, 0);
        let count = if random.u32(..500) == 0 { 0 } else { 4 };
        (0..count).map(|step| (random.u64(..5000), joint(step / 2, step % 2))).collect()
    };
    let holds = move |state, atom: u32| {
        draw(state, 1 + u64::from(atom)).u32(..3000) < if atom < 3 { 2000 } else { 1 }
    };
    Table {
        initial: 0..1 + seed % 3,
        steps: Box::new(steps),
        holds: Box::new(holds),
        observation: Box::new(|state, agent| state % (1500 + u64::from(agent))),
        ..Table::cube(0)
    }
}

fn specification(random: &mut Rng) -> Specification {
    use Operator::*;
    let mut formulas: Vec<Formula> =
        (3..6).map(|rare| inevitably(Temporal::Always(!atom(rare)))).collect();
    if random.u8(..3) > 0 {
        let operators = [Branching, Linear, Quantifier, Knowledge, Strategy];
        formulas.extend((0..2).map(|_| formula(random, 2, &operators)));
    }
    let property = |formula| Property { name: "p".into(), formula, vacuous_if: None };
    Specification {
        properties: formulas.into_iter().map(property).collect(),
        stutter: random.bool(),
        weak_fairness: random.bool(),
        ..Specification::default()
    }
}

/// The counts, the verdicts, and the length of each invariant's counterexample.
fn answers(checked: Checked) -> impl PartialEq + std::fmt::Debug {
    let (counts, outcomes) = (checked.summary.statistics, checked.outcomes);
    let length = |outcome: &Outcome| outcome.evidence.as_ref().map(|it| it.trace.steps.len());
    let lengths: Vec<_> = outcomes[..3].iter().map(length).collect();
    let verdicts: Vec<_> = outcomes.iter().map(|outcome| outcome.verdict).collect();
    (counts.states, counts.transitions, counts.depth, checked.summary.complete, verdicts, lengths)
}

#[test]
fn counts_verdicts_and_shortest_lengths_depend_neither_on_threads_nor_on_breaks() {
    let mut shared = 0;
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        let (table, specification) = (system(seed), specification(random));
        let depth = (seed % 4 == 3).then_some(7);
        let run = |threads, limits| {
            let limits = Limits { depth, threads: Some(threads), ..limits };
            check(&table, &specification, &limits).unwrap()
        };
        let alone = run(1, Limits::default());
        shared += u64::from(alone.summary.statistics.transitions > 15_000);
        let expected = answers(alone);
        assert_eq!(answers(run(4, Limits::default())), expected, "seed {seed}");

        let folder = tempfile::tempdir().unwrap();
        let interval = Duration::from_secs(3600);
        let checkpoint = Some(Checkpoint { folder: folder.path().into(), interval });
        let saving = Limits { checkpoint, ..Limits::default() };
        run(3, Limits { max_states: Some(random.u64(100..4800)), ..saving.clone() });
        assert_eq!(answers(run(2, saving)), expected, "seed {seed}");
    }
    assert!(shared >= 6, "a smaller search stays on one thread");
}
