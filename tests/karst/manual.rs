//! Follows pages of the manual as a reader would, and compares what they show with what happens.
//!
//! | fence | action |
//! |---|---|
//! | `console` | runs each `$` line. A line `(N) TEXT` is typed to it, and `...` stands for any lines |
//! | `diff` | edits the file that its `---` line names |
//! | any other | is saved under the last name in backquotes before it |

use std::io::{Read, Write};

use crate::sandbox::Sandbox;

fn follow(page: &str) {
    let sandbox = Sandbox::new();
    let pieces: Vec<&str> = page.split("```").collect();
    let mut commands = 0;
    for pair in pieces.chunks_exact(2) {
        match pair[1].split_once('\n').unwrap() {
            ("console", body) => {
                for exchange in format!("\n{body}").split("\n$ ").skip(1) {
                    converse(&sandbox, exchange);
                    commands += 1;
                }
            }
            ("diff", body) => edit(&sandbox, body),
            (_, body) => sandbox.write(pair[0].rsplit('`').nth(1).unwrap(), body),
        }
    }
    assert!(commands > 0);
}

fn edit(sandbox: &Sandbox, diff: &str) {
    let (header, hunk) = diff.split_once('\n').unwrap();
    let file = header.strip_prefix("--- ").unwrap();
    let without = |mark: char| -> String {
        let kept = hunk.lines().filter(|line| !line.starts_with(mark));
        kept.flat_map(|line| [&line[1..], "\n"]).collect()
    };
    let (text, old) = (sandbox.read(file), without('+'));
    assert_eq!(text.matches(&old).count(), 1, "{old}");
    sandbox.write(file, text.replace(&old, &without('-')));
}

fn converse(sandbox: &Sandbox, exchange: &str) {
    let mut lines = exchange.lines();
    let line = lines.next().unwrap();
    let shown: Vec<&str> = lines.collect();
    let words = shlex::split(line).unwrap();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let printed = match words.as_slice() {
        ["touch", file] => return sandbox.write(file, ""),
        ["karst", arguments @ ..] => {
            let typed = shown.iter().filter_map(|line| line.strip_prefix('(')?.split_once(") "));
            let input: String = typed.flat_map(|(_, command)| [command, "\n"]).collect();
            screen(sandbox, arguments, &input)
        }
        _ => panic!("cannot run {line}"),
    };
    assert!(agrees(&shown, &printed.lines().collect::<Vec<_>>()), "$ {line}\n{printed}");
}

/// Both output streams, in the order in which they were written.
fn screen(sandbox: &Sandbox, arguments: &[&str], input: &str) -> String {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut command = sandbox.command(arguments);
    let mut child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(command);
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let mut printed = String::new();
    reader.read_to_string(&mut printed).unwrap();
    child.wait().unwrap();
    printed
}

fn agrees(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|n| agrees(rest, &printed[n..])),
        ([line, rest @ ..], [other, others @ ..]) => line == other && agrees(rest, others),
        _ => shown.is_empty() && printed.is_empty(),
    }
}

#[test]
fn the_tutorial_shows_what_happens() {
    follow(include_str!("../../docs/tutorial.md"));
}

#[test]
fn the_page_on_equations_shows_what_happens() {
    follow(include_str!("../../docs/equations.md"));
}
