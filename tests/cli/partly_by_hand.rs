//! Files in which the user has resolved some hunks, and markers that were committed.

use crate::choices::{ids, three_conflicts, three_hunks};
use crate::explain::hunks;
use crate::support::*;

/// The first hunk is resolved by hand, and a line that had no conflict is edited.
fn partly_resolved() -> Repo {
    let repo = three_conflicts();
    let text = repo.read("f");
    let (_, rest) = text.split_once(">>>>>>> topic\n").unwrap();
    repo.write(
        "f",
        format!("a = mine\n{}", rest.replace("\n7\n", "\nseven\n")),
    );
    repo
}

#[test]
fn the_remaining_hunks_can_be_chosen_one_by_one_and_the_edits_stay() {
    let repo = partly_resolved();
    let edited = repo.read("f");
    repo.mergefix(&["resolve"]).exits(1);
    assert_eq!(repo.read("f"), edited);

    let ids = ids(&repo, "f");
    assert_eq!(ids.len(), 2);
    repo.mergefix(&["resolve", &format!("--choose={}=theirs", ids[0])])
        .exits(1);
    repo.mergefix(&["resolve"]).exits(1);
    repo.mergefix(&["resolve", &format!("--choose={}=ours", ids[1])])
        .exits(0);
    assert_eq!(
        repo.staged("f"),
        three_hunks("mine", "yours", "main").replace("\n7\n", "\nseven\n")
    );

    repo.mergefix(&["undo"]).exits(0);
    repo.mergefix(&["undo"]).exits(0);
    assert_eq!(repo.read("f"), edited);
}

#[test]
fn markers_in_a_merge_commit_get_their_authors_from_its_parents() {
    let repo = three_conflicts();
    repo.commit("merge, with the markers");
    repo.commit_files("later", &[("other", "text\n")]);
    let hunk = &hunks(&repo, "f")[0];
    assert_eq!(hunk["ours"]["commits"][0]["subject"], "on main");
    assert_eq!(hunk["theirs"]["commits"][0]["subject"], "on topic");
}

#[test]
fn a_choice_can_come_from_standard_input_and_is_not_called_a_persons() {
    let repo = three_conflicts();
    let id = &ids(&repo, "f")[0];
    let script = format!("echo 'a = piped' | mergefix resolve --choose {id}=@-");
    repo.with_mergefix_on_path()
        .run("sh", &["-c", &script])
        .exits(1);
    assert!(repo.read("f").starts_with("a = piped\n1\n"));
    let report = repo.mergefix(&["report"]).says("f:1").stdout;
    assert!(!report.contains("person"), "{report}");
}
