//! Decision trees: asks the first rule's next question, for all the rules that also ask it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Compiler, Matrix, Procedure, Scope, UNRESOLVED, Work};
use crate::machine::effects::Effects;
use crate::machine::op::{Label, Op, Register};
use crate::machine::plan::{
    Expression, Heads, Operator, Place, PlaceId, Plan, Relation, Test, TestId,
};
use crate::term::{CollectionKind, SymbolId, Term};

/// Past this much code, rules that do not care about a switch are no longer copied into its cases.
const COPYING_BUDGET: usize = 1 << 20;

/// A switch on the head of a place, whose cases are compiled as their heads turn up.
pub struct Switch {
    place: PlaceId,
    matrix: Matrix,
    /// The rows that ask for one symbol, under each head that satisfies them.
    by_head: FxHashMap<SymbolId, Vec<usize>>,
    /// The other rows.
    general: Vec<usize>,
    /// The cases that serve several heads, by their rows.
    shared: FxHashMap<Vec<usize>, Label>,
    /// The heads that have turned up, each with its case.
    cases: Vec<(SymbolId, Label)>,
}

enum Progress {
    Failed,
    Matched,
    Asks(TestId),
}

impl Compiler {
    pub(super) fn decide(&mut self, mut matrix: Matrix) {
        loop {
            let Some(first) = matrix.rows.first().cloned() else {
                return self.emit_to(Op::Jump(0), matrix.otherwise);
            };
            let is_collecting =
                matches!(matrix.scope.procedure, Procedure::Collect(_) | Procedure::Query(_));
            if is_collecting && first.priority > matrix.scope.gate {
                matrix.scope.gate = first.priority;
                self.emit(Op::Gate(first.priority));
            }
            match self.progress(&first, &matrix.scope) {
                Progress::Failed => drop(matrix.rows.remove(0)),
                Progress::Matched => {
                    if is_collecting {
                        self.split(&mut matrix, 1);
                        self.load_for_action(&first, &mut matrix.scope);
                        let (registers, priority) = (matrix.scope.top, first.priority);
                        self.emit_to(
                            Op::Collect { registers, priority, otherwise: 0 },
                            matrix.otherwise,
                        );
                        if self.notes_touches {
                            // Bit 0 is the state's register, never a key's, so it can mark a valid mask.
                            let keys = self.scanned_keys(&first, &matrix.scope);
                            self.emit(Op::Keys(keys.and_then(|mask| (mask | 1).try_into().ok())));
                        }
                    }
                    return self.action(&first, matrix.scope);
                }
                Progress::Asks(test) => match self.switched_place(&matrix, test) {
                    Some(place) => {
                        if !self.switch(&mut matrix, place, test) {
                            return;
                        }
                    }
                    None => self.ask(&mut matrix, test),
                },
            }
        }
    }

    /// What a test demands of the head of a place.
    fn demand(&self, test: TestId) -> Option<(PlaceId, Heads)> {
        match *self.planner.test(test) {
            Test::Head(place, heads) => Some((place, heads)),
            Test::Literal(place, value) => Some((place, Heads::Symbol(value.head()))),
            _ => None,
        }
    }

    /// A row's open tests on the head of a place.
    fn demands(
        &self,
        plan: &Plan,
        scope: &Scope,
        place: PlaceId,
    ) -> impl Iterator<Item = (TestId, Heads)> {
        let open = plan.tests.iter().filter(|test| !scope.passed.contains(test));
        open.filter_map(move |&test| {
            self.demand(test).filter(|demand| demand.0 == place).map(|demand| (test, demand.1))
        })
    }

    fn progress(&self, plan: &Plan, scope: &Scope) -> Progress {
        for &test in plan.tests.iter().filter(|test| !scope.passed.contains(test)) {
            let known = self
                .demand(test)
                .and_then(|(place, heads)| Some((heads, *scope.heads.get(&place)?)));
            match known {
                Some((heads, head)) if !heads.admits(&self.core.signature, head) => {
                    return Progress::Failed;
                }
                Some(_) if matches!(self.planner.test(test), Test::Head(..)) => {}
                _ => return Progress::Asks(test),
            }
        }
        Progress::Matched
    }

