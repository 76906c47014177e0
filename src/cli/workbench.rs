//! `karst new`, `karst test` and `karst step`

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use clap::Args;

use super::arguments::{Reading, assignment, seconds};
use super::{Exit, console, session};
use crate::model::{Error, Inputs, Source};
use crate::source::Sources;
use crate::workbench::stepper::{Editor, Habits, Report, Stepper};
use crate::workbench::{scaffold, testing};

pub const STEP_EXAMPLES: &str = "\
Its commands are list, take, next, back, goto, run, show, view, why, path, start, load, help and quit.

Examples:
  karst step sum.imp -d imp.k
  karst step --load verdicts.json --property mutex    walk a counterexample of `check --report`
  printf 'run assign\\nshow state\\n' | karst step sum.imp -d imp.k";

pub const TEST_EXAMPLES: &str = "\
The files of the test NAME, which is `sum` or `sum.imp` for the program sum.imp:
  NAME.out    what it should print
  NAME.in     its standard input
  NAME.args   its flags, after `run`, `search`, `check` or `parse` if it is no run
  NAME.err    its errors, warnings and exit code, if it should not end well

Examples:
  karst test mylang --coverage
  karst test mylang/tests/new.my --update    make a test of what a program prints now";

#[derive(Debug, Args)]
pub struct Test {
    /// Folders or programs
    #[arg(default_value = ".", value_name = "FOLDER")]
    paths: Vec<PathBuf>,
    /// A rule file, a language's folder or a bundled language [default: the nearest to each test]
    #[arg(short, long, value_name = "DEFINITION")]
    definition: Option<PathBuf>,
    /// Rewrite the expected files with what the programs do now
    #[arg(long)]
    update: bool,
    /// List the rules that no test applies
    #[arg(long)]
    coverage: bool,
    /// The longest time that one test may take
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// How many tests run at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    reading: Reading,
}

pub fn test(arguments: Test) -> Result<Exit, Error> {
    let Test { paths, definition, update, coverage, timeout, threads, reading } = arguments;
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let (options, jobs) = (reading.options(), threads.map_or_else(cores, usize::from));
    let plan = testing::Plan { paths, definition, options, update, coverage, timeout, jobs };
    let has_passed = testing::test(&plan, &mut |text| console::print(text))?;
    Ok(if has_passed { Exit::SUCCESS } else { Exit::FAILURE })
}

#[derive(Debug, Args)]
pub struct New {
    /// The folder, whose name is also the language's and its programs' extension
    name: PathBuf,
}

pub fn new(New { name }: &New) -> Result<(), Error> {
    let files = scaffold::create(name)?;
    let mut text: String = files.iter().map(|file| format!("{}\n", file.display())).collect();
    text += "\nTry:\n";
    for example in files.iter().filter(|file| file.starts_with(name.join("examples"))) {
        text += &format!("  karst run {0}\n  karst check {0}\n", example.display());
    }
    console::print(format!("{text}  karst test {}\n", name.display()))
}

#[derive(Debug, Args)]
pub struct Step {
    /// The program [default: that of the report]
    program: Option<PathBuf>,
    /// A rule file, a language's folder or a bundled language [default: by the program's extension]
    #[arg(short, long, value_name = "DEFINITION")]
    definition: Option<PathBuf>,
    /// Set a parameter or a configuration variable
    #[arg(short = 'c', value_name = "NAME=VALUE", value_parser = assignment)]
    parameters: Vec<(String, String)>,
    /// Begin with a trace from this JSON report, and with its parameters
    #[arg(long, value_name = "FILE")]
    load: Option<PathBuf>,
    /// Whose trace to load [default: the first that fails]
    #[arg(long, value_name = "NAME", requires = "load")]
    property: Option<String>,
    /// The program's standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Let `next` and `run` choose at random, from this seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The most steps that one `run` takes
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    depth: usize,
    /// Count every rule as a step, even if some are in group(transition)
    #[arg(long)]
    all_steps: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Step {
    fn inputs(&self, report: Option<&Report>) -> Result<Inputs, Error> {
        let mut sources = Sources::default();
        let input = self.input.as_ref().map(|path| sources.read(path)).transpose();
        let input = input.map_err(|error| Error::at(error, &sources))?;
        let mut parameters =
            Vec::from_iter(report.into_iter().flat_map(|it| it.parameters.clone()));
        parameters.extend(self.parameters.clone());
        let is_inline = parameters.iter().any(|(name, _)| name == "PGM");
        let reported = || report.filter(|_| !is_inline)?.program.clone();
        Ok(Inputs {
            program: self.program.clone().or_else(reported).map(Source::File),
            parameters,
            input: Some(input.map_or("", |file| sources.text(sources.whole(file))).into()),
            all_steps: self.all_steps,
        })
    }
}

pub fn step(arguments: Step) -> Result<Exit, Error> {
    let report = arguments.load.as_deref().map(Report::read).transpose()?;
    let inputs = arguments.inputs(report.as_ref())?;
    let file = match &inputs.program {
        Some(Source::File(path)) => Some(path.as_path()),
        _ => None,
    };
    let language =
        session::load(arguments.definition.as_deref(), file, &arguments.reading.options())?;
    let (program, stop) = (language.program(&inputs)?, Arc::new(AtomicBool::new(false)));
    let system =
        program.open(report.as_ref().is_some_and(|it| it.command == "run"), stop.clone())?;
    let habits = Habits { seed: arguments.seed, most_steps: arguments.depth };
    let mut stepper = Stepper::new(&program, &system, habits)?;
    match &report {
        Some(report) => stepper.load(report, arguments.property.as_deref().unwrap_or_default())?,
        None => stepper.view()?,
    }
    console::print(stepper.answer())?;

    let mut editor = io::stdin().is_terminal().then(|| Editor::new(language.core())).transpose()?;
    if editor.is_some() {
        // A second interrupt is for work that does not heed the first.
        _ = ctrlc::set_handler(move || {
            if stop.swap(true, Relaxed) {
                std::process::exit(Exit::LIMIT.0.into());
            }
        });
        console::print("`help` lists the commands, and an empty line is `next`\n")?;
    }
    converse(&mut stepper, editor.as_mut())
}

/// Takes commands from the editor, or else from a pipe, in which one that fails is bad input.
fn converse(stepper: &mut Stepper, mut editor: Option<&mut Editor>) -> Result<Exit, Error> {
    let mut exit = Exit::SUCCESS;
    loop {
        let prompt = format!("({}) ", stepper.position());
        let line =
            match &mut editor {
                Some(editor) => editor.line(&prompt)?,
                None => io::stdin().lines().next().transpose().map_err(|cause| {
                    Error::plain(format!("cannot read standard input: {cause}"))
                })?,
            };
        let line = match line.as_deref().map(|line| line.trim_start_matches('\u{feff}').trim()) {
            None => return Ok(exit),
            Some("") if editor.is_some() => "next",
            Some(line) if line.is_empty() || line.starts_with("//") => continue,
            Some(line) => line,
        };
        if editor.is_none() {
            console::print(format!("{prompt}{line}\n"))?;
        }
        let outcome = stepper.obey(line);
        console::print(stepper.answer())?;
        match outcome {
            Ok(true) => {}
            Ok(false) => return Ok(exit),
            Err(error) => {
                console::diagnose(&error.diagnostics, &error.sources);
                exit = if editor.is_some() { exit } else { Exit::BAD_INPUT };
            }
        }
    }
}
