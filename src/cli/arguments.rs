//! The command line's grammar and help.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::workbench;

const EXAMPLES: &str = "\
Examples:
  karst languages                          list the bundled languages
  karst run sum.imp -d imp.k               run a program under your own rules
  karst search race.imp -d imp.k           list every way in which it can end
  karst check PROGRAM --report out.html    decide its properties, and draw the counterexamples

Exit codes:
  0  finished, and no property failed (a run with an `exit` cell returns that instead)
  1  a property failed, or the program hit a run-time error
  2  bad input or arguments
  3  a limit or an interrupt came before the answer";

const RUN_EXAMPLES: &str = "\
Examples:
  karst run sum.imp -d imp.k --depth 10             stop after ten steps
  karst run -d sort.k -c N=1000 --output none       set $N, and print only what the rules write
  karst run race.imp -d imp.k --seed 7              replay a random run
  karst run sum.imp -d imp.k --pattern '<k> V </k>'";

const SEARCH_EXAMPLES: &str = "\
Examples:
  karst search race.imp -d imp.k
  karst search race.imp -d imp.k --pattern '<state> ... x |-> 2 ... </state>' --bound 1 --trace
  karst search -d lock.k -c N=3 --output none --report states.dot";

const CHECK_EXAMPLES: &str = "\
Examples:
  karst check PROGRAM -c n=3 --property mutex
  karst check PROGRAM --depth 30 --report verdicts.json
  karst check PROGRAM --runs 10000 --depth 100      sample a system that is too large to search";

const PARSE_EXAMPLES: &str = "\
Examples:
  karst parse sum.imp -d imp.k
  karst parse sum.imp -d imp.k --output program     print it again, with the brackets that it needs";

const LINT_EXAMPLES: &str = "\
Examples:
  karst lint imp.k
  karst lint semantics.md --main-module IMP --md-selector 'k | concrete'";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  karst completions bash > ~/.local/share/bash-completion/completions/karst
  karst completions fish > ~/.config/fish/completions/karst.fish";

const MANUAL_EXAMPLES: &str = "\
Examples:
  karst manual | man -l -
  karst manual > ~/.local/share/man/man1/karst.1";

/// Run, search and model-check languages defined in K
#[derive(Debug, Parser)]
#[command(name = "karst", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Execute a program once
    #[command(after_help = RUN_EXAMPLES)]
    Run(Run),
    /// List a program's final states, or the states that match a pattern
    #[command(after_help = SEARCH_EXAMPLES)]
    Search(Search),
    /// Decide a program's properties
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// Print a program's syntax tree
    #[command(after_help = PARSE_EXAMPLES)]
    Parse(Parse),
    /// Report a definition's errors and warnings
    #[command(after_help = LINT_EXAMPLES)]
    Lint(Lint),
    /// Prove two terms equal by a definition's equations
    Equiv(super::reasoning::Equiv),
    /// Make a folder with a small language, an example and its tests
    New(workbench::New),
    /// Walk through a program's steps, from a terminal or a pipe
    #[command(after_help = workbench::STEP_EXAMPLES)]
    Step(workbench::Step),
    /// Run the programs of a folder, and compare what they print with their .out files
    #[command(after_help = workbench::TEST_EXAMPLES)]
    Test(workbench::Test),
    /// List the bundled languages, or describe one
    Languages {
        /// A bundled language's name, or a language's folder
        language: Option<PathBuf>,
    },
    /// Copy a bundled language's example programs into a folder
    Examples {
        /// The language's name
        language: String,
        /// Where to put them [default: LANGUAGE-examples]
        folder: Option<PathBuf>,
    },
    /// Print a shell's completion script
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = MANUAL_EXAMPLES)]
    Manual,
}

/// kompile's flags.
#[derive(Debug, Args)]
#[command(next_help_heading = "Definition")]
pub struct Reading {
    /// The main module [default: the file's name in capitals]
    #[arg(long, value_name = "MODULE")]
    pub main_module: Option<String>,
    /// The module in which programs are parsed [default: MAIN-SYNTAX]
    #[arg(long, value_name = "MODULE")]
    pub syntax_module: Option<String>,
    /// Which fences of a Markdown file are code [default: k]
    #[arg(long, value_name = "FORMULA")]
    pub md_selector: Option<String>,
    /// A folder in which to look for required rule files and included programs
    #[arg(short = 'I', value_name = "FOLDER")]
    pub include: Vec<PathBuf>,
}

