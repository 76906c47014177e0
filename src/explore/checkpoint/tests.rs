//! Searches that are stopped and resumed, against unbroken ones.

use std::path::Path;

use super::*;
use crate::explore::tables::{Table, states};
use crate::explore::{Atom, Limit, Limits, Query, SearchKind, search};
use crate::logic::{Formula, Property, Specification, Temporal, check};

fn saving(folder: &Path, max_states: Option<u64>) -> Limits {
    let checkpoint = Checkpoint { folder: folder.into(), interval: Duration::from_secs(3600) };
    Limits { max_states, checkpoint: Some(checkpoint), threads: Some(1), ..Limits::default() }
}

fn count(table: &Table, limits: &Limits) -> Result<u64, String> {
    let found = search(table, &Query::default(), limits, &mut |_| 1);
    found.map(|found| found.summary.statistics.states).map_err(|error| error.message)
}

#[test]
fn a_resumed_search_finds_what_an_unbroken_one_does() {
    for kind in [SearchKind::Final, SearchKind::OneOrMoreSteps] {
        let folder = tempfile::tempdir().unwrap();
        let query = Query { kind, traces: true, ..Query::default() };
        let run = |table: &Table, limits| search(table, &query, &limits, &mut |_| 1).unwrap();
        let table = Table { suspect: vec![3], ..Table::cube(8) };
        for most in [10, 100, 200] {
            assert_eq!(
                run(&table, saving(folder.path(), Some(most))).summary.limit,
                Some(Limit::States)
            );
        }
        // This table gives no warning, so the one in the result comes from the checkpoint.
        let resumed =
            run(&Table { suspect: vec![], ..Table::cube(8) }, saving(folder.path(), None));
        let unbroken = run(&table, Limits::default());
        let counts = resumed.summary.statistics;
        assert_eq!((counts.states, counts.transitions, counts.depth), (256, 8 * 128, 8));
        assert_eq!(resumed.solutions, unbroken.solutions);
        assert_eq!(states(&resumed.summary.warnings[0].trace), [0, 1, 3]);
    }
}

#[test]
fn a_resumed_check_has_its_graph_and_stops_where_an_unbroken_one_does() {
    let line = Table::new(|n| vec![n + 1, n / 2]);
    let property = |formula| Property { name: "p".into(), formula, vacuous_if: None };
    let specification = Specification {
        properties: vec![
            property(Formula::Path(Box::new(Temporal::Eventually(Formula::Atom(Atom(7)))))),
            property(Formula::Inevitably(Box::new(Temporal::Always(!Formula::Atom(Atom(6000)))))),
        ],
        weak_fairness: true,
        ..Specification::default()
    };
    let folder = tempfile::tempdir().unwrap();
    for most in [1000, 5000] {
        check(&line, &specification, &saving(folder.path(), Some(most))).unwrap();
    }
    let resumed = check(&line, &specification, &saving(folder.path(), None)).unwrap();
    assert_eq!(
        resumed.outcomes,
        check(&line, &specification, &Limits::default()).unwrap().outcomes
    );
    assert_eq!(resumed.summary.statistics.states, 6001);
}

#[test]
fn a_save_that_was_cut_short_is_ignored() {
    let (folder, table) = (tempfile::tempdir().unwrap(), Table::cube(8));
    count(&table, &saving(folder.path(), Some(50))).unwrap();
    let mut journal = File::options().append(true).open(folder.path().join(JOURNAL)).unwrap();
    journal.write_all(b"half a record").unwrap();
    count(&table, &saving(folder.path(), Some(150))).unwrap();
    assert_eq!(count(&table, &saving(folder.path(), None)), Ok(256));
}

#[test]
fn a_failed_save_is_a_warning_and_the_next_one_makes_up_for_it() {
    let (folder, table) = (tempfile::tempdir().unwrap(), Table::cube(8));
    let (plan, checkpoint) = (Plan::default(), saving(folder.path(), None).checkpoint.unwrap());
    let open = || Journal::open(&table, checkpoint.clone(), Identity::default()).unwrap();
    let restore = |journal: &mut Journal, mark| {
        Monitor::watch(&Limits::default(), |monitor| journal.restore(&[[mark; 2]], &plan, monitor))
    };
    let mut journal = open();
    let mut exploration = restore(&mut journal, 0).unwrap();
    journal.begin().unwrap();
    (0..3).for_each(|key| exploration.history.push(crate::explore::State(key)));
    let obstacle = folder.path().join(HEAD).with_extension("new");
    fs::create_dir(&obstacle).unwrap();
    journal.save(&exploration, 1);
    assert!(journal.failure.as_ref().is_some_and(|it| it.message.starts_with("cannot save")));
    fs::remove_dir(&obstacle).unwrap();
    journal.save(&exploration, 2);
    assert_eq!(journal.failure, None);
    drop(journal);
    assert_eq!(restore(&mut open(), 2).unwrap().history.len(), 3);
}

#[test]
fn a_system_that_has_gained_a_step_under_the_same_identity_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    count(&Table::new(|n| vec![n + 1]), &saving(folder.path(), Some(20))).unwrap();
    let mended = Table::new(|n| if n == 9 { vec![10, 500] } else { vec![n + 1] });
    let refusal = count(&mended, &saving(folder.path(), Some(40))).unwrap_err();
    assert!(refusal.ends_with("that this karst does not get from the definition"));
}

#[test]
fn another_search_or_any_damage_is_refused_and_left_alone() {
    let (folder, table) = (tempfile::tempdir().unwrap(), Table::cube(4));
    let limits = saving(folder.path(), Some(12));
    count(&table, &limits).unwrap();
    assert!(count(&Table::cube(5), &limits).unwrap_err().ends_with("is of another program"));
    let shallow = Limits { depth: Some(3), ..limits.clone() };
    assert!(count(&table, &shallow).unwrap_err().ends_with("is of another depth"));
    for name in [HEAD, JOURNAL] {
        let path = folder.path().join(name);
        let sound = fs::read(&path).unwrap();
        for at in 0..sound.len() {
            let mut flipped = sound.clone();
            flipped[at] ^= 0x10;
            for damaged in [&flipped, &sound[..at]] {
                fs::write(&path, damaged).unwrap();
                assert!(
                    count(&table, &limits).unwrap_err().contains("is damaged"),
                    "{name} at {at}"
                );
                assert_eq!(fs::read(&path).unwrap(), damaged);
            }
        }
        fs::write(&path, sound).unwrap();
    }
    assert_eq!(count(&table, &saving(folder.path(), None)), Ok(16));
}
