//! Both sides had the same change as different commits, and one has moved on from it.

use crate::support::*;

/// On `main`. Each side starts with a commit of its own, so that neither is a squash of the other,
/// and then gives `f.txt` the listed texts, one commit after the other.
fn with_versions(main: &[&str], topic: &[&str]) -> Repo {
    let repo = Repo::new();
    repo.commit_files("base", &[("f.txt", "mode off\n")]);
    repo.git(&["branch", "topic"]);
    for (branch, versions) in [("topic", topic), ("main", main)] {
        repo.switch(branch);
        repo.commit_files(branch, &[(&format!("{branch}.txt"), "own\n")]);
        for text in versions {
            repo.commit_files(text, &[("f.txt", text)]);
        }
    }
    repo
}

fn main_is_later() -> Repo {
    with_versions(&["mode slow\n", "mode fast\n"], &["mode slow\n"])
}

#[test]
fn the_later_state_wins_unless_the_rule_is_off() {
    let repo = main_is_later();
    repo.merge();
    repo.tries(&["resolve"], 0, |ran| {
        ran.says("a later state of topic's");
        assert_eq!(repo.read("f.txt"), "mode fast\n");
    });
    repo.write(
        "../off.yml",
        "conflict_resolution:\n  engine: [{disable: [later-state]}]\n",
    );
    repo.mergefix(&["resolve", "--config", "../off.yml"])
        .exits(1);
}

#[test]
fn a_renamed_file_keeps_its_history() {
    let repo = main_is_later();
    let padding = "the same on both sides\n".repeat(5);
    // Git follows a rename only if enough of the file stays.
    let padded = |text: &str| format!("{text}\n{padding}");
    repo.commit_files("more", &[("g.txt", &padded("off"))]);
    repo.git(&["branch", "-f", "topic"]);
    repo.commit_files("own", &[("main.txt", "more\n")]);
    repo.commit_files("slow", &[("g.txt", &padded("slow"))]);
    repo.git(&["mv", "g.txt", "h.txt"]);
    repo.commit_files("rename", &[("h.txt", &padded("fast"))]);
    repo.switch("topic");
    repo.commit_files(
        "slow",
        &[("g.txt", &padded("slow")), ("other.txt", "own\n")],
    );
    repo.switch("main");
    repo.merge();
    repo.mergefix(&["resolve"]).exits(0);
    assert_eq!(repo.read("h.txt"), padded("fast"));
}

#[test]
fn a_version_from_before_the_merge_base_is_no_shared_change() {
    let repo = Repo::new();
    let file = |mode: &str, last: &str| format!("mode {mode}\n1\n2\n3\n{last}\n");
    repo.commit_files("start", &[("f.txt", &file("old", "end"))]);
    repo.git(&["switch", "-qc", "side"]);
    repo.commit_files("side", &[("f.txt", &file("old", "end of side"))]);
    repo.switch("main");
    repo.commit_files("base", &[("f.txt", &file("new", "end"))]);
    repo.git(&["switch", "-qc", "topic"]);
    repo.commit_files("back", &[("f.txt", &file("old", "end"))]);
    repo.switch("main");
    repo.git(&["merge", "-q", "--no-edit", "side"]);
    repo.commit_files("on", &[("f.txt", &file("newer", "end of side"))]);
    repo.merge();
    repo.mergefix(&["resolve"]).exits(1);
}

#[test]
fn a_choice_made_without_history_still_applies() {
    let repo = main_is_later();
    repo.merge();
    repo.write(
        "../off.yml",
        "conflict_resolution:\n  engine: [{disable: [later-state]}]\n",
    );
    let plan = repo.json(&["plan", "--config", "../off.yml"], 0);
    let id = entry(&plan, "f.txt")["hunks"][0]["id"]
        .as_str()
        .unwrap()
        .to_owned();
    repo.mergefix(&["resolve", "--choose", &format!("{id}=theirs")])
        .exits(0);
    assert_eq!(repo.read("f.txt"), "mode slow\n");
}

#[test]
fn the_merge_driver_uses_history() {
    let repo = main_is_later().with_mergefix_on_path();
    repo.mergefix(&["init", "--driver"]).exits(0);
    repo.git(&["merge", "--no-edit", "topic"]);
    assert_eq!(repo.read("f.txt"), "mode fast\n");
}

#[test]
fn a_pick_that_the_target_has_moved_on_from_is_empty_and_can_be_skipped() {
    let repo = main_is_later();
    repo.git_stops(&["cherry-pick", "topic"]);
    repo.mergefix(&["resolve"])
        .exits(0)
        .says("the commit is now empty, so this drops it");
    repo.mergefix(&["continue"]).exits(0);
    assert_eq!(repo.read("f.txt"), "mode fast\n");
}

#[test]
fn a_rebase_looks_for_later_states_in_the_rest_of_the_branch() {
    let repo = with_versions(
        &["mode fast\n"],
        &["mode slow\n", "mode fast\n", "mode turbo\n"],
    );
    repo.switch("topic");
    repo.git_stops(&["rebase", "main"]);
    repo.mergefix(&["resolve"]).exits(0);
    repo.git(&["rebase", "--continue"]);
    assert_eq!(repo.read("f.txt"), "mode turbo\n");
}

#[test]
fn a_pick_does_not_bring_in_the_commits_before_it() {
    let repo = with_versions(
        &["mode slow\n"],
        &["mode slow\n", "mode fast\n", "mode turbo\n"],
    );
    repo.git_stops(&["cherry-pick", "topic"]);
    repo.mergefix(&["resolve"]).exits(1);
}

/// A clone of `repo`, in a merge of `topic` into `main`.
fn merging_in_clone(repo: &Repo, option: &str) -> Repo {
    repo.git(&["config", "uploadpack.allowFilter", "true"]);
    let url = format!("file://{}", repo.root.display());
    repo.git(&[
        "clone",
        "-q",
        "--no-single-branch",
        option,
        &url,
        "../clone",
    ]);
    let clone = repo.at("../clone");
    clone.git_stops(&["merge", "--allow-unrelated-histories", "origin/topic"]);
    clone
}

#[test]
fn a_shallow_clone_says_that_it_lacks_history() {
    let clone = merging_in_clone(&main_is_later(), "--depth=1");
    clone.mergefix(&["plan"]).says("git fetch --unshallow");
}

#[test]
fn a_partial_clone_fetches_nothing() {
    let repo = with_versions(
        &["mode slow\n", "mode odd\n", "mode fast\n"],
        &["mode slow\n", "mode even\n"],
    );
    let clone = merging_in_clone(&repo, "--filter=blob:none");
    let objects = clone.git(&["count-objects", "-v"]);
    clone.mergefix(&["plan"]).says("partial clone");
    assert_eq!(clone.git(&["count-objects", "-v"]), objects);
}
