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
    let wish = &arguments.sampling;
    let runs = wish.runs.or(wish.precision.map(|margin| runs_for(margin, wish.confidence)));
    if runs.is_some() && arguments.scale.hosts.is_some() && wish.seed.is_none() {
        return Err(Error::plain("give every process of the cluster the same --seed"));
    }
    let mut seed = runs.map(|_| wish.seed.unwrap_or_else(fresh_seed));
    let (program, team) = session.gather(&arguments.scale, &mut seed)?;
    seed.inspect(|seed| console::tell(&format!("seed {seed}\n")));
    let sampling =
        runs.zip(seed).map(|(runs, seed)| Sampling { runs, seed, confidence: wish.confidence });
    let options = CheckOptions {
        properties: arguments.property.clone(),
        sampling,
        without_symmetry: arguments.no_symmetry,
    };
    let check = |limits: &_| program.check(&options, limits);
    let checked = match session.watch.with_progress(|limits| team.work(limits, check))? {
        Ok(checked) => checked,
        Err(exit) => return Ok(exit),
    };

    let colour = console::wants_colour(std::io::stdout());
    for outcome in &checked.outcomes {
        console::print(text::outcome(outcome, arguments.witness, colour))?;
    }
    let exit = conclude(&checked.summary, program.sources());
    if runs.is_none()
        && !matches!(checked.summary.limit, None | Some(Limit::Interrupt | Limit::Peer))
    {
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
        // The answer is not whole, whatever has failed so far.
        Exit::LIMIT if is_open => exit,
        _ if has_failed => Exit::FAILURE,
        Exit::SUCCESS if is_open => Exit::LIMIT,
        _ => exit,
    })
}
