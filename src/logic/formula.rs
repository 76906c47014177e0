//! What can be asked of a system.

use crate::explore::{Agent, Atom, Condition, Named, Recording};

/// A formula of CTL* with knowledge and strategies.
///
/// A path formula that stands where a state formula is needed speaks of all paths. The operators of
/// CTL are not abbreviations: they count a finite path into a deadlock, and the paths of
/// [`All`](Formula::All) and [`Exists`](Formula::Exists) are infinite.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// True everywhere, or nowhere.
    Constant(bool),
    /// What the system says.
    Atom(Atom),
    /// The state has no step.
    Deadlock,
    /// Negation.
    Not(Box<Formula>),
    /// All of these.
    And(Vec<Formula>),
    /// Any of these.
    Or(Vec<Formula>),
    /// A path formula.
    Path(Box<Temporal>),
    /// The path formula is true of every infinite fair path.
    All(Box<Formula>),
    /// The path formula is true of some infinite fair path.
    Exists(Box<Formula>),
    /// CTL's `AX`, `AF`, `AG` and `AU`.
    Inevitably(Box<Temporal>),
    /// CTL's `EX`, `EF`, `EG` and `EU`.
    Possibly(Box<Temporal>),
    /// These agents have a strategy that brings it about.
    Enforce(Vec<Agent>, Box<Temporal>),
    /// These agents know it. Nobody's distributed knowledge is what is true in every fair state.
    Knows(Knowledge, Vec<Agent>, Box<Formula>),
}

/// A temporal operator with its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Temporal {
    /// After one step.
    Next(Formula),
    /// Now or later.
    Eventually(Formula),
    /// From now on.
    Always(Formula),
    /// The second comes true, and the first is true until then.
    Until(Formula, Formula),
}

/// The ways in which a group can know something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Knowledge {
    /// Each member knows it.
    Everybody,
    /// It follows from their observations taken together.
    Distributed,
    /// Each knows that each knows it, to any depth.
    Common,
}

/// A formula that should be true in every fair initial state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Property {
    /// What reports call it.
    pub name: String,
    /// What it says.
    pub formula: Formula,
    /// A sign that a pass means little: if the property holds and this formula is true in some
    /// initial state, the text is added as a remark.
    pub vacuous_if: Option<(Formula, String)>,
}

/// Properties, and how to read them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Specification {
    /// The properties, in the order of the report.
    pub properties: Vec<Property>,
    /// A fair path meets each of these again and again, and only states where one starts count.
    pub fairness: Vec<Formula>,
    /// On a fair path, an agent that can move from some point on moves again and again.
    pub weak_fairness: bool,
    /// A state with no step repeats for ever. Otherwise paths end there.
    pub stutter: bool,
    /// Every state is visited, even when the verdicts are known.
    pub exhaustive: bool,
    /// A state with no step gets a warning.
    pub warn_of_deadlock: bool,
    /// A single run ends at the first state where an invariant is false.
    pub check_runs: bool,
    /// The agents that pick an action in each step: a state where one cannot is won by nobody.
    pub players: Vec<Agent>,
    /// True in the states where a bound of the system's own left a step out.
    pub cut: Option<Atom>,
    /// Names of properties, each with what its counterexample shows in the language's own words.
    pub failures: Vec<(String, String)>,
}

impl std::ops::Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        match self {
            Formula::Not(operand) => *operand,
            other => Formula::Not(Box::new(other)),
        }
    }
}

impl Temporal {
    fn operands(&self) -> Vec<&Formula> {
        match self {
            Temporal::Next(only) | Temporal::Eventually(only) | Temporal::Always(only) => {
                vec![only]
            }
            Temporal::Until(left, right) => vec![left, right],
        }
    }

    fn show(&self, quantifier: &str, name: &mut dyn FnMut(Named) -> String) -> String {
        match self {
            Temporal::Next(operand) => format!("{quantifier}X {}", operand.show(name)),
            Temporal::Eventually(operand) => format!("{quantifier}F {}", operand.show(name)),
            Temporal::Always(operand) => format!("{quantifier}G {}", operand.show(name)),
            Temporal::Until(left, right) => {
                format!("{quantifier}({} U {})", left.show(name), right.show(name))
            }
        }
    }
}

