//! Bad input gets one clear message, and odd file names work.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::*;

const COMMANDS: [&str; 4] = ["plan", "resolve", "verify", "undo"];

#[test]
fn outside_a_work_tree() {
    let (folder, bare, repo) = (Repo::folder(), Repo::init(&["--bare"]), Repo::new());
    for command in COMMANDS {
        folder
            .mergefix(&[command])
            .refuses("is not in a git repository");
        bare.mergefix(&[command]).refuses("is a bare repository");
        repo.at(".git")
            .mergefix(&[command])
            .refuses("inside the git directory");
        repo.mergefix(&["-C", "nowhere", command])
            .refuses("cannot change to nowhere");
    }
}

#[test]
fn without_git() {
    let repo = Repo::conflicted(&["f"]);
    for command in COMMANDS {
        repo.with_env("PATH", repo.outside("empty"))
            .mergefix(&[command])
            .refuses("git was not found on PATH");
    }
}

#[test]
fn with_a_locked_index() {
    let repo = Repo::conflicted(&["f"]);
    repo.write(".git/index.lock", "");
    repo.looks(&["resolve", "--strategy", "ours"])
        .refuses("the index is locked");
    repo.looks(&["undo"]).refuses("the index is locked");
    assert!(repo.exists(".git/index.lock"));
}

#[test]
fn with_an_unreadable_policy() {
    let repo = Repo::conflicted(&["f"]);
    repo.write("ci-config.yml/inside", "");
    repo.looks(&["resolve", "--strategy", "ours"])
        .refuses("cannot read the policy");
}

#[test]
fn with_mistyped_arguments() {
    let repo = Repo::conflicted(&["src/main.c"]);
    repo.looks(&["resolve", "--strategy", "their"])
        .refuses("did you mean \"theirs\"");
    repo.looks(&["resolve", "--strategy", "ours", "src/mian.c"])
        .refuses("did you mean src/main.c");
    repo.looks(&["resolve", "../elsewhere"])
        .refuses("outside the repository");
    repo.looks(&["resolve", "--strategy", "union", "--scope", "hunks"])
        .refuses("--scope does not go with");
    repo.looks(&["undo", "--format", "markdown"])
        .refuses("no format markdown");
    repo.looks(&["resolve", "--no-such-flag"]).exits(2);
}

#[test]
fn odd_names_work_and_stay_text() {
    let mut names: Vec<&[u8]> = vec![
        b"a b",
        b"-dash",
        b"*",
        b"[a] b",
        b":(top)x",
        b"new\nline",
        b"\"quoted\"",
        b"esc\x1b[31m",
        "ünï".as_bytes(),
    ];
    // macOS refuses names that are not UTF-8.
    names.extend(cfg!(target_os = "linux").then_some(&b"latin-\xe9"[..]));
    let names: Vec<&OsStr> = names.into_iter().map(OsStr::from_bytes).collect();
    let repo = Repo::new();
    repo.git(&["config", "core.autocrlf", "true"]);
    let all = |text: &'static str| {
        let names = &names;
        move |repo: &Repo| names.iter().for_each(|name| repo.write(name, text))
    };
    repo.diverge(all(BASE), all(MAIN), all(TOPIC));
    repo.merge();
    assert!(
        !repo
            .mergefix(&["plan", "--color", "always"])
            .exits(0)
            .says("\"new\\nline\"")
            .stdout
            .contains("esc\x1b")
    );
    assert_eq!(repo.planned("new\nline")["conflict"], "content");
    repo.rules(&["paths: '*', strategy: theirs, scope: hunks"]);
    repo.tries(&["resolve"], 0, drop);
    for (settled, name) in (1..).zip(&names) {
        repo.run(MERGEFIX, &[OsStr::new("resolve"), OsStr::new("--"), name])
            .exits(0);
        assert_eq!(
            (repo.unmerged().len(), repo.read(name)),
            (
                names.len() - settled,
                merged_for("topic").replace('\n', "\r\n")
            )
        );
    }
    repo.mergefix(&["verify"]).exits(0);
}

#[test]
fn nothing_is_written_through_a_folder_that_became_a_link() {
    let repo = Repo::conflicted(&["dir/f", "g"]);
    std::fs::rename(repo.root.join("dir"), repo.outside("moved")).unwrap();
    repo.link("dir", "../moved");
    let before = repo.read("../moved/f");
    repo.mergefix(&["resolve", "--strategy", "theirs"])
        .exits(1)
        .says("behind the symbolic link dir");
    assert_eq!(
        (repo.read("../moved/f"), repo.staged("g")),
        (before, TOPIC.to_owned())
    );
}

#[test]
fn arguments_that_would_lose_something_are_refused() {
    let repo = Repo::conflicted(&["a"]);
    repo.looks(&["plan", "--out", "a"]).refuses("in conflict");
    let id = repo.planned("a")["id"].as_str().unwrap().to_owned();
    repo.looks(&[
        "resolve",
        "--choose",
        &format!("{id}=ours"),
        "--choose",
        &format!("{id}=theirs"),
    ])
    .refuses("two different choices");
}
