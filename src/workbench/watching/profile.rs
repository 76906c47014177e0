//! How often each rule applies, and how long it takes.

use std::time::{Duration, Instant};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::machine::RuleId;
use crate::workbench::notation::Notation;

/// A rule's time runs from its start to that of the next, so it includes finding that one.
#[derive(Default)]
pub struct Profile {
    totals: FxHashMap<RuleId, (u64, Duration)>,
    current: Option<(RuleId, Instant)>,
}

impl Profile {
    /// Ends the current rule's time, and starts another's.
    pub fn switch(&mut self, next: Option<RuleId>) {
        let now = Instant::now();
        if let Some((rule, start)) = std::mem::replace(&mut self.current, next.map(|it| (it, now)))
        {
            let (times, time) = self.totals.entry(rule).or_default();
            *times += 1;
            *time += now - start;
        }
    }

    /// A line for each rule, the slowest first.
    pub fn table(&self, notation: &Notation) -> String {
        // One written rule may have become several.
        let mut rows = IndexMap::<String, (u64, Duration)>::new();
        for (rule, (times, time)) in &self.totals {
            let row = rows.entry(notation.title(rule.rule(notation.core))).or_default();
            *row = (row.0 + times, row.1 + *time);
        }
        rows.sort_by(|name, (_, time), other, (_, others)| (others, name).cmp(&(time, other)));
        let all =
            rows.values().fold((0, Duration::ZERO), |all, row| (all.0 + row.0, all.1 + row.1));
        let line = |name: &str, (times, time): (u64, Duration)| {
            let share = 100.0 * time.as_secs_f64() / all.1.as_secs_f64().max(f64::MIN_POSITIVE);
            format!("{times:>12} {:>12.3} {share:>5.1}%  {name}\n", 1000.0 * time.as_secs_f64())
        };
        let lines: String = rows.iter().map(|(name, row)| line(name, *row)).collect();
        format!("{:>12} {:>12} {:>6}  rule\n{lines}{}", "count", "ms", "share", line("in all", all))
    }
}
