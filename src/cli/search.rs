//! `karst search`, and `karst run` with one of krun's search flags.

use super::arguments::{Matching, Output, Search, Subject};
use super::session::{Session, conclude};
use super::{Exit, console};
use crate::explore::SearchKind;
use crate::model::{Error, SearchOptions, Solution};
use crate::report::{Destination, text};
use crate::syntax::print::{Lists, Printer};

impl Matching {
    pub fn kind(&self) -> Option<SearchKind> {
        let flags = [
            (self.search_final, SearchKind::Final),
            (self.search_all, SearchKind::All),
            (self.search_one_step, SearchKind::OneStep),
            (self.search_one_or_more_steps, SearchKind::OneOrMoreSteps),
        ];
        flags.into_iter().find_map(|(is_given, kind)| is_given.then_some(kind))
    }

    pub fn lists(&self) -> Lists {
        if self.output == Some(Output::Program) { Lists::Bare } else { Lists::Terminated }
    }

    /// Each solution as krun prints it.
    pub fn texts(&self, printer: &Printer, solutions: &[Solution]) -> Vec<String> {
        let print = |term: &_| printer.pretty_with(term, self.lists());
        let text = |solution: &Solution| {
            let Solution { configuration, bindings, .. } = solution;
            if self.no_pattern {
                return print(configuration);
            }
            text::substitution(bindings.iter().map(|(name, value)| (name.as_str(), print(value))))
        };
        solutions.iter().map(text).collect()
    }

    /// Fails before the work starts if the result could not be written.
    pub fn destination(&self, subject: &Subject) -> Result<Option<Destination>, Error> {
        self.output_file.as_deref().map(|path| subject.destination(path)).transpose()
    }
}

pub fn deliver(destination: Option<&Destination>, result: &str) -> Result<(), Error> {
    destination.map_or_else(|| console::show(result), |file| file.write(result))
}

pub fn search(arguments: &Search) -> Result<Exit, Error> {
    let Search { subject, matching, bounds, scale } = arguments;
    let destination = matching.destination(subject)?;
    let session = Session::open(subject, bounds, matching.pattern.clone(), None)?;
    let (program, team) = session.gather(scale, &mut None)?;
    let kind = matching.kind().unwrap_or_default();
    let options = SearchOptions { kind, bound: matching.bound, traces: matching.trace };
    let search = |limits: &_| program.search(&options, limits);
    let found = match session.watch.with_progress(|limits| team.work(limits, search))? {
        Ok(found) => found,
        Err(exit) => return Ok(exit),
    };

    let is_printed = matching.output != Some(Output::None);
    let shown = if is_printed || session.has_reports() { &found.solutions[..] } else { &[] };
    let texts = matching.texts(program.printer(), shown);
    // `#Bottom` says that there is no solution, which a search that was cut short cannot know.
    let is_known = found.summary.limit.is_none() && found.summary.error.is_none();
    let mut result = String::new();
    if is_printed && (is_known || !texts.is_empty()) {
        result = text::disjunction(&texts);
    }
    for (index, solution) in found.solutions.iter().enumerate() {
        if let Some(trace) = &solution.trace {
            result +=
                &format!("\na shortest way to solution {}:\n{}", index + 1, text::trace(trace, 1));
        }
    }
    deliver(destination.as_ref(), &result)?;
    let exit = conclude(&found.summary, program.sources());

    let mut report = session.report("search", &program);
    report.solutions =
        Some(texts.into_iter().zip(found.solutions).map(|(text, it)| (text, it.trace)).collect());
    report.summary = found.summary;
    session.add_graph(&mut report, &program);
    session.write(&report)?;
    Ok(exit)
}
