//! Loading a definition and parsing a program, at one and at ten times the size of the largest in
//! K's tutorial. Criterion's throughput is the same at both sizes if the time is linear.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use karst::model::{Language, LoadOptions, Source};

/// The tutorial's largest definition, typed KOOL, has about 120 rules and 100 productions.
const FEATURES: usize = 25;
const RULES_IN_A_FEATURE: usize = 5;
const FEATURES_IN_A_MODULE: usize = 5;
/// Its longest program has about 150 lines.
const LINES: usize = 150;
const SCALES: [usize; 2] = [1, 10];

const BASE: &str = r#"
module BASE-SYNTAX
  imports DOMAINS-SYNTAX
  syntax Exp ::= Int | Bool | Id | "(" Exp ")" [bracket]
               > Exp "*" Exp [left, strict]
               > Exp "+" Exp [left, strict]
  syntax Stmt ::= Id "=" Exp ";" [strict(2)] | "while" "(" Exp ")" "{" Stmts "}"
  syntax Stmts ::= List{Stmt, ""}
endmodule

module BASE
  imports BASE-SYNTAX
  imports DOMAINS
  syntax KResult ::= Int | Bool
  configuration <t> <k> $PGM:Stmts </k> <env> .Map </env> <log> .List </log> </t>
endmodule
"#;

/// A sort, four productions and five rules, each with `{n}` for the feature's number.
const SYNTAX: &str = r#"
  syntax Tag{n} ::= "tag{n}"
  syntax Exp ::= op{n}(Exp, Exp) [strict]
  syntax Stmt ::= "do" Tag{n} Id "with" Exp ";" [strict(3)]
"#;
const RULES: &str = r#"
  syntax Int ::= f{n}(Int, Int) [function]
  rule f{n}(A, B) => A +Int B *Int {n} requires A <Int B
  rule f{n}(A, _) => A [owise]
  rule op{n}(A:Int, B:Int) => f{n}(A, B)
  rule <k> do tag{n} X with V:Int; => .K ...</k>
       <env>... X |-> (_ => V) ...</env> <log>... .List => ListItem({n}) </log>
  rule <k> do tag{n} X with V:Int; => X = V + 1; ...</k> <env> E </env> requires notBool X in_keys(E)
"#;

/// Writes a definition whose features are spread over modules, as a large language's are.
fn definition(folder: &Path, features: usize) -> PathBuf {
    let mut text = String::from(BASE);
    let [mut syntax_imports, mut imports] = [String::new(), String::new()];
    for first in (0..features).step_by(FEATURES_IN_A_MODULE) {
        let numbers = first..first + FEATURES_IN_A_MODULE;
        let [syntax, rules] = [SYNTAX, RULES].map(|template| {
            numbers.clone().map(|n| template.replace("{n}", &n.to_string())).collect::<String>()
        });
        _ = writeln!(text, "module M{first}-SYNTAX imports BASE-SYNTAX {syntax} endmodule");
        _ = writeln!(
            text,
            "module M{first} imports BASE imports M{first}-SYNTAX {rules} endmodule"
        );
        _ = write!(syntax_imports, " imports M{first}-SYNTAX");
        _ = write!(imports, " imports M{first}");
    }
    _ = writeln!(
        text,
        "module BIG-SYNTAX {syntax_imports} endmodule module BIG {imports} endmodule"
    );
    let path = folder.join("big.k");
    std::fs::write(&path, text).unwrap();
    path
}

fn program(lines: usize) -> String {
    let line = |line: usize| match (line % 3, line % FEATURES) {
        (0, n) => format!("x{n} = 1 + op{n}(y, {line}) * (z + 2);\n"),
        (1, n) => format!("do tag{n} y with x{n} * x{n} + 1;\n"),
        (_, n) => format!("while (x{n}) {{ y = y + {line}; z = 0; }}\n"),
    };
    (0..lines).map(line).collect()
}

fn loading(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("load");
    group.sample_size(20);
    for features in SCALES.map(|scale| scale * FEATURES) {
        let folder = tempfile::tempdir().unwrap();
        let (path, rules) = (definition(folder.path(), features), features * RULES_IN_A_FEATURE);
        group.throughput(Throughput::Elements(rules as u64));
        for (name, cache) in [("cold", None), ("cached", Some(folder.path().join("cache")))] {
            let options = LoadOptions { cache, ..LoadOptions::default() };
            group.bench_function(BenchmarkId::new(name, format!("{rules} rules")), |bencher| {
                bencher.iter(|| Language::load(&path, &options).unwrap());
            });
        }
    }
    group.finish();
}

fn parsing(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().unwrap();
    let language =
        Language::load(definition(folder.path(), FEATURES), &LoadOptions::default()).unwrap();
    let mut group = criterion.benchmark_group("parse");
    for lines in SCALES.map(|scale| scale * LINES) {
        let source = Source::Text(program(lines));
        group.throughput(Throughput::Elements(lines as u64));
        group.bench_function(format!("{lines} lines"), |bencher| {
            bencher.iter(|| language.parse(&source).unwrap());
        });
    }
    group.finish();
}

criterion_group!(benches, loading, parsing);
criterion_main!(benches);
