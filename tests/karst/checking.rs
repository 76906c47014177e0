//! `check` from K to its verdicts: formulas over patterns, and module `LOGIC`.

use karst::explore::Limits;
use karst::logic::{Checked, Sampling, Verdict};
use karst::model::{CheckOptions, Inputs, Language, LoadOptions};

use crate::sandbox::Sandbox;

fn check(definition: &std::path::Path, formula: Option<&str>, options: &CheckOptions) -> Checked {
    let loading = LoadOptions { formula: formula.map(String::from), ..LoadOptions::default() };
    let language = Language::load(definition, &loading).unwrap();
    language.program(&Inputs::default()).unwrap().check(options, &Limits::default()).unwrap()
}

fn check_text(text: &str, options: &CheckOptions) -> Checked {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("test.k"), text).unwrap();
    check(&folder.path().join("test.k"), None, options)
}

fn verdicts(checked: &Checked) -> Vec<bool> {
    let is_decided = |verdict| matches!(verdict, Verdict::Holds | Verdict::Fails);
    assert!(checked.outcomes.iter().all(|outcome| is_decided(outcome.verdict)));
    checked.outcomes.iter().map(|outcome| outcome.verdict == Verdict::Holds).collect()
}

#[test]
fn petersons_lock_is_safe_and_starves_nobody_who_waits() {
    let mutex = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/k/mutex.k").as_ref();
    let holds = |formula| verdicts(&check(mutex, Some(formula), &CheckOptions::default()))[0];
    assert!(holds(
        "G !{<at> 0 |-> inside 1 |-> inside </at>}
         and AG EF {<at> ... 0 |-> inside ... </at>}
         and G ({waits(0)} -> F !{waits(0)})"
    ));
    assert!(!holds("G F {waits(1)}"));
}

#[test]
fn a_formula_sees_the_paths_that_end_in_a_language_that_has_its_own_properties() {
    let sandbox = Sandbox::with_rules(
        r#"imports LOGIC
        configuration <k> 0 </k>
        rule <k> I:Int => I +Int 1 </k> requires I <Int 3
        rule #properties => ListItem(#property("own", #true))"#,
    );
    sandbox.write("t.k", format!("requires \"logic.k\"\n{}", sandbox.read("t.k")));
    let refuted = sandbox.own("check", &["--formula", "G !{<k> 2 </k>}"]);
    assert!(refuted.exits(1).ends_with("2 rule at t.k:5: k = 2 ~> .K\n"), "{}", refuted.stdout);
}

