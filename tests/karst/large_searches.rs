//! Checkpoints and clusters, with real processes that are really killed.

use std::fs;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use tempfile::TempDir;

/// Three counters up to N: (N + 1)^3 states, of which the farthest is 3N steps away.
const GRID: &str = "module GRID
  imports INT
  configuration <k> $N:Int </k> <x> 0 </x> <y> 0 </y> <z> 0 </z>
  rule <k> N:Int </k> <x> I => I +Int 1 </x> requires I <Int N
  rule <k> N:Int </k> <y> I => I +Int 1 </y> requires I <Int N
  rule <k> N:Int </k> <z> I => I +Int 1 </z> requires I <Int N
endmodule";

const OFTEN: &str = "--checkpoint saved --checkpoint-interval 0.01";

/// A folder with the definition, a key, and a hosts file for two processes.
fn site() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let ports = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let hosts =
        ports.iter().map(|port| format!("{}\n", port.local_addr().unwrap())).collect::<String>();
    for (name, text) in [("grid.k", GRID), ("hosts", &hosts), ("key", "sixteen bytes and more\n")] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn start(site: &TempDir, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_karst"));
    command.args(arguments.split(' ')).args(["--timeout", "300"]).current_dir(site);
    command.env("XDG_CACHE_HOME", site.path());
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The exit code, and all that was printed.
fn finish(child: Child) -> (i32, String) {
    let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
    (status.code().unwrap(), String::from_utf8([stdout, stderr].concat()).unwrap())
}

#[track_caller]
fn assert_ends(child: Child, code: i32, phrases: &[&str]) {
    let (actual, text) = finish(child);
    assert!(
        actual == code && phrases.iter().all(|phrase| text.contains(phrase)),
        "{actual}: {text}"
    );
}

fn kill_once_it_has_saved(mut child: Child, journal: &Path) {
    while fs::metadata(journal).map_or(0, |file| file.len()) < 2000
        && child.try_wait().unwrap().is_none()
    {
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_killed_search_resumes_alone_and_on_several_processes() {
    let site = site();
    for (processes, journal) in [(1, "saved/karst.journal"), (3, "saved/process-0/karst.journal")] {
        let search = format!("search -d grid.k -cN=29 --trace --processes {processes} {OFTEN}");
        kill_once_it_has_saved(start(&site, &search), &site.path().join(journal));
        assert_ends(
            start(&site, &search),
            0,
            &["27,000 states, 78,300 transitions, depth 87", "87 rule"],
        );
        assert_ends(
            start(&site, &search.replace("N=29", "N=28")),
            2,
            &["another choice of parameters"],
        );
    }
}

#[test]
fn a_killed_peer_leaves_the_verdict_unknown() {
    let site = site();
    let check = |process| {
        let cluster = format!("--hosts hosts --key key --process {process} {OFTEN}");
        start(&site, &format!("check -d grid.k -cN=1000000 --formula G!deadlock {cluster}"))
    };
    let survivor = check(0);
    kill_once_it_has_saved(check(1), &site.path().join("saved/process-1/karst.journal"));
    assert_ends(survivor, 3, &["formula: unknown", "without another process"]);
}

#[test]
fn a_wrong_key_and_other_parameters_are_refused() {
    let site = site();
    fs::write(site.path().join("wrong"), "sixteen other bytes").unwrap();
    let search = |rest| start(&site, &format!("search -d grid.k --hosts hosts {rest}"));
    let first = search("--process 0 --key key -cN=2");
    assert_ends(search("--process 1 --key wrong -cN=2"), 2, &["another key"]);
    assert_ends(
        search("--process 1 --key key -cN=3"),
        2,
        &["process 0 has another choice of parameters"],
    );
    assert_ends(first, 2, &["process 1 has another choice of parameters"]);
}

/// The sample was written with `--max-states 90` by a build whose K library declared `#E2BIG` and
/// `#EACCES` in the other order, so that its sets and maps are sorted as ours are not.
#[test]
fn a_checkpoint_of_format_1_still_opens() {
    let (site, sample) =
        (site(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/checkpoint"));
    fs::create_dir(site.path().join("format-1")).unwrap();
    for name in ["errands.k", "format-1/karst.head", "format-1/karst.journal"] {
        fs::copy(sample.join(name), site.path().join(name)).unwrap();
    }
    let check = "check -d errands.k --checkpoint format-1";
    let verdicts =
        ["ends: holds", "remembers: holds", "idle: fails", "128 states, 448 transitions"];
    assert_ends(start(&site, &format!("{check} --max-states 1")), 3, &["depth 4"]);
    assert_ends(start(&site, check), 1, &verdicts);
}
