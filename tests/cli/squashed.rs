//! A branch that was built on another, which has since been squashed into main.

use crate::support::*;

/// A file with three places that git merges independently.
fn app(top: &str, middle: &str, bottom: &str) -> String {
    format!("{top}\n1\n2\n3\n{middle}\n4\n5\n6\n{bottom}\n")
}

/// `lower` has three commits, and main has them as a squash. `upper` is built on `lower`, revises
/// its lines and its new file, and deletes what it no longer needs. Main has gone on too.
fn stacked() -> Repo {
    let repo = Repo::new();
    let files = [
        ("app.txt", &app("top", "middle", "bottom")[..]),
        ("flags.txt", "color\n"),
        ("old.txt", "old\n"),
    ];
    repo.commit_files("base", &files);
    repo.git(&["switch", "-qc", "lower"]);
    let files = [
        ("app.txt", &app("top draft", "middle", "bottom")[..]),
        ("scratch.txt", "only for a while\n"),
    ];
    repo.commit_files("lower 1", &files);
    let files = [
        ("app.txt", &app("top lower", "middle lower", "bottom")[..]),
        ("scratch.txt", ""),
        ("new.txt", "first\n"),
        ("logo.bin", "\0first"),
    ];
    repo.commit_files("lower 2", &files);
    let files = [
        ("helper.txt", "helper\n"),
        ("flags.txt", "color\ndebug\n"),
        ("old.txt", "old, edited\n"),
    ];
    repo.commit_files("lower 3", &files);

    repo.git(&["switch", "-qc", "upper"]);
    let files = [
        ("app.txt", &app("top upper", "middle lower", "bottom")[..]),
        ("new.txt", "second\n"),
        ("logo.bin", "\0second"),
        ("helper.txt", ""),
        ("flags.txt", "color\n"),
        ("old.txt", ""),
    ];
    repo.commit_files("upper 1", &files);

    repo.switch("main");
    repo.commit_files(
        "before",
        &[("app.txt", &app("top", "middle", "bottom main"))],
    );
    repo.git(&["merge", "-q", "--squash", "lower"]);
    repo.commit("squash");
    let edited = app("top lower", "middle main", "bottom main");
    repo.commit_files("after", &[("app.txt", &edited)]);
    repo
}

#[track_caller]
fn assert_has_both_sides_latest(repo: &Repo) {
    assert_eq!(
        repo.git(&["ls-files"]),
        "app.txt\nflags.txt\nlogo.bin\nnew.txt\n"
    );
    assert_eq!(
        repo.read("app.txt"),
        app("top upper", "middle main", "bottom main")
    );
    assert_eq!(repo.read("new.txt"), "second\n");
    assert_eq!(repo.read("logo.bin"), "\0second");
    assert_eq!(repo.read("flags.txt"), "color\n");
    assert!(!repo.exists("helper.txt") && !repo.exists("scratch.txt"));
}

fn subjects_after_main(repo: &Repo) -> String {
    repo.git(&["log", "--format=%s", "main..HEAD"])
}

#[test]
fn a_merge_resolves_in_either_direction() {
    for [own, other] in [["main", "upper"], ["upper", "main"]] {
        let repo = stacked();
        repo.switch(own);
        repo.mergefix(&["predict", other, "--long"])
            .says("later-state");
        repo.git_stops(&["merge", other]);
        repo.mergefix(&["resolve"])
            .exits(0)
            .says("main already has 3 commits of upper");
        assert_has_both_sides_latest(&repo);
        repo.mergefix(&["verify"]).exits(0);
        repo.git(&["commit", "--no-edit"]);

        // As in CI, which has no record of the run.
        std::fs::remove_dir_all(repo.root.join(".git/mergefix")).unwrap();
        repo.mergefix(&["verify", "--commit", "HEAD"]).exits(0);
        let replay = repo.json(&["replay"], 0).to_string();
        assert!(replay.contains("later-state"), "{replay}");
    }
}

#[test]
fn undo_brings_back_what_git_left() {
    let repo = stacked();
    repo.git_stops(&["merge", "upper"]);
    let unmerged = repo.unmerged();
    repo.mergefix(&["resolve"]).exits(0);
    repo.mergefix(&["undo"]).exits(0);
    assert_eq!(repo.unmerged(), unmerged);
    assert_eq!(repo.staged("helper.txt"), "helper\n");
    assert_eq!(repo.read("flags.txt"), "color\ndebug\n");
}

#[test]
fn the_upper_branch_may_have_merged_main_before_the_squash() {
    let repo = stacked();
    repo.switch("upper");
    repo.git(&["merge", "-q", "--no-edit", "main~2"]);
    repo.git_stops(&["merge", "main"]);
    repo.mergefix(&["resolve"]).exits(0);
    assert_has_both_sides_latest(&repo);
}

#[test]
fn a_rebase_drops_the_squashed_commits_at_each_stop() {
    for (backend, next) in [("--merge", "--continue"), ("--apply", "--skip")] {
        let repo = stacked();
        repo.switch("upper");
        repo.git_stops(&["rebase", backend, "main"]);
        while !repo.unmerged().is_empty() {
            repo.mergefix(&["resolve"])
                .exits(0)
                .says("main already has them")
                .says("Next: mergefix continue");
            repo.mergefix(&["verify"]).exits(0);
            repo.run("git", &["rebase", next]);
        }
        assert_eq!(subjects_after_main(&repo), "upper 1\n");
        assert_has_both_sides_latest(&repo);
    }
}

