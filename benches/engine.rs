//! Rewriting, search and sampling, each at one size and at about ten times that.
//!
//! The definitions are loaded beforehand. `peers/compare` times whole commands.

use std::path::Path;

use criterion::measurement::WallTime;
use criterion::{
    BenchmarkGroup, BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main,
};
use karst::explore::Limits;
use karst::logic::Sampling;
use karst::model::{CheckOptions, Inputs, Language, LoadOptions, SearchOptions};
use karst::term::builtins::Host;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn load(definition: &str) -> Language {
    Language::load(Path::new(ROOT).join(definition), &LoadOptions::default()).unwrap()
}

/// A group whose work is too long to be repeated more than ten times.
fn slow_group<'a>(criterion: &'a mut Criterion, name: &str) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group
}

fn rewriting(criterion: &mut Criterion) {
    let language = load("benches/peers/sort.k");
    let mut group = slow_group(criterion, "sort");
    for size in [20_000, 200_000] {
        let program = language.program(&Inputs::default().with("N", size)).unwrap();
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
            bencher.iter(|| program.run(None, Host::default(), &Limits::default()).unwrap());
        });
    }
}

fn searching(criterion: &mut Criterion) {
    let language = load("benches/peers/philosophers.k");
    let mut group = slow_group(criterion, "philosophers");
    for size in [8, 10] {
        let program = language.program(&Inputs::default().with("N", size)).unwrap();
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
            bencher.iter(|| program.search(&SearchOptions::default(), &Limits::default()).unwrap());
        });
    }
}

/// Runs of 100 steps, of five boids on a 16 by 16 arena.
fn sampling(criterion: &mut Criterion) {
    let language = load("languages/labs");
    let boids = Inputs::file(Path::new(ROOT).join("examples/labs/boids-aw.labs"));
    let inputs = boids.with("birds", 5).with("grid", 16).with("delta", 8).with("steps", 100);
    let program = language.program(&inputs).unwrap();
    let mut group = slow_group(criterion, "boids");
    for runs in [1_000, 10_000] {
        let sampling = Some(Sampling { runs, seed: 1, confidence: 0.95 });
        let options = CheckOptions { sampling, ..CheckOptions::default() };
        group.bench_function(format!("{runs} runs"), |bencher| {
            bencher.iter(|| program.check(&options, &Limits::default()).unwrap());
        });
    }
}

criterion_group!(benches, rewriting, searching, sampling);
criterion_main!(benches);
