//! Runs the binary on programs whose comments say what it should find.

use std::path::{Path, PathBuf};
use std::process::Command;

/// What a command did.
pub struct Done {
    pub exit: i32,
    pub stdout: String,
    pub stderr: String,
}

/// What `check` reported.
pub struct Report {
    pub verdicts: Vec<String>,
    pub states: u64,
    pub done: Done,
}

/// Runs karst in the project's root.
pub fn karst(arguments: &[&str]) -> Done {
    let output = Command::new(env!("CARGO_BIN_EXE_karst"))
        .args(arguments)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env("KARST_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"))
        .env_remove("KARST_LIBRARY")
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let exit = output.status.code().unwrap();
    Done { exit, stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn check(program: &str, flags: &[&str]) -> Report {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("report.json");
    let done = karst(&[&["check", program, "--report", file.to_str().unwrap()], flags].concat());
    let text = std::fs::read_to_string(file).unwrap_or_else(|_| panic!("{}", done.stderr));
    let json: serde_json::Value = serde_json::from_str(&text).unwrap();
    let verdict = |property: &serde_json::Value| property["verdict"].as_str().unwrap().to_owned();
    let verdicts = json["properties"].as_array().unwrap().iter().map(verdict).collect();
    Report { verdicts, states: json["states"].as_u64().unwrap(), done }
}

/// Gives `action` the path of a file that holds this text.
pub fn with_file<T>(name: &str, text: &str, action: impl FnOnce(&str) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(name);
    std::fs::write(&file, text).unwrap();
    action(file.to_str().unwrap())
}

/// The files of one extension in a folder of the project, in order.
pub fn programs(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no .{extension} file");
    paths
}

/// Holds a program to its comments, which begin with `marker`: `holds` or `fails` after each
/// property, and perhaps a line `N states.`.
pub fn assert_comments(program: &Path, marker: &str) {
    let text = std::fs::read_to_string(program).unwrap();
    let comments = || text.lines().filter_map(|line| Some(line.rsplit_once(marker)?.1.trim()));
    let verdicts: Vec<&str> = comments().filter(|it| matches!(*it, "holds" | "fails")).collect();
    let report = check(program.to_str().unwrap(), &[]);
    assert_eq!(report.verdicts, verdicts, "{program:?}");
    assert_eq!(report.done.exit, i32::from(verdicts.contains(&"fails")), "{program:?}");
    if let Some(states) = comments().find_map(|it| it.strip_suffix(" states.")?.parse::<u64>().ok())
    {
        assert_eq!(report.states, states, "{program:?}");
    }
}

/// Checks that a program is refused with a message, at the place of its `@`.
pub fn assert_refused(name: &str, marked: &str, message: &str) {
    let (before, after) = marked.split_once('@').unwrap();
    let line = before.matches('\n').count() + 1;
    let column = before.rsplit('\n').next().unwrap().len() + 1;
    let done = with_file(name, &format!("{before}{after}"), |file| karst(&["check", file]));
    let is_placed = done.stderr.contains(&format!("{name}:{line}:{column} "));
    let is_right = done.exit == 2 && is_placed && done.stderr.contains(message);
    assert!(is_right, "{marked}\ngave {} and\n{}", done.exit, done.stderr);
}
