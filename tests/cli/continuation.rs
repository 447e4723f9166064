//! `continue`, in each operation that git can stop in.

use serde_json::json;

use crate::overview::{IMPORTS, UNITED, VALUE};
use crate::support::remote::behind_remote;
use crate::support::*;

/// On `topic`, which has one commit for each file, named after it. `main` has changed them all.
pub fn commit_for_each(files: &[(&str, [&str; 3])]) -> Repo {
    let repo = Repo::new();
    let version = |index: usize| -> Vec<(&str, &str)> {
        files
            .iter()
            .map(|(path, texts)| (*path, texts[index]))
            .collect()
    };
    repo.commit_files("base", &version(0));
    repo.git(&["branch", "topic"]);
    repo.commit_files("on main", &version(1));
    repo.switch("topic");
    for file in version(2) {
        repo.commit_files(&format!("change {}", file.0), &[file]);
    }
    repo
}

fn easy_hard_easy() -> Repo {
    commit_for_each(&[("a.py", IMPORTS), ("b.py", VALUE), ("c.py", IMPORTS)])
}

fn subjects(repo: &Repo, range: &str) -> String {
    repo.git(&["log", "--reverse", "--format=%s", range])
}

fn assert_nothing_in_progress(repo: &Repo) {
    repo.looks(&["continue"]).exits(0).says("No merge, rebase");
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
}

/// The operation has stopped at a.py. It must need the user once, for b.py.
fn assert_one_stop_for_the_user(repo: &Repo, counted: &str) {
    repo.mergefix(&["continue"])
        .exits(1)
        .says(&format!("{counted} 1/3: change a.py"))
        .says(&format!("{counted} 2/3: change b.py"))
        .says("b.py:1");
    repo.mergefix(&["continue"]).exits(1).says("b.py:1");
    repo.write("b.py", "value = 23\n");
    repo.mergefix(&["continue"]).exits(0).says("is finished");
    assert_eq!(
        subjects(repo, "HEAD~3.."),
        "change a.py\nchange b.py\nchange c.py\n"
    );
    assert_eq!(
        [repo.read("b.py"), repo.read("c.py")],
        ["value = 23\n", UNITED]
    );
    assert_nothing_in_progress(repo);
}

/// Starts an interactive rebase whose list is edited by `sed`.
fn rebase_with(repo: &Repo, script: &str) -> Ran {
    repo.with_env("GIT_SEQUENCE_EDITOR", format!("sed -i.old -e '{script}'"))
        .run("git", &["rebase", "-i", "main"])
}

#[test]
fn a_merge_is_resolved_and_committed() {
    let repo = Repo::merging(&[("a.py", IMPORTS)]);
    repo.mergefix(&["continue"])
        .exits(0)
        .says("Committed the merge of topic");
    assert_eq!(repo.id("HEAD^2"), repo.id("topic"));
    assert_eq!(
        repo.git(&["log", "-1", "--format=%B"]).trim(),
        "Merge branch 'topic'"
    );
    assert_eq!(repo.git(&["show", "HEAD:a.py"]), UNITED);
    assert_nothing_in_progress(&repo);
}

#[test]
fn a_squash_is_committed_with_one_parent() {
    let repo = Repo::new();
    repo.diverge_files(&[("a.py", IMPORTS)]);
    repo.git_stops(&["merge", "--squash", "topic"]);
    repo.mergefix(&["continue"]).exits(0);
    assert_eq!(repo.git(&["log", "--merges", "--format=%s"]), "");
    assert_eq!(repo.git(&["show", "HEAD:a.py"]), UNITED);
    assert_nothing_in_progress(&repo);
}

#[test]
fn a_rebase_needs_the_user_once_with_either_backend() {
    for backend in ["--merge", "--apply"] {
        let repo = easy_hard_easy();
        repo.git_stops(&["rebase", backend, "main"]);
        assert_one_stop_for_the_user(&repo, "commit");
        assert_eq!(repo.git(&["branch", "--show-current"]), "topic\n");
    }
}

#[test]
fn a_cherry_pick_of_several_commits() {
    let repo = easy_hard_easy();
    repo.switch("main");
    repo.git_stops(&["cherry-pick", "main..topic"]);
    assert_one_stop_for_the_user(&repo, "commit");
}

#[test]
fn am_of_several_patches() {
    let repo = easy_hard_easy();
    repo.write(
        "../patches",
        repo.git(&["format-patch", "--stdout", "main"]),
    );
    repo.switch("main");
    repo.git_stops(&["am", "-3", "../patches"]);
    assert_one_stop_for_the_user(&repo, "patch");
}

#[test]
fn a_patch_that_does_not_apply_is_not_skipped() {
    let repo = easy_hard_easy();
    repo.write(
        "../patches",
        repo.git(&["format-patch", "--stdout", "main"]),
    );
    repo.switch("main");
    repo.run("git", &["am", "../patches"]).exits(128);
    for _ in 0..2 {
        assert_eq!(repo.json(&["continue"], 1)["stopped"], "not-applied");
    }
    assert_eq!(subjects(&repo, "HEAD~.."), "on main\n");
}

