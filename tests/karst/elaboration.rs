//! What each of K's conveniences means, on tiny definitions whose answers are worked by hand.

use karst::explore::Limits;
use karst::model::{Error, Inputs, Language, LoadOptions, SearchOptions};
use karst::term::builtins::Host;

fn load(sentences: &str, pattern: Option<&str>) -> Result<Language, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.k");
    let text =
        format!("requires \"substitution.md\" module T imports DOMAINS {sentences}\nendmodule");
    std::fs::write(&path, text).unwrap();
    Language::load(path, &LoadOptions { pattern: pattern.map(String::from), ..Default::default() })
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

/// Runs a program, and compares its last configuration with one that has any white space.
#[track_caller]
fn runs_to(sentences: &str, program: &str, expected: &str) {
    runs_on(sentences, program, "", expected);
}

#[track_caller]
fn runs_on(sentences: &str, program: &str, input: &'static str, expected: &str) {
    let language = load(sentences, None).unwrap();
    let program = language.program(&Inputs::text(program)).unwrap();
    let host = Host::new(input.as_bytes(), std::io::sink(), std::io::sink());
    let run = program.run(None, host, &Limits::default()).unwrap();
    let last = run.configuration.unwrap_or_else(|| panic!("{:?}", run.end));
    assert_eq!(squeezed(&program.printer().line(&last)), squeezed(expected));
}

/// The values that a pattern's variables take in a program's final states.
fn solutions(sentences: &str, program: &str, pattern: &str) -> Vec<String> {
    let language = load(sentences, Some(pattern)).unwrap();
    let program = language.program(&Inputs::text(program)).unwrap();
    let searched = program.search(&SearchOptions::default(), &Limits::default()).unwrap();
    let bindings = searched.solutions.iter().flat_map(|solution| &solution.bindings);
    let mut values: Vec<String> = bindings.map(|(_, it)| program.printer().line(it)).collect();
    values.sort();
    values
}

/// Checks that a definition's first error says something, and points at some text.
#[track_caller]
fn refuses(sentences: &str, message: &str, culprit: &str) {
    let error = load(sentences, None).err().expect("it loaded");
    let first = &error.diagnostics[0];
    assert!(first.message.contains(message), "{error}");
    assert!(error.sources.text(first.span).contains(culprit), "{error}");
}

/// `next` gives 1, then 2 and so on, which shows the order of evaluation.
const COUNTING: &str = r#"
    syntax Exp ::= Int | "next" | "stuck"
    syntax KResult ::= Int
    configuration <t> <k> $PGM:Exp </k> <n> 1 </n> </t>
    rule <k> next => N ... </k> <n> N => N +Int 1 </n>"#;

fn differences(attributes: &str, more: &str) -> Vec<String> {
    let syntax = format!("syntax Exp ::= sub(Exp, Exp) [{attributes}]");
    let sentences = format!("{COUNTING} {syntax} {more} rule sub(A:Int, B:Int) => A -Int B");
    solutions(&sentences, "sub(next, next)", "<k> V:Int </k>")
}

#[test]
fn strict_allows_every_order_and_seqstrict_only_the_one_given() {
    assert_eq!(differences("strict", ""), ["-1", "1"]);
    assert_eq!(differences("seqstrict", ""), ["-1"]);
    assert_eq!(differences("seqstrict(2, 1)", ""), ["1"]);
    assert!(differences("strict(1)", "").is_empty());
}

#[test]
fn a_context_alias_puts_its_cells_and_condition_on_heating() {
    let alias = |n| format!("context alias [a]: <k> HERE ... </k> <n> N </n> requires N <Int {n}");
    assert_eq!(differences("seqstrict(a)", &alias(3)), ["-1"]);
    assert!(differences("seqstrict(a)", &alias(2)).is_empty());
}

#[test]
fn a_context_alias_wraps_the_hole_in_a_production_that_either_kind_of_label_names() {
    for label in ["symbol(neg)", "klabel(neg)"] {
        let alias = format!(
            "syntax Exp ::= neg(Exp) [{label}] context alias [a]: HERE [context(neg)]
             rule <k> neg(next => 0 -Int N) ... </k> <n> N => N +Int 1 </n>"
        );
        assert_eq!(differences("seqstrict(a)", &alias), ["1"]);
    }
}

#[test]
fn a_term_that_ends_in_a_computation_is_not_bracketed_before_an_item() {
    let sentences = r#"syntax Field ::= Int ":=" K [symbol(field)]
        syntax Fields ::= List{Field, ";"}
        rule 0 => `field`(1, 2); .Fields"#;
    runs_to(sentences, "0", "<k> 1 := (2 ~> .K) ; .Fields ~> .K </k>");
}

