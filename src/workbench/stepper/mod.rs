//! `karst step`: walks through a program's states, one command at a time.

mod editor;
mod replay;
mod targets;
mod walk;

use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

pub use editor::Editor;
pub use replay::Report;

use self::walk::{Mover, Stop, Walk};
use super::cells::occurrences;
use super::notation::Notation;
use super::why::{Explainer, is_stuck};
use crate::explore::Step;
use crate::machine::{Fault, Order, RuleId};
use crate::model::{Error, Program, System, suggest};
use crate::report::text::{self, count};
use crate::term::{CellContent, Term};

/// Each command's name, arguments and help. A name may be cut to any start that is its alone.
const COMMANDS: [(&str, &str, &str); 14] = [
    ("list", "", "the enabled steps"),
    ("take", "N", "take step N of that list; a bare number does so too"),
    ("next", "[COUNT]", "go on along the path, and past its end as a run would"),
    ("back", "[COUNT]", "go back"),
    ("goto", "N", "go to the state after step N of the path"),
    (
        "run",
        "[RULE|PATTERN]",
        "go on until the rule applies, the pattern matches or there is no step",
    ),
    ("show", "[CELL]", "the configuration, or one cell"),
    ("view", "", "the state as traces show it"),
    ("why", "[RULE]", "why the rule does not apply, or what each computation waits for"),
    ("path", "", "the steps so far, and those ahead"),
    ("start", "[N]", "list the initial states, or begin again from one"),
    ("load", "FILE [NAME]", "make a counterexample in a JSON report the path"),
    ("help", "", "this list"),
    ("quit", "", "leave"),
];
/// The commands that one letter stands for, though others begin with it.
const FAVOURITES: [&str; 2] = ["list", "show"];

/// The most steps that are listed, or told of one command.
const MOST_LISTED: usize = 40;

/// What the language shows of a step.
type Looks<'a> = Box<dyn FnMut(&Stop) -> Result<Step, Error> + 'a>;

/// How the stepper takes the steps that the user does not pick.
pub struct Habits {
    /// With a seed it picks at random, and without one it takes the first.
    pub seed: Option<u64>,
    /// The most steps that one command takes.
    pub most_steps: usize,
}

pub struct Stepper<'a> {
    program: &'a Program<'a>,
    notation: Notation<'a>,
    explainer: Explainer<'a>,
    looks: Looks<'a>,
    mover: Mover,
    walk: Walk,
    habits: Habits,
    /// What the current command has said so far.
    said: String,
}

fn number(text: &str, default: Option<usize>) -> Result<usize, Error> {
    let parsed = if text.is_empty() { default } else { text.parse().ok() };
    parsed.ok_or_else(|| Error::plain("give a whole number after the command"))
}

fn command(word: &str) -> Result<&'static str, Error> {
    let names = || COMMANDS.iter().map(|(name, ..)| *name);
    let mut fitting: Vec<&str> = names().filter(|name| name.starts_with(word)).collect();
    if fitting.len() > 1 {
        fitting.retain(|name| FAVOURITES.contains(name));
    }
    match (word, fitting.first()) {
        ("step", _) => Ok("next"),
        ("until", _) => Ok("run"),
        ("exit", _) => Ok("quit"),
        (_, Some(name)) => Ok(name),
        _ => Err(Error::plain(format!("there is no command `{word}`{}", suggest(word, names())))),
    }
}

