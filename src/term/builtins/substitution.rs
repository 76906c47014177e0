//! The hooks of `SUBSTITUTION`, and the names under which bound variables are printed.
//!
//! A variable is a plain token, bound or not. A binder that would capture gets primes (′) after
//! its name, which [`name_apart`] takes off again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sets;
use crate::term::{
    CollectionKind, Signature, SymbolId, SymbolKind, Term, children, list, map, set,
};

hooks! { call;
    "substOne"(body, value, variable) => {
        let replacements = Term::apply(SymbolId::MAP, [variable.take(), value.take()]);
        substitute(call.signature, body, &replacements)
    },
    "substMany"(body, replacements) => substitute(call.signature, body, replacements),
}

const PRIME: char = '′';

/// What a traversal makes of one subterm.
enum Visit {
    Becomes(Term),
    /// Its parts are visited in the same scope.
    Descend,
    /// It is a binder that gets this variable, and its last argument is visited in this scope.
    Bind {
        variable: Term,
        inner: Term,
    },
}

/// The variable and the body of a binder.
fn binder<'a>(signature: &Signature, term: &'a Term) -> Option<(&'a Term, &'a Term)> {
    match term.arguments() {
        [variable, .., body] if signature[term.head()].attributes.has("binder") => {
            Some((variable, body))
        }
        _ => None,
    }
}

