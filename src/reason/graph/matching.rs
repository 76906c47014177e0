//! Matches left sides against classes.
//!
//! An equation's left side is asked a question with three answers, since a later equation may be
//! used only where this one is sure to fail. A lemma's is only searched for.

use egg::Id;

use super::{Bindings, Graph, bound};
use crate::reason::form::{Form, Head};
use crate::reason::theory::Piece;
use crate::term::{CollectionKind, SymbolId};

/// How many ways of matching a lemma are kept for one class.
const MOST_MATCHES: usize = 64;

/// What would have to be known for a match to be settled.
#[derive(Clone, Copy)]
pub enum Question {
    /// Whether this is true.
    Truth(Id),
    /// Which constructor this has.
    Shape(Id),
}

/// Why a pattern is not sure to match.
pub enum Miss {
    Never,
    Perhaps(Option<Question>),
}

/// A term of the class, in which the pattern can be seen to match.
pub type Fit = Result<Id, Miss>;

impl Graph<'_> {
    /// Matches the operands of a pattern against those of a node.
    pub(super) fn fit_parts(&mut self, pattern: &Form, id: Id, bindings: &mut Bindings) -> Fit {
        let node = self.node(id).clone();
        let pairs = pattern.parts.iter().zip(node.parts);
        let parts =
            self.fit_each(pairs, |graph, (pattern, id)| graph.fit(pattern, id, bindings))?;
        Ok(self.add(node.head, parts))
    }

    /// One part that never fits settles the whole, whatever the others do.
    fn fit_each<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        mut fit: impl FnMut(&mut Self, T) -> Fit,
    ) -> Result<Vec<Id>, Miss> {
        let (mut shown, mut doubt) = (vec![], None);
        for part in parts {
            match fit(self, part) {
                Ok(id) => shown.push(id),
                Err(Miss::Never) => return Err(Miss::Never),
                Err(Miss::Perhaps(question)) => doubt = Some(doubt.flatten().or(question)),
            }
        }
        doubt.map_or(Ok(shown), |question| Err(Miss::Perhaps(question)))
    }

    fn fit(&mut self, pattern: &Form, id: Id, bindings: &mut Bindings) -> Fit {
        match (&pattern.head, self.theory.builder(&pattern.head)) {
            (&Head::Variable(name, sort), _) => {
                if let Some(earlier) = bound(bindings, name) {
                    return self.fit_equal(earlier, id);
                }
                // A constant is passed on as it is written, which keeps a proof's terms short.
                let is_literal = |&it: &Id| matches!(self.node(it).head, Head::Literal(..));
                let id = self.members(id).into_iter().find(is_literal).unwrap_or(id);
                bindings.push((name, id));
                match self.has_sort(id, sort) {
                    Some(is_so) => is_so.then_some(id).ok_or(Miss::Never),
                    None => {
                        let test = self.add(Head::IsSort(sort), [id]);
                        Err(Miss::Perhaps(Some(Question::Truth(test))))
                    }
                }
            }
            (Head::Literal(..), _) => {
                let literal = self.add(pattern.head.clone(), []);
                self.fit_equal(literal, id)
            }
            (&Head::Apply(symbol), Some((kind, _))) => {
                self.fit_collection(pattern, symbol, kind, id, bindings)
            }
            (&Head::Apply(symbol), _) if !self.theory.is_function(symbol) => {
                self.fit_constructor(pattern, symbol, id, bindings)
            }
            _ => Err(Miss::Perhaps(None)),
        }
    }

    fn fit_equal(&mut self, wanted: Id, id: Id) -> Fit {
        if self.are_equal(wanted, id) {
            return Ok(wanted);
        }
        let test = (!self.differ(wanted, id)).then(|| self.add(Head::Equal, [id, wanted]));
        let open = test.filter(|&test| self.truth(test) != Some(false));
        Err(open.map_or(Miss::Never, |test| Miss::Perhaps(Some(Question::Truth(test)))))
    }

    fn fit_constructor(
        &mut self,
        pattern: &Form,
        symbol: SymbolId,
        id: Id,
        bindings: &mut Bindings,
    ) -> Fit {
        let (theory, shapes) = (self.theory, self.shapes(id));
        if self.cannot_have(id, symbol) || shapes.iter().any(|it| !theory.are_related(symbol, it.1))
        {
            return Err(Miss::Never);
        }
        match (shapes.iter().find(|it| theory.admits(symbol, it.1)), shapes.first()) {
            (Some(&(member, _)), _) => self.fit_parts(pattern, member, bindings),
            // A lower overload has this head only for some of its arguments.
            (None, Some(&(member, _))) => {
                self.fit_parts(pattern, member, bindings).and(Err(Miss::Perhaps(None)))
            }
            (None, None) => Err(Miss::Perhaps(Some(Question::Shape(id)))),
        }
    }

    fn fit_collection(
        &mut self,
        pattern: &Form,
        symbol: SymbolId,
        kind: CollectionKind,
        id: Id,
        bindings: &mut Bindings,
    ) -> Fit {
        let (theory, sort) = (self.theory, self.theory.signature[symbol].sort);
        match self.has_sort(id, sort) {
            Some(true) => {}
            Some(false) => return Err(Miss::Never),
            None => return Err(Miss::Perhaps(Some(Question::Shape(id)))),
        }
        let (wanted, (found, shown)) = (theory.pieces(pattern), self.pieces(id));
        let least = wanted.iter().filter(|piece| piece.is_element()).count();
        let certain = found.iter().filter(|piece| piece.is_element()).count();
        // The elements of a set may be equal, and then count once.
        let certain_size = if kind == CollectionKind::Set { certain.min(1) } else { certain };
        let (is_open, is_known) = (least < wanted.len(), certain == found.len());
        if (is_known && certain < least) || (!is_open && certain_size > least) {
            return Err(Miss::Never);
        }
        if wanted.is_empty() && found.is_empty() {
            return Ok(shown);
        }
        // Which entry of a map or set a pattern takes is the machine's own choice.
        if kind != CollectionKind::List || wanted.len() > least + 1 {
            return Err(Miss::Perhaps(None));
        }
        let front = wanted.iter().take_while(|piece| piece.is_element()).count();
        let middle = front..found.len().saturating_sub(least - front);
        let is_placed = |(at, piece): (usize, &Piece<Id>)| {
            piece.is_element() || (is_open && middle.contains(&at))
        };
        if found.len() < least || !found.iter().enumerate().all(is_placed) {
            let rest = found.iter().find(|piece| !piece.is_element());
            return Err(Miss::Perhaps(rest.map(|rest| Question::Shape(rest.inner()))));
        }
        let mut operands = Vec::from_iter(found.iter().map(|piece| piece.inner()));
        if is_open {
            let rest = self.join(sort, &operands[middle.clone()]).ok_or(Miss::Perhaps(None))?;
            operands.splice(middle, [rest]);
        }
        let pairs = wanted.into_iter().zip(operands.clone());
        let matched = self.fit_each(pairs, |graph, (piece, id)| match piece {
            Piece::Element(element) => graph.fit_parts(element, id, bindings),
            Piece::Rest(rest) => graph.fit(rest, id, bindings),
        })?;
        let regrouped = self.join(sort, &operands).ok_or(Miss::Perhaps(None))?;
        self.unite(shown, regrouped, "regrouping");
        self.join(sort, &matched).ok_or(Miss::Perhaps(None))
    }

    /// The ways in which a lemma's pattern is written in a node.
    pub(super) fn find_in_node(&self, pattern: &Form, id: Id, bindings: Bindings) -> Vec<Bindings> {
        let node = self.node(id);
        if pattern.head != node.head {
            return vec![];
        }
        pattern.parts.iter().zip(&node.parts).fold(vec![bindings], |all, (pattern, &id)| {
            let found = all.into_iter().flat_map(|it| self.find_in_class(pattern, id, it));
            found.take(MOST_MATCHES).collect()
        })
    }

    fn find_in_class(&self, pattern: &Form, id: Id, mut bindings: Bindings) -> Vec<Bindings> {
        let Head::Variable(name, sort) = pattern.head else {
            let members = self.members(id).into_iter();
            let found = members.flat_map(|it| self.find_in_node(pattern, it, bindings.clone()));
            return found.take(MOST_MATCHES).collect();
        };
        let fits = match bound(&bindings, name) {
            Some(earlier) => self.are_equal(earlier, id),
            None => {
                bindings.push((name, id));
                self.has_sort(id, sort) == Some(true)
            }
        };
        Vec::from_iter(fits.then_some(bindings))
    }
}
