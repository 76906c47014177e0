//! Small random games, and the logics on them as their definitions read, with no thought of speed.

use fastrand::Rng;

use super::*;
use crate::explore::Agent;
use crate::explore::tables::{IDLE, action, joint};

/// A set of states, one bit each.
pub type States = u32;

#[derive(Clone, Debug)]
pub struct Row {
    pub steps: Vec<(u64, u32)>,
    pub atoms: u32,
    pub observations: [u64; 2],
    pub actions: [u32; 2],
}

#[derive(Clone, Debug)]
pub struct Arena {
    pub rows: Vec<Row>,
    pub initial: u64,
    pub options: Specification,
}

impl Arena {
    /// In a concurrent arena both agents move in each step, and otherwise one does.
    pub fn random(random: &mut Rng, size: u64, concurrent: bool) -> Arena {
        let row = |_| {
            let actions = [(); 2].map(|()| if random.u8(..16) == 0 { 0 } else { random.u32(1..3) });
            let labels: Vec<u32> = match concurrent {
                true => (0..actions[0])
                    .flat_map(|a| (0..actions[1]).map(move |b| joint(a, b)))
                    .collect(),
                false => vec![joint(0, IDLE), joint(IDLE, 0)],
            };
            let mut steps = Vec::new();
            for label in labels {
                let outcomes = [0, 1, 1, 1, 1, 2][random.usize(..6)];
                steps.extend((0..outcomes).map(|_| (random.u64(..size), label)));
            }
            let observations = [random.u64(..3), random.u64(..3)];
            Row { steps, atoms: random.u32(..8), observations, actions }
        };
        let rows = (0..size).map(row).collect();
        let options = Specification {
            fairness: (0..random.u32(..4).saturating_sub(1)).map(|index| atom(2 - index)).collect(),
            weak_fairness: !concurrent && random.bool(),
            stutter: !concurrent && random.bool(),
            players: vec![Agent(0), Agent(1)],
            ..Specification::default()
        };
        Arena { rows, initial: random.u64(1..3), options }
    }

    /// As a system, where atom `8 + n` is true in state `n` alone.
    pub fn table(&self) -> Table {
        let [a, b, c, d] = [(); 4].map(|()| self.rows.clone());
        Table {
            initial: 0..self.initial,
            steps: Box::new(move |state, ()| a[state as usize].steps.clone()),
            holds: Box::new(move |at, atom| {
                (b[at as usize].atoms | (256 << at)) & (1 << atom) != 0
            }),
            observation: Box::new(move |at, agent| c[at as usize].observations[agent as usize]),
            actions: Box::new(move |state, agent| Some(d[state as usize].actions[agent as usize])),
            ..Table::cube(0)
        }
    }

    /// The steps of a state, with the loop of a deadlock that stutters.
    pub fn steps(&self, state: u64) -> Vec<(u64, u32)> {
        let steps = &self.rows[state as usize].steps;
        let stays = steps.is_empty() && self.options.stutter;
        if stays { vec![(state, joint(IDLE, IDLE))] } else { steps.clone() }
    }

    fn states(&self, member: impl Fn(u64, &Row) -> bool) -> States {
        (0..).zip(&self.rows).filter(|(at, row)| member(*at, row)).map(|(at, _)| 1 << at).sum()
    }

    fn before(&self, set: States) -> States {
        self.states(|at, _| self.steps(at).iter().any(|&(to, _)| has(set, to)))
    }

    pub fn reachable(&self) -> States {
        let after = |set| self.states(|to, _| self.before(1 << to) & set != 0);
        fixed_point((1 << self.initial) - 1, |set| set | after(set))
    }

    fn fairness(&self) -> Vec<States> {
        self.options.fairness.iter().map(|each| self.truth(each, self.reachable())).collect()
    }

    /// The states that count.
    pub fn world(&self) -> States {
        if self.options.fairness.is_empty() {
            self.reachable()
        } else {
            self.stay(self.reachable())
        }
    }

    /// Emerson and Lei's fair `EG`, for any way of taking a step.
    fn fairly(&self, within: States, step: impl Fn(States) -> States) -> States {
        let reach = |goal| fixed_point(0, |set| goal | (within & step(set)));
        fixed_point(within, |set| {
            let visits = self.fairness().into_iter().map(|fair| step(reach(set & fair)));
            visits.fold(within & step(set), |all, each| all & each)
        })
    }

    fn stay(&self, within: States) -> States {
        self.fairly(within, |set| self.before(set))
    }

    /// Where in `world` a formula without path quantifiers is true.
    pub fn truth(&self, formula: &Formula, world: States) -> States {
        let of = |operand| self.truth(operand, world);
        let until = |left: States, right| fixed_point(0, |set| right | (left & self.before(set)));
        let not = |set: States| world & !set;
        world
            & match formula {
                Formula::Constant(value) => self.states(|_, _| *value),
                Formula::Atom(atom) => self.states(|_, row| row.atoms & (1 << atom.0) != 0),
                Formula::Deadlock => self.states(|_, row| row.steps.is_empty()),
                Formula::Not(operand) => !of(operand),
                Formula::And(operands) => operands.iter().fold(!0, |all, each| all & of(each)),
                Formula::Or(operands) => operands.iter().fold(0, |any, each| any | of(each)),
                Formula::Possibly(temporal) => match &**temporal {
                    Temporal::Next(p) => self.before(of(p)),
                    Temporal::Eventually(q) => until(world, of(q)),
                    Temporal::Always(p) => self.stay(of(p)),
                    Temporal::Until(p, q) => until(of(p), of(q)),
                },
                Formula::Inevitably(temporal) => !match &**temporal {
                    Temporal::Next(p) => self.before(not(of(p))),
                    Temporal::Eventually(q) => self.stay(not(of(q))),
                    Temporal::Always(p) => until(world, not(of(p))),
                    Temporal::Until(p, q) => {
                        until(not(of(q)), not(of(p) | of(q))) | self.stay(not(of(q)))
                    }
                },
                Formula::Knows(kind, group, fact) => {
                    !self.doubt(*kind, group, not(of(fact)), world)
                }
                Formula::Enforce(coalition, goal) => self.enforce(coalition, goal, world),
                Formula::Path(_) | Formula::All(_) | Formula::Exists(_) => unreachable!(),
            }
    }

