//! A file that a person or rerere has changed is left alone.

use crate::support::*;

const TAKE_THEIRS: [&str; 3] = ["resolve", "--strategy", "theirs"];

#[test]
fn edits_are_told_from_gits_own_work_in_every_style_with_or_without_auto_merge() {
    type Edit = fn(&Repo);
    let edits: [Edit; 7] = [
        |repo| repo.write("f", "settled by hand\n"),
        |repo| repo.write("f", repo.read("f") + "a line outside the markers\n"),
        |repo| repo.write("f", repo.read("f").replace("value = main", "value = mine")),
        |repo| repo.write("f", repo.read("f").replace("=======\n", "")),
        |repo| drop(repo.git(&["checkout", "--ours", "f"])),
        |repo| repo.remove("f"),
        |repo| repo.chmod("f", 0o755),
    ];
    for style in ["merge", "diff3", "zdiff3"] {
        for has_auto_merge in [true, false] {
            let repo = Repo::new();
            repo.git(&["config", "merge.conflictStyle", style]);
            repo.diverge_files(&[
                ("f", [BASE, MAIN, TOPIC]),
                ("unended", ["base", "main", "topic"]),
            ]);
            repo.merge();
            if !has_auto_merge {
                repo.git(&["update-ref", "-d", "AUTO_MERGE"]);
            }
            repo.tries(&TAKE_THEIRS, 0, drop);
            for edit in edits {
                edit(&repo);
                repo.looks(&["resolve", "--strategy", "theirs", "f"])
                    .exits(1)
                    .says("by hand");
                repo.git(&["checkout", "-m", "f"]);
                assert_eq!(repo.planned("f")["result"], "left", "{style}");
            }
        }
    }
}

#[test]
fn the_other_files_are_still_settled() {
    let repo = Repo::conflicted(&["edited", "untouched"]);
    repo.write("edited", "mine\n");
    repo.mergefix(&TAKE_THEIRS).exits(1);
    assert_eq!(
        (repo.unmerged(), repo.read("edited")),
        (vec!["edited".to_owned()], "mine\n".to_owned())
    );
}

#[test]
fn an_edit_that_equals_the_result_is_simply_staged() {
    let repo = Repo::conflicted(&["f"]);
    repo.write("f", TOPIC);
    repo.tries(&TAKE_THEIRS, 0, |_| assert_eq!(repo.staged("f"), TOPIC));
}

#[test]
fn files_without_markers_can_be_edited_too() {
    let repo = Repo::merging(&[
        ("binary", ["\0base", "\0main", "\0topic"]),
        ("gone", [BASE, MAIN, ""]),
    ]);
    repo.write("binary", "\0mine");
    repo.write("gone", "mine\n");
    repo.looks(&TAKE_THEIRS).exits(1);
}

#[test]
fn rereres_resolution_is_kept() {
    let repo = Repo::new();
    repo.git(&["config", "rerere.enabled", "true"]);
    repo.diverge_at(&["f"]);
    repo.merge();
    repo.write("f", merged_for("agreed"));
    repo.git(&["rerere"]);
    repo.git(&["merge", "--abort"]);
    repo.merge();
    assert_eq!(repo.read("f"), merged_for("agreed"));
    repo.looks(&TAKE_THEIRS).exits(1).says("rerere");
}

#[test]
fn a_stale_auto_merge_does_not_hide_a_decision() {
    let repo = Repo::conflicted(&["f"]);
    repo.git(&["update-ref", "AUTO_MERGE", "main^{tree}"]);
    assert_eq!(repo.planned("f")["result"], "left");
    repo.write("f", MAIN);
    repo.looks(&TAKE_THEIRS).exits(1);
}
