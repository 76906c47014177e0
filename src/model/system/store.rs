//! States as 64-bit keys, exactly.
//!
//! A state is cut into two *sides*, each side is interned, and the key is their two ids. A cell
//! that holds a collection gives its first half to one side and its second half to the other, so
//! the parts of the first agents lie together. There are then far fewer sides than states (at
//! best, the square root), and a state costs little more than its key.

use crate::elaborate::core::Core;
use crate::explore::State;
use crate::term::{CollectionKind, Interned, SortId, SymbolId, Term};

/// After so many states in a row with the same collection, it is taken for a constant.
const CONSTANT_AFTER: u32 = 32;

/// Where a slot is kept, with its index in each side that has a piece of it.
#[derive(Clone, Copy)]
enum Home {
    Whole {
        side: usize,
        index: usize,
    },
    /// `stride` is the number of arguments that make an element.
    Halves {
        indices: [usize; 2],
        stride: usize,
    },
    Ghost(Interned),
}

/// The last collection that was put together for a slot.
struct Joined {
    halves: [Interned; 2],
    whole: Term,
    repeats: u32,
}

/// One thread's means of going between states and keys. It keeps the last state unpacked, since a
/// successor differs from it in little.
pub struct Store {
    top: SymbolId,
    homes: Vec<Home>,
    joined: Vec<Joined>,
    /// The last state unpacked, with its sides.
    current: Option<(State, Term, [Interned; 2])>,
    pieces: [Vec<Interned>; 2],
    half: Vec<Interned>,
}

/// The second half of a collection that is not cut. A real half is never this.
fn uncut() -> Interned {
    Term::EMPTY_K.intern()
}

/// The two halves of a key, each of which stands for a side.
pub fn halves(state: State) -> [u32; 2] {
    [(state.0 >> 32) as u32, state.0 as u32]
}

/// The inverse of [`halves`].
pub fn whole([left, right]: [u32; 2]) -> State {
    State(u64::from(left) << 32 | u64::from(right))
}

fn key(sides: [Interned; 2]) -> State {
    whole(sides.map(|side| side.id().expect("a side has a piece")))
}

fn side_of(half: u32) -> Interned {
    // SAFETY: a system is only asked about the states that it gave out.
    unsafe { Interned::from_id(half) }
}

impl Store {
    /// `ghosts` has the content of each of [`Core::ghosts`] in every stored state.
    pub fn new(core: &Core, ghosts: &[Interned]) -> Store {
        let mut lengths = [0, 0];
        let mut append = |side: usize| {
            lengths[side] += 1;
            lengths[side] - 1
        };
        let home = |(slot, &sort): (usize, &SortId)| {
            if let Some(ghost) = core.ghosts.iter().position(|&ghost| ghost == slot) {
                return Home::Ghost(ghosts[ghost]);
            }
            match core.signature[sort].collection() {
                Some(kind) => Home::Halves {
                    indices: [append(0), append(1)],
                    stride: if kind == CollectionKind::Map { 2 } else { 1 },
                },
                None => Home::Whole { side: slot % 2, index: append(slot % 2) },
            }
        };
        let homes: Vec<Home> =
            core.signature[core.top].arguments.iter().enumerate().map(home).collect();
        let blank = |_| Joined { halves: [uncut(); 2], whole: Term::EMPTY_K, repeats: 0 };
        Store {
            top: core.top,
            joined: homes.iter().map(blank).collect(),
            homes,
            current: None,
            pieces: lengths.map(|length| vec![uncut(); length.max(1)]),
            half: Vec::new(),
        }
    }

    /// Where a side keeps a slot, or a part of it.
    fn index(&self, side: usize, slot: usize) -> Option<usize> {
        match self.homes[slot] {
            Home::Whole { side: own, index } if own == side => Some(index),
            Home::Halves { indices, .. } => Some(indices[side]),
            _ => None,
        }
    }

    /// The slots in a half of a key. A collection that is in both is their parts, joined in order.
    pub fn contents(&self, side: usize, half: u32) -> Vec<(usize, Interned)> {
        let content = |slot| Some((slot, side_of(half).parts()[self.index(side, slot)?]));
        let is_there = |&(slot, piece): &(usize, Interned)| {
            piece != uncut() || matches!(self.homes[slot], Home::Whole { .. })
        };
        (0..self.homes.len()).filter_map(content).filter(is_there).collect()
    }

