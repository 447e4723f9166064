//! `mergefix merge-file`, by itself and as git's merge driver.
#![cfg(unix)]
#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "test helpers fail by panicking"
)]

#[path = "cli/support/mod.rs"]
mod support;

use support::{MERGEFIX, Ran, Repo};

const IMPORTS: [&str; 3] = [
    "import abc\nimport sys\n",
    "import abc\nimport os\nimport sys\n",
    "import abc\nimport json\nimport sys\n",
];
const UNITED: &str = "import abc\nimport json\nimport os\nimport sys\n";
const VALUES: [&str; 3] = [
    "colour = 'red'\n",
    "colour = 'green'\n",
    "colour = 'blue'\n",
];

/// A folder outside any repository, with the three files in it.
fn folder(texts: [impl AsRef<[u8]>; 3]) -> Repo {
    let folder = Repo::folder();
    for (name, text) in ["base", "ours", "theirs"].into_iter().zip(texts) {
        folder.write(name, text);
    }
    folder
}

fn merge_file(folder: &Repo, options: &[&str]) -> Ran {
    folder.mergefix(
        &[
            &["merge-file", "base", "ours", "theirs", "--path", "app.py"],
            options,
        ]
        .concat(),
    )
}

fn with_driver(files: &[(&str, [&str; 3])]) -> Repo {
    let repo = Repo::new();
    let driver =
        format!("'{MERGEFIX}' merge-file %O %A %B --path %P --marker-size %L --labels %S %X %Y");
    repo.git(&["config", "merge.mergefix.driver", &driver]);
    repo.write(
        ".git/info/attributes",
        "* merge=mergefix conflict-marker-size=9\n",
    );
    repo.diverge_files(files);
    repo
}

#[test]
fn writes_over_ours_and_names_the_rule() {
    let folder = folder(IMPORTS);
    merge_file(&folder, &[])
        .exits(0)
        .warns("app.py:2: resolved by imports");
    assert_eq!(folder.read("ours"), UNITED);
}

#[test]
fn leaves_ours_alone_when_given_an_output() {
    let folder = folder(VALUES);
    merge_file(
        &folder,
        &[
            "-o",
            "out",
            "--marker-size",
            "3",
            "--labels",
            "old",
            "mine",
            "yours",
        ],
    )
    .exits(1)
    .warns("app.py:1: conflict");
    assert_eq!(
        folder.read("out"),
        "<<< mine\ncolour = 'green'\n===\ncolour = 'blue'\n>>> yours\n"
    );
    assert_eq!(folder.read("ours"), VALUES[1]);
}

#[test]
fn a_dash_as_the_output_is_standard_output() {
    let folder = folder(IMPORTS);
    let ran = merge_file(&folder, &["-o", "-"]).exits(0);
    assert_eq!(ran.stdout, UNITED);
    assert_eq!(folder.read("ours"), IMPORTS[1]);
    assert!(!folder.exists("-"));
}

#[test]
fn placeholders_that_an_old_git_does_not_fill_in_never_become_labels() {
    let ran = merge_file(&folder(VALUES), &["-o", "-", "--labels", "%S", "%X", "%Y"]);
    ran.exits(1).says("<<<<<<< ours\n").says(">>>>>>> theirs\n");
}

#[test]
fn the_driver_labels_the_markers_of_a_merge_as_git_does() {
    let repo = with_driver(&[("app.py", VALUES)]);
    repo.merge();
    assert_eq!(
        repo.read("app.py"),
        format!(
            "<<<<<<<<< HEAD\n{}=========\n{}>>>>>>>>> topic\n",
            VALUES[1], VALUES[2]
        )
    );
}

#[test]
fn each_strategy_gives_its_own_result() {
    let folder = folder(["a\n-\nb\n", "a\nours\n-\nb\n", "a\ntheirs\n-\nB\n"]);
    for (options, expected) in [
        (&["--strategy", "ours"][..], "a\nours\n-\nb\n"),
        (
            &["--strategy", "ours", "--scope", "hunks"],
            "a\nours\n-\nB\n",
        ),
        (&["--strategy", "theirs"], "a\ntheirs\n-\nB\n"),
        (&["--strategy", "union"], "a\nours\ntheirs\n-\nB\n"),
        (&["--accept-suggestions"], "a\nours\ntheirs\n-\nB\n"),
    ] {
        merge_file(&folder, &[options, &["-o", "out"]].concat()).exits(0);
        assert_eq!(folder.read("out"), expected, "{options:?}");
    }
    merge_file(&folder, &["-o", "out"])
        .exits(1)
        .warns("suggestion: ");
    merge_file(&folder, &["--strategy", "upstream"]).refuses("needs more than three files");
}