impl Formula {
    fn operands(&self) -> Vec<&Formula> {
        use Formula::*;
        match self {
            Constant(_) | Atom(_) | Deadlock => Vec::new(),
            Not(only) | All(only) | Exists(only) | Knows(_, _, only) => vec![only],
            And(operands) | Or(operands) => operands.iter().collect(),
            Path(temporal) | Inevitably(temporal) | Possibly(temporal) | Enforce(_, temporal) => {
                temporal.operands()
            }
        }
    }

    /// It, said of all paths or of some, in a system whose deadlocks stutter. There CTL's operators
    /// are abbreviations, and they are used where they fit, as their evidence shows more.
    pub(crate) fn quantified(self, all: bool) -> Formula {
        match self {
            Formula::Path(temporal) if !temporal.operands().into_iter().any(Formula::is_path) => {
                if all {
                    Formula::Inevitably(temporal)
                } else {
                    Formula::Possibly(temporal)
                }
            }
            path if all => Formula::All(Box::new(path)),
            path => Formula::Exists(Box::new(path)),
        }
    }

    /// Whether it has a temporal operator that no quantifier inside it governs.
    pub(super) fn is_path(&self) -> bool {
        match self {
            Formula::Path(_) => true,
            Formula::Not(operand) => operand.is_path(),
            Formula::And(all) | Formula::Or(all) => all.iter().any(Formula::is_path),
            _ => false,
        }
    }

    /// The same as a test of one state, if it looks at no other.
    pub(super) fn condition(&self) -> Option<Condition> {
        let each = |all: &[Formula]| all.iter().map(Formula::condition).collect::<Option<Vec<_>>>();
        Some(match self {
            Formula::Constant(true) => Condition::And(Vec::new()),
            Formula::Constant(false) => Condition::Or(Vec::new()),
            Formula::Atom(atom) => Condition::Atom(*atom),
            Formula::Deadlock => Condition::Deadlock,
            Formula::Not(operand) => Condition::Not(Box::new(operand.condition()?)),
            Formula::And(operands) => Condition::And(each(operands)?),
            Formula::Or(operands) => Condition::Or(each(operands)?),
            _ => return None,
        })
    }

    /// Whether its having the value `truth` needs no witness, so that finding no counterexample in
    /// a part of the system says something.
    pub(super) fn is_universal(&self, truth: bool) -> bool {
        let quantified = !self.is_path() || truth;
        quantified && self.quantifies_universally(truth)
    }

    fn quantifies_universally(&self, truth: bool) -> bool {
        use Formula::*;
        let operands = self.operands();
        let states = || operands.iter().all(|operand| operand.is_universal(truth));
        let paths = || operands.iter().all(|operand| operand.quantifies_universally(truth));
        match self {
            Not(operand) => operand.quantifies_universally(!truth),
            Constant(_) | Atom(_) | Deadlock | And(_) | Or(_) | Path(_) => paths(),
            All(_) => truth && paths(),
            Exists(_) => !truth && paths(),
            Inevitably(_) | Knows(..) => truth && states(),
            Possibly(_) => !truth && states(),
            Enforce(..) => false,
        }
    }

    /// Whether one run has a say on it, which it has not on knowledge or strategies.
    pub(super) fn speaks_of_runs(&self) -> bool {
        !matches!(self, Formula::Knows(..) | Formula::Enforce(..))
            && self.operands().into_iter().all(Formula::speaks_of_runs)
    }

    /// Adds what a graph must keep for it to be decided.
    pub(super) fn record(&self, players: &[Agent], recording: &mut Recording) {
        match self {
            Formula::Atom(atom) => include(&mut recording.atoms, &[*atom]),
            Formula::Knows(_, group, _) => include(&mut recording.observers, group),
            Formula::Enforce(coalition, _) => {
                recording.labels = true;
                include(&mut recording.players, coalition);
                include(&mut recording.players, players);
            }
            _ => {}
        }
        self.operands().into_iter().for_each(|operand| operand.record(players, recording));
    }