    /// The inverse of [`Store::contents`].
    pub fn half(&self, side: usize, contents: &[(usize, Interned)]) -> Option<u32> {
        let mut pieces = vec![uncut(); self.pieces[side].len()];
        for &(slot, content) in contents {
            pieces[self.index(side, slot)?] = content;
        }
        Interned::apply(self.top, &pieces).id()
    }

    /// The configuration of a key.
    pub fn unpack(&mut self, state: State) -> Term {
        if let Some((_, configuration, _)) =
            self.current.as_ref().filter(|current| current.0 == state)
        {
            return configuration.clone();
        }
        let sides = halves(state).map(side_of);
        let parts = [sides[0].parts(), sides[1].parts()];
        let configuration =
            Term::from_fn(self.top, self.homes.len(), |slot| match self.homes[slot] {
                Home::Whole { side, index } => parts[side][index].term(),
                Home::Halves { indices, .. } => {
                    self.joined[slot].join([parts[0][indices[0]], parts[1][indices[1]]])
                }
                Home::Ghost(content) => content.term(),
            });
        self.current = Some((state, configuration.clone(), sides));
        configuration
    }

    /// The key of a configuration.
    pub fn pack(&mut self, configuration: &Term) -> State {
        let (old_slots, old_sides) = match &self.current {
            Some((_, old, sides)) => (old.arguments(), Some(sides)),
            None => (&[][..], None),
        };
        if let Some(sides) = old_sides {
            self.pieces
                .iter_mut()
                .zip(sides)
                .for_each(|(pieces, side)| pieces.copy_from_slice(side.parts()));
        }
        let mut changed = [old_sides.is_none(); 2];
        for (slot, (content, home)) in configuration.arguments().iter().zip(&self.homes).enumerate()
        {
            if old_slots.get(slot).is_some_and(|old| old.word() == content.word()) {
                continue;
            }
            let mut set = |pieces: &mut [Vec<Interned>; 2], side: usize, index: usize, piece| {
                changed[side] |= std::mem::replace(&mut pieces[side][index], piece) != piece;
            };
            match *home {
                Home::Ghost(_) => {}
                Home::Whole { side, index } => set(&mut self.pieces, side, index, content.intern()),
                Home::Halves { indices, stride } if content.arguments().len() < 2 * stride => {
                    set(&mut self.pieces, 0, indices[0], content.intern());
                    set(&mut self.pieces, 1, indices[1], uncut());
                }
                Home::Halves { indices, stride } => {
                    let all = content.arguments();
                    let (first, second) = all.split_at((all.len() >> stride) << (stride - 1));
                    for (side, half) in [first, second].into_iter().enumerate() {
                        let old = self.pieces[side][indices[side]];
                        if old.head() != content.head() || !same_words(old.arguments(), half) {
                            self.half.clear();
                            self.half.extend(half.iter().map(Term::intern));
                            set(
                                &mut self.pieces,
                                side,
                                indices[side],
                                Interned::apply(content.head(), &self.half),
                            );
                        }
                    }
                }
            }
        }
        key([0, 1].map(|side| match old_sides {
            Some(sides) if !changed[side] => sides[side],
            _ => Interned::apply(self.top, &self.pieces[side]),
        }))
    }
}

#[inline]
fn same_words(left: &[Term], right: &[Term]) -> bool {
    left.len() == right.len()
        && left.iter().zip(right).fold(0, |all, (left, right)| all | (left.word() ^ right.word()))
            == 0
}

impl Joined {
    fn join(&mut self, halves: [Interned; 2]) -> Term {
        if halves[1] == uncut() {
            return halves[0].term();
        }
        if halves != self.halves {
            let (first, second) = (halves[0].parts(), halves[1].parts());
            let element = |index: usize| {
                first.get(index).unwrap_or_else(|| &second[index - first.len()]).term()
            };
            *self = Joined {
                halves,
                whole: Term::from_fn(halves[0].head(), first.len() + second.len(), element),
                repeats: 0,
            };
        } else if self.repeats < CONSTANT_AFTER {
            self.repeats += 1;
        } else {
            // An interned table is a one-word argument for memoised functions.
            self.whole = self.whole.intern().term();
        }
        self.whole.clone()
    }
}
