//! The prompts of `resolve --interactive`, on a terminal that cannot show the merge screen.

use std::fs::File;
use std::io::{Read, Write};

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::choices::{three_conflicts, three_hunks};
use crate::support::*;

/// A new pseudo-terminal: the end that a person uses, and the device that a program uses.
pub fn open_pty() -> (File, File) {
    let terminal = File::from(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap());
    grantpt(&terminal)
        .and_then(|()| unlockpt(&terminal))
        .unwrap();
    let name = ptsname(&terminal, Vec::new())
        .unwrap()
        .into_string()
        .unwrap();
    let device = File::options().read(true).write(true).open(name).unwrap();
    (terminal, device)
}

/// Types `answers`, a line each, and then the end of input.
fn interview(repo: &Repo, answers: &[&str]) -> Ran {
    let (mut terminal, device) = open_pty();
    let mut child = repo
        .command(MERGEFIX)
        .args(["resolve", "--interactive", "--color=never"])
        .env("TERM", "dumb")
        .stdin(device.try_clone().unwrap())
        .stdout(device.try_clone().unwrap())
        .stderr(device)
        .spawn()
        .unwrap();
    terminal
        .write_all(format!("{}\n\x04", answers.join("\n")).as_bytes())
        .unwrap();
    let mut screen = Vec::new();
    // Linux reports the other end's closing as an error.
    let _ = terminal.read_to_end(&mut screen);
    Ran {
        status: child.wait().unwrap().code(),
        stdout: String::from_utf8_lossy(&screen).into_owned(),
        stderr: String::new(),
    }
}

#[test]
fn it_refuses_without_a_terminal() {
    three_conflicts()
        .looks(&["resolve", "--interactive"])
        .refuses("needs a terminal, or answers");
}

#[test]
fn it_goes_hunk_by_hunk_and_back() {
    let repo = three_conflicts();
    interview(&repo, &["what?", "a", "o", "p", "t", "b", "2"])
        .exits(0)
        .says("go back to the previous one")
        .says("There is no option \"suggestion\"")
        .says("(3/3)");
    assert_eq!(
        repo.staged("f"),
        three_hunks("topic", "mine\nb = yours", "main")
    );
}

#[test]
fn one_answer_can_serve_all_like_hunks() {
    let repo = three_conflicts();
    interview(&repo, &["t!", "o"])
        .exits(0)
        .says("Chosen for 2 like hunks");
    assert_eq!(repo.staged("f"), three_hunks("topic", "mine", "topic"));
}

#[test]
fn quitting_keeps_the_progress() {
    let repo = three_conflicts();
    interview(&repo, &["s", "t", "q"]).exits(1);
    assert_eq!(repo.read("f").matches("<<<<<<<").count(), 2);
    interview(&repo, &["o", "o"]).exits(0).says("(2/2)");
    assert_eq!(repo.staged("f"), three_hunks("main", "yours", "main"));
}

#[test]
fn the_editor_and_the_merge_tool_are_gits() {
    let repo = three_conflicts();
    repo.git(&["config", "merge.tool", "joiner"]);
    repo.git(&[
        "config",
        "mergetool.joiner.cmd",
        r#"cat "$REMOTE" "$BASE" "$LOCAL" > "$MERGED""#,
    ]);
    repo.git(&["config", "mergetool.joiner.trustExitCode", "true"]);
    interview(&repo, &["e", "q"])
        .exits(1)
        .says("conflict markers are left in it");
    interview(
        &repo.with_env("GIT_EDITOR", "echo 'a = edited' >"),
        &["e", "m", "o"],
    )
    .exits(0);
    assert_eq!(
        repo.staged("f"),
        three_hunks("edited", "yours\nb = older\nb = mine", "main")
    );
    assert_eq!(repo.git(&["status", "--porcelain"]), "M  f\n");
}

#[test]
fn a_proposal_can_be_accepted() {
    let repo = Repo::merging(&[(
        "f.py",
        ["import a\n", "import a\nimport b\n", "import a\nimport c\n"],
    )]);
    repo.policy("require_manual: '*.py'");
    interview(&repo, &["a"]).exits(0).says("1. suggestion");
    assert_eq!(repo.staged("f.py"), "import a\nimport b\nimport c\n");
}

#[test]
fn the_same_hunk_later_in_a_rebase_is_not_asked_again() {
    let repo = Repo::new();
    repo.diverge_at(&["f"]);
    repo.git(&["checkout", "-q", "topic"]);
    for text in [BASE, TOPIC] {
        repo.write("f", text);
        repo.commit("again");
    }
    repo.git_stops(&["rebase", "main"]);
    interview(&repo, &["o"]).exits(0);
    repo.git_stops(&["rebase", "--continue"]);
    interview(&repo, &["o"]).exits(0);
    repo.git_stops(&["rebase", "--continue"]);
    assert!(
        !interview(&repo, &[])
            .exits(0)
            .says("takes main's lines, as chosen earlier by a person")
            .stdout
            .contains("Choose [")
    );
}

#[test]
fn a_choice_that_fails_the_audit_can_be_redone_kept_or_left() {
    let versions = ["a", "b", "c"].map(|value| format!("{{\n  \"key\": \"{value}\"\n}}\n"));
    let conflicted = || Repo::merging(&[("a.json", versions.each_ref().map(String::as_str))]);

    let repo = conflicted();
    interview(&repo, &["b", "r", "t"])
        .exits(0)
        .says("would break this file");
    assert_eq!(repo.staged("a.json"), versions[2]);

    let repo = conflicted();
    interview(&repo, &["b", "s"]).exits(1);
    assert_eq!(repo.unmerged(), ["a.json"]);
    interview(&repo, &["k"]).exits(0);
    assert_eq!(repo.staged("a.json").matches("key").count(), 2);
}