    /// The place whose head to look at. Literals are compared directly, unless other rows would
    /// look at the head anyway.
    fn switched_place(&self, matrix: &Matrix, test: TestId) -> Option<PlaceId> {
        let (place, _) =
            self.demand(test).filter(|(place, _)| !matrix.scope.heads.contains_key(place))?;
        let mut demands =
            matrix.rows.iter().flat_map(|plan| self.demands(plan, &matrix.scope, place));
        demands.any(|(test, _)| matches!(self.planner.test(test), Test::Head(..))).then_some(place)
    }

    /// Keeps the first `count` rows, and has them fall back on the others.
    fn split(&mut self, matrix: &mut Matrix, count: usize) {
        let rows = matrix.rows.split_off(count);
        if !rows.is_empty() {
            let rest = Matrix { rows, scope: matrix.scope.clone(), otherwise: matrix.otherwise };
            matrix.otherwise = self.stub(Work::Matrix(rest));
        }
    }

    /// Emits a test that either passes or fails, for the leading rows that share it.
    fn ask(&mut self, matrix: &mut Matrix, id: TestId) {
        let test = self.planner.test(id).clone();
        let shares = |plan: &&Rc<Plan>| match test {
            // A rule of a worse priority has to wait until the whole scan has failed.
            Test::Scan(..) => plan.priority == matrix.rows[0].priority && plan.tests.contains(&id),
            Test::Holds(_) | Test::Lookup(_) => {
                matches!(self.progress(plan, &matrix.scope), Progress::Asks(next) if next == id)
            }
            _ => plan.tests.contains(&id),
        };
        let count = matrix.rows.iter().take_while(shares).count();
        if let Test::Holds(condition) = &test {
            self.load_all(condition, &mut matrix.scope);
        }
        let mut touch = |place| self.touch(place, &mut matrix.scope);
        match &test {
            Test::Holds(condition) => condition.places(&mut touch),
            Test::Literal(place, _) | Test::Length(place, ..) => touch(*place),
            Test::Head(..) | Test::Lookup(_) | Test::Scan(..) => {}
        }
        self.split(matrix, count);
        let Matrix { rows, scope, otherwise } = matrix;
        let is_step = !matches!(scope.procedure, Procedure::Apply(_) | Procedure::Evaluate(_));
        if is_step
            && matches!(test, Test::Holds(_) | Test::Lookup(_))
            && rows[0].matching.has(Effects::READS_CONFIGURATION)
        {
            self.emit(Op::Expose);
        }
        let jumps = match test {
            Test::Holds(condition) => self.condition(&condition, true, scope),
            Test::Literal(place, value) => {
                self.load(place, scope);
                let operands = vec![Expression::Place(place), Expression::Constant(value)];
                self.condition(
                    &Expression::Apply(Operator::Relation(Relation::Equal), operands),
                    true,
                    scope,
                )
            }
            Test::Length(place, kind, length, exactly) => {
                let term = self.load(place, scope);
                vec![self.emit(Op::IfLength { term, kind, exactly, length, otherwise: 0 })]
            }
            Test::Lookup(entry) => vec![self.look_up(entry, scope)],
            Test::Scan(key, kind) => {
                let next = self.scan(key, kind, scope);
                self.aim(next, std::mem::replace(otherwise, next));
                vec![]
            }
            Test::Head(..) => unreachable!("a head is tested by a switch"),
        };
        jumps.into_iter().for_each(|jump| self.aim(jump, *otherwise));
        scope.passed.insert(id);
    }

