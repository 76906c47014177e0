//! Definitions for K 4 and K 5 run with a warning that names the modern form, and do not lint.

use crate::sandbox::Sandbox;

#[track_caller]
fn runs_to(sentences: &str, program: &str, expected: &str, advice: &str) {
    let sandbox = Sandbox::with_rules(&format!("imports DOMAINS {sentences}"));
    let outcome = sandbox.own("run", &[&format!("-cPGM={program}")]);
    assert_eq!(outcome.words(), expected);
    outcome.complains(0, advice);
    sandbox.karst(&["lint", "t.k"]).complains(2, "t.k:");
}

#[test]
fn a_dot_is_the_unit_of_the_sort_at_its_place() {
    let sentences = r#"
        syntax Op ::= "put" Int | "take"
        syntax Ops ::= List{Op, ","}
        configuration <t> <k> $PGM:Ops </k> <m> .Map </m> <l> ListItem(5) </l> <o> .Ops </o> </t>
        rule O:Op, Os:Ops => O ~> Os
        rule <k> put N => . ...</k> <m>... . => N |-> 0 ...</m> <o> _ => take, . </o>
        rule <k> take => . ...</k> <l> ListItem(_) => . ...</l>"#;
    let expected =
        "<t> <k> .Ops ~> .K </k> <m> 1 |-> 0 </m> <l> .List </l> <o> take , .Ops </o> </t>";
    runs_to(sentences, "put 1, take", expected, "`.Map`");
}

#[test]
fn a_dot_between_variables_is_still_the_definitions_own() {
    let sentences = r#"
        syntax Path ::= Int | Path "." Path [left]
        syntax Map ::= "none" [function]
        rule none => .
        rule A . B => B ~> A ~> none"#;
    runs_to(sentences, "1 . 2", "<k> 2 ~> 1 ~> .Map ~> .K </k>", "`.Map`");
}

#[test]
fn a_function_of_sort_kitem_may_give_a_computation() {
    let sentences = r#"
        syntax KItem ::= down(Int) [function] | from(Int) [function] | go(Int)
        rule from(N) => down(N)
        rule down(0) => .K
        rule down(N) => N ~> down(N -Int 1) requires N >Int 0
        rule go(N) => from(N) ~> ListItem(down(1))"#;
    runs_to(sentences, "go(2)", "<k> 2 ~> 1 ~> ListItem ( 1 ) ~> .K </k>", "the sort K");
}

#[test]
fn calls_with_one_name_are_overloads() {
    let sentences = r#"
        syntax Leaf ::= "a" | "b" | flip(Leaf) [function]
        syntax Row ::= Leaf | Leaf ";" Row | flip(Row) [function]
        syntax KItem ::= go(Row)
        rule flip(a) => b
        rule flip(b) => a
        rule flip(L ; R) => flip(L) ; flip(R)
        rule go(R) => flip(R)"#;
    runs_to(sentences, "go(a ; b ; b)", "<k> b ; a ; a ~> .K </k>", "`overload(...)`");
}

#[test]
fn priorities_name_a_production_by_its_terminals() {
    let sentences = r#"
        syntax E ::= Int | E "+" E [function] | E "*" E [function]
        syntax priority _*_ > _+_
        rule A:Int + B:Int => A +Int B
        rule A:Int * B:Int => A *Int B"#;
    runs_to(sentences, "2 + 3 * 4", "<k> 14 ~> .K </k>", "`symbol(...)`");
}

#[test]
fn a_list_of_values_is_a_list_of_expressions() {
    let sentences = r#"
        syntax Val ::= Int
        syntax Exp ::= Val | "x" | keep(Exps) | wrap(Exps)
        syntax Exps ::= List{Exp, ","}
        syntax Vals ::= List{Val, ","}
        rule keep(Vs:Vals) => wrap(x, Vs) [structural]"#;
    runs_to(sentences, "keep(1, 2)", "<k> wrap ( x , 1 , 2 , .Vals ) ~> .K </k>", "subsort");
}

#[test]
fn a_cast_needs_no_braces_and_at_is_no_prefix() {
    let sentences = r#"
        syntax Name ::= "@" Int
        syntax KItem ::= name(KItem, Int)
        rule name(X, N) => X:>Int +Int 1 ~> @N"#;
    runs_to(sentences, "name(1, 5)", "<k> 2 ~> @ 5 ~> .K </k>", "`{Term}:>Sort`");
}

#[test]
fn the_braces_of_a_cast_are_no_block() {
    let sentences = r#"
        syntax Data ::= Int | "{" Data "}" | next(Data)
        rule next(X) => {X}:>Int +Int X:>Int"#;
    runs_to(sentences, "next(2)", "<k> 4 ~> .K </k>", "`{Term}:>Sort`");
}

#[test]
fn labels_can_be_compared() {
    let sentences = r#"
        syntax S ::= f(Int) | g(Int) | alike(S, S)
        rule alike(A, B) => getKLabel(A) ==K getKLabel(B) ~> #isConcrete(A)"#;
    runs_to(sentences, "alike(f(1), f(2))", "<k> true ~> true ~> .K </k>", "older K");
    runs_to(sentences, "alike(f(1), g(1))", "<k> false ~> true ~> .K </k>", "older K");
}

#[test]
fn a_retired_module_stands_for_its_successor_unless_it_is_about_strategies() {
    let sentences = r#"imports BYTES-IN-K rule 1 => lengthBytes(b"abc")"#;
    runs_to(sentences, "1", "<k> 3 ~> .K </k>", "import BYTES");
    Sandbox::with_rules("imports STRATEGY")
        .own("run", &[])
        .complains(2, "does not support STRATEGY");
}

#[test]
fn a_configuration_takes_in_a_cell_by_its_initializer() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "t.k",
        r#"requires "builtins/int.k"
           module A imports INT configuration <k> $PGM:Int </k> endmodule
           module B imports INT configuration <n> 7 </n> endmodule
           module T imports A imports B
             configuration <t> initKCell(Init) <br/> initNCell </t>
             rule <k> 1 => N </k> <n> N => 0 </n>
           endmodule"#,
    );
    let outcome = sandbox.own("run", &["-cPGM=1"]);
    assert_eq!(outcome.words(), "<t> <k> 7 ~> .K </k> <n> 0 </n> </t>");
    outcome.complains(0, "`<br/>`");
}
