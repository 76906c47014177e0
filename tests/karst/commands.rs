//! The commands, with their flags, streams and exit codes.

use std::io::{BufRead, BufReader};

use crate::sandbox::{HOP, Outcome, POND, Sandbox};

/// Takes 2 or 3 from a number while it can.
const PILE: &str = "imports INT
    configuration <k> $N:Int </k>
    rule [two]: <k> N => N -Int 2 </k> requires N >=Int 2
    rule [three]: <k> N => N -Int 3 </k> requires N >=Int 3";

const ECHO: &str = r#"imports DOMAINS
    syntax KItem ::= "echo"
    configuration <k> echo </k> <in stream="stdin"> .List </in> <out stream="stdout"> .List </out>
      <status exit=""> 0 </status>
    rule <k> echo => .K </k> <in> ListItem(N:Int) => .List ... </in>
         <out> ... .List => ListItem(N +Int 1) </out> <status> _ => N </status>"#;

const ENDLESS: &str = r#"imports INT imports LIST imports STRING
    syntax KItem ::= "steps" | "call" | "sink" | "hoard" | "talk"
    syntax Int ::= spin(Int) [function] | deep(Int) [function]
    rule spin(N) => spin(N +Int 1)
    rule deep(N) => deep(N +Int 1) +Int N
    configuration <k> $PGM:KItem </k> <n> 0 </n> <l> .List </l> <out stream="stdout"> .List </out>
    rule <k> steps </k> <n> N => N +Int 1 </n>
    rule <k> call => spin(0) </k>
    rule <k> sink => deep(1 <<Int 8000) </k>
    rule <k> hoard </k> <l> ... .List => ListItem(1 <<Int 80000) </l>
    rule <k> talk </k> <out> ... .List => ListItem("hello\n") </out>"#;

/// The values of `N` in a search's solutions, in order.
fn solutions(sandbox: &Sandbox, command: &str, flags: &[&str]) -> Vec<i64> {
    let found = sandbox.own(command, &[&["-cN=7", "--pattern", "<k> N:Int </k>"], flags].concat());
    let mut values: Vec<i64> = found.words().split(' ').filter_map(|it| it.parse().ok()).collect();
    values.sort();
    values
}

#[test]
fn a_run_takes_the_first_rule_up_to_its_depth() {
    let sandbox = Sandbox::with_rules(PILE);
    assert_eq!(sandbox.own("run", &["-cN=7"]).words(), "<k> 1 ~> .K </k>");
    assert_eq!(sandbox.own("run", &["-c", "N=7", "--depth", "2"]).words(), "<k> 3 ~> .K </k>");
    assert_eq!(sandbox.own("run", &["-cN=7", "--output-file", "out"]).exits(0), "");
    assert_eq!(sandbox.read("out"), "<k>\n  1 ~> .K\n</k>\n");
}

#[test]
fn each_kind_of_search_matches_its_own_states() {
    let sandbox = Sandbox::with_rules(PILE);
    assert_eq!(solutions(&sandbox, "run", &[]), [1]);
    assert_eq!(solutions(&sandbox, "search", &[]), [0, 1]);
    assert_eq!(solutions(&sandbox, "run", &["--search", "--depth", "1"]), [4, 5]);
    assert_eq!(solutions(&sandbox, "run", &["--search-all"]), [0, 1, 2, 3, 4, 5, 7]);
    assert_eq!(solutions(&sandbox, "run", &["--search-one-step"]), [4, 5]);
    assert_eq!(solutions(&sandbox, "search", &["--search-one-or-more-steps"]), [0, 1, 2, 3, 4, 5]);
    assert_eq!(solutions(&sandbox, "search", &["--search-all", "--bound", "3"]), [4, 5, 7]);
}

#[test]
fn a_pattern_without_variables_is_top_or_bottom_and_can_be_traced() {
    let sandbox = Sandbox::with_rules(PILE);
    assert_eq!(sandbox.own("search", &["-cN=9", "--pattern", "<k> 5 </k>"]).words(), "#Bottom");
    let traced = sandbox.own("search", &["-cN=9", "--pattern", "<k> 0 </k>", "--trace"]).words();
    assert!(traced.starts_with("#Top") && traced.matches("three").count() == 3, "{traced}");
}

