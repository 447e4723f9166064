//! What each strategy writes, and which one applies.

use serde_json::json;

use crate::support::*;

#[test]
fn a_whole_side_says_what_it_drops() {
    let repo = Repo::conflicted(&["f"]);
    repo.rules(&["paths: f, strategy: ours, reason: main owns it"]);
    assert_eq!(
        repo.planned("f")["reason"],
        "takes the whole file from main, and so also drops 1 change of topic that did not conflict [f at ci-config.yml:3: main owns it]"
    );
    repo.mergefix(&["resolve"]).exits(0);
    assert_eq!([repo.read("f"), repo.staged("f")], [MAIN, MAIN]);
}

#[test]
fn scope_hunks_gives_what_git_gives_with_dash_x() {
    for side in ["ours", "theirs"] {
        let repo = Repo::conflicted(&["f"]);
        repo.rules(&[&format!("paths: f, strategy: {side}, scope: hunks")]);
        repo.mergefix(&["resolve"]).exits(0);
        let resolved = repo.staged("f");
        repo.git(&["merge", "--abort"]);
        repo.git(&["merge", "-X", side, "topic"]);
        assert_eq!(resolved, repo.read("f"));
    }
}

#[test]
fn the_executable_bit_is_merged_and_private_files_stay_private() {
    let repo = Repo::new();
    repo.diverge(
        |repo| repo.write("f", BASE),
        |repo| repo.write("f", MAIN),
        |repo| (repo.write("f", TOPIC), repo.chmod("f", 0o755)).0,
    );
    repo.merge();
    repo.chmod("f", 0o700);
    repo.tries(
        &["resolve", "--strategy", "ours", "--scope", "hunks"],
        0,
        |_| {
            assert_eq!(repo.mode("f"), 0o700);
            assert!(repo.git(&["ls-files", "--stage"]).starts_with("100755"));
        },
    );
}

#[test]
fn union_keeps_additions_but_not_two_edits_of_one_line() {
    let repo = Repo::merging(&[
        ("list", ["a\n", "a\nboth\nb", "a\nboth\nc"]),
        ("edited", [BASE, MAIN, TOPIC]),
    ]);
    let result = repo.json(&["resolve", "--strategy", "union"], 1);
    assert_eq!(
        (
            &result["success"],
            &result["files_resolved"],
            &result["files_blocked"]
        ),
        (&json!(false), &json!(["list"]), &json!(["edited"]))
    );
    assert_eq!(repo.staged("list"), "a\nboth\nb\nc");
}

#[test]
fn a_partly_settled_file_keeps_the_users_conflict_style_and_can_be_resolved_again() {
    let repo = Repo::new();
    repo.git(&["config", "merge.conflictStyle", "diff3"]);
    repo.write(".gitattributes", "f conflict-marker-size=10\n");
    repo.diverge_files(&[(
        "f",
        [
            BASE,
            &format!("{MAIN}x\n").replace("bottom\n", "bottom\n1\n2\n3\n4\n"),
            &format!("{BASE}1\n2\n3\n4\ny\n").replace("base", "topic"),
        ],
    )]);
    repo.merge();
    repo.mergefix(&["resolve", "--strategy", "union"])
        .exits(1)
        .says("1 hunk   in the file that still has other conflicts");
    let text = repo.read("f");
    assert!(text.starts_with("<<<<<<<<<< main\nvalue = main\n|||||||||| base\nvalue = base\n==========\nvalue = topic\n>>>>>>>>>> topic\n"), "{text}");
    assert_eq!(
        (text.matches("<<<<<<<<<<").count(), repo.unmerged().len()),
        (1, 1)
    );
    repo.mergefix(&["resolve", "--strategy", "ours"]).exits(0);
}

#[test]
fn precedence_runs_from_named_paths_down_to_the_default() {
    let repo = Repo::conflicted(&["locked", "ruled", "attributed", "driven", "plain"]);
    repo.write(
        ".gitattributes",
        "locked merge=ours\nruled merge=ours\nattributed merge=ours\ndriven merge=special\n",
    );
    repo.policy("require_manual: locked\ndefault: upstream\nrules:\n- {paths: [locked, ruled], strategy: theirs}\n- {paths: ruled, strategy: union}");
    let strategies = |args: &[&str]| {
        let plan = repo.json(args, 0);
        ["locked", "ruled", "attributed", "driven", "plain"]
            .map(|path| entry(&plan, path)["strategy"].as_str().unwrap().to_owned())
    };
    assert_eq!(
        strategies(&["plan"]),
        ["manual", "theirs", "ours", "manual", "upstream"]
    );
    assert_eq!(
        strategies(&["plan", "--strategy", "branch"]),
        ["manual", "branch", "branch", "branch", "branch"]
    );
    assert_eq!(
        strategies(&["plan", "--strategy", "branch", "."]),
        ["branch"; 5]
    );
}

#[test]
fn only_named_paths_are_touched() {
    let repo = Repo::conflicted(&["a/1", "a/2", "ab", "c"]);
    repo.mergefix(&["resolve", "--strategy", "ours", "a", "c"])
        .exits(0)
        .says("conflicts in 1 more file");
    assert_eq!(repo.unmerged(), ["ab"]);
}

#[test]
fn no_stage_leaves_the_index_alone() {
    let repo = Repo::conflicted(&["f"]);
    repo.tries(
        &["resolve", "--strategy", "theirs", "--no-stage"],
        0,
        |_| {
            assert_eq!(
                (repo.read("f"), repo.unmerged().len()),
                (TOPIC.to_owned(), 1)
            )
        },
    );
}
