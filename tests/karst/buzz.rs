//! Buzz: the rules' own tests, checks under packet loss, the paper's experiments and other worlds.

use std::process::Command;

use crate::bundled::{assert_covered, edited, karst, project, scratch};
use crate::sandbox::Sandbox;

/// The report of `karst check` on a script. The parameters are separated by blanks.
fn report(script: &str, parameters: &str, flags: &[&str]) -> serde_json::Value {
    let sandbox = Sandbox::new();
    sandbox.write("t.bzz", script);
    let mut arguments = vec!["check", "t.bzz", "--report", "report.json"];
    arguments.extend(parameters.split_whitespace().flat_map(|parameter| ["-c", parameter]));
    let outcome = sandbox.karst(&[&arguments, flags].concat());
    assert!(outcome.exit < 2, "{}", outcome.stderr);
    serde_json::from_str(&sandbox.read("report.json")).unwrap()
}

fn example(name: &str) -> String {
    std::fs::read_to_string(project("examples/buzz").join(name)).unwrap()
}

fn verdict(name: &str, parameters: &str, formula: &str) -> serde_json::Value {
    report(&example(name), parameters, &["--formula", formula])["properties"][0]["verdict"].take()
}

/// The manual's code in a language.
fn listing(language: &str) -> String {
    let manual = std::fs::read_to_string(project("languages/buzz/README.md")).unwrap();
    let rest = manual.split(&format!("```{language}\n")).nth(1).unwrap();
    rest.split("```").next().unwrap().into()
}

#[test]
fn scripts_print_their_outputs_and_apply_every_rule() {
    assert_covered("buzz");
}

/// Section V-B.
#[test]
fn the_barrier_is_safe_under_any_loss_but_opens_only_without_it() {
    let safe = "always (not passed) or (robot[0].ready and robot[1].ready and robot[2].ready)";
    assert_eq!(verdict("barrier.bzz", "robots=3 steps=5 loss=0.5", safe), "holds");
    assert_eq!(verdict("barrier.bzz", "robots=3 steps=7", "eventually passed"), "holds");
    let sampled = ["--formula", "eventually passed", "--runs", "20", "--seed", "1"];
    let lossy = report(&example("barrier.bzz"), "robots=3 steps=7 loss=0.8", &sampled);
    assert_eq!(lossy["properties"][0]["verdict"], "fails");
}

/// Four robots in range of each other have twelve links, and so 4,096 patterns in a tick.
#[test]
fn a_search_keeps_the_losses_that_a_script_or_formula_can_tell_apart() {
    let states = |script, flags| report(script, "robots=4 range=900 steps=1 loss=0.5", flags);
    assert_eq!(states("function step() { }", &[])["states"], 1 + 1);
    let counting = "function step() { n = neighbors.count() }";
    assert_eq!(states(counting, &[])["states"], 1 + 4 * 4 * 4 * 4);
    let watching = ["--formula", "always neighbors.count() < 3"];
    assert_eq!(report("x = 1", "robots=3 steps=1 loss=0.5", &watching)["states"], 1 + 16);
}

/// The order is sent in tick 1, so the wingman flies in tick 2 unless that one link is lost.
#[test]
fn runs_lose_packets_at_the_given_rate() {
    let flags = ["--formula", "eventually some flying", "--runs", "400", "--seed", "1"];
    let report = report(&example("takeoff.bzz"), "robots=2 steps=2 loss=0.75", &flags);
    let share = report["properties"][0]["estimate"]["share"].as_f64().unwrap();
    // That is four standard errors.
    assert!((share - 0.25).abs() < 0.087, "{share}");
}

/// With 75 % loss the paper's slowest runs, of 1,000 robots, take 15 and 13 ticks. A message
/// needs one tick to be sent and another to arrive.
#[test]
fn both_experiments_converge_within_the_papers_range() {
    for (experiment, most) in [("consensus", 15.0), ("gradient", 13.0)] {
        let output = Command::new("python3")
            .env("KARST_CACHE", concat!(env!("CARGO_TARGET_TMPDIR"), "/cache"))
            .arg(project("examples/buzz/experiment.py"))
            .args([experiment, "--robots", "100", "--loss", "0.75", "--runs", "2"])
            .args(["--karst", env!("CARGO_BIN_EXE_karst")])
            .output()
            .unwrap();
        let table = String::from_utf8(output.stdout).unwrap();
        let cell = table.split_once("| 100 |").unwrap_or_else(|| panic!("{:?}", output.stderr)).1;
        let words = cell.split(['(', '-', ')']).take(3);
        let ticks: Vec<f64> = words.map(|word| word.trim().parse().unwrap()).collect();
        assert!(ticks.iter().all(|ticks| (2.0..=most).contains(ticks)), "{table}");
    }
}

/// A second of 10 cm/s, straight along y.
#[test]
fn the_manuals_wrapper_gives_a_script_its_pose() {
    let sandbox = Sandbox::new();
    sandbox.write("t.bzz", listing("buzz"));
    let step = "function step() { gotop(10, math.pi / 2) }";
    sandbox.write("script.bzz", format!("{step} function destroy() {{ log(pose.position.y) }}"));
    let flags = ["-crobots=1", "-csteps=11", "-cspeed=10", "-csensors=locate"];
    let outcome = sandbox.karst(&[&["run", "t.bzz"][..], &flags].concat());
    assert_eq!(outcome.exits(0), "t=11 id=0: 0.100000\n");
}

#[test]
fn the_manuals_ring_replaces_the_world() {
    let manifest = std::fs::read_to_string(project("languages/buzz/language.toml")).unwrap();
    let first = manifest.find("[[parameter]]\nname = \"topology\"").unwrap();
    let unused = &manifest[first..manifest.find("[formula]").unwrap()];
    let copy = edited("buzz", "language.toml", unused, "");
    std::fs::write(copy.path().join("world.k"), listing("k")).unwrap();
    let script = "function step() {
        neighbors.foreach(function(robot, pose) { log(robot, \" in \", brightness) })
        lamp.on()
    }";
    let (_folder, program) = scratch("t.bzz", script);
    let flags = format!("-c robots=3 -c steps=1 --definition {}", copy.path().display());
    let outcome = karst("run", &program, &flags);
    let expected = "t=1 id=0: 2 in 0\nt=1 id=1: 0 in 1\nt=1 id=2: 1 in 2\n";
    assert_eq!(outcome.stdout, expected, "{}", outcome.stderr);
}
