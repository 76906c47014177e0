//! What `equiv` found, and how it is printed.

use std::fmt;

/// Reasons are lined up after terms that are no wider than this.
const WIDEST_ALIGNED: usize = 60;

/// Whether two terms are equal.
#[derive(Clone, Debug)]
pub enum Answer {
    /// They are, if the functions of these names are as `total` as they are declared to be.
    Equal(Proof, Vec<String>),
    /// They are not.
    Different {
        /// Values for the variables.
        assignment: Vec<(String, String)>,
        /// Each term, with what it then gives.
        values: [(String, String); 2],
    },
    /// No proof was found, for this reason.
    Unproved(String),
}

/// Why two terms are equal.
#[derive(Clone, Debug)]
pub enum Proof {
    /// A term, and each next one with its reason.
    Chain(String, Vec<(String, String)>),
    /// Assumptions of which one always holds, each with its proof.
    Cases(Vec<(String, Proof)>),
}

impl Proof {
    fn write(&self, output: &mut fmt::Formatter<'_>, indent: usize) -> fmt::Result {
        match self {
            Proof::Chain(first, links) => {
                let widths = links.iter().map(|(term, _)| term.chars().count());
                let width = widths.filter(|&width| width <= WIDEST_ALIGNED).max().unwrap_or(0);
                writeln!(output, "{:indent$}  {first}", "")?;
                links.iter().try_for_each(|(term, reason)| {
                    writeln!(output, "{:indent$}= {term:width$}    by {reason}", "")
                })
            }
            Proof::Cases(cases) => cases.iter().try_for_each(|(assumption, proof)| {
                writeln!(output, "{:indent$}case {assumption}:", "")?;
                proof.write(output, indent + 2)
            }),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, output: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Answer::Equal(proof, total) => {
                proof.write(output, 0)?;
                match &total[..] {
                    [] => writeln!(output, "equal"),
                    [only] => writeln!(output, "equal, given that `{only}` is total"),
                    _ => writeln!(output, "equal, given that `{}` are total", total.join("`, `")),
                }
            }
            Answer::Different { assignment, values } => {
                let pairs = assignment.iter().map(|(name, value)| format!("{name} = {value}"));
                match &Vec::from_iter(pairs).join(", ")[..] {
                    "" => writeln!(output, "not equal")?,
                    all => writeln!(output, "not equal where {all}")?,
                }
                values
                    .iter()
                    .try_for_each(|(term, value)| writeln!(output, "  `{term}` gives {value}"))
            }
            Answer::Unproved(reason) => writeln!(output, "no proof: {reason}"),
        }
    }
}
