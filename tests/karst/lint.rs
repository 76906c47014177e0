//! The faults that `karst lint` finds among rules, and the look-alikes that it must let pass.

use crate::bundled::project;
use crate::sandbox::Sandbox;

const PRELUDE: &str = r#"imports DOMAINS syntax Colour ::= "red" | "green" | "blue" syntax Tree ::= "leaf" | node(Colour, Tree) syntax Value ::= Int | Bool"#;

/// Asserts that each line which ends in `// WORDS` gets a warning with those words, and no other
/// line gets one.
#[track_caller]
fn assert_warnings(rules: &str) {
    let sandbox = Sandbox::with_rules(&format!("{PRELUDE}\n{rules}"));
    let outcome = sandbox.karst(&["lint", "t.k", "--syntax-module", "T"]);
    outcome.exits(0);
    let warnings = Vec::from_iter(outcome.stderr.split("warning: ").skip(1));
    let expected =
        (3..).zip(rules.lines()).filter_map(|(at, it)| Some((at, it.split_once("// ")?.1)));
    let expected = Vec::from_iter(expected);
    assert_eq!(warnings.len(), expected.len(), "{}", outcome.stderr);
    for (warning, (line, words)) in warnings.into_iter().zip(expected) {
        let [message, place] = [0, 1].map(|at| warning.lines().nth(at).unwrap());
        assert!(message.contains(words) && place.contains(&format!("t.k:{line}:")), "{warning}");
    }
}

#[test]
fn equations_that_disagree_are_shown_with_a_term() {
    assert_warnings(
        "syntax Int ::= f(Int, Int) [function] | g(Int) [function] | h(Value) [function]
         rule f(0, _) => 1
         rule f(_, 7) => 2 // disagree on `f ( 0 , 7 )`
         rule g(X) => 1 requires X >=Int 1000
         rule g(X) => 2 requires X <=Int 1000 // disagree on `g ( 1000 )`
         rule h(true) => 1
         rule h(_:Bool) => 2 // disagree on `h ( true )`
         syntax Int ::= l(List) [function] | m(Map) [function] | d(Int) [function]
         rule l(ListItem(red) _) => 1
         rule l(_ ListItem(blue)) => 2 // disagree on `l ( ListItem ( red ) ListItem ( blue ) )`
         rule m(1 |-> red _) => 1
         rule m(2 |-> blue _) => 2 // disagree on `m ( 1 |-> red 2 |-> blue )`
         rule d(X) => 1 /Int X requires X <Int 5
         rule d(X) => 0 requires X ==Int 0 orBool X >Int 9 // disagree on `d ( 0 )`
         rule node(red, T) => T [anywhere]
         rule node(_, leaf) => node(red, node(red, node(blue, bud))) [anywhere] // disagree on `node ( red , leaf )`
         syntax Tree ::= \"bud\"",
    );
}

#[test]
fn equations_that_agree_exclude_each_other_or_are_ordered_are_left_alone() {
    assert_warnings(
        "syntax Int ::= f(Int, Int) [function] | g(Int) [function] | h(Int, Int) [function] | endless(Int) [function]
         rule f(X, Y) => X requires X >=Int Y
         rule f(X, Y) => Y requires Y >=Int X
         rule g(0) => 1
         rule g(_) => 2 [owise]
         rule h(0, 0) => 0 [priority(40)]
         rule h(0, _) => 1
         rule h(_, 0) => 2
         rule endless(X) => endless(X +Int 1) requires X >=Int 0
         rule endless(X) => 1 +Int endless(X -Int 1) requires X <=Int 0",
    );
}

#[test]
fn a_total_function_is_shown_the_case_that_it_misses() {
    assert_warnings(
        "syntax Int ::= f(Tree) [function, total] // `f ( node ( green , leaf ) )`
         rule f(leaf) => 0
         rule f(node(red, _)) => 1
         rule f(node(blue, _)) => 2
         rule f(node(_, node(_, _))) => 3 [owise]
         syntax Int ::= g(Int) [function, total] // `g ( 500 )`
         rule g(X) => 0 requires X <Int 500
         rule g(X) => 1 requires X >Int 500
         syntax Int ::= h(Value) [function, total] // `h ( false )`
         rule h(I:Int) => I
         rule h(true) => 1
         syntax Int ::= l(List) [function, total] // `l ( .List )`
         rule l(ListItem(_) _) => 1
         syntax Int ::= m(Map) [function, total] // applies to `m ( 0 |-> 0 )`
         rule m(.Map) => 0",
    );
}