impl<'a> Stepper<'a> {
    /// A stepper at an initial state. Raising the system's stop flag interrupts a command.
    pub fn new(
        program: &'a Program<'a>,
        system: &'a System<'a>,
        habits: Habits,
    ) -> Result<Stepper<'a>, Error> {
        let mut mover = Mover::new(system.machine());
        let start =
            mover.start(habits.seed.unwrap_or(0)).map_err(|fault| program.failure(fault))?;
        let start = start.ok_or_else(|| Error::plain("there is no initial state"))?;
        let mut describer = system.simulation_aside();
        let looks = Box::new(move |stop: &Stop| {
            let step = describer.describe_other(&stop.state, stop.opener.is_none());
            step.map_err(|fault| program.error(fault))
        });
        let (notation, explainer) =
            (Notation::new(program.language()), Explainer::new(program, Term::EMPTY_K));
        Ok(Stepper {
            program,
            notation,
            explainer,
            looks,
            mover,
            walk: Walk::from(start),
            habits,
            said: String::new(),
        })
    }

    /// The number of steps to the current state.
    pub fn position(&self) -> usize {
        self.walk.at
    }

    /// Takes what has been said. A command that fails may have got some way first.
    pub fn answer(&mut self) -> String {
        let warnings = std::mem::take(&mut self.mover.machine().warnings);
        let mut messages: Vec<_> = warnings.iter().map(|it| text::printable(&it.message)).collect();
        messages.dedup();
        self.said.extend(messages.iter().map(|message| format!("warning: {message}\n")));
        std::mem::take(&mut self.said)
    }

    /// Carries out a line, and says whether another should follow.
    pub fn obey(&mut self, line: &str) -> Result<bool, Error> {
        self.mover.machine().instance().stop.store(false, Relaxed);
        let (word, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let is_number = word.parse::<usize>().is_ok();
        let (name, rest) =
            if is_number { ("take", line.trim()) } else { (command(word)?, rest.trim()) };
        if !rest.is_empty() && COMMANDS.iter().any(|it| (it.0, it.1) == (name, "")) {
            return Err(Error::plain(format!("`{name}` takes no argument")));
        }
        match name {
            "list" => self.list(true)?,
            "take" => {
                let stop = self.pick(true, number(rest, None)?)?;
                self.walk.branch(stop);
                self.tell(self.walk.at)?;
            }
            "next" => self.next(number(rest, Some(1))?)?,
            "back" => self.goto(self.walk.at.saturating_sub(number(rest, Some(1))?))?,
            "goto" => self.goto(number(rest, None)?)?,
            "run" => self.run(rest)?,
            "show" => self.show(rest)?,
            "view" => self.view()?,
            "why" => self.why(rest)?,
            "path" => self.path()?,
            "start" if rest.is_empty() => self.list(false)?,
            "start" => {
                self.walk = Walk::from(self.pick(false, number(rest, None)?)?);
                self.view()?;
            }
            "load" if rest.is_empty() => return Err(Error::plain("give a report after `load`")),
            "load" => {
                let split = rest.split_once(' ').filter(|_| !Path::new(rest).exists());
                let (file, name) = split.unwrap_or((rest, ""));
                self.load(&Report::read(Path::new(file))?, name.trim())?;
            }
            "help" => self.help(),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn help(&mut self) {
        for (name, arguments, help) in COMMANDS {
            self.said += &format!("{:20}{help}\n", format!("{name} {arguments}"));
        }
        self.said += "A RULE is a label, a LINE or a FILE:LINE. A PATTERN is written like a rule's left side.\n";
    }

    /// Makes one of a report's traces the path.
    pub fn load(&mut self, report: &Report, name: &str) -> Result<(), Error> {
        let name = self.replay(report, name).map_err(|mut error| {
            if !report.parameters.is_empty() {
                let note = "`karst step --load FILE` starts with the report's parameters";
                error.diagnostics[0].notes.push(note.into());
            }
            error
        })?;
        let steps = count(self.walk.stops.len() as u64 - 1, "step");
        self.said +=
            &format!("the path is now that of `{}`, with {steps}\n", text::printable(&name));
        self.view()
    }

    /// A step in the language's words if it has any, and otherwise as its rule and its changes.
    fn describe(&mut self, from: &Stop, to: &Stop) -> Result<String, Error> {
        let step = (self.looks)(to)?;
        let rule = to.opener.map(|rule| self.notation.title(rule.rule(self.notation.core)));
        let rule = rule.unwrap_or_default();
        if !step.description.is_empty() {
            let words = text::description(&(self.looks)(from)?.state, &step);
            return Ok(format!("{words}  ({rule})\n"));
        }
        let changes = self.notation.changes(&from.state, &to.state);
        Ok(rule + "\n" + &changes.iter().map(|line| format!("    {line}\n")).collect::<String>())
    }

    /// Tells the step that leads to a state of the path.
    fn tell(&mut self, index: usize) -> Result<(), Error> {
        let [from, to] = [index - 1, index].map(|at| self.walk.stops[at].clone());
        let words = self.describe(&from, &to)?;
        self.said += &format!("{index} {words}");
        if index + 1 == self.walk.stops.len() {
            self.said.extend(self.walk.loop_start.map(|start| match start == index {
                true => "no step is enabled, for ever\n".into(),
                false => format!(
                    "this is state {start} again, and the steps since then repeat for ever\n"
                ),
            }));
        }
        Ok(())
    }

    pub fn view(&mut self) -> Result<(), Error> {
        let step = (self.looks)(self.walk.here())?;
        self.said.extend(step.state.iter().map(|part| text::part(part) + "\n"));
        Ok(())
    }

    /// The steps from here, or else the initial states.
    fn options(&mut self, from_here: bool, most: usize) -> (Vec<Stop>, Option<Fault>) {
        self.mover.list(from_here.then(|| &self.walk.here().state), most)
    }

    fn list(&mut self, from_here: bool) -> Result<(), Error> {
        let ((stops, fault), here) =
            (self.options(from_here, MOST_LISTED + 1), self.walk.here().clone());
        // What the steps warn of is said when one is taken.
        self.mover.machine().warnings.clear();
        for (stop, number) in stops.iter().zip(1..=MOST_LISTED) {
            let words = match from_here {
                true => self.describe(&here, stop)?,
                false => {
                    (self.looks)(stop)?.state.iter().map(text::part).collect::<Vec<_>>().join("; ")
                        + "\n"
                }
            };
            self.said += &format!("{number}) {words}");
        }
        if stops.len() > MOST_LISTED {
            self.said += "and more, which have the numbers that follow\n";
        } else if stops.is_empty() && fault.is_none() {
            self.dead_end();
        }
        fault.map_or(Ok(()), |fault| Err(self.program.failure(fault)))
    }

    fn pick(&mut self, from_here: bool, number: usize) -> Result<Stop, Error> {
        match self.options(from_here, number.max(1)) {
            (mut stops, _) if number > 0 && stops.len() == number => {
                Ok(stops.swap_remove(number - 1))
            }
            (_, Some(fault)) => Err(self.program.failure(fault)),
            _ if from_here => {
                Err(Error::plain(format!("there is no step {number}; `list` shows them")))
            }
            _ => {
                Err(Error::plain(format!("there is no initial state {number}; `start` shows them")))
            }
        }
    }

    fn dead_end(&mut self) {
        let is_stuck = is_stuck(self.notation.core, &self.walk.here().state);
        self.said +=
            if is_stuck { "no step is enabled; `why` explains\n" } else { "no step is enabled\n" };
    }

    /// Goes on by one step, and says whether there was one.
    fn advance(&mut self) -> Result<bool, Error> {
        if self.walk.at + 1 < self.walk.stops.len() {
            self.walk.at += 1;
            return Ok(true);
        }
        let order = if self.habits.seed.is_some() { Order::Random } else { Order::First };
        let step = match self.mover.machine().instance().stop.load(Relaxed) {
            true => Err(Fault::Stopped),
            false => self.mover.step(&self.walk.here().state, order),
        };
        let step = step.map_err(|fault| self.program.failure(fault))?;
        Ok(step.map(|stop| self.walk.branch(stop)).is_some())
    }

    /// Goes on until `is_there` says so or `most` steps are taken, and tells the last `told` steps.
    /// It says whether it ended in one of these two ways.
    fn travel(
        &mut self,
        most: usize,
        told: usize,
        is_there: &mut dyn FnMut(&mut Self) -> bool,
    ) -> Result<bool, Error> {
        let start = self.walk.at;
        let outcome = loop {
            match if self.walk.at - start < most { self.advance() } else { break Ok(true) } {
                Ok(true) if !is_there(self) => {}
                other => break other,
            }
        };
        let first = start.max(self.walk.at.saturating_sub(told));
        if first > start {
            self.said += &format!("{}, and then\n", count((first - start) as u64, "step"));
        }
        (first + 1..=self.walk.at).try_for_each(|index| self.tell(index))?;
        if matches!(outcome, Ok(false)) {
            self.dead_end();
        }
        outcome
    }

    fn next(&mut self, steps: usize) -> Result<(), Error> {
        self.travel(steps, MOST_LISTED, &mut |_| false).map(drop)
    }

    fn run(&mut self, target: &str) -> Result<(), Error> {
        let (mut rules, mut queries): (Vec<RuleId>, _) = (vec![], vec![]);
        if !targets::is_name(target) {
            queries = targets::queries(self.program.language(), target)?;
        } else if !target.is_empty() {
            rules = targets::rules(&self.notation, target)?;
        }
        // Without a target, the end of a path that lies ahead is one.
        let end = target.is_empty().then(|| self.walk.stops.len() - 1);
        let (most, mut is_there) = (self.habits.most_steps, false);
        let could_go_on = self.travel(most, 1, &mut |this| {
            let here = this.walk.here();
            this.explainer.turn_to(&here.state);
            is_there = Some(this.walk.at) == end
                || rules.iter().any(|rule| here.rules.contains(rule))
                || queries.iter().any(|query| this.explainer.matches(query));
            is_there
        })?;
        if could_go_on && !is_there {
            self.said += &format!("stopped after {} (--depth)\n", count(most as u64, "step"));
        }
        Ok(())
    }

    fn goto(&mut self, index: usize) -> Result<(), Error> {
        if index >= self.walk.stops.len() {
            let steps = count(self.walk.stops.len() as u64 - 1, "step");
            return Err(Error::plain(format!("the path has only {steps}")));
        }
        self.walk.at = index;
        self.said +=
            &if index == 0 { "at the start\n".into() } else { format!("after step {index}\n") };
        self.view()
    }

    fn path(&mut self) -> Result<(), Error> {
        let (at, last) = (self.walk.at, self.walk.stops.len() - 1);
        let (first, end) = (at.saturating_sub(MOST_LISTED), last.min(at + MOST_LISTED));
        self.said
            .extend((first > 0).then(|| format!("{}, and then\n", count(first as u64, "step"))));
        (first + 1..=at).try_for_each(|index| self.tell(index))?;
        self.said += "-- here --\n";
        (at + 1..=end).try_for_each(|index| self.tell(index))?;
        self.said.extend(
            (end < last).then(|| format!("and {}\n", count((last - end) as u64, "more step"))),
        );
        Ok(())
    }

    fn show(&mut self, name: &str) -> Result<(), Error> {
        let (notation, state) = (&self.notation, &self.walk.here().state);
        let (signature, name) =
            (notation.signature, name.trim_start_matches('<').trim_end_matches('>'));
        if name.is_empty() {
            self.said += &(notation.printer.pretty(state) + "\n");
            return Ok(());
        }
        let cell = signature.find_cell(name).ok_or_else(|| {
            let nearest = suggest(name, signature.cells().map(|(_, cell)| cell.name.as_str()));
            Error::plain(format!("there is no cell `{name}`{nearest}"))
        })?;
        let all = occurrences(signature, state, cell);
        self.said.extend(all.is_empty().then(|| format!("there is no <{name}> now\n")));
        for found in all {
            let outer = &found.owners[..found.owners.iter().take_while(|it| it.0 != cell).count()];
            self.said.extend((!outer.is_empty()).then(|| notation.owners(outer) + ":\n"));
            let slots = match signature[cell].content {
                CellContent::Leaf(_) => {
                    found.slots.iter().map(|it| notation.all_thawed(it)).collect()
                }
                CellContent::Children(_) => found.slots.to_vec(),
            };
            self.said +=
                &(notation.printer.pretty(&Term::apply(signature[cell].symbol, slots)) + "\n");
        }
        Ok(())
    }

    fn why(&mut self, name: &str) -> Result<(), Error> {
        self.explainer.turn_to(&self.walk.here().state);
        self.said += &match name {
            "" => self.explainer.state(),
            _ => self.explainer.rule(&targets::rules(&self.notation, name)?),
        };
        Ok(())
    }
}
