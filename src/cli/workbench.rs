//! `karst test`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::arguments::{Reading, seconds};
use super::{Exit, console};
use crate::model::Error;
use crate::workbench::testing;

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