#[test]
fn a_revert() {
    let repo = Repo::new();
    for text in [IMPORTS[0], IMPORTS[1], UNITED] {
        repo.commit_files("imports", &[("a.py", text)]);
    }
    repo.git_stops(&["revert", "HEAD~"]);
    repo.mergefix(&["continue"]).exits(0);
    assert_eq!(repo.git(&["show", "HEAD:a.py"]), IMPORTS[2]);
    assert_eq!(subjects(&repo, "HEAD~.."), "Revert \"imports\"\n");
}

#[test]
fn the_message_and_the_author_of_a_commit_stay_as_they_are() {
    let message = "#12 Import c\n\n# Why\n\nIt is needed.\n";
    let operations: [(&str, &[&str]); 2] = [
        ("topic", &["rebase", "main"]),
        ("main", &["cherry-pick", "topic"]),
    ];
    for (branch, command) in operations {
        let repo = commit_for_each(&[("a.py", IMPORTS)]);
        let author = "--author=Author A <a@example.com>";
        repo.git(&[
            "commit",
            "--amend",
            "--cleanup=verbatim",
            author,
            "-m",
            message,
        ]);
        repo.switch(branch);
        repo.git_stops(command);
        repo.with_env("GIT_EDITOR", "false")
            .mergefix(&["continue"])
            .exits(0);
        assert_eq!(
            repo.git(&["log", "-1", "--format=%an%n%B"]),
            format!("Author A\n{message}\n")
        );
    }
}

#[test]
fn a_commit_that_has_become_empty_is_dropped_with_a_note() {
    let operations: [(&str, &[&str]); 3] = [
        ("topic", &["rebase", "main"]),
        ("topic", &["rebase", "--apply", "main"]),
        ("main", &["cherry-pick", "main..topic"]),
    ];
    for (branch, command) in operations {
        let repo = commit_for_each(&[("b.py", VALUE), ("c.py", IMPORTS)]);
        repo.switch(branch);
        repo.git_stops(command);
        repo.write("b.py", VALUE[1]);
        repo.mergefix(&["continue"])
            .exits(0)
            .says("has become empty, so it is dropped");
        assert_eq!(
            subjects(&repo, "HEAD~2.."),
            "on main\nchange c.py\n",
            "{command:?}"
        );
    }
}

#[test]
fn edit_and_break_stop_it() {
    let repo = commit_for_each(&[("a.py", IMPORTS), ("b.py", IMPORTS), ("c.py", IMPORTS)]);
    rebase_with(&repo, "2s/^pick/edit/\n2a\\\nbreak").exits(1);
    repo.mergefix(&["continue"])
        .exits(1)
        .says("Stopped for you to edit")
        .says("change b.py");
    repo.write("added", "at the edit\n");
    repo.git(&["add", "added"]);
    assert_eq!(repo.json(&["continue"], 1)["stopped"], "break");
    repo.mergefix(&["continue"]).exits(0);
    assert_eq!(
        subjects(&repo, "main.."),
        "change a.py\nchange b.py\nchange c.py\n"
    );
    assert_eq!(repo.git(&["show", "HEAD~:added"]), "at the edit\n");
}

#[test]
fn fixup_and_squash_still_join_their_commits() {
    let repo = commit_for_each(&[("a.py", IMPORTS), ("b.py", IMPORTS), ("c.py", IMPORTS)]);
    rebase_with(&repo, "2s/^pick/fixup/;3s/^pick/squash/").exits(1);
    repo.mergefix(&["continue"]).exits(0);
    assert_eq!(
        repo.git(&["log", "--format=%B", "main.."]).trim(),
        "change a.py\n\nchange c.py"
    );
    assert_eq!(repo.git(&["show", "HEAD:b.py"]), UNITED);
}

#[test]
fn a_failed_exec_stops_it() {
    let repo = commit_for_each(&[("a.py", IMPORTS), ("b.py", IMPORTS)]);
    rebase_with(&repo, "1a\\\nexec false").exits(1);
    assert_eq!(repo.json(&["continue"], 1)["stopped"], "git");
    repo.mergefix(&["continue"]).exits(0);
    assert_eq!(subjects(&repo, "main.."), "change a.py\nchange b.py\n");
}

#[test]
fn damage_is_not_committed_unless_the_user_insists() {
    let repo = Repo::merging(&[("a.py", IMPORTS), ("twice.py", DEFINED_TWICE)]);
    let before = repo.id("HEAD");
    repo.mergefix(&["continue"])
        .exits(1)
        .says("twice.py:")
        .says("--no-audit");
    assert_eq!(repo.id("HEAD"), before);
    repo.mergefix(&["continue", "--no-audit"]).exits(0);
    assert_eq!(repo.id("HEAD^"), before);
}

