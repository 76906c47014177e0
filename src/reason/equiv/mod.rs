//! Whether two terms are equal for all values of their variables: both have the same value, or
//! neither has one.

mod answer;
pub(crate) mod goal;
mod prover;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

pub use self::answer::{Answer, Proof};
use self::goal::Goal;
use self::prover::Prover;
use super::Subject;
use super::form::{Form, Head};
use super::graph::Lemma;
use super::lemmas::Standing;
use super::oracle::Absence;
use super::samples::Tester;
use super::theory::{Purity, Theory};
use crate::source::Diagnostic;
use crate::term::SymbolId;

/// How many values of the variables are tried for a difference.
const ATTEMPTS: u32 = 400;

/// How hard to look.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The most rounds of rules in one case.
    pub rounds: usize,
    /// The most terms in one case's e-graph.
    pub terms: usize,
    /// Whether to look for values at which the terms differ, before looking for a proof.
    pub refutes: bool,
}

impl Default for Effort {
    fn default() -> Effort {
        Effort { rounds: 60, terms: 20_000, refutes: true }
    }
}

/// Answers the question that `goal::state` put into a definition. The warnings are about
/// `simplification` rules that are false, and were left out.
pub fn equiv(subject: &Subject, effort: Effort) -> Result<(Answer, Vec<Diagnostic>), Diagnostic> {
    let theory = &Theory::new(subject);
    let goal = Goal::find(theory)?;
    let written = goal.sides.iter().chain(&goal.condition);
    let mut symbols = written.flat_map(Form::all).filter_map(|form| form.head.symbol());
    if let Some(symbol) = symbols.find(|&it| theory.purity(it) == Purity::Impure) {
        let name = theory.show_symbol(symbol);
        let reason = format!("`{name}` is impure, so two calls of it need not give the same");
        return Ok((Answer::Unproved(reason), vec![]));
    }
    let mut tester = Tester::new(theory);
    let (lemmas, warnings) = lemmas(&mut tester);
    let reached = reachable(theory, &goal, &lemmas);
    if let Some(answer) = effort.refutes.then(|| refute(&mut tester, &goal, &reached)).flatten() {
        return Ok((answer, warnings));
    }
    let mut claimed = Vec::from_iter(reached);
    claimed.retain(|&it| {
        theory.is_function(it) && theory.is_declared_total(it) && !tester.can_fail(it)
    });
    let is_builtin = |symbol: &SymbolId| !theory.hook(*symbol).is_empty();
    let mut total = FxHashSet::from_iter(claimed.iter().copied());
    let oracle = &mut tester.oracle;
    let mut prove = |total: &_| Prover::new(theory, oracle, &lemmas, total, &goal, effort).prove();
    let (mut proof, mut used) = match prove(&total) {
        Ok(found) => found,
        Err(reason) => return Ok((Answer::Unproved(reason), warnings)),
    };
    // The answer names only those claims of totality that the proof cannot do without.
    let mut needed = vec![];
    for symbol in claimed.into_iter().filter(|it| !is_builtin(it)) {
        total.remove(&symbol);
        if used.contains(&symbol) {
            match prove(&total) {
                Ok(found) => (proof, used) = found,
                Err(_) => {
                    total.insert(symbol);
                    needed.push(theory.show_symbol(symbol));
                }
            }
        }
    }
    Ok((Answer::Equal(proof, needed), warnings))
}

fn lemmas<'a>(tester: &mut Tester<'a>) -> (Vec<Lemma<'a>>, Vec<Diagnostic>) {
    let (theory, mut lemmas, mut warnings) = (tester.theory, vec![], vec![]);
    for rule in theory.subject.core.simplifications.iter().filter(|it| !goal::is_goal(theory, it)) {
        let clause = theory.clause(rule);
        let parts = [&rule.left, &rule.right].into_iter().chain(&rule.condition);
        let is_pure = parts.into_iter().all(|it| theory.purity_of(it) != Purity::Impure);
        // K's prover lets a condition bind further variables, for which there is no search here.
        let is_bound = |(name, _)| {
            clause.left.mentions(name)
                || clause.forms().flat_map(Form::all).any(|it| it.head == Head::Let(name))
        };
        if !is_pure || !clause.is_exact || !clause.forms().flat_map(Form::variables).all(is_bound) {
            continue;
        }
        match tester.try_lemma(&clause) {
            Standing::Unrefuted => lemmas.push(Lemma { clause, is_partial: false }),
            Standing::Partial => lemmas.push(Lemma { clause, is_partial: true }),
            Standing::Lossy => {}
            Standing::False(warning) => warnings.push(warning.with_note("no proof uses it")),
        }
    }
    (lemmas, warnings)
}

/// The symbols that a proof can come to hold.
fn reachable(theory: &Theory, goal: &Goal, lemmas: &[Lemma]) -> IndexSet<SymbolId> {
    let symbols = |form: &Form| Vec::from_iter(form.all().filter_map(|it| it.head.symbol()));
    let forms = goal.sides.iter().chain(&goal.condition);
    let forms = forms.chain(lemmas.iter().flat_map(|lemma| lemma.clause.forms()));
    let mut reached = IndexSet::from_iter(forms.flat_map(symbols));
    // The laws bring in these by themselves.
    let is_basic = |&(id, _): &(SymbolId, _)| {
        matches!(theory.hook(id), "INT.le" | "INT.sub")
            || theory.builder(&Head::Apply(id)).is_some()
    };
    reached.extend(theory.signature.symbols().filter(is_basic).map(|(id, _)| id));
    for index in 0.. {
        let Some(&symbol) = reached.get_index(index) else { break };
        let clauses = theory.equations_of(symbol).iter().map(|&it| &theory.equations[it]);
        reached.extend(clauses.flat_map(|clause| clause.forms()).flat_map(symbols));
    }
    reached
}

/// Looks for values at which the terms differ.
fn refute(tester: &mut Tester, goal: &Goal, reached: &IndexSet<SymbolId>) -> Option<Answer> {
    let theory = tester.theory;
    let equations = reached.iter().flat_map(|&symbol| theory.equations_of(symbol));
    let tests = equations.map(|&it| &theory.equations[it]);
    let tests = tests.flat_map(|it| it.condition.iter().chain([&it.left]));
    let context = goal.sides.iter().chain(&goal.condition).chain(tests);
    let is_ground = goal.variables.parts.is_empty();
    tester.search(&goal.variables, context, ATTEMPTS, |oracle, assignment| {
        if !oracle.holds(goal.condition.as_ref(), assignment) {
            return Ok(None);
        }
        let values = goal.sides.each_ref().map(|side| match is_ground {
            true => oracle.patiently(|oracle| oracle.evaluate(side, assignment)),
            false => oracle.evaluate(side, assignment),
        });
        if values.contains(&Err(Absence::Unknown)) {
            return Err(Absence::Unknown);
        }
        let chosen = |(name, _)| (goal.names[&name].clone(), theory.show_term(&assignment[&name]));
        Ok((values[0] != values[1]).then(|| Answer::Different {
            assignment: goal.variables.variables().map(chosen).collect(),
            values: [0, 1].map(|side| {
                (theory.show(&goal.sides[side], &goal.names), theory.show_value(&values[side]))
            }),
        }))
    })
}
