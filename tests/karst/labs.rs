//! LAbS: the paper's case studies, the parameters, sampling and symmetry.

use crate::bundled::{
    assert_covered, check, check_text, edited, karst, karst_on, project, scratch, verdicts,
};

const ONE_CELL: &str = "-c grid=1 -c delta=13 -c scheduler=round-robin";

#[test]
fn its_own_tests_pass_and_apply_every_rule() {
    assert_covered("labs");
}

/// Table 12 has 12 steps for three boids that are all within range.
#[test]
fn three_boids_align_in_twelve_steps_and_no_fewer() {
    let after = |steps| format!("-c birds=3 {ONE_CELL} -c steps={steps}");
    assert_eq!(verdicts("labs/boids-aw.labs", &after(11)), "fails");
    assert_eq!(verdicts("labs/boids-aw.labs", &after(12)), "holds");
}

/// After one step nothing has been sent, and each boid still leads itself.
#[test]
fn boids_with_cohesion_need_messages_to_find_one_leader() {
    for variant in ["ac", "acw", "acs", "acsw"] {
        let example = format!("labs/boids-{variant}.labs");
        assert_eq!(verdicts(&example, &format!("-c birds=2 {ONE_CELL} -c steps=1")), "fails");
        assert_eq!(verdicts(&example, &format!("-c birds=2 {ONE_CELL} -c steps=24")), "holds");
    }
}

/// There are 1024^5 initial states.
#[test]
fn a_large_flock_runs_and_is_sampled_without_listing_its_initial_states() {
    let flags = "-c birds=5 -c grid=16 -c delta=8 -c steps=20 --seed 1";
    let run = karst("run", &project("examples/labs/boids-acsw.labs"), flags);
    assert_eq!((run.code, run.stdout.lines().count()), (0, 5 + 20 + 1), "{}", run.stderr);
    assert_ne!(verdicts("labs/boids-aw.labs", &format!("{flags} --runs 10")), "holds");
}

#[test]
fn a_search_of_a_large_flock_stops_at_its_limit_and_suggests_sampling() {
    let flags = "-c birds=5 -c grid=16 -c delta=8 -c steps=20 --max-states 500";
    let outcome = karst("check", &project("examples/labs/boids-aw.labs"), flags);
    assert_eq!((outcome.code, &*outcome.stdout), (3, "Dir: unknown\n"));
    assert!(outcome.stderr.contains("--runs"), "{}", outcome.stderr);
}

/// Of the 36 throws of two dice, 6 make seven.
#[test]
fn sampling_estimates_a_calculated_share_with_any_number_of_threads() {
    let text = "system { spawn = Die: 2 }
        agent Die { interface = face: 0  Behavior = face <- [1..7] }
        check { NoSeven = always face of 0 + face of 1 != 7 }";
    let sampled = |threads| {
        let (_folder, file) = scratch("report.json", "");
        let flags = format!(
            "--precision 0.05 --confidence 0.999 --seed 1 --threads {threads} --report {}",
            file.display()
        );
        assert_eq!(karst_on("check", "t.labs", text, &flags).code, 1);
        let report: serde_json::Value =
            serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
        report["properties"][0].clone()
    };
    let property = sampled(1);
    let share = property["estimate"]["share"].as_f64().unwrap();
    assert!((share - 30.0 / 36.0).abs() < 0.05, "{share}");
    assert_eq!(property, sampled(3));
}

/// A diagonal step on a grid of even size keeps the parity of x + y, and the items differ in it.
#[test]
fn a_forager_can_collect_everything_only_on_an_odd_grid() {
    assert_eq!(verdicts("labs/foraging.labs", "-c robots=1 -c grid=3"), "holds fails");
    assert_eq!(verdicts("labs/foraging.labs", "-c robots=1 -c grid=4"), "fails fails");
}

