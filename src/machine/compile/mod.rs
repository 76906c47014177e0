//! Compiles plans to instructions, each branch when it is first taken.
//!
//! A full decision tree can be exponential in its rules, and most of a definition is never reached
//! by one program. So a branch starts as an [`Op::Stub`] that remembers the rules still in play.

mod action;
mod touch;
mod tree;
mod value;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::RuleId;
use super::op::{Label, Op, Register};
use super::plan::{Action, Expression, Operator, Place, PlaceId, Plan, Planner, TestId};
use crate::elaborate::core::Core;
use crate::source::Span;
use crate::term::builtins::Hook;
use crate::term::{SymbolId, SymbolKind};

/// The label in a switch's table of a head that has not been met yet. No branch starts there.
pub const UNRESOLVED: Label = 0;

/// Which of the step rules a procedure tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Steps {
    All,
    Eager,
    Transitions,
}

/// A piece of code with one entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Procedure {
    /// Applies a symbol to the arguments.
    Apply(SymbolId),
    /// The same, without asking the memo table.
    Evaluate(SymbolId),
    /// Applies the first rule that matches the state, again and again.
    Rewrite(Steps),
    /// Collects every match of the best priority.
    Collect(Steps),
    /// Collects every match of a query.
    Query(usize),
}

/// What is known at one point of a decision tree.
#[derive(Clone)]
struct Scope {
    procedure: Procedure,
    registers: FxHashMap<PlaceId, Register>,
    heads: FxHashMap<PlaceId, SymbolId>,
    passed: FxHashSet<TestId>,
    /// The first free register.
    top: Register,
    /// The registers that own a reference.
    owned: Vec<Register>,
    /// For each owned place that may be consumed, how many uses are still to come.
    uses: FxHashMap<PlaceId, u32>,
    /// No match of a priority better than this can have been collected.
    gate: u32,
    /// The slots of the state that are noted as touched.
    touched: Vec<u16>,
}

/// The rules that may still match, best first, and where to go if none does.
#[derive(Clone)]
struct Matrix {
    rows: Vec<Rc<Plan>>,
    scope: Scope,
    otherwise: Label,
}

#[expect(clippy::large_enum_variant, reason = "nearly all the work is matrices")]
enum Work {
    Procedure(Procedure),
    Matrix(Matrix),
}

/// The code compiled so far, with all that is needed to compile the rest.
pub struct Compiler {
    pub core: Arc<Core>,
    pub planner: Planner,
    pub code: Vec<Op>,
    /// The tables of all switches, each with a label for every symbol.
    pub tables: Vec<Label>,
    pub hooks: Vec<(Hook, SymbolId)>,
    pub refusals: Vec<(Span, &'static str)>,
    /// For each call, the registers to release if it never returns.
    pub owned_at: FxHashMap<Label, Box<[Register]>>,
    /// Whether to emit [`Op::Observe`].
    pub observed: bool,
    /// Whether to emit [`Op::Touch`] and [`Op::TouchEntry`].
    pub notes_touches: bool,
    /// Counts the changes to the code.
    pub revision: u64,
    entries: FxHashMap<Procedure, Label>,
    /// Each stub's work, and the instructions that jump to it.
    stubs: Vec<(Option<Work>, Vec<Label>)>,
    switches: FxHashMap<u32, tree::Switch>,
    /// Room set aside for stubs, so that making one does not interrupt the code being emitted.
    next_stub: std::ops::Range<Label>,
}

impl Compiler {
    pub fn new(core: Arc<Core>) -> Compiler {
        Compiler {
            planner: Planner::new(&core),
            core,
            code: vec![Op::Finish],
            tables: Vec::new(),
            hooks: Vec::new(),
            refusals: Vec::new(),
            owned_at: FxHashMap::default(),
            observed: false,
            notes_touches: false,
            revision: 0,
            entries: FxHashMap::default(),
            stubs: Vec::new(),
            switches: FxHashMap::default(),
            next_stub: 0..0,
        }
    }

    /// Where a procedure starts, compiled.
    pub fn entry(&mut self, procedure: Procedure) -> Label {
        let label = self.label_of(procedure);
        self.force(label)
    }

    fn label_of(&mut self, procedure: Procedure) -> Label {
        if let Some(&label) = self.entries.get(&procedure) {
            return label;
        }
        let label = self.stub(Work::Procedure(procedure));
        self.entries.insert(procedure, label);
        label
    }

    fn here(&self) -> Label {
        self.code.len() as Label
    }

    fn stub(&mut self, work: Work) -> Label {
        const BATCH: Label = 256;
        if self.next_stub.is_empty() {
            let start = self.here() + 1;
            self.code.push(Op::Jump(start + BATCH));
            self.code.resize((start + BATCH) as usize, Op::Stub(u32::MAX));
            self.next_stub = start..start + BATCH;
        }
        let label = self.next_stub.start;
        self.next_stub.start += 1;
        self.code[label as usize] = Op::Stub(self.stubs.len() as u32);
        self.stubs.push((Some(work), Vec::new()));
        label
    }