#[test]
fn streams_are_live_in_a_run_and_buffered_in_a_search() {
    let sandbox = Sandbox::with_rules(ECHO);
    let run = sandbox.karst_reading("41\n", &["run", "-d", "t.k", "--output", "none"]);
    assert_eq!(run.exits(41), "42");
    let pattern = "<out> ... ListItem(#buffer(S:String)) </out>";
    let search = sandbox.karst_reading("41", &["search", "-d", "t.k", "--pattern", pattern]);
    assert_eq!(search.words(), r#"{ S:String #Equals "42" }"#);
}

#[test]
fn the_printed_seed_replays_a_run() {
    let (sandbox, flags) = (Sandbox::new(), ["-c", "length=30"]);
    let first = sandbox.pond("run", &flags);
    let seed = first.stderr.trim().strip_prefix("seed ").unwrap();
    assert_eq!(sandbox.pond("run", &[&flags[..], &["--seed", seed]].concat()).stdout, first.stdout);
    assert_ne!(sandbox.pond("run", &flags).stdout, first.stdout);
}

#[test]
fn a_run_has_its_own_defaults_and_is_narrated() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.pond("run", &["-c", "ann=2"]).exits(0),
        "init ann: column = 2\ninit bob: column = 0\n1 bob hops\n2 bob hops\n\
         end: 2 steps, and no other is enabled\n"
    );
    assert_eq!(sandbox.pond("run", &["--runs", "3"]).exits(0).matches("end: 4 steps").count(), 3);
}

#[test]
fn check_gives_each_verdict_and_a_shortest_counterexample() {
    let sandbox = Sandbox::new();
    let all = sandbox.pond("check", &[]);
    let verdicts: Vec<&str> = all.exits(1).lines().filter(|it| !it.starts_with(' ')).collect();
    assert_eq!(verdicts, ["inside: holds", "short: fails", "arrives: holds"]);
    assert!(all.stdout.contains("1 bob hops\n    2 bob hops\narrives"), "{}", all.stdout);
    assert_eq!(sandbox.pond("check", &["--property", "inside"]).exits(0), "inside: holds\n");
    let shallow = sandbox.pond("check", &["--formula", "always bob < 2", "--depth", "1"]);
    assert_eq!(shallow.exits(0), "formula: holds-to-depth\n");
}

#[test]
fn sampling_never_says_holds_and_its_counterexample_replays() {
    let sandbox = Sandbox::new();
    let sampled = sandbox.pond("check", &["--precision", "0.1", "--seed", "1"]);
    // Hoeffding's bound asks for ln(2 / 0.05) / (2 * 0.1^2) runs.
    assert!(sampled.exits(1).starts_with("inside: unknown\n  true in 185 of 185 runs"));
    let seed = sampled.stdout.split("--seed ").nth(1).unwrap().split('`').next().unwrap();
    let replayed = sandbox.pond("run", &["--seed", seed, "-c", "length=3"]).words();
    let steps = sampled.stdout.lines().filter(|line| line.ends_with("hops")).map(str::trim);
    assert!(replayed.contains(&steps.collect::<Vec<_>>().join(" ")));
}

#[test]
fn endless_work_ends_at_a_limit_with_exit_3() {
    let sandbox = Sandbox::with_rules(ENDLESS);
    let limited = |command, program: &str, flags: &[&str]| {
        sandbox.own(command, &[&[format!("-cPGM={program}").as_str()], flags].concat())
    };
    limited("run", "hoard", &["--max-memory", "200M"]).complains(3, "--max-memory");
    limited("run", "sink", &["--max-memory", "200M"]).complains(3, "--max-memory");
    limited("run", "steps", &["--timeout", "0.5"]).complains(3, "--timeout");
    limited("run", "call", &["--timeout", "0.5"]).complains(3, "--timeout");
    limited("search", "call", &["--timeout", "0.5"]).complains(3, "--timeout");
    let cut = limited("search", "steps", &["--max-states", "100"]);
    cut.complains(3, "--max-states");
    assert_eq!(cut.stdout, "", "a search that was cut short must not say #Bottom");
    let flags = ["-c", "length=1000", "--formula", "always ann < 2000", "--max-states", "100"];
    let open = sandbox.pond("check", &flags);
    open.complains(3, "--runs");
    assert!(open.stdout.starts_with("formula: unknown"));
}

#[test]
fn the_limit_on_memory_holds_while_a_program_is_read() {
    let sandbox = Sandbox::new();
    sandbox.write("large.hop", "frog a ".repeat(4_000_000) + "and a syntax error");
    let cut = sandbox.karst(&["run", "large.hop", "-d", HOP, "--max-memory", "64M"]);
    cut.complains(3, "--max-memory");
}