#[test]
fn a_freezer_is_named_by_the_hole_and_holds_the_other_variables_by_name() {
    let context = "syntax Exp ::= f(Exp, Exp, Exp) [symbol(f)] | g(Exp)
                   context f(_Z, (HOLE => g(HOLE)), _A)";
    let frozen = "g(stuck) ~> #freezerf1_(3 ~> .K, 2 ~> .K) ~> .K";
    let expected = format!("<t> <k> {frozen} </k> <n> 1 </n> </t>");
    runs_to(&format!("{COUNTING} {context}"), "f(2, stuck, 3)", &expected);
}

#[test]
fn hybrid_terms_and_rules_for_the_predicate_are_results() {
    let more = r#"syntax Exp ::= pair(Exp, Exp) [seqstrict, hybrid] | show(Exp) [strict]
                  rule isKResult(stuck) => true"#;
    let expected = "<t> <k> show(pair(1, stuck)) ~> .K </k> <n> 2 </n> </t>";
    runs_to(&format!("{COUNTING} {more}"), "show(pair(next, stuck))", expected);
}

#[test]
fn lambdas_capture_shadow_and_match() {
    let rule = |right| format!("syntax KItem ::= f(Int) | p(Int, Int) rule f(X) => {right}");
    runs_to(&rule("#let X = X +Int 1 #in X *Int X"), "f(2)", "<k> 9 ~> .K </k>");
    runs_to(&rule("#fun(p(A, B) => A -Int B +Int X)(p(7, X *Int 2))"), "f(2)", "<k> 5 ~> .K </k>");
    runs_to(&rule("#fun(p(_, B => B +Int X))(p(1, 1))"), "f(2)", "<k> p(1, 3) ~> .K </k>");
    let tests = "(p(X, _) :=K p(2, 0)) ~> (p(X, _) :=K p(3, 0)) ~> (p(_, _) :/=K 1)";
    runs_to(&rule(tests), "f(2)", "<k> true ~> false ~> true ~> .K </k>");
}

#[test]
fn alternatives_aliases_and_indices_match() {
    let either = "syntax KItem ::= f(Int) | g(Int) rule f((1 #Or 2) #as N) => g(N)";
    runs_to(either, "f(2)", "<k> g(2) ~> .K </k>");
    runs_to(either, "f(3)", "<k> f(3) ~> .K </k>");
    let indexed = "syntax KItem ::= double(Int)
        configuration <t> <k> $PGM:K </k> <l> ListItem(5) ListItem(6) </l> </t>
        rule <k> double(I) => V </k> <l> _ [ I <- (V:Int => V *Int 2) ] </l>";
    let state =
        |k, last| format!("<t> <k> {k} ~> .K </k> <l> ListItem(5) ListItem({last}) </l> </t>");
    runs_to(indexed, "double(1)", &state("6", 12));
    runs_to(indexed, "double(2)", &state("double(2)", 6));
}

#[test]
fn macros_expand_in_patterns_and_programs_with_their_constants_folded() {
    let sentences = r#"syntax Int ::= "size" [macro] | twice(Int) [macro]
        syntax KItem ::= f(Int) | "yes"
        rule size => 2 ^Int 3
        rule twice(N) => N +Int N
        rule f(size) => yes"#;
    runs_to(sentences, "f(twice(4))", "<k> yes ~> .K </k>");
}

