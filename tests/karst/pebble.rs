//! Pebble: its examples under `run`, `search` and `check`.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::bundled::{assert_covered, karst, karst_on, project, verdicts};

#[test]
fn its_own_tests_pass_and_apply_every_rule() {
    assert_covered("pebble");
}

#[test]
fn a_program_reads_its_input() {
    let mut child = Command::new(env!("CARGO_BIN_EXE_karst"))
        .env("KARST_CACHE", "")
        .arg("run")
        .arg(project("examples/pebble/primes.pebble"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(b"12\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"2\n3\n5\n7\n11\n");
}

#[test]
fn a_search_finds_the_lost_update() {
    let found = karst("search", &project("examples/pebble/lost-update.pebble"), "").stdout;
    let totals: Vec<_> =
        (0..4).filter(|total| found.contains(&format!("total |-> {total}"))).collect();
    assert_eq!(totals, [1, 2]);
}

#[test]
fn petersons_lock_keeps_both_updates_and_a_broken_one_does_not() {
    assert_eq!(verdicts("pebble/peterson.pebble", ""), "holds");
    let text = std::fs::read_to_string(project("examples/pebble/peterson.pebble")).unwrap();
    let outcome = karst_on("check", "t.pebble", &text.replace("leftWants = true;", ""), "");
    assert_eq!(outcome.code, 1);
    assert!(outcome.stderr.contains("an assertion is false"), "{}", outcome.stderr);
}
