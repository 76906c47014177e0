//! Reading definitions: files, modules, the signature, older spellings and kompile's checks.

use karst::model::{Inputs, Language, LoadOptions};
use karst::source::{Diagnostic, Sources};
use karst::syntax::definition::Definition;
use karst::syntax::grammar::Builds;
use karst::syntax::{ReadOptions, read};
use karst::term::{Item, SymbolId};

/// Reads the first of some files. An error is given as its line and its message.
fn read_files(files: &[(&str, &str)], options: &ReadOptions) -> Result<Definition, Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let include_folders = vec![folder.path().join("include")];
    let options = ReadOptions { include_folders, ..options.clone() };
    let mut sources = Sources::default();
    let result = read(&mut sources, folder.path().join(files[0].0), &options);
    let describe = |error: &Diagnostic| {
        let line = sources.position(error.span).map_or(0, |(_, line, _)| line);
        format!("{line}: {}", error.message)
    };
    result.map_err(|errors| errors.iter().map(describe).collect())
}

fn load(text: &str) -> Result<Definition, Vec<String>> {
    read_files(&[("t.k", text)], &ReadOptions::default())
}

fn lint(text: &str) -> Result<Definition, Vec<String>> {
    read_files(&[("t.k", text)], &ReadOptions { strict: true, ..ReadOptions::default() })
}

fn symbol(definition: &Definition, label: &str) -> SymbolId {
    definition.signature.find_symbol(label).unwrap_or_else(|| panic!("no symbol {label}"))
}

