//! `sync` in a clone of a fork, where the real `gh` chooses upstream and git's default is the fork.

use serde_json::json;

use crate::github::UPDATE;
use crate::github_mock::{FORK, GitHub};
use crate::support::remote::*;
use crate::support::*;

const OPEN: [&str; 4] = ["sync", "--commit", "--push", "--open-pr"];

/// A clone on `topic`, whose `origin` is the fork. The fork's `main` is behind upstream's.
struct Forked {
    github: GitHub,
    clone: Repo,
    upstream: Repo,
    fork: Repo,
}

/// The remotes have GitHub's URLs, for `gh` to read. Git's `ssh` opens the local repositories.
fn forked() -> Forked {
    let (clone, upstream) = behind_remote(&[("f.py", IMPORTS)]);
    upstream.git(&["clone", "-q", "--bare", ".", "../fork.git"]);
    let fork = upstream.at("../fork.git");
    fork.git(&["update-ref", "refs/heads/main", "main~"]);
    let ssh = r#"#!/bin/sh
cd "$(dirname "$0")"
case $2 in *me/project*) folder=fork.git ;; *) folder=origin.git ;; esac
case $2 in git-upload-pack*) exec git upload-pack $folder ;; *) exec git receive-pack $folder ;; esac
"#;
    clone.write("../ssh", ssh);
    clone.chmod("../ssh", 0o755);
    clone.git(&["config", "core.sshCommand", &clone.outside("ssh")]);
    clone.git(&["config", "ssh.variant", "simple"]);
    clone.git(&[
        "remote",
        "set-url",
        "origin",
        &format!("git@github.com:{FORK}"),
    ]);
    clone.git(&[
        "remote",
        "add",
        "upstream",
        "git@github.com:example/project",
    ]);
    let (github, clone) = GitHub::serve(&clone, &upstream);
    Forked {
        github,
        clone: clone.with_env("GH_REPO", ""),
        upstream,
        fork,
    }
}

#[test]
fn a_pull_request_within_upstream_is_updated_there() {
    let Forked {
        github,
        clone,
        upstream,
        fork,
    } = forked();
    github.add_pull("topic", |_| ());
    let in_fork = fork.id("topic");
    clone.mergefix(&UPDATE).exits(0);
    assert_eq!(upstream.git(&["show", "topic:f.py"]), UNITED_IMPORTS);
    assert_eq!(fork.id("topic"), in_fork);
}

#[test]
fn your_own_pull_request_takes_its_base_from_upstream_and_is_pushed_to_your_fork() {
    let Forked {
        github,
        clone,
        upstream,
        fork,
    } = forked();
    github.add_pull("me:topic", |_| ());
    let in_upstream = upstream.id("topic");
    let report = clone.json(&UPDATE, 0);
    assert_eq!(
        [&report["source"], &report["branch"]],
        ["upstream/main", "topic"]
    );
    assert_eq!(fork.git(&["show", "topic:f.py"]), UNITED_IMPORTS);
    assert_eq!(upstream.id("topic"), in_upstream);
}

#[test]
fn a_url_works_when_upstream_is_not_a_remote() {
    let Forked {
        github,
        clone,
        fork,
        ..
    } = forked();
    github.add_pull("me:topic", |_| ());
    clone.git(&["remote", "remove", "upstream"]);
    clone.looks(&UPDATE).refuses("give its URL");
    let url = "https://github.com/example/project/pull/1";
    clone
        .mergefix(&["sync", "--pr", url, "--commit", "--push", "--comment"])
        .exits(0);
    assert_eq!(fork.git(&["show", "topic:f.py"]), UNITED_IMPORTS);
    assert_eq!(github.state().reviews.len(), 1);
}

#[test]
fn open_pr_brings_upstream_in_and_opens_one_pull_request_from_the_fork() {
    let Forked {
        github,
        clone,
        fork,
        ..
    } = forked();
    clone
        .mergefix(&OPEN)
        .exits(0)
        .says("opened pull request #1");
    assert_eq!(fork.git(&["show", "topic:f.py"]), UNITED_IMPORTS);
    clone.mergefix(&OPEN).exits(0);
    let pulls = &github.state().pulls;
    let (head, base) = (&pulls[0]["head"], &pulls[0]["base"]);
    assert_eq!(
        json!([
            pulls.len(),
            head["repo"]["full_name"],
            head["ref"],
            base["ref"]
        ]),
        json!([1, FORK, "topic", "main"])
    );
}
