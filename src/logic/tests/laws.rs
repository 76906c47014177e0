//! Seeded random systems and formulas: each algorithm against its definition, and against the others.

use fastrand::Rng;

use super::textbook::{Arena, Lasso, has};
use super::*;
use crate::explore::Agent;
use crate::explore::tables::{IDLE, joint, states};

const CASES: u64 = 500;

#[derive(Clone, Copy)]
pub enum Operator {
    Branching,
    Linear,
    Quantifier,
    Knowledge,
    Strategy,
}

pub fn formula(random: &mut Rng, depth: u32, operators: &[Operator]) -> Formula {
    if depth == 0 {
        return if random.u8(..10) == 0 { Formula::Deadlock } else { atom(random.u32(..3)) };
    }
    let [p, q] = [depth - 1, random.u32(..depth)].map(|depth| formula(random, depth, operators));
    let group = random.choice([&[][..], &[0], &[1], &[0, 1], &[0, 1]]).unwrap();
    let group = group.iter().copied().map(Agent).collect();
    let temporal = Box::new(match random.u8(..4) {
        0 => Temporal::Next(p.clone()),
        1 => Temporal::Eventually(p.clone()),
        2 => Temporal::Always(p.clone()),
        _ => Temporal::Until(q.clone(), p.clone()),
    });
    let kinds = [Knowledge::Everybody, Knowledge::Distributed, Knowledge::Common];
    let built = match (random.u8(..8), random.choice(operators).unwrap(), random.bool()) {
        (0, ..) => Formula::And(vec![p, q]),
        (1, ..) => Formula::Or(vec![p, q]),
        (_, Operator::Branching, true) => Formula::Inevitably(temporal),
        (_, Operator::Branching, false) => Formula::Possibly(temporal),
        (_, Operator::Linear, _) => Formula::Path(temporal),
        (_, Operator::Quantifier, true) => Formula::All(Box::new(p)),
        (_, Operator::Quantifier, false) => Formula::Exists(Box::new(p)),
        (_, Operator::Knowledge, _) => Formula::Knows(kinds[random.usize(..3)], group, Box::new(p)),
        (_, Operator::Strategy, _) => Formula::Enforce(group, temporal),
    };
    if random.u8(..4) == 0 { !built } else { built }
}

/// The fair states where the checker finds a formula false.
fn refuted(arena: &Arena, formula: &Formula) -> u32 {
    let at =
        |state| inevitably(Temporal::Always(Formula::Or(vec![!atom(8 + state), formula.clone()])));
    let mut specification = asking(formula, &arena.options);
    let property = specification.properties.remove(0);
    let each = (0..arena.rows.len() as u32)
        .map(|state| Property { formula: at(state), ..property.clone() });
    specification.properties.extend(each);
    let outcomes = check(&arena.table(), &specification, &Limits::default()).unwrap().outcomes;
    assert!(outcomes.iter().all(|it| matches!(it.verdict, Verdict::Holds | Verdict::Fails)));
    (0..).zip(outcomes).map(|(state, it)| u32::from(it.verdict == Verdict::Fails) << state).sum()
}

fn agrees_with_the_textbook(operators: &[Operator], concurrent: bool) {
    for seed in 0..CASES {
        let random = &mut Rng::with_seed(seed);
        let mut arena = Arena::random(random, 3 + seed % 5, concurrent);
        arena.options.weak_fairness = false;
        let formula = formula(random, 1 + seed as u32 % 3, operators);
        let expected = arena.world() & !arena.truth(&formula, arena.world());
        assert_eq!(refuted(&arena, &formula), expected, "seed {seed}: {formula:?}");
    }
}

#[test]
fn fair_ctl_is_its_fixed_points() {
    agrees_with_the_textbook(&[Operator::Branching], false);
}

#[test]
fn knowledge_is_truth_in_the_fair_states_that_look_the_same() {
    agrees_with_the_textbook(
        &[Operator::Knowledge, Operator::Knowledge, Operator::Branching],
        false,
    );
}

#[test]
fn atl_is_its_fixed_points() {
    agrees_with_the_textbook(&[Operator::Strategy], true);
}

/// Whether some short fair lasso that goes on from `steps` in `state` refutes a formula.
fn has_counterexample(
    arena: &Arena,
    formula: &Formula,
    steps: &mut Vec<(u64, u32)>,
    state: u64,
) -> bool {
    let mut lassos = (0..steps.len()).filter(|&at| steps[at].0 == state).map(|back| Lasso {
        arena,
        steps,
        back,
    });
    if lassos.any(|lasso| !lasso.satisfies(formula, 0) && lasso.is_fair()) {
        return true;
    }
    steps.len() < 5
        && arena.steps(state).into_iter().any(|(next, label)| {
            steps.push((state, label));
            let found = has_counterexample(arena, formula, steps, next);
            steps.pop();
            found
        })
}

