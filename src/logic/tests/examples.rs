//! Verdicts, evidence and estimates on graphs small enough to work out on paper.

use super::*;
use crate::explore::tables::{IDLE, joint, states};
use crate::explore::{Agent, Limit};
use Temporal::{Always, Eventually};

fn plainly(table: &Table, formula: &Formula) -> Outcome {
    outcome(table, formula, &Specification::default(), &Limits::default())
}

#[test]
fn a_path_into_a_deadlock_counts_in_ctl_and_in_ltl_only_if_it_stutters() {
    let table = Table::listed(&[&[0, 1], &[]]);
    let never = path(Always(!atom(1)));
    assert_eq!(plainly(&table, &possibly(Eventually(atom(1)))).verdict, Verdict::Holds);
    assert_eq!(plainly(&table, &never).verdict, Verdict::Holds);
    let stutter = Specification { stutter: true, ..Specification::default() };
    assert_eq!(outcome(&table, &never, &stutter, &Limits::default()).verdict, Verdict::Fails);
}

#[test]
fn a_request_that_is_never_answered_is_one_path_and_a_loop() {
    let table = Table::listed(&[&[1], &[2, 4], &[3], &[2], &[4]]);
    let answered = Formula::Or(vec![!atom(1), inevitably(Eventually(atom(4)))]);
    let evidence = plainly(&table, &inevitably(Always(answered))).evidence.unwrap();
    assert_eq!(
        (states(&evidence.trace), evidence.trace.loop_start),
        (vec![0, 1, 2, 3, 2], Some(2))
    );
    assert_eq!(evidence.claim, "AG (!p1 or AF p4) is false; AF p4 is false after step 1");
}

#[test]
fn weak_fairness_gives_a_waiting_agent_its_turn() {
    let steps = |state, ()| vec![(state, joint(0, IDLE)), (1, joint(IDLE, 0))];
    let table = Table { steps: Box::new(steps), ..Table::cube(0) };
    let arrives = path(Eventually(atom(1)));
    assert_eq!(plainly(&table, &arrives).verdict, Verdict::Fails);
    let fair = Specification { weak_fairness: true, ..Specification::default() };
    assert_eq!(outcome(&table, &arrives, &fair, &Limits::default()).verdict, Verdict::Holds);
}

#[test]
fn two_possibilities_are_a_tree() {
    let both = Formula::And([1, 3].map(|goal| possibly(Eventually(atom(goal)))).to_vec());
    let evidence = plainly(&Table::listed(&[&[1, 2], &[], &[3], &[]]), &both).evidence.unwrap();
    let branches: Vec<_> = evidence.branches.iter().map(|(_, it)| states(&it.trace)).collect();
    assert_eq!(branches, [vec![0, 1], vec![0, 2, 3]]);
}

#[test]
fn ignorance_shows_the_state_that_looks_the_same() {
    let table =
        Table { observation: Box::new(|state, _| state % 2), ..Table::listed(&[&[1], &[2], &[]]) };
    let knows = Formula::Knows(Knowledge::Everybody, vec![Agent(0)], Box::new(atom(0)));
    let (_, other) = plainly(&table, &knows).evidence.unwrap().branches.remove(0);
    assert_eq!(states(&other.trace), [0, 1, 2]);
    assert!(other.claim.starts_with("agent0 cannot tell it from the state after step 2"));
}

#[test]
fn a_win_shows_its_strategy() {
    // Agent 0 advances by playing the parity of the state, and otherwise falls back.
    let steps = |state: u64, ()| {
        let after = |pick| if u64::from(pick) == state % 2 { (state + 1).min(3) } else { 0 };
        (0..2).map(|pick| (after(pick), joint(pick, 0))).collect()
    };
    let table = Table { steps: Box::new(steps), ..Table::cube(0) };
    let wins = |agent| {
        plainly(&table, &Formula::Enforce(vec![Agent(agent)], Box::new(Eventually(atom(3)))))
    };
    let strategy = wins(0).evidence.unwrap().strategy;
    let lines: Vec<_> = strategy.iter().map(|it| (&*it.state[0].name, &*it.actions[0].1)).collect();
    assert_eq!(lines, [("0", "0"), ("1", "1"), ("2", "0")]);
    assert_eq!(wins(1).verdict, Verdict::Fails);
}

#[test]
fn a_bound_shows_in_the_verdict_only_if_it_left_something_out() {
    let ring = Table::new(|state| vec![(state + 1) % 4]);
    let within = |depth, formula: &Formula| {
        let limits = Limits { depth: Some(depth), ..Limits::default() };
        outcome(&ring, formula, &Specification::default(), &limits).verdict
    };
    let safe = inevitably(Always(!atom(9)));
    assert_eq!([within(2, &safe), within(3, &safe)], [Verdict::HoldsToDepth, Verdict::Holds]);
    assert_eq!(within(3, &inevitably(Always(!atom(3)))), Verdict::Fails);
    assert_eq!(within(2, &path(Always(path(Eventually(atom(0)))))), Verdict::HoldsToDepth);
    assert_eq!(within(2, &possibly(Eventually(atom(3)))), Verdict::Unknown);
    let cut = Specification { cut: Some(Atom(2)), ..Specification::default() };
    assert_eq!(outcome(&ring, &safe, &cut, &Limits::default()).verdict, Verdict::HoldsToDepth);
}

