//! MABLE. The verdicts in the comments of `examples/mable` and `tests/models/mable` are those of
//! SPIN 6.5.2 on a translation to Promela.

use crate::bundled::{
    assert_comments, assert_covered, check, check_text, karst, karst_on, project,
};

/// The first letter of each verdict.
fn letters((verdicts, _): (String, u64)) -> String {
    verdicts.split(' ').map(|verdict| &verdict[..1]).collect()
}

fn verdicts(program: &str, flags: &str) -> String {
    letters(check(&project(program), flags))
}

#[test]
fn its_own_tests_pass_and_apply_every_rule() {
    assert_covered("mable");
}

#[test]
fn each_example_has_the_verdicts_in_its_comments() {
    assert_comments("examples/mable", "//");
}

#[test]
fn each_construct_has_the_verdicts_of_spin() {
    assert_comments("tests/models/mable", "//");
}

#[test]
fn a_run_writes_only_what_is_printed() {
    let played = karst("run", &project("examples/mable/ping-pong.mable"), "").stdout;
    assert_eq!(played, "ping 1\npong\nping 2\npong\nping 3\npong\ndone\n");
}

#[test]
fn states_are_counted_as_spin_counts_them() {
    assert_eq!(check(&project("examples/mable/figure5.mable"), "--formula '[] n <= 15'").1, 170);
    assert_eq!(check(&project("examples/mable/peterson.mable"), "--property claim1").1, 50);
}

#[test]
fn the_semantics_file_changes_the_verdicts_of_an_unchanged_program() {
    let program = "examples/mable/acl.mable";
    assert_eq!(verdicts(program, "-I examples/mable/sincere"), "hfhfhh");
    assert_eq!(verdicts(program, "-I examples/mable/gullible"), "hhfhff");
    let missing = karst("check", &project(program), "");
    assert!(missing.code == 2 && missing.stderr.contains("acl.sem"), "{}", missing.stderr);
}

#[test]
fn parameters_choose_delivery_capacity_and_fairness() {
    assert_eq!(verdicts("examples/mable/delivery.mable", "-c delivery=immediate"), "hhhhh");
    assert_eq!(verdicts("examples/mable/delivery.mable", "-c delivery=lossy"), "ffffh");
    assert_eq!(verdicts("tests/models/mable/capacity.mable", "-c capacity=1"), "hhhh");
    assert_eq!(verdicts("tests/models/mable/fairness.mable", "-c fairness=none"), "fffh");
}

#[test]
fn a_quantifier_may_follow_any_logical_operator_and_reaches_to_the_right() {
    let program = "shared int x, y;
        agent a { x = 1; }
        claim x == 1 && forall i : 0..1 false || true;
        claim !forall i : 0..1 true && i == 0;
        claim !(forall i : 0..0 [] x == i) && true;
        claim true U forall i : 1..1 x == i;
        claim forall v : {x, y} [] v == 0;
        claim forall x : 5..5 x == 5;";
    assert_eq!(letters(check_text("m.mable", program, "")), "fhhhfh");
}

#[test]
fn a_reachable_run_time_error_is_found_whatever_the_claims_say() {
    let program = "agent a { int x[2]; x[0]++; x[2] = 1; } claim true;";
    let outcome = karst_on("check", "m.mable", program, "");
    let said = outcome.stdout + &outcome.stderr;
    assert!(outcome.code == 1 && said.contains("index 2 is out of range"), "{said}");
}
