//! `sync --watch`, with the real `gh`.

use serde_json::json;

use crate::github::{UPDATE, with_pull_request};
use crate::support::*;

/// Where all is well, this waits for more runs until the timeout, or for 15 seconds.
fn watch(repo: &Repo, timeout: &str) -> Ran {
    repo.mergefix(&[&UPDATE[..], &["--watch", "--watch-timeout", timeout]].concat())
}

#[test]
fn it_follows_every_page_of_runs_and_waits_for_mergeability() {
    let (github, repo, _) = with_pull_request();
    github.state().runs = vec![("lint", Some("success")), ("test", Some("success"))];
    github.state().polls_until_ready = 3;
    watch(&repo, "5m")
        .exits(0)
        .says("run \"test\" (success")
        .says("the pull request is mergeable");
    github.state().runs[1].1 = Some("failure");
    watch(&repo, "5m")
        .exits(1)
        .says("the run \"test\" (failure");
    github.state().runs[1].1 = None;
    watch(&repo, "1s")
        .exits(1)
        .says("had not finished after 1s");
    github.state().runs.clear();
    watch(&repo, "1s").exits(0).says("no Actions run started");
    github.state().pulls[0]["mergeable"] = json!(false);
    watch(&repo, "5m").exits(1).says("still conflicts");
}

#[test]
fn a_merged_pull_request_is_a_success_and_a_closed_one_is_not() {
    for (is_merged, status, words) in [
        (true, 0, "the pull request is merged"),
        (false, 1, "closed without being merged"),
    ] {
        let (github, repo, _) = with_pull_request();
        github.state().runs = vec![("test", Some("success"))];
        github.state().after_push =
            Some(json!({ "state": "closed", "merged": is_merged, "mergeable": null }));
        watch(&repo, "1s").exits(status).says(words);
    }
}

#[test]
fn a_failed_request_is_retried_but_not_for_ever() {
    let (github, repo, _) = with_pull_request();
    github.state().runs = vec![("test", Some("success"))];
    github.state().outages = 1;
    watch(&repo, "1s").exits(0).says("run \"test\" (success");
    assert_eq!(github.state().outages, 0);
    github.state().outages = usize::MAX;
    watch(&repo, "1s")
        .refuses("HTTP 502")
        .warns("topic is pushed");
}

#[test]
fn a_run_that_appears_late_counts() {
    for first in ["skipped", "success"] {
        let (github, repo, _) = with_pull_request();
        github.state().runs = vec![("label", Some(first))];
        github.state().late_run = Some((1, ("test", Some("failure"))));
        watch(&repo, "5m")
            .exits(1)
            .says("the run \"test\" (failure");
    }
}
