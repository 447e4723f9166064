//! Nothing is lost when mergefix is killed or the disk fails: afterwards `undo` gives exactly the
//! state before, and a second run the state after. Nor is a file lost that is saved in the middle
//! of a run.

use std::collections::BTreeMap;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Instant;

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use crate::support::remote::*;
use crate::support::*;

type State = BTreeMap<PathBuf, String>;

/// The calls by which mergefix changes the disk or starts a program that does.
const WRITING_CALLS: [&str; 6] = [
    "write",
    "/^rename",
    "/^unlink",
    "/^mkdir",
    "rmdir",
    "/^(clone3?|v?fork)$",
];

const TYPED: &str = "typed in the middle of a run\n";

/// A command, in a repository that is copied afresh for each attempt.
struct Scenario {
    template: Repo,
    arguments: &'static [&'static str],
    before: State,
    after: State,
}

/// The files, the index, and what `HEAD` holds; not the ids of commits, which depend on the time.
fn state(repo: &Repo) -> State {
    let mut state = repo.snapshot();
    let history = repo.git(&["log", "--format=%T %s", "HEAD"])
        + &repo.git(&["branch", "--show-current"])
        + &repo.git(&["stash", "list"]);
    state.insert(
        "<refs>".into(),
        format!(
            "{history}{:?}",
            [".git/MERGE_HEAD", ".git/rebase-merge"].map(|path| repo.exists(path))
        ),
    );
    state
}

