//! A million calls inside one another, and lists of a million elements, through the binary.

use crate::sandbox::Sandbox;

const MILLION: usize = 1_000_000;

fn run(sentences: &str) -> String {
    let sandbox =
        Sandbox::with_rules(&format!("imports DOMAINS syntax KItem ::= go(Int) {sentences}"));
    sandbox.own("run", &[&format!("-cPGM=go({MILLION})")]).exits(0).to_owned()
}

/// Checks that a printed state has the two comparisons, and then each number down to 1.
fn assert_counts_down(printed: &str) {
    assert!(printed.trim_start_matches("<k>").trim_start().starts_with("true ~> false ~>"));
    let numbers = printed.split_ascii_whitespace().filter_map(|word| word.parse::<usize>().ok());
    assert!(numbers.eq((1..=MILLION).rev()));
}

#[test]
fn a_function_recurses_a_million_calls_deep() {
    let printed = run("syntax Int ::= triangle(Int) [function]
        rule triangle(0) => 0
        rule triangle(N) => triangle(N -Int 1) +Int N requires N >Int 0
        rule go(N) => triangle(N)");
    assert!(printed.contains(&format!(" {} ~>", MILLION * (MILLION + 1) / 2)), "{printed}");
}

/// The lists that are compared are built apart, and the unequal ones differ only in their last.
const COMPARE: &str =
    "rule go(N) => down(N, 1) ==K down(N, 1) ~> down(N, 1) ==K down(N, 0) ~> down(N, 1)";

#[test]
fn a_cons_list_of_a_million_is_built_compared_printed_and_dropped() {
    assert_counts_down(&run(&format!(
        r#"syntax Ints ::= List{{Int, ","}}
        syntax Ints ::= down(Int, Int) [function]
        rule down(1, Last) => Last, .Ints
        rule down(N, Last) => N, down(N -Int 1, Last) requires N >Int 1
        {COMPARE}"#
    )));
}

#[test]
fn a_builtin_list_of_a_million_is_built_compared_printed_and_dropped() {
    assert_counts_down(&run(&format!(
        "syntax List ::= down(Int, Int) [function]
        rule down(1, Last) => ListItem(Last)
        rule down(N, Last) => ListItem(N) down(N -Int 1, Last) requires N >Int 1
        {COMPARE}"
    )));
}
