//! Right sides and conditions as expressions over places.

use super::pattern::{Collection, Piece, is_function};
use super::{Expression, Lowering, Operator, Place, PlaceId, Relation};
use crate::elaborate::core::{Pattern, VariableId};
use crate::machine::intrinsic::Intrinsic;
use crate::machine::native::Native;
use crate::machine::op::Binary;
use crate::term::{CollectionKind, Interned, SymbolId, Term, builtins};

fn constant(term: Term) -> Expression {
    Expression::Constant(term.intern())
}

fn branch(condition: Expression, yes: Expression, no: Expression) -> Expression {
    Expression::Apply(Operator::If, vec![condition, yes, no])
}

pub fn not(condition: Expression) -> Expression {
    branch(condition, constant(Term::FALSE), constant(Term::TRUE))
}

pub fn relation(relation: Relation, left: Expression, right: Expression) -> Expression {
    Expression::Apply(Operator::Relation(relation), vec![left, right])
}

fn make(symbol: SymbolId, operands: Vec<Expression>) -> Expression {
    let value = |operand: &Expression| match operand {
        Expression::Constant(value) => Some(*value),
        _ => None,
    };
    match operands.iter().map(value).collect::<Option<Vec<_>>>() {
        Some(values) => Expression::Constant(Interned::apply(symbol, &values)),
        None => Expression::Apply(Operator::Make(symbol), operands),
    }
}

/// `X`, if the expression is `X ~> .K`.
fn only_item(expression: &Expression) -> Option<Expression> {
    match expression {
        Expression::Apply(Operator::Make(SymbolId::SEQUENCE), operands) => {
            (operands[1] == constant(Term::EMPTY_K)).then(|| operands[0].clone())
        }
        Expression::Constant(value) if value.head() == SymbolId::SEQUENCE => {
            (*value.parts()[1] == Term::EMPTY_K).then(|| Expression::Constant(value.parts()[0]))
        }
        _ => None,
    }
}

fn equal(left: Expression, right: Expression) -> Expression {
    let (left, right) = only_item(&left).zip(only_item(&right)).unwrap_or((left, right));
    relation(Relation::Equal, left, right)
}

/// The hooks that become jumps or instructions of their own.
fn inline(hook: &str, symbol: SymbolId, operands: &[Expression]) -> Option<Expression> {
    let (first, second) = (|| operands[0].clone(), || operands[1].clone());
    let binary = |binary| Expression::Apply(Operator::Binary(binary, symbol), operands.to_vec());
    Some(match (hook, operands.len()) {
        ("KEQUAL.ite", 3) => Expression::Apply(Operator::If, operands.to_vec()),
        ("BOOL.not", 1) => not(first()),
        ("BOOL.and" | "BOOL.andThen", 2) => branch(first(), second(), constant(Term::FALSE)),
        ("BOOL.or" | "BOOL.orElse", 2) => branch(first(), constant(Term::TRUE), second()),
        ("BOOL.implies", 2) => branch(first(), second(), constant(Term::TRUE)),
        ("KEQUAL.eq" | "INT.eq" | "BOOL.eq" | "STRING.eq", 2) => equal(first(), second()),
        ("KEQUAL.ne" | "INT.ne" | "BOOL.ne" | "STRING.ne", 2) => not(equal(first(), second())),
        ("INT.lt", 2) => relation(Relation::Less, first(), second()),
        ("INT.gt", 2) => relation(Relation::Greater, first(), second()),
        ("INT.le", 2) => not(relation(Relation::Greater, first(), second())),
        ("INT.ge", 2) => not(relation(Relation::Less, first(), second())),
        ("MAP.in_keys", 2) => relation(Relation::IsKey, first(), second()),
        ("SET.in", 2) => relation(Relation::IsMember, first(), second()),
        ("INT.add", 2) => binary(Binary::Add),
        ("INT.sub", 2) => binary(Binary::Subtract),
        ("INT.mul", 2) => binary(Binary::Multiply),
        ("INT.tdiv", 2) => binary(Binary::Divide),
        ("INT.tmod", 2) => binary(Binary::Remainder),
        ("INT.emod", 2) => binary(Binary::Modulo),
        ("MAP.lookup", 2) => binary(Binary::MapGet),
        ("LIST.get", 2) => binary(Binary::ListGet),
        _ => return None,
    })
}

/// Takes the removal of `key` out of a chain of removals, and says whether it was there.
fn cancel_removal(map: &mut Expression, key: &Expression) -> bool {
    let Expression::Apply(Operator::Native(Native::MapRemove, _), operands) = map else {
        return false;
    };
    if operands[1] != *key {
        return cancel_removal(&mut operands[0], key);
    }
    *map = operands.swap_remove(0);
    true
}

