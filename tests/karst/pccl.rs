//! PCCL: the paper's case studies, the time model, the lock and motion models.

use crate::bundled::{assert_covered, check_text, edited, karst, karst_on, project, verdicts};

const APART: &str = "-c positions=(0,0,0),(3,0,0) -c input=[(4,0,0)]";

#[test]
fn its_own_tests_pass_and_apply_every_rule() {
    assert_covered("pccl");
}

/// Section 5.1: with waits of 6 and 3 and d = 2, both agents are inside at time 11.
#[test]
fn fischers_protocol_needs_a_delay_above_two() {
    let fischer = |flags| verdicts("pccl/fischer.pccl", &format!("-c waitTime=6,3 {flags}"));
    assert_eq!(fischer("-c d=2 -c maxtime=10"), "holds-to-depth");
    assert_eq!(fischer("-c d=2 -c maxtime=11"), "fails");
    assert_eq!(fischer("-c d=3"), "holds");
}

/// Section 5.2.
#[test]
fn the_race_without_atomic_gets_stuck_under_one_motion_model() {
    assert_eq!(verdicts("pccl/race.pccl", "-c motion=any"), "holds holds");
    assert_eq!(verdicts("pccl/race-unlocked.pccl", APART), "holds holds");
    let instant = format!("{APART} -c motion=instant");
    assert_eq!(verdicts("pccl/race-unlocked.pccl", &instant), "fails holds");
}

#[test]
fn a_counterexample_gives_the_time_the_robot_and_the_event() {
    let program = project("examples/pccl/race-unlocked.pccl");
    let trace = karst("check", &program, &format!("{APART} -c motion=instant")).stdout;
    assert!(trace.contains("t=1 time-advance; agent 0 at (4,0,0), doReach_done"), "{trace}");
    assert!(trace.contains("in Arrive: is stuck: `remove`"), "{trace}");
}

/// An agent is before or in one of its n0 passes, or has made them all. Time sets the flags once.
#[test]
fn idle_agents_have_the_calculated_number_of_states() {
    let idle = "Agent::Idle Never(): pre(false); eff: exit();";
    assert_eq!(check_text("t.pccl", idle, "-c n=3 -c n0=2"), ("holds".into(), 2 * 5 * 5 * 5));
}

#[test]
fn only_atomic_keeps_an_update_from_being_lost() {
    let sum = |guard| {
        format!(
            "Agent::Sum allwrite: int total = 0;
            Add(): pre(true); eff: {guard} total = total + 1; exit();
            invariant kept: exists(i: !hasExited(i)) || total == getNumAgents();"
        )
    };
    assert_eq!(check_text("t.pccl", &sum(""), "").0, "fails");
    assert_eq!(check_text("t.pccl", &sum("atomic:"), "-c n=3").0, "holds");
}

/// The model in the manual. It takes 4 + 3 advances to reach (4,3,0), and one more pass to exit.
#[test]
fn a_motion_model_can_be_added_in_one_file() {
    let manual = std::fs::read_to_string(project("languages/pccl/README.md")).unwrap();
    let model = manual.split("```k\n").nth(1).unwrap().split("```").next().unwrap();
    let list = "module PCCL-MOTION-MODELS";
    let copy = edited("pccl", "motion.k", list, &format!("{model}{list} imports PCCL-STREETS"));
    let text = "Agent::Go Init: doReach((4,3,0), []); Stop(): pre(doReach_done); eff: exit();";
    let flags = format!("-c n=1 -c motion=streets --definition {}", copy.path().display());
    assert_eq!(
        karst_on("run", "t.pccl", text, &flags).stdout,
        "time 7\nagent 0 at (4,3,0): exited\n"
    );
}
