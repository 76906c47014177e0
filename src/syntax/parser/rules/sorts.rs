//! The sorts as a rule sees them.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::syntax::grammar::{Builds, UserList};
use crate::syntax::parser::builder::Builder;
use crate::syntax::parser::order::{Category, Order};
use crate::term::{Item, Multiplicity, Signature, SortId};

pub(super) struct Sorts {
    /// The result of a form that has whatever sort is asked of it. It is below every sort.
    pub any: Category,
    /// An argument that has the sort asked of its whole form. It is above every sort.
    pub same: Category,
    /// Cells side by side.
    pub bag: Category,
    /// The sorts that a variable can have.
    pub inferable: FixedBitSet,
    pub by_name: FxHashMap<String, Category>,
    pub lists: Vec<UserList>,
    /// Inference seeks the greatest in this order: subsorts, and productions of one lone argument.
    pub greatness: Order,
}

impl Sorts {
    /// Adds K's own sorts and subsorts to a grammar.
    pub fn new<A>(builder: &mut Builder<A>) -> Sorts {
        let (signature, grammar) = (builder.signature, builder.grammar);
        let bag = signature.find_sort("Bag").map_or_else(|| builder.category("Bag"), Category::of);
        let (any, same) = (builder.category("a term"), builder.category("a term"));
        let mut visible = vec![Category::K, Category::KITEM, Category::BOOL, bag];
        let declared = grammar.sorts.iter().filter(|&&sort| !signature[sort].is_parameter);
        visible.extend(declared.map(|&sort| Category::of(sort)));

        let mut pairs = vec![(Category::K, same), (bag, Category::KITEM)];
        pairs.extend(builder.items.iter().map(|&sort| (Category::of(sort), Category::KITEM)));
        for &cell in &grammar.cells {
            let cell = &signature[cell];
            let sort = signature[cell.symbol].sort;
            let name = &signature[sort].name;
            let mut forms = vec![sort];
            forms.extend(signature.find_sort(&format!("{name}Fragment")));
            if let Multiplicity::Many(_, collection) = cell.multiplicity {
                forms.push(collection);
                pairs.push((Category::of(sort), Category::of(collection)));
            }
            pairs.extend(forms.iter().map(|&form| (Category::of(form), bag)));
            visible.extend(forms.into_iter().map(Category::of));
        }
        pairs.extend(visible.iter().map(|&category| (any, category)));
        // A lone element stands for a list, unless a list is itself an element.
        let lone =
            grammar.lists.iter().filter(|list| !signature.is_subsort(list.sort, list.element));
        pairs.extend(lone.map(|list| (Category::of(list.element), Category::of(list.sort))));
        builder.subsorts.extend(pairs);

        let wrappers = grammar.productions.iter().filter_map(|production| {
            match (production.builds, &production.items[..]) {
                (Builds::Symbol(_), [Item::NonTerminal(inner, _)]) => {
                    Some((Category::of(*inner), Category::of(production.sort)))
                }
                _ => None,
            }
        });
        let size = builder.names.len();
        let greatness = Order::new(size, builder.subsorts.iter().copied().chain(wrappers));
        let named = visible.iter().map(|&sort| (builder.names[sort.index()].clone(), sort));
        let synonyms =
            grammar.synonyms.iter().map(|(name, sort)| (name.clone(), Category::of(*sort)));
        Sorts {
            any,
            same,
            bag,
            inferable: visible.iter().map(|category| category.index()).collect(),
            by_name: named.chain(synonyms).collect(),
            lists: grammar.lists.clone(),
            greatness,
        }
    }

    /// The sort that stands for a category in a parsed term: `K`, if the signature has none.
    pub fn sort(&self, signature: &Signature, category: Category) -> SortId {
        // Sorts that were declared after this parser was made reuse the numbers of its own.
        let is_own = category >= self.any
            || (category == self.bag
                && signature.find_sort("Bag").map(Category::of) != Some(self.bag));
        if is_own { SortId::K } else { SortId(category.0 as u16) }
    }
}
