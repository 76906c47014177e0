//! `karst equiv`: what it proves, what it refuses to, and that a proof is never false.

use std::collections::BTreeMap;
use std::path::Path;

use karst::model::{Equation, Language, LoadOptions};
use karst::reason::equiv::{Answer, Effort};

use crate::sandbox::{Outcome, Sandbox};

const ALGEBRA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/algebra/algebra.k");

fn equiv(arguments: &[&str]) -> Outcome {
    Sandbox::new().karst(&[&["equiv", "-d", ALGEBRA], arguments].concat())
}

/// Whether the prover accepts `left = right`, perhaps followed by ` if condition`. It is not
/// allowed to look for a counterexample first, which would hide its own mistakes.
fn proves(text: &str) -> bool {
    let (equation, condition) =
        text.split_once(" if ").map_or((text, None), |it| (it.0, Some(it.1)));
    let sides = equation.rsplit_once(" = ").unwrap().into();
    let effort = Effort { rounds: 12, terms: 2_000, refutes: false };
    let options = LoadOptions::default();
    let found =
        Language::equiv(Path::new(ALGEBRA), &options, Equation { sides, condition }, effort);
    matches!(found.unwrap_or_else(|error| panic!("{text}\n{error}")).1, Answer::Equal(..))
}

#[track_caller]
fn assert_only_proves(truths: &[&str], falsehoods: &[&str]) {
    let missed = Vec::from_iter(truths.iter().filter(|text| !proves(text)));
    let proved = Vec::from_iter(falsehoods.iter().filter(|text| proves(text)));
    assert!(missed.is_empty() && proved.is_empty(), "missed {missed:?}, and proved {proved:?}");
}

#[test]
fn a_proof_is_a_chain_of_rules_in_the_definitions_syntax() {
    let proof = equiv(&["length(append(cons(X, A), B))", "length(append(B, A)) +Int 1"]).words();
    assert!(proof.starts_with("length ( append ( cons ( X , A ) , B ) ) = "), "{proof}");
    assert!(proof.contains("by rule [longer] at ") && proof.contains("by arithmetic"), "{proof}");
    assert!(proof.contains("= length ( append ( B , A ) ) +Int 1 by simplification [additive]"));
    assert!(proof.ends_with(", backwards equal"), "{proof}");
}

#[test]
fn a_proof_names_its_conditions_its_cases_and_the_totality_that_it_needs() {
    let conditional = equiv(&["magnitude(X)", "X", "--requires", "X >Int 3"]).words();
    assert!(conditional.ends_with(", as X >=Int 0 equal"), "{conditional}");
    let cases = equiv(&["next(next(next(C)))", "C"]).words();
    assert!(["red", "green", "blue"].iter().all(|it| cases.contains(&format!("case C is {it}:"))));
    let total = equiv(&["length(A) *Int 0", "0"]).words();
    assert!(total.ends_with("equal, given that `length` is total"), "{total}");
}

#[test]
fn terms_that_differ_exit_with_3_and_the_values_that_show_it() {
    let outcome = equiv(&["double(X)", "X *Int X", "--requires", "X >=Int 0 andBool X <=Int 2"]);
    let expected = "not equal where X = 1\n  `double ( X )` gives `2`\n  `X *Int X` gives `1`\n";
    assert_eq!(outcome.exits(3), expected);
}

#[test]
fn a_limit_exits_with_3_and_names_its_flag() {
    let terms = ["factorial(N)", "factorial(N) +Int spike(N *Int N +Int 100)"];
    for flag in ["--max-rounds", "--max-terms"] {
        assert!(equiv(&[&terms[..], &[flag, "2"]].concat()).exits(3).contains(flag));
    }
}

#[test]
fn bad_terms_exit_with_2() {
    equiv(&["triple(X)", "X"]).complains(2, "`triple`");
    equiv(&["double(X)", "next(X)"]).complains(2, "the terms:");
    equiv(&["1", "1 => 2"]).complains(2, "rewrite");
    equiv(&["", "1"]).complains(2, "the terms:1:");
    equiv(&["1 #Or 2", "1"]).complains(2, "cannot be evaluated");
    equiv(&["1", "1", "--requires", "1"]).complains(2, "the terms:3:");
}

