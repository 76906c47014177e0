//! Polynomials over the integers, and whether formulas about them can be true together.

use std::collections::BTreeMap;
use std::rc::Rc;

use egg::Id;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

const MOST_TERMS: usize = 256;
const HIGHEST_DEGREE: usize = 16;
const MOST_BITS: u64 = 1 << 12;
/// How many branches of a formula are looked at.
const MOST_BRANCHES: usize = 1_000;
/// How many inequalities are held while unknowns are eliminated.
const MOST_BOUNDS: usize = 400;

/// A product of unknowns, in order.
type Monomial = Vec<Id>;

/// No coefficient is zero, so equal polynomials are equal values.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(BTreeMap<Monomial, BigInt>);

impl Polynomial {
    pub fn constant(value: impl Into<BigInt>) -> Polynomial {
        Polynomial::default().with(vec![], value.into())
    }

    pub fn unknown(id: Id) -> Polynomial {
        Polynomial::default().with(vec![id], BigInt::one())
    }

    fn with(mut self, monomial: Monomial, coefficient: BigInt) -> Polynomial {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        self.0.extend((!sum.is_zero()).then_some((monomial, sum)));
        self
    }

    pub fn as_constant(&self) -> Option<BigInt> {
        self.0.keys().all(Vec::is_empty).then(|| self.0.values().sum())
    }

    /// This plus a multiple of another.
    pub fn plus(&self, factor: impl Into<BigInt>, other: &Polynomial) -> Polynomial {
        let factor = factor.into();
        other
            .0
            .iter()
            .fold(self.clone(), |sum, (each, count)| sum.with(each.clone(), count * &factor))
    }

    pub fn times(&self, other: &Polynomial) -> Option<Polynomial> {
        (self.0.len() * other.0.len() <= MOST_TERMS).then_some(())?;
        let mut product = Polynomial::default();
        for ((one, count), (other, factor)) in
            self.0.iter().flat_map(|one| other.0.iter().map(move |other| (one, other)))
        {
            let mut monomial = [&one[..], other].concat();
            monomial.sort_unstable();
            let is_small =
                monomial.len() <= HIGHEST_DEGREE && count.bits() + factor.bits() <= MOST_BITS;
            product = is_small.then(|| product.with(monomial, count * factor))?;
        }
        Some(product)
    }

    /// What is not negative exactly where this is.
    fn opposite(&self) -> Polynomial {
        Polynomial::constant(-1).plus(-1, self)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Constant(bool),
    /// That two classes are equal, or with one class twice, that it is true.
    Atom(Id, Id),
    NotNegative(Polynomial),
    Not(Rc<Formula>),
    If(Rc<[Formula; 3]>),
}

impl Formula {
    pub fn not_negative(polynomial: Polynomial) -> Formula {
        match polynomial.as_constant() {
            Some(value) => Formula::Constant(!value.is_negative()),
            None => Formula::NotNegative(polynomial),
        }
    }

    pub fn zero(polynomial: &Polynomial) -> Formula {
        if let Some(value) = polynomial.as_constant() {
            return Formula::Constant(value.is_zero());
        }
        let mut both = [polynomial.clone(), Polynomial::default().plus(-1, polynomial)];
        both.sort();
        let [first, second] = both.map(Formula::NotNegative);
        first.branch(second, Formula::Constant(false))
    }

    pub fn branch(self, yes: Formula, no: Formula) -> Formula {
        Formula::If(Rc::new([self, yes, no]))
    }

    pub fn negated(&self) -> Formula {
        match self {
            Formula::Constant(value) => Formula::Constant(!value),
            Formula::NotNegative(polynomial) => Formula::NotNegative(polynomial.opposite()),
            Formula::Not(inner) => (**inner).clone(),
            _ => Formula::Not(Rc::new(self.clone())),
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Formula::Not(inner) => inner.size(),
            Formula::If(parts) => parts.iter().map(Formula::size).sum(),
            _ => 1,
        }
    }
}

/// Whether formulas are sure never to be true together. A product of unknowns counts as one more
/// unknown, and the search is bounded, so `false` proves nothing.
pub fn is_impossible<'f>(formulas: impl IntoIterator<Item = &'f Formula>) -> bool {
    let open = formulas.into_iter().map(|formula| (formula, true)).collect();
    Branch::default().closes(open, &mut { MOST_BRANCHES })
}

