//! MABLE. Verdicts and outputs in files are those of SPIN 6.5.2 on a translation to Promela, but for
//! `nearest-if` and `messages`, which follow from the manual.

use crate::annotated::{assert_comments, assert_refused, check, karst, programs, with_file};

/// The first letter of each verdict.
fn verdicts(program: &str, flags: &[&str]) -> String {
    check(program, flags).verdicts.iter().map(|verdict| &verdict[..1]).collect()
}

#[test]
fn each_example_has_the_verdicts_in_its_comments() {
    let mut examples = programs("examples/mable", "mable");
    // Its verdicts depend on -I.
    examples.retain(|example| !example.ends_with("acl.mable"));
    examples.iter().for_each(|example| assert_comments(example, "//"));
}

#[test]
fn each_construct_has_the_verdicts_of_spin() {
    programs("tests/models/mable", "mable").iter().for_each(|model| assert_comments(model, "//"));
}

#[test]
fn a_run_writes_only_what_is_printed() {
    crate::bundled::assert_outputs("mable");
    let played = karst(&["run", "examples/mable/ping-pong.mable"]).stdout;
    assert_eq!(played, "ping 1\npong\nping 2\npong\nping 3\npong\ndone\n");
}

#[test]
fn states_are_counted_as_spin_counts_them() {
    assert_eq!(check("examples/mable/figure5.mable", &["--formula", "[] n <= 15"]).states, 170);
    assert_eq!(check("examples/mable/peterson.mable", &["--property", "claim1"]).states, 50);
}

#[test]
fn the_semantics_file_changes_the_verdicts_of_an_unchanged_program() {
    let program = "examples/mable/acl.mable";
    assert_eq!(verdicts(program, &["-I", "examples/mable/sincere"]), "hfhfhh");
    assert_eq!(verdicts(program, &["-I", "examples/mable/gullible"]), "hhfhff");
    let missing = karst(&["check", program]);
    assert!(missing.exit == 2 && missing.stderr.contains("acl.sem"), "{}", missing.stderr);
}

#[test]
fn parameters_choose_delivery_capacity_and_fairness() {
    let delivery = "examples/mable/delivery.mable";
    assert_eq!(verdicts(delivery, &["-c", "delivery=immediate"]), "hhhhh");
    assert_eq!(verdicts(delivery, &["-c", "delivery=lossy"]), "ffffh");
    assert_eq!(verdicts("tests/models/mable/capacity.mable", &["-c", "capacity=1"]), "hhhh");
    assert_eq!(verdicts("tests/models/mable/fairness.mable", &["-c", "fairness=none"]), "fffh");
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
    assert_eq!(with_file("m.mable", program, |file| verdicts(file, &[])), "fhhhfh");
}

#[test]
fn a_counterexample_names_agents_lines_messages_and_changed_beliefs() {
    let program = "bool p;
        agent a { inform b of p; }
        agent b { }
        claim [] !(believe b (intend a (believe b p)));";
    let told = with_file("m.mable", program, |file| karst(&["check", file])).stdout;
    assert!(told.contains("1 a, line 2, `inform b of p;`"), "{told}");
    let arrival = "2 a -> b delivers inform(p): b: beliefs = {(intend a (believe b p))}";
    assert!(told.contains(arrival), "{told}");
}

#[test]
fn a_reachable_run_time_error_is_found_whatever_the_claims_say() {
    for (code, cause) in [
        ("x[2] = 1;", "index 2 is out of range"),
        ("await g / 0 == 1;", "division by zero"),
        ("x[0] = g + 1;", "`g + 1` is unknown"),
        ("x[g] = 1;", "an index in `x[g]` is unknown"),
        ("f();", "`f` ends without a result"),
    ] {
        let program = format!(
            "int g; function int f() {{ }} agent a {{ int x[2]; x[0]++; {code} }} claim true;"
        );
        let done = with_file("m.mable", &program, |file| karst(&["check", file]));
        let said = done.stdout + &done.stderr;
        assert!(done.exit == 1 && said.contains(cause) && said.contains("m.mable:1"), "{said}");
    }
}

#[test]
fn static_errors_are_shown_at_their_place() {
    for (program, message) in [
        ("agent a { while (true) break; @break; }", "nowhere to go"),
        ("agent a { while (true) lock (m) { @continue; } }", "would leave a `lock`"),
        ("function int f() { @return; } agent a { }", "must return a value"),
        ("function void f() { } agent a { int x; x = @f(); }", "gives no value"),
        ("function void f(int n) { } agent a { @f(); }", "takes 1 argument, not 0"),
        ("function void @f() { g(); } function void g() { f(); } agent a { }", "calls itself"),
        ("function void f(int n) { assert @n == 1; } agent a { int n; }", "a variable of `f`"),
        ("agent a { int @x; } int x;", "reuses a top-level name"),
        ("int x; bool @x; agent a { }", "declared twice"),
        ("agent a { int x[2], y; y = @x; }", "an array is not a value"),
        ("struct s { int p; }; agent a { struct s v; @v.q = 1; }", "no field `q`"),
        ("agent a { struct @s v; } struct s { int p; };", "declared above"),
        ("enum { e }; agent a { @e = 1; }", "not a variable"),
        ("agent a { switch (1) { case 1: ; @case true: ; } }", "repeated"),
        ("agent a { @print(\"%d\"); }", "the format has 1 `%d`"),
        ("agent a { @print(\"%s\", 1); }", "only `%d` and `%%`"),
        ("agent a { await @[] true; }", "belong in a claim"),
        ("agent a { send(@promise a of true); }", "has no entry"),
        ("i: p(j, c) true true i: @p(j, c) true true agent a { }", "two entries"),
        ("agent a { } claim (believe @self true);", "no `self`"),
        ("agent a { } claim (believe @b true);", "not an agent"),
        ("agent a { int x; } claim @x == 1;", "an agent's own"),
        ("agent a { } claim forall i : @2..1 true;", "range is empty"),
        ("@int x;", "at least one agent"),
    ] {
        assert_refused("m.mable", program, message);
    }
}
