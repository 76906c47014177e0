//! Searches of systems whose sizes can be calculated.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::tables::{Table, states};
use super::*;

fn find(table: &Table, query: Query, limits: &Limits) -> Found {
    search(table, &query, limits, &mut |_| 1).unwrap()
}

fn solutions(table: &Table, kind: SearchKind, depth: Option<u64>) -> Vec<u64> {
    let found =
        find(table, Query { kind, ..Query::default() }, &Limits { depth, ..Limits::default() });
    found.solutions.iter().map(|solution| solution.state.0).collect()
}

fn endless() -> Table {
    Table::new(|n| vec![2 * n + 1, 2 * n + 2])
}

#[test]
fn counts_and_shortest_traces_do_not_depend_on_the_threads() {
    for threads in [1, 2, 5] {
        let limits = Limits { threads: Some(threads), ..Limits::default() };
        let found = find(&Table::cube(14), Query { traces: true, ..Query::default() }, &limits);
        let Statistics { states: count, transitions, depth, .. } = found.summary.statistics;
        assert_eq!((count, transitions, depth), (1 << 14, 14 << 13, 14));
        assert!(found.summary.complete);
        let trace = states(found.solutions[0].trace.as_ref().unwrap());
        assert_eq!((found.solutions.len(), trace.len(), trace[0], trace[14]), (1, 15, 0, 0x3fff));
    }
}

#[test]
fn each_kind_of_search_offers_its_own_states() {
    let table = Table::listed(&[&[1, 2], &[0, 3], &[], &[4], &[]]);
    assert_eq!(solutions(&table, SearchKind::Final, None), [2, 4]);
    assert_eq!(solutions(&table, SearchKind::Final, Some(2)), [2, 3]);
    assert_eq!(solutions(&table, SearchKind::Final, Some(0)), [0]);
    assert_eq!(solutions(&table, SearchKind::All, Some(2)), [0, 1, 2, 3]);
    assert_eq!(solutions(&table, SearchKind::OneStep, None), [1, 2]);
    assert_eq!(solutions(&table, SearchKind::OneOrMoreSteps, None), [1, 2, 0, 3, 4]);
    assert_eq!(solutions(&Table::cube(1), SearchKind::OneOrMoreSteps, None), [1]);
    let query = Query { kind: SearchKind::OneOrMoreSteps, ..Query::default() };
    assert_eq!(find(&table, query, &Limits::default()).summary.statistics.states, 5);
}

#[test]
fn a_bound_counts_solutions_and_ends_an_endless_search() {
    let query = Query { kind: SearchKind::All, bound: Some(3), ..Query::default() };
    let mut odd = |state: State| state.0 % 2;
    let found = search(&endless(), &query, &Limits::default(), &mut odd).unwrap();
    assert!(found.solutions.iter().map(|solution| solution.state.0).eq([1, 3, 5]));
    assert_eq!((found.summary.complete, found.summary.limit), (false, None));
}

#[test]
fn every_limit_ends_an_endless_search() {
    let ended = |table: &Table, limits| find(table, Query::default(), &limits).summary;
    let few = Limits { max_states: Some(1000), ..Limits::default() };
    for table in [endless(), Table { initial: 0..1 << 60, ..endless() }] {
        let summary = ended(&table, few.clone());
        assert_eq!((summary.limit, summary.complete), (Some(Limit::States), false));
        assert!((990..=1000).contains(&summary.statistics.states));
    }
    let brief = Limits { timeout: Some(Duration::from_millis(15)), ..Limits::default() };
    assert_eq!(ended(&endless(), brief).limit, Some(Limit::Timeout));
    let small = Limits { max_memory: Some(1), ..Limits::default() };
    assert_eq!(ended(&endless(), small).limit, Some(Limit::Memory));
    let interrupted = Limits::default();
    interrupted.interrupt.store(true, Relaxed);
    assert_eq!(ended(&endless(), interrupted).limit, Some(Limit::Interrupt));
    let enough = Limits { max_states: Some(16), ..Limits::default() };
    assert!(ended(&Table::cube(4), enough).complete);
}

#[test]
fn an_error_and_the_first_of_a_warning_have_shortest_traces() {
    let table = Table { broken: vec![9], suspect: vec![2, 3], ..endless() };
    let summary = find(&table, Query::default(), &Limits::default()).summary;
    assert_eq!(states(&summary.error.unwrap().trace), [0, 1, 4, 9]);
    assert_eq!(summary.warnings.iter().map(|it| states(&it.trace)).collect::<Vec<_>>(), [[0, 2]]);
    assert!(!summary.complete);
}
