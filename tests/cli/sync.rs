//! `sync`, with local bare remotes.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::support::remote::*;
use crate::support::*;

fn easy() -> (Repo, Repo) {
    behind_remote(&[("f.py", IMPORTS)])
}

fn hard() -> (Repo, Repo) {
    behind_remote(&[
        ("f.py", IMPORTS),
        ("hard", [BASE, MAIN, TOPIC]),
        ("new/file", ["", "from main\n", ""]),
    ])
}

/// Everything but the remote-tracking refs, which a fetch may move.
pub fn local_state(repo: &Repo) -> BTreeMap<PathBuf, String> {
    let mut state = repo.snapshot();
    let refs = state.get_mut(&PathBuf::from("<refs>")).unwrap();
    *refs = refs
        .lines()
        .filter(|line| !line.contains("refs/remotes/"))
        .collect::<String>()
        + &repo.git(&["branch", "--show-current"]);
    refs.push_str(&format!(
        "{:?}",
        [
            ".git/MERGE_HEAD",
            ".git/rebase-merge",
            ".git/mergefix/sync.json"
        ]
        .map(|path| repo.exists(path))
    ));
    state
}

#[test]
fn it_fetches_merges_and_resolves_and_stops_before_the_commit() {
    let (repo, origin) = easy();
    let start = repo.id("HEAD");
    repo.write("notes", "dirty\n");
    repo.mergefix(&["sync"])
        .exits(0)
        .says("staged, and not committed");
    assert_eq!(
        [repo.id("HEAD"), repo.id("MERGE_HEAD"), repo.staged("f.py")],
        [start, origin.id("main"), UNITED_IMPORTS.to_owned()]
    );
    assert_eq!(
        [
            repo.git(&["status", "--porcelain"]),
            repo.git(&["stash", "list"])
        ],
        ["M  f.py\n M notes\n", ""]
    );
    repo.looks(&["sync"])
        .refuses("a merge is in progress already");
}

#[test]
fn commit_uses_the_report_and_brings_dirty_work_back_exactly() {
    let (repo, _) = easy();
    repo.make_dirty();
    let work = |repo: &Repo| {
        [
            repo.git(&["diff", "--cached"]),
            repo.git(&["diff"]),
            repo.read("untracked"),
            repo.mode("notes").to_string(),
            repo.git(&["stash", "list"]),
        ]
    };
    let before = work(&repo);
    let report = repo.json(&["sync", "origin/main", "--commit"], 0);
    assert_eq!(
        (&report["commit"], &report["files_resolved"][0]),
        (&repo.id("HEAD").into(), &"f.py".into())
    );
    assert!(
        repo.git(&["log", "-1", "--format=%B"])
            .starts_with("Merge origin/main into topic\n\n1 file conflicted")
    );
    assert_eq!(work(&repo), before);
    repo.mergefix(&["sync", "--commit"])
        .exits(0)
        .says("already up to date");
    assert_eq!(work(&repo), before);
}

#[test]
fn a_clean_merge_and_a_fast_forward_work_too() {
    let (repo, origin) = behind_remote(&[("a", ["", "main\n", ""]), ("b", ["", "", "topic\n"])]);
    repo.mergefix(&["sync", "--commit"]).exits(0);
    assert!(
        repo.git(&["log", "-1", "--format=%B"])
            .contains("No file conflicted")
    );
    repo.git(&["switch", "-q", "main"]);
    repo.mergefix(&["sync"]).exits(0).says("fast-forwarded");
    assert_eq!(repo.id("main"), origin.id("main"));
}

#[test]
fn dirty_work_in_a_merged_file_comes_back_once_the_merge_has_ended() {
    let long = |first: &str, last: &str| format!("{first}\n1\n2\n3\n4\n{last}\n");
    let diverged = || {
        behind_remote(&[
            ("f", [&long("a", "z"), &long("main", "z"), &long("a", "z")]),
            ("g", ["", "", "topic\n"]),
        ])
        .0
    };
    let repo = diverged();
    repo.write("f", long("a", "mine"));
    repo.mergefix(&["sync"])
        .exits(0)
        .says("comes back by itself");
    repo.git(&["commit", "--no-edit"]);
    assert_eq!(
        [repo.staged("f"), repo.read("f")],
        [long("main", "z"), long("main", "mine")]
    );

    let repo = diverged();
    repo.write("f", long("mine", "z"));
    repo.mergefix(&["sync"])
        .exits(0)
        .says("comes back by itself");
    repo.git(&["merge", "--abort"]);
    assert_eq!(repo.read("f"), long("mine", "z"));
    repo.mergefix(&["sync", "--commit"])
        .exits(1)
        .says("waits in the stash");
    assert_eq!(repo.git(&["show", "stash:f"]), long("mine", "z"));
}

