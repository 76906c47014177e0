//! Rules: K's own syntax, sort inference and errors.

use super::{application, assert_has, define, describe};
use crate::source::Sources;
use crate::syntax::ast::{Ast, AstKind};
use crate::term::Signature;

const SYNTAX: &str = r#"
    imports INT imports BOOL imports K-EQUAL imports MAP imports ID
    syntax Val ::= Int | Bool
    syntax Exp ::= Val | Id | "call" "(" Exps ")" | Exp "*" Exp [left] > Exp "+" Exp [left]
    syntax Vals ::= List{Val, ","} [overload(list)]
    syntax Exps ::= List{Exp, ","} [overload(list)]
    syntax Exps ::= Vals
    syntax Point ::= point(x: Int, y: Exp) [symbol(point)]
    syntax Int ::= double(Int) [function]
    configuration <top> <k> $PGM:Exp </k> <env> .Map </env> </top>
"#;

fn show_ast(signature: &Signature, ast: &Ast) -> String {
    let parts: Vec<_> = ast.children().iter().map(|child| show_ast(signature, child)).collect();
    let sort = &signature[ast.sort].name;
    match &ast.kind {
        AstKind::Variable(name) if name.starts_with('_') => format!("_:{sort}"),
        AstKind::Variable(name) => format!("{name}:{sort}"),
        AstKind::Token(text) => text.clone(),
        AstKind::Apply(symbol, _) => application(signature, *symbol, parts),
        AstKind::Sequence(_) => format!("[{}]", parts.join(" ~> ")),
        AstKind::Rewrite(..) => format!("[{}]", parts.join(" => ")),
        AstKind::Cells(_) => parts.join(" "),
        AstKind::Cell { cell, left_dots, right_dots, .. } => {
            let [left, right] = [left_dots, right_dots].map(|&dots| if dots { "..." } else { "" });
            format!("<{}>{left}{}{right}", signature[*cell].name, parts[0])
        }
        other => {
            let debug = format!("{other:?}");
            format!("{}({})", debug.split('(').next().unwrap(), parts.join(", "))
        }
    }
}

/// The body of a rule, or else the error.
fn show_with(syntax: &str, rule: &str) -> String {
    let mut sources = Sources::default();
    match define(&mut sources, &format!("{SYNTAX}{syntax} rule [shown]: {rule}")) {
        Ok(definition) => {
            let is_shown = |label: &String| label.ends_with("shown");
            let found =
                definition.sentences.iter().find(|it| it.label.as_ref().is_some_and(is_shown));
            show_ast(&definition.signature, &found.unwrap().body.term)
        }
        Err(error) => describe(&sources, &error),
    }
}

fn show(rule: &str) -> String {
    show_with("", rule)
}

#[test]
fn a_variable_has_the_greatest_sort_that_fits_everywhere() {
    assert_eq!(show("A + B => B requires A >Int 0"), "[[A:Int + B:Exp] => B:Exp]");
    assert_eq!(show("A:Val * _ ~> R => R"), "[[[A:Val * _:Exp] ~> R:K] => R:K]");
}

#[test]
fn both_sides_of_an_equation_have_the_sort_of_the_function() {
    assert_eq!(show("double(_) => ?N"), "[[double ( _:Int )] => ?N:Int]");
    assert_has(&show("double(_) => true"), &["true: ", "sort Bool", "Int is expected"]);
}

#[test]
fn a_cast_is_an_upper_bound_if_it_cannot_be_exact() {
    assert_eq!(show("X:Exp => X +Int 1"), "[X:Int => [X:Int +Int 1]]");
    assert_has(&show("X::Exp => X +Int 1"), &["`X` has sort Exp, but Int is expected"]);
}

