//! The parser's nonterminals, and orders on them.

use fixedbitset::FixedBitSet;

use crate::term::SortId;

/// A nonterminal: a sort, or after all of those one of the parser's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Category(pub u32);

impl Category {
    pub const K: Category = Category::of(SortId::K);
    pub const KITEM: Category = Category::of(SortId::KITEM);
    pub const BOOL: Category = Category::of(SortId::BOOL);

    pub const fn of(sort: SortId) -> Category {
        Category(sort.0 as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A reflexive and transitive relation.
#[derive(Clone)]
pub(super) struct Order {
    below: Vec<FixedBitSet>,
}

impl Order {
    /// The closure of pairs `(lower, upper)` over `size` categories.
    pub fn new(size: usize, pairs: impl IntoIterator<Item = (Category, Category)>) -> Order {
        let mut directly_below = vec![vec![]; size];
        for (lower, upper) in pairs {
            directly_below[upper.index()].push(lower.index());
        }
        let mut pending = vec![];
        let reach = |upper| {
            let mut reached = FixedBitSet::with_capacity(size);
            pending.push(upper);
            while let Some(next) = pending.pop() {
                if !reached.put(next) {
                    pending.extend(&directly_below[next]);
                }
            }
            reached
        };
        Order { below: (0..size).map(reach).collect() }
    }

    /// This order, but with everything below `upper` also below each of some categories.
    pub fn flattened(&self, upper: Category, categories: &FixedBitSet) -> Order {
        let mut below = self.below.clone();
        categories.ones().for_each(|index| below[index].union_with(self.below(upper)));
        Order { below }
    }

    pub fn below(&self, upper: Category) -> &FixedBitSet {
        &self.below[upper.index()]
    }

    pub fn holds(&self, lower: Category, upper: Category) -> bool {
        self.below(upper).contains(lower.index())
    }

    /// The members of a set that have no other above them.
    pub fn maximal(&self, set: &FixedBitSet) -> Vec<Category> {
        if set.contains(Category::K.index()) {
            return vec![Category::K];
        }
        let mut found: Vec<Category> = vec![];
        for member in members(set) {
            if !found.iter().any(|&other| self.holds(member, other)) {
                found.retain(|&other| !self.holds(other, member));
                found.push(member);
            }
        }
        found
    }

    /// The candidate that is below all the others, if there is one.
    pub fn least(&self, candidates: impl Iterator<Item = Category>) -> Option<Category> {
        let candidates: Vec<Category> = candidates.collect();
        let lower = |best, next| if self.holds(next, best) { next } else { best };
        let best = candidates.iter().copied().reduce(lower)?;
        candidates.into_iter().all(|other| self.holds(best, other)).then_some(best)
    }
}

pub(super) fn members(set: &FixedBitSet) -> impl Iterator<Item = Category> {
    set.ones().map(|index| Category(index as u32))
}
