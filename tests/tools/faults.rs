//! Nothing is lost when mergefix is killed or the disk fails: afterwards `undo` gives exactly the
//! state before, and a second run the state after.

use std::collections::BTreeMap;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Instant;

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
        let mut scenario = Self {
            before: state(&template),
            after: State::new(),
            template,
            arguments,
        };
        let repo = scenario.fresh();
        repo.mergefix(arguments).exits(0);
        scenario.after = state(&repo);
        assert_ne!(scenario.before, scenario.after);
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
            let _ = rustix::process::kill_process_group(
                rustix::process::Pid::from_child(&child),
                rustix::process::Signal::KILL,
            );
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
