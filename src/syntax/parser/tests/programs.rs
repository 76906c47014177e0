//! Programs: priorities, lists, ambiguity, cost, errors and the lexical options.

use std::path::PathBuf;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use super::{application, assert_has, define, describe};
use crate::source::{FileId, Sources};
use crate::syntax::definition::Definition;
use crate::syntax::parser::chart::Chart;
use crate::syntax::parser::forest::Phrase;
use crate::syntax::parser::order::Category;
use crate::syntax::parser::{Lexical, ProgramParser};
use crate::syntax::tree::{Node, Tree};
use crate::term::SortId;

const TOKENS: &str = r#"
    syntax Number ::= r"[0-9]+" [token]
    syntax Name ::= r"[a-z]+" [token]
    syntax Text ::= r"\"[^\"]*\"" [token]
"#;

const ARITHMETIC: &str = r#"
    syntax Start ::= Number | Name | "(" Start ")" [bracket] | Name "(" Starts ")"
                   > Start "^" Start [right]
                   > left: Start "*" Start | Start "/" Start
                   > left: Start "+" Start | Start "-" Start
                   > Start "<" Start [non-assoc]
    syntax Starts ::= List{Start, ","}
"#;

const BLOCKS: &str = r#"
    syntax Start ::= List{Stmt, ""}
    syntax Block ::= Stmt | "INDENT" Start "DEDENT"
    syntax Stmt ::= Name ";" | "(" Name ")" | "if" Name ":" Block
                  | "if" Name ":" Block "else" ":" Block [avoid]
"#;

/// A language whose programs have the sort `Start`.
struct Language {
    sources: Sources,
    definition: Definition,
    parser: ProgramParser,
    start: SortId,
}

impl Language {
    fn new(syntax: &str) -> Language {
        Language::with(syntax, "")
    }

    fn with(syntax: &str, lexical: &str) -> Language {
        let mut sources = Sources::default();
        let definition = define(&mut sources, &format!("{TOKENS}{syntax}")).unwrap();
        let (signature, grammar) = (&definition.signature, &definition.grammars["TEST"]);
        let lexical: Lexical = toml::from_str(lexical).unwrap();
        let parser = ProgramParser::new(signature, grammar, &lexical).unwrap();
        Language { start: signature.find_sort("Start").unwrap(), sources, definition, parser }
    }

    fn tree(&mut self, file: FileId, folders: &[PathBuf]) -> Result<Tree, String> {
        let (signature, span) = (&self.definition.signature, self.sources.whole(file));
        let tree = self.parser.parse(signature, &mut self.sources, span, self.start, folders);
        tree.map_err(|error| describe(&self.sources, &error))
    }

    /// The tree, or else the error.
    fn show_file(&mut self, file: FileId, folders: &[PathBuf]) -> String {
        let tree = match self.tree(file, folders) {
            Ok(tree) => tree,
            Err(error) => return error,
        };
        let (signature, mut stack) = (&self.definition.signature, vec![]);
        for (node, _) in tree.nodes {
            let shown = match node {
                Node::Token(_, text) => text.into(),
                Node::Apply(symbol) => {
                    let arguments =
                        stack.split_off(stack.len() - signature[symbol].arguments.len());
                    application(signature, symbol, arguments)
                }
            };
            stack.push(shown);
        }
        stack.concat()
    }

    fn show(&mut self, text: &str) -> String {
        let file = self.sources.add("program", text);
        self.show_file(file, &[])
    }

    /// The size of a text's chart, which is the work that it took.
    fn work(&mut self, text: &str) -> usize {
        let file = self.sources.add("program", text);
        let language = &self.parser.language;
        let tokens = language.scanner.scan(&self.sources, self.sources.whole(file));
        let chart = Chart::parse(&language.table, &tokens, Category::of(self.start).0);
        chart.ok().unwrap().links.len()
    }
}

#[test]
fn priorities_and_associativity_shape_the_tree() {
    let mut language = Language::new(ARITHMETIC);
    assert_eq!(language.show("1 - 2 + 3 * 4 ^ 5 ^ 6"), "[[1 - 2] + [3 * [4 ^ [5 ^ 6]]]]");
    assert_eq!(language.show("(1 + 2) * /* c */ x // d"), "[[1 + 2] * x]");
    assert_has(&language.show("1 < 2 < 3"), &["<: unexpected `<`"]);
}