    /// The formula in the usual notation.
    pub(super) fn show(&self, name: &mut dyn FnMut(Named) -> String) -> String {
        let mut list = |operands: &[Formula], between: &str| {
            let shown: Vec<String> = operands.iter().map(|operand| operand.show(name)).collect();
            format!("({})", shown.join(between))
        };
        match self {
            Formula::Constant(value) => value.to_string(),
            Formula::Atom(atom) => match name(Named::Atom(*atom)) {
                words if words.contains(' ') && !words.starts_with('{') => format!("{{{words}}}"),
                word => word,
            },
            Formula::Deadlock => "deadlock".to_string(),
            Formula::Not(operand) => format!("!{}", operand.show(name)),
            Formula::And(operands) if operands.is_empty() => "true".to_string(),
            Formula::Or(operands) if operands.is_empty() => "false".to_string(),
            Formula::And(operands) => list(operands, " and "),
            Formula::Or(operands) => list(operands, " or "),
            Formula::Path(temporal) => temporal.show("", name),
            Formula::All(path) => format!("A {}", path.show(name)),
            Formula::Exists(path) => format!("E {}", path.show(name)),
            Formula::Inevitably(temporal) => temporal.show("A", name),
            Formula::Possibly(temporal) => temporal.show("E", name),
            Formula::Enforce(coalition, temporal) => {
                temporal.show(&format!("<{}>", show_group(coalition, name)), name)
            }
            Formula::Knows(Knowledge::Distributed, group, fact) if group.is_empty() => {
                format!("everywhere {}", fact.show(name))
            }
            Formula::Knows(kind, group, fact) => {
                let operator = match kind {
                    Knowledge::Everybody if group.len() == 1 => "K",
                    Knowledge::Everybody => "GK",
                    Knowledge::Distributed => "DK",
                    Knowledge::Common => "GCK",
                };
                format!("{operator}({}, {})", show_group(group, name), fact.show(name))
            }
        }
    }
}

/// The names of some agents, with commas between.
pub(super) fn show_group(group: &[Agent], name: &mut dyn FnMut(Named) -> String) -> String {
    group.iter().map(|&agent| name(Named::Agent(agent))).collect::<Vec<_>>().join(", ")
}

fn include<T: Copy + PartialEq>(set: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !set.contains(item) {
            set.push(*item);
        }
    }
}

impl Specification {
    /// The properties that only ask something of every reachable state, each with that condition.
    pub fn invariants(&self) -> impl Iterator<Item = (&Property, Condition)> {
        self.properties.iter().filter_map(|each| Some((each, self.invariant(&each.formula)?)))
    }

    /// Whether a formula speaks of knowledge or strategies.
    pub(crate) fn names_agents(&self) -> bool {
        let signs = self.properties.iter().filter_map(|it| Some(&it.vacuous_if.as_ref()?.0));
        let mut all =
            self.properties.iter().map(|it| &it.formula).chain(signs).chain(&self.fairness);
        !all.all(Formula::speaks_of_runs)
    }

    pub(super) fn invariant(&self, formula: &Formula) -> Option<Condition> {
        match formula {
            _ if !self.fairness.is_empty() => None,
            Formula::Inevitably(temporal) => always(temporal),
            // Only if deadlocks stutter does every reachable state lie on an infinite path.
            Formula::Path(temporal) if self.stutter => always(temporal),
            Formula::All(path) if self.stutter => self.invariant(path),
            Formula::Not(operand) => match &**operand {
                Formula::Possibly(temporal) => never(temporal),
                Formula::Path(temporal) if self.stutter => never(temporal),
                _ => None,
            },
            Formula::And(operands) => {
                let each = operands.iter().map(|operand| self.invariant(operand));
                each.collect::<Option<_>>().map(Condition::And)
            }
            _ => None,
        }
    }
}

fn always(temporal: &Temporal) -> Option<Condition> {
    let Temporal::Always(operand) = temporal else { return None };
    operand.condition()
}

fn never(temporal: &Temporal) -> Option<Condition> {
    let Temporal::Eventually(operand) = temporal else { return None };
    Some(Condition::Not(Box::new(operand.condition()?)))
}
