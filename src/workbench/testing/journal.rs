//! What a test's process tells `karst test`, in a file that the environment names.
//!
//! Each entry is written as it happens, so it does not matter how the process ends.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::coverage::Place;
use crate::machine::RuleId;
use crate::model::Language;
use crate::source::{Diagnostic, Severity, Sources};

/// The variable that names the file.
pub(super) const PATH: &str = "KARST_TEST_JOURNAL";
/// The variable that asks for the rules too.
pub(super) const WITH_RULES: &str = "KARST_TEST_COVERAGE";

static FILE: LazyLock<Option<File>> =
    LazyLock::new(|| File::options().append(true).open(std::env::var_os(PATH)?).ok());

#[derive(Serialize, Deserialize)]
pub(super) enum Entry {
    /// A diagnostic was shown.
    Said { is_error: bool, place: Option<String>, message: String },
    /// A rule applied for the first time.
    Applied(Place),
}

fn write(entry: &Entry) {
    if let (Some(mut file), Ok(line)) = (FILE.as_ref(), serde_json::to_string(entry)) {
        // What is lost here shows as a difference, or as a rule that never applied.
        _ = file.write_all((line + "\n").as_bytes());
    }
}

pub(super) fn read(path: &Path) -> std::io::Result<Vec<Entry>> {
    let text = std::fs::read_to_string(path)?;
    Ok(text.lines().filter_map(|line| serde_json::from_str(line).ok()).collect())
}

/// Notes an error or a warning, if this process is a test.
pub fn note(diagnostic: &Diagnostic, sources: &Sources) {
    if FILE.is_some() && diagnostic.severity != Severity::Note {
        let position = sources.position(diagnostic.span);
        write(&Entry::Said {
            is_error: diagnostic.severity == Severity::Error,
            place: position.map(|(file, line, column)| format!("{file}:{line}:{column}")),
            message: diagnostic.message.clone(),
        });
    }
}

/// Has each rule of a language noted when it first applies, if this process is a test that should.
pub fn note_rules(language: &mut Language) {
    if FILE.is_none() || std::env::var_os(WITH_RULES).is_none() {
        return;
    }
    let (core, sources) = (language.core(), language.sources().clone());
    let rules = core.steps.iter().chain(&core.equations);
    let rules: Vec<_> = rules.map(|rule| (rule.span, AtomicBool::new(false))).collect();
    let steps = core.steps.len();
    language.listen(Arc::new(move |rule| {
        let (span, is_noted) = match rule {
            RuleId::Step(index) => &rules[index as usize],
            RuleId::Equation(index) => &rules[steps + index as usize],
            RuleId::Query(_) => return,
        };
        if !is_noted.load(Relaxed) && !is_noted.swap(true, Relaxed) {
            Place::of(*span, &sources).into_iter().for_each(|it| write(&Entry::Applied(it)));
        }
    }));
}