/// Rebuilds a term from left to right, sharing what does not change. `visit` is given a subterm,
/// its scope (a map), and whether only a term of its very sort may stand in its place.
fn transform(
    signature: &Signature,
    term: &Term,
    scope: Term,
    mut visit: impl FnMut(&Term, &Term, bool) -> Visit,
) -> Term {
    enum Task<'a> {
        Visit(&'a Term, Term, bool),
        /// Its new parts are the results from this index on.
        Rebuild(&'a Term, usize),
    }
    let (mut tasks, mut results) = (vec![Task::Visit(term, scope, false)], Vec::new());
    while let Some(task) = tasks.pop() {
        let (term, scope, exact) = match task {
            Task::Visit(term, scope, exact) => (term, scope, exact),
            Task::Rebuild(term, start) => {
                let rebuilt = rebuild(signature, term, &results[start..]);
                results.truncate(start);
                results.push(rebuilt);
                continue;
            }
        };
        let bound = match visit(term, &scope, exact) {
            Visit::Becomes(new) => {
                results.push(new);
                continue;
            }
            Visit::Descend => None,
            Visit::Bind { variable, inner } => Some((variable, inner)),
        };
        tasks.push(Task::Rebuild(term, results.len()));
        let (start, places) = (tasks.len(), &signature[term.head()].arguments);
        for (index, part) in children(term).enumerate().skip(bound.is_some().into()) {
            let exact = places.get(index) == Some(&signature.sort_of(part));
            tasks.push(Task::Visit(part, scope.clone(), exact));
        }
        if let (Some((variable, inner)), Some(Task::Visit(_, last, _))) = (bound, tasks.last_mut())
        {
            results.push(variable);
            *last = inner;
        }
        tasks[start..].reverse();
    }
    results.pop().unwrap_or(Term::EMPTY_K)
}

fn rebuild(signature: &Signature, term: &Term, parts: &[Term]) -> Term {
    let head = term.head();
    if children(term).zip(parts).all(|(old, new)| old.word() == new.word()) {
        return term.clone();
    }
    if signature[head].kind != SymbolKind::Value {
        return signature.construct(head, parts.to_vec());
    }
    match signature[signature[head].sort].collection() {
        Some(CollectionKind::Map) => {
            let mut map = Term::constant(head);
            for [key, value] in parts.as_chunks().0 {
                map::insert(&mut map, key.clone(), value.clone());
            }
            map
        }
        Some(CollectionKind::Set) => sets::collect(head, parts.iter()),
        _ => list::collect(head, parts.iter().cloned()),
    }
}

/// The set of the tokens and constants that stand free in a term.
fn free_variables(signature: &Signature, term: &Term) -> Term {
    let mut free = Term::constant(SymbolId::SET);
    transform(signature, term, Term::constant(SymbolId::MAP), |term, bound, _| {
        if term.payload().is_some() && map::get(bound, term).is_none() {
            set::insert(&mut free, term.clone());
        }
        match binder(signature, term) {
            Some((variable, _)) => bind(bound, variable, variable.clone()),
            None => Visit::Descend,
        }
    });
    free
}

fn bind(scope: &Term, old: &Term, variable: Term) -> Visit {
    let mut inner = scope.clone();
    map::insert(&mut inner, old.clone(), variable.clone());
    Visit::Bind { variable, inner }
}

fn substitute(signature: &Signature, body: &Term, replacements: &Term) -> Term {
    // The variables that a binder must not capture. They are not needed until one is met.
    let mut incoming: Option<Term> = None;
    transform(signature, body, replacements.clone(), |term, scope, exact| {
        if map::len(scope) == 0 {
            return Visit::Becomes(term.clone());
        }
        let fits = |new: &&Term| {
            !exact || signature.is_subsort(signature.sort_of(new), signature.sort_of(term))
        };
        if let Some(new) = map::get(scope, term).filter(fits) {
            return Visit::Becomes(new.clone());
        }
        let Some((variable, body)) = binder(signature, term) else { return Visit::Descend };
        let incoming = incoming.get_or_insert_with(|| {
            let values = map::iter(replacements).map(|(_, value)| value.clone());
            free_variables(signature, &list::collect(SymbolId::LIST, values))
        });
        let mut inner = scope.clone();
        map::remove(&mut inner, variable);
        if map::len(&inner) == 0 || !set::contains(incoming, variable) {
            return Visit::Bind { variable: variable.clone(), inner };
        }
        let taken = set::union(free_variables(signature, body), incoming.clone());
        let renamed = primed(variable, &taken);
        set::insert(incoming, renamed.clone());
        bind(&inner, variable, renamed)
    })
}

fn primed(variable: &Term, taken: &Term) -> Term {
    let mut name = variable.token_text().unwrap_or_default().to_owned();
    loop {
        name.push(PRIME);
        let candidate = Term::token(variable.head(), &name);
        if !set::contains(taken, &candidate) {
            return candidate;
        }
    }
}

/// The term as krun shows it. A printer calls this on the whole term, before anything else.
///
/// Each binder has a variable of its own. From left to right, a variable whose name another has
/// already had gets a number after it, from one counter: `lambda y . lambda y0 . y y0`. Without
/// a `KVar` sort in the signature, the term is given back at once.
pub fn name_apart(signature: &Signature, term: &Term) -> Term {
    let Some(head) = signature.find_sort("KVar").map(|sort| signature[sort].value) else {
        return term.clone();
    };
    let (mut used, mut counter) = (FxHashSet::default(), 0..);
    let mut next_name = |variable: &Term| {
        let base = variable.token_text().unwrap_or_default().trim_end_matches(PRIME);
        let mut name = base.to_owned();
        while !used.insert(name.clone()) {
            name = format!("{base}{}", counter.next().unwrap_or(0_u64));
        }
        Term::token(head, &name)
    };
    let mut free = FxHashMap::default();
    transform(signature, term, Term::constant(SymbolId::MAP), |term, scope, _| {
        match (binder(signature, term), map::get(scope, term)) {
            (Some((variable, _)), _) if variable.head() == head => {
                bind(scope, variable, next_name(variable))
            }
            (_, Some(name)) => Visit::Becomes(name.clone()),
            _ if term.head() == head => {
                Visit::Becomes(free.entry(term.word()).or_insert_with(|| next_name(term)).clone())
            }
            _ => Visit::Descend,
        }
    })
}