#[test]
fn ltl_fails_exactly_if_a_fair_lasso_refutes_it() {
    let mut lassos = 0;
    for seed in 0..CASES {
        let random = &mut Rng::with_seed(seed);
        let arena = Arena::random(random, 2 + seed % 3, false);
        let formula = formula(random, 1 + seed as u32 % 4, &[Operator::Linear]);
        let all = Formula::All(Box::new(formula.clone()));
        let outcome = outcome(&arena.table(), &all, &arena.options, &Limits::default());
        if outcome.verdict == Verdict::Holds {
            let refutes = |start| has_counterexample(&arena, &formula, &mut Vec::new(), start);
            assert!(!(0..arena.initial).any(refutes), "seed {seed}: {formula:?}");
            continue;
        }
        let trace = outcome.evidence.unwrap().trace;
        let labels = trace.steps[1..].iter().map(|step| step.line.unwrap());
        let mut steps: Vec<_> =
            states(&trace).into_iter().zip(labels.chain([joint(IDLE, IDLE)])).collect();
        assert!(steps[0].0 < arena.initial);
        let mut back = trace.loop_start;
        if back.is_some_and(|back| back + 1 < steps.len()) {
            assert_eq!(steps.pop().unwrap().0, steps[back.unwrap()].0);
        }
        // A counterexample without a loop is one however it goes on.
        while back.is_none() {
            let last = steps.len() - 1;
            let (next, label) = arena.steps(steps[last].0)[0];
            steps[last].1 = label;
            back = steps.iter().position(|step| step.0 == next);
            steps.extend(back.is_none().then_some((next, 0)));
        }
        let lasso = Lasso { arena: &arena, steps: &steps, back: back.unwrap() };
        assert!(!lasso.satisfies(&formula, 0), "seed {seed}: {formula:?}");
        assert!(trace.loop_start.is_none() || lasso.is_fair(), "seed {seed}: {formula:?}");
        lassos += u64::from(trace.loop_start.is_some());
    }
    assert!(lassos > CASES / 10);
}

/// A formula of CTL in the operators of CTL*.
fn starred(formula: &Formula) -> Formula {
    let inside = |temporal: &Temporal| {
        Box::new(path(match temporal {
            Temporal::Next(p) => Temporal::Next(starred(p)),
            Temporal::Eventually(p) => Temporal::Eventually(starred(p)),
            Temporal::Always(p) => Temporal::Always(starred(p)),
            Temporal::Until(p, q) => Temporal::Until(starred(p), starred(q)),
        }))
    };
    match formula {
        Formula::Not(operand) => !starred(operand),
        Formula::And(operands) => Formula::And(operands.iter().map(starred).collect()),
        Formula::Or(operands) => Formula::Or(operands.iter().map(starred).collect()),
        Formula::Inevitably(temporal) => Formula::All(inside(temporal)),
        Formula::Possibly(temporal) => Formula::Exists(inside(temporal)),
        other => other.clone(),
    }
}

#[test]
fn ctl_is_a_part_of_ctl_star_where_no_path_ends() {
    for seed in 0..CASES {
        let random = &mut Rng::with_seed(seed);
        let mut arena = Arena::random(random, 3 + seed % 6, false);
        arena.options.stutter |= arena.options.fairness.is_empty();
        let formula = formula(random, 3, &[Operator::Branching]);
        assert_eq!(refuted(&arena, &formula), refuted(&arena, &starred(&formula)), "seed {seed}");
    }
}

#[test]
fn a_verdict_on_a_part_is_the_verdict_on_the_whole() {
    use Operator::*;
    let mut decided_early = 0;
    for seed in 0..CASES {
        let random = &mut Rng::with_seed(seed);
        let arena = Arena::random(random, 9, seed % 4 == 0);
        let formula = formula(
            random,
            1 + seed as u32 % 3,
            &[Branching, Linear, Linear, Quantifier, Knowledge, Strategy],
        );
        let specification = asking(&formula, &arena.options);
        let verdict = |limits| {
            let checked = check(&arena.table(), &specification, &limits).unwrap();
            (checked.outcomes[0].verdict, checked.summary.complete)
        };
        let whole = verdict(Limits::default()).0;
        let depths = (0..3).map(|depth| Limits { depth: Some(depth), ..Limits::default() });
        let sizes = [1, 4, 6].map(|most| Limits { max_states: Some(most), ..Limits::default() });
        for (part, complete) in depths.chain(sizes).map(verdict) {
            let decided = matches!(part, Verdict::Holds | Verdict::Fails);
            assert!(if decided { part == whole } else { !complete }, "seed {seed}: {formula:?}");
            decided_early += u64::from(decided && !complete);
        }
        let sampling = Sampling { runs: 5, seed, confidence: 0.9 };
        let limits = Limits { depth: Some(6), threads: Some(1), ..Limits::default() };
        let sampled =
            sample(&arena.table(), &specification, &sampling, &limits).unwrap().outcomes[0].verdict;
        assert!(
            sampled == Verdict::Unknown || (sampled, whole) == (Verdict::Fails, Verdict::Fails),
            "seed {seed}"
        );
    }
    assert!(decided_early > CASES / 2);
}

#[test]
fn an_invariant_is_refuted_by_a_shortest_path() {
    for seed in 0..CASES {
        let mut arena = Arena::random(&mut Rng::with_seed(seed), 9, false);
        arena.options.fairness.clear();
        let bad = Formula::And(vec![atom(0), atom(1)]);
        let mut near = bad.clone();
        let distance = (0..9).find(|_| {
            let found = (0..arena.initial).any(|start| has(arena.truth(&near, !0), start));
            near = possibly(Temporal::Next(near.clone()));
            found
        });
        let invariant = inevitably(Temporal::Always(!bad));
        let outcome = outcome(&arena.table(), &invariant, &arena.options, &Limits::default());
        assert_eq!(outcome.evidence.map(|it| it.trace.steps.len() - 1), distance, "seed {seed}");
    }
}
