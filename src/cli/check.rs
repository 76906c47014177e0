//! `karst check`

use super::arguments::Check;
use super::session::{Session, conclude, fresh_seed};
use super::{Exit, console};
use crate::explore::Limit;
use crate::logic::{Sampling, Verdict, runs_for};
use crate::model::{CheckOptions, Error};
use crate::report::text;

pub fn check(arguments: &Check) -> Result<Exit, Error> {
    let session =
        Session::open(&arguments.subject, &arguments.bounds, None, arguments.formula.clone())?;
    let program = session.language.program(&session.inputs(true)?)?;

    let wish = &arguments.sampling;
    let runs = wish.runs.or(wish.precision.map(|margin| runs_for(margin, wish.confidence)));
    let seed = runs.map(|_| wish.seed.unwrap_or_else(fresh_seed));
    seed.inspect(|seed| console::tell(&format!("seed {seed}\n")));
    let sampling =
        runs.zip(seed).map(|(runs, seed)| Sampling { runs, seed, confidence: wish.confidence });
    let options = CheckOptions {
        properties: arguments.property.clone(),
        sampling,
        without_symmetry: arguments.no_symmetry,
    };
    let checked = session.watch.with_progress(|limits| program.check(&options, limits))?;

    let colour = console::wants_colour(std::io::stdout());
    for outcome in &checked.outcomes {
        console::print(text::outcome(outcome, arguments.witness, colour))?;
    }
    let exit = conclude(&checked.summary, program.sources());
    if runs.is_none() && checked.summary.limit.is_some_and(|limit| limit != Limit::Interrupt) {
        console::tell(
            "to sample a system that is too large to search, try --runs 1000 --depth 100\n",
        );
    }
    let any = |verdict| checked.outcomes.iter().any(|outcome| outcome.verdict == verdict);
    let (has_failed, is_open) = (any(Verdict::Fails), runs.is_none() && any(Verdict::Unknown));

    let mut report = session.report("check", &program);
    (report.seed, report.summary, report.properties) = (seed, checked.summary, checked.outcomes);
    report.histograms = checked.histograms;
    if runs.is_none() {
        session.add_graph(&mut report, &program);
    }
    session.write(&report)?;
    Ok(match exit {
        _ if has_failed => Exit::FAILURE,
        Exit::SUCCESS if is_open => Exit::LIMIT,
        _ => exit,
    })
}
