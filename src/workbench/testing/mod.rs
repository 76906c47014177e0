//! `karst test`: programs held to the files beside them.
//!
//! Each test is a process of this binary, so that it gets just what a user's command would, and
//! can fail in any way without harming the others.

mod case;
mod coverage;
mod definition;
pub mod journal;
mod trial;

use std::path::PathBuf;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;
use std::time::Duration;

use indexmap::IndexMap;

use self::case::Case;
use self::coverage::Coverage;
use self::trial::{Trial, Verdict};
use crate::model::{Error, Language, LoadOptions};
use crate::report::text::count;

/// What to test, and how.
pub struct Plan {
    /// Folders, programs or their expected files.
    pub paths: Vec<PathBuf>,
    /// The definition of them all, if the user names one.
    pub definition: Option<PathBuf>,
    /// How definitions are read.
    pub options: LoadOptions,
    /// Whether what differs is written to the expected files.
    pub update: bool,
    /// Whether to list the rules that no test applies.
    pub coverage: bool,
    /// The longest time that one test may take.
    pub timeout: Duration,
    /// How many tests run at once.
    pub jobs: usize,
}

/// Takes each piece of the results as it is known.
pub type Say<'a> = dyn FnMut(&str) -> Result<(), Error> + 'a;

/// Runs the tests, and says whether they all passed.
pub fn test(plan: &Plan, say: &mut Say) -> Result<bool, Error> {
    let mut groups = IndexMap::<PathBuf, Vec<Case>>::new();
    for path in &plan.paths {
        for case in case::find(path)? {
            let named = plan.definition.clone();
            let definition = named.map_or_else(|| definition::of(&case, path), Ok)?;
            groups.entry(definition).or_default().push(case);
        }
    }
    // A definition that cannot be read would fail every test, and an update would then keep that.
    let load = |definition| Language::load(definition, &plan.options);
    let languages = groups.keys().map(load).collect::<Result<Vec<_>, _>>()?;

    let (mut all, mut failed, mut updated) = (0, 0, 0);
    for ((definition, cases), language) in groups.iter().zip(&languages) {
        let mut coverage = Coverage::default();
        let trial = Trial { plan, definition, language };
        in_parallel(
            cases,
            plan.jobs,
            &|case| trial.judge(case),
            &mut |case, (verdict, applied)| {
                coverage.applied.extend(applied);
                let name = case.name();
                all += 1;
                say(&match verdict {
                    Verdict::Passed => format!("ok       {name}\n"),
                    Verdict::Updated(difference) => {
                        updated += 1;
                        format!("updated  {name}\n{difference}")
                    }
                    Verdict::Failed(reason) => {
                        failed += 1;
                        format!("FAILED   {name}\n{reason}")
                    }
                })
            },
        )?;
        if plan.coverage {
            say(&coverage.report(language))?;
        }
    }
    let mut summary = format!("{}: {} passed", count(all, "test"), all - failed - updated);
    for (number, word) in [(updated, "updated"), (failed, "failed")] {
        summary.extend((number > 0).then(|| format!(", {number} {word}")));
    }
    say(&(summary + "\n"))?;
    Ok(failed == 0)
}

/// Works on the cases with several threads, and takes the results in the cases' order.
fn in_parallel<T: Send>(
    cases: &[Case],
    jobs: usize,
    work: &(dyn Fn(&Case) -> T + Sync),
    take: &mut dyn FnMut(&Case, T) -> Result<(), Error>,
) -> Result<(), Error> {
    // The first goes alone, so that the others find the definition in the cache.
    let Some((first, cases)) = cases.split_first() else { return Ok(()) };
    take(first, work(first))?;
    let next = &AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for sender in std::iter::repeat_n(sender, jobs.min(cases.len())) {
            scope.spawn(move || {
                std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
                    .take_while(|&index| index < cases.len())
                    .try_for_each(|index| sender.send((index, work(&cases[index]))).ok())
            });
        }
        let (mut early, mut due) = (IndexMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.swap_remove(&due) {
                take(&cases[due], result)?;
                due += 1;
            }
        }
        Ok(())
    })
}
