//! What can be asked of a system.

use crate::explore::{Agent, Atom};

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
    /// These agents know it.
    Knows(Knowledge, Vec<Agent>, Box<Formula>),
    /// It is true in every reachable fair state, whichever the current one is.
    Everywhere(Box<Formula>),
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
}