/// A program and the rules that give it a meaning.
#[derive(Debug, Args)]
pub struct Subject {
    /// The program; leave it out if the definition has no $PGM
    pub program: Option<PathBuf>,
    /// A rule file, a language's folder or a bundled language [default: by the program's extension]
    #[arg(short, long, value_name = "DEFINITION")]
    pub definition: Option<PathBuf>,
    /// Set a parameter or a configuration variable
    #[arg(short = 'c', value_name = "NAME=VALUE", value_parser = assignment)]
    pub parameters: Vec<(String, String)>,
    /// Count every rule as a step, even if some are in group(transition)
    #[arg(long)]
    pub all_steps: bool,
    /// Also write the result to a .json, .html or .dot file
    #[arg(long, value_name = "FILE")]
    pub report: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Limits")]
pub struct Bounds {
    /// The most steps in a run, or levels in a search
    #[arg(long, value_name = "N")]
    pub depth: Option<u64>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The most states to store
    #[arg(long, value_name = "N")]
    pub max_states: Option<u64>,
    /// The most memory to use, such as 500M or 4G [default: most of what is free]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// The longest time to take
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

/// krun's flags for searching and printing.
#[derive(Debug, Args)]
#[command(next_help_heading = "Searching and printing")]
pub struct Matching {
    /// Print the matches of this pattern, which is written like a rule's left side
    #[arg(long)]
    pub pattern: Option<String>,
    /// Print each solution as a bare configuration
    #[arg(long, conflicts_with = "pattern")]
    pub no_pattern: bool,
    /// Search the final states, and those at which --depth stops
    #[arg(long, visible_alias = "search", group = "kind")]
    pub search_final: bool,
    /// Search every reachable state
    #[arg(long, group = "kind")]
    pub search_all: bool,
    /// Search the successors of the initial state
    #[arg(long, group = "kind")]
    pub search_one_step: bool,
    /// Search the states that are reached in at least one step
    #[arg(long, group = "kind")]
    pub search_one_or_more_steps: bool,
    /// End a search at this many solutions
    #[arg(long, value_name = "N")]
    pub bound: Option<u64>,
    /// Print each rule of a run with what it changed, or a shortest way to each solution
    #[arg(long)]
    pub trace: bool,
    /// How to print configurations [default: pretty, unless the language prints its own text]
    #[arg(short, long, value_name = "FORM")]
    pub output: Option<Output>,
    /// Write the result to a file, in place of standard output
    #[arg(long, value_name = "FILE")]
    pub output_file: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Output {
    /// In the definition's syntax
    Pretty,
    /// The same, without the terminators of lists
    Program,
    /// Not at all
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Switch {
    On,
    Off,
}

#[derive(Debug, Args)]
pub struct Run {
    /// Choose among the enabled steps at random
    #[arg(long)]
    pub random: bool,
    /// Choose at random, from this seed
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Make this many random runs, one after another, with consecutive seeds
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..),
          conflicts_with_all = ["output_file", "kind"])]
    pub runs: Option<u64>,
    /// With `off`, input is read first and output stays in its cell [default: on, but off in a search]
    #[arg(long)]
    pub io: Option<Switch>,
    /// Let the rules start processes with #system
    #[arg(long)]
    pub allow_processes: bool,
    /// Explain why the run is stuck: the rules that came closest, and what each lacks
    #[arg(long)]
    pub why: bool,
    /// Print how often each rule applied, and the time that it took
    #[arg(long)]
    pub profile: bool,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Debug, Args)]
pub struct Search {
    #[command(flatten)]
    pub subject: Subject,
    #[command(flatten)]
    pub matching: Matching,
    #[command(flatten)]
    pub bounds: Bounds,
    #[command(flatten)]
    pub scale: Scale,
}

