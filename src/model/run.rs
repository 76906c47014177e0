//! One execution of a program.

use std::time::{Duration, Instant};

use super::program::Purpose;
use super::system::{Simulation, System};
use super::{Error, Program};
use crate::explore::{Condition, Fault, Limit, Limits, Monitor, Simulator, Statistics, Step};
use crate::machine::{self, Order};
use crate::source::{Diagnostic, Span};
use crate::term::Term;
use crate::term::builtins::Host;

/// A run that nobody observes takes its steps in strides of about this long.
const STRIDE: Duration = Duration::from_millis(20);

/// Why a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// No step is enabled.
    Finished,
    /// It took as many steps as [`Limits::depth`] allows.
    Depth,
    /// The rules discarded every initial state.
    NoInitialState,
    /// The invariant of this name is false, in a language that has `#checkRuns`.
    Violation(String),
    /// The program hit a run-time error.
    Error(Diagnostic),
    /// It reached a limit.
    Limit(Limit),
    /// Nobody reads its output any more.
    OutputClosed,
}

/// The result of a run.
#[derive(Clone, Debug)]
pub struct Run {
    /// Its last state. After a limit it is a recent one, and after an error there is none.
    pub configuration: Option<Term>,
    /// The steps up to that state.
    pub steps: u64,
    /// Why it ended.
    pub end: End,
    /// What the language's `#epilogue` says of the last state.
    pub epilogue: Option<String>,
    /// The low byte of the `exit` cell.
    pub exit_code: Option<u8>,
    /// What the rules warned of.
    pub warnings: Vec<Diagnostic>,
    /// The time and memory that it took.
    pub statistics: Statistics,
}

/// Hears of the first state and of each step. The host is for writing among the program's output.
pub type Observer<'a> = dyn FnMut(Step, &mut Host) + 'a;

/// A closer look at a run's rules.
#[derive(Default)]
pub(crate) struct Probe {
    /// Hears of each rule.
    pub observer: Option<machine::Observer>,
    /// Afterwards, the call that had no value, if that is how the run ended.
    pub failed_call: Option<Term>,
}

impl Program<'_> {
    /// Runs the program once. With a seed it picks among the enabled steps at random, and without
    /// one it takes the first. `host` has its standard streams.
    pub fn run(&self, seed: Option<u64>, host: Host, limits: &Limits) -> Result<Run, Error> {
        self.execute(seed, host, limits, None, &mut Probe::default())
    }

    /// Like [`Program::run`], and describes each step, which is slower.
    pub fn run_observed(
        &self,
        seed: Option<u64>,
        host: Host,
        limits: &Limits,
        observer: &mut Observer,
    ) -> Result<Run, Error> {
        self.execute(seed, host, limits, Some(observer), &mut Probe::default())
    }

    pub(crate) fn execute(
        &self,
        seed: Option<u64>,
        host: Host,
        limits: &Limits,
        observer: Option<&mut Observer>,
        probe: &mut Probe,
    ) -> Result<Run, Error> {
        Monitor::watch(limits, |monitor| {
            let mut run = Run {
                configuration: None,
                steps: 0,
                end: End::Finished,
                epilogue: None,
                exit_code: None,
                warnings: Vec::new(),
                statistics: Statistics::default(),
            };
            let end = self.system(Purpose::Run, monitor).and_then(|system| {
                let mut simulation = system.simulation(host);
                if let Some(observer) = probe.observer.take() {
                    system.observe(simulation.machine(), observer);
                }
                let depth = limits.depth.unwrap_or(u64::MAX);
                let mut runner = Runner { system: &system, simulation, depth, run: &mut run };
                let end = runner.whole(seed, observer);
                probe.failed_call = runner.simulation.failed_call;
                end
            });
            run.end = match end {
                Ok(end) => end,
                Err(Fault::Rejected(diagnostic)) => return Err(self.refuse(*diagnostic)),
                Err(Fault::Stopped) => End::Limit(monitor.limit().unwrap_or(Limit::Interrupt)),
                Err(Fault::Error(diagnostic)) => {
                    run.configuration = None;
                    End::Error(*diagnostic)
                }
            };
            let (transitions, depth) = (run.steps, run.steps);
            run.statistics = Statistics { runs: 1, transitions, depth, ..monitor.statistics() };
            Ok(run)
        })
    }
}