    /// The label of the code that a label stands for, which is compiled now if it is a stub.
    pub fn force(&mut self, label: Label) -> Label {
        let stub = match self.code[label as usize] {
            Op::Stub(stub) => stub as usize,
            Op::Jump(target) => return self.force(target),
            _ => return label,
        };
        let (start, (work, users)) = (self.here(), std::mem::take(&mut self.stubs[stub]));
        self.code[label as usize] = Op::Jump(start);
        self.revision += 1;
        users.into_iter().for_each(|user| self.aim(user, start));
        match work {
            Some(Work::Procedure(procedure)) => self.procedure(procedure),
            Some(Work::Matrix(matrix)) => self.decide(matrix),
            None => {}
        }
        start
    }

    /// Sets the label of an instruction, and arranges to keep it direct.
    fn aim(&mut self, user: Label, mut target: Label) {
        while let Some(&Op::Jump(next)) = self.code.get(target as usize) {
            target = next;
        }
        if let Some(&Op::Stub(stub)) = self.code.get(target as usize) {
            self.stubs[stub as usize].1.push(user);
        }
        if let Some(label) = self.code[user as usize].label() {
            *label = target;
        }
    }

    fn emit(&mut self, op: Op) -> Label {
        self.code.push(op);
        self.here() - 1
    }

    fn emit_to(&mut self, op: Op, target: Label) {
        let at = self.emit(op);
        self.aim(at, target);
    }

    fn procedure(&mut self, procedure: Procedure) {
        let core = self.core.clone();
        let (arity, mut rows, failure) = match procedure {
            Procedure::Apply(symbol)
                if core.signature[symbol].attributes.has("memo")
                    && self.planner.effects.is_pure(symbol) =>
            {
                return self.memoised(symbol);
            }
            Procedure::Apply(symbol) | Procedure::Evaluate(symbol) => (
                core.signature[symbol].arguments.len(),
                self.equations(symbol),
                Op::NoEquation(symbol),
            ),
            Procedure::Rewrite(steps) | Procedure::Collect(steps) => {
                let wanted = |&index: &usize| match steps {
                    Steps::All => true,
                    Steps::Eager => !core.steps[index].is_transition,
                    Steps::Transitions => core.steps[index].is_transition,
                };
                let plan = |index| self.planner.plan(&core, RuleId::Step(index as u32));
                (1, (0..core.steps.len()).filter(wanted).map(plan).collect(), Op::Finish)
            }
            Procedure::Query(index) => {
                (1, vec![self.planner.plan(&core, RuleId::Query(index as u32))], Op::Finish)
            }
        };
        rows.sort_by_key(|plan| plan.priority);
        let mut scope = Scope {
            procedure,
            registers: FxHashMap::default(),
            heads: FxHashMap::default(),
            passed: FxHashSet::default(),
            top: arity as Register,
            owned: Vec::new(),
            uses: FxHashMap::default(),
            touched: Vec::new(),
            gate: rows.first().map_or(0, |plan| plan.priority),
        };
        for index in 0..arity as Register {
            scope.registers.insert(self.planner.number(Place::Argument(index)), index);
        }
        match failure {
            Op::Finish => {
                scope.heads.insert(self.planner.number(Place::Argument(0)), core.top);
                scope.registers.insert(self.planner.number(Place::Configuration), 0);
            }
            _ => scope.owned.extend(0..arity as Register),
        }
        // The failure needs a label but no work, so it takes the place of a stub.
        let otherwise = self.stub(Work::Procedure(procedure));
        self.code[otherwise as usize] = failure;
        self.decide(Matrix { rows: rows.into_iter().map(Rc::new).collect(), scope, otherwise });
    }

    fn equations(&mut self, symbol: SymbolId) -> Vec<Plan> {
        let core = self.core.clone();
        let declared = &core.signature[symbol];
        let operator = Operator::of(declared.hook().unwrap_or(""), symbol);
        if operator != Operator::Call(symbol) {
            let argument = |index| Expression::Place(self.planner.number(Place::Argument(index)));
            let call = Expression::Apply(
                operator,
                (0..declared.arguments.len() as u16).map(argument).collect(),
            );
            return vec![Plan::unconditional(Action::Return(call))];
        }
        let indices = self.planner.equations.get(&symbol).cloned().unwrap_or_default();
        let plan = |index| self.planner.plan(&core, RuleId::Equation(index as u32));
        let mut plans: Vec<Plan> = indices.into_iter().map(plan).collect();
        if declared.kind != SymbolKind::Function {
            plans.extend(self.planner.constructor_plans(&core.signature, symbol));
        }
        plans
    }

    fn memoised(&mut self, symbol: SymbolId) {
        let count = self.core.signature[symbol].arguments.len() as u16;
        let target = self.label_of(Procedure::Evaluate(symbol));
        self.emit(Op::IfRecalled { symbol, count, otherwise: self.here() + 2 });
        self.emit(Op::Return(0));
        self.emit_to(Op::Call { to: count, base: count + 1, target }, target);
        self.emit(Op::Remember { symbol, count });
        self.emit(Op::Return(count));
    }
}

impl Scope {
    /// Sets aside consecutive registers, and gives the first.
    fn allocate(&mut self, count: usize) -> Register {
        let first = self.top;
        self.top = Register::try_from(usize::from(first) + count)
            .expect("a rule needs too many registers");
        first
    }

    fn disown(&mut self, register: Register) {
        self.owned.retain(|&owned| owned != register);
    }
}
