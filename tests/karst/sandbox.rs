//! Runs the `karst` binary in a folder of its own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A small language with a manifest, and a program in which two frogs hop along four columns.
pub const HOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/hop");
pub const POND: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/hop/pond.hop");

pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub exit: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    /// A sandbox with `t.k`, whose one module has these sentences.
    pub fn with_rules(sentences: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("t.k", format!("module T\n{sentences}\nendmodule\n"));
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command, with all three streams piped.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_karst"));
        command.args(arguments).current_dir(self.0.path()).env_remove("KARST_LIBRARY");
        // The bundled languages are compiled once for all tests.
        let is_own = arguments.contains(&"t.k");
        let shared = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache");
        command.env("KARST_CACHE", if is_own { self.path("cache") } else { shared });
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn karst(&self, arguments: &[&str]) -> Outcome {
        self.karst_reading("", arguments)
    }

    pub fn karst_reading(&self, input: &str, arguments: &[&str]) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        Outcome::of(child)
    }

    /// Runs a command on `t.k`.
    pub fn own(&self, command: &str, flags: &[&str]) -> Outcome {
        self.karst(&[&[command, "-d", "t.k", "--syntax-module", "T"], flags].concat())
    }

    /// Runs a command on [`POND`].
    pub fn pond(&self, command: &str, flags: &[&str]) -> Outcome {
        self.karst(&[&[command, POND, "-d", HOP], flags].concat())
    }
}

impl Outcome {
    pub fn of(child: std::process::Child) -> Outcome {
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        Outcome { exit: output.status.code().expect(&stderr), stdout, stderr }
    }

    /// Standard output, of a command that must have ended with this code.
    #[track_caller]
    pub fn exits(&self, code: i32) -> &str {
        assert_eq!(self.exit, code, "{}{}", self.stdout, self.stderr);
        &self.stdout
    }

    /// Standard output on one line, of a command that must have succeeded.
    #[track_caller]
    pub fn words(&self) -> String {
        self.exits(0).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    pub fn complains(&self, code: i32, message: &str) {
        self.exits(code);
        assert!(self.stderr.contains(message), "no {message:?} in:\n{}", self.stderr);
    }
}
