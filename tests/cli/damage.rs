//! `verify` on merges that have no markers, and with the policy's checks.

use serde_json::{Value, json};

use crate::support::remote::*;
use crate::support::*;
use crate::verify::findings;

fn resolved_by_hand(path: &str, versions: [&str; 3], result: &str) -> Repo {
    let repo = Repo::new();
    repo.diverge_files(&[(path, versions)]);
    repo.run("git", &["merge", "--no-commit", "topic"]);
    repo.write(path, result);
    repo.git(&["add", path]);
    repo
}

#[test]
fn each_kind_of_damage_is_found_during_the_merge_and_in_its_commit() {
    let function = |name: &str, body: &str| format!("def {name}():\n    return {body}\n\n\n");
    let (old, by_main, by_topic) = (
        function("old", "0"),
        function("new", "1"),
        function("new", "2"),
    );
    let log = [
        "# Log\n\n## Unreleased\n\n- a\n\n## 1.0\n",
        "# Log\n\n## Unreleased\n\n## 1.1\n\n- a\n\n## 1.0\n",
        "# Log\n\n## Unreleased\n\n- a\n- b\n\n## 1.0\n",
    ];
    let cases: [(&str, [&str; 3], &str, &str); 4] = [
        ("f", [BASE, MAIN, TOPIC], MAIN, "lost-change f:11"),
        (
            "f.py",
            [
                &old,
                &format!("{by_main}{old}"),
                &format!("{old}{by_topic}"),
            ],
            &format!("{by_main}{old}{by_topic}"),
            "doubled f.py:9",
        ),
        (
            "f.json",
            ["{\n}\n", "{\n\"a\": 1\n}\n", "{\n\"b\": 2\n}\n"],
            "{\n\"a\": 1\n\"b\": 2\n}\n",
            "syntax f.json:",
        ),
        (
            "CHANGELOG.md",
            log,
            "# Log\n\n## Unreleased\n\n## 1.1\n\n- a\n- b\n\n## 1.0\n",
            "released-bullet CHANGELOG.md:8",
        ),
    ];
    for (path, versions, result, expected) in cases {
        let repo = resolved_by_hand(path, versions, result);
        let found = findings(&repo, &[], 1);
        assert!(
            found.iter().any(|finding| finding.starts_with(expected)),
            "{expected}: {found:?}"
        );
        assert_eq!(findings(&repo, &["--staged"], 1), found);
        repo.commit("merge");
        assert_eq!(findings(&repo, &["--commit", "HEAD"], 1), found);
    }
}

#[test]
fn a_good_resolution_is_clean_and_an_unstaged_slip_is_not() {
    let repo = resolved_by_hand("f", [BASE, MAIN, TOPIC], &merged_for("agreed"));
    repo.mergefix(&["verify"]).exits(0);
    repo.write("f", TOPIC);
    assert_eq!(findings(&repo, &[], 1), ["lost-change f:6"]);
    repo.mergefix(&["verify", "--staged"]).exits(0);
}

#[test]
fn whole_files_that_a_merge_dropped_are_found() {
    let repo = Repo::new();
    repo.diverge_files(&[
        ("added", ["", "", "new\n"]),
        ("changed", ["a\n", "a\n", "b\n"]),
        ("deleted", ["x\n", "x\n", ""]),
        ("own", ["", "main\n", ""]),
    ]);
    repo.git(&["merge", "-s", "ours", "topic"]);
    assert_eq!(
        findings(&repo, &["--commit", "HEAD"], 1),
        [
            "lost-change added:1",
            "lost-change changed:1",
            "lost-change deleted:1"
        ]
    );
}

#[test]
fn renames_are_followed_and_no_false_alarm() {
    let repo = Repo::new();
    repo.diverge(
        |repo| repo.write("old/f", BASE),
        |repo| drop(repo.git(&["mv", "old", "new"])),
        |repo| (repo.write("old/f", TOPIC), repo.write("old/g", "added\n")).0,
    );
    repo.git(&[
        "-c",
        "merge.directoryRenames=true",
        "merge",
        "--no-commit",
        "topic",
    ]);
    repo.mergefix(&["verify"]).exits(0);
    repo.write("new/f", BASE);
    assert_eq!(findings(&repo, &[], 1), ["lost-change new/f:1"]);
}

#[test]
fn a_side_that_the_policy_chose_is_no_damage() {
    let repo = resolved_by_hand("f", [BASE, MAIN, TOPIC], MAIN);
    repo.rules(&["paths: f, strategy: ours"]);
    repo.mergefix(&["verify"]).exits(0);
}

#[test]
fn removed_names_and_fixmes_are_warnings() {
    let filler = "\n\nA = 1\nB = 2\nC = 3\nD = 4\n";
    let (base, renamed) = (
        format!("def old_helper():\n    pass\n{filler}"),
        format!("def new_helper():\n    pass\n{filler}"),
    );
    let repo = resolved_by_hand(
        "f.py",
        [&base, &renamed, &format!("{base}E = old_helper()\n")],
        &format!("{renamed}E = old_helper()\n"),
    );
    assert_eq!(findings(&repo, &[], 0), ["removed-name f.py:9"]);
    let repo = resolved_by_hand(
        "f",
        ["a\n", "b # FIXME: slow\n", "c\n"],
        "d # FIXME: check the merge\n",
    );
    repo.mergefix(&["verify"])
        .exits(0)
        .says("warning: the resolution added \"FIXME: check the merge\"")
        .says("warning: the resolution dropped \"FIXME: slow\"");
}

