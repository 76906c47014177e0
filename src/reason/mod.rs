//! Reasoning about a definition's rules: proofs that terms are equal, and the faults that `lint`
//! finds among equations.
//!
//! Both see rules as clauses over forms, which are terms with variables. Whatever they say of a
//! particular term, the machine has confirmed by evaluating it.

mod cases;
mod clause;
pub mod equiv;
mod form;
mod graph;
mod lemmas;
pub mod lint;
mod oracle;
mod samples;
mod show;
mod theory;
mod unify;

use crate::elaborate::core::Core;
use crate::source::Sources;
use crate::syntax::grammar::Grammar;
use crate::syntax::print::Printer;

/// A compiled definition, as far as reasoning needs it.
pub struct Subject<'a> {
    /// Its rules.
    pub core: &'a Core,
    /// Its grammars, which say what tokens there are.
    pub grammars: Vec<&'a Grammar>,
    /// Its files.
    pub sources: &'a Sources,
    /// A printer for its terms.
    pub printer: Printer<'a>,
}