impl Lowering<'_> {
    pub(super) fn expression(&mut self, pattern: &Pattern) -> Expression {
        if let Some(&place) = self.matched.get(pattern) {
            return Expression::Place(place);
        }
        let operator = match pattern {
            Pattern::Variable(variable) => return self.variable(*variable),
            Pattern::Token(sort, text) => {
                let value = builtins::literal(self.signature, *sort, text);
                return value
                    .map_or_else(|_| self.refuse("it has a literal that is not valid"), constant);
            }
            Pattern::Configuration => {
                return Expression::Place(self.planner.number(Place::Configuration));
            }
            Pattern::Let(variable, value, body) => {
                let value = self.expression(value);
                let local = self.local(*variable);
                return Expression::Apply(Operator::Let(local), vec![value, self.expression(body)]);
            }
            Pattern::Apply(symbol, arguments) => {
                return match Collection::of(self.signature, pattern) {
                    Some(collection) => self.build(&collection),
                    None => {
                        let operands =
                            arguments.iter().map(|argument| self.expression(argument)).collect();
                        self.apply(*symbol, operands)
                    }
                };
            }
            Pattern::Both(..) | Pattern::Sequence(..) => {
                return self.refuse("`#as` cannot be evaluated");
            }
            Pattern::Append(..) => Operator::Native(Native::Append, SymbolId::SEQUENCE),
            Pattern::If(_) => Operator::If,
            Pattern::IsSort(sort, _) => Operator::IsSort(*sort),
            Pattern::Fresh => Operator::Fresh,
        };
        Expression::Apply(
            operator,
            super::parts(pattern).map(|part| self.expression(part)).collect(),
        )
    }

    /// Binds a variable to a place of its own.
    pub(super) fn local(&mut self, variable: VariableId) -> PlaceId {
        let local = Place::Local(self.planner.places.len() as u32);
        let local = self.planner.number(local);
        self.bindings.insert(variable, Expression::Place(local));
        local
    }

    fn refuse(&mut self, reason: &'static str) -> Expression {
        self.refusal = Some(reason);
        constant(Term::TRUE)
    }

    fn variable(&mut self, variable: VariableId) -> Expression {
        let bound = self.bindings.get(&variable).cloned();
        bound.unwrap_or_else(|| self.refuse("it uses a variable that matching does not bind"))
    }

    /// A tuple of every variable, with `.K` for any that the left side lacks.
    pub(super) fn all_variables(&self) -> Expression {
        let value = |index| {
            self.bindings.get(&VariableId(index)).cloned().unwrap_or(constant(Term::EMPTY_K))
        };
        make(SymbolId::LIST, (0..self.rule.variables.len() as u32).map(value).collect())
    }

    fn apply(&mut self, symbol: SymbolId, operands: Vec<Expression>) -> Expression {
        if !is_function(self.signature, symbol)
            && !self.planner.is_normalised(self.signature, symbol)
        {
            return make(symbol, operands);
        }
        let hook = self.signature[symbol].hook().unwrap_or("");
        inline(hook, symbol, &operands)
            .unwrap_or_else(|| Expression::Apply(Operator::of(hook, symbol), operands))
    }

    /// Adds the elements one by one to the other pieces, so that no singleton is built.
    fn build(&mut self, collection: &Collection) -> Expression {
        let native = |native, operands| {
            Expression::Apply(Operator::Native(native, collection.symbol), operands)
        };
        let empty = constant(Term::constant(collection.head(self.signature)));
        let mut pieces = collection.pieces.clone();
        if collection.kind != CollectionKind::List {
            pieces.sort_by_key(|piece| matches!(piece, Piece::Element(..)));
        }
        let mut whole = empty.clone();
        for piece in pieces {
            whole = match (piece, collection.kind) {
                (Piece::Rest(rest), _) if whole == empty => self.expression(rest),
                (Piece::Rest(rest), kind) => {
                    native(Native::Concat(kind), vec![whole, self.expression(rest)])
                }
                (Piece::Element(key, Some(value)), _) => {
                    let key = self.expression(key);
                    let insert = if cancel_removal(&mut whole, &key) {
                        Native::MapSet
                    } else {
                        Native::MapAdd
                    };
                    native(insert, vec![whole, key, self.expression(value)])
                }
                (Piece::Element(element, None), CollectionKind::List) => {
                    native(Native::ListPush, vec![whole, self.expression(element)])
                }
                (Piece::Element(element, None), _) => {
                    native(Native::SetAdd, vec![whole, self.expression(element)])
                }
            };
        }
        whole
    }
}

impl Operator {
    /// How a symbol with this hook, or with the empty one, is applied when it is not inlined.
    pub fn of(hook: &str, symbol: SymbolId) -> Operator {
        match Intrinsic::named(hook) {
            Some(intrinsic) => Operator::Intrinsic(intrinsic, symbol),
            None if builtins::hook(hook).is_some() => Operator::Hook(symbol),
            None => Operator::Call(symbol),
        }
    }
}