struct Runner<'a> {
    system: &'a System<'a>,
    simulation: Simulation<'a>,
    depth: u64,
    run: &'a mut Run,
}

impl Runner<'_> {
    fn whole(&mut self, seed: Option<u64>, observer: Option<&mut Observer>) -> Result<End, Fault> {
        self.simulation.order = if seed.is_some() { Order::Random } else { Order::First };
        let end = match self.simulation.start(seed.unwrap_or(0), observer.is_some()) {
            Ok(true) => self.steps(observer).and_then(|end| self.last_words().map(|()| end)),
            // A language says in `#properties` whether that is a mistake in the program.
            Ok(false) => self.system.properties().map(|_| End::NoInitialState),
            Err(fault) => Err(fault),
        };
        let machine = self.simulation.machine();
        self.run.warnings = std::mem::take(&mut machine.warnings);
        machine.host.flush().map_err(|cause| {
            let message = format!("cannot write to standard output: {cause}");
            Fault::Error(Box::new(Diagnostic::error(Span::NOWHERE, message)))
        })?;
        end
    }

    fn steps(&mut self, mut observer: Option<&mut Observer>) -> Result<End, Fault> {
        let invariants = self.invariants()?;
        let is_watched = observer.is_some() || !invariants.is_empty();
        let mut stride = 1;
        loop {
            // A fault can leave the machine's own configuration in pieces.
            self.run.configuration = Some(self.simulation.configuration.clone());
            if let Some(observer) = &mut observer {
                observer(self.simulation.describe()?, &mut self.simulation.machine().host);
            }
            if let Some(violation) = self.violation(&invariants, false)? {
                return Ok(violation);
            }
            if self.run.steps == self.depth {
                return Ok(End::Depth);
            }
            if self.simulation.machine().host.output_is_closed() {
                return Ok(End::OutputClosed);
            }
            let (wanted, started) = (stride.min(self.depth - self.run.steps), Instant::now());
            let taken = self.simulation.advance(wanted)?;
            self.run.steps += taken;
            if taken < wanted {
                return Ok(self.violation(&invariants, true)?.unwrap_or(End::Finished));
            }
            if !is_watched && started.elapsed() < STRIDE {
                stride *= 2;
            }
        }
    }

    /// Those that the language wants checked in a run.
    fn invariants(&mut self) -> Result<Vec<(String, Condition)>, Fault> {
        let Some(properties) = self.simulation.properties()? else { return Ok(Vec::new()) };
        let specification = self.system.specification(&properties)?;
        let wanted = specification.invariants().filter(|_| specification.check_runs);
        Ok(wanted.map(|(property, condition)| (property.name.clone(), condition)).collect())
    }

    /// What speaks of deadlock is tested only once the state is known to have no step.
    fn violation(
        &mut self,
        invariants: &[(String, Condition)],
        is_deadlock: bool,
    ) -> Result<Option<End>, Fault> {
        for (name, condition) in invariants.iter().filter(|it| it.1.needs_steps() == is_deadlock) {
            if !condition.is_true(is_deadlock, &mut |atom| self.simulation.holds(atom))? {
                return Ok(Some(End::Violation(name.clone())));
            }
        }
        Ok(None)
    }

    fn last_words(&mut self) -> Result<(), Fault> {
        let configuration = self.run.configuration.insert(self.simulation.configuration.clone());
        let cell = self.system.instance().core.exit.map(|slot| &configuration.arguments()[slot]);
        let code = cell.and_then(|content| content.items().next()?.as_big());
        self.run.exit_code = code.map(|code| code.to_signed_bytes_le()[0]);
        let epilogue = self.simulation.epilogue()?;
        self.run.epilogue = epilogue.and_then(|text| text.as_string().map(String::from));
        Ok(())
    }
}
