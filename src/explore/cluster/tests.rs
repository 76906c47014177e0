//! Clusters whose processes are threads, connected over loopback.

use std::io::Write;
use std::net::TcpStream;
use std::time::Duration;

use super::*;
use crate::explore::tables::{Table, states};
use crate::explore::{Atom, Checkpoint, Found, Limit, Limits, Monitor, Query, SearchKind, search};
use crate::logic::{Formula, Property, Sampling, Specification, Temporal, Verdict, check, sample};
use crate::source::Diagnostic;

/// The limits of each process of a new cluster.
fn cluster(processes: usize) -> Vec<Limits> {
    let listeners: Vec<_> =
        (0..processes).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    let addresses: Vec<_> =
        listeners.iter().map(|it| it.local_addr().unwrap().to_string()).collect();
    let member = |(process, listener)| {
        let cluster = Cluster::new(addresses.clone(), process, b"a shared secret".to_vec());
        Limits {
            cluster: Some(Cluster { listener: Some(Arc::new(listener)), ..cluster }),
            ..Limits::default()
        }
    };
    listeners.into_iter().enumerate().map(member).collect()
}

fn each<T: Send>(members: &[Limits], work: impl Fn(usize, &Limits) -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let work = &work;
        let start = |(process, limits)| scope.spawn(move || work(process, limits));
        let threads: Vec<_> = members.iter().enumerate().map(start).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

fn finals(table: &Table, limits: &Limits) -> Result<Found, Diagnostic> {
    search(table, &Query { traces: true, ..Query::default() }, limits, &mut |_| 1)
}

fn assert_whole_cube(found: Found, n: u64) {
    let counts = found.summary.statistics;
    assert_eq!((counts.states, counts.transitions, counts.depth), (1 << n, n << (n - 1), n));
    assert!(found.summary.complete);
    assert_eq!(found.solutions[0].trace.as_ref().unwrap().steps.len() as u64, n + 1);
}

fn never(state: u32) -> Specification {
    let formula = Formula::Inevitably(Box::new(Temporal::Always(!Formula::Atom(Atom(state)))));
    let property = Property { name: "never".into(), formula, vacuous_if: None };
    Specification { properties: vec![property], ..Specification::default() }
}

#[test]
fn every_process_gets_the_counts_and_traces_of_one() {
    for processes in [1, 3] {
        for found in each(&cluster(processes), |_, limits| finals(&Table::cube(10), limits)) {
            assert_whole_cube(found.unwrap(), 10);
        }
    }
    let ring = Table::new(|n| vec![(n + 1) % 5]);
    let query = Query { kind: SearchKind::OneOrMoreSteps, ..Query::default() };
    let found =
        each(&cluster(2), |_, limits| search(&ring, &query, limits, &mut |_| 1).unwrap()).remove(0);
    assert!(found.solutions.iter().map(|it| it.state.0).eq([1, 2, 3, 4, 0]));
    assert_eq!(found.summary.statistics.states, 5);
}

#[test]
fn invariants_errors_and_depths_are_judged_together() {
    let tree = Table { broken: vec![100], ..Table::new(|n| vec![2 * n + 1, 2 * n + 2]) };
    let judge = |state, depth| {
        let with_depth = |limits: &Limits| Limits { depth, ..limits.clone() };
        each(&cluster(3), |_, limits| check(&tree, &never(state), &with_depth(limits)).unwrap())
            .remove(2)
    };
    assert_eq!(states(&judge(9, None).outcomes[0].evidence.as_ref().unwrap().trace), [0, 1, 4, 9]);
    assert_eq!(judge(9, Some(2)).outcomes[0].verdict, Verdict::HoldsToDepth);
    let broken = judge(1000, None);
    assert_eq!(broken.outcomes[0].verdict, Verdict::Unknown);
    assert_eq!(states(&broken.summary.error.unwrap().trace), [0, 2, 5, 11, 24, 49, 100]);
}

#[test]
fn a_property_of_the_whole_graph_is_refused_before_any_connection() {
    let mut specification = never(1);
    specification.properties[0].formula =
        Formula::Path(Box::new(Temporal::Eventually(Formula::Deadlock)));
    let refusal = check(&Table::cube(2), &specification, &cluster(2)[0]).unwrap_err();
    assert!(refusal.message.contains("`never` needs the whole graph"));
}

#[test]
fn shared_runs_give_the_estimate_of_one_process() {
    let (table, sampling) = (Table::cube(5), Sampling { runs: 100, seed: 3, confidence: 0.9 });
    let outcomes = |limits: &Limits| sample(&table, &never(3), &sampling, limits).unwrap().outcomes;
    assert_eq!(
        each(&cluster(3), |_, limits| outcomes(limits)),
        vec![outcomes(&Limits::default()); 3]
    );
}

#[test]
fn an_interrupt_in_one_process_ends_the_runs_of_all() {
    let (members, sampling) = (cluster(2), Sampling { runs: u64::MAX, seed: 3, confidence: 0.9 });
    let ended = each(&members, |process, limits| {
        let interrupt = limits.interrupt.clone();
        let table = Table::new(move |state| {
            interrupt.fetch_or((process, state) == (1, 1), std::sync::atomic::Ordering::Relaxed);
            (state + 1..2).collect()
        });
        sample(&table, &never(3), &sampling, limits).unwrap().summary.limit
    });
    assert_eq!(ended, [Some(Limit::Interrupt); 2]);
}

#[test]
fn messages_of_any_length_come_back_whole() {
    each(&cluster(2), |process, limits| {
        Monitor::watch(limits, |monitor| {
            let cluster = limits.cluster.as_ref().unwrap();
            let mut mesh =
                Mesh::join(cluster, &Table::cube(0), Identity::default(), monitor).unwrap();
            for length in [0, 1, 247, 248, 249, 496, 3 << 20] {
                let message =
                    |from: usize| (from..from + length).map(|at| at as u8).collect::<Vec<_>>();
                let received = mesh.exchange(vec![message(process); 2]).unwrap();
                assert!(received == [message(0), message(1)], "{length}");
            }
            mesh.leave();
        })
    });
}

#[test]
fn strangers_are_dropped_and_do_no_harm() {
    let members = cluster(2);
    let address = &members[0].cluster.as_ref().unwrap().addresses[0];
    let _silent = TcpStream::connect(address).unwrap();
    TcpStream::connect(address)
        .unwrap()
        .write_all(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
        .unwrap();
    for found in each(&members, |_, limits| finals(&Table::cube(4), limits)) {
        assert_whole_cube(found.unwrap(), 4);
    }
}

#[test]
fn a_wrong_key_is_refused_and_the_right_one_still_gets_in() {
    let members = cluster(2);
    let mut impostor = members[1].clone();
    impostor.cluster.as_mut().unwrap().key = b"another secret".to_vec();
    let table = Table::cube(4);
    let found = each(&members, |process, limits| {
        if process == 1 {
            assert!(finals(&table, &impostor).unwrap_err().message.contains("another key"));
        }
        finals(&table, limits).unwrap()
    });
    found.into_iter().for_each(|found| assert_whole_cube(found, 4));
}

#[test]
fn another_program_is_refused_by_both() {
    let refusals =
        each(&cluster(2), |process, limits| finals(&Table::cube(4 + process as u32), limits));
    let messages: Vec<_> =
        refusals.into_iter().map(|refusal| refusal.unwrap_err().message).collect();
    assert_eq!(messages, ["process 1 has another program", "process 0 has another program"]);
}

#[test]
fn a_cluster_resumes_from_the_last_save_that_all_have() {
    let folder = tempfile::tempdir().unwrap();
    let run = |max_states| {
        let checkpoint =
            Some(Checkpoint { folder: folder.path().into(), interval: Duration::from_secs(3600) });
        let saving = |limits: &Limits| Limits {
            max_states,
            checkpoint: checkpoint.clone(),
            ..limits.clone()
        };
        each(&cluster(2), |_, limits| finals(&Table::cube(9), &saving(limits)).unwrap())
    };
    assert_eq!(run(Some(50))[0].summary.limit, Some(Limit::States));
    let head = folder.path().join("process-1/karst.head");
    let older = std::fs::read(&head).unwrap();
    run(Some(300));
    // As if process 1 had been killed in the middle of the second save.
    std::fs::write(&head, older).unwrap();
    run(None).into_iter().for_each(|found| assert_whole_cube(found, 9));
}