#[test]
fn sync_merges_or_rebases_with_no_help() {
    let repo = stacked();
    repo.switch("upper");
    repo.mergefix(&["sync", "main", "--rebase"])
        .exits(0)
        .says("dropped 3 commits");
    assert_eq!(subjects_after_main(&repo), "upper 1\n");
    assert_has_both_sides_latest(&repo);

    let repo = stacked();
    repo.switch("upper");
    repo.mergefix(&["sync", "main", "--commit"]).exits(0);
    assert_has_both_sides_latest(&repo);
}

#[test]
fn sync_keeps_a_deleted_file_out_even_if_nothing_conflicts() {
    let repo = Repo::new();
    repo.commit_files("base", &[("a.txt", "a\n")]);
    repo.git(&["switch", "-qc", "upper"]);
    repo.commit_files("lower", &[("a.txt", "b\n"), ("helper.txt", "helper\n")]);
    repo.commit_files("upper", &[("helper.txt", "")]);
    repo.switch("main");
    repo.commit_files("squash", &[("a.txt", "b\n"), ("helper.txt", "helper\n")]);
    repo.switch("upper");
    repo.mergefix(&["sync", "main", "--commit"]).exits(0);
    assert_eq!(repo.git(&["ls-files"]), "a.txt\n");
}

#[test]
fn lines_that_both_sides_revised_stay_a_conflict_of_only_those_lines() {
    let repo = stacked();
    let files = [
        (
            "app.txt",
            &app("top main", "middle main", "bottom main")[..],
        ),
        ("helper.txt", "helper, improved\n"),
    ];
    repo.commit_files("more", &files);
    repo.git_stops(&["merge", "upper"]);
    repo.mergefix(&["resolve"])
        .exits(1)
        .says("check helper.txt");
    assert_eq!(repo.unmerged(), ["app.txt"]);
    let conflict = "<<<<<<< main\ntop main\n=======\ntop upper\n>>>>>>> upper";
    assert_eq!(
        repo.read("app.txt"),
        app(conflict, "middle main", "bottom main")
    );
    assert_eq!(repo.read("helper.txt"), "helper, improved\n");
}

#[test]
fn commits_whose_squash_was_reverted_are_not_dropped() {
    let repo = stacked();
    repo.git(&["reset", "-q", "--hard", "HEAD~"]);
    repo.git(&["revert", "--no-edit", "HEAD"]);
    repo.commit_files(
        "other",
        &[("app.txt", &app("top main", "middle", "bottom main"))],
    );
    repo.switch("upper");
    repo.git_stops(&["rebase", "main"]);
    repo.mergefix(&["resolve"]).exits(1);
    assert_eq!(repo.staged("scratch.txt"), "only for a while\n");
}

#[test]
fn the_policy_and_edits_by_hand_come_first() {
    let repo = stacked();
    repo.policy("require_manual: [new.txt, helper.txt]");
    repo.commit("policy");
    repo.git_stops(&["merge", "upper"]);
    repo.write("flags.txt", "color\ndebug\nmine\n");
    repo.git(&["add", "flags.txt"]);
    repo.mergefix(&["resolve"])
        .exits(1)
        .says("check helper.txt");
    assert_eq!(repo.unmerged(), ["new.txt"]);
    assert_eq!(repo.read("flags.txt"), "color\ndebug\nmine\n");
    assert!(repo.exists("helper.txt"));
}

#[test]
fn a_commit_that_only_takes_back_part_of_the_squash_is_kept() {
    let repo = Repo::new();
    repo.commit_files(
        "base",
        &[
            ("a.txt", "a\n"),
            ("app.txt", &app("top", "middle", "bottom")),
        ],
    );
    repo.git(&["switch", "-qc", "upper"]);
    repo.commit_files("lower 1", &[("a.txt", "b\n")]);
    repo.commit_files(
        "lower 2",
        &[("a.txt", "c\n"), ("app.txt", &app("new", "middle", "new"))],
    );
    repo.commit_files("upper", &[("app.txt", &app("new", "middle", "bottom"))]);
    repo.switch("main");
    repo.git(&["merge", "-q", "--squash", "upper~"]);
    repo.commit("squash");
    repo.switch("upper");
    repo.mergefix(&["sync", "main", "--rebase"]).exits(0);
    assert_eq!(subjects_after_main(&repo), "upper\n");
    assert_eq!(repo.read("app.txt"), app("new", "middle", "bottom"));
}

#[test]
fn a_stack_can_be_squashed_branch_by_branch() {
    let repo = stacked();
    repo.switch("upper");
    repo.commit_files("upper 2", &[("new.txt", "third\n"), ("note.txt", "note\n")]);
    repo.git(&["switch", "-qc", "top"]);
    repo.commit_files("top", &[("new.txt", "fourth\n"), ("note.txt", "")]);
    repo.switch("main");
    repo.git(&["cherry-pick", "--no-commit", "upper~", "upper"]);
    repo.commit("second squash");
    repo.git_stops(&["merge", "top"]);
    repo.mergefix(&["resolve"])
        .exits(0)
        .says("main already has 5 commits of top");
    assert_eq!(repo.read("new.txt"), "fourth\n");
    assert!(!repo.exists("note.txt") && !repo.exists("helper.txt"));
}
