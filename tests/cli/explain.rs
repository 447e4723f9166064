//! `explain`, and the assessment in `plan`.

use serde_json::{Value, json};

use crate::support::*;

fn source(timeout: &str) -> String {
    format!(
        "import os\n\n\ndef connect(host):\n    log(host)\n    timeout = {timeout}\n    return dial(host, timeout)\n"
    )
}

fn commit_as(repo: &Repo, author: &str, message: &str) {
    repo.with_env("GIT_AUTHOR_NAME", author).commit(message);
}

/// `main` has a feature; `topic` has a security fix with a test, from a merged pull request.
pub fn fix_against_feature() -> Repo {
    let repo = Repo::new();
    repo.write("net.py", source("30"));
    repo.commit("base");
    repo.git(&["branch", "topic"]);
    repo.write("net.py", source("60"));
    commit_as(&repo, "Author A", "feat: allow slow links (#12)");
    repo.write("net.py", source("60").replace("import os", "import sys"));
    commit_as(&repo, "Bystander", "Fix the import");
    repo.git(&["checkout", "-q", "-b", "work", "topic"]);
    repo.write("net.py", source("5"));
    repo.write("tests/test_net.py", "assert True\n");
    commit_as(
        &repo,
        "Author B",
        "Shorten the timeout\n\nMitigates CVE-2000-0001.",
    );
    repo.git(&["checkout", "-q", "topic"]);
    repo.git(&[
        "merge",
        "--no-ff",
        "work",
        "-m",
        "Merge pull request #34 from fork/work",
    ]);
    repo.git(&["checkout", "-q", "main"]);
    repo.merge();
    repo
}

pub fn hunks(repo: &Repo, path: &str) -> Vec<Value> {
    entry(&repo.json(&["explain", path], 0), path)["hunks"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn a_hunk_comes_with_its_place_its_authors_and_ranked_options() {
    let hunk = &hunks(&fix_against_feature(), "net.py")[0];
    assert_mentions(&hunk["within"], "connect");
    assert_eq!(
        [&hunk["status"], &hunk["relation"]],
        ["left", "contradictory"]
    );
    let facts = |side: &Value| {
        json!([
            side["changed_words"],
            side["intent"],
            side["has_tests"],
            side["commits"].as_array().unwrap().len(),
            side["commits"][0]["author"],
            side["commits"][0]["pull_request"]
        ])
    };
    assert_eq!(
        facts(&hunk["ours"]),
        json!([["60"], "feature", false, 1, "Author A", 12])
    );
    assert_eq!(
        facts(&hunk["theirs"]),
        json!([["5"], "security", true, 1, "Author B", 34])
    );
    assert_eq!(hunk["options"][0]["choice"], "theirs");
    assert_mentions(
        &hunk["options"][0]["reason"],
        "topic's commits are a security fix and main's are a feature",
    );
}

#[test]
fn the_text_points_at_changed_words_and_intent_settles_nothing() {
    let repo = fix_against_feature();
    repo.looks(&["explain"])
        .exits(0)
        .says("    -     timeout = 30\n    +     timeout = 60\n")
        .says("recommended: take topic's lines")
        .says("in `connect`, main set `timeout` to `60`, topic to `5`")
        .says("(#34)");
    assert!(
        repo.mergefix(&["explain", "--color", "always"])
            .stdout
            .contains("\x1b[32m60")
    );
    repo.looks(&["resolve", "--accept-suggestions"]).exits(1);
}

#[test]
fn logic_is_recommended_before_formatting() {
    let repo = Repo::merging(&[("f.c", ["f(a,b);\n", "f(a, b);\n", "g(a,b);\n"])]);
    repo.policy("engine: [{disable: [formatting, same-line]}]");
    let options = hunks(&repo, "f.c")[0]["options"].clone();
    assert_eq!(options[0]["choice"], "theirs");
    assert_mentions(&options[0]["reason"], "main changed only white space");
}

#[test]
fn with_less_history_it_says_so() {
    let repo = Repo::new();
    repo.diverge_at(&["f"]);
    repo.git(&[
        "clone",
        "-q",
        "--depth=2",
        "--no-single-branch",
        &format!("file://{}", repo.root.display()),
        "../shallow",
    ]);
    let shallow = repo.at("../shallow");
    shallow.git_stops(&["merge", "origin/topic"]);
    shallow
        .mergefix(&["explain"])
        .exits(0)
        .says("shallow clone");
    repo.git_stops(&["cherry-pick", "-n", "topic"]);
    repo.mergefix(&["explain"])
        .exits(0)
        .says("authors and intent are unknown")
        .says("value = topic");
}

#[test]
fn the_plan_assesses_each_file_and_puts_the_most_pressing_first() {
    let edit = [BASE, MAIN, TOPIC];
    let repo = Repo::merging(&[
        ("a-settled.txt", edit),
        ("docs/guide.md", edit),
        ("logo.png", ["\0a", "\0b", "\0c"]),
        (
            "src/api.py",
            ["def load(a):\n", "def load(b):\n", "def load(c):\n"],
        ),
        ("src/gone.py", [BASE, MAIN, ""]),
        ("src/imports.py", ["import a\n", "import b\n", "import c\n"]),
        ("src/logic.py", edit),
        ("settings.ini", edit),
        ("tests/check.py", edit),
        ("yarn.lock", edit),
    ]);
    repo.policy(
        "require_manual: [yarn.lock, src/imports.py]\nrules: [{paths: '*.txt', strategy: ours}]",
    );
    let plan = repo.json(&["plan"], 0);
    let rows: Vec<String> = plan["files"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| {
            ["path", "category", "impact", "risk"]
                .map(|key| file[key].as_str().unwrap())
                .join(" ")
        })
        .collect();
    assert_eq!(
        rows,
        [
            "src/gone.py deleted P0 high",
            "src/api.py logic P0 high",
            "settings.ini config P1 medium",
            "src/logic.py logic P1 medium",
            "yarn.lock generated P1 medium",
            "src/imports.py imports P2 low",
            "tests/check.py tests P2 low",
            "docs/guide.md docs P3 low",
            "logo.png binary P3 low",
            "a-settled.txt docs P3 low",
        ]
    );
    assert_eq!(
        (
            &plan["files"][1]["complexity"],
            &plan["files"][1]["factors"]
        ),
        (
            &json!(4),
            &json!([
                "both sides changed the same lines (+2)",
                "other code depends on it (+1)"
            ])
        )
    );
    for format in ["text", "markdown"] {
        let text = repo.mergefix(&["plan", "--format", format]).stdout;
        assert!(
            ["src/gone.py", "src/logic.py", "logo.png", "a-settled.txt"]
                .map(|path| text.find(path).unwrap())
                .is_sorted(),
            "{text}"
        );
    }
}