#[test]
fn a_remaining_conflict_means_no_commit() {
    let (repo, _) = hard();
    repo.make_dirty();
    let (start, notes) = (repo.id("HEAD"), repo.read("notes"));
    repo.mergefix(&["sync", "--commit"])
        .exits(1)
        .says("the stash is kept too");
    assert_eq!(
        (
            repo.id("HEAD"),
            repo.unmerged(),
            repo.read("notes"),
            repo.read("added")
        ),
        (start, vec!["hard".to_owned()], notes, "new\n".to_owned())
    );
}

#[test]
fn giving_up_restores_the_starting_state_exactly() {
    for options in [
        &["--abort-on-failure"][..],
        &["--abort-on-failure", "--rebase"],
        &["--max-conflicts=1"],
        &["--abort-on-failure", "--into=origin/main", "topic"],
        &["--abort-on-failure", "--worktree"],
    ] {
        let (repo, _) = hard();
        repo.make_dirty();
        let before = local_state(&repo);
        repo.mergefix(&[&["sync", "--commit"], options].concat())
            .exits(1)
            .says("Everything is as it was");
        assert_eq!(local_state(&repo), before, "{options:?}");
    }
}

#[test]
fn a_failed_check_means_no_commit_and_no_push() {
    for how in ["--commit", "--rebase"] {
        let (repo, origin) = easy();
        repo.write(
            "ci-config.yml",
            "checks: {lint: exit 0, test: 'echo it broke; false'}\n",
        );
        let (before, pushed) = (local_state(&repo), origin.id("topic"));
        repo.mergefix(&["sync", how, "--push", "--abort-on-failure"])
            .exits(1)
            .says("the test check failed")
            .says("| it broke");
        assert_eq!((local_state(&repo), origin.id("topic")), (before, pushed));
    }
}

#[test]
fn a_rebase_is_resolved_commit_by_commit_and_pushed_with_a_lease() {
    let (repo, origin) = behind_remote(&[
        ("f.py", IMPORTS),
        ("g.py", [IMPORTS[0], IMPORTS[1], IMPORTS[0]]),
    ]);
    repo.write("g.py", IMPORTS[2]);
    repo.commit("second");
    repo.mergefix(&["sync", "--rebase", "--push"]).exits(0);
    assert_eq!(
        [
            repo.staged("f.py"),
            repo.staged("g.py"),
            repo.id("HEAD~2"),
            repo.id("HEAD")
        ],
        [
            UNITED_IMPORTS.to_owned(),
            UNITED_IMPORTS.to_owned(),
            origin.id("main"),
            origin.id("topic")
        ]
    );
}

#[test]
fn a_stopped_rebase_brings_dirty_work_back_when_it_ends() {
    let (repo, _) = hard();
    repo.write("notes", "dirty\n");
    repo.mergefix(&["sync", "--rebase"])
        .exits(1)
        .says("git rebase --abort");
    repo.mergefix(&["resolve", "--strategy", "branch"]).exits(0);
    repo.git(&["rebase", "--continue"]);
    assert_eq!(repo.read("notes"), "dirty\n");
}

#[test]
fn someone_elses_commit_is_never_pushed_away() {
    for (how, has_fetched) in [("--commit", false), ("--rebase", false), ("--rebase", true)] {
        let (repo, origin) = easy();
        let theirs = origin.git(&["commit-tree", "-p", "topic", "-m", "theirs", "topic^{tree}"]);
        origin.git(&["update-ref", "refs/heads/topic", theirs.trim()]);
        if has_fetched {
            repo.git(&["fetch", "-q"]);
        }
        repo.write("notes", "dirty\n");
        repo.mergefix(&["sync", how, "--push"])
            .refuses("the push to topic was rejected");
        assert_eq!(
            [
                origin.id("topic"),
                repo.read("notes"),
                repo.git(&["show", "HEAD:f.py"])
            ],
            [theirs.trim(), "dirty\n", UNITED_IMPORTS]
        );
    }
}

#[test]
fn deploy_targets_are_fast_forwarded_all_or_none() {
    let (repo, origin) = easy();
    let sync = ["sync", "origin/main", "--commit", "--push", "--to-targets"];
    repo.mergefix(&sync).refuses("needs deploy_targets");
    repo.write("ci-config.yml", "deploy_targets: [main, preview]\n");
    let (main, stray) = (
        origin.id("main"),
        origin.git(&["commit-tree", "-m", "stray", "main^{tree}"]),
    );
    origin.git(&["branch", "preview", stray.trim()]);
    repo.mergefix(&sync).refuses("topic itself is pushed");
    assert_eq!(origin.id("main"), main);
    origin.git(&["branch", "-f", "preview", "main"]);
    repo.mergefix(&sync).exits(0);
    assert_eq!(
        [origin.id("main"), origin.id("preview")],
        [repo.id("HEAD"), repo.id("HEAD")]
    );
}