#[test]
fn files_are_found_beside_on_the_include_path_and_in_karst_and_read_once() {
    let files = [
        ("t.md", "Prose\n```k\nrequires \"a/a.k\"\nmodule T imports A imports B endmodule\n```"),
        ("a/a.k", r#"requires "../t.md" requires "b.k" module A syntax S ::= "a" endmodule"#),
        ("include/b.k", r#"requires "substitution.md" module B imports SUBSTITUTION endmodule"#),
    ];
    let definition = read_files(&files, &ReadOptions::default()).unwrap();
    assert!(definition.signature.find_symbol("a_A_S").is_some());
    assert!(definition.signature.find_sort("KVar").is_some());
    assert!(definition.signature.find_sort("RangeMap").is_none(), "nothing imports it");
}

#[test]
fn a_rule_goes_on_across_prose() {
    let text = "```k\nmodule T imports BOOL syntax S ::= \"a\" rule a => a\n```\nonly if\n\
                ```k\nrequires false endmodule\n```\n";
    let definition = read_files(&[("t.md", text)], &ReadOptions::default()).unwrap();
    assert!(definition.sentences.last().unwrap().body.requires.is_some());
}

#[test]
fn private_syntax_is_seen_by_its_importer_alone() {
    let with = |rule: &str| {
        lint(&format!(
            r#"module A syntax S ::= "a" | "hidden" [private] endmodule
               module B imports private A syntax S ::= "b" rule a => b endmodule
               module T imports B {rule} endmodule"#
        ))
    };
    assert!(with("rule b => b").is_ok());
    assert!(with("rule a => b").is_err());
    assert!(with("imports A rule a => b").is_ok());
    assert!(with("imports A rule hidden => b").is_err());
}

#[test]
fn a_symbolic_module_is_left_out() {
    let text = "module S [symbolic] rule no parse endmodule module T imports S endmodule";
    assert!(load(text).unwrap().sentences.iter().all(|sentence| sentence.module != "S"));
}

#[test]
fn programs_see_the_program_parsing_module() {
    let definition = load(
        r#"module W syntax Word [token] endmodule
           module W-PROGRAM-PARSING imports W syntax Word ::= r"[a-z]{Tail}" [token]
             syntax lexical Tail = r"x|y" endmodule
           module T-SYNTAX imports W endmodule
           module T imports T-SYNTAX endmodule"#,
    );
    let grammar = &definition.unwrap().grammars["T-SYNTAX"];
    assert_eq!(grammar.productions[0].items, [Item::Regex("[a-z](x|y)".into())]);
    assert_eq!(grammar.productions[0].builds, Builds::Token);
}

#[test]
fn priorities_are_transitive_across_declarations() {
    let definition = load(
        r#"module T
             syntax E ::= E "^" E [symbol(pow), right] > E "*" E [symbol(mul), group(product)]
             syntax E ::= left: E "+" E [symbol(add)] | E "-" E [symbol(sub)]
             syntax priority product > add
           endmodule"#,
    )
    .unwrap();
    let [pow, mul, add, sub] = ["pow", "mul", "add", "sub"].map(|label| symbol(&definition, label));
    let precedence = &definition.grammars["T"].precedence;
    assert!(precedence.tighter.contains(&(pow, add)) && precedence.tighter.contains(&(mul, add)));
    assert!(!precedence.tighter.contains(&(pow, sub)) && !precedence.tighter.contains(&(add, mul)));
    assert!(precedence.left.contains(&(add, sub)) && precedence.right.contains(&(pow, pow)));
    assert!(!precedence.right.contains(&(add, sub)));
}

#[test]
fn overloads_come_most_specific_first() {
    let definition = load(
        r#"module T
             syntax A ::= B | f(A) [symbol(a), overload(f)]
             syntax B ::= C | f(B) [symbol(b), overload(f)]
             syntax C ::= f(C) [symbol(c), overload(f)]
           endmodule"#,
    )
    .unwrap();
    let [a, b, c] = ["a", "b", "c"].map(|label| symbol(&definition, label));
    assert_eq!(definition.signature[a].overloads, [c, b]);
    assert_eq!(definition.signature[c].overloads, []);
}

#[test]
fn a_parametric_production_has_a_symbol_for_each_declared_width() {
    let definition = load(
        "module T imports MINT syntax MInt{8} syntax MInt{16}
           syntax {W} KItem ::= f(MInt{W}) [symbol(f)] endmodule",
    )
    .unwrap();
    let signature = &definition.signature;
    let instances = signature.symbols().filter(|(_, symbol)| symbol.label == "f");
    let sorts: Vec<_> = instances.map(|(_, symbol)| &signature[symbol.arguments[0]].name).collect();
    assert_eq!(sorts, ["MInt{8}", "MInt{16}"]);
}

#[test]
fn older_spellings_run_with_one_warning_each_but_do_not_lint() {
    let text = r#"require "domains.k"
        module T-SYNTAX endmodule
        module T import INT import BOOL
          syntax S ::= "a" [first] | "b" [second, klabel(b), symbol] | "c"
          syntax priorities first > second
          rule a => . when 1 ==K 1 [structural]
          rule b => . when true [structural]
          rule c => a [macro]
        endmodule"#;
    let warnings = load(text).unwrap().warnings;
    for modern in
        ["`requires`", "domains.md", "`imports`", "group(", "`symbol(x)`", "`priority`", "`.K`"]
    {
        let naming = warnings.iter().filter(|warning| warning.message.contains(modern)).count();
        assert_eq!(naming, if modern == "`requires`" { 2 } else { 1 }, "{modern}: {warnings:#?}");
    }
    assert!(lint(text).is_err());
}

#[test]
fn a_definition_that_imports_no_builtin_is_given_them() {
    let text = "module T-SYNTAX syntax E ::= Int | Id endmodule
                module T imports T-SYNTAX rule 1 => 1 +Int 1 endmodule";
    assert!(load(text).unwrap().warnings[0].message.contains("imports DOMAINS"));
    assert!(lint(text).unwrap_err()[0].starts_with("1: the sort Int is not declared"));
}

#[test]
fn an_older_definition_keeps_a_module_name_that_k_has_taken_since() {
    let text = r#"module BYTES syntax Byte ::= "byte" endmodule
                  module T imports BYTES imports MINT rule byte => byte endmodule"#;
    assert!(load(text).unwrap().signature.find_symbol("byte_BYTES_Byte").is_some());
    assert!(lint(text).unwrap_err()[0].contains("a builtin has that name"));
}

#[test]
fn an_older_macro_may_widen_its_sort_and_a_blank_separator_is_none() {
    let text = r#"module T syntax D ::= "two" | "one" syntax Ds ::= List{D, " "}
                  rule two => one one .Ds [macro] endmodule"#;
    assert_eq!(load(text).unwrap().grammars["T"].lists[0].separator, "");
}

#[test]
fn k4_overloads_lists_with_the_same_separator() {
    let text = r#"module T syntax E ::= Id syntax Es ::= List{E, ","} | Is
                  syntax Is ::= List{Id, ","} endmodule"#;
    let definition = load(text).unwrap();
    let [upper, lower] = &definition.grammars["T"].lists[..] else { panic!("two lists") };
    assert_eq!(definition.signature[upper.cons].overloads, [lower.cons]);
    assert_eq!(definition.signature[upper.nil].overloads, [lower.nil]);
}

#[test]
fn the_bundled_library_lints() {
    let text = r#"requires "rat.md" requires "json.md" requires "substitution.md"
                  module T imports RAT imports JSON imports SUBSTITUTION endmodule"#;
    assert_eq!(lint(text).err(), None);
}

#[test]
fn the_machine_integers_of_k4_wrap() {
    // 200 + 100 = 256 + 44, and 200 is -56 as a signed byte. 0xc8 0x64 has 0x86 in its middle.
    let text = r#"module T-SYNTAX endmodule
        module T imports MINT imports INT imports LIST
          configuration <k>
            ListItem(uvalueMInt(addMInt(mi(8, 200), mi(8, 100))))
            ListItem(svalueMInt(ashrMInt(mi(8, 200), 2)))
            ListItem(uvalueMInt(extractMInt(concatenateMInt(mi(8, 200), mi(8, 100)), 4, 12)))
            ListItem(overflowMInt(uaddMInt(mi(8, 200), mi(8, 100))))
            ListItem(overflowMInt(saddMInt(mi(8, 200), mi(8, 100))))
            ListItem(#parseToken("Int", "7"))
          </k>
        endmodule"#;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.k"), text).unwrap();
    let language = Language::load(folder.path().join("t.k"), &LoadOptions::default()).unwrap();
    let program = language.program(&Inputs::default()).unwrap();
    let state = program.stepper().initial_states().unwrap().remove(0);
    let printed: String = program.printer().pretty(&state).split_whitespace().collect();
    let items = ["44", "-14", "134", "true", "false", "7"].map(|item| format!("ListItem({item})"));
    assert_eq!(printed, format!("<k>{}~>.K</k>", items.concat()));
}

#[test]
fn each_fault_is_reported_at_its_line() {
    for (sentences, cause) in [
        ("imports U", "there is no module U"),
        ("imports T", "T imports T"),
        ("syntax S ::= Exp", "the sort Exp is not declared"),
        ("syntax S ::= TopCell", "the sort TopCell is not declared"),
        ("syntax S ::= R syntax R ::= S", "subsorts form a circle"),
        ("syntax priority a > b", "no production has the group"),
        (r#"syntax S ::= "a" [group(a)] syntax priority a > a"#, "priorities form a circle"),
        (r#"syntax S ::= List{S, ","}"#, "cannot be one too"),
        (r#"syntax S ::= "(" List{Int, ","} ")""#, "must be a whole production"),
        (r#"syntax S ::= "(" S S ")" [bracket]"#, "exactly one S"),
        (r#"syntax S ::= S "+" Int [left]"#, "`left` has no effect"),
        (r#"syntax S ::= "a" [symbol(x)] | "b" [symbol(x)]"#, "the symbol x is used twice"),
        (r#"syntax S ::= "a" [format(%2)]"#, "the format has %2"),
        (r#"syntax S ::= "a" [owise]"#, "a production cannot have `owise`"),
        (r#"syntax S ::= "a" [prec]"#, "needs a value"),
        (r#"syntax S ::= r"{Digit}" [token]"#, "no `syntax lexical Digit`"),
        (r#"syntax S ::= r"[z-a]" [token]"#, "malformed"),
        ("syntax Int ::= zero()", "a sort of builtin values"),
        ("syntax Bool ::= isInt(Int) [function]", "K declares isInt itself"),
        ("syntax {P} S{P}", "only MInt has a parameter"),
        ("rule [r]: 1 => 2 rule [r]: 2 => 3", "the label T.r is used twice"),
        ("rule _N:Int => _N", "must not begin with _"),
        ("rule 1 => 2 [simplification]", "needs a function"),
        ("claim 1 => 2", "belongs in a specification"),
    ] {
        let errors = lint(&format!("module T imports INT imports BOOL\n{sentences}\nendmodule"));
        let first = errors.err().unwrap_or_else(|| panic!("accepted: {sentences}")).remove(0);
        assert!(first.starts_with("2: ") && first.contains(cause), "{sentences}: {first}");
    }
}

#[test]
fn a_long_chain_of_imports_needs_no_stack() {
    let chain = (0..20_000).map(|n| format!("module M{n} imports M{} endmodule\n", n + 1));
    let text = chain.collect::<String>() + "module M20000 endmodule module T imports M0 endmodule";
    assert_eq!(load(&text).unwrap().main_module, "T");
}
