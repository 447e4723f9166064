//! `sync` with the real `gh`, against a mock of the API.

use serde_json::json;

use crate::github_mock::GitHub;
use crate::support::remote::*;
use crate::support::*;

pub const UPDATE: [&str; 5] = ["sync", "--pr", "1", "--commit", "--push"];

/// A clone on `main` that has no local `topic`.
pub fn project(files: &[(&str, [&str; 3])]) -> (GitHub, Repo, Repo) {
    let (clone, origin) = behind_remote(files);
    clone.git(&["switch", "-q", "main"]);
    clone.git(&["branch", "-q", "-D", "topic"]);
    let (github, clone) = GitHub::serve(&clone, &origin);
    (github, clone, origin)
}

pub fn with_pull_request() -> (GitHub, Repo, Repo) {
    let (github, repo, origin) = project(&[("f.py", IMPORTS)]);
    github.add_pull("topic", |pull| pull["body"] = json!("Needs c."));
    (github, repo, origin)
}

#[test]
fn a_pull_request_is_checked_out_updated_pushed_and_reviewed() {
    let (github, repo, origin) = with_pull_request();
    repo.looks(&["sync", "--pr", "1", "--dry-run"])
        .exits(0)
        .says("Merging origin/main into topic");
    let report = repo.json(&[&UPDATE[..], &["--comment"]].concat(), 0);
    assert_eq!(
        [
            &report["pull_request"]["title"],
            &report["pull_request"]["description"],
            &report["branch"]
        ],
        ["Add c", "Needs c.", "topic"]
    );
    assert_eq!(origin.git(&["show", "topic:f.py"]), UNITED_IMPORTS);
    assert!(
        origin
            .git(&["log", "-1", "--format=%B", "topic"])
            .contains("Pull request #1: Add c")
    );
    let review = &github.state().reviews[0];
    assert_eq!(
        json!([
            review["commit_id"],
            review["event"],
            review["comments"][0]["path"]
        ]),
        json!([origin.id("topic"), "COMMENT", "f.py"])
    );
}

#[test]
fn comments_that_github_refuses_move_into_the_body() {
    let (github, repo, _) = with_pull_request();
    github.state().refuses_line_comments = true;
    repo.mergefix(&[&UPDATE[..], &["--comment"]].concat())
        .exits(0)
        .says("comments in the body");
    assert_mentions(&github.state().reviews[0]["body"], "### `f.py:2`");
}

#[test]
fn a_fork_gets_a_branch_of_its_own_and_is_pushed_to_only_if_it_allows_that() {
    let (github, repo, origin) = project(&[("f.py", IMPORTS)]);
    let fork = origin.at("../fork.git");
    origin.git(&["init", "-q", "--bare", fork.root.to_str().unwrap()]);
    origin.git(&["push", "-q", fork.root.to_str().unwrap(), "topic:main"]);
    origin.git(&["update-ref", "refs/pull/1/head", "topic"]);
    github.add_pull("main", |pull| {
        pull["head"]["repo"] = json!({ "full_name": "someone/project", "clone_url": fork.root })
    });
    repo.mergefix(&UPDATE).refuses("does not allow pushes");
    github.state().pulls[0]["maintainer_can_modify"] = json!(true);
    let main = origin.id("main");
    repo.mergefix(&UPDATE).exits(0);
    assert_eq!(
        [fork.id("main"), origin.id("main")],
        [repo.id("pr/1"), main]
    );
}

#[test]
fn open_pr_opens_one_and_only_one() {
    let (github, repo, _) = project(&[("f.py", IMPORTS)]);
    let open = ["--commit", "--push", "--open-pr"];
    repo.mergefix(
        &[
            &["sync", "origin/topic", "--into", "origin/main"][..],
            &open,
        ]
        .concat(),
    )
    .exits(0)
    .says("opened pull request #1");
    repo.mergefix(&[&["sync", "origin/main"][..], &open].concat())
        .exits(0);
    let pulls = &github.state().pulls;
    assert_eq!(
        json!([
            pulls.len(),
            pulls[0]["head"]["ref"],
            pulls[0]["base"]["ref"],
            pulls[0]["title"]
        ]),
        json!([
            1,
            "merge/topic-into-main",
            "main",
            "Merge origin/topic into main"
        ])
    );
    assert_mentions(&pulls[0]["body"], "| `f.py` | content | auto | resolved |");
}

#[test]
fn trouble_with_github_changes_nothing() {
    let (github, repo, _) = with_pull_request();
    repo.make_dirty();
    github.add_pull("topic", |pull| pull["state"] = json!("closed"));
    github.add_pull("--upload-pack=touch owned", |_| ());
    repo.looks(&["sync", "--pr", "2"])
        .refuses("pull request #2 is closed");
    repo.looks(&["sync", "--pr", "3"])
        .refuses("not a valid name");
    repo.looks(&["sync", "--pr", "9"]).refuses("HTTP 404");
    for token in ["", "wrong"] {
        repo.with_env("GH_TOKEN", token)
            .looks(&UPDATE)
            .refuses("not logged in");
    }
}

#[test]
fn a_pull_request_is_named_by_number_or_by_url() {
    let (_github, repo, _) = with_pull_request();
    for name in ["#1", "https://github.com/example/project/pull/1/files"] {
        repo.looks(&["sync", "--pr", name, "--dry-run"])
            .exits(0)
            .says("Merging origin/main into topic");
    }
    repo.looks(&["sync", "--pr", "topic"])
        .exits(2)
        .warns("give a number");
    repo.with_env("GH_REPO", "me/other")
        .looks(&["sync", "--pr", "https://github.com/example/project/pull/1"])
        .refuses("not a remote of this clone");
}

#[test]
fn a_branch_that_another_worktree_uses_is_left_alone() {
    let (_github, repo, _) = with_pull_request();
    repo.git(&["worktree", "add", "-q", "../other", "topic"]);
    let other = repo.at("../other");
    let refuses = |cause: &str| {
        repo.looks(&UPDATE).refuses(cause);
        repo.looks(&["sync", "--pr", "1", "--worktree"])
            .refuses(cause);
    };
    refuses("topic is checked out in the worktree at");

    other
        .run("git", &["rebase", "--exec", "false", "HEAD~"])
        .exits(1);
    refuses("topic is being rebased");
    other.git(&["rebase", "--abort"]);

    other.git(&["bisect", "start"]);
    other.git(&["switch", "-q", "--detach"]);
    refuses("topic is being bisected");
    other.git(&["bisect", "reset"]);

    other.mergefix(&UPDATE).exits(0);
}
