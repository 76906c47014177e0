//! The hooks of `SET`.

use super::argument::size;
use crate::term::{SymbolId, Term, list, set};

hooks! { call;
    "unit"() => Term::constant(call.head()),
    "element"(element) => Term::apply(call.head(), [element.take()]),
    "concat" | "union"(left, right) => set::union(left.take(), right.take()),
    "intersection"(left, right) => {
        let (small, large) =
            if set::len(left) < set::len(right) { (left, right) } else { (right, left) };
        collect(call.head(), set::iter(small).filter(|element| set::contains(large, element)))
    },
    "difference"(left, right) => if set::len(left) < set::len(right) {
        collect(call.head(), set::iter(left).filter(|element| !set::contains(right, element)))
    } else {
        set::iter(right).for_each(|element| set::remove(left, element));
        left.take()
    },
    "in"(element, set) => Term::bool(set::contains(set, element)),
    "inclusion"(set, other) => Term::bool(set::iter(set).all(|each| set::contains(other, each))),
    "size"(set) => size(set::len(set)),
    "choice"(set) => set::iter(set).next().ok_or("the set is empty")?.clone(),
    "set2list"(set) => list::collect(call.head(), set::iter(set).cloned()),
    "list2set"(list) => collect(call.head(), list::iter(list)),
}

pub(super) fn collect<'a>(head: SymbolId, elements: impl Iterator<Item = &'a Term>) -> Term {
    let mut set = Term::constant(head);
    elements.for_each(|element| set::insert(&mut set, element.clone()));
    set
}
