//! Someone else changes things between planning and applying, and time passes.

use crate::support::*;

/// Planning reads `slow` through its filter after it has read `f`, and the filter runs `meddling`.
fn meddled_with(meddling: &str) -> Repo {
    let repo = Repo::new();
    repo.git(&["config", "filter.slow.clean", "tr a-z n-za-m"]);
    repo.git(&["config", "filter.slow.smudge", "tr a-z n-za-m"]);
    repo.write(".gitattributes", "slow filter=slow\n");
    repo.diverge_at(&["f", "other", "slow"]);
    repo.merge();
    let once = format!(
        "unset GIT_OBJECT_DIRECTORY; mkdir ../done 2>/dev/null && {meddling}; tr a-z n-za-m"
    );
    repo.git(&["config", "filter.slow.clean", &once]);
    repo
}

#[test]
fn a_file_that_is_edited_meanwhile_keeps_the_edit() {
    let repo = meddled_with("echo mine > f");
    repo.mergefix(&["resolve", "--strategy", "theirs"])
        .exits(1)
        .says("edited while mergefix was running");
    assert_eq!([repo.read("f"), repo.read("other")], ["mine\n", TOPIC]);
    assert_eq!(repo.unmerged(), ["f"]);
}

#[test]
fn an_index_that_changes_meanwhile_stops_everything() {
    let repo = meddled_with("git update-index --force-remove f");
    let before = repo.read("other");
    repo.mergefix(&["resolve", "--strategy", "theirs"])
        .refuses("the index entry of f changed");
    assert_eq!(repo.read("other"), before);
    assert_eq!(repo.unmerged(), ["other", "slow"]);
}

#[test]
fn only_the_last_fifty_journals_and_recent_backups_are_kept() {
    let repo = Repo::conflicted(&["f", "g"]);
    repo.mergefix(&["resolve", "--strategy", "ours", "f"])
        .exits(0);
    let journals = repo.at(".git/mergefix/undo");
    let copy = "first=$(ls); mv $first 60; for number in $(seq 59); do cp -r 60 $number; done";
    journals.run("sh", &["-c", copy]).exits(0);
    let backups = ["2001-01-01T000000Z/f", "9999-01-01T000000Z/f"]
        .map(|name| format!(".git/mergefix/backups/{name}"));
    backups.iter().for_each(|backup| repo.write(backup, "kept"));

    repo.mergefix(&["resolve", "--strategy", "ours"]).exits(0);
    assert_eq!(std::fs::read_dir(&journals.root).unwrap().count(), 50);
    assert_eq!(backups.map(|backup| repo.exists(&backup)), [false, true]);
    repo.mergefix(&["undo"]).exits(0);
    assert_eq!(repo.unmerged(), ["g"]);
}