    fn look_up(&mut self, entry: PlaceId, scope: &mut Scope) -> Label {
        let Place::Entry(map, key) = self.planner.place(entry).clone() else {
            unreachable!("a look-up is of an entry")
        };
        self.load(map, scope);
        self.load_all(&key, scope);
        let to = scope.allocate(1);
        let operands = self.operands(&key, &Expression::Place(map), scope);
        scope.registers.insert(entry, to);
        key.places(&mut |place| self.touch(place, scope));
        if let Some(slot) =
            self.slot_of(map, scope).filter(|_| !matches!(scope.procedure, Procedure::Collect(_)))
        {
            self.emit(Op::TouchEntry { slot, key: operands.left });
        }
        self.emit(Op::IfEntry { to, operands, otherwise: 0 })
    }

    fn scan(&mut self, key: PlaceId, kind: CollectionKind, scope: &mut Scope) -> Label {
        let place = self.planner.parent(key).unwrap_or(key);
        self.touch(place, scope);
        let collection = self.load(place, scope);
        let cursor = scope.allocate(3);
        scope.registers.insert(key, cursor + 1);
        scope.registers.insert(self.planner.number(Place::Value(key)), cursor + 2);
        self.emit(Op::Constant { to: cursor, word: 0 });
        self.emit(match kind {
            CollectionKind::Map => Op::IfNextEntry { cursor, map: collection, otherwise: 0 },
            _ => Op::IfNextMember { cursor, set: collection, otherwise: 0 },
        })
    }

    /// The only head that satisfies a demand, if there is just one.
    fn only_head(&self, heads: Heads) -> Option<SymbolId> {
        let signature = &self.core.signature;
        if let Heads::Symbol(symbol) = heads {
            return signature[symbol].overloads.is_empty().then_some(symbol);
        }
        let is_value = |&(_, symbol): &(SymbolId, &crate::term::Symbol)| {
            symbol.kind != crate::term::SymbolKind::Function
        };
        let mut admitted =
            signature.symbols().filter(is_value).filter(|(head, _)| heads.admits(signature, *head));
        admitted.next().filter(|_| admitted.next().is_none()).map(|(head, _)| head)
    }

    /// Branches on the head of a place. Gives `true` if the matrix goes on in line.
    fn switch(&mut self, matrix: &mut Matrix, place: PlaceId, test: TestId) -> bool {
        let cares = |plan: &Rc<Plan>| self.demands(plan, &matrix.scope, place).next().is_some();
        let count = match self.code.len() < COPYING_BUDGET {
            true => matrix.rows.iter().rposition(cares).map_or(1, |last| last + 1),
            false => matrix.rows.iter().take_while(|plan| cares(plan)).count(),
        };
        if !matches!(self.planner.place(place), Place::Configuration) {
            self.touch(place, &mut matrix.scope);
        }
        self.split(matrix, count);
        let is_shared = matrix.rows.iter().all(|plan| plan.tests.contains(&test));
        let head =
            self.demand(test).filter(|_| is_shared).and_then(|(_, heads)| self.only_head(heads));
        let field = self.unloaded_field(place, &mut matrix.scope);
        if let Some(head) = head {
            let op = match field {
                Some((to, node, index)) => Op::FieldIfHead { to, node, index, head, otherwise: 0 },
                None => {
                    Op::IfHead { term: self.load(place, &mut matrix.scope), head, otherwise: 0 }
                }
            };
            self.emit_to(op, matrix.otherwise);
            matrix.scope.heads.insert(place, head);
            return true;
        }
        let table = self.tables.len() as u32;
        self.tables.resize(self.tables.len() + self.core.signature.symbols().len(), UNRESOLVED);
        let op = match field {
            Some((to, node, index)) => Op::FieldSwitch { to, node, index, table },
            None => Op::Switch { term: self.load(place, &mut matrix.scope), table },
        };
        self.emit(op);
        let (mut by_head, mut general) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for (row, plan) in matrix.rows.iter().enumerate() {
            let symbol =
                self.demands(plan, &matrix.scope, place).find_map(|(_, heads)| match heads {
                    Heads::Symbol(symbol) => Some(symbol),
                    _ => None,
                });
            match symbol {
                Some(symbol) => {
                    let heads = self.core.signature[symbol].overloads.iter().chain([&symbol]);
                    heads.for_each(|&head| by_head.entry(head).or_default().push(row));
                }
                None => general.push(row),
            }
        }
        let switch = Switch {
            place,
            matrix: matrix.clone(),
            by_head,
            general,
            shared: FxHashMap::default(),
            cases: Vec::new(),
        };
        self.switches.insert(table, switch);
        false
    }

