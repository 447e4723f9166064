//! `sync` refuses to start where git would lose something that the stash cannot hold.

use crate::support::remote::*;
use crate::support::*;
use crate::sync::local_state;

fn behind() -> Repo {
    behind_remote(&[
        ("f.py", IMPORTS),
        ("dir/kept", ["same\n"; 3]),
        ("local.env", ["", "from main\n", ""]),
    ])
    .0
}

#[track_caller]
fn assert_refused(repo: &Repo, arguments: &[&str], complaint: &str) {
    let before = local_state(repo);
    repo.mergefix(arguments).refuses(complaint);
    assert_eq!(local_state(repo), before);
}

#[test]
fn an_untracked_folder_or_file_in_place_of_a_tracked_one() {
    let repo = behind();
    repo.remove("notes");
    repo.write("notes/mine", "work\n");
    assert_refused(&repo, &["sync"], "notes/mine is not tracked");

    let repo = behind();
    std::fs::remove_dir_all(repo.root.join("dir")).unwrap();
    repo.write("dir", "work\n");
    assert_refused(&repo, &["sync"], "dir is not tracked");

    let repo = behind();
    repo.git(&["rm", "-q", "--cached", "notes"]);
    repo.write("notes", "work\n");
    assert_refused(&repo, &["sync"], "notes is not tracked");
}

#[test]
fn an_ignored_file_that_the_other_side_tracks() {
    let repo = behind();
    repo.write(".git/info/exclude", "*.env\n");
    repo.write("local.env", "secret\n");
    for how in ["--commit", "--rebase"] {
        assert_refused(&repo, &["sync", how], "local.env is not tracked");
    }
    repo.mergefix(&["sync", "--worktree", "--commit"]).exits(0);
    assert_eq!(repo.read("local.env"), "secret\n");
}

#[test]
fn an_ignored_file_that_a_rebased_commit_once_tracked() {
    let repo = behind();
    repo.write("key", "secret\n");
    repo.commit("by mistake");
    repo.git(&["rm", "-q", "--cached", "key"]);
    repo.write(".gitignore", "key\n");
    repo.commit("untrack it");
    assert_refused(&repo, &["sync", "--rebase"], "key is not tracked");
    repo.mergefix(&["sync", "--commit"]).exits(0);
    assert_eq!(repo.read("key"), "secret\n");
}

#[test]
fn an_edit_that_git_is_told_to_overlook() {
    let repo = behind();
    repo.git(&["update-index", "--assume-unchanged", "notes", "dir/kept"]);
    repo.write("notes", "mine\n");
    assert_refused(&repo, &["sync"], "notes is edited but marked");

    repo.git(&["update-index", "--no-assume-unchanged", "notes"]);
    repo.git(&["update-index", "--skip-worktree", "notes"]);
    repo.write("added", "new\n");
    repo.git(&["add", "added"]);
    repo.mergefix(&["sync", "--commit"]).exits(0);
    assert_eq!(repo.read("notes"), "mine\n");
}

#[test]
fn a_file_that_is_only_announced() {
    let repo = behind();
    repo.write("draft", "work\n");
    repo.git(&["add", "-N", "draft"]);
    assert_refused(&repo, &["sync"], "draft was added with `git add -N`");
}

#[test]
fn a_shallow_clone_without_the_base() {
    let repo = behind();
    let origin = format!("file://{}", repo.outside("origin.git"));
    repo.git(&[
        "clone",
        "-q",
        "--depth=1",
        "--no-single-branch",
        "-b",
        "topic",
        &origin,
        "../shallow",
    ]);
    for command in ["sync", "predict"] {
        assert_refused(&repo.at("../shallow"), &[command], "git fetch --unshallow");
    }
}

#[test]
fn an_ignored_file_where_a_renamed_folder_sends_a_new_one() {
    let repo = Repo::new();
    repo.diverge_files(&[
        ("old/kept", [BASE, "", BASE]),
        ("new/kept", ["", BASE, ""]),
        ("old/settings", ["", "", "from topic\n"]),
    ]);
    repo.write(".git/info/exclude", "new/settings\n");
    repo.write("new/settings", "mine\n");
    for how in ["--commit", "--rebase"] {
        repo.looks(&["sync", "topic", how])
            .refuses("new/settings is not tracked");
    }
}

#[test]
fn the_folder_that_the_user_stands_in_stays() {
    let (repo, _) = behind_remote(&[("f.py", IMPORTS)]);
    repo.write("fresh/file", "mine\n");
    repo.git(&["add", "fresh"]);
    let script = r#""$0" sync --commit && cat file"#;
    repo.at("fresh")
        .run("sh", &["-c", script, MERGEFIX])
        .exits(0)
        .says("mine");
}
