//! Each git operation is named, with the branch and the role behind each side.

use crate::support::*;

/// `sides` are the names of ours and theirs; `own` is the text of the user's own work.
#[track_caller]
fn assert_operation(repo: &Repo, kind: &str, sides: [&str; 2], own: &str) {
    let operation = &repo.json(&["plan"], 0)["operation"];
    assert_eq!(operation["kind"], kind);
    assert_mentions(&operation["ours"]["name"], sides[0]);
    assert_mentions(&operation["theirs"]["name"], sides[1]);
    repo.tries(&["resolve", "--strategy", "branch"], 0, |_| {
        assert_eq!(repo.read("f"), own)
    });
    repo.tries(&["resolve", "--strategy", "upstream"], 0, |_| {
        assert_ne!(repo.read("f"), own)
    });
    repo.mergefix(&["resolve", "--strategy", "theirs"]).exits(0);
    repo.mergefix(&["verify"]).exits(0);
}

fn diverged() -> Repo {
    let repo = Repo::new();
    repo.diverge_at(&["f"]);
    repo
}

#[test]
fn merge() {
    let repo = Repo::conflicted(&["f"]);
    assert_operation(&repo, "merge", ["main", "topic"], MAIN);
    repo.git(&["commit", "--no-edit"]);
}

#[test]
fn squash() {
    let repo = diverged();
    repo.git_stops(&["merge", "--squash", "topic"]);
    assert_operation(&repo, "squash", ["main", "topic"], MAIN);
}

#[test]
fn rebase_with_either_backend() {
    for backend in ["--merge", "--apply"] {
        let repo = diverged();
        repo.git_stops(&["rebase", backend, "main", "topic"]);
        assert_operation(&repo, "rebase", ["main", "topic"], TOPIC);
        repo.git(&["rebase", "--continue"]);
    }
}

#[test]
fn cherry_pick() {
    let repo = diverged();
    repo.git_stops(&["cherry-pick", "topic"]);
    assert_operation(&repo, "cherry-pick", ["main", "topic"], MAIN);
    repo.git(&["cherry-pick", "--continue"]);
}

#[test]
fn revert() {
    let repo = diverged();
    repo.write("f", TOPIC);
    repo.commit("later");
    repo.git_stops(&["revert", "HEAD~"]);
    assert_operation(&repo, "revert", ["main", "revert of"], TOPIC);
    repo.git(&["revert", "--continue"]);
}

#[test]
fn am() {
    let repo = diverged();
    repo.write(
        "../patch",
        repo.git(&["format-patch", "-1", "--stdout", "topic"]),
    );
    repo.git_stops(&["am", "-3", "../patch"]);
    assert_operation(&repo, "am", ["main", "on topic"], MAIN);
    repo.git(&["am", "--continue"]);
}

#[test]
fn stash_pop_with_markers_and_without() {
    for suffix in ["", "\0"] {
        let repo = Repo::new();
        repo.write("f", format!("{BASE}{suffix}"));
        repo.commit("base");
        repo.write("f", format!("{TOPIC}{suffix}"));
        repo.git(&["stash"]);
        repo.write("f", format!("{MAIN}{suffix}"));
        repo.commit("later");
        repo.git_stops(&["stash", "pop"]);
        assert_operation(
            &repo,
            "stash-pop",
            ["main", "stash@{0}"],
            &format!("{TOPIC}{suffix}"),
        );
    }
}

#[test]
fn checkout_with_local_changes() {
    let repo = diverged();
    repo.write("f", "value = mine\n");
    repo.git_stops(&["checkout", "-m", "topic"]);
    assert_operation(
        &repo,
        "checkout",
        ["topic", "local changes"],
        "value = mine\n",
    );
}

#[test]
fn roles_are_not_guessed() {
    let repo = diverged();
    repo.git_stops(&["cherry-pick", "--no-commit", "topic"]);
    assert_eq!(repo.json(&["plan"], 0)["operation"]["kind"], "unknown");
    repo.looks(&["resolve", "--strategy", "branch"])
        .exits(1)
        .says("cannot tell which side is branch");
    repo.mergefix(&["resolve", "--strategy", "ours"]).exits(0);
}

#[test]
fn git_can_bring_the_conflict_back_or_abort() {
    let repo = Repo::conflicted(&["f", "g"]);
    repo.mergefix(&["resolve", "--strategy", "theirs", "--scope", "hunks"])
        .exits(0);
    repo.git(&["checkout", "-m", "f"]);
    assert_eq!(repo.unmerged(), ["f"]);
    assert_eq!(repo.planned("f")["result"], "left");
    repo.git(&["merge", "--abort"]);
    assert_eq!(repo.read("g"), MAIN);
}

#[test]
fn two_resolutions_of_an_earlier_conflict_are_both_kept_for_a_person() {
    let repo = Repo::conflicted(&["a"]);
    repo.git(&["branch", "earlier"]);
    repo.git(&["checkout", "--ours", "a"]);
    repo.commit("keep main's");
    repo.git(&["switch", "-q", "topic"]);
    repo.git_stops(&["merge", "earlier"]);
    repo.write("a", merged_for("topic"));
    repo.commit("keep topic's");
    repo.git_stops(&["merge", "main"]);
    for strategy in ["auto", "union"] {
        repo.mergefix(&["resolve", "--strategy", strategy])
            .exits(1)
            .says("merged each other");
        assert!(
            ["value = main", "value = topic"]
                .iter()
                .all(|line| repo.read("a").contains(line))
        );
    }
}

#[test]
fn taking_a_commit_apart_in_a_rebase_is_no_damage() {
    let repo = Repo::new();
    repo.diverge_at(&["a", "b"]);
    repo.with_env("GIT_SEQUENCE_EDITOR", "sed -i s/^pick/edit/")
        .git(&["rebase", "-qi", "HEAD~"]);
    repo.git(&["reset", "-q", "HEAD~"]);
    repo.git(&["add", "a"]);
    repo.mergefix(&["verify", "--staged"]).exits(0);
}
