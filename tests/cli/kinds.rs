//! Each kind of conflict is named, left alone by default, settled by picking a side, and undone.

use crate::support::*;

fn merged(base: impl FnOnce(&Repo), main: impl FnOnce(&Repo), topic: impl FnOnce(&Repo)) -> Repo {
    let repo = Repo::new();
    repo.diverge(base, main, topic);
    repo.merge();
    repo
}

/// Taking a side must give the files of that side's branch, exactly.
#[track_caller]
fn assert_kind(repo: &Repo, kind: &str) {
    assert_named(repo, kind);
    for (strategy, branch) in [("ours", "main"), ("theirs", "topic")] {
        repo.tries(&["resolve", "--strategy", strategy], 0, |_| {
            assert_eq!(
                repo.git(&["diff", "--cached", "--no-renames", "--name-status", branch]),
                "",
                "{strategy}"
            );
            assert_eq!(
                repo.git(&["diff", "--ignore-submodules", "--name-status"])
                    + &repo.git(&["ls-files", "--others"]),
                "",
                "{strategy}"
            );
        });
    }
}

#[track_caller]
fn assert_named(repo: &Repo, kind: &str) {
    for path in repo.unmerged() {
        let file = repo.planned(&path);
        assert_eq!(
            (&file["conflict"], &file["result"]),
            (&kind.into(), &"left".into()),
            "{file:#}"
        );
    }
    repo.looks(&["resolve"]).exits(1);
}

fn rename<'a>(from: &'a str, to: &'a str) -> impl FnOnce(&Repo) + 'a {
    move |repo| drop(repo.git(&["mv", from, to]))
}

fn writing<'a>(path: &'a str, text: &'a str) -> impl FnOnce(&Repo) + 'a {
    move |repo| repo.write(path, text)
}

#[test]
fn content() {
    assert_kind(&Repo::conflicted(&["f"]), "content");
}

#[test]
fn add_add() {
    assert_kind(&Repo::merging(&[("f", ["", MAIN, TOPIC])]), "add/add");
}

#[test]
fn modify_delete_either_way() {
    let repo = Repo::merging(&[("deep/er/f", [BASE, "", TOPIC]), ("g", [BASE, MAIN, ""])]);
    assert_mentions(
        &repo.planned("g")["reason"],
        "main edited this file, which topic deleted",
    );
    assert_kind(&repo, "modify/delete");
}

#[test]
fn an_empty_file_is_not_an_absent_one() {
    assert_kind(
        &merged(writing("f", BASE), writing("f", ""), |repo| {
            repo.remove("f")
        }),
        "modify/delete",
    );
}

#[test]
fn rename_delete_with_and_without_an_edit() {
    for text in [BASE, TOPIC] {
        let renamed = |repo: &Repo| {
            (
                repo.remove("old"),
                repo.write("new", format!("{text}{BASE}{BASE}")),
            )
                .0
        };
        assert_kind(
            &merged(
                writing("old", &BASE.repeat(3)),
                |repo| repo.remove("old"),
                renamed,
            ),
            "rename/delete",
        );
    }
}

#[test]
fn one_file_renamed_two_ways() {
    let repo = merged(
        writing("old", BASE),
        rename("old", "a.md"),
        rename("old", "b.txt"),
    );
    assert_eq!(repo.unmerged(), ["a.md", "b.txt", "old"]);
    assert_kind(&repo, "rename/rename");
    // Naming one of its paths settles all three, so the file is neither lost nor doubled.
    repo.tries(&["resolve", "--strategy", "theirs", "a.md"], 0, |_| {
        assert_eq!(repo.git(&["ls-files"]), "b.txt\n")
    });
    repo.rules(&[
        "paths: '*.md', strategy: theirs",
        "paths: '*.txt', strategy: ours",
    ]);
    repo.looks(&["resolve"])
        .exits(1)
        .says("each side gave the file another name");
}

#[test]
fn markers_that_git_put_in_a_renamed_stage_are_never_staged() {
    let moved = |name: &'static str, text: &'static str| {
        move |repo: &Repo| {
            (
                repo.remove("old"),
                repo.write(name, format!("{text}{BASE}{BASE}")),
            )
                .0
        }
    };
    let repo = merged(
        writing("old", &BASE.repeat(3)),
        moved("a", MAIN),
        moved("b", TOPIC),
    );
    assert!(repo.git(&["cat-file", "blob", ":2:a"]).contains("<<<<<<<<"));
    assert_kind(&repo, "rename/rename");
}

