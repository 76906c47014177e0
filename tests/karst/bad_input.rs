//! Bad input gets one message and exit 2, and a file reads the same however it was saved.

use crate::sandbox::{HOP, POND, Sandbox};

#[test]
fn a_file_that_is_no_program_is_named_with_the_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("binary.hop", [0x7f, b'E', b'L', b'F', 2, 1, 1, 0, 0, 0, 0, 0, 3, 0, 0xff]);
    sandbox.write("cut.hop", "frog ann\nexpect \"x\" always");
    sandbox.write("folder.hop/inside", "");
    sandbox.write("empty.hop", "\u{feff} \n");
    sandbox.write("half.hop", [0xff, 0xfe, b'f', 0, b'r']);
    sandbox.write("padded.hop", "frog ann\r\n".repeat(9) + "\0");
    sandbox.write("word.hop", b"expect \x93x\x94");
    for (name, message) in [
        ("missing.hop", "missing.hop: there is no such file"),
        ("binary.hop", "binary.hop: it is a binary file"),
        ("folder.hop", "folder.hop: it is a folder"),
        ("cut.hop", "cut.hop:2:"),
        ("empty.hop", "empty.hop is empty"),
        ("half.hop", "half.hop: its UTF-16 is cut short"),
        ("padded.hop", "padded.hop: it has a NUL byte on line 10"),
        ("word.hop", "curly quote"),
    ] {
        sandbox.karst(&["run", name, "-d", HOP]).complains(2, message);
    }
    sandbox.karst(&["run", "cut.hop"]).complains(2, "no bundled language reads cut.hop");
    sandbox.karst(&["run", "-d", HOP]).complains(2, "no program was given");
}

#[test]
fn a_file_that_is_no_definition_is_named_with_the_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.k", "");
    sandbox.write("cut.k", "module CUT\n  syntax A ::=");
    sandbox.write("cycle.k", "module A imports CYCLE endmodule\nmodule CYCLE imports A endmodule");
    sandbox.write("folder/language.toml", "name = \"x\"\nsumary = \"\"");
    sandbox.write("bare/x.k", "");
    for (name, message) in [
        ("empty.k", "error: empty.k has no module"),
        ("cut.k", "cut.k:2:"),
        ("cycle.k", "cycle.k:"),
        ("folder", "language.toml:2:1"),
        ("bare", "has no language.toml"),
        ("nothing", "no file, folder or bundled language is called `nothing`"),
    ] {
        sandbox.karst(&["lint", name]).complains(2, message);
    }
}

#[test]
fn a_bad_parameter_is_named_and_the_nearest_suggested() {
    let sandbox = Sandbox::new();
    for (flags, message) in [
        (["-c", "edge=warp"], "`edge`: `warp` is unknown; did you mean `wrap`?"),
        (["-c", "length=0"], "`length`: it is at least 1"),
        (["-c", "length=long"], "`length`: `long` is not an integer"),
        (["-c", "lenght=3"], "unknown parameter `lenght`; did you mean `length`?"),
        (["-c", "egde=wrap"], "did you mean `edge`?"),
        (["-c", "length"], "NAME=VALUE"),
        (["--property", "shrot"], "unknown property `shrot`; did you mean `short`?"),
        (["--formula", "always ann > 3"], "--formula:1:12"),
    ] {
        sandbox.pond("check", &flags).complains(2, message);
    }
}

#[test]
fn each_configuration_variable_needs_a_value_of_its_sort() {
    let sandbox = Sandbox::with_rules("imports INT configuration <k> $SIZE:Int </k>");
    sandbox.own("run", &[]).complains(2, "-c SIZE=VALUE");
    sandbox.own("run", &["-cSIZ=1"]).complains(2, "did you mean `SIZE`?");
    sandbox.own("run", &["-cSIZE=big"]).complains(2, "-c SIZE:1:1");
    sandbox.own("run", &["-cSIZE=1", POND]).complains(2, "has no $PGM");
    sandbox.own("check", &["-cSIZE=1"]).complains(2, "--formula");
}

#[test]
fn every_usual_way_of_saving_a_language_gives_the_same_verdicts() {
    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(unit).collect()
    }
    let ways: [fn(&str) -> Vec<u8>; 7] = [
        |text| {
            "\u{feff}"
                .chars()
                .chain(text.chars())
                .flat_map(|it| u32::from(it).to_le_bytes())
                .collect()
        },
        |text| format!("\u{feff}{}", text.trim_end()).into(),
        |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
        |text| text.replace('\n', "\r").into(),
        |text| text.replace("  ", "\t").into(),
        |text| text.replace("little", "l\u{e9}ger").chars().map(|letter| letter as u8).collect(),
    ];
    let clean = Sandbox::new().pond("check", &[]);
    for save in ways {
        let sandbox = Sandbox::new();
        for name in ["language.toml", "hop.k", "pond.hop"] {
            sandbox
                .write(&format!("mon été/{name}"), save(&sandbox.read(&format!("{HOP}/{name}"))));
        }
        let saved = sandbox.karst(&["check", "mon été/pond.hop", "-d", "mon été"]);
        assert_eq!(saved.exits(1), clean.stdout);
    }
}

#[test]
fn a_control_character_in_a_program_does_not_reach_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write("escape.hop", r#"frog ann expect "\x1b[2J" always ann < 9"#);
    assert_eq!(sandbox.karst(&["check", "escape.hop", "-d", HOP]).exits(0), "\u{fffd}[2J: holds\n");
}

#[test]
fn a_lone_rule_file_takes_an_empty_program_if_its_grammar_does() {
    let sandbox = Sandbox::with_rules(
        r#"syntax A ::= "a" syntax As ::= List{A, ""}
        configuration <k> $PGM:As </k>"#,
    );
    sandbox.write("empty", "");
    assert_eq!(sandbox.own("run", &["empty"]).words(), "<k> .As ~> .K </k>");
}

#[test]
fn a_definition_that_nests_too_deeply_is_refused() {
    let cells = |depth| {
        let nest = |inner, level| format!("<c{level}> {inner} </c{level}>");
        format!("imports INT configuration {}", (1..depth).fold("<k> 0 </k>".into(), nest))
    };
    Sandbox::with_rules(&cells(100)).own("run", &[]).exits(0);
    Sandbox::with_rules(&cells(101)).own("run", &[]).complains(2, "at most 100 deep");
    let term = format!("imports INT rule 0 => {}1{}", "(".repeat(6000), ")".repeat(6000));
    Sandbox::with_rules(&term).own("run", &[]).complains(2, "at most 5000 deep");
}

#[test]
fn a_huge_constant_is_not_computed_until_a_rule_needs_it() {
    let rules = "imports INT configuration <k> $N:Int </k>
        rule 1 => 3 ^Int 100000000
        rule 2 => (1 <<Int 70000) >>Int 69998";
    assert_eq!(Sandbox::with_rules(rules).own("run", &["-cN=2"]).words(), "<k> 4 ~> .K </k>");
}

#[test]
fn a_result_never_replaces_an_input() {
    let sandbox = Sandbox::with_rules("imports INT configuration <k> 0 </k>");
    let before = sandbox.read("t.k");
    sandbox.own("run", &["--output-file", "./t.k"]).complains(2, "it is an input");
    assert_eq!(sandbox.read("t.k"), before);
}