#[test]
fn a_list_needs_no_terminator() {
    let mut language = Language::new(ARITHMETIC);
    assert_eq!(language.show("f(1, g())"), "[f ( [1 , [[g ( .Starts )] , .Starts]] )]");
    assert_has(&language.show("f(1,)"), &["): unexpected `)`", "expected"]);
}

#[test]
fn a_fully_bracketed_tree_parses_as_itself() {
    let operators = prop::sample::select(vec!["^", "*", "/", "+", "-", "<"]);
    let trees = (0..10_u8).prop_map(|number: u8| number.to_string()).prop_recursive(
        5,
        40,
        2,
        move |inner| {
            (inner.clone(), operators.clone(), inner)
                .prop_map(|(a, sign, b)| format!("[{a} {sign} {b}]"))
        },
    );
    let language = std::cell::RefCell::new(Language::new(ARITHMETIC));
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let law = |tree: String| {
        let text = tree.replace('[', "(").replace(']', ")");
        prop_assert_eq!(language.borrow_mut().show(&text), tree);
        Ok(())
    };
    TestRunner::new(config).run(&trees, law).unwrap();
}

#[test]
fn the_number_of_readings_is_a_catalan_number() {
    fn count(chart: &Chart, choice: &[Phrase]) -> usize {
        let splits = choice.iter().flat_map(|&phrase| chart.splits(phrase));
        splits.map(|split| split.iter().map(|part| count(chart, part)).product::<usize>()).sum()
    }
    let mut language =
        Language::new(r#"syntax Start ::= Number | Start Gap Start syntax Gap ::= """#);
    for (length, catalan) in (1..).zip([1, 1, 2, 5, 14, 42, 132]) {
        let file = language.sources.add("program", "1 ".repeat(length));
        let parser = &language.parser.language;
        let tokens = parser.scanner.scan(&language.sources, language.sources.whole(file));
        let chart =
            Chart::parse(&parser.table, &tokens, Category::of(language.start).0).ok().unwrap();
        assert_eq!(count(&chart, &chart.root()), catalan);
    }
}

#[test]
fn the_work_on_long_sequences_is_linear() {
    let grammars = [
        r#"syntax Start ::= Name ";" > Start Start [left]"#,
        r#"syntax Start ::= Name ";" > Start Start [right]"#,
        r#"syntax Start ::= "" | Stmt Start  syntax Stmt ::= Name ";""#,
        r#"syntax Start ::= List{Stmt, ""}  syntax Stmt ::= Name ";""#,
        r#"syntax Start ::= "" | Name ";" Start"#,
    ];
    for grammar in grammars {
        let mut language = Language::new(grammar);
        let [short, long] = [500, 1000].map(|length| language.work(&"x;".repeat(length)));
        assert!(long <= 2 * short + 100, "{grammar}: {short}, then {long}");
    }
    let mut language = Language::new(ARITHMETIC);
    for link in ["1 + 2 * 3 - ", "x ^ "] {
        let [short, long] = [500, 1000].map(|length| language.work(&(link.repeat(length) + "0")));
        assert!(long <= 2 * short + 100, "{link}: {short}, then {long}");
    }
}

#[test]
fn depth_needs_no_stack() {
    let mut language = Language::new(ARITHMETIC);
    let text = format!("{}1{}", "(x ^ ".repeat(10_000), ")".repeat(10_000));
    let file = language.sources.add("program", text);
    assert_eq!(language.tree(file, &[]).unwrap().nodes.len(), 20_001);
}

#[test]
fn an_ambiguity_shows_both_readings() {
    let mut language = Language::new(r#"syntax Start ::= Number | Start "+" Start"#);
    assert_has(&language.show("1 + 2 + 3"), &["ambiguous", "`(1 + 2) + 3`", "`1 + (2 + 3)`"]);
    let mut language = Language::new(r#"syntax Start ::= Number | Start Start | """#);
    assert_has(&language.show("1"), &["ambiguous"]);
}

#[test]
fn avoid_gives_else_to_the_nearest_if() {
    let shown = Language::new(BLOCKS).show("if a: if b: c; else: d;");
    assert_eq!(shown, "[[if a : [if b : [c ;] else : [d ;]]] .Start]");
}

#[test]
fn a_preferred_prefix_reaches_as_far_right_as_it_can() {
    let mut language = Language::new(
        r#"syntax Start ::= Name | Number "->" Start [prefer]
           syntax Start ::= Start ";" Start [left] > Start "++" Start [left]"#,
    );
    assert_eq!(language.show("a; 1 -> b ++ c"), "[a ; [1 -> [b ++ c]]]");
    assert_eq!(language.show("a; 1 -> b; 2 -> c ++ d"), "[a ; [1 -> [b ; [2 -> [c ++ d]]]]]");
    assert_eq!(language.show("a ++ b; 1 -> c; d ++ e"), "[a ++ [b ; [1 -> [[c ; d] ++ e]]]]");
}

#[test]
fn the_most_specific_overload_is_taken() {
    let mut language = Language::new(
        r#"syntax Exp ::= Number | Name
           syntax Numbers ::= List{Number, ","} [overload(list)]
           syntax Start ::= List{Exp, ","} [overload(list)]
           syntax Start ::= Numbers"#,
    );
    assert_eq!(language.show("x, 1"), "[x , [1 , .Numbers]]");
    assert_eq!(language.show("1"), "[1 , .Numbers]");
    assert_eq!(language.show(""), ".Numbers");
}

#[test]
fn the_longest_token_wins_and_then_a_terminal_and_then_prec() {
    let mut language = Language::new(
        r#"syntax Hex ::= r"[a-f]+" [token, prec(1)]
           syntax Start ::= "add" Name | "hex" Hex"#,
    );
    assert_eq!(language.show("add addition"), "[add addition]");
    assert_eq!(language.show("hex face"), "[hex face]");
    assert_has(&language.show("add face"), &["unexpected `face`, expected Name"]);
    assert_has(&language.show("hex add"), &["unexpected `add`"]);
}

#[test]
fn layout_can_be_replaced() {
    let mut language = Language::new(
        r##"syntax #Layout ::= r"[ \\n]" | r"#[^\\n]*"  syntax Start ::= Name "//" Name"##,
    );
    assert_eq!(language.show("a # b\n // c"), "[a // c]");
}

#[test]
fn errors_name_what_cannot_be_seen() {
    let mut language = Language::new(ARITHMETIC);
    assert_has(&language.show("1 +\u{a0}2"), &["no-break space", "U+00A0"]);
    assert_has(&language.show("f(\u{201c}"), &["curly quote"]);
    assert_has(&language.show("1 /* 2"), &["never closed"]);
    assert_has(&language.show("(1 + 2"), &["unexpected end of the program", "`)`"]);
    assert_has(&language.show("1 2 ?"), &["2: unexpected `2`"]);
}

#[test]
fn a_sort_can_ask_for_locations() {
    let mut language = Language::new(r#"syntax Start [locations]  syntax Start ::= "-" Name"#);
    assert_eq!(language.show("\n - ab"), r#"[#location ( [- ab] , "program" , 2 , 2 , 2 , 6 )]"#);
}

#[test]
fn indentation_marks_blocks() {
    let lexical = r#"indentation = { headers = ["if", "else"], opener = ":", open = "INDENT", close = "DEDENT", brackets = [["(", ")"]] }"#;
    let mut language = Language::with(BLOCKS, lexical);
    let mut show = |text| language.show(text).replace(['[', ']'], "").replace(" .Start", "");
    assert_eq!(
        show("if a:\n  if b:\n\t(\nc)\n\n// note\n   d;\nelse:\n e;"),
        "if a : INDENT if b : INDENT ( c ) d ; DEDENT DEDENT else : INDENT e ; DEDENT"
    );
    assert_eq!(show("if a:\nb;\n  c;"), "if a : b ; c ;");
    assert_has(&show("if a: INDENT b; DEDENT"), &["unexpected"]);
}

#[test]
fn an_include_stands_for_the_tokens_of_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let library = folder.path().join("library");
    std::fs::create_dir(&library).unwrap();
    let main = folder.path().join("main");
    std::fs::write(&main, r#"a; use "part"; use "part"; z;"#).unwrap();
    std::fs::write(folder.path().join("part"), r#"b; use "main";"#).unwrap();
    std::fs::write(library.join("part"), r#"c; use "part";"#).unwrap();
    for (search, inner) in [(r#""beside", "include-folders""#, "b"), (r#""include-folders""#, "c")]
    {
        let lexical =
            format!(r#"include = {{ keyword = "use", terminator = ";", search = [{search}] }}"#);
        let mut language = Language::with(BLOCKS, &lexical);
        let file = language.sources.read(&main).unwrap();
        assert_eq!(
            language.show_file(file, std::slice::from_ref(&library)),
            format!("[[a ;] [[{inner} ;] [[{inner} ;] [[z ;] .Start]]]]")
        );
        assert_has(&language.show(r#"use "none";"#), &["cannot find", "none"]);
    }
}
