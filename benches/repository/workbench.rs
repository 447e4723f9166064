//! A generated repository, and the timing of commands in it.

use std::fmt::Write as _;
use std::io::Write as _;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const MERGEFIX: &str = env!("CARGO_BIN_EXE_mergefix");
pub const ROUNDS: usize = 7;

pub struct Workbench(tempfile::TempDir);

/// Commits, as a stream for `git fast-import`.
#[derive(Default)]
pub struct History(String);

impl History {
    /// A commit on `branch`. With no `parents` it follows that branch's last one.
    pub fn commit(
        &mut self,
        branch: &str,
        parents: &[&str],
        files: impl IntoIterator<Item = (String, String)>,
    ) {
        let time = 1_700_000_000 + self.0.len();
        write!(self.0, "commit refs/heads/{branch}\ncommitter Bench <bench@example.com> {time} +0000\ndata 6\nchange\n").unwrap();
        for (parent, keyword) in parents
            .iter()
            .zip(["from", "merge"])
            .filter(|(parent, _)| **parent != branch)
        {
            writeln!(self.0, "{keyword} refs/heads/{parent}").unwrap();
        }
        for (path, text) in files {
            write!(
                self.0,
                "M 100644 inline {path}\ndata {}\n{text}\n",
                text.len()
            )
            .unwrap();
        }
    }
}

impl Workbench {
    /// With `main` checked out.
    pub fn new(history: &History) -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        bench.run("git", "init -q -b main", 0);
        let mut import = bench
            .command("git", "fast-import --quiet")
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        import
            .stdin
            .take()
            .unwrap()
            .write_all(history.0.as_bytes())
            .unwrap();
        assert!(import.wait().unwrap().success());
        bench.run("git", "reset -q --hard", 0);
        bench
    }

    pub fn write(&self, path: &str, text: &str) {
        std::fs::write(self.0.path().join(path), text).unwrap();
    }

    /// Lets the files age past git's "racily clean" second, which would slow whatever runs next.
    pub fn settle(&self) {
        std::thread::sleep(Duration::from_millis(1100));
        self.command("git", "update-index -q --unmerged --refresh")
            .status()
            .unwrap();
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .stdout(Stdio::null());
        command
            .env("GIT_CONFIG_GLOBAL", self.0.path().join(".git/none"))
            .env("GIT_CONFIG_NOSYSTEM", "1");
        command.envs(["AUTHOR", "COMMITTER"].into_iter().flat_map(|role| {
            [
                (format!("GIT_{role}_NAME"), "Bench"),
                (format!("GIT_{role}_EMAIL"), "bench@example.com"),
            ]
        }));
        command
    }

    /// Runs a command, which must exit with `status`, and says how long it took.
    pub fn run(&self, program: &str, arguments: &str, status: i32) -> Duration {
        Self::time(self.command(program, arguments), status)
    }

    /// [`Self::run`], as on a machine that has no package manager.
    pub fn run_with_only_git(&self, program: &str, arguments: &str, status: i32) -> Duration {
        let programs = Command::new("git").arg("--exec-path").output().unwrap();
        let mut command = self.command(program, arguments);
        command.env("PATH", String::from_utf8(programs.stdout).unwrap().trim());
        Self::time(command, status)
    }

    /// Like [`run`](Self::run), with new objects going to `scratch`.
    pub fn run_with(
        &self,
        scratch: &tempfile::TempDir,
        program: &str,
        arguments: &str,
        status: i32,
    ) -> Duration {
        let mut command = self.command(program, arguments);
        command.env("GIT_OBJECT_DIRECTORY", scratch.path()).env(
            "GIT_ALTERNATE_OBJECT_DIRECTORIES",
            self.0.path().join(".git/objects"),
        );
        Self::time(command, status)
    }

    fn time(mut command: Command, status: i32) -> Duration {
        let started = Instant::now();
        let output = command.output().unwrap();
        let took = started.elapsed();
        assert_eq!(
            output.status.code(),
            Some(status),
            "{command:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        took
    }

    /// The largest resident size of mergefix or any child, in MB; it takes GNU time to measure.
    pub fn peak_memory(&self, arguments: &str) -> Option<u64> {
        let output = self
            .command("/usr/bin/time", "-f %M")
            .arg(MERGEFIX)
            .args(arguments.split(' '))
            .output()
            .ok()?;
        Some(
            String::from_utf8_lossy(&output.stderr)
                .lines()
                .last()?
                .parse::<u64>()
                .ok()?
                / 1024,
        )
    }
}

/// In seconds.
pub fn median(times: impl IntoIterator<Item = Duration>) -> f64 {
    let mut times = Vec::from_iter(times);
    times.sort();
    times[times.len() / 2].as_secs_f64()
}

/// Prints the ratio of the medians of `(ours, reference)` pairs.
pub fn report(ours: &str, reference: &str, limit: f64, times: &[(Duration, Duration)]) {
    let own = median(times.iter().map(|pair| pair.0));
    let other = median(times.iter().map(|pair| pair.1));
    println!(
        "{ours:<34} {:>6.0} ms   {reference:<24} {:>6.0} ms   ratio {:>5.2} (target: at most {limit})",
        own * 1e3,
        other * 1e3,
        own / other
    );
}
