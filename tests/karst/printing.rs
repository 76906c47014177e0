//! Configurations are printed as krun prints them.

use crate::sandbox::Sandbox;

const EXPRESSIONS: &str = r#"imports INT-SYNTAX imports ID-SYNTAX
    syntax Exp ::= Int | Id | "[" Exp "]" [bracket] | Exp Exp [left]
                 > Exp "*" Exp [left] > Exp "+" Exp [left] > "fun" Id "." Exp
    syntax Exps ::= List{Exp, ","}
    syntax Exp ::= "{" Exps "}" | point(x: Int, y: Int) | "pair" Int Int [format(<%2:%3>)]
    configuration <k> $PGM:Exp </k>"#;

fn print(sandbox: &Sandbox, program: &str, flags: &[&str]) -> String {
    sandbox.own("run", &[&[format!("-cPGM={program}").as_str()], flags].concat()).words()
}

#[test]
fn brackets_follow_priority_associativity_and_capture() {
    let sandbox = Sandbox::with_rules(EXPRESSIONS);
    for (program, printed) in [
        ("[1 + 2] * [[3]]", "[ 1 + 2 ] * 3"),
        ("[1 + 2] + [3 * 4]", "1 + 2 + 3 * 4"),
        ("1 + [2 + 3]", "1 + [ 2 + 3 ]"),
        ("fun a . [fun b . [a b]]", "fun a . fun b . a b"),
        ("[fun a . a] b", "[ fun a . a ] b"),
    ] {
        assert_eq!(print(&sandbox, program, &[]), format!("<k> {printed} ~> .K </k>"));
    }
}

#[test]
fn lists_records_and_formats_have_their_own_text() {
    let (sandbox, program) = (Sandbox::with_rules(EXPRESSIONS), "{point(1, 2), pair 3 4, {}}");
    assert_eq!(
        print(&sandbox, program, &[]),
        "<k> { point (... x: 1 , y: 2 ) , <3:4> , { .Exps } , .Exps } ~> .K </k>"
    );
    assert_eq!(
        print(&sandbox, program, &["--output", "program"]),
        "<k> { point (... x: 1 , y: 2 ) , <3:4> , { } } ~> .K </k>"
    );
}

#[test]
fn cells_are_indented_and_collections_sorted_by_their_text() {
    let sandbox = Sandbox::with_rules(
        r#"imports DOMAINS
        configuration <t> <k> .K </k> <m> 10 |-> "a" 2 |-> (1 |-> .Set) </m>
          <l> ListItem(10) ListItem(2) </l>
          <rs> <r multiplicity="*" type="Map"> <id> 0 </id> </r> </rs> </t>"#,
    );
    let expected = r#"<t>
  <k>
    .K
  </k>
  <m>
    2 |-> ( 1 |-> .Set )
    10 |-> "a"
  </m>
  <l>
    ListItem ( 10 )
    ListItem ( 2 )
  </l>
  <rs>
    .RCellMap
  </rs>
</t>
"#;
    assert_eq!(sandbox.own("run", &[]).exits(0), expected);
}

#[test]
fn an_alias_is_restored_and_a_macro_is_not() {
    let sandbox = Sandbox::with_rules(
        r#"imports INT
        syntax Int ::= "big" [alias] | "small" [macro]
        syntax KItem ::= both(Int, Int) | Int "is" K
        rule big => 256 rule small => 1
        configuration <k> both(255 +Int 1, small) </k>"#,
    );
    assert_eq!(sandbox.own("run", &[]).words(), "<k> both ( big , 1 ) ~> .K </k>");
}

#[test]
fn a_place_of_sort_k_captures_no_item() {
    let sandbox = Sandbox::with_rules(
        r#"imports INT-SYNTAX
        syntax Field ::= Int "=" K
        syntax Fields ::= List{Field, ";"}
        configuration <k> (1 = 2); .Fields </k>"#,
    );
    assert_eq!(sandbox.own("run", &[]).words(), "<k> 1 = ( 2 ~> .K ) ; .Fields ~> .K </k>");
}

#[test]
fn deep_and_long_terms_are_printed_whole_but_clipped_in_an_error() {
    let sandbox = Sandbox::with_rules(
        r#"imports BOOL imports INT imports MAP
        syntax Tower ::= "ground" | floor(Map) | build(Int, Tower) [function]
        syntax Int ::= height(Tower) [function]
        rule build(0, T) => T
        rule build(N, T) => build(N -Int 1, floor(0 |-> N 1 |-> T)) [owise]
        rule <k> T:Tower => height(T) </k> <fail> true </fail>
        configuration <k> build(30000, ground) </k> <fail> $FAIL:Bool </fail>"#,
    );
    assert_eq!(sandbox.own("run", &["-cFAIL=false"]).exits(0).matches("floor").count(), 30_000);
    let failed = sandbox.own("run", &["-cFAIL=true"]);
    failed.complains(1, "`height ( floor ( 0 |-> 1 1 |-> floor (");
    assert!(failed.stderr.len() < 2000);
}