/// Four voters split 5 ways before anything is posted, and 4 ways that include each posted opinion.
#[test]
fn voters_can_agree_but_need_not() {
    let voter = project("examples/labs/voter.labs");
    assert_eq!(check(&voter, "-c voters=4 -c options=2"), ("holds fails".into(), 5 + 4 + 4));
    assert_eq!(check(&voter, "-c voters=4 -c options=2 --no-symmetry").1, 16 + 15 + 15);
    assert_eq!(verdicts("labs/k-unanimity.labs", "-c voters=3 -c options=2 -c k=2"), "holds fails");
}

/// Table 22.
#[test]
fn only_the_approximate_protocol_lets_a_minority_win() {
    assert_eq!(verdicts("labs/approximate-majority.labs", "-c yes=2 -c no=3 --depth 20"), "fails");
    assert_eq!(verdicts("labs/majority.labs", "-c yes=2 -c no=3"), "holds");
    assert_eq!(verdicts("labs/majority.labs", "-c yes=3 -c no=2 --depth 20"), "fails");
}

#[test]
fn lamport_clocks_can_prefer_an_earlier_write() {
    assert_eq!(verdicts("labs/clocks.labs", ""), "holds");
    assert_eq!(verdicts("labs/clocks.labs", "-c clock=lamport"), "fails");
}

#[test]
fn a_copy_with_one_rule_edited_gives_another_verdict() {
    let favoured = "T |-> (_ => #if Me ==Int 0 #then N #else 0 #fi)";
    let first_agent_wins = edited("labs", "clocks.k", "T |-> (_ => N)", favoured);
    let flags = format!("--definition {}", first_agent_wins.path().display());
    assert_eq!(verdicts("labs/clocks.labs", &flags), "fails");
}

/// Without pruning, one draw in 10^12 would do.
#[test]
fn a_run_takes_back_only_the_choice_that_breaks_an_assumption() {
    let text = "system { spawn = A: 3 }
        agent A { interface = x: 0..100; y: 0..100 Behavior = Nil }
        assume { Diagonal = forall A a, x of a = 7 + id of a and y of a = x of a }
        check { }";
    let expected = "init A 0: x = 7, y = 7\ninit A 1: x = 8, y = 8\ninit A 2: x = 9, y = 9\n";
    assert!(karst_on("run", "t.labs", text, "").stdout.starts_with(expected));
}

/// A small program. Some of the pieces tell agents apart.
fn random_program(random: &mut fastrand::Rng) -> String {
    let mut any = |pieces: &[&'static str]| pieces[random.usize(..pieces.len())];
    let guards = ["true", "x = 0", "e = id", "e != id", "e = -1", "v != x", "id = 1", "e < id"];
    let actions = ["x <- 1 - x", "e <-- id", "e <-- -1", "v <~ x", "x <- v", "e <-- 0"];
    let mut branch = || format!("({} -> {})", any(&guards), any(&actions));
    let branches = [branch(), branch(), branch()].join(" ++ ");
    format!(
        "system {{ environment = e: -1 spawn = A: 3 }}
        stigmergy S {{ link = x of 1 = x of 2  v: 0 }}
        agent A {{ interface = x: id % 2 stigmergies = S Behavior = ({branches}); Behavior }}
        check {{
            Some = always exists A a, x of a = 0
            Unsigned = always forall A a, e != id of a or v of a = 0
            Same = fairly forall A a, forall A b, x of a = x of b
            Heard = finally exists A a, v of a = 1
        }}"
    )
}

#[test]
fn symmetry_saves_states_and_changes_no_verdict() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut reduced = 0;
    for _ in 0..12 {
        let text = random_program(&mut random);
        let (with, without) =
            (check_text("t.labs", &text, ""), check_text("t.labs", &text, "--no-symmetry"));
        assert_eq!(with.0, without.0, "{text}");
        reduced += usize::from(with.1 < without.1);
    }
    assert!(reduced > 0);
}

#[test]
fn a_property_that_names_an_agent_keeps_the_agents_apart() {
    let text = "system { spawn = A: 2 }
        agent A { interface = x: 0 Behavior = x <- 1 }
        check { InOrder = always x of 0 <= x of 1  Reversed = always x of 1 <= x of 0 }";
    assert_eq!(check_text("t.labs", text, "").0, "fails fails");
}
