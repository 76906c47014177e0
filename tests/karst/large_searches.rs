//! Checkpoints and clusters, with real processes that are really killed.

use std::collections::BTreeMap;
use std::fs;
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU16, Ordering};
use std::time::Duration;

use crate::sandbox::{Outcome, Sandbox};

/// Three counters up to N: (N + 1)^3 states, of which the farthest is 3N steps away.
const GRID: &str = "module GRID-SYNTAX endmodule
module GRID
  imports INT
  configuration <k> $N:Int </k> <x> 0 </x> <y> 0 </y> <z> 0 </z>
  rule <k> N:Int </k> <x> I => I +Int 1 </x> requires I <Int N
  rule <k> N:Int </k> <y> I => I +Int 1 </y> requires I <Int N
  rule <k> N:Int </k> <z> I => I +Int 1 </z> requires I <Int N
endmodule";

const OFTEN: &str = "--checkpoint saved --checkpoint-interval 0.01";
const ENDLESS: &str = "check -d grid.k -cN=1000000 --formula G!deadlock";

/// A free address. It is outside the range that the system hands out, so it stays free.
fn address() -> String {
    static NEXT: AtomicU16 = AtomicU16::new(0);
    let first = 10_000 + (std::process::id() % 200) as u16 * 100;
    let ports = std::iter::repeat_with(|| first + NEXT.fetch_add(1, Ordering::Relaxed));
    let mut free = ports.filter_map(|port| TcpListener::bind(("127.0.0.1", port)).ok());
    free.next().unwrap().local_addr().unwrap().to_string()
}

/// A folder with the definition, a key, and a hosts file for two processes.
fn site() -> Sandbox {
    let site = Sandbox::new();
    site.write("grid.k", GRID);
    site.write("hosts", format!("{}\n{}\n", address(), address()));
    site.write("key", "sixteen bytes and more\n");
    site
}

fn start(site: &Sandbox, arguments: &str) -> Child {
    let arguments: Vec<&str> = arguments.split(' ').chain(["--timeout", "300"]).collect();
    site.command(&arguments).stdin(Stdio::null()).spawn().unwrap()
}

fn member(site: &Sandbox, process: usize, arguments: &str) -> Child {
    start(site, &format!("{arguments} --hosts hosts --key key --process {process}"))
}

#[track_caller]
fn assert_ends(child: Child, code: i32, phrases: &[&str]) {
    let outcome = Outcome::of(child);
    let text = [outcome.exits(code), &outcome.stderr].concat();
    assert!(phrases.iter().all(|phrase| text.contains(phrase)), "{text}");
}

