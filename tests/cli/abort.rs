//! Git's own `--abort` works after whatever mergefix did, and `undo` does what git cannot.

use crate::support::remote::*;
use crate::support::*;

/// On `topic`, whose record 2 clashes with that of `main`. Both sides have edited the index of
/// records, and `f.py` conflicts.
fn with_number_clash() -> Repo {
    let index = |top: &str, bottom: &str| format!("{top}\n1\n2\n3\n4\n{bottom}\n");
    let repo = Repo::new();
    repo.diverge_files(&[
        ("adr/0001-one.md", ["# 1. One\n"; 3]),
        ("adr/0002-theirs.md", ["", "# 2. Theirs\n", ""]),
        ("adr/0002-mine.md", ["", "", "# 2. Mine\n"]),
        (
            "INDEX.md",
            [
                &index("top", "bottom"),
                &index("see adr/0002-theirs.md", "bottom"),
                &index("top", "see adr/0002-mine.md"),
            ],
        ),
        ("f.py", IMPORTS),
    ]);
    repo.git(&["switch", "-q", "topic"]);
    repo
}

#[test]
fn after_no_stage_with_a_renumbering() {
    for operation in ["merge", "rebase"] {
        let repo = with_number_clash();
        let before = repo.snapshot();
        repo.git_stops(&[operation, "main"]);
        repo.mergefix(&["resolve", "--no-stage"]).exits(0);
        assert!(repo.exists("adr/0003-mine.md"));
        repo.git(&[operation, "--abort"]);
        assert_eq!(repo.snapshot(), before, "{operation}");
    }
}

#[test]
fn what_no_stage_wrote_can_be_undone_or_staged_by_the_next_run() {
    let repo = with_number_clash();
    repo.git_stops(&["merge", "main"]);
    let mut staged_at_once = None;
    repo.tries(&["resolve"], 0, |_| staged_at_once = Some(repo.snapshot()));
    repo.tries(&["resolve", "--no-stage"], 0, drop);
    repo.mergefix(&["resolve", "--no-stage"]).exits(0);
    repo.mergefix(&["resolve"]).exits(0);
    assert_eq!(Some(repo.snapshot()), staged_at_once);
}

/// `out` conflicts, and `main` has changed `merged` too.
fn with_command(keys: &str) -> Repo {
    let repo = Repo::new();
    repo.rules(&[&format!("paths: out, strategy: regenerate, {keys}")]);
    repo.diverge_files(&[
        ("out", [BASE, MAIN, TOPIC]),
        ("merged", ["old\n", "from main\n", "old\n"]),
        ("quiet", ["old\n"; 3]),
    ]);
    repo.git(&["switch", "-q", "topic"]);
    repo
}

#[test]
fn after_a_command_changed_files_that_git_does_not_restore() {
    for operation in ["merge", "rebase", "cherry-pick"] {
        for outputs in ["", "outputs: mine, "] {
            let run = "run: 'echo new | tee out mine quiet'";
            let repo = with_command(&format!("{outputs}{run}"));
            repo.write("mine", "untracked\n");
            let before = repo.snapshot();
            repo.git_stops(&[operation, "main"]);
            repo.mergefix(&["resolve"]).exits(0).says("untracked mine");
            repo.git(&[operation, "--abort"]);
            assert!(repo.exists("mine"));
            repo.mergefix(&["undo"]).exits(0).says("restored mine");
            assert_eq!(repo.snapshot(), before, "{operation} {outputs}");
        }
    }
}

#[test]
fn after_an_untracked_output_was_staged_by_hand() {
    let repo = with_command("outputs: mine, run: 'echo new | tee out mine'");
    repo.write("mine", "untracked\n");
    let before = repo.snapshot();
    repo.git_stops(&["merge", "main"]);
    repo.mergefix(&["resolve"]).exits(0);
    repo.git(&["add", "mine"]);
    repo.git(&["merge", "--abort"]);
    repo.mergefix(&["undo"]).exits(0);
    assert_eq!(repo.snapshot(), before);
}