impl Scenario {
    fn new(template: Repo, arguments: &'static [&'static str]) -> Self {
        Self::ending_with(template, arguments, 0)
    }

    fn ending_with(template: Repo, arguments: &'static [&'static str], status: i32) -> Self {
        let mut scenario = Self {
            before: state(&template),
            after: State::new(),
            template,
            arguments,
        };
        let repo = scenario.fresh();
        repo.mergefix(arguments).exits(status);
        scenario.after = state(&repo);
        assert_eq!(scenario.before == scenario.after, status != 0);
        scenario
    }

    /// A merged text, a deletion, a link, a renumbered record, and a command with a new output.
    fn conflicts() -> Repo {
        let repo = Repo::merging(&[
            ("f.py", IMPORTS),
            ("dir/gone", [BASE, MAIN, ""]),
            ("made.out", [BASE, MAIN, TOPIC]),
            ("adr/1.md", ["", "# A\n", "# B\n"]),
        ]);
        repo.rules(&["paths: gone, strategy: theirs", "paths: made.out, strategy: regenerate, outputs: '*.new', run: 'echo made | tee made.out extra.new'"]);
        repo
    }

    fn resolve() -> Self {
        Self::new(Self::conflicts(), &["resolve"])
    }

    fn undo() -> Self {
        let repo = Self::conflicts();
        repo.mergefix(&["resolve"]).exits(0);
        Self::new(repo, &["undo"])
    }

    fn sync(arguments: &'static [&'static str]) -> Self {
        let (repo, _) = behind_remote(&[("f.py", IMPORTS), ("new/file", ["", "from main\n", ""])]);
        repo.make_dirty();
        Self::new(repo, arguments)
    }

    fn all() -> [Self; 4] {
        [
            Self::resolve(),
            Self::undo(),
            Self::sync(&["sync", "--commit"]),
            Self::sync(&["sync", "--rebase"]),
        ]
    }

    /// A sync that resolves everything, fails its check, and goes back.
    fn failing_sync(arguments: &'static [&'static str]) -> Self {
        let repo = Self::sync(&["sync"]).template;
        repo.write("ci-config.yml", "checks: {test: 'exit 1'}\n");
        Self::ending_with(repo, arguments, 1)
    }

    /// Each scenario with the files that it writes or removes. The output of a command is not among
    /// them: the command itself would overwrite a save.
    fn all_with_their_files() -> Vec<(Self, &'static [&'static str])> {
        let of_resolve = &["f.py", "dir/gone", "adr/1.md", "adr/2.md"][..];
        let of_sync = &["f.py", "notes", "added", "new/file"][..];
        vec![
            (Self::resolve(), of_resolve),
            (Self::undo(), of_resolve),
            (Self::sync(&["sync"]), of_sync),
            (Self::sync(&["sync", "--commit"]), of_sync),
            (Self::sync(&["sync", "--rebase"]), of_sync),
            (
                Self::failing_sync(&["sync", "--commit", "--abort-on-failure"]),
                of_sync,
            ),
            (
                Self::failing_sync(&["sync", "--rebase", "--abort-on-failure"]),
                of_sync,
            ),
        ]
    }

    fn fresh(&self) -> Repo {
        self.template
            .run("sh", &["-c", "rm -rf ../attempt && cp -a . ../attempt"])
            .exits(0);
        let repo = self.template.at("../attempt");
        repo.run("git", &["update-index", "-q", "--unmerged", "--refresh"]);
        repo
    }

    /// Odd attempts start with `undo`, even ones with a second run.
    #[track_caller]
    fn assert_recovers(&self, repo: &Repo, attempt: usize, what: &str) {
        // A git that outlived mergefix finishes its step first. One that died with it leaves its
        // locks, which git's own message tells the user to delete.
        wait_until("git has ended", || {
            !repo
                .run(
                    "sh",
                    &[
                        "-c",
                        "ls -l /proc/[0-9]*/cwd 2>/dev/null | grep -c \"$PWD$\"",
                    ],
                )
                .stdout
                .trim()
                .parse::<usize>()
                .is_ok_and(|processes| processes > 3)
        });
        repo.run("find", &[".git", "-name", "*.lock", "-delete"])
            .exits(0);
        let mut log = Vec::new();
        if attempt % 2 == 1 || repo.exists(".git/mergefix/sync.json") {
            log.push(repo.mergefix(&["undo"]));
            let found = state(repo);
            assert!(
                found == self.before || found == self.after,
                "{:?}, {what}: {log:#?}\n{found:#?}\nis not\n{:#?}",
                self.arguments,
                self.before
            );
        }
        log.push(repo.mergefix(self.arguments));
        assert_eq!(
            state(repo),
            self.after,
            "{:?}, {what}: {log:#?}",
            self.arguments
        );
    }

    /// Injects `fault` into each of `calls` in turn: the first such call, then the second, and so on.
    fn at_every(&self, calls: &[&str], fault: &str, stride: usize) {
        let mut attempts = 0;
        for call in calls {
            for number in (1..).step_by(stride) {
                let (repo, injection) =
                    (self.fresh(), format!("inject={call}:{fault}:when={number}"));
                let log = repo.outside("trace");
                let ran = repo.run(
                    "strace",
                    &[
                        &[
                            "-o",
                            &log,
                            "-e",
                            &format!("trace={call}"),
                            "-e",
                            &injection,
                            MERGEFIX,
                        ],
                        self.arguments,
                    ]
                    .concat(),
                );
                assert!(
                    !ran.stderr.contains("panicked") && !ran.stderr.contains("strace:"),
                    "{injection}: {ran:#?}"
                );
                if !["(INJECTED)", "killed by SIGKILL"]
                    .iter()
                    .any(|sign| repo.read(&log).contains(sign))
                {
                    break;
                }
                attempts += 1;
                self.assert_recovers(&repo, attempts, &injection);
            }
        }
        assert!(attempts > 1);
        eprintln!("{:?}: {attempts} times {fault}", self.arguments);
    }

    /// Pauses mergefix after each git command and each rename in turn, and saves one of `paths`.
    /// With a `stride` of 1, every path is tried at every pause.
    fn saving_at_every_step(&self, paths: &[&str], stride: usize) {
        let mut attempts = 0;
        for call in ["wait4", "/^rename"] {
            'steps: for number in (1..).step_by(stride) {
                let chosen = if stride == 1 {
                    paths
                } else {
                    &paths[attempts % paths.len()..][..1]
                };
                for path in chosen {
                    let repo = self.fresh();
                    let Some(ran) = self.run_and_save(&repo, call, number, path) else {
                        break 'steps;
                    };
                    attempts += 1;
                    let what = format!("{:?}, {path} at {call} {number}: {ran:#?}", self.arguments);
                    self.assert_nothing_is_lost(&repo, path, &ran, &what);
                }
            }
        }
        assert!(attempts > 1);
        eprintln!("{:?}: {attempts} saves", self.arguments);
    }

    /// `None` if mergefix ends before it makes that call.
    fn run_and_save(&self, repo: &Repo, call: &str, number: usize, path: &str) -> Option<Ran> {
        let log = repo.outside("trace");
        repo.write(&log, "");
        let mut strace = repo
            .command("strace")
            .args(["-o", &log, "-e", &format!("trace={call}"), "-e"])
            .arg(format!("inject={call}:signal=STOP:when={number}"))
            .args(["sh", "-c", "echo $$ > ../pid; exec \"$@\"", "sh", MERGEFIX])
            .args(self.arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let is_paused = || repo.read(&log).contains("stopped by SIGSTOP");
        wait_until("mergefix pauses or ends", || {
            is_paused() || repo.read(&log).contains("+++ exited")
        });
        if !is_paused() {
            strace.wait().unwrap();
            return None;
        }
        repo.write(path, TYPED);
        // strace counts each kind of rename by itself, so mergefix may pause once more.
        let mergefix = Pid::from_raw(repo.read("../pid").trim().parse().unwrap()).unwrap();
        wait_until("mergefix ends", || {
            kill_process(mergefix, Signal::CONT).is_err()
        });
        Some(strace.wait_with_output().unwrap().into())
    }

    #[track_caller]
    fn assert_nothing_is_lost(&self, repo: &Repo, saved: &str, ran: &Ran, what: &str) {
        assert!(matches!(ran.status, Some(0..=2)), "{what}");
        let holds_it = |path: &str| {
            std::fs::read(repo.root.join(path)).is_ok_and(|text| text == TYPED.as_bytes())
        };
        let said = format!("{} {}", ran.stdout, ran.stderr);
        let mut named_copies = said
            .split_whitespace()
            .filter(|word| word.contains("/backups/"));
        let is_stashed = repo.run("git", &["show", &format!("stash:{saved}")]).stdout == TYPED;
        assert!(
            holds_it(saved) || named_copies.any(holds_it) || (is_stashed && said.contains("stash")),
            "the save is lost: {what}"
        );
        if self.arguments[0] == "sync" && saved != "notes" {
            let in_stash = repo.run("git", &["show", "stash:notes"]).stdout;
            let earlier = self.template.read("notes");
            assert!(
                repo.read("notes") == earlier || in_stash == earlier,
                "the earlier work is lost: {what}"
            );
        }
    }

    /// Kills mergefix together with its git, as a power button would.
    fn at_random(&self, kills: usize) {
        let started = Instant::now();
        self.fresh().mergefix(self.arguments).exits(0);
        let usual = started.elapsed();
        for seed in 0..kills {
            // Multiples of the golden ratio spread evenly, and the same way on every run.
            let share = (seed as f64 * 0.618_033_988_75 + 0.3).fract();
            let repo = self.fresh();
            let mut child = repo
                .command(MERGEFIX)
                .args(self.arguments)
                .process_group(0)
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            std::thread::sleep(usual.mul_f64(share));
            let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
            child.wait().unwrap();
            self.assert_recovers(&repo, seed, &format!("seed {seed}"));
        }
    }
}

