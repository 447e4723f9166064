//! `sync` with the real `gh`, against a mock of the API, and the Action's script.

use serde_json::json;

use crate::github_mock::GitHub;
use crate::support::remote::*;
use crate::support::*;

const UPDATE: [&str; 5] = ["sync", "--pr", "1", "--commit", "--push"];

/// A clone on `main` that has no local `topic`.
fn project(files: &[(&str, [&str; 3])]) -> (GitHub, Repo, Repo) {
    let (clone, origin) = behind_remote(files);
    clone.git(&["switch", "-q", "main"]);
    clone.git(&["branch", "-q", "-D", "topic"]);
    let (github, clone) = GitHub::serve(&clone, &origin);
    (github, clone, origin)
}

fn with_pull_request() -> (GitHub, Repo, Repo) {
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
    assert_mentions(&pulls[0]["body"], "| `f.py` | content | auto | settled |");
}

#[test]
fn watch_follows_every_page_of_runs_and_waits_for_mergeability() {
    let (github, repo, _) = with_pull_request();
    let watch = |timeout: &str| {
        repo.mergefix(&[&UPDATE[..], &["--watch", "--watch-timeout", timeout]].concat())
    };
    github.state().runs = vec![("lint", Some("success")), ("test", Some("success"))];
    github.state().polls_until_ready = 3;
    watch("5m")
        .exits(0)
        .says("run \"test\" (success")
        .says("the pull request is mergeable");
    github.state().runs[1].1 = Some("failure");
    watch("5m").exits(1).says("the run \"test\" (failure");
    github.state().runs[1].1 = None;
    watch("1s").exits(1).says("had not finished after 1s");
    github.state().runs.clear();
    watch("1s").exits(0).says("no Actions run started");
    github.state().pulls[0]["mergeable"] = json!(false);
    watch("5m").exits(1).says("still conflicts");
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

fn run_action(repo: &Repo, number: &str) -> (Ran, String) {
    repo.write("../output", "");
    let repo = repo
        .with_mergefix_on_path()
        .with_env("PULL_REQUEST", number)
        .with_env("GITHUB_OUTPUT", repo.outside("output"));
    (
        repo.run(
            "bash",
            &[concat!(
                env!("CARGO_MANIFEST_DIR"),
                "/.github/actions/sync/sync.sh"
            )],
        ),
        repo.read("../output"),
    )
}

#[test]
fn the_action_takes_its_policy_from_the_base_branch() {
    let own = "conflict_resolution: {require_manual: none, rules: [{paths: [f, ci-config.yml], strategy: upstream, scope: hunks}]}\n";
    let (github, repo, origin) = project(&[
        ("f", [BASE, MAIN, TOPIC]),
        (
            "ci-config.yml",
            ["# empty\n", own, "checks: {test: touch ../owned}\n"],
        ),
    ]);
    github.add_pull("topic", |_| ());
    repo.git(&["switch", "-q", "topic"]);
    let (ran, output) = run_action(&repo, "1");
    ran.exits(0);
    assert_eq!(
        (
            output.as_str(),
            origin.git(&["show", "topic:f"]),
            repo.exists("../owned")
        ),
        ("result=updated\n", merged_for("main"), false)
    );
}

#[test]
fn the_action_leaves_hard_conflicts_and_forks_alone() {
    let (github, repo, origin) = project(&[("f", [BASE, MAIN, TOPIC])]);
    github.add_pull("topic", |_| ());
    github.add_pull("topic", |pull| {
        pull["head"]["repo"]["full_name"] = json!("someone/project")
    });
    let before = origin.id("topic");
    assert_eq!(
        ["1", "2"].map(|number| run_action(&repo, number).1),
        ["result=needs-person\n", "result=skipped\n"]
    );
    run_action(&repo, "1; touch owned").0.exits(2);
    assert_eq!(origin.id("topic"), before);
}