/// What has been chosen on one way through some formulas.
#[derive(Clone, Default)]
struct Branch<'f> {
    atoms: BTreeMap<(Id, Id), bool>,
    bounds: Bounds,
    /// The formulas that need a choice, each with the value that it must have.
    choices: Vec<(&'f [Formula; 3], bool)>,
}

impl<'f> Branch<'f> {
    fn closes(mut self, mut open: Vec<(&'f Formula, bool)>, room: &mut usize) -> bool {
        while let Some((formula, wanted)) = open.pop() {
            let is_possible = match formula {
                Formula::Constant(value) => *value == wanted,
                Formula::Atom(one, other) => {
                    *self.atoms.entry((*one, *other)).or_insert(wanted) == wanted
                }
                Formula::NotNegative(it) => {
                    self.bounds.add(if wanted { it.clone() } else { it.opposite() })
                }
                Formula::Not(inner) => {
                    open.push((inner, !wanted));
                    true
                }
                Formula::If(parts) => {
                    let ([test, yes, no], unwanted) = (&**parts, Formula::Constant(!wanted));
                    match (*yes == unwanted, *no == unwanted) {
                        (true, _) => open.extend([(test, false), (no, wanted)]),
                        (_, true) => open.extend([(test, true), (yes, wanted)]),
                        _ => self.choices.push((parts, wanted)),
                    }
                    true
                }
            };
            if !is_possible {
                return true;
            }
        }
        if self.bounds.clone().are_impossible() {
            return true;
        }
        let Some(([test, yes, no], wanted)) = self.choices.pop().filter(|_| *room > 0) else {
            return false;
        };
        *room -= 1;
        self.clone().closes(vec![(test, true), (yes, wanted)], room)
            && self.closes(vec![(test, false), (no, wanted)], room)
    }
}

/// Inequalities `polynomial + constant >= 0`, with the least constant for each polynomial.
#[derive(Clone, Default)]
struct Bounds(BTreeMap<Polynomial, BigInt>);

impl Bounds {
    /// Says whether the inequality can hold at all.
    fn add(&mut self, mut polynomial: Polynomial) -> bool {
        let constant = polynomial.0.remove(&vec![]).unwrap_or_default();
        let divisor = polynomial.0.values().fold(BigInt::zero(), |all, each| all.gcd(each));
        if divisor.is_zero() {
            return !constant.is_negative();
        }
        // The unknowns are integers, so the constant can be rounded down.
        polynomial.0.values_mut().for_each(|each| *each /= &divisor);
        let constant = constant.div_floor(&divisor);
        let least = self.0.entry(polynomial).or_insert_with(|| constant.clone());
        *least = constant.min(least.clone());
        true
    }

    /// Fourier and Motzkin's elimination.
    fn are_impossible(mut self) -> bool {
        while let Some(unknown) = self.0.keys().find_map(|it| it.0.keys().next()).cloned() {
            let (mut lower, mut upper) = (vec![], vec![]);
            self.0.retain(|polynomial, constant| {
                let Some(count) = polynomial.0.get(&unknown) else { return true };
                let side = if count.is_positive() { &mut lower } else { &mut upper };
                side.push((count.abs(), polynomial.clone().with(vec![], constant.clone())));
                false
            });
            if self.0.len() + lower.len() * upper.len() > MOST_BOUNDS {
                return false;
            }
            for ((count, one), (factor, other)) in
                lower.iter().flat_map(|one| upper.iter().map(move |other| (one, other)))
            {
                let sum =
                    Polynomial::default().plus(factor.clone(), one).plus(count.clone(), other);
                if !self.add(sum) {
                    return true;
                }
            }
        }
        false
    }
}
