//! Moves a rule's rewrites to its top, so that it has one left and one right side.

use super::build::{Side, boolean, rewrite, side};
use super::work::{Role, Work};
use crate::source::Diagnostic;

pub fn run(work: &mut Work) -> Result<(), Diagnostic> {
    work.each(|_, draft| {
        let is_query = draft.role == Role::Query;
        let right = if is_query { boolean(true) } else { side(&draft.term, Side::Right) };
        draft.term = rewrite(side(&draft.term, Side::Left), right);
        Ok(())
    });
    Ok(())
}
