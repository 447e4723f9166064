//! Deciding without a terminal: `--choose`, saved plans, and files that have only markers.

use serde_json::{Value, json};

use crate::explain::hunks;
use crate::support::*;

/// Three hunks that no rule settles; the first and the last are alike.
pub fn three_hunks(first: &str, second: &str, third: &str) -> String {
    format!("a = {first}\n1\n2\n3\n4\nb = {second}\n5\n6\n7\n8\nc = {third}\n")
}

pub fn three_conflicts() -> Repo {
    Repo::merging(&[(
        "f",
        [
            &three_hunks("old", "older", "old"),
            &three_hunks("main", "mine", "main"),
            &three_hunks("topic", "yours", "topic"),
        ],
    )])
}

pub fn ids(repo: &Repo, path: &str) -> Vec<String> {
    hunks(repo, path)
        .iter()
        .map(|hunk| hunk["id"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn choices_add_up_over_runs_under_stable_ids_and_undo_takes_them_back() {
    let repo = three_conflicts();
    let first = ids(&repo, "f");
    repo.tries(
        &["resolve", "--choose", &format!("{}=ours", first[0])],
        1,
        drop,
    );
    assert_eq!(repo.planned("f")["result"], "left");

    repo.mergefix(&["resolve", "--choose", &format!("{}=theirs", first[0])])
        .exits(1);
    assert!(repo.read("f").starts_with("a = topic\n"));
    assert_eq!(ids(&repo, "f"), first);
    repo.write("../mine", "c = written");
    repo.mergefix(&[
        "resolve",
        "--choose",
        &format!("{}=both", first[1]),
        "--choose",
        &format!("{}=@../mine", first[2]),
    ])
    .exits(0);
    assert_eq!(
        repo.staged("f"),
        three_hunks("topic", "mine\nb = yours", "written")
    );
}

#[test]
fn a_choice_that_cannot_apply_changes_nothing() {
    let repo = three_conflicts();
    let id = &ids(&repo, "f")[0];
    repo.looks(&["resolve", "--choose", "0123456789ab=ours"])
        .refuses("no conflict has the id 0123456789ab");
    repo.looks(&["resolve", "--choose", &format!("{id}=suggestion")])
        .refuses("has no option \"suggestion\"");
    repo.looks(&["resolve", "--choose", &format!("{id}=their")])
        .refuses("did you mean \"theirs\"");
    repo.looks(&["resolve", "--choose", &format!("{id}=@f")])
        .refuses("still has conflict markers");
    repo.write("f", "mine\n");
    repo.looks(&["resolve", "--choose", &format!("{id}=ours")])
        .refuses("edited by hand");
}

#[test]
fn whole_files_and_manual_files_can_be_chosen_in() {
    let repo = Repo::merging(&[
        ("binary", ["\0a", "\0b", "\0c"]),
        ("gone", [BASE, MAIN, ""]),
        (
            "manual.py",
            ["import a\n", "import a\nimport b\n", "import a\nimport c\n"],
        ),
    ]);
    repo.policy("require_manual: manual.py");
    let choices = [
        ("binary", "ours"),
        ("gone", "theirs"),
        ("manual.py", "suggestion"),
    ]
    .map(|(path, choice)| format!("--choose={}={choice}", ids(&repo, path)[0]));
    repo.tries(
        &["resolve", &choices[0], &choices[1], &choices[2]],
        0,
        |_| {
            assert_eq!(
                (
                    repo.staged("binary"),
                    repo.exists("gone"),
                    repo.staged("manual.py")
                ),
                (
                    "\0b".to_owned(),
                    false,
                    "import a\nimport b\nimport c\n".to_owned()
                )
            );
        },
    );
}

#[test]
fn a_choice_is_remembered_when_the_conflict_comes_again_until_it_is_forgotten() {
    let repo = Repo::conflicted(&["f"]);
    repo.mergefix(&[
        "resolve",
        "--choose",
        &format!("{}=theirs", ids(&repo, "f")[0]),
    ])
    .exits(0);
    repo.git(&["merge", "--abort"]);
    repo.merge();
    repo.tries(&["resolve"], 0, |ran| {
        drop(ran.says("takes topic's lines, as chosen earlier"))
    });
    repo.tries(
        &["resolve", "--strategy", "ours", "--scope", "hunks"],
        0,
        |_| assert_eq!(repo.staged("f"), merged_for("main")),
    );
    repo.mergefix(&["resolve", "--forget"]).exits(1);
    repo.mergefix(&["resolve"]).exits(1);
}

/// Stored formats: what version 1 wrote must open in every later release.
#[test]
fn version_1_decisions_and_plans_open() {
    let repo = Repo::conflicted(&["f"]);
    repo.write(
        "../plan.json",
        include_str!("../../fixtures/formats/plan-1.json"),
    );
    repo.tries(&["resolve", "--plan", "../plan.json"], 0, |_| {
        assert_eq!(repo.staged("f"), merged_for("main"))
    });
    repo.write(
        ".git/mergefix/decisions.json",
        include_str!("../../fixtures/formats/decisions-1.json"),
    );
    repo.tries(&["resolve"], 0, |_| {
        assert_eq!(repo.staged("f"), merged_for("x"))
    });
}

fn save_plan(repo: &Repo, edit: impl FnOnce(&mut Value)) {
    let mut plan = repo.json(&["plan"], 0);
    edit(&mut plan);
    repo.write("../plan.json", plan.to_string());
}

const APPLY: [&str; 3] = ["resolve", "--plan", "../plan.json"];

#[test]
fn a_reviewed_plan_brings_strategies_but_no_commands() {
    let repo = Repo::conflicted(&["a", "b", "c", "d.out"]);
    repo.rules(&[
        "paths: d.out, strategy: regenerate, run: 'echo policy > d.out'",
        "paths: c, strategy: ours",
    ]);
    save_plan(&repo, |plan| {
        plan["files"]
            .as_array_mut()
            .unwrap()
            .retain(|file| file["path"] != "c");
        plan["files"][0]["strategy"] = json!("theirs");
        plan["files"][1]["strategy"] = json!("regenerate");
        plan["files"][1]["run"] = json!("touch ../owned");
        plan["commands"][0]["run"] = json!("touch ../owned");
    });
    repo.mergefix(&APPLY).exits(1).says("not in the saved plan");
    assert_eq!(
        (
            repo.staged("a"),
            repo.staged("d.out"),
            repo.unmerged(),
            repo.exists("../owned")
        ),
        (
            TOPIC.to_owned(),
            "policy\n".to_owned(),
            vec!["b".to_owned(), "c".to_owned()],
            false
        )
    );
}

#[test]
fn a_stale_or_broken_plan_changes_nothing() {
    let repo = Repo::conflicted(&["a", "b"]);
    repo.policy("default: ours");
    type Edit = fn(&mut Value);
    let edits: [(Edit, &str); 4] = [
        (
            |plan| plan["files"][0]["strategy"] = json!("their"),
            "a: unknown strategy",
        ),
        (
            |plan| plan["files"][0]["path"] = json!("../escape"),
            "not a path inside the work tree",
        ),
        (|plan| plan["schema_version"] = json!(2), "not 2"),
        (|plan| plan["files"] = json!(1), "not a plan"),
    ];
    for (edit, complaint) in edits {
        save_plan(&repo, edit);
        repo.looks(&APPLY).refuses(complaint);
    }
    save_plan(&repo, |_| ());
    repo.git(&["add", "b"]);
    repo.looks(&APPLY)
        .refuses("the stages of b no longer match");
}

fn imports_in_conflict(style: &str) -> Repo {
    let repo = Repo::new();
    repo.git(&["config", "merge.conflictStyle", style]);
    repo.diverge_files(&[(
        "f.py",
        ["import a\n", "import a\nimport b\n", "import a\nimport c\n"],
    )]);
    repo.merge();
    repo.git(&["add", "f.py"]);
    repo
}

fn forget_stages(repo: &Repo) {
    repo.commit("with markers");
    repo.git(&["update-index", "--clear-resolve-undo"]);
}

#[test]
fn markers_that_were_staged_by_mistake_or_show_their_base_go_to_the_engine() {
    let (staged, committed) = (imports_in_conflict("merge"), imports_in_conflict("diff3"));
    forget_stages(&committed);
    for repo in [staged, committed] {
        assert_eq!(
            entry(&repo.json(&["plan", "f.py"], 0), "f.py")["conflict"],
            "markers"
        );
        repo.tries(&["resolve", "f.py"], 0, |_| {
            assert_eq!(repo.staged("f.py"), "import a\nimport b\nimport c\n")
        });
    }
}

#[test]
fn markers_without_a_base_are_only_settled_by_a_choice() {
    let repo = imports_in_conflict("merge");
    forget_stages(&repo);
    repo.looks(&["resolve", "f.py"])
        .exits(1)
        .says("the markers do not show the base");
    assert_eq!(hunks(&repo, "f.py")[0]["base"], Value::Null);
    repo.tries(&["resolve", "f.py", "--strategy", "theirs"], 0, |_| {
        assert_eq!(repo.staged("f.py"), "import a\nimport c\n")
    });
    repo.tries(
        &[
            "resolve",
            "f.py",
            "--choose",
            &format!("{}=both", ids(&repo, "f.py")[0]),
        ],
        0,
        |_| assert_eq!(repo.staged("f.py"), "import a\nimport b\nimport c\n"),
    );
    repo.write(
        "f.py",
        "<<<<<<< HEAD\n=======\nkept or deleted?\n>>>>>>> topic\n",
    );
    repo.looks(&["resolve", "f.py"]).exits(1);
    repo.write("f.py", "<<<<<<< HEAD\nhalf\n");
    repo.looks(&["resolve", "f.py"])
        .refuses("markers are incomplete");
}

#[test]
fn a_remembered_choice_gives_way_to_a_named_strategy_and_a_reviewed_plan() {
    let repo = Repo::conflicted(&["a"]);
    let plan = repo.outside("plan.json");
    repo.mergefix(&["plan", "--out", &plan]).exits(0);
    let id = repo.planned("a")["hunks"][0]["id"]
        .as_str()
        .unwrap()
        .to_owned();
    repo.mergefix(&["resolve", "--choose", &format!("{id}=theirs")])
        .exits(0);
    repo.git(&["merge", "--abort"]);
    repo.merge();
    repo.looks(&["resolve", "--strategy", "manual", "a"])
        .exits(1);
    repo.looks(&["resolve", "--plan", &plan]).exits(1);
    repo.mergefix(&["resolve"]).exits(0);
}

/// A conflict in a function, and a choice for it that breaks the syntax.
fn broken_choice() -> (Repo, String) {
    let versions = ["a", "b", "c"].map(|value| format!("def f():\n    return {value}\n"));
    let repo = Repo::merging(&[("a.py", versions.each_ref().map(String::as_str))]);
    repo.write("../broken", "    return foo(\n");
    let choice = format!("--choose={}=@../broken", ids(&repo, "a.py")[0]);
    (repo, choice)
}

#[test]
fn a_choice_that_fails_the_audit_is_written_but_not_staged() {
    let (repo, choice) = broken_choice();
    let result = repo.json(&["resolve", &choice], 1);
    assert_eq!(result["findings"][0]["kind"], "syntax");
    assert_eq!(entry(&result, "a.py")["result"], "unstaged");
    assert!(repo.read("a.py").contains("foo("));
    // It is remembered, and is audited again.
    repo.mergefix(&["resolve"]).exits(1).says("--no-audit");
    assert_eq!(repo.unmerged(), ["a.py"]);
    let id = &ids(&repo, "a.py")[0];
    repo.mergefix(&["resolve", &format!("--choose={id}=ours")])
        .exits(0);
    assert_eq!(repo.staged("a.py"), "def f():\n    return b\n");
}

#[test]
fn the_user_may_overrule_the_audit() {
    let (repo, choice) = broken_choice();
    repo.tries(&["resolve", &choice, "--no-audit"], 0, |_| {
        assert!(repo.staged("a.py").contains("foo("))
    });
    repo.mergefix(&["resolve", &choice]).exits(1);
    repo.mergefix(&["resolve", "--no-audit"]).exits(0);
    assert!(repo.staged("a.py").contains("foo("));
}

#[test]
fn a_whole_side_is_not_audited_but_a_whole_written_file_is() {
    let repo = Repo::conflicted(&["f"]);
    let id = repo.planned("f")["id"].as_str().unwrap().to_owned();
    repo.tries(&["resolve", &format!("--choose={id}=ours")], 0, drop);
    repo.write("../mine", MAIN);
    let result = repo.json(&["resolve", &format!("--choose={id}=@../mine")], 1);
    assert_eq!(result["findings"][0]["kind"], "lost-change");
}