#[test]
fn an_endless_system_is_refuted_and_never_confirmed() {
    let endless = Table::new(|n| vec![n + 1, n / 2]);
    assert_eq!(plainly(&endless, &path(Eventually(atom(7)))).verdict, Verdict::Fails);
    let wide = Table { initial: 0..1 << 60, ..Table::cube(0) };
    assert_eq!(plainly(&wide, &inevitably(Always(!atom(7)))).verdict, Verdict::Fails);
    let limits = Limits { max_states: Some(100), ..Limits::default() };
    let returns = inevitably(Always(possibly(Eventually(atom(0)))));
    let checked = check(&endless, &asking(&returns, &Specification::default()), &limits).unwrap();
    assert_eq!(
        (checked.outcomes[0].verdict, checked.summary.limit),
        (Verdict::Unknown, Some(Limit::States))
    );
}

#[test]
fn a_small_graph_is_tried_once_more_after_an_interrupt() {
    let limits = Limits::default();
    let interrupt = limits.interrupt.clone();
    let slow = Table::new(move |n| {
        if interrupt.fetch_or(n == 5, std::sync::atomic::Ordering::Relaxed) {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        vec![n + 1, n / 2]
    });
    let arrives = path(Eventually(atom(7)));
    assert_eq!(
        outcome(&slow, &arrives, &Specification::default(), &limits).verdict,
        Verdict::Fails
    );
}

#[test]
fn a_graph_built_by_many_threads_is_the_same_graph() {
    let full = atom((1 << 13) - 1);
    let mut specification =
        asking(&inevitably(Eventually(full.clone())), &Specification::default());
    specification.properties.extend(asking(&inevitably(Always(!full)), &specification).properties);
    let limits = Limits { threads: Some(4), ..Limits::default() };
    let Checked { outcomes, summary, .. } =
        check(&Table::cube(13), &specification, &limits).unwrap();
    assert_eq!((outcomes[0].verdict, summary.statistics.states), (Verdict::Holds, 1 << 13));
    assert_eq!(outcomes[1].evidence.as_ref().unwrap().trace.steps.len(), 14);
}

#[test]
fn deadlocks_and_vacuous_passes_are_pointed_out() {
    let options = Specification { warn_of_deadlock: true, ..Specification::default() };
    let mut specification = asking(&inevitably(Eventually(atom(9))), &options);
    specification.properties[0].vacuous_if =
        Some((possibly(Eventually(Formula::Deadlock)), "blocks".into()));
    let checked = check(&Table::cube(1), &specification, &Limits::default()).unwrap();
    assert_eq!(
        (checked.outcomes[0].verdict, &*checked.outcomes[0].remarks[0]),
        (Verdict::Holds, "blocks")
    );
    assert_eq!(states(&checked.summary.warnings[0].trace), [0, 1]);
}

#[test]
fn sampling_estimates_the_gamblers_ruin_on_any_number_of_threads() {
    // With 1 coin of 4, a fair game ends in ruin three times in four.
    let table = Table { initial: 1..2, ..Table::listed(&[&[], &[0, 2], &[1, 3], &[2, 4], &[]]) };
    let specification = asking(&inevitably(Always(!atom(0))), &Specification::default());
    let sampling = Sampling { runs: runs_for(0.03, 0.99), seed: 7, confidence: 0.99 };
    let [alone, together] = [1, 3].map(|threads| {
        let limits = Limits { threads: Some(threads), ..Limits::default() };
        sample(&table, &specification, &sampling, &limits).unwrap().outcomes.remove(0)
    });
    assert_eq!(alone, together);
    let Estimate { runs, interval: (low, high), .. } = alone.estimate.unwrap();
    assert_eq!(runs, 2944);
    assert!(low < 0.25 && 0.25 < high && high - low < 0.06);
    assert_eq!((alone.verdict, alone.seed.is_some()), (Verdict::Fails, true));
    assert_eq!(states(&alone.evidence.unwrap().trace).last(), Some(&0));
}

#[test]
fn runs_that_all_pass_or_are_cut_prove_nothing() {
    let counter = Table::new(|n| vec![n + 1]);
    let judged = |formula| {
        let sampling = Sampling { runs: 100, seed: 0, confidence: 0.95 };
        let limits = Limits { depth: Some(5), ..Limits::default() };
        let specification = asking(&formula, &Specification::default());
        let outcome =
            sample(&counter, &specification, &sampling, &limits).unwrap().outcomes.remove(0);
        assert_eq!(outcome.verdict, Verdict::Unknown);
        outcome.estimate.unwrap()
    };
    assert_eq!(judged(inevitably(Eventually(atom(6)))).satisfied, 0);
    // Clopper and Pearson's lower bound for n successes in n is the n-th root of the risk.
    let (low, high) = judged(inevitably(Always(!atom(6)))).interval;
    assert!((low - 0.025f64.powf(0.01)).abs() < 1e-9 && high == 1.0);
}
