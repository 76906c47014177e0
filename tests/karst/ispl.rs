//! ISPL. The verdicts in `tests/models/ispl` are those of MCMAS 1.3.0.

use crate::bundled::{
    assert_comments, assert_covered, check_text, karst, karst_on, project, verdicts,
};

const MODEL: &str = "
Agent Environment
  Vars: secret : boolean; end Vars
  Actions = {}; Protocol: end Protocol Evolution: end Evolution
end Agent
Agent M
  Vars: x : 0 .. 3; colour : {red, blue}; end Vars
  Actions = {go, stop};
  Protocol: Other : {go}; end Protocol
  Evolution: x = x + 1 if x < 3; end Evolution
end Agent
Evaluation top if M.x = 3; end Evaluation
InitStates M.x = 0 and M.colour = red and Environment.secret = true; end InitStates
Groups team = {M}; end Groups
Formulae EF top; end Formulae";

/// The model with some of its text replaced.
fn edited(edits: &[(&str, &str)]) -> String {
    edits.iter().fold(MODEL.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    })
}

#[test]
fn its_own_tests_pass_and_apply_every_rule() {
    assert_covered("ispl");
}

#[test]
fn each_example_has_the_verdicts_and_states_in_its_comments() {
    assert_comments("examples/ispl", "--");
}

#[test]
fn each_rule_of_the_semantics_gives_the_verdicts_of_mcmas() {
    assert_comments("tests/models/ispl", "--");
}

#[test]
fn a_seed_replays_its_run() {
    let run = |flags| karst("run", &project("examples/ispl/trains.ispl"), flags).stdout;
    assert_eq!(run("--seed 1"), run("--seed 1"));
    assert_ne!(run("--seed 1"), run("--seed 2"));
}

#[test]
fn initial_states_are_solved_and_not_filtered_from_every_valuation() {
    let model = edited(&[
        ("x : 0 .. 3;", "x : 0 .. 1000000000000; y : 0 .. 1000000000000;"),
        ("M.x = 0", "M.y = M.x and (M.x = 3 or M.x = 999999999999)"),
    ]);
    assert_eq!(check_text("m.ispl", &model, "").1, 2);
}

#[test]
fn a_run_draws_one_initial_state_of_two_to_the_hundred() {
    let bits: String = (0..100).map(|index| format!("b{index} : boolean; ")).collect();
    let model = edited(&[("colour :", &format!("{bits} colour :"))]);
    let told = karst_on("run", "m.ispl", &model, "--depth 1").stdout;
    assert!(told.ends_with("1 M.go: M: x = 1\nend: 1 step\n"), "{told}");
}

#[test]
fn a_value_out_of_range_and_its_deadlock_are_warnings_with_a_trace() {
    let outcome = karst_on("check", "m.ispl", &edited(&[("x < 3", "x < 4")]), "");
    assert_eq!(outcome.code, 0);
    let said = outcome.stdout + &outcome.stderr;
    assert!(said.contains("line 10 would give M.x") && said.contains("deadlock"), "{said}");
    assert_eq!(said.matches("3 M.go: M: x = 3").count(), 2, "{said}");
}

#[test]
fn a_division_by_zero_is_an_error_only_if_nothing_else_settles_the_condition() {
    let code = |condition| karst_on("check", "m.ispl", &edited(&[("M.x = 3", condition)]), "").code;
    assert_eq!(code("3 / M.x = 1 and M.x <> 0"), 0);
    assert_eq!(code("3 / M.x = 1"), 1);
}

#[test]
fn a_formula_on_the_command_line_replaces_those_of_the_file() {
    assert_eq!(verdicts("ispl/trains.ispl", "--formula 'LTL G !(in1 and in2)'"), "holds");
    assert_eq!(verdicts("ispl/trains.ispl", "--formula 'AG !in1'"), "fails");
}

#[test]
fn a_model_beyond_the_limit_is_unknown() {
    let model =
        edited(&[("0 .. 3", "0 .. 1000000000"), ("x < 3", "x >= 0"), ("EF top", "AG EF top")]);
    let outcome = karst_on("check", "m.ispl", &model, "--max-states 3");
    assert_eq!((outcome.code, &*outcome.stdout), (3, "formula1: unknown\n"));
    let model = model.replace("end Formulae", "top; end Formulae");
    assert_eq!(check_text("m.ispl", &model, "--max-states 3").0, "unknown fails");
    assert_eq!(karst_on("check", "m.ispl", &model, "--max-states 3").code, 3);
}
