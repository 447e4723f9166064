//! `report`.

use serde_json::{Value, json};

use crate::explain::{fix_against_feature, hunks};
use crate::support::*;

#[test]
fn it_covers_every_run_of_the_operation_and_what_was_done_by_hand() {
    let repo = Repo::conflicted(&["by-hand", "chosen", "made.out", "open"]);
    repo.mergefix(&["report"])
        .refuses("no resolution to report on");
    repo.rules(&["paths: made.out, strategy: regenerate, run: 'echo new > made.out'"]);
    repo.mergefix(&["resolve"]).exits(1);
    repo.mergefix(&[
        "resolve",
        "--choose",
        &format!(
            "{}=theirs",
            hunks(&repo, "chosen")[0]["id"].as_str().unwrap()
        ),
    ])
    .exits(1);
    repo.write("by-hand", "mine\n");
    repo.git(&["add", "by-hand"]);
    let ran = repo
        .looks(&["report"])
        .exits(0)
        .says("4 files conflicted: 2 resolved by mergefix, 1 resolved by hand, 1 still open.");
    ran.says("## Choices\n\n- chosen:1: theirs")
        .says("## Commands\n\n- `echo new > made.out` in the repository's root: succeeded");
    assert_eq!(
        entry(&repo.json(&["report"], 0), "by-hand")["result"],
        "by hand"
    );
    repo.git(&["checkout", "-m", "by-hand"]);
    repo.mergefix(&["undo"]).exits(0);
    repo.mergefix(&["report"])
        .says("1 resolved by mergefix, 3 still open");
}

#[test]
fn the_commit_format_is_a_message_that_git_keeps_whole() {
    let repo = Repo::conflicted(&["#1"]);
    repo.mergefix(&["resolve", "--strategy", "ours"]).exits(0);
    let message = repo
        .mergefix(&["report", "--format", "commit"])
        .exits(0)
        .stdout;
    assert!(
        message.starts_with("Merge topic into main\n\n")
            && message.lines().all(|line| line.len() <= 72),
        "{message}"
    );
    repo.write("../message", &message);
    repo.git(&["commit", "--cleanup=strip", "-F", "../message"]);
    assert_eq!(
        repo.git(&["log", "-1", "--format=%B"]).trim_end(),
        message.trim_end()
    );
}

#[test]
fn the_review_comments_on_each_settled_hunk_and_names_both_authors() {
    let repo = fix_against_feature();
    repo.mergefix(&["resolve", "--strategy", "theirs"]).exits(0);
    repo.git(&["commit", "--no-edit"]);
    let review: Value = serde_json::from_str(
        &repo
            .mergefix(&["report", "--format", "review"])
            .exits(0)
            .stdout,
    )
    .unwrap();
    let comment = &review["comments"][0];
    assert_eq!(
        json!([
            review["event"],
            comment["path"],
            comment["line"],
            comment["side"]
        ]),
        json!(["COMMENT", "net.py", 6, "RIGHT"])
    );
    for author in ["`main`: Author A (", "`topic`: Author B ("] {
        assert_mentions(&comment["body"], author);
    }
}

#[test]
fn names_and_messages_stay_text() {
    let repo = Repo::new().with_env("GIT_AUTHOR_NAME", "@everyone \x1b[31m");
    let path = "a|b \x1b[2J @team.txt";
    repo.diverge_at(&[path]);
    repo.git(&["branch", "-m", "topic", "@org/team|x"]);
    repo.git_stops(&["merge", "@org/team|x"]);
    assert!(
        !repo
            .mergefix(&["explain", "--color=always"])
            .stdout
            .contains("\x1b[2J")
    );
    repo.mergefix(&["resolve", "--strategy", "theirs"]).exits(0);
    for format in ["markdown", "commit", "review"] {
        let text = repo
            .mergefix(&["report", "--format", format, "--color=always"])
            .exits(0)
            .stdout;
        let prose = text
            .lines()
            .filter(|line| !line.contains("\"path\":"))
            .collect::<String>();
        assert!(
            !text.contains('\x1b')
                && !["@team", "@org", "@everyone"]
                    .iter()
                    .any(|mention| prose.contains(mention)),
            "{text}"
        );
    }
    let page = repo.mergefix(&["report"]).stdout;
    assert!(
        page.lines()
            .filter(|line| line.starts_with('|'))
            .all(|row| row.replace("\\|", "").matches('|').count() == 6),
        "{page}"
    );
}

/// The record is a stored format: what version 1 wrote must open in every later release.
#[test]
fn a_version_1_record_opens() {
    let repo = Repo::new();
    repo.write(
        ".git/mergefix/report.json",
        include_str!("../../fixtures/formats/report-1.json"),
    );
    repo.mergefix(&["report"])
        .exits(0)
        .says("Merging topic into main. 1 file conflicted: 1 resolved by mergefix.")
        .says("- f:1: edit");
}

#[test]
fn the_record_follows_the_operation() {
    let repo = Repo::conflicted(&["a"]);
    repo.mergefix(&["resolve", "--strategy", "ours"]).exits(0);
    repo.git(&["checkout", "-m", "a"]);
    repo.mergefix(&["report"]).exits(0).says("1 still open");
    repo.git(&["merge", "--abort"]);
    repo.mergefix(&["report"]).refuses("no resolution");
    repo.git(&["switch", "-q", "topic"]);
    repo.git_stops(&["merge", "main"]);
    repo.mergefix(&["report"]).refuses("no resolution");
}

#[test]
fn it_counts_the_conflicts_that_were_not_named_too() {
    let repo = Repo::conflicted(&["before", "named", "later", "open"]);
    repo.write("before", MAIN);
    repo.git(&["add", "before"]);
    repo.mergefix(&["resolve", "--strategy", "ours", "named"])
        .exits(0);
    repo.write("later", MAIN);
    repo.git(&["add", "later"]);
    repo.mergefix(&["report", "--format", "commit"])
        .says("4 files conflicted: 1 resolved by mergefix, 2 resolved by hand, 1 still open");
    assert_eq!(entry(&repo.json(&["report"], 0), "open")["resolves"], false);
}