/// A lamp that stays lit. Only the first step writes to the ghost cell that labels are read from.
const LAMP: &str = r#"
requires "logic.k"
module TEST
  imports LOGIC
  configuration <k> "dark" </k> <moved group="ghost"> .Map </moved>
  rule <k> "dark" => "lit" </k> <moved> Moved => Moved["hand" <- "switch"] </moved>
  rule <k> "lit" => "lit" </k>
  rule [[ #label => Moved ]] <moved> Moved </moved>
  rule #properties => ListItem(#weakFairness) ListItem(#property("ends", #F(#deadlock)))
endmodule
"#;

#[test]
fn a_trace_replays_though_a_step_leaves_its_ghost_cells_alone() {
    let checked = check_text(LAMP, &CheckOptions::default());
    let trace = &checked.outcomes[0].evidence.as_ref().unwrap().trace;
    assert_eq!((trace.steps.len(), trace.loop_start), (3, Some(1)));
}

/// A counter that warns at 2 and blocks at 3.
const WORRIER: &str = r#"
requires "logic.k"
requires "messages.k"
module TEST
  imports LOGIC
  imports K-EQUAL
  imports MESSAGES
  configuration <k> 0 </k>
  rule <k> I:Int => I +Int 1 ~> #if I ==Int 2 #then #warn("nearly") #else .K #fi </k>
    requires I <Int 3
  rule #properties => ListItem(#warnOfDeadlock) ListItem(#property("any", #ag(#true)))
endmodule
"#;

#[test]
fn runs_give_the_warnings_that_a_search_does() {
    for sampling in [None, Some(Sampling { runs: 3, seed: 1, confidence: 0.9 })] {
        let checked = check_text(WORRIER, &CheckOptions { sampling, ..CheckOptions::default() });
        let warnings = checked.summary.warnings.iter();
        let seen: Vec<_> =
            warnings.map(|it| (&it.diagnostic.message[..6], it.trace.steps.len())).collect();
        assert_eq!(seen, [("nearly", 3), ("deadlo", 4)]);
    }
}

/// Matching pennies, once. Each player sees only its own coin.
const PENNIES: &str = r#"
requires "choice.k"
requires "logic.k"
module TEST
  imports LOGIC
  imports CHOICE
  imports K-EQUAL
  syntax KItem ::= "ann" | "bob" | "match" | shows(KItem, Int)
  configuration <k> .K </k> <coins> .Map </coins>

  rule <coins> .Map => ann |-> #chooseItem(ListItem(0) ListItem(1))
                       bob |-> #chooseItem(ListItem(0) ListItem(1)) </coins> [group(transition)]

  rule [[ #label => Coins ]] <coins> Coins </coins>
  rule [[ #observation(Who) => Coins[Who] orDefault -1 ]] <coins> Coins </coins>
  rule [[ #holds(match) => true ]] <coins> ann |-> Side bob |-> Side </coins>
  rule [[ #holds(shows(Who, Side)) => true ]] <coins> ... Who |-> Side ... </coins>
  rule #holds(_) => false [owise]

  syntax List ::= "both" [function]
  rule both => ListItem(ann) ListItem(bob)
  rule #properties =>
    ListItem(#property("together", #enforce(both, #X(#atom(match)))))
    ListItem(#property("alone", #enforce(ListItem(ann), #X(#atom(match)))))
    ListItem(#property("own coin", #ag(#iff(#atom(shows(ann, 0)), #knows(ann, #atom(shows(ann, 0)))))))
    ListItem(#property("other coin", #ef(#knows(bob, #atom(shows(ann, 0))))))
    ListItem(#property("pooled", #ef(#distributedKnowledge(both, #atom(match)))))
    ListItem(#property("ends", #af(#deadlock)))
    ListItem(#property("no infinite path", #E(#true)))
endmodule
"#;

#[test]
fn a_language_gets_strategies_and_knowledge_from_its_functions() {
    let checked = check_text(PENNIES, &CheckOptions::default());
    assert_eq!(verdicts(&checked), [true, false, true, false, true, true, false]);
    assert_eq!(checked.summary.statistics.states, 5);
}

/// A ball that three players pass on.
const BALL: &str = r#"
requires "logic.k"
module TEST
  imports LOGIC
  imports SET
  configuration
    <k> 0 ~> 1 ~> 2 </k>
    <players>
      <player multiplicity="*" type="Map" group="symmetric"> <id> 0 </id> <has> false </has> </player>
    </players>

  rule <k> Id:Int => .K ... </k> (.Bag => <player> <id> Id </id> <has> Id ==Int 0 </has> </player>)
  rule <player> <has> true => false </has> ... </player>
       <player> <has> false => true </has> ... </player> [group(transition)]

  rule #interchangeable() => ListItem(SetItem(0) SetItem(1) SetItem(2))
  rule #properties => ListItem(#property("ends", #F(#deadlock)))
endmodule
"#;

#[test]
fn a_loop_found_under_symmetry_comes_back_to_the_same_state() {
    for (without_symmetry, states) in [(true, 3), (false, 1)] {
        let checked =
            check_text(BALL, &CheckOptions { without_symmetry, ..CheckOptions::default() });
        assert_eq!(checked.summary.statistics.states, states);
        let trace = &checked.outcomes[0].evidence.as_ref().unwrap().trace;
        let (start, end) = (trace.loop_start.unwrap(), trace.steps.len() - 1);
        assert!(end - start >= 2);
        assert_eq!(trace.steps[start].state, trace.steps[end].state);
    }
}

/// Forty coins are tossed while the first state is built, and forty more in the only step.
const COINS: &str = r#"
requires "choice.k"
module T
  imports CHOICE
  imports K-EQUAL
  syntax KItem ::= toss(Int) | merge(Int)
  configuration <k> toss(40) </k> <again> true </again>
                <heads> 0 </heads> <order group="ghost"> 0 </order>
  rule <k> toss(N) => #let Coin = #chooseInt(0, 2) #in (Coin ~> merge(N -Int 1)) </k> requires N >Int 0
  rule <k> Coin:Int => .K ... </k> <heads> H => H +Int Coin </heads> <order> O => 2 *Int O +Int Coin </order>
  rule <k> merge(N) => #mergeBranches() ~> toss(N) </k>
  rule <k> toss(0) => toss(40) </k> <again> true => false </again> [group(transition)]
endmodule
"#;

/// Eighty coins fall in 2^80 ways, and show 81 numbers of heads.
#[test]
fn branches_that_meet_are_followed_once() {
    let sandbox = crate::sandbox::Sandbox::new();
    sandbox.write("t.k", COINS);
    let outcome = sandbox.own("search", &["--timeout", "60"]);
    assert_eq!(outcome.exits(0).matches("<heads>").count(), 81);
}
