//! Runs the `karst` command on the programs of a bundled language.

use std::path::{Path, PathBuf};
use std::process::Command;

/// How a command ended, and what it printed.
pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A path inside the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Runs a command on a program. The flags are separated by blanks.
pub fn karst(command: &str, program: &Path, flags: &str) -> Outcome {
    let output = Command::new(env!("CARGO_BIN_EXE_karst"))
        .env("KARST_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"))
        .current_dir(project(""))
        .arg(command)
        .arg(program)
        .args(flags.split_whitespace())
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        code: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// A folder that holds one file, and that file's path.
pub fn scratch(name: &str, text: &str) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    (folder, path)
}

/// The verdicts of `karst check`, separated by blanks, and the number of states.
pub fn check(program: &Path, flags: &str) -> (String, u64) {
    let (_folder, file) = scratch("report.json", "");
    let outcome = karst("check", program, &format!("{flags} --report {}", file.display()));
    let report: serde_json::Value = serde_json::from_slice(&std::fs::read(file).unwrap())
        .unwrap_or_else(|_| panic!("no report: {}", outcome.stderr));
    let properties = report["properties"].as_array().unwrap().iter();
    let verdicts: Vec<_> = properties.map(|it| it["verdict"].as_str().unwrap()).collect();
    (verdicts.join(" "), report["states"].as_u64().unwrap_or_default())
}

/// The verdicts on a program under `examples/`.
pub fn verdicts(example: &str, flags: &str) -> String {
    check(&project("examples").join(example), flags).0
}

/// Asserts that `karst check` rejects a program, with a message that has these words, at this line.
pub fn assert_rejected(name: &str, text: &str, line: usize, words: &str) {
    let (_folder, program) = scratch(name, text);
    let Outcome { code, stderr, .. } = karst("check", &program, "");
    assert_eq!(code, 2, "{text}\n{stderr}");
    assert!(stderr.contains(words) && stderr.contains(&format!("{name}:{line}:")), "{stderr}");
}

/// Asserts that `karst test` passes on a language's folder, and gives the lines about the rules
/// that no test applies.
pub fn assert_outputs(language: &str) -> Vec<String> {
    let outcome = karst("test", &Path::new("languages").join(language), "--coverage");
    assert_eq!(outcome.code, 0, "{}{}", outcome.stdout, outcome.stderr);
    assert!(outcome.stdout.contains(&format!("coverage of {language}: ")), "{}", outcome.stdout);
    outcome.stdout.lines().filter(|line| line.contains("never applied")).map(String::from).collect()
}

/// A copy of a language's folder, in one file of which a text is replaced.
pub fn edited(language: &str, file: &str, old: &str, new: &str) -> tempfile::TempDir {
    let copy = tempfile::tempdir().unwrap();
    for entry in std::fs::read_dir(project("languages").join(language)).unwrap() {
        let entry = entry.unwrap();
        if entry.path().is_file() {
            std::fs::copy(entry.path(), copy.path().join(entry.file_name())).unwrap();
        }
    }
    let text = std::fs::read_to_string(copy.path().join(file)).unwrap();
    assert!(text.contains(old), "{file} has no `{old}`");
    std::fs::write(copy.path().join(file), text.replacen(old, new, 1)).unwrap();
    copy
}