/// Starts a run that prints for ever, and waits for its first line.
fn talker(sandbox: &Sandbox) -> std::process::Child {
    let arguments = ["run", "-d", "t.k", "--syntax-module", "T", "-cPGM=talk"];
    let mut child = sandbox.command(&arguments).spawn().unwrap();
    let first = BufReader::new(child.stdout.as_mut().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "hello");
    child
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let sandbox = Sandbox::with_rules(ENDLESS);
    let mut child = talker(&sandbox);
    drop(child.stdout.take());
    let outcome = Outcome::of(child);
    assert_eq!((outcome.exit, outcome.stderr.as_str()), (0, ""));
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_a_run_with_exit_3() {
    let sandbox = Sandbox::with_rules(ENDLESS);
    let child = talker(&sandbox);
    // SAFETY: the child has not been waited for, so the id is still its own.
    unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
    Outcome::of(child).complains(3, "by an interrupt");
}

#[cfg(unix)]
#[test]
fn a_hang_up_is_no_interrupt_under_nohup() {
    use std::os::unix::process::CommandExt;

    let sandbox = Sandbox::with_rules(ENDLESS);
    let arguments = ["run", "-d", "t.k", "--syntax-module", "T", "-cPGM=talk", "--depth=100000"];
    let mut command = sandbox.command(&arguments);
    // SAFETY: `signal` may be called between a fork and an exec.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGHUP, libc::SIG_IGN);
            Ok(())
        });
    }
    let mut child = command.spawn().unwrap();
    // The run cannot end before the signal, since its output fills the pipe.
    BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    // SAFETY: the child has not been waited for, so the id is still its own.
    unsafe { libc::kill(child.id() as i32, libc::SIGHUP) };
    assert_eq!(Outcome::of(child).exit, 0);
}

#[test]
fn a_stale_damaged_or_unusable_cache_changes_no_result() {
    let sandbox = Sandbox::with_rules(PILE);
    let result = || sandbox.own("run", &["-cN=7"]).words();
    assert_eq!([result(), result()], ["<k> 1 ~> .K </k>"; 2]);
    sandbox.write("t.k", sandbox.read("t.k").replace("N -Int 2", "N -Int 7"));
    assert_eq!(result(), "<k> 0 ~> .K </k>");

    let entry = sandbox.path("cache").read_dir().unwrap().next().unwrap().unwrap().path();
    let mut bytes = std::fs::read(&entry).unwrap();
    bytes.iter_mut().skip(100).step_by(50).for_each(|byte| *byte ^= 1);
    for damaged in [&bytes[..], &bytes[..8]] {
        std::fs::write(&entry, damaged).unwrap();
        assert_eq!(result(), "<k> 0 ~> .K </k>");
    }
    std::fs::remove_dir_all(sandbox.path("cache")).unwrap();
    sandbox.write("cache", "a file where the folder should be");
    assert_eq!(result(), "<k> 0 ~> .K </k>");
}

#[test]
fn parse_prints_a_tree_or_the_program() {
    let sandbox = Sandbox::new();
    let tree = sandbox.pond("parse", &[]);
    assert!(
        tree.exits(0).starts_with("Lines: list\n  Line: frog _\n    Id: ann\n  Line: frog _\n")
    );
    let original: Vec<_> = sandbox.read(POND).split_whitespace().map(String::from).collect();
    assert_eq!(sandbox.pond("parse", &["--output", "program"]).words(), original.join(" "));
}

#[test]
fn languages_describes_parameters() {
    let described = Sandbox::new().karst(&["languages", HOP]).words();
    assert!(
        described
            .contains("-c edge=stop|wrap what a frog does at the end of its row [default: stop]")
    );
}

#[test]
fn every_bundled_language_has_examples_that_its_extension_selects() {
    let sandbox = Sandbox::new();
    let listing = sandbox.karst(&["languages"]);
    let rows: Vec<&str> = listing.exits(0).lines().take_while(|line| !line.is_empty()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let [name, extension, ..] = row.split_whitespace().collect::<Vec<_>>()[..] else {
            panic!()
        };
        let copied = sandbox.karst(&["examples", name]);
        let example = copied.exits(0).lines().rfind(|path| path.ends_with(extension)).unwrap();
        let renamed = format!("{name}-examples/mon été{}", extension.to_uppercase());
        std::fs::copy(sandbox.path(example), sandbox.path(&renamed)).unwrap();
        assert_ne!(sandbox.karst(&["parse", &renamed]).exits(0), "");
        sandbox.karst(&["examples", name]).complains(2, "exists already");
    }
}

#[test]
fn completions_and_the_manual_know_the_flags() {
    let sandbox = Sandbox::new();
    assert!(sandbox.karst(&["completions", "bash"]).exits(0).contains("--max-memory"));
    let manual = sandbox.karst(&["manual"]);
    assert!(manual.exits(0).contains(".SH \"KARST CHECK\"") && manual.stdout.contains("precision"));
}
