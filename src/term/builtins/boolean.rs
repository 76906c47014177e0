//! The hooks of `BOOL`.

use super::argument::boolean;
use crate::term::Term;

hooks! { call;
    "not"(value) => Term::bool(!boolean(value)?),
    "and" | "andThen"(left, right) => Term::bool(boolean(left)? && boolean(right)?),
    "or" | "orElse"(left, right) => Term::bool(boolean(left)? || boolean(right)?),
    "implies"(left, right) => Term::bool(!boolean(left)? || boolean(right)?),
    "xor" | "ne"(left, right) => Term::bool(boolean(left)? != boolean(right)?),
    "eq"(left, right) => Term::bool(boolean(left)? == boolean(right)?),
}