    fn doubt(&self, kind: Knowledge, group: &[Agent], doubts: States, world: States) -> States {
        let linked = |set: States| {
            let confuses = |one: &Row, other: &Row| {
                let same =
                    |a: &Agent| one.observations[a.0 as usize] == other.observations[a.0 as usize];
                if kind == Knowledge::Distributed {
                    group.iter().all(same)
                } else {
                    group.iter().any(same)
                }
            };
            world & self.states(|_, one| self.states(|_, other| confuses(one, other)) & set != 0)
        };
        match kind {
            Knowledge::Common => fixed_point(0, |set| linked(set | doubts)),
            _ => linked(doubts),
        }
    }

    fn enforce(&self, coalition: &[Agent], goal: &Temporal, world: States) -> States {
        let not = |set: States| world & !set;
        let force = |set: States| {
            world
                & self.states(|_, row| {
                    let picks = (0..row.actions[0])
                        .flat_map(|a| (0..row.actions[1]).map(move |b| joint(a, b)));
                    picks.into_iter().any(|pick| {
                        let agrees = |label| {
                            coalition.iter().all(|a| action(label, a.0) == action(pick, a.0))
                        };
                        !row.steps.iter().any(|&(to, label)| agrees(label) && has(not(set), to))
                    })
                })
        };
        let risk = |set| not(force(not(set)));
        let of = |operand| self.truth(operand, world);
        let stay = |within| self.fairly(within, risk);
        let until =
            |p: States, q| if q == 0 { 0 } else { fixed_point(0, |set| q | (p & force(set))) };
        match (goal, self.options.fairness.is_empty()) {
            (Temporal::Always(p), _) => fixed_point(world, |set| of(p) & force(set)),
            (Temporal::Next(p), true) => force(of(p)),
            (Temporal::Eventually(q), true) => until(world, of(q)),
            (Temporal::Until(p, q), true) => until(of(p), of(q)),
            (Temporal::Next(p), false) => !risk(stay(world) & !of(p)),
            (Temporal::Eventually(q), false) => !stay(stay(world) & !of(q)),
            (Temporal::Until(p, q), false) => {
                let (waiting, broken) = (not(of(q)), stay(world) & !of(p) & !of(q));
                !fixed_point(0, |set| broken | (waiting & risk(set))) & !stay(waiting)
            }
        }
    }
}

/// States, each with the label of the step that leaves it. The last step leads back to `back`.
pub struct Lasso<'a> {
    pub arena: &'a Arena,
    pub steps: &'a [(u64, u32)],
    pub back: usize,
}

impl Lasso<'_> {
    pub fn is_fair(&self) -> bool {
        let cycle = &self.steps[self.back..];
        let moves = |label, agent| action(label, agent) != IDLE;
        let served = |agent| {
            cycle.iter().any(|&(state, label)| {
                moves(label, agent)
                    || !self.arena.steps(state).iter().any(|step| moves(step.1, agent))
            })
        };
        self.arena
            .fairness()
            .into_iter()
            .all(|fair| cycle.iter().any(|&(state, _)| has(fair, state)))
            && (!self.arena.options.weak_fairness || (served(0) && served(1)))
    }

    /// Whether a formula of LTL is true from a position on.
    pub fn satisfies(&self, formula: &Formula, at: usize) -> bool {
        let next = |&at: &usize| Some(if at + 1 == self.steps.len() { self.back } else { at + 1 });
        let mut future = std::iter::successors(Some(at), next).take(self.steps.len() + 1);
        match formula {
            Formula::Not(operand) => !self.satisfies(operand, at),
            Formula::And(operands) => operands.iter().all(|each| self.satisfies(each, at)),
            Formula::Or(operands) => operands.iter().any(|each| self.satisfies(each, at)),
            Formula::Path(temporal) => match &**temporal {
                Temporal::Next(p) => self.satisfies(p, future.nth(1).unwrap()),
                Temporal::Eventually(q) => future.any(|at| self.satisfies(q, at)),
                Temporal::Always(p) => future.all(|at| self.satisfies(p, at)),
                Temporal::Until(p, q) => future
                    .find(|&at| self.satisfies(q, at) || !self.satisfies(p, at))
                    .is_some_and(|at| self.satisfies(q, at)),
            },
            state => has(self.arena.truth(state, !0), self.steps[at].0),
        }
    }
}

pub fn has(set: States, state: u64) -> bool {
    set & (1 << state) != 0
}

fn fixed_point(mut set: States, step: impl Fn(States) -> States) -> States {
    while step(set) != set {
        set = step(set);
    }
    set
}