#[test]
fn annotations_for_ci() {
    let repo = Repo::new();
    repo.write("a,b %.c", "x\n<<<<<<< HEAD\n");
    repo.commit("markers");
    assert_eq!(
        repo.mergefix(&["verify", "--format", "github"])
            .exits(1)
            .stdout,
        "::error file=a%2Cb %25.c,line=2,title=mergefix marker::a stray conflict marker\n"
    );
    let sarif: Value = serde_json::from_str(
        &repo
            .mergefix(&["verify", "--format", "sarif"])
            .exits(1)
            .stdout,
    )
    .unwrap();
    let (run, result) = (&sarif["runs"][0], &sarif["runs"][0]["results"][0]);
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(
        json!([
            sarif["version"],
            run["tool"]["driver"]["rules"][0]["id"],
            result["ruleId"],
            result["level"],
            place["artifactLocation"]["uri"],
            place["region"]["startLine"]
        ]),
        json!(["2.1.0", "marker", "marker", "error", "a%2Cb%20%25.c", 2])
    );
}

const MANIFEST: &str = "[package]\nname = \"sample\"\nversion = \"0.1.0\"\nedition = \"2021\"\n";

fn cargo_project(files: &[(&str, [&str; 3])]) -> Repo {
    let common = [
        ("Cargo.toml", [MANIFEST; 3]),
        (".gitignore", ["target\nCargo.lock\n"; 3]),
        ("ci-config.yml", ["checks: {typecheck: true}\n"; 3]),
    ];
    Repo::merging(&[&common, files].concat()).with_env("CARGO_TARGET_DIR", "target")
}

#[test]
fn a_failure_in_a_file_without_conflict_names_the_commits_that_touch_it() {
    let repo = cargo_project(&[
        ("f.py", IMPORTS),
        (
            "src/lib.rs",
            [
                "pub mod user;\npub fn old() {}\n",
                "pub mod user;\npub fn new() {}\n",
                "pub mod user;\npub fn old() {}\n",
            ],
        ),
        (
            "src/user.rs",
            ["\n", "\n", "\npub fn call() { crate::old() }\n"],
        ),
    ]);
    let expected = format!(
        "this file had no conflict. Commits that touch it, on main: none; on topic: {} \"on topic\"",
        &repo.id("topic")[..7]
    );
    repo.mergefix(&["resolve", "--checks"])
        .exits(1)
        .says("src/user.rs:2: the typecheck check (`cargo check")
        .says(&expected);
    assert_eq!(repo.unmerged().len(), 0);
    repo.mergefix(&["verify", "--checks"])
        .exits(1)
        .says(&expected);
    repo.write("src/user.rs", "\npub fn call() { crate::new() }\n");
    repo.mergefix(&["verify", "--checks"])
        .exits(0)
        .says("passed typecheck");
    repo.mergefix(&["report"])
        .says("## Checks\n\n- typecheck: `cargo check --workspace --all-targets` passed");
}

#[test]
fn a_resolution_that_a_check_points_to_becomes_a_conflict_again() {
    let repo = cargo_project(&[
        ("f.py", IMPORTS),
        (
            "src/lib.rs",
            [
                "pub const A: u8 = 1;\n",
                "pub const A: u8 = 2;\n",
                "pub const A: u8 = missing;\n",
            ],
        ),
    ]);
    repo.write(
        "ci-config.yml",
        repo.read("ci-config.yml")
            + "conflict_resolution: {rules: [{paths: '*.rs', strategy: theirs}]}\n",
    );
    let conflict = repo.read("src/lib.rs");
    let result = repo.json(&["resolve", "--checks"], 1);
    assert_eq!(
        json!([result["files_resolved"], result["files_blocked"]]),
        json!([["f.py"], ["src/lib.rs"]])
    );
    assert_eq!(
        (repo.unmerged(), repo.read("src/lib.rs")),
        (vec!["src/lib.rs".to_owned()], conflict)
    );
    repo.mergefix(&["undo"]).exits(0);
    assert_eq!(repo.unmerged().len(), 2);
}

#[test]
fn checks_that_cannot_run_are_refused_before_anything_changes() {
    let repo = Repo::merging(&[("f.py", IMPORTS)]);
    repo.looks(&["resolve", "--checks"])
        .refuses("the policy has no checks");
    repo.write("ci-config.yml", "checks: {test: true}\n");
    repo.looks(&["resolve", "--checks"])
        .refuses("no usual test command was found");
    repo.write(
        "ci-config.yml",
        "checks: {test: sleep 600, timeout: 0.2}\nauto_fix: {eslint_autofix: true}\n",
    );
    repo.looks(&["verify", "--checks"])
        .exits(1)
        .says("timed out");
    repo.looks(&["verify", "--checks", "--commit", "topic"])
        .refuses("is not checked out");
    repo.looks(&["verify", "--fix"])
        .refuses("needs the project's own eslint");
}
