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

/// Runs a command on a program. The flags are split as by a shell.
pub fn karst(command: &str, program: &Path, flags: &str) -> Outcome {
    let output = Command::new(env!("CARGO_BIN_EXE_karst"))
        .env("KARST_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"))
        .env_remove("KARST_LIBRARY")
        .current_dir(project(""))
        .arg(command)
        .arg(program)
        .args(shlex::split(flags).unwrap())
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

/// The same, for a program with this text.
pub fn check_text(name: &str, text: &str, flags: &str) -> (String, u64) {
    let (_folder, program) = scratch(name, text);
    check(&program, flags)
}

/// Runs a command on a program with this text.
pub fn karst_on(command: &str, name: &str, text: &str, flags: &str) -> Outcome {
    let (_folder, program) = scratch(name, text);
    karst(command, &program, flags)
}

/// The verdicts on a program under `examples/`.
pub fn verdicts(example: &str, flags: &str) -> String {
    check(&project("examples").join(example), flags).0
}

/// Asserts that the tests in a language's folder pass, and apply each of its rules.
pub fn assert_covered(language: &str) {
    let outcome = karst("test", &Path::new("languages").join(language), "--coverage");
    let lines = outcome.stdout.lines().filter(|line| !line.starts_with("ok "));
    let said = lines.collect::<Vec<_>>().join("\n");
    let is_covered = said.contains("rules applied") && !said.contains("never applied");
    assert!(outcome.code == 0 && is_covered, "{said}\n{}", outcome.stderr);
}

/// Holds a folder's programs to their comments, which begin with `marker`: `holds` or `fails` after
/// each property, and perhaps a line `N states.`. A program with no such comment is left out.
pub fn assert_comments(folder: &str, marker: &str) {
    let files = std::fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut checked = 0;
    for program in files.filter(|path| path.is_file()) {
        let text = std::fs::read_to_string(&program).unwrap();
        let comments = || text.lines().filter_map(|line| Some(line.rsplit_once(marker)?.1.trim()));
        let expected: Vec<_> = comments().filter(|it| matches!(*it, "holds" | "fails")).collect();
        if !expected.is_empty() {
            let (verdicts, states) = check(&program, "");
            assert_eq!(verdicts, expected.join(" "), "{program:?}");
            let counted = comments().find_map(|it| it.strip_suffix(" states.")?.parse().ok());
            assert_eq!(states, counted.unwrap_or(states), "{program:?}");
            checked += 1;
        }
    }
    assert!(checked > 0, "{folder} has no program with verdicts");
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