#[test]
fn a_dry_run_sees_the_remote_and_changes_nothing() {
    let (repo, _) = hard();
    repo.make_dirty();
    let objects = repo.git(&["count-objects", "-v"]);
    repo.looks(&["sync", "--dry-run", "--commit", "--push"])
        .exits(1)
        .says("Would resolve 1 of 2");
    repo.looks(&["sync", "--dry-run", "--rebase"])
        .exits(1)
        .says("Rebasing topic onto origin/main");
    assert_eq!(repo.git(&["count-objects", "-v"]), objects);
}

#[test]
fn into_works_on_a_new_branch() {
    let (repo, origin) = easy();
    let topic = repo.id("topic");
    repo.mergefix(&["sync", "--into", "origin/main", "--commit"])
        .exits(0);
    assert_eq!(
        [
            repo.id("merge/topic-into-main^1"),
            repo.id("HEAD^2"),
            repo.id("topic")
        ],
        [origin.id("main"), topic.clone(), topic]
    );
    repo.mergefix(&["sync", "topic", "--into", "origin/main"])
        .refuses("exists already");
}

#[test]
fn a_worktree_leaves_this_checkout_alone() {
    let checkout = |repo: &Repo| {
        [
            repo.git(&["status", "--porcelain", "--branch"]),
            repo.id("HEAD"),
            repo.read("f.py"),
        ]
    };
    let (repo, _) = easy();
    repo.make_dirty();
    let before = checkout(&repo);
    repo.mergefix(&["sync", "--worktree", "--commit"]).exits(0);
    assert_eq!(
        (
            checkout(&repo),
            repo.git(&["show", "merge/main-into-topic:f.py"]),
            repo.git(&["worktree", "list"]).lines().count()
        ),
        (before, UNITED_IMPORTS.to_owned(), 1)
    );

    let (repo, _) = hard();
    let report = repo.json(&["sync", "--worktree", "--commit"], 1);
    assert_eq!(
        (
            repo.at(report["worktree"].as_str().unwrap()).unmerged(),
            repo.unmerged().len()
        ),
        (vec!["hard".to_owned()], 0)
    );
}

#[test]
fn bad_input_leaves_commits_and_dirty_work_intact() {
    let (repo, _) = hard();
    repo.make_dirty();
    repo.write("new/file", "untracked, and in the way\n");
    let before = local_state(&repo);
    for (arguments, complaint) in [
        (&["nowhere"][..], "cannot fetch refs/heads/nowhere"),
        (&["--", "--exec=touch x"], "not a valid name"),
        (&["origin/main:refs/heads/x"], "not a valid name"),
        (&["origin/main"], "new/file is not tracked"),
    ] {
        repo.mergefix(&[&["sync"], arguments].concat())
            .refuses(complaint);
        assert_eq!(local_state(&repo), before);
    }
    repo.mergefix(&["sync", "--push"])
        .exits(2)
        .warns("--commit");
}

#[test]
fn without_gh_it_says_so() {
    let (repo, _) = easy();
    std::fs::create_dir(repo.outside("bin")).unwrap();
    repo.link(
        "../bin/git",
        repo.run("sh", &["-c", "command -v git"]).stdout.trim(),
    );
    repo.with_env("PATH", repo.outside("bin"))
        .looks(&["sync", "--pr", "1"])
        .refuses("gh, GitHub's command-line tool, was not found");
}

#[test]
fn a_finished_rebase_can_be_pushed_later() {
    let (repo, origin) = easy();
    repo.mergefix(&["sync", "--rebase"]).exits(0);
    repo.mergefix(&["sync", "--rebase", "--push"]).exits(0);
    assert_eq!(origin.id("topic"), repo.id("HEAD"));
}

#[test]
fn the_report_of_a_rebase_has_every_commit_that_stopped() {
    let version = |number| format!("version = \"1.{number}.0\"\n");
    let (repo, _) = behind_remote(&[
        ("f.py", IMPORTS),
        ("a.toml", [&version(0), &version(5), &version(0)]),
    ]);
    repo.write("a.toml", version(1));
    repo.commit("raise it");
    repo.mergefix(&["sync", "--rebase"])
        .exits(0)
        .says("is dropped");
    repo.mergefix(&["report"])
        .exits(0)
        .says("f.py")
        .says("a.toml");
    repo.mergefix(&["report", "--format", "review"])
        .exits(0)
        .says("\"path\": \"f.py\"")
        .says("\"path\": \"a.toml\"");
}

#[test]
fn a_missing_deploy_target_stops_only_what_needs_it() {
    let (repo, _) = easy();
    repo.write("ci-config.yml", "deploy_targets: [main, preview]\n");
    repo.mergefix(&["predict"]).refuses("deploy_targets");
    repo.mergefix(&["sync"]).exits(0);
}
