//! ISPL. The verdicts in `tests/models/ispl` are those of MCMAS 1.3.0.

use crate::annotated::{assert_comments, assert_refused, check, karst, programs, with_file};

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
fn each_example_has_the_verdicts_and_states_in_its_comments() {
    programs("examples/ispl", "ispl").iter().for_each(|model| assert_comments(model, "--"));
}

#[test]
fn each_rule_of_the_semantics_gives_the_verdicts_of_mcmas() {
    programs("tests/models/ispl", "ispl").iter().for_each(|model| assert_comments(model, "--"));
}

#[test]
fn a_run_tells_each_joint_action_and_what_it_changed() {
    crate::bundled::assert_outputs("ispl");
}

#[test]
fn a_seed_replays_its_run() {
    let run = |seed| karst(&["run", "examples/ispl/trains.ispl", "--seed", seed]).stdout;
    assert_eq!(run("1"), run("1"));
    assert_ne!(run("1"), run("2"));
}

#[test]
fn static_errors_are_shown_at_their_place() {
    let line = "x = x + 1 if x < 3;";
    for (old, new, message) in [
        (line, "@y = 1 if x < 3;", "`y` is not a variable of M"),
        (line, "@x = 4 if x < 3;", "the range of `x`"),
        (line, "x = 1 and @x = 2 if x < 3;", "`x` is assigned twice"),
        (line, "colour = @green if x < 3;", "`green` is not a value of {red, blue}"),
        (line, "x = 1 if @colour < 3;", "type mismatch"),
        (line, "x = 1 if @Environment.secret = true;", "does not observe the variable `secret`"),
        (line, "x = 1 if M.Action = @stoop;", "did you mean `stop`?"),
        ("Other : {go};", "@Action = go : {go};", "only the condition of an evolution line"),
        ("Other : {go};", "@Other : {go}; x = 1 : {go};", "must be the last line"),
        ("Agent M", "Agent M Lobsvars = {@open};", "`open` is not a variable of Environment"),
        ("colour : {red, blue};", "@x : boolean;", "declared twice"),
        ("0 .. 3", "@3 .. 0", "has no value"),
        ("if M.x = 3", "if @x = 3", "`Agent.x`"),
        ("{M}", "{M, @N}", "`N` is not an agent"),
        ("EF top;", "EF @tip;", "`tip` is not a proposition"),
        ("EF top;", "<@crew> X top;", "`crew` is not a group"),
        ("EF top;", "@CTL* G top;", "need an `A` or `E`"),
        ("EF top;", "@LTL A G top;", "LTL has no `A` or `E`"),
    ] {
        assert_refused("m.ispl", &edited(&[(old, new)]), message);
    }
}

#[test]
fn initial_states_are_solved_and_not_filtered_from_every_valuation() {
    let model = edited(&[
        ("x : 0 .. 3;", "x : 0 .. 1000000000000; y : 0 .. 1000000000000;"),
        ("M.x = 0", "M.y = M.x and (M.x = 3 or M.x = 999999999999)"),
    ]);
    assert_eq!(with_file("m.ispl", &model, |file| check(file, &[])).states, 2);
}

#[test]
fn a_run_draws_one_initial_state_of_two_to_the_hundred() {
    let bits: String = (0..100).map(|index| format!("b{index} : boolean; ")).collect();
    let model = edited(&[("colour :", &format!("{bits} colour :"))]);
    let done = with_file("m.ispl", &model, |file| karst(&["run", file, "--depth", "1"]));
    assert!(done.stdout.ends_with("1 M.go: M: x = 1\nend: 1 step\n"), "{}", done.stdout);
}

#[test]
fn a_value_out_of_range_and_its_deadlock_are_only_warnings() {
    let model = edited(&[("x < 3", "x < 4")]);
    let report = with_file("m.ispl", &model, |file| check(file, &[]));
    assert_eq!((report.done.exit, report.states), (0, 4));
    let said = report.done.stdout + &report.done.stderr;
    assert!(said.contains("line 10 would give M.x") && said.contains("deadlock"), "{said}");
}

#[test]
fn a_division_by_zero_is_an_error_only_if_nothing_else_settles_the_condition() {
    let exit = |condition| {
        with_file("m.ispl", &edited(&[("M.x = 3", condition)]), |file| karst(&["check", file]).exit)
    };
    assert_eq!(exit("3 / M.x = 1 and M.x <> 0"), 0);
    assert_eq!(exit("3 / M.x = 1"), 1);
}

#[test]
fn a_formula_on_the_command_line_replaces_those_of_the_file() {
    let verdicts = |formula| check("examples/ispl/trains.ispl", &["--formula", formula]).verdicts;
    assert_eq!(verdicts("LTL G !(in1 and in2)"), ["holds"]);
    assert_eq!(verdicts("AG !in1"), ["fails"]);
}

#[test]
fn a_model_beyond_the_limit_is_unknown() {
    let model =
        edited(&[("0 .. 3", "0 .. 1000000000"), ("x < 3", "x >= 0"), ("EF top", "AG EF top")]);
    let report = with_file("m.ispl", &model, |file| check(file, &["--max-states", "3"]));
    assert_eq!((report.done.exit, report.verdicts), (3, vec!["unknown".to_owned()]));
}
