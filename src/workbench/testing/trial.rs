//! Runs one test, and compares what it did with its expected files.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};

use similar::TextDiff;

use super::Plan;
use super::case::{Case, or_here};
use super::coverage::Place;
use super::definition::seen_from;
use super::journal::{self, Entry};
use crate::explore::Limit;
use crate::model::Language;
use crate::report::Destination;
use crate::report::text::{limit, printable};
use crate::source::decode;

/// What an `.args` file can begin with. The first is the default.
const COMMANDS: [&str; 4] = ["run", "search", "check", "parse"];
/// The most bytes that a test may print.
const MOST_OUTPUT: u64 = 16 << 20;
/// The most lines that are shown of a difference.
const MOST_SHOWN: usize = 60;

pub enum Verdict {
    Passed,
    /// The expected files were changed in this way.
    Updated(String),
    Failed(String),
}

/// The tests of one definition.
pub struct Trial<'a> {
    pub plan: &'a Plan,
    pub definition: &'a Path,
    pub language: &'a Language,
}

/// What a test's process did.
struct Done {
    output: String,
    /// What its `.err` file should hold.
    ending: String,
    /// Whether it can do without that file.
    is_ordinary: bool,
}

impl Trial<'_> {
    /// A test's verdict, and the rules that it applied.
    pub fn judge(&self, case: &Case) -> (Verdict, Vec<Place>) {
        let mut applied = Vec::new();
        let verdict = self.execute(case, &mut applied).and_then(|done| self.compare(case, &done));
        (verdict.unwrap_or_else(|reason| Verdict::Failed(shown(&reason))), applied)
    }

    fn program<'c>(&self, case: &'c Case) -> Result<Option<&'c String>, String> {
        let manifest = self.language.manifest();
        let extension = |file: &str| file.rsplit('.').next().unwrap_or_default().to_lowercase();
        let mut found: Vec<&String> = case.programs.iter().collect();
        found.retain(|file| !matches!(&*extension(file), "k" | "md") || **file == case.stem);
        if found.len() > 1 {
            found.retain(|file| manifest.extensions.contains(&extension(file)));
            if found.len() != 1 {
                return Err(format!("its program could be {}", case.programs.join(" or ")));
            }
        }
        let needs_one = self.language.core().variables.iter().any(|it| it.name == "PGM");
        if found.is_empty() && needs_one && !case.file("args").is_file() {
            return Err("it has no program".into());
        }
        Ok(found.pop())
    }

    /// The test's command, and its name.
    fn command(&self, case: &Case) -> Result<(Command, String), String> {
        let arguments = case.file("args");
        let words = shlex::split(&read(&arguments)?.unwrap_or_default());
        let mut words =
            words.ok_or(format!("{} has a quote that is not closed", arguments.display()))?;
        let is_named = words.first().is_some_and(|first| COMMANDS.contains(&&**first));
        let name = if is_named { words.remove(0) } else { COMMANDS[0].to_owned() };
        let has = |flag: &str| words.iter().any(|word| word.split('=').next() == Some(flag));

        let binary =
            std::env::current_exe().map_err(|cause| format!("cannot find karst: {cause}"))?;
        let mut command = Command::new(binary);
        command.current_dir(or_here(&case.folder)).arg(&name).args(self.program(case)?);
        if !has("--definition") && !words.iter().any(|word| word.starts_with("-d")) {
            command.arg("--definition").arg(seen_from(&case.folder, self.definition));
        }
        let options = &self.plan.options;
        for folder in &options.include_folders {
            command.arg("-I").arg(seen_from(&case.folder, folder));
        }
        let is_random = match &*name {
            _ if words.iter().any(|word| word.starts_with("--search")) => false,
            "run" => self.language.manifest().run.random || has("--random") || has("--runs"),
            _ => has("--runs") || has("--precision"),
        };
        let works = name != "parse";
        let defaults = [
            ("--main-module", options.main_module.clone()),
            ("--syntax-module", options.syntax_module.clone()),
            ("--md-selector", options.md_selector.clone()),
            ("--timeout", works.then(|| self.plan.timeout.as_secs_f64().to_string())),
            // These two make it print the same each time.
            ("--threads", works.then(|| "1".into())),
            ("--seed", is_random.then(|| "0".into())),
        ];
        for (flag, value) in defaults {
            command.args(value.filter(|_| !has(flag)).map(|value| format!("{flag}={value}")));
        }
        command.args(&words);
        Ok((command, name))
    }

    fn execute(&self, case: &Case, applied: &mut Vec<Place>) -> Result<Done, String> {
        let (mut command, name) = self.command(case)?;
        let broken = |cause: io::Error| format!("cannot run it: {cause}");
        let notes = tempfile::NamedTempFile::new().map_err(broken)?;
        command.env(journal::PATH, notes.path());
        command.envs(self.plan.coverage.then_some((journal::WITH_RULES, "1")));
        let input = case.file("in");
        let input = input.exists().then(|| File::open(input)).transpose().map_err(broken)?;
        command.stdin(input.map_or(Stdio::null(), Stdio::from));
        let (code, output, errors) = capture(&mut command).map_err(broken)?;

        let (mut ending, mut has_error) = (String::new(), false);
        for entry in journal::read(notes.path()).map_err(broken)? {
            match entry {
                Entry::Applied(place) => applied.push(place),
                Entry::Said { is_error: false, message, .. }
                    if self.language.warnings().iter().any(|it| it.message == message) => {}
                Entry::Said { is_error, place, message } => {
                    has_error |= is_error;
                    let place = place.map(|place| place + ": ").unwrap_or_default();
                    let kind = if is_error { "error" } else { "warning" };
                    ending += &format!("{place}{kind}: {message}\n");
                }
            }
        }
        if output.len() as u64 >= MOST_OUTPUT {
            return Err(format!("it printed more than {} MiB", MOST_OUTPUT >> 20));
        }
        let Some(code) = code else { return Err(format!("it was killed\n{errors}")) };
        // Bad flags and a slow machine say nothing about the language, so no file can expect them.
        if (code == 2 && !has_error && errors.contains("--help"))
            || (code == 3 && errors.contains(limit(Limit::Timeout)))
        {
            return Err(errors);
        }
        let is_ordinary = !has_error && (code == 0 || (code == 1 && name == "check"));
        Ok(Done { output, ending: format!("{ending}exit {code}\n"), is_ordinary })
    }

    fn compare(&self, case: &Case, done: &Done) -> Result<Verdict, String> {
        let (out, err) = (case.file("out"), case.file("err"));
        let (output, ending) = (read(&out)?, read(&err)?);
        let mut wanted = Vec::new();
        if ending.is_some() || !done.is_ordinary {
            wanted.push((err, ending, &done.ending));
        }
        if output.is_some() || !done.output.is_empty() || wanted.is_empty() {
            wanted.insert(0, (out, output, &done.output));
        }
        let mut differences = String::new();
        for (path, expected, actual) in wanted {
            let new = tidy(actual);
            let old = expected.as_deref().map(tidy);
            if old.as_ref() == Some(&new) {
                continue;
            }
            let name =
                format!("{}{}", path.display(), if old.is_none() { " (missing)" } else { "" });
            let old = old.unwrap_or_default();
            let diff =
                TextDiff::from_lines(&old, &new).unified_diff().context_radius(2).to_string();
            differences += &shown(&format!("--- {name}\n+++ now\n{diff}"));
            if self.plan.update {
                let written = Destination::new(&path).and_then(|file| file.write(actual));
                written.map_err(|error| error.to_string())?;
            }
        }
        Ok(match self.plan.update {
            _ if differences.is_empty() => Verdict::Passed,
            true => Verdict::Updated(differences),
            false => Verdict::Failed(differences),
        })
    }
}