#[test]
fn conditions_priorities_and_repeated_variables_are_respected() {
    assert_only_proves(
        &[
            "magnitude(magnitude(X)) = magnitude(X)",
            "magnitude(X) = absInt(X)",
            "spike(X) = 0 if X >Int 17",
            "spike(0) = 2",
            "same(X +Int Y, Y +Int X) = 1",
            "same(X, X +Int 1) = 0",
            "same(X, Y) = same(Y, X)",
        ],
        &[
            "magnitude(X) = X",
            "spike(X) = 0",
            "spike(X) = 0 if X >Int 0",
            "spike(X) = 0 if X <Int 17",
            "same(X, Y) = 0",
            "1 = 2 if X >Int 0 andBool X <Int 0",
        ],
    );
}

#[test]
fn sorts_and_anywhere_rules_are_respected() {
    assert_only_proves(
        &[
            "weight(I:Int) = I",
            "weight(next(C)) = 7",
            "weight(V) *Int 0 = 0",
            "skip(X -Int X, L) = L",
            "length(skip(N, nil)) = 2 if N >Int 0",
        ],
        &["weight(V) = 7", "length(skip(N, nil)) = 2", "skip(N, nil) ==K nil = false"],
    );
}

#[test]
fn a_term_that_may_have_no_value_is_never_dropped() {
    assert_only_proves(
        &[
            "ignore(double(X)) = 0",
            "double(half(X)) = 2 *Int half(X)",
            "X /Int Y *Int 0 = 0 if Y >Int 0",
            "false andBool half(X) >Int 0 = false",
        ],
        &[
            "ignore(half(X)) = 0",
            "ignore(head(L)) = 0",
            "half(X) -Int half(X) = 0",
            "X /Int Y *Int 0 = 0",
            "half(X) ==Int half(X) = true",
            "weight(paint(X)) = 7",
            "half(X) >Int 0 andBool B = B andBool half(X) >Int 0",
            "#if half(X) >Int 0 #then 1 #else 1 #fi = 1",
        ],
    );
}

#[test]
fn what_depends_on_more_than_its_arguments_is_not_unfolded() {
    assert_only_proves(
        &["double(biased(X)) = biased(X) *Int 2"],
        &["biased(X) = X", "biased(1) = 1", "coin() = coin()", "coin() -Int coin() = 0"],
    );
}

#[test]
fn builtins_fold_and_collections_match() {
    assert_only_proves(
        &[
            "quadruple(X) = 2 ^Int 2 *Int X",
            "\"a\" +String Int2String(6 *Int 7) = \"a42\"",
            "factorial(20) = 2432902008176640000",
            "total(1 |-> 2 3 |-> 4) = 6",
            "sum(ListItem(A:Int) ListItem(B:Int) L) = B +Int sum(L) +Int A",
            "(A:List B:List) C:List = A (.List B C)",
            "notBool (P andBool Q) = notBool Q orBool notBool P",
            "#let Y = X +Int 1 #in Y *Int Y = X *Int (X +Int 2) +Int 1",
        ],
        &["A:List B:List = B A", "sum(ListItem(X) L) = 1 +Int sum(L)", "X /Int 2 *Int 2 = X"],
    );
}

const LEMMAS: &str = "imports INT
    syntax Int ::= f(Int) [function] | g(Int) [function] | h(Int) [function, total, no-evaluators]
    rule f(0) => 1
    rule f(_) => 2
    rule g(X) => X
    rule [false]: g(X) => 0 [simplification]
    rule h(h(X)) => h(X) [simplification]";

#[test]
fn a_false_simplification_is_left_out_and_an_overlap_is_read_as_a_run_would() {
    let sandbox = Sandbox::with_rules(LEMMAS);
    let outcome = sandbox.own("equiv", &["g(X) +Int 1", "1 +Int X"]);
    outcome.complains(0, "this simplification disagrees with the equations on `g (");
    assert!(!outcome.stdout.contains("[false]"));
    sandbox.own("equiv", &["g(X)", "0"]).exits(3);
    sandbox.own("equiv", &["f(X)", "2"]).exits(3);
    sandbox.own("equiv", &["f(X)", "2", "--requires", "X =/=Int 0"]).exits(0);
    sandbox.own("equiv", &["h(h(h(X)))", "h(X)"]).exits(0);
}