#[test]
fn a_complete_or_partial_function_is_left_alone() {
    assert_warnings(
        r#"configuration <k> $PGM:K </k> <n> 0 </n>
         syntax Int ::= f(Int) [function, total] | partial(Int) [function] | open(Int) [function, total, no-evaluators]
         rule f(X) => 0 requires X modInt 2 ==Int 0
         rule f(X) => 1 requires X modInt 2 ==Int 1
         rule partial(0) => 0
         syntax Int ::= reads(Int) [function, total] | words(Word) [function, total] | items(Ints) [function, total]
         rule [[ reads(_) => N ]] <n> N </n>
         syntax Word ::= "yes" [token] | "no" [token] | "(" Word ")" [bracket] | "aye" [macro]
         rule aye => yes
         rule words(yes) => 1
         rule words(no) => 0
         syntax Ints ::= List{Int, ","} [overload(values)]
         syntax Values ::= List{Value, ","} [overload(values)] 
         syntax Values ::= Ints
         rule items(.Ints) => 0
         rule items(_:Int, _:Ints) => 1
         syntax Int ::= count(Values) [function, total]
         rule count(.Values) => 0
         rule count(_:Value, _:Values) => 1"#,
    );
}

#[test]
fn rules_that_can_never_apply_are_found() {
    assert_warnings(
        "syntax Int ::= f(Colour) [function] | g(Int) [function] | h(Int) [function]
         rule f(red #Or green) => 0
         rule f(blue) => 1
         rule f(_) => 2 [owise] // other rules take all that it matches
         rule g(X) => 0 requires X >Int 0
         rule g(X) => 1 requires X <=Int 0
         rule g(_) => 2 [owise] // other rules take all that it matches
         rule h(X) => 0 requires X >Int 3 andBool 2 *Int X <Int 8 // its condition is never true
         rule h(X) => X requires X <Int 0
         rule h(-1) => -1 // other rules take all that it matches
         rule _ +Int _ => 0 // hook
         rule node(_, T) => T [priority(10)]
         rule node(red, leaf) => 1 // other rules take all that it matches
         rule <k> C:Colour => 1 ... </k> requires C ==K red andBool C ==K blue // never true",
    );
}

#[test]
fn rules_that_can_apply_are_left_alone() {
    assert_warnings(
        "syntax Int ::= f(Colour) [function] | g(Int) [function] | h(Int, Int) [function] | i(Id) [function]
         rule f(red) => 0
         rule f(red #Or blue) => 0
         rule f(_) => 2 [owise]
         rule g(X) => 0 requires X >Int 0
         rule g(X) => 1 requires X <Int 0
         rule g(_) => 2 [owise]
         rule h(X, X) => 0
         rule h(_, _) => 1 [owise]
         rule i(_) => 0 requires randInt(2) ==Int 0 andBool randInt(2) ==Int 1
         rule node(_, T) => T
         rule node(red, leaf) => 1
         rule <k> leaf => 1 </k> [priority(10)]
         rule <k> leaf => 2 ... </k>",
    );
}

#[test]
fn a_false_simplification_is_shown_with_a_term() {
    assert_warnings(
        "rule X +Int 0 => X [simplification]
         rule X /Int X => 1 [simplification]
         rule X *Int X => X requires X >=Int 0 andBool X <Int 3 [simplification] // on `2 *Int 2`",
    );
}

#[test]
fn only_lint_looks_for_these() {
    let rules = "imports INT syntax Int ::= f(Int) [function, total] rule f(0) => 1
                 configuration <k> f(0) </k>";
    let outcome = Sandbox::with_rules(rules).own("run", &[]);
    assert_eq!((&*outcome.words(), &*outcome.stderr), ("<k> 1 ~> .K </k>", ""));
}

fn names(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(project(folder)).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn the_bundled_languages_are_clean() {
    for language in names("languages") {
        let outcome = Sandbox::new().karst(&["lint", &language]);
        assert_eq!((outcome.exit, &*outcome.stderr), (0, ""), "{language}");
    }
}

#[test]
fn the_library_is_clean() {
    let (mut requires, mut imports) = (String::new(), String::new());
    for folder in ["semantics", "semantics/domains"] {
        for file in names(folder).into_iter().filter(|name| name.ends_with(".k")) {
            let text = std::fs::read_to_string(project(folder).join(&file)).unwrap();
            // A module with no rule has nothing to warn of, and some of those exclude each other.
            let modules = text.split("\nmodule ").skip(1).filter(|it| it.contains("\n  rule "));
            let modules = modules.filter_map(|module| module.split_whitespace().next());
            imports.extend(modules.map(|name| format!("imports {name}\n")));
            // K's own files are Markdown, and their older names are warned of.
            let name = file.replace(".k", ".md");
            requires.extend((folder == "semantics").then(|| format!("requires \"{name}\"\n")));
        }
    }
    assert!(imports.contains("imports RAT\n") && imports.contains("imports ARITHMETIC\n"));
    let sandbox = Sandbox::new();
    sandbox.write("t.k", format!("{requires}module T\n{imports}endmodule\n"));
    let outcome = sandbox.karst(&["lint", "t.k", "--syntax-module", "T"]);
    assert_eq!((outcome.exit, &*outcome.stderr), (0, ""));
}