#[test]
fn anywhere_rules_apply_to_what_a_substitution_builds() {
    let sentences = "imports SUBSTITUTION
        syntax Exp ::= KVar | Int | add(Exp, Exp) | put(KVar, Exp, Exp)
        rule add(A:Int, B:Int) => A +Int B [anywhere]
        rule put(X, V, E) => E[V / X]";
    runs_to(sentences, r#"put(x, 2, add(add(x, x), 1))"#, "<k> 5 ~> .K </k>");
}

#[test]
fn fresh_values_continue_after_those_of_the_configuration() {
    let sentences = r#"syntax KItem ::= "go" | got(Int, Int, Id)
        configuration <t> <k> $PGM:K </k> <a> !_:Int </a> <b> !_:Int </b> </t>
        rule go => got(!N, !N, !_X)"#;
    runs_to(sentences, "go", "<t> <k> got(2, 2, _3) ~> .K </k> <a> 0 </a> <b> 1 </b> </t>");
}

#[test]
fn records_have_projections_and_functions_read_cells() {
    let sentences = r#"syntax Point ::= point(x: Int, y: Int)
        syntax Int ::= scaled(Int) [function]
        configuration <t> <k> $PGM:Point </k> <by> 10 </by> </t>
        rule [[ scaled(N) => N *Int By ]] <by> By </by>
        rule <k> P:Point => scaled(y(P)) </k> <by> _ => 0 </by>"#;
    runs_to(sentences, "point(1, 2)", "<t> <k> 20 ~> .K </k> <by> 0 </by> </t>");
}

fn workers(kind: &str) -> String {
    format!(
        r#"syntax KItem ::= hire(Int) | pay(Int) | fire(Int) | both(KItem, KItem)
        configuration <t> <k> $PGM:K </k>
          <ws> <w multiplicity="*" {kind}> <id> 0 </id> <paid> 0 </paid> </w> </ws> </t>
        rule both(A, B) => A ~> B
        rule <k> hire(I) => .K ... </k> (.Bag => <w> <id> I </id> ... </w>)
        rule <k> pay(I) => .K ... </k> <id> I </id> <paid> P => P +Int 1 </paid>
        rule <k> fire(I) => .K ... </k> (<w> <id> I </id> ... </w> => .Bag)"#
    )
}

fn staff(members: &[(u32, u32)]) -> String {
    let cell = |(id, paid): &(u32, u32)| format!("<w> <id> {id} </id> <paid> {paid} </paid> </w>");
    format!("<t> <k> .K </k> <ws> {} </ws> </t>", members.iter().map(cell).collect::<String>())
}

#[test]
fn cells_are_added_found_and_removed_in_each_kind_of_collection() {
    let program = "both(both(hire(1), hire(2)), both(hire(3), both(pay(3), fire(1))))";
    for kind in [r#"type="Map""#, r#"type="Set""#, ""] {
        runs_to(&workers(kind), program, &staff(&[(2, 0), (3, 1)]));
    }
    let queue = "both(both(hire(2), hire(1)), pay(1))";
    runs_to(&workers(r#"type="List""#), queue, &staff(&[(1, 1), (2, 0)]));
}

#[test]
fn a_multiset_of_cells_keeps_equal_ones_and_a_set_does_not() {
    let program = "both(both(hire(1), hire(1)), both(hire(1), fire(1)))";
    runs_to(&workers(""), program, &staff(&[(1, 0), (1, 0)]));
    runs_to(&workers(r#"type="Set""#), "both(hire(1), hire(1))", &staff(&[(1, 0)]));
}

#[test]
fn a_multiset_of_cells_is_one_state_whichever_equal_cell_was_taken() {
    let program = "both(both(hire(1), hire(1)), pay(1))";
    assert_eq!(solutions(&workers(""), program, "State:GeneratedTopCell").len(), 1);
}

#[test]
fn a_cell_named_twice_is_in_two_members() {
    let swap = "syntax KItem ::= swap(Int, Int)
        rule <k> swap(I, J) => .K ... </k>
             <w> <id> I </id> <paid> P => Q </paid> </w> <w> <id> J </id> <paid> Q => P </paid> </w>
        syntax KItem ::= two() rule <k> two() => .K ... </k> <paid> 0 </paid> <paid> 1 </paid>";
    let program = "both(both(hire(1), hire(2)), both(pay(1), both(swap(1, 2), two())))";
    runs_to(&format!(r#"{} {swap}"#, workers(r#"type="Map""#)), program, &staff(&[(1, 0), (2, 1)]));
}

#[test]
fn a_fragment_saves_and_restores_the_cells_that_are_not_named() {
    let sentences = r#"syntax KItem ::= "go" | "spoil" | restore(RegistersCellFragment)
        configuration <t> <k> $PGM:K </k> <registers>
          <a> 1 </a> <b> 2 </b> <c multiplicity="?"> 3 </c> </registers> </t>
        rule <k> go => spoil ~> restore(Saved) </k> <registers> <a> _ </a> Saved </registers>
        rule <k> spoil => .K ... </k> <a> _ => 7 </a> <b> _ => 8 </b> (.Bag => <c> 9 </c>)
        rule <k> restore(Saved) => .K </k> <registers> <a> _ </a> (_ => Saved) </registers>"#;
    let expected = "<t> <k> .K </k> <registers> <a> 7 </a> <b> 2 </b> .CCell </registers> </t>";
    runs_to(sentences, "go", expected);
}

#[test]
fn a_function_can_give_a_whole_cell() {
    let sentences = r#"syntax KItem ::= "go"
        syntax PCell ::= mirror(PCell) [function]
        configuration <t> <k> $PGM:K </k> <p> <x> 1 </x> <y> 2 </y> </p> </t>
        rule mirror(<p> <x> X </x> <y> Y </y> </p>) => <p> <x> Y </x> <y> X </y> </p>
        rule <k> go => .K </k> (P:PCell => mirror(P))"#;
    runs_to(sentences, "go", "<t> <k> .K </k> <p> <x> 2 </x> <y> 1 </y> </p> </t>");
}

#[test]
fn input_is_read_word_by_word_up_to_its_end() {
    let sentences = r#"syntax KItem ::= sum(Int)
        configuration <t> <k> $PGM:K </k> <in stream="stdin"> .List </in> </t>
        rule <k> sum(S => S +Int N) </k> <in> ListItem(N:Int) => .List ... </in> requires S <Int 9"#;
    let rest = r#"ListItem(#buffer("" ~> .K)) ListItem("off") ListItem(#istream(0))"#;
    let expected = format!("<t> <k> sum(33) ~> .K </k> <in> {rest} </in> </t>");
    runs_on(sentences, "sum(0)", " 1  2\n30", &expected);
}

#[test]
fn a_search_keeps_output_in_its_buffer() {
    let sentences = r#"syntax KItem ::= "go"
        configuration <k> $PGM:K </k> <out stream="stdout"> .List </out>
        rule <k> go => .K </k> <out> ... .List => ListItem("n=") ListItem(4) </out>"#;
    let pattern = "<out> ... ListItem(#buffer(Text:String)) </out>";
    assert_eq!(solutions(sentences, "go", pattern), [r#""n=4""#]);
}

#[test]
fn ghost_and_exit_cells_are_found_by_slot() {
    let cells = r#"configuration <t> <k> .K </k> <g group="ghost"> <a> 0 </a> <b> 0 </b> </g>
                                     <e exit=""> 0 </e> </t>"#;
    let language = load(cells, None).unwrap();
    assert_eq!((&language.core().ghosts[..], language.core().exit), (&[1, 2][..], Some(3)));
    let nested = r#"configuration <w multiplicity="*" type="Set"> <k> .K </k>
                                    <g group="ghost"> 0 </g> </w>"#;
    refuses(nested, "multiplicity", "<g ");
}

#[test]
fn a_parametric_function_takes_items_and_computations() {
    let sentences = r#"syntax KItem ::= "go" | "a" | "b"
        syntax {S} S ::= same(S) [function]
        rule same(X) => X
        rule go => same(a ~> b) ~> same(1) +Int 1"#;
    runs_to(sentences, "go", "<k> a ~> b ~> 2 ~> .K </k>");
}

#[test]
fn mistakes_in_rules_are_shown_where_they_are() {
    refuses("rule 1 => Y:Int", "not bound", "Y");
    refuses("rule 1 => (2 => 3)", "inside another", "2 => 3");
    refuses("rule 1", "needs a rewrite", "1");
    refuses("rule 1 => ?N:Int", "symbolic", "?N");
    refuses("rule <k> N +Int 1 => N </k>", "cannot be matched", "N +Int 1");
    refuses("rule 1 => 1 /Int 0", "no value", "1 /Int 0");
    refuses("rule 1 => !_B:Bool", "freshGenerator", "!_B");
    refuses("syntax E ::= f(E) [strict]", "KResult", "f(E)");
    refuses("syntax KResult syntax E ::= f(E) [strict(2)]", "strict position", "f(E)");
    let endless = "syntax E ::= f(E) [macro-rec] | e() rule f(X) => f(f(X)) rule 1 => f(e())";
    refuses(endless, "does not end", "e()");
}

#[test]
fn mistakes_about_cells_are_shown_where_they_are() {
    let rule = |text| format!("configuration <t> <k> .K </k> <a> 0 </a> </t> rule {text}");
    refuses(&rule("<t> <k> 1 => 2 </k> </t>"), "<a> is missing", "<t>");
    refuses(&rule("<k> 1 => 2 </k> (<a> _ </a> => .Bag)"), "<a> is missing", "<k>");
    refuses(&rule("<k> ... 1 => 2 </k>"), "`...`", "<k>");
    refuses(&rule("<a> 1 => 2 ... </a>"), "sort Int", "<a>");
    refuses(&rule("<k> 1 => 2 </k> <k> 3 </k>"), "only one", "<k>");
}
