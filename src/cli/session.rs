//! What `run`, `search` and `check` do before and after their work.

use std::io::{IsTerminal, Read};
use std::path::Path;

use super::arguments::{Bounds, Reading, Scale, Subject};
use super::scale::Team;
use super::watch::Watch;
use super::{Exit, console};
use crate::explore::Summary;
use crate::model::{Error, Inputs, Language, LoadOptions, Program, Source, default_cache_folder};
use crate::report::{Destination, Format, Report, text};
use crate::source::{Sources, decode};
use crate::workbench::testing::journal;

impl Reading {
    pub fn options(&self) -> LoadOptions {
        LoadOptions {
            main_module: self.main_module.clone(),
            syntax_module: self.syntax_module.clone(),
            md_selector: self.md_selector.clone(),
            include_folders: self.include.clone(),
            cache: default_cache_folder(),
            ..LoadOptions::default()
        }
    }
}

impl Subject {
    /// A file for a result, which must not be one of the inputs.
    pub fn destination(&self, path: &Path) -> Result<Destination, Error> {
        let target = path.canonicalize().ok().filter(|target| target.is_file());
        let mut inputs = self.program.iter().chain(&self.definition);
        if target.is_some() && inputs.any(|input| input.canonicalize().ok() == target) {
            return Err(Error::plain(format!("cannot write {}: it is an input", path.display())));
        }
        Destination::new(path)
    }
}

/// Loads the language that the user named, or else that of the program, and shows its warnings.
pub fn load(
    definition: Option<&Path>,
    program: Option<&Path>,
    options: &LoadOptions,
) -> Result<Language, Error> {
    let mut language = match (definition, program) {
        (Some(definition), _) => Language::load(definition, options),
        // That the file cannot be read says more than that its extension is unknown.
        (None, Some(program)) => Language::for_program(program, options).map_err(|error| {
            let unreadable = (!program.is_file()).then(|| Sources::default().read(program).err());
            unreadable.flatten().map_or(error, |cause| Error::at(cause, &Sources::default()))
        }),
        (None, None) => Err(Error::plain("give a program, or a definition with --definition")),
    }?;
    console::diagnose(language.warnings(), language.sources());
    journal::note_rules(&mut language);
    Ok(language)
}

pub struct Session<'a> {
    subject: &'a Subject,
    reports: Vec<(Format, Destination)>,
    pub watch: Watch,
    pub language: Language,
}

impl<'a> Session<'a> {
    pub fn open(
        subject: &'a Subject,
        bounds: &Bounds,
        pattern: Option<String>,
        formula: Option<String>,
    ) -> Result<Session<'a>, Error> {
        let watch = Watch::start(bounds);
        let prepare = |path: &Path| Ok((Format::of(path)?, subject.destination(path)?));
        let reports = subject.report.iter().map(|path| prepare(path)).collect::<Result<_, _>>()?;
        let options = LoadOptions { pattern, formula, ..subject.reading.options() };
        let language = load(subject.definition.as_deref(), subject.program.as_deref(), &options)?;
        Ok(Session { subject, reports, watch, language })
    }

    /// With `buffered`, all of standard input is read now, if the definition has a use for it.
    pub fn inputs(&self, buffered: bool) -> Result<Inputs, Error> {
        let mut bytes = Vec::new();
        let is_for_the_program = !std::io::stdin().is_terminal() && !super::scale::is_copy();
        if buffered && self.language.reads_input() && is_for_the_program {
            let read = std::io::stdin().read_to_end(&mut bytes);
            read.map_err(|cause| Error::plain(format!("cannot read standard input: {cause}")))?;
        }
        Ok(Inputs {
            program: self.subject.program.clone().map(Source::File),
            parameters: self.subject.parameters.clone(),
            input: buffered.then(|| decode(&bytes).map_or(bytes, String::into_bytes)),
            all_steps: self.subject.all_steps,
        })
    }

    /// Reads the program, and gathers the processes that are to explore it.
    pub fn gather(
        &self,
        scale: &Scale,
        seed: &mut Option<u64>,
    ) -> Result<(Program<'_>, Team), Error> {
        let mut inputs = self.inputs(true)?;
        let team = scale.team(&mut inputs, seed)?;
        if scale.is_given() {
            self.watch.be_patient();
        }
        Ok((self.language.program(&inputs)?, team))
    }

    pub fn has_reports(&self) -> bool {
        !self.reports.is_empty()
    }

    /// A report with nothing found yet.
    pub fn report<'p>(&self, command: &'static str, program: &'p Program) -> Report<'p> {
        Report::new(command, program, &self.subject.parameters)
    }

    /// Adds the state graph, if a report would draw it and it is small.
    pub fn add_graph(&self, report: &mut Report, program: &Program) {
        let most = self.reports.iter().map(|(format, _)| format.most_states()).max().unwrap_or(0);
        let Summary { statistics, limit, .. } = &report.summary;
        if most > 0 && limit.is_none() && statistics.states <= most as u64 {
            report.graph = program.graph(most, &self.watch.limits());
        }
    }

    pub fn write(&self, report: &Report) -> Result<(), Error> {
        self.reports.iter().try_for_each(|(format, file)| file.write(report.render(*format)))
    }
}

/// Says on standard error how a search went, and gives the exit code if nothing failed.
pub fn conclude(summary: &Summary, sources: &Sources) -> Exit {
    for incident in summary.warnings.iter().chain(&summary.error) {
        console::incident(incident, sources);
    }
    console::tell(&format!("{}\n", text::statistics(&summary.statistics)));
    if let Some(limit) = summary.limit {
        console::tell(&format!("stopped {}, before the answer\n", text::limit(limit)));
    }
    match (&summary.error, summary.limit) {
        (Some(_), _) => Exit::FAILURE,
        (None, Some(_)) => Exit::LIMIT,
        (None, None) => Exit::SUCCESS,
    }
}

/// A seed that is short enough to type again.
pub fn fresh_seed() -> u64 {
    fastrand::u64(..1_000_000_000)
}
