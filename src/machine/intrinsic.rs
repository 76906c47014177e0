//! The hooks of `CHOICE` and `MESSAGES`, which need the machine itself.

use num_traits::ToPrimitive;

use super::Machine;
use super::choice::Mode;
use super::effects::Effects;
use super::fault::Halt;
use crate::source::{Diagnostic, Span};
use crate::term::{SymbolId, Term, list, set};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Intrinsic {
    ChooseInt,
    ChooseItem,
    ChooseMember,
    Chance,
    SampleInt,
    Discard,
    Assume,
    Merge,
    IsSearch,
    Reject,
    RejectPart,
    Fail,
    FailAt,
    Warn,
    Print,
    PrintError,
    IsSingleRun,
    Line,
    File,
    Text,
}

impl Intrinsic {
    pub fn named(hook: &str) -> Option<Intrinsic> {
        Some(match hook {
            "CHOICE.int" => Intrinsic::ChooseInt,
            "CHOICE.item" => Intrinsic::ChooseItem,
            "CHOICE.member" => Intrinsic::ChooseMember,
            "CHOICE.chance" => Intrinsic::Chance,
            "CHOICE.sample" => Intrinsic::SampleInt,
            "CHOICE.discard" => Intrinsic::Discard,
            "CHOICE.assume" => Intrinsic::Assume,
            "CHOICE.merge" => Intrinsic::Merge,
            "CHOICE.isSearch" => Intrinsic::IsSearch,
            "MESSAGES.reject" => Intrinsic::Reject,
            "MESSAGES.rejectPart" => Intrinsic::RejectPart,
            "MESSAGES.fail" => Intrinsic::Fail,
            "MESSAGES.failAt" => Intrinsic::FailAt,
            "MESSAGES.warn" => Intrinsic::Warn,
            "MESSAGES.print" => Intrinsic::Print,
            "MESSAGES.printError" => Intrinsic::PrintError,
            "MESSAGES.isSingleRun" => Intrinsic::IsSingleRun,
            "MESSAGES.line" => Intrinsic::Line,
            "MESSAGES.file" => Intrinsic::File,
            "MESSAGES.text" => Intrinsic::Text,
            _ => return None,
        })
    }

    pub fn effects(self) -> Effects {
        use Intrinsic::*;
        match self {
            ChooseInt | ChooseItem | ChooseMember | Chance | SampleInt => Effects::CHOOSES,
            Discard | Assume => Effects::DISCARDS,
            // It needs the state that is saved before a choice.
            Merge => Effects::CHOOSES | Effects::DISCARDS,
            _ => Effects::default(),
        }
    }
}

fn text(term: &Term) -> String {
    term.as_string().unwrap_or_default().into_owned()
}

impl Machine {
    pub(super) fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        symbol: SymbolId,
        arguments: &[Term],
    ) -> Result<Term, Halt> {
        use Intrinsic::*;
        let refuse = |reason: &str| {
            Halt::error(Span::NOWHERE, reason, Some(Term::apply(symbol, arguments.iter().cloned())))
        };
        if intrinsic.effects().has(Effects::CHOOSES) && self.choices.mode == Mode::Forbidden {
            return Err(refuse("only a step can make a choice"));
        }
        match (intrinsic, arguments) {
            (SampleInt, _) if self.choices.mode == Mode::Enumerate => {
                Err(refuse("a search cannot follow a sampled number; use --runs"))
            }
            (ChooseInt | SampleInt, [low, high]) => {
                self.choose_int(low, high).ok_or_else(|| refuse("the range is too wide"))?
            }
            (ChooseItem, [items]) => {
                let index = self.choose(list::len(items) as u64)?;
                list::get(items, index as usize).cloned().ok_or(Halt::Discarded)
            }
            (ChooseMember, [members]) => {
                let index = self.choose(set::len(members) as u64)?;
                set::iter(members).nth(index as usize).cloned().ok_or(Halt::Discarded)
            }
            (Chance, [favourable, possible]) => {
                match favourable.as_small().zip(possible.as_small()) {
                    Some((favourable, possible @ 1..))
                        if favourable <= 0 || favourable >= possible =>
                    {
                        Ok(Term::bool(favourable > 0))
                    }
                    Some((favourable, possible @ 1..)) => {
                        let draw = |random: &mut fastrand::Rng| {
                            u64::from(random.i64(0..possible) < favourable)
                        };
                        Ok(Term::bool(self.choices.choose(2, draw) == 1))
                    }
                    _ => Err(refuse("the number of cases must be positive and fit in 62 bits")),
                }
            }
            (Assume, [condition]) if condition.is_true() => Ok(Term::EMPTY_K),
            (Discard | Assume, _) => Err(Halt::Discarded),
            (Merge, []) => {
                let is_repetition = self.choices.mode == Mode::Enumerate
                    && self.choices.is_repetition(&self.instance.core.ghosts);
                if is_repetition { Err(Halt::Discarded) } else { Ok(Term::EMPTY_K) }
            }
            (IsSearch, []) => Ok(Term::bool(self.choices.mode == Mode::Enumerate)),
            (Reject, [culprit, message]) => {
                Err(Halt::rejected(self.places.of(culprit), text(message)))
            }
            (RejectPart, [culprit, part, message]) => {
                Err(Halt::rejected(self.places.of_part(culprit, part), text(message)))
            }
            (Fail, [message]) => Err(Halt::error(Span::NOWHERE, text(message), None)),
            (FailAt, [culprit, message]) => {
                Err(Halt::error(self.places.of(culprit), text(message), None))
            }
            (Warn, [message]) => {
                if self.warned.insert(message.clone()) || !self.is_single_run {
                    self.warnings.push(Diagnostic::warning(Span::NOWHERE, text(message)));
                }
                Ok(Term::EMPTY_K)
            }
            (Print | PrintError, [text]) => {
                if self.is_single_run {
                    let descriptor = if intrinsic == Print { 1 } else { 2 };
                    let written = self.host.write(descriptor, text.as_blob().unwrap_or_default());
                    written.map_err(|error| {
                        Halt::error(Span::NOWHERE, format!("cannot write: {error}"), None)
                    })?;
                }
                Ok(Term::EMPTY_K)
            }
            (IsSingleRun, []) => Ok(Term::bool(self.is_single_run)),
            (Line | File | Text, [culprit]) => {
                let (span, sources) = (self.places.of(culprit), &self.instance.sources);
                let position = || sources.position(span).unwrap_or_default();
                Ok(match intrinsic {
                    Line => Term::int(position().1 as i64),
                    File => Term::string(position().0),
                    _ => Term::string(sources.text(span)),
                })
            }
            _ => Err(refuse("its hook takes another number of arguments")),
        }
    }

    fn choose(&mut self, size: u64) -> Result<u64, Halt> {
        match size {
            0 => Err(Halt::Discarded),
            1 => Ok(0),
            _ => Ok(self.choices.choose(size, |random| random.u64(0..size))),
        }
    }

    /// `None` if the range has more than 64 bits' worth of integers.
    fn choose_int(&mut self, low: &Term, high: &Term) -> Option<Result<Term, Halt>> {
        if let Some((low, high)) = low.as_small().zip(high.as_small()) {
            return Some(
                self.choose((high - low).max(0) as u64)
                    .map(|offset| Term::int(low + offset as i64)),
            );
        }
        let (low, high) = (low.as_big()?, high.as_big()?);
        let size = (high - &low).max(0.into()).to_u64()?;
        Some(self.choose(size).map(|offset| Term::big(&(low + offset))))
    }
}