#[test]
fn it_works_on_a_bundled_language() {
    let terms = ["#calculate(<, I, J) +Int #calculate(>=, I, J)", "1"];
    let proof = Sandbox::new().karst(&[&["equiv", "-d", "mable"], &terms[..]].concat()).words();
    assert!(proof.contains("arithmetic.k:") && proof.ends_with("equal"), "{proof}");
}

/// A term of `algebra.k`, with its value at each point of [`points`], calculated here.
#[derive(Clone)]
struct Sample {
    text: String,
    values: Vec<Option<i64>>,
}

/// Values of `X` and `Y`. The first two are ordinary, and the rest reach every special case.
fn points() -> Vec<(i64, i64)> {
    let wide = [-17, -4, -3, -2, -1, 0, 1, 2, 3, 4, 8, 16, 17, 18, 34];
    let all = wide.into_iter().flat_map(|x| wide.map(|y| (x, y)));
    [(4, 8), (12, 24)].into_iter().chain(all).collect()
}

fn sample(random: &mut fastrand::Rng, depth: u32) -> Sample {
    type Meaning = fn(Option<i64>, Option<i64>) -> Option<i64>;
    let operators: [(&str, Meaning); 15] = [
        ("double($)", |a, _| Some(2 * a?)),
        ("magnitude($)", |a, _| Some(a?.abs())),
        ("spike($)", |a, _| Some(2 * i64::from(a? == 0) + i64::from(a? == 17))),
        ("half($)", |a, _| (a? % 2 == 0).then_some(a? / 2)),
        ("ignore($)", |a, _| a.map(|_| 0)),
        ("weight(paint($))", |a, _| (a? >= 0).then_some(7)),
        ("length(skip($, nil))", |a, _| Some(if a? == 0 { 0 } else { 2 })),
        ("head(skip($, cons(@, nil)))", |a, b| b.filter(|_| a == Some(0))),
        ("same($, @)", |a, b| Some((a? == b?).into())),
        ("($ +Int @)", |a, b| Some(a? + b?)),
        ("($ -Int @)", |a, b| Some(a? - b?)),
        ("($ *Int @)", |a, b| Some(a? * b?)),
        ("($ /Int @)", |a, b| a?.checked_div(b?)),
        ("maxInt($, @)", |a, b| Some(a?.max(b?))),
        ("#if $ >Int 0 orBool @ >Int 0 #then 1 #else 0 #fi", |a, b| {
            Some((a? > 0 || b? > 0).into())
        }),
    ];
    if depth == 0 || random.u8(..4) == 0 {
        let at = random.usize(..5);
        let values = points().into_iter().map(|(x, y)| Some([x, x, y, 0, 1][at])).collect();
        return Sample { text: ["X:Int", "X:Int", "Y:Int", "0", "1"][at].into(), values };
    }
    let (shape, meaning) = operators[random.usize(..operators.len())];
    let [a, b] = [(); 2].map(|()| sample(random, depth - 1));
    let values = a.values.iter().zip(&b.values).map(|(&a, &b)| meaning(a, b)).collect();
    Sample { text: shape.replace('$', &a.text).replace('@', &b.text), values }
}

#[test]
fn what_is_proved_holds_on_every_ground_instance() {
    const PAIRS_OF_EACH_KIND: usize = 30;
    let mut random = fastrand::Rng::with_seed(10);
    // Terms are paired that agree at the ordinary points, so that a false pair is nearly true.
    let mut latest = BTreeMap::<Vec<Option<i64>>, Sample>::new();
    let (mut true_pairs, mut false_pairs, mut proved) = (0, 0, 0);
    while true_pairs.min(false_pairs) < PAIRS_OF_EACH_KIND {
        let right = sample(&mut random, 3);
        let Some(left) = latest.insert(right.values[..2].to_vec(), right.clone()) else { continue };
        let is_true = left.values == right.values;
        let count = if is_true { &mut true_pairs } else { &mut false_pairs };
        if left.text == right.text || *count == PAIRS_OF_EACH_KIND {
            continue;
        }
        *count += 1;
        let equation = format!("{} = {}", left.text, right.text);
        if proves(&equation) {
            assert!(is_true, "proved {equation}");
            proved += 1;
        }
    }
    assert!(2 * proved > true_pairs, "only {proved} of {true_pairs} true equations were proved");
}