/// Waits for the first head and two saves, of which every process of a cluster then has one.
fn wait_for_saves(child: &mut Child, folder: PathBuf) {
    let mut heads = Vec::new();
    while heads.len() < 3 && child.try_wait().unwrap().is_none() {
        heads.extend(fs::read(folder.join("karst.head")));
        heads.dedup();
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

#[cfg(unix)]
fn signal(child: &Child, signal: i32) {
    // SAFETY: the child has not been waited for, so the id is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

/// Every file under a folder, with its bytes.
fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let inside = |path: PathBuf| match path.is_dir() {
        true => files(&path),
        false => BTreeMap::from([(path.clone(), fs::read(path).unwrap())]),
    };
    fs::read_dir(folder).unwrap().flat_map(|entry| inside(entry.unwrap().path())).collect()
}

#[test]
fn a_killed_search_resumes_alone_and_on_several_processes() {
    for (processes, folder) in [(1, "saved"), (3, "saved/process-0")] {
        let site = site();
        let search = format!("search -d grid.k -cN=24 --trace --processes {processes} {OFTEN}");
        let mut first = start(&site, &search);
        wait_for_saves(&mut first, site.path(folder));
        kill(first);
        let counts = "15,625 states, 45,000 transitions, depth 72";
        assert_ends(start(&site, &search), 0, &[counts, "72 rule"]);
    }
}

#[test]
fn the_checkpoint_of_other_work_is_refused_by_name_and_left_alone() {
    for processes in [1, 2] {
        let site = site();
        site.write("other/grid.k", GRID.replace("+Int 1", "+Int 2"));
        let search = format!("search -d grid.k -cN=9 --checkpoint saved --processes={processes}");
        assert_ends(start(&site, &format!("{search} --max-states 50")), 3, &["--max-states"]);
        let saved = files(&site.path("saved"));
        for (this, other, name) in [
            ("grid.k", "other/grid.k", "another definition"),
            ("N=9", "N=8", "another choice of parameters"),
            ("search", "search --search-all", "another question"),
            (&format!("processes={processes}"), "processes=3", "another number of processes"),
        ] {
            assert_ends(start(&site, &search.replace(this, other)), 2, &["checkpoint saved", name]);
        }
        assert_eq!(files(&site.path("saved")), saved);
    }
}

#[cfg(unix)]
#[test]
fn a_search_saves_when_it_is_told_to_end() {
    let site = site();
    let check = format!("{ENDLESS} --checkpoint saved");
    assert_ends(start(&site, &format!("{check} --max-states 100")), 3, &[]);
    let (head, journal) = (site.path("saved/karst.head"), site.path("saved/karst.journal"));
    let (old_head, old_journal) = (fs::read(&head).unwrap(), fs::read(&journal).unwrap());
    // A search that has taken up a checkpoint rewrites the head at once.
    let second = start(&site, &check);
    while fs::read(&head).unwrap() == old_head {
        std::thread::sleep(Duration::from_millis(2));
    }
    signal(&second, libc::SIGTERM);
    assert_ends(second, 3, &["formula: unknown", "by an interrupt"]);
    let new_journal = fs::read(&journal).unwrap();
    assert!(new_journal.len() > old_journal.len() && new_journal.starts_with(&old_journal));
}

#[cfg(unix)]
#[test]
fn a_disk_that_fills_is_a_warning_and_the_last_save_stands() {
    let site = site();
    let search = "search -d grid.k -cN=19 --checkpoint saved";
    assert_ends(start(&site, &format!("{search} --max-states 21")), 3, &["20 states"]);
    let mut cramped = Command::new("sh");
    cramped.args(["-c", &format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" {search}")]);
    cramped.arg(env!("CARGO_BIN_EXE_karst")).current_dir(site.path("")).env("KARST_CACHE", "off");
    let cramped = cramped.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_ends(cramped, 0, &["cannot save to the checkpoint saved", "8,000 states"]);
    assert_ends(start(&site, &format!("{search} --max-states 1")), 3, &["20 states"]);
    assert_ends(start(&site, search), 0, &["8,000 states, 22,800 transitions"]);
}

/// The process that is left, and its peer, once both are at work.
fn working_pair(site: &Sandbox) -> (Child, Child) {
    let [survivor, mut peer] = [0, 1].map(|it| member(site, it, &format!("{ENDLESS} {OFTEN}")));
    wait_for_saves(&mut peer, site.path("saved/process-1"));
    (survivor, peer)
}

#[test]
fn a_killed_peer_leaves_the_verdict_unknown() {
    let site = site();
    let (survivor, peer) = working_pair(&site);
    kill(peer);
    assert_ends(survivor, 3, &["formula: unknown", "without another process"]);
}

#[cfg(unix)]
#[test]
fn a_frozen_peer_is_not_waited_for() {
    let site = site();
    let (survivor, peer) = working_pair(&site);
    signal(&peer, libc::SIGSTOP);
    let outcome = Outcome::of(survivor);
    kill(peer);
    outcome.complains(3, "without another process");
}

#[test]
fn a_wrong_key_and_another_program_are_refused() {
    let site = site();
    site.write("wrong", "sixteen other bytes");
    site.write("one.pebble", include_str!("../../examples/pebble/primes.pebble"));
    site.write("other.pebble", include_str!("../../examples/pebble/peterson.pebble"));
    let first = member(&site, 0, "search one.pebble");
    let impostor = start(&site, "search one.pebble --hosts hosts --key wrong --process 1");
    assert_ends(impostor, 2, &["has another key"]);
    assert_ends(member(&site, 1, "search other.pebble"), 2, &["process 0 has another program"]);
    assert_ends(first, 2, &["was turned away", "process 1 has another program"]);
}

/// A copy of a stored sample. Both were written by a build whose K library declared `#E2BIG` and
/// `#EACCES` in the other order, so that their sets, maps and agents are sorted as ours are not.
fn sample(name: &str) -> Sandbox {
    let (site, all) = (site(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/checkpoint"));
    for (path, bytes) in files(&all) {
        site.write(path.strip_prefix(&all).unwrap().to_str().unwrap(), bytes);
    }
    assert!(site.path(name).is_dir());
    site
}

#[test]
fn a_checkpoint_of_format_1_still_opens() {
    let (site, check) = (sample("errands"), "check -d errands.k --checkpoint errands");
    assert_ends(start(&site, &format!("{check} --max-states 1")), 3, &["depth 4", "a debt"]);
    let verdicts =
        ["ends: holds", "remembers: holds", "idle: fails", "128 states, 448 transitions"];
    assert_ends(start(&site, check), 1, &verdicts);
}

#[test]
fn a_clusters_checkpoint_of_format_1_still_opens() {
    let (site, check) = (sample("crowd"), "check -d crowd.k --checkpoint crowd --processes 3");
    assert_ends(start(&site, &format!("{check} --max-states 1")), 3, &["depth 6"]);
    assert_ends(start(&site, check), 0, &["lively: holds", "480 states"]);
}
