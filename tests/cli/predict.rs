//! `predict`.

use serde_json::json;

use crate::support::remote::*;
use crate::support::*;

#[test]
fn it_tells_what_mergefix_would_settle_and_what_needs_a_person_and_changes_nothing() {
    let repo = Repo::new();
    repo.diverge_files(&[("easy.py", IMPORTS), ("hard", [BASE, MAIN, TOPIC])]);
    repo.write("hard", "dirty\n");
    let objects = repo.git(&["count-objects", "-v"]);
    repo.looks(&["predict", "topic", "main~"])
        .exits(1)
        .says("topic: 2 files would conflict\n\nWould need you (1)\n  hard:1 ")
        .says("main~: no conflicts");
    let topic = &repo.json(&["predict", "topic"], 1)["refs"][0];
    assert_eq!(
        json!([
            topic["needs_person"],
            entry(topic, "easy.py")["resolves"],
            entry(topic, "hard")["resolves"]
        ]),
        json!([true, true, false])
    );
    assert_eq!(repo.git(&["count-objects", "-v"]), objects);
    repo.rules(&["paths: hard, strategy: upstream"]);
    repo.mergefix(&["predict", "topic"])
        .exits(0)
        .says("mergefix would resolve (2)");
}

#[test]
fn the_default_is_the_deploy_targets_or_the_remotes_default_branch_fetched_on_request() {
    let (repo, _) = behind_remote(&[("f", [BASE, MAIN, TOPIC])]);
    repo.looks(&["predict"])
        .exits(0)
        .says("origin/main: no conflicts");
    repo.mergefix(&["predict", "--fetch"])
        .exits(1)
        .says("origin/main: 1 file would conflict");
    repo.git(&["branch", "preview", "topic"]);
    repo.write("ci-config.yml", "deploy_targets: [preview, main]\n");
    repo.mergefix(&["predict"])
        .exits(1)
        .says("origin/main: 1 file")
        .says("preview: no conflicts");
}

#[test]
fn a_bare_clone_uses_the_committed_policy() {
    let policy = "conflict_resolution: {rules: [{paths: f, strategy: ours}]}\n";
    let (_, bare) = behind_remote(&[("f", [BASE, MAIN, TOPIC]), ("ci-config.yml", [policy; 3])]);
    assert_eq!(
        entry(&bare.json(&["predict", "topic"], 0)["refs"][0], "f")["strategy"],
        "ours"
    );
}

#[test]
fn a_bare_clone_uses_the_committed_attributes() {
    let (_, bare) = behind_remote(&[
        ("dir/made.py", IMPORTS),
        ("dir/.gitattributes", ["made.py linguist-generated\n"; 3]),
        ("log", [BASE, MAIN, TOPIC]),
        (".gitattributes", ["log merge=union\n"; 3]),
    ]);
    let topic = &bare.json(&["predict", "topic"], 1)["refs"][0];
    assert_mentions(&entry(topic, "dir/made.py")["reason"], "linguist-generated");
    assert_eq!(topic["files"].as_array().unwrap().len(), 1, "{topic:#}");
}

#[test]
fn it_sees_a_number_clash_that_git_would_not_report() {
    let repo = Repo::new();
    repo.diverge_files(&[
        ("adr/0001-a.md", ["", "# A\n", ""]),
        ("adr/0001-b.md", ["", "", "# B\n"]),
    ]);
    repo.looks(&["predict", "topic"])
        .exits(0)
        .says("becomes adr/0002-a.md");
}

#[test]
fn bad_refs_are_refused() {
    let (repo, _) = behind_remote(&[("f.py", IMPORTS)]);
    repo.mergefix(&["predict", "nowhere"])
        .refuses("not a commit");
    repo.mergefix(&["predict", "--fetch", "origin/nowhere"])
        .refuses("cannot fetch");
    repo.mergefix(&["predict", "--", "--upload-pack=x"])
        .refuses("not a valid name");
}
