//! The hooks of `BOOL` and `K-EQUAL`.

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

pub(super) mod equality {
    use crate::term::Term;
    use crate::term::builtins::argument::only_item;

    hooks! { call;
        "eq"(left, right) => Term::bool(only_item(left) == only_item(right)),
        "ne"(left, right) => Term::bool(only_item(left) != only_item(right)),
    }
}
