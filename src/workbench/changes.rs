//! What differs between two configurations, written like a rule.

use super::cells::{is_keyed, members, record_of, slot_cells};
use super::notation::{Notation, clip};
use crate::syntax::configuration::COUNTER_CELL;
use crate::term::{CellId, CollectionKind, Multiplicity, Term, list, map, set};

/// The most entries that are quoted of one collection. They more than fill a line.
const MOST_ENTRIES: usize = 40;

/// Two sequences without what they share at their ends, and whether that is anything at each end.
fn middle<'s, 't>(
    mut old: &'s [&'t Term],
    mut new: &'s [&'t Term],
    trims_front: bool,
) -> (&'s [&'t Term], &'s [&'t Term], [bool; 2]) {
    let pairs = old.iter().zip(new).take_while(|(old, new)| trims_front && old == new);
    let front = pairs.count();
    (old, new) = (&old[front..], &new[front..]);
    let back = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
    (&old[..old.len() - back], &new[..new.len() - back], [front > 0, back > 0])
}

impl Notation<'_> {
    /// A line for each cell that differs.
    pub fn changes(&self, before: &Term, after: &Term) -> Vec<String> {
        let mut lines = Vec::new();
        self.record_changes(before, after, &[], &mut lines);
        lines
    }

    fn record_changes(
        &self,
        before: &Term,
        after: &Term,
        owners: &[(CellId, Term)],
        lines: &mut Vec<String>,
    ) {
        let Some(record) = record_of(self.signature, before) else { return };
        let place = if owners.is_empty() { String::new() } else { self.owners(owners) + ": " };
        let slots = before.arguments().iter().zip(after.arguments());
        for (cell, (old, new)) in slot_cells(self.signature, record).into_iter().zip(slots) {
            let declared = &self.signature[cell];
            if old == new || declared.name == COUNTER_CELL {
                continue;
            }
            if cell == record || declared.multiplicity == Multiplicity::One {
                let (rewrite, dots) = self.rewrite(old, new);
                let [front, back] = dots.map(|has| if has { "..." } else { "" });
                lines.push(format!("{place}<{0}>{front} {rewrite} {back}</{0}>", declared.name));
                continue;
            }
            let [mut gone, mut come] = [old, new].map(|slot| members(self.signature, cell, slot));
            gone.retain(|(_, old)| {
                let same = come.iter().position(|(_, new)| new == old);
                same.map(|at| come.remove(at)).is_none()
            });
            // Records that have no key are taken to have changed in their order.
            let has_keys = is_keyed(self.signature, cell);
            for (key, old) in gone {
                let same = come.iter().position(|(other, _)| !has_keys || *other == key);
                let owners = [owners, &[(cell, key)]].concat();
                match same {
                    Some(at) => self.record_changes(old, come.remove(at).1, &owners, lines),
                    None => lines.push(format!("{place}{} => .Bag", self.term(old))),
                }
            }
            lines.extend(come.iter().map(|(_, new)| format!("{place}.Bag => {}", self.term(new))));
        }
    }

    /// The change to a cell's content, and whether something stays before it and after it.
    fn rewrite(&self, old: &Term, new: &Term) -> (String, [bool; 2]) {
        let sort = &self.signature[self.signature.sort_of(old)];
        let join = |texts: &mut dyn Iterator<Item = String>| {
            let text = texts.take(MOST_ENTRIES).collect::<Vec<_>>().join(" ");
            if text.is_empty() { format!(".{}", sort.name) } else { clip(&text) }
        };
        match sort.collection().filter(|_| old.head() == new.head()) {
            Some(CollectionKind::Map) => {
                let entry = |key: &Term| match (map::get(old, key), map::get(new, key)) {
                    (old, new) if old == new => None,
                    (old, new) => Some(self.entry(key, old, new, &sort.name)),
                };
                let added = map::iter(new).filter(|(key, _)| map::get(old, key).is_none());
                (join(&mut map::iter(old).chain(added).filter_map(|it| entry(it.0))), [true; 2])
            }
            Some(CollectionKind::Set) => {
                let [gone, come] = [(old, new), (new, old)].map(|(one, other)| {
                    let own = set::iter(one).filter(|element| !set::contains(other, element));
                    join(&mut own.map(|it| format!("SetItem ( {} )", self.term(it))))
                });
                (format!("{gone} => {come}"), [true; 2])
            }
            Some(CollectionKind::List) => {
                let [old, new] = [old, new].map(|it| list::iter(it).collect::<Vec<_>>());
                let (gone, come, dots) = middle(&old, &new, true);
                let [gone, come] = [gone, come].map(|elements| {
                    join(&mut elements.iter().map(|it| format!("ListItem ( {} )", self.term(it))))
                });
                (format!("{gone} => {come}"), dots)
            }
            None => {
                let [old, new] = [old, new].map(|it| it.items().collect::<Vec<_>>());
                let (gone, come, dots) = middle(&old, &new, false);
                let [gone, come] = [gone, come].map(|items| self.items(items.iter().copied()));
                (format!("{gone} => {come}"), dots)
            }
        }
    }

    fn entry(&self, key: &Term, old: Option<&Term>, new: Option<&Term>, sort: &str) -> String {
        let key = self.term(key);
        match [old, new].map(|value| value.map(|value| self.term(value))) {
            [Some(old), Some(new)] => format!("{key} |-> ({old} => {new})"),
            [Some(old), None] => format!("({key} |-> {old} => .{sort})"),
            [None, new] => format!("(.{sort} => {key} |-> {})", new.unwrap_or_default()),
        }
    }
}
