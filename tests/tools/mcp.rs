//! `mergefix mcp`, with the official TypeScript client.

use serde_json::{Value, json};

use crate::support::*;

const IMPORTS: [&str; 3] = ["import a\n", "import a\nimport b\n", "import a\nimport c\n"];
const KEY: [&str; 3] = [
    "{\n  \"key\": 1\n}\n",
    "{\n  \"key\": 2\n}\n",
    "{\n  \"key\": 3\n}\n",
];

/// Makes the calls, each a tool and its input, over one connection.
fn session(repo: &Repo, calls: &Value) -> Value {
    let tools = std::env::var("MERGEFIX_TEST_TOOLS").expect("run `. .ci/install` first");
    let client = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/tools/mcp_client.cjs");
    let ran = repo
        .with_env("NODE_PATH", format!("{tools}/mcp/node_modules"))
        .run("node", &[client, MERGEFIX, &calls.to_string()])
        .exits(0);
    serde_json::from_str(&ran.stdout).unwrap()
}

fn call(repo: &Repo, tool: &str, input: &Value) -> Value {
    session(repo, &json!([[tool, input]]))[0]["structuredContent"].clone()
}

fn first_open_hunk(repo: &Repo) -> Value {
    call(repo, "open_hunks", &json!({}))["files"][0]["hunks"][0].clone()
}

#[test]
fn no_tool_commits_or_pushes() {
    let listed = session(&Repo::new(), &json!([["list", {}]]));
    let tools = listed[0]["tools"].as_array().unwrap();
    let mut names: Vec<&str> = tools
        .iter()
        .map(|tool| tool["name"].as_str().unwrap())
        .collect();
    names.sort_unstable();
    assert_eq!(
        names,
        [
            "open_hunks",
            "plan",
            "predict",
            "resolve",
            "submit_hunk",
            "undo",
            "verify"
        ]
    );
}

#[test]
fn an_agent_resolves_a_merge_and_corrects_a_text_that_fails_the_audit() {
    let repo = Repo::merging(&[("a.py", IMPORTS), ("dir/b.json", KEY)]);
    let (head, agent) = (repo.id("HEAD"), repo.at("dir"));
    let answers = session(&agent, &json!([["plan", {}], ["resolve", {}]]));
    assert_eq!(
        entry(&answers[0]["structuredContent"], "a.py")["resolves"],
        true
    );
    assert_eq!(
        answers[1]["structuredContent"]["files_blocked"],
        json!(["dir/b.json"])
    );

    let hunk = first_open_hunk(&agent);
    assert_eq!(
        [&hunk["context_before"], &hunk["theirs"]["text"]],
        ["{\n", "  \"key\": 3\n"]
    );
    let submit = |text: &str| {
        call(
            &agent,
            "submit_hunk",
            &json!({"id": hunk["id"], "text": text}),
        )
    };
    let refused = submit("  \"key\": 2,\n  \"key\": 3\n");
    assert_eq!(refused["accepted"], false);
    assert_mentions(&refused["findings"][0]["message"], "key");
    assert_eq!(submit("  \"key\": 23\n")["accepted"], true);

    assert_eq!(call(&agent, "verify", &json!({}))["success"], true);
    assert_eq!(repo.staged("dir/b.json"), "{\n  \"key\": 23\n}\n");
    assert_eq!(repo.id("HEAD"), head);
    let report = repo.mergefix(&["report"]).says("agent").stdout;
    assert!(!report.contains("person"), "{report}");

    call(&agent, "undo", &json!({"paths": ["dir/b.json"]}));
    assert_eq!(repo.unmerged(), ["dir/b.json"]);
}

#[test]
fn predict_needs_no_merge() {
    let repo = Repo::new();
    repo.diverge_files(&[("b.json", KEY)]);
    let prediction = call(&repo, "predict", &json!({"refs": ["topic"]}));
    assert_eq!(prediction["refs"][0]["files"][0]["path"], "b.json");
}

#[test]
fn bad_input_is_an_error_that_changes_nothing_and_the_server_goes_on() {
    let repo = Repo::merging(&[("b.json", KEY)]);
    repo.policy("require_manual: '*.json'");
    let (id, before) = (&first_open_hunk(&repo)["id"], repo.snapshot());
    let answers = session(
        &repo,
        &json!([
            ["submit_hunk", {"id": "0123456789ab", "choice": "ours"}],
            ["submit_hunk", {"id": id}],
            ["submit_hunk", {"id": id, "choice": "ours"}],
            ["plan", {"paths": ["../elsewhere"]}],
            ["plan", {}],
        ]),
    );
    let failed: Vec<_> = answers
        .as_array()
        .unwrap()
        .iter()
        .map(|answer| &answer["isError"])
        .collect();
    assert_eq!(failed, [true, true, true, true, false]);
    assert_mentions(&answers[2]["structuredContent"]["message"], "for a person");
    assert_eq!(repo.snapshot(), before);
}
