//! The `karst` command: arguments, streams and exit codes.

mod arguments;
mod catalogue;
mod check;
mod console;
mod reasoning;
mod run;
mod scale;
mod search;
mod session;
mod watch;
mod workbench;

use std::process::ExitCode;

use arguments::{Arguments, Command, Output, Parse};
use clap::Parser;

use crate::model::{Error, Source, on_deep_stack};
use crate::source::Severity;
use crate::syntax::print::Lists;

/// A process's exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Exit(u8);

impl Exit {
    const SUCCESS: Exit = Exit(0);
    const FAILURE: Exit = Exit(1);
    const BAD_INPUT: Exit = Exit(2);
    const LIMIT: Exit = Exit(3);
}

/// Carries out the process's command line.
pub fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let exit = on_deep_stack(|| execute(command)).unwrap_or_else(|mut error| {
        error.diagnostics.sort_by_key(|diagnostic| diagnostic.severity != Severity::Error);
        console::diagnose(&error.diagnostics, &error.sources);
        Exit::BAD_INPUT
    });
    ExitCode::from(exit.0)
}

fn execute(command: Command) -> Result<Exit, Error> {
    match command {
        Command::Run(arguments) => return run::run(&arguments),
        Command::Search(arguments) => return search::search(&arguments),
        Command::Check(arguments) => return check::check(&arguments),
        Command::New(arguments) => workbench::new(&arguments),
        Command::Step(arguments) => return workbench::step(arguments),
        Command::Test(arguments) => return workbench::test(arguments),
        Command::Parse(arguments) => parse(arguments),
        Command::Lint(arguments) => reasoning::lint(&arguments),
        Command::Equiv(arguments) => return reasoning::equiv(&arguments),
        Command::Languages { language: None } => catalogue::languages(),
        Command::Languages { language: Some(name) } => catalogue::language(&name),
        Command::Examples { language, folder } => catalogue::examples(&language, folder),
        Command::Completions { shell } => catalogue::completions(shell),
        Command::Manual => catalogue::manual(),
    }?;
    Ok(Exit::SUCCESS)
}

fn parse(arguments: Parse) -> Result<(), Error> {
    let (definition, options) = (arguments.definition.as_deref(), arguments.reading.options());
    let language = session::load(definition, Some(&arguments.program), &options)?;
    let tree = language.parse(&Source::File(arguments.program))?;
    let printer = language.program_printer();
    console::show(&match arguments.output {
        None => printer.tree(&tree),
        Some(Output::Pretty) => printer.program(&tree, Lists::Terminated) + "\n",
        Some(Output::Program) => printer.program(&tree, Lists::Bare) + "\n",
        Some(Output::None) => String::new(),
    })
}