#[test]
fn markers_that_the_user_has_staged_are_not_committed() {
    let repo = Repo::merging(&[("b.py", VALUE)]);
    repo.git(&["add", "b.py"]);
    assert_eq!(repo.json(&["continue"], 1)["stopped"], "verify");
    repo.write("b.py", "value = 23\n");
    repo.mergefix(&["continue"]).exits(0);
    assert_eq!(repo.git(&["show", "HEAD:b.py"]), "value = 23\n");
}

#[test]
fn our_version_is_staged_if_the_user_took_it_but_not_if_git_left_it() {
    for is_from_git in [false, true] {
        let repo = Repo::merging(&[("a.py", IMPORTS), ("b.py", VALUE)]);
        repo.git(&["checkout", "--ours", "b.py"]);
        if is_from_git {
            // This is the state that git leaves when several renames end at one path.
            let scratch = repo.with_env("GIT_INDEX_FILE", repo.outside("index"));
            scratch.git(&["add", "a.py", "b.py"]);
            repo.git(&[
                "update-ref",
                "AUTO_MERGE",
                scratch.git(&["write-tree"]).trim(),
            ]);
        }
        repo.mergefix(&["continue"]).exits(i32::from(is_from_git));
        assert_eq!(repo.unmerged().len(), usize::from(is_from_git));
    }
}

#[test]
fn a_failed_check_stops_it_before_the_commit() {
    let repo = commit_for_each(&[("a.py", IMPORTS)]);
    repo.git_stops(&["rebase", "main"]);
    repo.write("ci-config.yml", "checks: {test: test -e ../passes}\n");
    repo.mergefix(&["continue", "--checks"]).exits(1);
    assert_eq!(repo.id("HEAD"), repo.id("main"));
    repo.write("../passes", "");
    repo.mergefix(&["continue", "--checks"]).exits(0);
}

#[test]
fn unrelated_work_stays_out_of_the_merge_commit() {
    let repo = Repo::new();
    repo.commit_files("notes", &[("notes", "old\n")]);
    repo.diverge_files(&[("a.py", IMPORTS)]);
    repo.write("notes", "new\n");
    repo.merge();
    repo.mergefix(&["continue"]).exits(0);
    assert_eq!(repo.git(&["status", "--porcelain"]), " M notes\n");
}

#[test]
fn a_hook_that_refuses_the_commit_stops_it() {
    let repo = Repo::merging(&[("a.py", IMPORTS)]);
    repo.write(
        ".git/hooks/pre-commit",
        "#!/bin/sh\necho not today\nexit 1\n",
    );
    repo.chmod(".git/hooks/pre-commit", 0o755);
    repo.mergefix(&["continue"]).exits(1).says("not today");
    repo.git(&["merge", "--abort"]);
}

#[test]
fn a_stash_pop_is_resolved_and_not_committed() {
    let repo = Repo::new();
    repo.commit_files("base", &[("a.py", IMPORTS[0])]);
    repo.write("a.py", IMPORTS[2]);
    repo.git(&["stash", "-q"]);
    repo.commit_files("last", &[("a.py", IMPORTS[1])]);
    repo.git_stops(&["stash", "pop"]);
    repo.mergefix(&["continue"]).exits(0).says("kept the stash");
    assert_eq!(
        [subjects(&repo, "HEAD~.."), repo.staged("a.py")],
        ["last\n", UNITED]
    );
}

#[test]
fn a_stopped_sync_is_finished_with_its_push_and_the_uncommitted_work() {
    for how in ["--commit", "--rebase"] {
        let (repo, remote) = behind_remote(&[("b.py", VALUE)]);
        repo.make_dirty();
        let work = repo.read("notes");
        repo.mergefix(&["sync", how, "--push"]).exits(1);
        repo.write("b.py", "value = 23\n");
        repo.mergefix(&["continue"]).exits(0).says("pushed");
        assert_eq!(remote.git(&["show", "topic:b.py"]), "value = 23\n");
        assert_eq!(repo.read("notes"), work);
    }
}

#[test]
fn a_sync_that_was_aborted_is_not_pushed_by_a_later_merge() {
    let (repo, remote) = behind_remote(&[("b.py", VALUE)]);
    let pushed = remote.id("topic");
    repo.mergefix(&["sync", "--commit", "--push"]).exits(1);
    repo.git(&["merge", "--abort"]);
    repo.git_stops(&["merge", "origin/main"]);
    repo.write("b.py", "value = 23\n");
    repo.mergefix(&["continue"]).exits(0);
    assert_eq!(remote.id("topic"), pushed);
}

#[test]
fn json_has_each_stop() {
    let repo = easy_hard_easy();
    repo.git_stops(&["rebase", "main"]);
    let result = repo.json(&["continue"], 1);
    assert_eq!(result["stopped"], "unresolved");
    assert_eq!(
        [&result["files_resolved"], &result["files_blocked"]],
        [&json!(["a.py"]), &json!(["b.py"])]
    );
    assert_eq!(
        result["stops"][1]["operation"]["commit"]["subject"],
        "change b.py"
    );
}
