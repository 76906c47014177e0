//! The answers of a check, and the reasons for them.

use serde::Serialize;

use super::Property;
use crate::explore::{Part, Summary, Trace};

/// What is known of a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// It is true.
    Holds,
    /// It is false.
    Fails,
    /// There is no counterexample within the depth, or within the system's own bound.
    HoldsToDepth,
    /// A limit came first, or only random runs were tried.
    Unknown,
}

/// A counterexample or a witness: a path, a path and a loop, or a tree of them.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Evidence {
    /// What the trace shows, in a line.
    pub claim: String,
    /// At the root it starts in an initial state. In a branch it starts in the state that the
    /// branch hangs from, unless the claim is about another state, which it then leads to.
    pub trace: Trace,
    /// What a coalition does, from the last state of the trace on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub strategy: Vec<Decision>,
    /// Further evidence, each about the state at an index of the trace.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub branches: Vec<(usize, Evidence)>,
}

/// One line of a strategy.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Decision {
    /// The state.
    pub state: Vec<Part>,
    /// Each member with its action. It is empty if the winning choice is one that leads nowhere.
    pub actions: Vec<(String, String)>,
}

/// How many random runs satisfied a property, each judged as if it stayed in its last state.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Estimate {
    /// The runs that were judged.
    pub runs: u64,
    /// Those that satisfied it.
    pub satisfied: u64,
    /// Their share.
    pub share: f64,
    /// The bounds on the probability that a run satisfies it.
    pub interval: (f64, f64),
    /// The probability that such an interval contains the true value.
    pub confidence: f64,
}

/// The answer for one property.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// The property's name.
    pub name: String,
    /// What is known of it.
    pub verdict: Verdict,
    /// A counterexample if it fails, and a witness if it holds and has one.
    pub evidence: Option<Evidence>,
    /// What the reader should know beside the verdict, such as that a pass is vacuous.
    pub remarks: Vec<String>,
    /// What random runs say of it.
    pub estimate: Option<Estimate>,
    /// The seed of the run that is the counterexample.
    pub seed: Option<u64>,
}

/// How many random runs did something after each number of steps.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Histogram {
    /// What they did, such as "end".
    pub event: String,
    /// Steps and runs, in order of steps.
    pub counts: Vec<(u64, u64)>,
}

/// The result of a check.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Checked {
    /// One for each property, in order.
    pub outcomes: Vec<Outcome>,
    /// How the search or the runs went.
    pub summary: Summary,
    /// When random runs ended, and when they violated each property that some did.
    pub histograms: Vec<Histogram>,
}

impl Outcome {
    /// A property of which nothing is known yet.
    pub(super) fn unknown(property: &Property) -> Outcome {
        Outcome {
            name: property.name.clone(),
            verdict: Verdict::Unknown,
            evidence: None,
            remarks: Vec::new(),
            estimate: None,
            seed: None,
        }
    }
}