    /// Compiles the case of a switch for a head.
    pub fn resolve(&mut self, table: u32, head: SymbolId) -> Label {
        let mut switch = self.switches.remove(&table).expect("every table has its switch");
        let Matrix { rows, scope, otherwise } = &switch.matrix;
        let named = switch.by_head.get(&head);
        let admits = |&row: &usize| {
            self.demands(&rows[row], scope, switch.place)
                .all(|(_, heads)| heads.admits(&self.core.signature, head))
        };
        let mut alive: Vec<usize> =
            named.into_iter().flatten().chain(&switch.general).copied().filter(admits).collect();
        alive.sort_unstable();
        let label = match switch.shared.get(&alive) {
            _ if alive.is_empty() => self.force(*otherwise),
            Some(&label) if named.is_none() => label,
            _ => {
                let rows: Vec<_> = alive.iter().map(|&row| rows[row].clone()).collect();
                let (mut inner, start) = (scope.clone(), self.here());
                if named.is_some() {
                    inner.heads.insert(switch.place, head);
                } else {
                    let demands =
                        rows.iter().flat_map(|plan| self.demands(plan, scope, switch.place));
                    inner.passed.extend(demands.map(|(test, _)| test));
                    switch.shared.insert(alive, start);
                }
                self.decide(Matrix { rows, scope: inner, otherwise: *otherwise });
                start
            }
        };
        switch.cases.push((head, label));
        self.switches.insert(table, switch);
        self.tables[table as usize + head.index()] = label;
        self.revision += 1;
        label
    }

    /// The cases of a switch that are compiled so far.
    #[cfg_attr(not(native), expect(dead_code))]
    pub fn cases(&self, table: u32) -> &[(SymbolId, Label)] {
        &self.switches[&table].cases
    }

    /// If a place is an argument that is in no register yet, gives it one, and says where the
    /// caller is to load it from.
    fn unloaded_field(
        &mut self,
        place: PlaceId,
        scope: &mut Scope,
    ) -> Option<(Register, Register, u16)> {
        let &Place::Field(parent, index) = self.planner.place(place) else { return None };
        if scope.registers.contains_key(&place) {
            return None;
        }
        let (node, to) = (self.load(parent, scope), scope.allocate(1));
        scope.registers.insert(place, to);
        Some((to, node, index))
    }

    /// The register of a place, which is loaded now if it was not before.
    pub(super) fn load(&mut self, place: PlaceId, scope: &mut Scope) -> Register {
        if let Some((to, node, index)) = self.unloaded_field(place, scope) {
            self.emit(Op::Field { to, node, index });
        }
        if let Some(&register) = scope.registers.get(&place) {
            return register;
        }
        let to = scope.allocate(1);
        let op = match *self.planner.place(place) {
            Place::Element(list, index) => Op::Element { to, list: self.load(list, scope), index },
            Place::Configuration => Op::Configuration { to },
            _ => Op::Constant { to, word: Term::EMPTY_K.word() },
        };
        self.emit(op);
        scope.registers.insert(place, to);
        to
    }

    /// Loads every place of an expression, so that none is first loaded inside a branch.
    pub(super) fn load_all(&mut self, expression: &Expression, scope: &mut Scope) {
        expression.places(&mut |place| {
            if !matches!(self.planner.place(place), Place::Local(_)) {
                self.load(place, scope);
            }
        });
    }
}
