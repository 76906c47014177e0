//! The speed of Buzz on the paper's consensus experiment, beside that of its own virtual machine.
//!
//! Each time is that of a whole `karst run`, with its start and the placement of the robots.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/buzz");
const TICKS: u64 = 20;

/// Counts a robot's messages. From the second tick on, each neighbour that it hears brings one.
/// A sensor is also read before `init`, and it draws no random number, so the run is the same.
const COUNTER: &str = r#"
include "consensus.bzz"
readings = 0
messages = 0
function count() {
  readings = readings + 1
  if(readings > 2) messages = messages + neighbors.count()
}
function destroy() { log("messages ", messages) }
"#;

struct Setting {
    robots: u64,
    loss: f64,
    /// The robot steps a second of Buzz's virtual machine, at commit 49ea418 and with `gcc -O2`.
    peer: u64,
}

const SETTINGS: [Setting; 4] = [
    Setting { robots: 100, loss: 0.75, peer: 10_000 },
    Setting { robots: 1000, loss: 0.75, peer: 3_800 },
    Setting { robots: 100, loss: 0.0, peer: 2_900 },
    Setting { robots: 1000, loss: 0.0, peer: 970 },
];

impl Setting {
    /// What a script prints.
    fn run(&self, script: &Path, flags: &[&str]) -> String {
        let output = Command::new(env!("CARGO_BIN_EXE_karst"))
            .env("KARST_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"))
            .arg("run")
            .arg(script)
            .args(["-I", EXAMPLES, "--seed", "1", "-ctopology=random"])
            .args([format!("-crobots={}", self.robots), format!("-closs={}", self.loss)])
            .arg(format!("-csteps={TICKS}"))
            .args(flags)
            .output()
            .expect("karst starts");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    fn delivered_messages(&self) -> u64 {
        let folder = tempfile::tempdir().expect("there is a temporary folder");
        let script = folder.path().join("counter.bzz");
        std::fs::write(&script, COUNTER).expect("the script can be written");
        let output = self.run(&script, &["-csensors=count"]);
        let counts = output.lines().filter_map(|line| line.split_once("messages "));
        counts.map(|(_, count)| count.parse::<u64>().expect("a count is a number")).sum()
    }

    /// The median of criterion's samples, unless its filter leaves this setting out.
    fn measure(&self, criterion: &mut Criterion) -> Option<Duration> {
        let script = Path::new(EXAMPLES).join("consensus.bzz");
        let mut times = Vec::new();
        let mut group = criterion.benchmark_group("swarm");
        group.sampling_mode(SamplingMode::Flat);
        group.throughput(Throughput::Elements(self.robots * TICKS));
        group.bench_function(format!("{} robots, loss {}", self.robots, self.loss), |bencher| {
            bencher.iter(|| {
                let start = Instant::now();
                self.run(&script, &[]);
                times.push(start.elapsed());
            });
        });
        group.finish();
        times.sort();
        times.get(times.len() / 2).copied()
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(3))
        .configure_from_args();
    let rows = SETTINGS.iter().filter_map(|setting| {
        let seconds = setting.measure(&mut criterion)?.as_secs_f64();
        let Setting { robots, loss, peer } = setting;
        let rate = (robots * TICKS) as f64 / seconds;
        let messages = setting.delivered_messages();
        let each = seconds * 1e6 / messages as f64;
        Some(format!("| {robots} | {loss} | {rate:.0} | {peer} | {messages} | {each:.2} |"))
    });
    let rows: Vec<String> = rows.collect();
    criterion.final_summary();
    if !rows.is_empty() {
        println!("| robots | loss | robot steps a second | Buzz's VM | messages | µs a message |");
        println!("|---|---|---|---|---|---|\n{}", rows.join("\n"));
    }
}
