//! `review`, `undo PATH`, and what the record knows of each way to resolve a conflict.

use serde_json::Value;

use crate::continuation::commit_for_each;
use crate::overview::{IMPORTS, UNITED, VALUE};
use crate::support::remote::behind_remote;
use crate::support::*;

const ADDITIONS: [&str; 3] = [
    "def f():\n    start()\n",
    "def f():\n    start()\n    first()\n",
    "def f():\n    start()\n    second()\n",
];

fn reviewed(repo: &Repo) -> Vec<Value> {
    repo.json(&["review"], 0)["hunks"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn it_shows_both_changes_and_the_result_before_and_after_the_commit() {
    let repo = Repo::merging(&[("a.py", IMPORTS)]);
    for command in ["resolve", "continue"] {
        repo.mergefix(&[command]).exits(0);
        repo.looks(&["review"])
            .exits(0)
            .says("a.py:2\n")
            .says("  main\n      import a\n    + import b\n")
            .says("  topic\n      import a\n    + import c\n")
            .says("  result\n      import a\n    + import b\n    + import c\n");
        repo.looks(&["review", "--format", "markdown"])
            .says("## `a.py:2`")
            .says("```diff\n");
        assert_eq!(reviewed(&repo)[0]["rule"], "imports");
    }
}

#[test]
fn the_least_certain_comes_first_and_a_path_narrows_it() {
    let repo = Repo::merging(&[("a.py", IMPORTS), ("z.py", ADDITIONS)]);
    repo.mergefix(&["resolve", "--accept-suggestions"]).exits(0);
    let hunks = reviewed(&repo);
    assert_eq!([&hunks[0]["path"], &hunks[1]["path"]], ["z.py", "a.py"]);
    assert!(!repo.looks(&["review", "a.py"]).stdout.contains("z.py"));
}

#[test]
fn a_rebase_names_each_commit_and_has_what_was_done_by_hand() {
    let repo = commit_for_each(&[("a.py", IMPORTS), ("b.py", VALUE)]);
    repo.git_stops(&["rebase", "main"]);
    repo.mergefix(&["continue"]).exits(1);
    repo.write("b.py", "value = 23\n");
    repo.mergefix(&["continue"]).exits(0);
    let hunks = reviewed(&repo);
    let by_hand = hunks.iter().find(|hunk| hunk["by_hand"] == true).unwrap();
    assert_eq!(
        [&by_hand["result"], &by_hand["commit"]["subject"]],
        ["value = 23\n", "change b.py"]
    );
    repo.looks(&["report"])
        .says("change a.py")
        .says("change b.py")
        .says("resolved by hand");
}

#[test]
fn report_covers_a_merge_in_which_mergefix_never_ran() {
    let repo = Repo::merging(&[("b.py", VALUE)]);
    repo.write("b.py", "value = 23\n");
    repo.commit("merge");
    repo.looks(&["report"]).exits(0).says("1 resolved by hand");
    assert_eq!(reviewed(&repo)[0]["result"], "value = 23\n");
}

#[test]
fn the_driver_records_what_it_resolved() {
    for (branch, command) in [("main", ["merge", "topic"]), ("topic", ["rebase", "main"])] {
        let repo = commit_for_each(&[("a.py", IMPORTS)]).with_mergefix_on_path();
        repo.switch(branch);
        repo.mergefix(&["init", "--driver"]).exits(0);
        repo.git(&command);
        assert_eq!(repo.read("a.py"), UNITED);
        let hunk = &reviewed(&repo)[0];
        assert_eq!(
            [&hunk["path"], &hunk["rule"]],
            ["a.py", "imports"],
            "{command:?}"
        );
        assert_eq!(hunk["result"], "import b\nimport c\n");
    }
}

#[test]
fn after_a_sync() {
    let (repo, _remote) = behind_remote(&[("a.py", IMPORTS)]);
    repo.mergefix(&["sync", "--commit"]).exits(0);
    assert_eq!(reviewed(&repo)[0]["rule"], "imports");
}

#[test]
fn undo_of_a_path_reopens_only_that_file_and_continue_leaves_it_to_the_user() {
    let repo = Repo::merging(&[("a.py", IMPORTS), ("b.py", IMPORTS)]);
    let conflicted = repo.read("a.py");
    repo.mergefix(&["resolve"]).exits(0);
    repo.mergefix(&["undo", "a.py"]).exits(0);
    assert_eq!(repo.unmerged(), ["a.py"]);
    assert_eq!(
        [repo.read("a.py"), repo.staged("b.py")],
        [conflicted, UNITED.into()]
    );

    repo.mergefix(&["continue"]).exits(1).says("a.py");
    repo.write("a.py", "import d\n");
    repo.mergefix(&["continue", "--no-audit"]).exits(0);
    assert_eq!(repo.git(&["show", "HEAD:a.py"]), "import d\n");
}

#[test]
fn undo_of_a_path_loses_no_later_edit() {
    let repo = Repo::merging(&[("a.py", IMPORTS)]);
    repo.mergefix(&["resolve"]).exits(0);
    repo.write("a.py", "import mine\n");
    repo.looks(&["undo", "a.py"]).refuses("a.py");
    repo.looks(&["undo", "other"]).refuses("other");
}
