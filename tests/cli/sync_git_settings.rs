//! `sync` under git settings that change what a merge, a rebase or a commit does.

use crate::support::remote::*;
use crate::support::*;

const MESSAGE: &str = "#12 Fix the cart\n\n; a line\n# a heading\ntrailing space \n\n\n\
    # ------------------------ >8 ------------------------\nbelow\n\nReviewed-by: Test <test@example.com>\n";

/// Amends the last commit to have [`MESSAGE`], and an author and date of its own.
fn reword(repo: &Repo) {
    repo.write("../message", MESSAGE);
    repo.git(&[
        "commit",
        "-q",
        "--amend",
        "--cleanup=verbatim",
        "--file=../message",
        "--author=Other <other@example.com>",
        "--date=2001-02-03T04:05:06+0700",
    ]);
}

#[test]
fn a_rebase_keeps_message_author_and_date() {
    for (key, value) in [
        ("core.commentChar", "#"),
        ("core.commentChar", ";"),
        ("core.commentChar", "auto"),
        ("commit.cleanup", "strip"),
        ("commit.cleanup", "scissors"),
        ("commit.cleanup", "verbatim"),
        ("commit.verbose", "true"),
    ] {
        let (repo, _) = behind_remote(&[("f.py", IMPORTS)]);
        reword(&repo);
        repo.write("clean", "no conflict\n");
        repo.commit("second");
        reword(&repo);
        repo.git(&["config", key, value]);
        let commits = || repo.git(&["log", "-2", "--format=%an %ae %ai%n%B"]);
        let before = commits();
        repo.mergefix(&["sync", "--rebase"]).exits(0).says("f.py");
        assert_eq!(commits(), before, "{key}={value}");
        assert_eq!(repo.id("HEAD~2"), repo.id("origin/main"));
    }
}

#[test]
fn a_rebase_that_stops_and_is_continued_keeps_the_message() {
    let (repo, _) = behind_remote(&[("hard", [BASE, MAIN, TOPIC])]);
    reword(&repo);
    repo.mergefix(&["sync", "--rebase"])
        .exits(1)
        .says("Next: mergefix continue");
    repo.mergefix(&["resolve", "--strategy", "branch"]).exits(0);
    repo.mergefix(&["continue"]).exits(0);
    assert_eq!(repo.git(&["log", "-1", "--format=format:%B"]), MESSAGE);
}

#[test]
fn an_explicit_sync_merges_where_only_fast_forwards_are_configured() {
    for (key, value) in [
        ("merge.ff", "only"),
        ("branch.topic.mergeOptions", "--ff-only"),
    ] {
        let (repo, _) = behind_remote(&[("f.py", IMPORTS)]);
        repo.git(&["config", key, value]);
        repo.looks(&["sync", "--dry-run"]).exits(0);
        repo.mergefix(&["sync", "--commit"]).exits(0);
        assert_eq!(repo.id("HEAD^2"), repo.id("origin/main"));
    }
}

#[test]
fn a_setting_that_wants_merge_commits_is_followed() {
    let (repo, _) = behind_remote(&[("f.py", IMPORTS)]);
    repo.git(&["switch", "-q", "main"]);
    repo.git(&["config", "merge.ff", "false"]);
    repo.mergefix(&["sync", "--commit"]).exits(0);
    assert_eq!(repo.id("HEAD^2"), repo.id("origin/main"));
}

/// Rerere has recorded `resolution` for the conflict of `f` with `origin/main`.
fn with_recorded(versions: [&str; 3], resolution: &str) -> Repo {
    let (repo, _) = behind_remote(&[("f.py", versions)]);
    repo.git(&["config", "rerere.enabled", "true"]);
    repo.git(&["config", "rerere.autoUpdate", "true"]);
    repo.git(&["fetch", "-q"]);
    repo.git_stops(&["merge", "origin/main"]);
    repo.write("f.py", resolution);
    repo.commit("merged once");
    repo.git(&["reset", "-q", "--hard", "HEAD^"]);
    repo
}

#[test]
fn what_rerere_replays_is_reported() {
    for how in ["--commit", "--rebase"] {
        let repo = with_recorded(IMPORTS, "import a\nimport d\n");
        let report = repo.json(&["sync", how], 0);
        let file = entry(&report, "f.py");
        assert_eq!(file["by_rerere"], true);
        assert_mentions(&file["reason"], "differs from the one that mergefix");
        assert_eq!(repo.git(&["show", "HEAD:f.py"]), "import a\nimport d\n");
        repo.mergefix(&["report", "--format", "commit"])
            .says("1 file conflicted: 1 replayed by git rerere");
    }
}

#[test]
fn what_rerere_replays_is_verified() {
    let twice = "def f():\n    return 1\n\n\ndef f():\n    return 2\n";
    let sides = ["", "def f():\n    return 1\n", "def f():\n    return 2\n"];
    let repo = with_recorded(["pass\n", sides[1], sides[2]], twice);
    let start = repo.id("HEAD");
    repo.mergefix(&["sync", "--commit"])
        .exits(1)
        .says("verify has 1 finding");
    assert_eq!(repo.id("HEAD"), start);
}

#[test]
fn rerere_does_not_decide_a_file_that_requires_a_person() {
    let repo = with_recorded(IMPORTS, UNITED_IMPORTS);
    repo.policy("require_manual: [f.py]");
    repo.mergefix(&["sync", "--commit"]).exits(1).says("rerere");
    assert_eq!(repo.unmerged(), ["f.py"]);
}

#[test]
fn uncommitted_work_comes_back_byte_for_byte_whatever_the_filters_drop() {
    let (repo, _) = behind_remote(&[("f.py", IMPORTS)]);
    repo.git(&["config", "filter.strip.clean", "grep -v output"]);
    repo.write(".git/info/attributes", "notes filter=strip\n");
    repo.write("notes", "edited\noutput\n");
    repo.mergefix(&["sync", "--commit"]).exits(0);
    assert_eq!(repo.read("notes"), "edited\noutput\n");
}
