//! What evaluating a function may do besides giving a value, through all that it calls.

use std::ops::BitOr;

use super::intrinsic::Intrinsic;
use crate::elaborate::core::{Core, Pattern, Rule};
use crate::term::SymbolId;

/// A set of effects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects(u8);

impl Effects {
    pub const READS_CONFIGURATION: Effects = Effects(1);
    pub const TAKES_FRESH: Effects = Effects(2);
    pub const CHOOSES: Effects = Effects(4);
    pub const DISCARDS: Effects = Effects(8);

    /// Whether any of `other` is among these.
    pub fn has(self, other: Effects) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Effects {
    type Output = Effects;

    fn bitor(self, other: Effects) -> Effects {
        Effects(self.0 | other.0)
    }
}

/// The effects of applying each symbol.
pub struct EffectTable(Vec<Effects>);

impl EffectTable {
    pub fn new(core: &Core) -> EffectTable {
        let intrinsic = |hook| Intrinsic::named(hook).map(Intrinsic::effects);
        let symbols = core.signature.symbols();
        let own = symbols.map(|(_, symbol)| symbol.hook().and_then(intrinsic).unwrap_or_default());
        let mut table = EffectTable(own.collect());
        // Each function with each symbol that its equations apply.
        let mut uses = Vec::new();
        for rule in core.equations.iter().rev() {
            let Pattern::Apply(head, _) = &rule.left else { continue };
            table.0[head.index()] = table.0[head.index()] | table.of_rule(rule);
            let mut pending: Vec<&Pattern> = super::plan::parts(&rule.left).collect();
            pending.extend(rule.condition.iter().chain([&rule.right]));
            while let Some(pattern) = pending.pop() {
                if let Pattern::Apply(symbol, _) = pattern {
                    uses.push((head.index(), symbol.index()));
                }
                pending.extend(super::plan::parts(pattern));
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(function, used) in &uses {
                let all = table.0[function] | table.0[used];
                changed |= std::mem::replace(&mut table.0[function], all) != all;
            }
        }
        table
    }

    /// Whether a symbol's value depends on its arguments alone.
    pub fn is_pure(&self, symbol: SymbolId) -> bool {
        !self.0[symbol.index()]
            .has(Effects::READS_CONFIGURATION | Effects::TAKES_FRESH | Effects::CHOOSES)
    }

    pub fn of_rule(&self, rule: &Rule) -> Effects {
        self.of_matching(rule) | self.of(&rule.right)
    }

    /// The effects of finding out whether a rule applies.
    pub fn of_matching(&self, rule: &Rule) -> Effects {
        let tested = super::plan::parts(&rule.left).chain(&rule.condition);
        let condition = tested.fold(Effects::default(), |all, pattern| all | self.of(pattern));
        match rule.configuration {
            Some(_) => condition | Effects::READS_CONFIGURATION,
            None => condition,
        }
    }

    pub fn of(&self, pattern: &Pattern) -> Effects {
        let own = match pattern {
            Pattern::Apply(symbol, _) => self.0[symbol.index()],
            Pattern::Fresh => Effects::TAKES_FRESH,
            Pattern::Configuration => Effects::READS_CONFIGURATION,
            _ => Effects::default(),
        };
        super::plan::parts(pattern).fold(own, |all, part| all | self.of(part))
    }
}
