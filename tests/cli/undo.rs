//! `undo`, beyond the exact restoration that every other suite checks.

use crate::support::*;

fn resolved(paths: &[&str]) -> Repo {
    let repo = Repo::conflicted(paths);
    repo.mergefix(&["resolve", "--strategy", "ours"]).exits(0);
    repo
}

#[test]
fn it_goes_back_one_run_at_a_time() {
    let repo = Repo::conflicted(&["a", "b"]);
    let start = repo.snapshot();
    repo.mergefix(&["resolve", "--strategy", "ours", "a"])
        .exits(0);
    repo.tries(&["resolve", "--strategy", "theirs", "b"], 0, |_| {
        drop(repo.mergefix(&["resolve"]).exits(0).says("no conflicts"))
    });
    assert_eq!(
        repo.json(&["undo"], 0)["files_restored"],
        serde_json::json!(["a"])
    );
    assert_eq!(repo.snapshot(), start);
    repo.looks(&["undo"]).exits(0).says("Nothing to undo");
}

#[test]
fn a_later_edit_is_never_overwritten() {
    let repo = resolved(&["edited", "other"]);
    repo.write("edited", "later\n");
    repo.looks(&["undo"])
        .refuses("edited has been changed since");
    let forced = repo.json(&["undo", "--force"], 0);
    assert_eq!(
        (
            repo.read(forced["backups"][0]["backup"].as_str().unwrap()),
            repo.unmerged().len()
        ),
        ("later\n".to_owned(), 2)
    );
}

#[test]
fn nor_is_one_that_is_only_in_the_index() {
    let repo = resolved(&["f"]);
    repo.write("f", "staged later\n");
    repo.git(&["add", "f"]);
    repo.write("f", MAIN);
    repo.looks(&["undo"]).refuses("f has been changed since");
}

#[test]
fn it_refuses_once_the_merge_is_over() {
    for ending in [&["commit", "--no-edit"][..], &["merge", "--abort"]] {
        let repo = resolved(&["f"]);
        repo.git(ending);
        repo.looks(&["undo"])
            .refuses("committed, continued or aborted");
    }
}

#[test]
fn a_damaged_or_newer_journal_is_named_and_blocks_nothing_else() {
    for (journal, complaint) in [
        ("{", "is damaged"),
        (r#"{"version": 99}"#, "a newer mergefix"),
    ] {
        let repo = Repo::conflicted(&["a", "b"]);
        repo.mergefix(&["resolve", "--strategy", "ours", "a"])
            .exits(0);
        repo.write(".git/mergefix/undo/000001/journal.json", journal);
        repo.looks(&["undo"]).refuses(complaint);
        repo.mergefix(&["resolve", "--strategy", "ours"]).exits(0);
    }
}

/// The journal is a stored format: what version 1 wrote must open in every later release.
#[test]
fn a_version_1_journal_opens() {
    let repo = Repo::conflicted(&["f"]);
    repo.chmod("f", 0o640);
    let (before, conflict) = (repo.snapshot(), repo.read("f"));
    let id = |name: &str| repo.git(&["rev-parse", name]).trim().to_owned();
    let mut journal = include_str!("../../fixtures/formats/journal-1.json")
        .replace("LENGTH", &conflict.len().to_string());
    for (placeholder, name) in [
        ("MERGE_HEAD", "MERGE_HEAD"),
        ("HEAD", "HEAD"),
        ("BASE", ":1:f"),
        ("OURS", ":2:f"),
        ("THEIRS", ":3:f"),
    ] {
        journal = journal.replace(placeholder, &id(name));
    }
    repo.write(".git/mergefix/undo/000001/journal.json", journal);
    repo.write(".git/mergefix/undo/000001/contents", conflict);
    repo.write("f", TOPIC);
    repo.git(&["add", "f"]);
    repo.mergefix(&["undo"]).exits(0);
    assert_eq!(repo.snapshot(), before);
}
