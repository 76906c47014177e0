//! krun's searches, and the matches of a pattern.

use rustc_hash::FxHashSet;

use super::{Error, Program};
use crate::explore::{self, Limits, Query, SearchKind, Summary, Trace};
use crate::machine::{Fault, Machine};
use crate::term::{Interned, Term};

/// The variable of the pattern that matches everything.
const WHOLE: &str = "Result:GeneratedTopCell";

/// What to search for. The pattern is in [`LoadOptions`](super::LoadOptions).
#[derive(Clone, Copy, Debug, Default)]
pub struct SearchOptions {
    /// Which states are candidates.
    pub kind: SearchKind,
    /// The search ends at this many solutions.
    pub bound: Option<u64>,
    /// Whether each solution gets a shortest trace.
    pub traces: bool,
}

/// One way in which the pattern matches.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The nearest state in which it does so.
    pub configuration: Term,
    /// Each variable, as `Name:Sort`, with its value. Those that begin with `_` are left out.
    pub bindings: Vec<(String, Term)>,
    /// A shortest way to the state, if traces were asked for.
    pub trace: Option<Trace>,
}

/// The result of a search.
#[derive(Clone, Debug)]
pub struct Searched {
    /// The distinct solutions, nearest first.
    pub solutions: Vec<Solution>,
    /// How the search went.
    pub summary: Summary,
}

/// Finds the matches that have not been found before.
struct Matcher<'a> {
    program: &'a Program<'a>,
    machine: Option<Machine>,
    seen: FxHashSet<Vec<Interned>>,
}

impl<'a> Matcher<'a> {
    fn new(program: &'a Program<'a>) -> Matcher<'a> {
        let machine = program.language.options.pattern.as_ref().map(|_| program.machine());
        Matcher { program, machine, seen: FxHashSet::default() }
    }

    fn solutions(&mut self, configuration: &Term) -> Result<Vec<Solution>, Fault> {
        let solution =
            |bindings| Solution { configuration: configuration.clone(), bindings, trace: None };
        let Some(machine) = &mut self.machine else {
            return Ok(vec![solution(vec![(WHOLE.into(), configuration.clone())])]);
        };
        let (core, mut solutions) = (self.program.language.core(), Vec::new());
        for (index, query) in core.queries.iter().enumerate() {
            for values in machine.matches(index, configuration)? {
                let named = query.variables.iter().zip(values);
                let mut bindings: Vec<(String, Term)> = named
                    .filter(|(variable, _)| !variable.name.starts_with('_'))
                    .map(|(it, value)| {
                        (format!("{}:{}", it.name, core.signature[it.sort].name), value)
                    })
                    .collect();
                bindings.sort_by(|left, right| left.0.cmp(&right.0));
                let key = bindings
                    .iter()
                    .flat_map(|(name, value)| [Term::string(name).intern(), value.intern()]);
                if self.seen.insert(key.collect()) {
                    solutions.push(solution(bindings));
                }
            }
        }
        Ok(solutions)
    }
}

impl Program<'_> {
    /// The ways in which the pattern matches one configuration.
    pub fn matches(&self, configuration: &Term) -> Result<Vec<Solution>, Error> {
        Matcher::new(self).solutions(configuration).map_err(|fault| self.failure(fault))
    }

    /// Searches the reachable states, breadth first and on all cores.
    pub fn search(&self, options: &SearchOptions, limits: &Limits) -> Result<Searched, Error> {
        let (system, limits) = match self.prepare(limits, Ok)? {
            Ok(prepared) => prepared,
            Err(summary) => return Ok(Searched { solutions: Vec::new(), summary }),
        };
        let queries = (0..self.language.core().queries.len()).collect();
        let filter =
            self.language.options.pattern.clone().map(|it| system.pattern_atom(queries, it));
        let query =
            Query { kind: options.kind, filter, bound: options.bound, traces: options.traces };
        let (mut matcher, mut groups, mut fault) = (Matcher::new(self), Vec::new(), None);
        let found = explore::search(&system, &query, &limits, &mut |state| {
            let group = matcher.solutions(&system.configuration(state));
            let group = group.map_err(|error| fault = Some(error)).unwrap_or_default();
            let count = group.len() as u64;
            groups.extend((count > 0).then_some(group));
            count
        });
        let found = found.map_err(|rejection| self.refuse(rejection))?;
        fault.map_or(Ok(()), |fault| Err(self.failure(fault)))?;
        let traced = groups.into_iter().zip(found.solutions).flat_map(|(group, state)| {
            group.into_iter().map(move |it| Solution { trace: state.trace.clone(), ..it })
        });
        let most = options.bound.map_or(usize::MAX, |bound| bound as usize);
        Ok(Searched { solutions: traced.take(most).collect(), summary: found.summary })
    }
}
