//! Corners of K 7 that large definitions lean on, and what is said when a definition goes wrong.

use crate::sandbox::{Outcome, Sandbox};

/// Runs a program of a definition, which must lint.
#[track_caller]
fn run(sentences: &str, program: &str) -> Outcome {
    let sandbox = Sandbox::with_rules(&format!("imports DOMAINS {sentences}"));
    sandbox.karst(&["lint", "t.k"]).exits(0);
    sandbox.write("program", program);
    sandbox.own("run", &["program"])
}

#[test]
fn a_function_called_iskresult_says_what_is_evaluated() {
    let sentences = r#"
        syntax E ::= Int | E "-" E [left, seqstrict]
        syntax Bool ::= isKResult(K) [function, symbol]
        rule isKResult(_:Int) => true
        rule isKResult(_) => false [owise]
        rule A - B => A -Int B"#;
    assert_eq!(run(sentences, "9 - 3 - 2").words(), "<k> 4 ~> .K </k>");
}

#[test]
fn a_located_term_keeps_its_sort() {
    let sentences = r#"
        imports K-LOCATIONS
        syntax Step [locations]
        syntax Step ::= "hop" | Step ";" Step [right]
        configuration <k> $PGM:Step </k> <at> .List </at>
        rule #location(A:Step ; B:Step, _, _, _, _, _) => A ~> B
        rule <k> #location(hop, _, Line, Column, _, _) => .K ...</k>
             <at>... .List => ListItem(10 *Int Line +Int Column) </at>"#;
    let last = run(sentences, "hop;\n  hop").words();
    assert!(last.contains("<k> .K </k> <at> ListItem ( 11 ) ListItem ( 23 ) </at>"), "{last}");
}

#[test]
fn a_parametric_constructor_has_the_sort_of_its_argument() {
    let sentences = r#"
        syntax {S} S ::= box(S)
        syntax A ::= "a"
        syntax B ::= "b"
        syntax KItem ::= "go"
        rule go => isA(box(a)) ~> isA(box(b)) ~> isB(box(box(b)))"#;
    assert_eq!(run(sentences, "go").words(), "<k> true ~> false ~> true ~> .K </k>");
}

#[test]
fn a_function_on_a_wider_sort_takes_a_lists_element_as_it_is() {
    let sentences = r#"
        syntax Bead ::= bead(Int)
        syntax Beads ::= List{Bead, ";"}
        syntax Thing ::= Beads
        syntax Int ::= weight(Thing) [function]
        syntax KItem ::= weigh(Beads)
        rule weight(.Beads) => 0
        rule weight(B ; Bs) => weight(B) +Int weight(Bs)
        rule weight(_) => 1 [owise]
        rule weigh(Bs) => weight(Bs)"#;
    assert_eq!(run(sentences, "weigh(bead(4); bead(5))").words(), "<k> 2 ~> .K </k>");
}

#[test]
fn let_matches_an_element_against_a_list_of_one() {
    let sentences = r#"
        syntax Bead ::= bead(Int)
        syntax Beads ::= List{Bead, ""}
        syntax Beads ::= one(Int) [function]
        syntax KItem ::= thread(Beads) | go(Int)
        rule one(N) => bead(N)
        rule go(N) => #let B = one(N) #in thread(B one(N +Int 1))"#;
    let expected = "<k> thread ( bead ( 1 ) bead ( 2 ) .Beads ) ~> .K </k>";
    assert_eq!(run(sentences, "go(1)").words(), expected);
}

#[test]
fn an_overloaded_function_passes_a_call_on_to_the_narrower_one() {
    let sentences = r#"
        syntax Shape ::= Int | "dot"
        syntax String ::= kind(Int) [function, overload(kind)] | kind(Shape) [function, overload(kind)]
        syntax KItem ::= go(Shape)
        rule kind(_:Int) => "number"
        rule kind(_:Shape) => "other" [owise]
        rule go(S) => kind(S)"#;
    assert_eq!(run(sentences, "go(1)").words(), r#"<k> "number" ~> .K </k>"#);
    assert_eq!(run(sentences, "go(dot)").words(), r#"<k> "other" ~> .K </k>"#);
}

#[test]
fn a_production_with_no_text_is_not_read_into_a_map() {
    let sentences = r#"
        syntax Label ::= Id | ""
        rule 0 => 1 |-> (2 |-> 3)"#;
    let sentences = format!("configuration <k> $PGM:Int </k> {sentences}");
    assert_eq!(run(&sentences, "0").words(), "<k> 1 |-> ( 2 |-> 3 ) ~> .K </k>");
}

#[test]
fn as_goes_on_top_where_sorts_do_not_decide() {
    let sentences = r#"
        syntax E ::= "neg" E | "zero" | twice(E, E)
        rule neg X #as Whole => twice(Whole, X)"#;
    assert_eq!(run(sentences, "neg zero").words(), "<k> twice ( neg zero , zero ) ~> .K </k>");
}

#[test]
fn a_cell_written_inside_its_sibling_is_ignored_with_a_warning() {
    let sentences = r#"
        configuration <t> <k> $PGM:Int </k> <frame> <n> 0 </n> </frame> <calls> 0 </calls> </t>
        rule <k> 1 => 2 </k> <frame> <n> _ => 5 </n> <calls> _ => 9 </calls> </frame>"#;
    let outcome = run(sentences, "1");
    assert!(outcome.words().contains("<n> 5 </n> </frame> <calls> 0 </calls>"));
    outcome.complains(0, "no <calls> inside <frame>");
}

#[test]
fn an_ambiguous_program_is_shown_with_both_readings() {
    let outcome = run(r#"syntax E ::= Int | E "%" E"#, "1 % 2 % 3");
    for message in ["program:1:1", "(1 % 2) % 3", "1 % (2 % 3)"] {
        outcome.complains(2, message);
    }
}

#[test]
fn an_ambiguous_rule_is_shown_where_its_readings_differ() {
    let sandbox = Sandbox::with_rules(
        "imports INT syntax A ::= make(Int) [function]\n\
         syntax B ::= make(Int) [function]\n\
         rule make(N) => make(N +Int 1)",
    );
    let outcome = sandbox.own("run", &["-cPGM=1"]);
    for message in ["t.k:4:", "`make(N)`, of sort A (declared on line 2", "`make(N)`, of sort B"] {
        outcome.complains(2, message);
    }
}

#[test]
fn a_call_that_no_rule_matches_is_named() {
    let sentences = "syntax Int ::= half(Int) [function]
        rule half(N) => N /Int 2 requires N %Int 2 ==Int 0
        rule <k> N:Int => half(N) </k>";
    run(sentences, "12").complains(1, "half ( 3 )");
}

#[test]
fn a_cast_that_fails_is_shown_in_its_rule() {
    let outcome = run("syntax KItem ::= go(KItem)\nrule go(X) => {X}:>Int +Int 1", "go(true)");
    outcome.complains(1, "project:Int ( true )");
    outcome.complains(1, "t.k:3:");
}