#[test]
fn parentheses_belong_to_a_production_that_has_them() {
    let syntax = r#"syntax Exp ::= "call" Exps"#;
    assert_eq!(show_with(syntax, "call(1) => 0"), "[[call ( [1 , .Vals] )] => 0]");
    assert_has(&show_with(r#"syntax Exp ::= Exp "?" Exp"#, "(1) ? 2 ? 3 => 0"), &["ambiguous"]);
}

#[test]
fn a_lone_element_becomes_a_list() {
    assert_eq!(show("call(V:Val) => V"), "[[call ( [V:Val , .Vals] )] => V:Val]");
    assert_eq!(
        show("call(E, Es) => call(Es)"),
        "[[call ( [E:Exp , Es:Exps] )] => [call ( Es:Exps )]]"
    );
    assert_eq!(show("call(_:Id => .Exps)"), "[call ( [[_:Id , .Vals] => .Vals] )]");
}

#[test]
fn cells_take_dots_and_give_their_content_its_sort() {
    assert_eq!(
        show("<k> X:Id => V ...</k> <env>... X |-> V ...</env>"),
        "<k>[X:Id => V:KItem]... <env>...[X:Id |-> V:KItem]..."
    );
}

#[test]
fn a_production_can_be_named_by_its_fields_or_its_label() {
    assert_eq!(show("point(... y: Y) => Y"), "[[point ( _:Int , Y:Exp )] => Y:Exp]");
    assert_eq!(show("`point`(1, 2) => #token(\"a\", \"Id\")"), "[[point ( 1 , 2 )] => a]");
    assert_eq!(show("P:Point => x(P)"), "[P:Point => [x ( P:Point )]]");
    assert_has(&show("point(... y: 1, y: 2) => 0"), &["twice"]);
    assert_has(&show("pont(1, 2) => 0"), &["`pont`"]);
}

#[test]
fn local_bindings_and_tests_have_their_own_nodes() {
    assert_eq!(
        show("double(N) => #let M = N #in M +Int M"),
        "[[double ( N:Int )] => Lambda([M:Int => [M:Int +Int M:Int]], N:Int)]"
    );
    assert_eq!(
        show("((1 #Or 2) #as N) + E => isVal(E) andBool 1 :=K {N}:>Int"),
        "[[As(Connective(1, 2), N:Exp) + E:Exp] => [IsSort(E:Exp) andBool Matches(1, Project(N:Exp))]]"
    );
}

#[test]
fn sorts_settle_an_ambiguity() {
    let syntax = r#"syntax A ::= "a" | "-" A  syntax B ::= "-" B | wrap(B)"#;
    assert_eq!(show_with(syntax, "- X => wrap(X)"), "[[- X:B] => [wrap ( X:B )]]");
    assert_has(&show_with(syntax, "- X => X"), &["`- X` is ambiguous", "sort A", "sort B"]);
    let preferred = r#"syntax A ::= "-" A [prefer]  syntax B ::= "-" B"#;
    assert_eq!(show_with(preferred, "- X => X"), "[[- X:A] => X:A]");
}

#[test]
fn a_variable_with_two_greatest_sorts_is_an_error() {
    let syntax = "syntax A ::= Int | Bool  syntax KItem ::= pair(A, Val)";
    assert_has(&show_with(syntax, "pair(X, X) => 0"), &["`X` is ambiguous", "Int or Bool"]);
}

#[test]
fn a_sort_error_names_both_sorts() {
    assert_has(&show("X:Bool => X +Int 1"), &["`X` has sort Bool, but Int is expected"]);
    assert_has(&show("0 => double(true)"), &["`true` has sort Bool, but Int is expected"]);
    assert_has(&show("1::Exp => 0"), &["sort Int", "exactly Exp"]);
}

#[test]
fn a_syntax_error_is_at_the_first_token_that_cannot_continue() {
    assert_has(&show("1 + * 2 => 3"), &["*: unexpected `*`, expected Exp"]);
    assert_has(&show("<k> 1 => 2 </env>"), &["unexpected `</env>`", "`</k>`"]);
}

#[test]
fn a_rule_that_nests_too_deep_is_refused() {
    let rule = |depth| format!("0 => {}1{}", "(".repeat(depth), ")".repeat(depth));
    let both = move || [4900, 6000].map(|depth| show(&rule(depth)));
    let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(both).unwrap();
    let [deep, too_deep] = thread.join().unwrap();
    assert_eq!(deep, "[0 => 1]");
    assert_has(&too_deep, &["at most 5000 deep"]);
}

#[test]
fn a_long_sentence_parses_like_a_short_one() {
    let sum = "1 + ".repeat(250);
    assert_eq!(show(&format!("0 => {sum}2")).matches("1]").count(), 249);
    assert_has(&show(&format!("0 => call({sum}2 2")), &["unexpected"]);
}

#[test]
fn connectives_group_to_the_left_even_beside_an_invisible_production() {
    let syntax = "syntax A syntax B ::= A [symbol(wrap), avoid]";
    let shown = show_with(syntax, "(X #And Y #And Z) => X ~> Y ~> Z");
    assert!(shown.starts_with("[Connective(Connective(X:K, Y:K), Z:K) =>"), "{shown}");
}

#[test]
fn a_name_that_the_module_does_not_see_is_pointed_out() {
    assert_has(&show("X => z"), &["z: ", "has no `z`", "capital"]);
    assert_has(&show("X => X +Float X"), &["no `+Float`", "FLOAT"]);
    assert_has(&show("X:Integer => X"), &[":Integer: ", "no sort `Integer`"]);
    assert_has(&show("<k> 1 => 2 </k> <store> _ </store>"), &["no cell `<store>`"]);
    let other = "endmodule module OTHER syntax A ::= A \"+Other\" A endmodule module TEST-SYNTAX imports OTHER";
    assert_has(&show(&format!("X => X +Other X {other}")), &["`+Other`", "not imported"]);
}

#[test]
fn priorities_can_keep_a_production_out_of_parentheses() {
    let syntax = r#"syntax Exp ::= "(" Id Row ")"  syntax Row ::= List{Exp, ""} [group(row)]"#;
    let rule = "(F:Id A:Int B:Int) => 0";
    assert_has(&show_with(syntax, rule), &["ambiguous"]);
    assert_eq!(
        show_with(&format!("{syntax} syntax priority defaultBracket > row"), rule),
        "[[( F:Id [A:Int [B:Int .Row]] )] => 0]"
    );
}

#[test]
fn repeated_cells_stand_side_by_side() {
    let cells = r#"configuration <all> <one multiplicity="*" type="Set"> 0 </one> </all>"#;
    assert_eq!(
        show_with(cells, "<k> 0 => A </k> <one> A </one> <one> A </one>"),
        "<k>[0 => A:Int] <one>A:Int <one>A:Int"
    );
}