#[test]
fn json_lists_each_hunk() {
    let report = folder(IMPORTS).json(
        &["merge-file", "base", "ours", "theirs", "--path", "app.py"],
        0,
    );
    assert_eq!(report["resolves"], true);
    assert_eq!(report["hunks"][0]["rule"], "imports");
}

#[test]
fn a_binary_file_stays_a_conflict_and_stays_ours() {
    let folder = folder([b"a\0", b"b\0", b"c\0"]);
    merge_file(&folder, &[]).exits(1).warns("not text");
    assert_eq!(folder.bytes("ours"), b"b\0");
}

#[test]
fn a_missing_file_is_an_error_that_changes_nothing() {
    let folder = folder(IMPORTS);
    folder.remove("theirs");
    merge_file(&folder, &[]).refuses("cannot read theirs");
    assert_eq!(folder.read("ours"), IMPORTS[1]);
}

#[test]
fn git_merge_commits_what_the_driver_settles() {
    let repo = with_driver(&[
        ("src/my app.py", IMPORTS),
        (
            "-new.json",
            ["", "{\n  \"a\": 1\n}\n", "{\n  \"b\": 2\n}\n"],
        ),
    ]);
    repo.git(&["merge", "topic"]);
    assert_eq!(repo.git(&["show", "HEAD:src/my app.py"]), UNITED);
    assert_eq!(
        repo.git(&["show", "HEAD:-new.json"]),
        "{\n  \"a\": 1,\n  \"b\": 2\n}\n"
    );
}

#[test]
fn git_rebase_runs_through_with_the_driver() {
    let repo = with_driver(&[("app.py", IMPORTS)]);
    repo.git(&["rebase", "main", "topic"]);
    assert_eq!(repo.git(&["show", "topic:app.py"]), UNITED);
    assert_eq!(
        repo.git(&["rev-parse", "topic^"]),
        repo.git(&["rev-parse", "main"])
    );
}

#[test]
fn what_the_driver_leaves_is_unmerged_and_in_the_users_style() {
    let texts: [String; 3] =
        std::array::from_fn(|side| format!("{}\n{}", IMPORTS[side], VALUES[side]));
    let repo = with_driver(&[("app.py", texts.each_ref().map(String::as_str))]);
    repo.git_stops(&["-c", "merge.conflictStyle=diff3", "merge", "topic"]);
    assert_eq!(repo.unmerged(), ["app.py"]);
    let text = repo.read("app.py");
    assert!(text.starts_with(&format!("{UNITED}\n<<<<<<<<< ")), "{text}");
    assert!(text.contains("\ncolour = 'red'\n=========\n"), "{text}");
}

#[test]
fn the_driver_keeps_out_of_what_the_policy_does_not_give_to_the_engine() {
    let generated = IMPORTS.map(|text| format!("# Generated by a tool. DO NOT EDIT.\n{text}"));
    let repo = with_driver(&[
        ("free.py", IMPORTS),
        ("guarded.py", IMPORTS),
        ("made.py", generated.each_ref().map(String::as_str)),
        ("notes", ["a\n", "a\nours\n", "a\ntheirs\n"]),
        ("plain.py", IMPORTS),
    ]);
    repo.policy(
        "require_manual: guarded.py
engine:
- {paths: plain.py, disable: [imports, declarations, list-items]}
- {paths: notes, promote: both-added}",
    );
    repo.run("git", &["merge", "topic"])
        .exits(1)
        .warns("require_manual guarded.py");
    assert_eq!(repo.unmerged(), ["guarded.py", "made.py", "plain.py"]);
    assert_eq!(repo.staged("notes"), "a\nours\ntheirs\n");
}

#[test]
fn with_a_broken_policy_the_driver_leaves_markers() {
    let repo = with_driver(&[("app.py", IMPORTS)]);
    repo.policy("default: their");
    repo.run("git", &["merge", "topic"])
        .exits(1)
        .warns("unknown strategy");
    assert!(repo.read("app.py").contains("<<<<<<<<< "));
}

#[test]
fn outside_a_repository_only_a_named_policy_applies() {
    let folder = folder(IMPORTS);
    folder.policy("require_manual: '*.py'");
    merge_file(&folder, &["-o", "out"]).exits(0);
    merge_file(&folder, &["-o", "out", "--config", "ci-config.yml"]).exits(1);
}
