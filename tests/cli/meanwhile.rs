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

/// A clone with unstaged work in `notes`, whose test check runs `meanwhile`.
fn saved_during_checks(meanwhile: &str) -> Repo {
    let (repo, _) = remote::behind_remote(&[("f.py", remote::IMPORTS)]);
    repo.write("notes", "before the sync\n");
    repo.write(
        "ci-config.yml",
        format!("checks: {{test: '{meanwhile}'}}\n"),
    );
    repo
}

#[test]
fn a_file_that_is_saved_while_sync_checks_stays_as_saved() {
    for (options, ending, status) in [
        (&["--commit"][..], "true", 0),
        (&["--rebase"], "true", 0),
        (&[], "true", 0),
        (&["--commit", "--abort-on-failure"], "false", 1),
        (&["--rebase", "--abort-on-failure"], "false", 1),
    ] {
        let repo = saved_during_checks(&format!("echo typed > notes; {ending}"));
        repo.mergefix(&[&["sync"], options].concat())
            .exits(status)
            .says("notes changed while sync ran");
        assert_eq!(
            [repo.read("notes"), repo.git(&["show", "stash:notes"])],
            ["typed\n", "before the sync\n"],
            "{options:?}"
        );
    }
}

#[test]
fn saving_the_same_text_again_is_no_trouble() {
    let repo = saved_during_checks("echo before the sync > notes");
    repo.mergefix(&["sync", "--commit"])
        .exits(0)
        .says("brought your uncommitted work back");
    assert_eq!(repo.git(&["stash", "list"]), "");
}

#[test]
fn a_merged_file_that_is_saved_before_sync_gives_up_is_kept_in_a_copy() {
    for how in ["--commit", "--rebase"] {
        let repo = saved_during_checks("echo typed > f.py; false");
        repo.mergefix(&["sync", how, "--abort-on-failure"])
            .exits(1)
            .says("f.py was put back; what it held is kept in");
        let copy = repo.run("sh", &["-c", "cat .git/mergefix/backups/*/f.py"]);
        assert_eq!(
            [copy.stdout, repo.read("f.py")],
            ["typed\n", remote::IMPORTS[2]]
        );
    }
}

#[test]
fn after_a_kill_every_command_that_looks_tells_of_the_unfinished_run() {
    let repo = Repo::conflicted(&["out"]);
    repo.rules(&["paths: out, strategy: regenerate, run: 'echo half > out; kill -9 $PPID'"]);
    assert_eq!(repo.mergefix(&["resolve"]).status, None);
    let plan = repo.looks(&["plan"]).says("was cut short");
    assert!(!plan.stdout.contains("edited by hand"), "{plan:?}");
    assert_mentions(&repo.json(&["plan"], 0)["notes"][0], "was cut short");
    repo.looks(&["resolve", "--dry-run"]).says("was cut short");
    repo.looks(&["explain"]).warns("was cut short");
    let verify = repo.looks(&["verify"]);
    assert!((verify.stdout + &verify.stderr).contains("was cut short"));

    let repo = saved_during_checks("kill -9 $PPID");
    assert_eq!(repo.mergefix(&["sync"]).status, None);
    repo.looks(&["plan"]).says("`mergefix sync` was cut short");
    repo.mergefix(&["undo"]).exits(0);
    repo.looks(&["plan"]).says("nothing to do");
    assert_eq!(repo.read("notes"), "before the sync\n");
}

#[test]
fn sync_stops_and_keeps_everything_if_git_is_used_during_its_checks() {
    for (how, meanwhile) in [
        ("--commit", "git merge --abort"),
        ("--rebase", "git switch -q main"),
        ("--rebase", "git commit -q --allow-empty -m mine; false"),
    ] {
        let repo = saved_during_checks(&format!("{meanwhile}; git rev-parse HEAD > ../head"));
        let origin = repo.at("../origin.git");
        let pushed = origin.id("topic");
        repo.mergefix(&["sync", how, "--push", "--abort-on-failure"])
            .exits(1)
            .says("someone committed, switched branch or aborted");
        assert_eq!(
            [origin.id("topic"), repo.id("HEAD") + "\n"],
            [pushed, repo.read("../head")]
        );
        let work = match meanwhile {
            "git switch -q main" => repo.git(&["show", "stash:notes"]),
            _ => repo.read("notes"),
        };
        assert_eq!(work, "before the sync\n", "{meanwhile}");
    }
}

#[test]
fn undo_leaves_work_alone_that_the_user_has_popped_since_a_kill() {
    let repo = saved_during_checks("kill -9 $PPID");
    assert_eq!(repo.mergefix(&["sync"]).status, None);
    repo.git(&["commit", "--no-edit"]);
    repo.git(&["stash", "pop"]);
    repo.write("notes", "carried on\n");
    repo.looks(&["undo"]).exits(0);
    repo.looks(&["plan"]).says("nothing to do");
}
