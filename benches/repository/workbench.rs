//! A generated repository in a temporary folder, in which commands are run and timed.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::history::GeneratedHistory;

pub const MERGEFIX: &str = env!("CARGO_BIN_EXE_mergefix");

/// Git cannot trust the timestamp of a file that was written in the same second as the index.
const LONGER_THAN_A_SECOND: Duration = Duration::from_millis(1100);

/// A temporary repository. Its methods take a command's arguments as one string, split at spaces.
pub struct Workbench(tempfile::TempDir);

impl Workbench {
    /// A repository with the commits of `history`, and with `main` checked out.
    pub fn new(history: &GeneratedHistory) -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        bench.run("git", "init -q -b main", 0);
        let mut import = bench
            .command("git", "fast-import --quiet")
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        let input = import.stdin.as_mut().unwrap();
        input.write_all(history.as_bytes()).unwrap();
        assert!(import.wait().unwrap().success());
        bench.run("git", "reset -q --hard", 0);
        bench
    }

    pub fn write(&self, path: &str, text: &str) {
        std::fs::write(self.0.path().join(path), text).unwrap();
    }

    /// Waits until git can trust the files' timestamps, and records them in the index. Until then git
    /// reads the files again for every command, which would slow down the one that is timed next.
    pub fn refresh_index(&self) {
        std::thread::sleep(LONGER_THAN_A_SECOND);
        self.command("git", "update-index -q --unmerged --refresh")
            .status()
            .unwrap();
    }

    /// Runs a command, which must exit with `status`, and returns how long it took.
    pub fn run(&self, program: &str, arguments: &str, status: i32) -> Duration {
        time(self.command(program, arguments), status)
    }

    /// Like [`Self::run`], but with no package manager on PATH.
    pub fn run_with_only_git(&self, program: &str, arguments: &str, status: i32) -> Duration {
        let output = Command::new("git").arg("--exec-path").output().unwrap();
        let git_folder = String::from_utf8(output.stdout).unwrap();
        let mut command = self.command(program, arguments);
        command.env("PATH", git_folder.trim());
        time(command, status)
    }

    /// Like [`Self::run`] for git, but new objects go to the folder `objects`.
    pub fn run_git_with_objects_in(
        &self,
        objects: &Path,
        arguments: &str,
        status: i32,
    ) -> Duration {
        let own_objects = self.0.path().join(".git/objects");
        let mut command = self.command("git", arguments);
        command
            .env("GIT_OBJECT_DIRECTORY", objects)
            .env("GIT_ALTERNATE_OBJECT_DIRECTORIES", own_objects);
        time(command, status)
    }

    /// Runs mergefix, and returns the most memory that it or any child process used, in MB. `None` if
    /// GNU time is not installed.
    pub fn peak_memory(&self, arguments: &str) -> Option<u64> {
        let output = self
            .command("/usr/bin/time", "-f %M")
            .arg(MERGEFIX)
            .args(arguments.split(' '))
            .output()
            .ok()?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        let kilobytes: u64 = stderr.lines().last()?.parse().ok()?;
        Some(kilobytes / 1024)
    }

    /// A command that runs in the repository, without the git settings of this machine.
    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .stdout(Stdio::null())
            .env("GIT_CONFIG_GLOBAL", self.0.path().join(".git/none"))
            .env("GIT_CONFIG_NOSYSTEM", "1");
        for role in ["AUTHOR", "COMMITTER"] {
            command.env(format!("GIT_{role}_NAME"), "Bench");
            command.env(format!("GIT_{role}_EMAIL"), "bench@example.com");
        }
        command
    }
}

fn time(mut command: Command, status: i32) -> Duration {
    let started = Instant::now();
    let output = command.output().unwrap();
    let elapsed = started.elapsed();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{command:?}: {stderr}");
    elapsed
}