#[derive(Debug, Args)]
pub struct Check {
    /// Check only this property; give it again for more
    #[arg(long, value_name = "NAME")]
    pub property: Vec<String>,
    /// Check this formula instead of the program's own
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub formula: Option<String>,
    /// Also print the evidence for a property that holds, such as a witness or a strategy
    #[arg(long)]
    pub witness: bool,
    /// Keep apart the states that differ only by swapping interchangeable agents
    #[arg(long)]
    pub no_symmetry: bool,
    #[command(flatten)]
    pub subject: Subject,
    #[command(flatten)]
    pub sampling: Sampling,
    #[command(flatten)]
    pub bounds: Bounds,
    #[command(flatten)]
    pub scale: Scale,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Large searches")]
pub struct Scale {
    /// Save the search in this folder, and go on from what it holds
    #[arg(long, value_name = "FOLDER")]
    pub checkpoint: Option<PathBuf>,
    /// The time between two saves
    #[arg(long, value_name = "SECONDS", default_value = "60", requires = "checkpoint", value_parser = seconds)]
    pub checkpoint_interval: Duration,
    /// Share the work between this many processes on this machine
    #[arg(long, value_name = "N", conflicts_with = "hosts", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub processes: Option<u16>,
    /// Share the work with a cluster, whose file has a HOST:PORT line for each process
    #[arg(long, value_name = "FILE", requires_all = ["process", "key"])]
    pub hosts: Option<PathBuf>,
    /// Which line of the hosts file is this process, counting from 0
    #[arg(long, value_name = "I", requires = "hosts")]
    pub process: Option<usize>,
    /// A file with the cluster's secret, of at least 16 bytes
    #[arg(long, value_name = "FILE", requires = "hosts")]
    pub key: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Sampling")]
pub struct Sampling {
    /// Judge this many random runs, instead of every state
    #[arg(long, value_name = "N", group = "sample", value_parser = clap::value_parser!(u64).range(1..))]
    pub runs: Option<u64>,
    /// Judge enough random runs to know each probability within this margin
    #[arg(long, value_name = "MARGIN", group = "sample", value_parser = fraction)]
    pub precision: Option<f64>,
    /// The probability that an interval holds the true value
    #[arg(long, value_name = "P", default_value_t = 0.95, requires = "sample", value_parser = fraction)]
    pub confidence: f64,
    /// The seed from which those of the runs are derived [default: a random one]
    #[arg(long, value_name = "N", requires = "sample")]
    pub seed: Option<u64>,
}

#[derive(Debug, Args)]
pub struct Parse {
    /// The program
    pub program: PathBuf,
    /// A rule file, a language's folder or a bundled language [default: by the program's extension]
    #[arg(short, long, value_name = "DEFINITION")]
    pub definition: Option<PathBuf>,
    /// Print it in concrete syntax, instead of as a tree
    #[arg(short, long, value_name = "FORM")]
    pub output: Option<Output>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Debug, Args)]
pub struct Lint {
    /// A rule file, a language's folder or a bundled language
    pub definition: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

pub fn assignment(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !name.is_empty() => Ok((name.to_owned(), value.to_owned())),
        _ => Err("write it as NAME=VALUE".into()),
    }
}

fn positive(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| *value > 0.0 && value.is_finite())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = positive(text).and_then(|value| Duration::try_from_secs_f64(value).ok());
    duration.ok_or_else(|| "give a positive number of seconds".into())
}

fn fraction(text: &str) -> Result<f64, String> {
    positive(text)
        .filter(|value| *value < 1.0)
        .ok_or_else(|| "give a number between 0 and 1".into())
}

/// Bytes, or with a suffix such as `M`, `MB` or `MiB`, powers of 1024.
fn size(text: &str) -> Result<u64, String> {
    let upper = text.to_uppercase();
    let number = upper.trim_end_matches(char::is_alphabetic);
    let unit = upper[number.len()..].trim_end_matches("IB").trim_end_matches('B');
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == unit);
    let bytes =
        positive(number).zip(power).map(|(count, power)| count * 1024f64.powi(power as i32));
    bytes.map(|bytes| bytes as u64).ok_or_else(|| "give a size such as 500M or 4G".into())
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_grammar_is_consistent() {
        Arguments::command().debug_assert();
    }

    #[test]
    fn sizes_count_in_powers_of_1024() {
        let sizes = ["100", "2k", "500M", "1.5 GiB", "4GB"].map(|text| size(text).unwrap());
        assert_eq!(sizes, [100, 2048, 500 << 20, 3 << 29, 4 << 30]);
        assert!(["", "M", "-1G", "3X"].iter().all(|text| size(text).is_err()));
    }
}