#[test]
fn a_few_kills_and_write_errors() {
    for scenario in Scenario::all() {
        scenario.at_every(
            &["/^rename", "/^(clone3?|v?fork)$"],
            "signal=KILL",
            if scenario.arguments[0] == "sync" {
                19
            } else {
                5
            },
        );
        scenario.at_random(3);
    }
    Scenario::resolve().at_every(&["write"], "error=ENOSPC", 5);
}

#[test]
#[ignore = "takes minutes"]
fn killed_at_every_write_step() {
    Scenario::all()
        .iter()
        .for_each(|scenario| scenario.at_every(&WRITING_CALLS, "signal=KILL", 1));
}

#[test]
#[ignore = "takes minutes"]
fn the_disk_is_full_at_every_write_step() {
    Scenario::all().iter().for_each(|scenario| {
        scenario.at_every(
            &["write", "/^rename", "/^mkdir", "fdatasync"],
            "error=ENOSPC",
            1,
        )
    });
}

#[test]
#[ignore = "takes minutes"]
fn killed_at_500_random_moments() {
    Scenario::all()
        .iter()
        .for_each(|scenario| scenario.at_random(125));
}

#[test]
fn a_few_saves_in_the_middle_of_a_run() {
    for (scenario, paths) in Scenario::all_with_their_files() {
        let stride = if scenario.arguments[0] == "sync" {
            23
        } else {
            5
        };
        scenario.saving_at_every_step(paths, stride);
    }
}

#[test]
#[ignore = "takes minutes"]
fn a_file_is_saved_at_every_step() {
    for (scenario, paths) in Scenario::all_with_their_files() {
        scenario.saving_at_every_step(paths, 1);
    }
}
