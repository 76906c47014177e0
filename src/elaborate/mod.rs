//! Removes K's conveniences, one pass each, until only plain rules are left.

pub mod core;

mod accessors;
mod alternatives;
mod build;
mod check;
mod constants;
mod contexts;
mod dots;
mod fresh;
mod functions;
mod indexing;
mod initializers;
mod lambdas;
mod layout;
mod lower;
mod macros;
mod multisets;
mod parameters;
mod parents;
mod predicates;
mod records;
mod rewrites;
mod roles;
mod sort_tests;
mod streams;
mod strictness;
mod substitutions;
mod work;

use self::core::Core;
pub(crate) use self::work::MACRO_KINDS;
use self::work::Work;
use crate::source::Diagnostic;
use crate::syntax::definition::Definition;

/// A pass reports a sentence's own faults to the [`Work`], and fails only if nothing can follow.
type Pass = fn(&mut Work) -> Result<(), Diagnostic>;

/// The passes over parsed terms, in order. After them [`lower`] only changes the representation.
const PASSES: &[Pass] = &[
    check::run,
    functions::run,
    parameters::run,
    streams::run,
    initializers::run,
    accessors::run,
    strictness::run,
    contexts::run,
    indexing::run,
    lambdas::run,
    constants::run,
    macros::run,
    alternatives::run,
    predicates::run,
    substitutions::run,
    roles::run,
    parents::run,
    dots::run,
    rewrites::run,
    records::run,
    fresh::run,
];

/// Reduces a definition to plain rules, or gives every error that was found in it.
pub fn elaborate(definition: Definition) -> Result<Core, Vec<Diagnostic>> {
    let mut work = Work::new(definition).map_err(|error| vec![error])?;
    let passed = PASSES.iter().try_for_each(|pass| pass(&mut work));
    match passed.and_then(|()| lower::run(&mut work)) {
        Ok(core) if work.errors.is_empty() => Ok(core),
        outcome => {
            work.errors.extend(outcome.err());
            work.errors.sort_by_key(|error| error.span);
            work.errors.dedup();
            Err(work.errors)
        }
    }
}