#[test]
fn rename_against_add() {
    let topic = |repo: &Repo| (repo.remove("old"), repo.write("new", "unrelated\n")).0;
    assert_named(
        &merged(
            writing("old", BASE),
            rename("old", "new"),
            writing("new", "unrelated\n"),
        ),
        "rename/add",
    );
    assert_kind(
        &merged(writing("old", BASE), rename("old", "new"), topic),
        "rename/add",
    );
}

#[test]
fn two_files_renamed_to_one() {
    let base = |repo: &Repo| (repo.write("a", BASE), repo.write("b", "something\nelse\n")).0;
    assert_named(
        &merged(base, rename("a", "c"), rename("b", "c")),
        "rename/rename",
    );
}

#[test]
fn file_added_to_a_renamed_folder() {
    let repo = merged(
        writing("old/a", BASE),
        rename("old", "new"),
        writing("old/b", "added\n"),
    );
    assert_named(&repo, "directory-rename");
    repo.tries(&["resolve", "--strategy", "theirs"], 0, |_| {
        assert_eq!(repo.staged("new/b"), "added\n")
    });
}

#[test]
fn file_against_folder() {
    let repo = merged(
        writing("other", ""),
        writing("p", "file\n"),
        writing("p/inside", "folder\n"),
    );
    assert_eq!(repo.unmerged(), ["p~HEAD"]);
    assert_named(&repo, "file/directory");
    repo.tries(&["resolve", "--strategy", "theirs"], 0, |_| {
        assert_eq!(repo.git(&["ls-files"]), "other\np/inside\n")
    });
    repo.looks(&["resolve", "--strategy", "ours"])
        .exits(1)
        .says("needs a new name");
    repo.tries(&["resolve", "--strategy", "ours", "p~HEAD"], 0, |_| {
        assert_eq!(repo.staged("p~HEAD"), "file\n")
    });
}

#[test]
fn file_against_link() {
    assert_kind(
        &merged(writing("f", BASE), writing("f", MAIN), |repo| {
            repo.link("f", "elsewhere")
        }),
        "type",
    );
}

#[test]
fn mode_only() {
    let executable = |repo: &Repo| (repo.write("f", BASE), repo.chmod("f", 0o755)).0;
    assert_kind(
        &merged(writing("other", ""), writing("f", BASE), executable),
        "mode",
    );
}

#[test]
fn a_link_is_replaced_and_not_written_through() {
    let base = |repo: &Repo| {
        (
            repo.write("one", "1\n"),
            repo.write("two", "2\n"),
            repo.link("l", "nowhere"),
        )
            .0
    };
    assert_kind(
        &merged(
            base,
            |repo| repo.link("l", "one"),
            |repo| repo.link("l", "two"),
        ),
        "symlink",
    );
}

#[test]
fn submodule() {
    let pin = |digit: &'static str| {
        move |repo: &Repo| {
            std::fs::create_dir_all(repo.root.join("sub")).unwrap();
            repo.git(&[
                "update-index",
                "--add",
                "--cacheinfo",
                &format!("160000,{},sub", digit.repeat(40)),
            ]);
        }
    };
    assert_kind(&merged(pin("1"), pin("2"), pin("3")), "submodule");
}

#[test]
fn binary_by_content_or_by_attribute() {
    assert_kind(
        &Repo::merging(&[("f", ["\0base", "\0main", "\0topic"])]),
        "binary",
    );
    let attributes = "f -merge\ng binary\n";
    let repo = Repo::merging(&[
        ("f", [BASE, MAIN, TOPIC]),
        ("g", [BASE, MAIN, TOPIC]),
        (".gitattributes", [attributes; 3]),
    ]);
    assert_kind(&repo, "binary");
    repo.looks(&["resolve", "--strategy", "union"]).exits(1);
}

#[test]
fn a_default_side_does_not_decide_binaries_or_deletions() {
    let repo = Repo::merging(&[
        ("text", [BASE, MAIN, TOPIC]),
        ("binary", ["\0base", "\0main", "\0topic"]),
        ("gone", [BASE, MAIN, ""]),
    ]);
    repo.policy("default: theirs");
    repo.mergefix(&["resolve"]).exits(1);
    assert_eq!(repo.unmerged(), ["binary", "gone"]);
    repo.rules(&["paths: '**', strategy: theirs"]);
    repo.mergefix(&["resolve"]).exits(0);
}
