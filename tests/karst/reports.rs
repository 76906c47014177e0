//! Report files. `tests/browser` drives the HTML one.

use serde_json::{Value, json};

use crate::sandbox::{HOP, Sandbox};

#[test]
fn the_json_report_has_the_counts_the_verdicts_and_the_traces() {
    let sandbox = Sandbox::new();
    sandbox.pond("check", &["--report", "r.JSON"]).exits(1);
    let report: Value = serde_json::from_str(&sandbox.read("r.JSON")).unwrap();
    // Each of two frogs is in one of four columns, and can hop from three.
    let counts = ["format", "states", "transitions", "complete"].map(|key| report[key].clone());
    assert_eq!(counts, [json!(1), json!(4 * 4), json!(2 * 3 * 4), json!(true)]);
    let short = &report["properties"][1];
    assert_eq!((&short["name"], &short["verdict"]), (&json!("short"), &json!("fails")));
    assert_eq!(short["trace"].as_array().unwrap().len(), 3);
    let last = &short["trace"][2];
    assert_eq!((&last["agent"], &last["line"]), (&json!("bob"), &json!(2)));
    assert_eq!(last["state"][1]["variables"], json!([["column", "2"]]));
}

#[test]
fn the_report_of_a_run_has_the_whole_state_after_each_step() {
    let sandbox = Sandbox::new();
    sandbox.pond("run", &["-c", "length=5", "--report", "r.json"]).exits(0);
    let report: Value = serde_json::from_str(&sandbox.read("r.json")).unwrap();
    let trace = report["run"]["trace"].as_array().unwrap();
    assert_eq!(trace.len(), 1 + 2 * 5);
    for (index, step) in trace.iter().enumerate() {
        for (row, frog) in ["ann", "bob"].into_iter().enumerate() {
            let hops = trace[..=index].iter().filter(|step| step["agent"] == frog).count();
            assert_eq!(step["state"][row]["variables"], json!([["column", hops.to_string()]]));
        }
    }
}

#[test]
fn the_report_of_many_runs_has_their_lengths_and_the_first_one() {
    let sandbox = Sandbox::new();
    let flags = ["-c", "length=3", "--runs", "7", "--seed", "5", "--report", "r.json"];
    sandbox.pond("run", &flags).exits(0);
    let report: Value = serde_json::from_str(&sandbox.read("r.json")).unwrap();
    assert_eq!(report["histograms"], json!([{"event": "end", "counts": [[2 * 3, 7]]}]));
    let counts = ["seed", "runs", "transitions"].map(|key| report[key].clone());
    assert_eq!(counts, [json!(5), json!(7), json!(7 * 2 * 3)]);
    assert_eq!(report["run"]["trace"].as_array().unwrap().len(), 1 + 2 * 3);
}

#[test]
fn the_dot_report_has_every_state_and_step_of_a_small_graph() {
    let sandbox = Sandbox::new();
    sandbox.pond("search", &["--report", "r.dot"]).exits(0);
    let drawing = sandbox.read("r.dot");
    assert_eq!(drawing.matches("[label=\"ann: column").count(), 4 * 4);
    assert_eq!(drawing.matches(" -> ").count(), 2 * 3 * 4);
}

#[test]
fn text_from_a_program_stays_text() {
    let sandbox = Sandbox::new();
    sandbox.write("p.hop", r#"frog ann expect "</script>\"\\N" always ann < 1"#);
    let reports = ["--report", "r.html", "--report", "r.dot", "--report", "r.json"];
    sandbox.karst(&[&["check", "p.hop", "-d", HOP], &reports[..]].concat()).exits(1);
    assert_eq!(sandbox.read("r.html").matches("</script>").count(), 2);
    assert!(sandbox.read("r.dot").contains(r#"</script>\"\\N fails"#));
    let report: Value = serde_json::from_str(&sandbox.read("r.json")).unwrap();
    assert_eq!(report["properties"][0]["name"], r#"</script>"\N"#);
}

#[test]
fn a_report_that_cannot_be_written_is_an_error_before_the_work() {
    let sandbox = Sandbox::new();
    sandbox.write("folder.json/inside", "");
    for (path, cause) in
        [("no/r.json", "no such folder"), ("folder.json", "it is a folder"), ("r.pdf", ".html")]
    {
        let refused = sandbox.pond("check", &["--report", path]);
        refused.complains(2, cause);
        assert_eq!(refused.stdout, "");
    }
}

#[test]
fn a_command_that_fails_leaves_an_old_report_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("r.json", "old");
    sandbox.pond("check", &["--report", "r.json", "-c", "nobody=1"]).exits(2);
    assert_eq!(sandbox.read("r.json"), "old");
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 1);
}