#[test]
fn after_a_command_changed_a_merged_file() {
    let run = "run: 'echo new | tee out merged'";
    for (keys, arguments) in [
        (run.to_owned(), &["resolve"][..]),
        (
            format!("outputs: merged, {run}"),
            &["resolve", "--no-stage"],
        ),
    ] {
        let repo = with_command(&keys);
        let before = repo.snapshot();
        repo.git_stops(&["merge", "main"]);
        repo.mergefix(arguments).exits(0).says("merged");
        repo.git(&["merge", "--abort"]);
        assert_eq!(repo.snapshot(), before, "{keys}");
    }
}

#[test]
fn a_check_that_changes_a_merged_file_is_pointed_out() {
    let repo = Repo::merging(&[("f.py", IMPORTS)]);
    repo.write("ci-config.yml", "checks: {lint: 'echo more >> f.py'}\n");
    repo.mergefix(&["resolve", "--checks"])
        .exits(0)
        .says("f.py changed while the checks ran");
}

#[test]
fn after_a_sync_that_stopped_with_uncommitted_work() {
    let notes = "1\n2\n3\n4\n5\n6\n7\n8\n";
    let from_main = notes.replace("4\n", "main\n");
    for (operation, options) in [("merge", "--commit"), ("rebase", "--rebase")] {
        let (repo, _) = behind_remote(&[
            ("hard", [BASE, MAIN, TOPIC]),
            ("notes", [notes, &from_main, notes]),
        ]);
        repo.make_dirty();
        let (staged, in_file) = (repo.staged("notes"), repo.read("notes"));
        repo.mergefix(&["sync", options]).exits(1).says("--abort");
        repo.git(&[operation, "--abort"]);
        assert_eq!(
            [repo.read("notes"), repo.read("added")],
            [&in_file, "new\n"]
        );
        assert_eq!(repo.git(&["show", "stash^2:notes"]), staged);
    }
}

#[test]
fn after_an_operation_that_leaves_no_trace() {
    for (start, abort) in [
        (&["am", "-3", "../patch"][..], &["am", "--abort"][..]),
        (&["cherry-pick", "-n", "main"], &["reset", "--merge"]),
    ] {
        let repo = with_command("run: 'echo new | tee out mine'");
        repo.write(
            "../patch",
            repo.git(&["format-patch", "-1", "--stdout", "main"]),
        );
        repo.write("mine", "untracked\n");
        let before = repo.snapshot();
        repo.git_stops(start);
        repo.mergefix(&["resolve"]).exits(0);
        repo.git(abort);
        repo.mergefix(&["undo"]).exits(0);
        assert_eq!(repo.snapshot(), before, "{start:?}");
    }
}

#[test]
fn a_rebase_that_gives_up_takes_back_the_commands_of_its_earlier_stops() {
    let repo = with_command("run: 'echo new | tee out mine'");
    repo.write("merged", "from topic\n");
    repo.commit("conflicts for good");
    repo.write("mine", "untracked\n");
    let before = repo.snapshot();
    repo.mergefix(&["sync", "main", "--rebase", "--abort-on-failure"])
        .exits(1);
    assert_eq!(repo.snapshot(), before);
}

#[test]
fn work_that_waits_for_an_abort_survives_one_that_git_refuses() {
    let (repo, _) = behind_remote(&[("f.py", IMPORTS)]);
    repo.write("f.py", "mine\n");
    repo.mergefix(&["sync"]).exits(0).says("A copy is in");
    repo.write("f.py", "edited since\n");
    repo.run("git", &["merge", "--abort"]).exits(128);
    let copy = repo.run("sh", &["-c", "cat .git/mergefix/backups/*/f.py"]);
    assert_eq!(copy.stdout, "mine\n");
}

#[test]
fn after_a_sync_that_brings_a_folder_where_a_file_is_staged() {
    let (repo, _) = behind_remote(&[("f.py", IMPORTS), ("k/x", ["", "main\n", ""])]);
    repo.write("k", "mine\n");
    repo.git(&["add", "k"]);
    repo.mergefix(&["sync"]).exits(0);
    repo.git(&["merge", "--abort"]);
    assert_eq!(repo.read("k"), "mine\n");
}