/// A command's exit code, standard output and standard error.
fn capture(command: &mut Command) -> io::Result<(Option<i32>, String, String)> {
    fn text(stream: Option<impl Read>) -> io::Result<String> {
        let mut bytes = Vec::new();
        // The pipe is closed at the limit, which ends a run that prints for ever.
        stream.map(|stream| stream.take(MOST_OUTPUT).read_to_end(&mut bytes)).transpose()?;
        Ok(decode(&bytes).unwrap_or_else(|| String::from_utf8_lossy(&bytes).into_owned()))
    }
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let (output, errors) = (child.stdout.take(), child.stderr.take());
    let errors = std::thread::Builder::new().spawn(|| text(errors));
    let output = text(output);
    let code = child.wait()?.code();
    Ok((code, output?, errors?.join().expect("reading does not panic")?))
}

/// A file's text, if there is such a file.
fn read(path: &Path) -> Result<Option<String>, String> {
    match std::fs::read(path) {
        Ok(bytes) => Ok(decode(&bytes).or_else(|| Some(String::from_utf8_lossy(&bytes).into()))),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(format!("cannot read {}: {cause}", path.display())),
    }
}

/// A text without what editors add and remove unasked: blanks at the ends of lines and of the file.
fn tidy(text: &str) -> String {
    text.trim_end().lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// The start of a text, indented under its test.
fn shown(text: &str) -> String {
    let mut lines = text.lines();
    let mut start: String =
        lines.by_ref().take(MOST_SHOWN).map(|line| format!("  {}\n", printable(line))).collect();
    start.extend(
        Some(lines.count()).filter(|more| *more > 0).map(|it| format!("  and {it} more lines\n")),
    );
    start
}
