//! `new`, `test`, `step`, and the flags that look into a run.

use crate::sandbox::{Outcome, Sandbox};

/// Counts down in `<k>`, and adds each number to `total`. It is stuck at 1.
const COUNTDOWN: &str = r#"
  imports DOMAINS
  syntax KItem ::= down(Int)
  configuration <k> down(4) </k> <store> "total" |-> 0 </store>
  rule [count]: <k> down(N => N -Int 1) </k> <store>... "total" |-> (T => T +Int N) ...</store>
    requires N >Int 1
  rule [finish]: <k> down(1) => .K </k> <store>... "done" |-> _ ...</store>"#;

fn crew() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.karst(&["new", "crew"]).exits(0);
    sandbox
}

fn step(commands: &str) -> Outcome {
    let arguments = ["step", "-d", "t.k", "--syntax-module", "T"];
    Sandbox::with_rules(COUNTDOWN).karst_reading(commands, &arguments)
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

#[test]
fn a_new_language_is_clean_and_overwrites_nothing() {
    let sandbox = crew();
    assert_eq!(sandbox.karst(&["lint", "crew"]).stderr, "");
    sandbox.write("crew/crew.k", "mine");
    sandbox.karst(&["new", "crew"]).complains(2, "crew");
    assert_eq!(sandbox.read("crew/crew.k"), "mine");
}

#[test]
fn a_difference_fails_a_test_until_it_is_updated() {
    let sandbox = crew();
    let right = sandbox.read("crew/tests/sums.out");
    sandbox.write("crew/tests/sums.out", right.replace("x = 6", "x = 7"));
    let failed = sandbox.karst(&["test", "crew"]);
    assert_has(failed.exits(1), &["-2 ann writes: x = 7", "+2 ann writes: x = 6", "1 failed"]);
    sandbox.karst(&["test", "crew", "--update"]).exits(0);
    assert_eq!(sandbox.read("crew/tests/sums.out"), right);
}

#[test]
fn a_test_is_fed_its_input() {
    let sandbox = Sandbox::new();
    let rules = r#"
      module ECHO-SYNTAX syntax Program ::= "double" endmodule
      module ECHO imports ECHO-SYNTAX imports DOMAINS
        configuration <k> $PGM:Program </k> <in stream="stdin"> .List </in>
        rule <k> double => N *Int 2 </k> <in> ListItem(N:Int) => .List ...</in>
      endmodule"#;
    sandbox.write("echo.k", rules);
    for (extension, text) in [("", "double"), (".in", "21\n"), (".out", "")] {
        sandbox.write(&format!("tests/a.echo{extension}"), text);
    }
    sandbox.karst(&["test", "tests", "--update"]).exits(0);
    assert_has(&sandbox.read("tests/a.echo.out"), &["42"]);
}

#[test]
fn a_stuck_run_suggests_why_and_that_names_what_is_missing() {
    let sandbox = Sandbox::with_rules(COUNTDOWN);
    sandbox.own("run", &[]).complains(0, "--why");
    let why = sandbox.own("run", &["--why"]).stderr;
    assert_has(&why, &["stuck at `down ( 1 )`", "[count] at t.k:6", "`N >Int 1` is false"]);
    assert_has(&why, &["[finish] at t.k:8", "<store> has no key `\"done\"`"]);
}

#[test]
fn a_trace_has_each_change_and_a_profile_each_count() {
    let sandbox = Sandbox::with_rules(COUNTDOWN);
    let trace = sandbox.own("run", &["--trace"]).stderr;
    assert_has(&trace, &["3 rule [count]", "\"total\" |-> (7 => 9)"]);
    let profile = sandbox.own("run", &["--profile"]).stderr;
    let row = profile.lines().find(|line| line.contains("[count]")).unwrap();
    assert_eq!(row.split_whitespace().next(), Some("3"));
}

#[test]
fn the_stepper_goes_forth_and_back() {
    let walked = step("list\n1\nnext 2\nback\nshow store\nwhy finish\n");
    assert_has(walked.exits(0), &["1) rule [count]", "(3) back", "(2) show", "\"total\" |-> 7"]);
    assert_has(&walked.stdout, &["[finish] at t.k:8"]);
}

#[test]
fn the_stepper_runs_to_a_rule_or_a_pattern() {
    let targets = [
        ("count", 1),
        ("<k> down(2) </k>", 2),
        ("<store>... _ |-> T:Int ...</store> requires T >Int 5", 2),
        ("", 3),
    ];
    for (target, steps) in targets {
        assert_has(step(&format!("run {target}\nquit\n")).exits(0), &[&format!("({steps}) quit")]);
    }
}

#[test]
fn a_bad_command_in_a_pipe_ends_the_walk() {
    step("lsit\n").complains(2, "did you mean `list`?");
    step("take 2\n").complains(2, "there is no step 2");
    step("why finsh\n").complains(2, "did you mean `finish`?");
}

#[test]
fn the_stepper_walks_a_counterexample_with_its_parameters() {
    let sandbox = Sandbox::new();
    let program = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/labs/approximate-majority.labs");
    sandbox.karst(&["check", program, "-cyes=2", "-cno=3", "--report", "r.json"]).exits(1);
    let walked = sandbox.karst_reading("run\nview\n", &["step", program, "--load", "r.json"]);
    let (_, last) = walked.exits(0).split_once("(7) view\n").unwrap();
    assert_eq!(last.matches("opinion = 1").count(), 5, "{last}");
}
