//! `karst run`

use super::arguments::{Matching, Output, Run as Arguments, Search, Switch};
use super::search::{deliver, search};
use super::session::{Session, fresh_seed};
use super::{Exit, console};
use crate::explore::{Limit, Limits, Step};
use crate::model::{End, Error, Narration, Probe, Program, Run};
use crate::report::{Destination, Recording, Report, text};
use crate::term::builtins::Host;
use crate::workbench::watching::{Watcher, Wishes};

pub fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let Search { subject, matching, bounds, scale } = &arguments.search;
    if matching.kind().is_some() {
        if arguments.io == Some(Switch::On) || arguments.random || arguments.seed.is_some() {
            return Err(Error::plain("a search takes none of --io on, --random and --seed"));
        }
        if arguments.why || arguments.profile {
            return Err(Error::plain("--why and --profile are for a single run, and not a search"));
        }
        return search(&arguments.search);
    }
    if matching.bound.is_some() {
        return Err(Error::plain("--bound is for a search: add --search"));
    }
    if scale.is_given() {
        return Err(Error::plain(
            "--checkpoint, --processes and --hosts are for a search: add --search",
        ));
    }
    let destination = matching.destination(subject)?;
    let session = Session::open(subject, bounds, matching.pattern.clone(), None)?;
    let program = session.language.program(&session.inputs(arguments.io == Some(Switch::Off))?)?;
    let report = session.report("run", &program);
    let wishes = Wishes { trace: matching.trace, profile: arguments.profile, why: arguments.why };
    let watcher = Watcher::new(&program, wishes, console::tell);
    let (session, program) = (&session, &program);
    let mut runner = Runner { arguments, matching, session, program, destination, report, watcher };

    let is_random = arguments.random || session.language.manifest().run.random;
    let first = arguments.seed.or_else(|| (is_random || arguments.runs.is_some()).then(fresh_seed));
    let mut worst = Exit::SUCCESS;
    for left in (0..arguments.runs.unwrap_or(1)).rev() {
        let index = arguments.runs.unwrap_or(1) - 1 - left;
        let (exit, goes_on) = runner.once(first.map(|seed| seed.wrapping_add(index)), left == 0)?;
        worst = if worst == Exit::SUCCESS { exit } else { worst };
        if !goes_on {
            break;
        }
    }
    runner.watcher.conclude();
    session.write(&runner.report)?;
    Ok(worst)
}

struct Runner<'a> {
    arguments: &'a Arguments,
    matching: &'a Matching,
    session: &'a Session<'a>,
    program: &'a Program<'a>,
    destination: Option<Destination>,
    report: Report<'a>,
    watcher: Watcher<'a>,
}

impl Runner<'_> {
    /// The run's exit code, and whether another run could follow it.
    fn once(&mut self, seed: Option<u64>, is_last: bool) -> Result<(Exit, bool), Error> {
        seed.inspect(|seed| console::tell(&format!("seed {seed}\n")));
        let mut trace = Recording::default();
        let mut probe = self.watcher.probe();
        let run = self.execute(seed, &mut trace, &mut probe)?;
        self.watcher.ended(&run);
        if is_last || matches!(run.end, End::Limit(_)) {
            self.session.watch.finish();
        }
        let ending = text::ending(&run);
        match (self.narration(), &run.end) {
            (Narration::Stdout, _) => console::print(format!("end: {ending}\n"))?,
            (Narration::Stderr, _)
            | (_, End::Limit(_) | End::Violation(_) | End::NoInitialState) => {
                console::tell(&format!("end: {ending}\n"));
            }
            _ if self.matching.trace => console::tell(&format!("end: {ending}\n")),
            _ => {}
        }
        console::diagnose(&run.warnings, self.program.sources());
        let exit = match &run.end {
            End::Error(diagnostic) => {
                console::diagnose([diagnostic], self.program.sources());
                Exit::FAILURE
            }
            End::Violation(_) => Exit::FAILURE,
            End::Limit(_) => Exit::LIMIT,
            _ => Exit(run.exit_code.unwrap_or(0)),
        };
        let result = self.result(&run)?;
        deliver(self.destination.as_ref(), &result)?;
        self.watcher.explain(&run, &probe);
        self.report.add_run(&run, seed, trace, result);
        if self.arguments.runs.is_some() {
            self.report.tally(&run);
        }
        Ok((exit, !matches!(run.end, End::Limit(_) | End::OutputClosed)))
    }

    fn narration(&self) -> Narration {
        match self.session.language.manifest().run.steps {
            _ if self.matching.output.is_some() && !self.matching.trace => Narration::None,
            habit => habit,
        }
    }

    fn execute(
        &self,
        seed: Option<u64>,
        trace: &mut Recording,
        probe: &mut Probe,
    ) -> Result<Run, Error> {
        let mut host = Host::default();
        host.io = self.arguments.io != Some(Switch::Off);
        host.allow_processes = self.arguments.allow_processes;
        host.arguments = std::env::args_os().map(|it| it.to_string_lossy().into_owned()).collect();
        let limits = self.session.watch.limits();
        let limits =
            Limits { depth: limits.depth.or(self.session.language.manifest().run.depth), ..limits };

        let narration = self.narration();
        let is_recorded = self.session.has_reports() && self.report.run.is_none();
        if narration == Narration::None && !is_recorded {
            return self.program.execute(seed, host, &limits, None, probe);
        }
        let mut narrator = text::Narrator::default();
        let observer = &mut |step: Step, host: &mut Host| {
            if narration != Narration::None {
                let descriptor = if narration == Narration::Stdout { 1 } else { 2 };
                // A stream that fails does so again at the end, where that is reported.
                _ = host.write(descriptor, narrator.tell(&step).as_bytes());
            }
            if is_recorded {
                trace.push(step);
            }
        };
        self.program.execute(seed, host, &limits, Some(observer), probe)
    }

    /// What is printed after the program's own output.
    fn result(&self, run: &Run) -> Result<String, Error> {
        let (matching, printer) = (self.matching, self.program.printer());
        let Some(configuration) = &run.configuration else { return Ok(String::new()) };
        let wants_configuration = self.session.language.manifest().run.configuration;
        Ok(match (matching.output, &run.epilogue) {
            (Some(Output::None), _) => String::new(),
            _ if matching.pattern.is_some() => {
                text::disjunction(&matching.texts(printer, &self.program.matches(configuration)?))
            }
            (None, Some(epilogue)) => epilogue.clone(),
            (None, None) if !wants_configuration => String::new(),
            // The whole text could take as much memory again.
            _ if run.end == End::Limit(Limit::Memory) => printer.clipped(configuration) + "\n",
            _ => printer.pretty_with(configuration, matching.lists()) + "\n",
        })
    }
}
