//! `init --driver`, `--hooks` and `--speckit`, and `fixme`.

use serde_json::json;

use crate::support::remote::*;
use crate::support::*;

const MARKED: &str = "<<<<<<< HEAD\na\n=======\nb\n>>>>>>> topic\n";

#[test]
fn the_driver_settles_a_plain_git_merge_and_can_be_removed() {
    let repo = Repo::new().with_mergefix_on_path();
    repo.diverge_files(&[
        ("f.py", IMPORTS),
        ("kept.py", IMPORTS),
        (".gitattributes", ["kept.py -merge\n"; 3]),
    ]);
    let config = repo.read(".git/config");
    for _ in 0..2 {
        repo.looks(&["init", "--driver"]).exits(0);
    }
    assert_eq!(
        entry(&repo.json(&["predict", "topic"], 1)["refs"][0], "f.py")["resolves"],
        true
    );
    repo.merge();
    assert_eq!(
        (repo.staged("f.py"), repo.unmerged()),
        (UNITED_IMPORTS.to_owned(), vec!["kept.py".to_owned()])
    );
    repo.mergefix(&["init", "--driver", "--remove"]).exits(0);
    assert_eq!(repo.read(".git/config"), config);
    repo.git(&["config", "merge.default", "other"]);
    repo.mergefix(&["init", "--driver"])
        .exits(0)
        .says("merge.default stays other");
}

#[test]
fn hooks_stop_markers_keep_what_was_there_and_can_be_removed() {
    let (repo, _) = behind_remote(&[("f.py", IMPORTS)]);
    let repo = repo.with_mergefix_on_path();
    repo.git(&["config", "core.hooksPath", "../hooks"]);
    repo.write(
        "../hooks/pre-push",
        "#!/bin/sh\ncut -d' ' -f1 >> ../pushed\n",
    );
    repo.write("../elsewhere", "#!/bin/sh\necho ran >> ../committed\n");
    repo.link("../hooks/pre-commit", "../elsewhere");
    ["../hooks/pre-push", "../elsewhere"]
        .into_iter()
        .for_each(|hook| repo.chmod(hook, 0o755));
    let listing = || {
        [
            repo.run("sh", &["-c", "ls ../hooks; readlink ../hooks/pre-commit"])
                .stdout,
            repo.read("../hooks/pre-push"),
            repo.read("../elsewhere"),
        ]
    };
    let before = listing();
    repo.mergefix(&["init", "--hooks"]).exits(0);
    let installed = listing();
    repo.mergefix(&["init", "--hooks"]).exits(0);
    assert_eq!(listing(), installed);

    repo.write("bad", MARKED);
    repo.git(&["add", "bad"]);
    repo.run("git", &["commit", "-m", "bad"])
        .exits(1)
        .warns("bad:1: conflict markers");
    repo.git(&["commit", "--no-verify", "-m", "bad"]);
    repo.run("git", &["push"]).exits(1);
    repo.write("bad", "mended\n");
    repo.commit("good");
    repo.git(&["push"]);
    assert_eq!(
        [repo.read("../committed"), repo.read("../pushed")],
        ["ran\n", "refs/heads/topic\n"]
    );
    repo.mergefix(&["init", "--hooks", "--remove"]).exits(0);
    assert_eq!(listing(), before);
}

#[test]
fn hooks_that_mergefix_wrote_alone_are_removed_whole() {
    let repo = Repo::new();
    repo.mergefix(&["init", "--hooks"]).exits(0);
    assert!(repo.exists(".git/hooks/pre-commit") && !repo.exists("ci-config.yml"));
    repo.mergefix(&["init", "--hooks", "--remove"]).exits(0);
    assert!(!repo.exists(".git/hooks/pre-commit"));
}

#[test]
fn hooks_stop_a_damaged_merge_that_has_no_conflicts() {
    let (repo, _) = behind_remote(&[("f.py", DEFINED_TWICE)]);
    let repo = repo.with_mergefix_on_path();
    repo.mergefix(&["init", "--hooks"]).exits(0);
    repo.run("git", &["pull", "--no-rebase", "origin", "main"])
        .exits(1)
        .warns("f.py:");
    repo.git(&["commit", "--no-verify", "--no-edit"]);
    repo.commit("on top of the merge");
    for refspec in ["topic", "topic:new-branch"] {
        repo.run("git", &["push", "origin", refspec]).exits(1);
    }

    // A merge that the remote has is not looked at again.
    repo.git(&["push", "--no-verify"]);
    repo.commit("later");
    repo.git(&["push", "origin", "topic", "topic:new-branch"]);
    repo.git(&["push", "origin", ":new-branch"]);
}

#[test]
fn hooks_let_a_sound_merge_through() {
    let (repo, origin) = behind_remote(&[("a", ["", "a\n", ""]), ("b", ["", "", "b\n"])]);
    let repo = repo.with_mergefix_on_path();
    repo.mergefix(&["init", "--hooks"]).exits(0);
    repo.git(&["pull", "--no-rebase", "origin", "main"]);
    repo.git(&["push"]);
    assert_eq!(origin.id("topic^2"), origin.id("main"));
}

#[test]
fn a_hook_that_reads_its_own_name_is_never_renamed() {
    let repo = Repo::new();
    let listing = || repo.run("ls", &[".git/hooks"]).stdout;
    let hook = ".git/hooks/pre-push";
    repo.write(
        hook,
        "#!/usr/bin/env python3\nrun(os.path.basename(sys.argv[0]))\n",
    );
    repo.chmod(hook, 0o755);
    repo.mergefix(&["init", "--hooks"]).refuses("its own name");
    assert_eq!(listing(), "pre-push\n");

    let script = "#!/bin/sh\nexec manager \"${0##*/}\"\n";
    repo.write("../manager", script);
    repo.chmod("../manager", 0o755);
    repo.link(hook, &repo.outside("manager"));
    repo.mergefix(&["init", "--hooks"]).refuses("its own name");
    assert_eq!(listing(), "pre-push\n");

    // A shell script of the repository's own takes the check in, and keeps its name.
    repo.remove(hook);
    repo.write(hook, script);
    repo.chmod(hook, 0o755);
    repo.mergefix(&["init", "--hooks"]).exits(0);
    assert_eq!(listing(), "pre-commit\npre-merge-commit\npre-push\n");
}

#[test]
fn the_spec_kit_extension_has_its_hooks_and_commands() {
    let repo = Repo::new();
    let before = repo.snapshot();
    for _ in 0..2 {
        repo.mergefix(&["init", "--speckit"])
            .exits(0)
            .says("specify extension add --dev .specify/mergefix");
    }
    let extension = repo.at(".specify/mergefix");
    for (hook, name, command) in [
        ("before_implement", "predict", "mergefix predict"),
        (
            "after_implement",
            "verify",
            "mergefix verify --checks --fix",
        ),
    ] {
        assert!(extension.read("extension.yml").contains(&format!(
            "  {hook}:\n    command: \"speckit.mergefix.{name}\""
        )));
        assert!(
            extension
                .read(format!("commands/{name}.md"))
                .contains(command)
        );
    }
    extension.write("extension.yml", "mine\n");
    repo.looks(&["init", "--speckit"])
        .refuses("is not as mergefix writes it");
    repo.mergefix(&["init", "--speckit", "--remove", "--force"])
        .exits(0);
    assert_eq!(repo.snapshot(), before);
}

#[test]
fn fixme_lists_whole_comments_in_groups_and_honours_gitignore() {
    let repo = Repo::new();
    repo.write(".gitignore", "build/\n");
    repo.write(
        "a.rs",
        "fn a() {}\n// FIXME: parse_header ignores\n// the second line.\nfn b() {}\n",
    );
    repo.commit("start");
    repo.write(
        "lib/b.py",
        "# FIXME: alone\nx = 1\n# FIXME: drop once `parse_header` is mended\n",
    );
    repo.write("build/c.js", "// FIXME: ignored\n");
    repo.looks(&["fixme"]).exits(0).says("2 FIXMEs about parse_header").says("1 | fn a() {}\n      2 > // FIXME: parse_header ignores\n      3 > // the second line.\n      4 | fn b() {}");
    assert_eq!(
        repo.json(&["fixme", "--check"], 1)["groups"],
        json!([{ "identifiers": ["parse_header"], "count": 2 }, { "identifiers": [], "count": 1 }])
    );
    assert_eq!(repo.json(&["fixme", "lib"], 0)["count"], 2);
    repo.mergefix(&["fixme", "--check", "build"])
        .exits(0)
        .says("No FIXMEs");
    repo.mergefix(&["fixme", "missing"])
        .refuses("no file or folder missing");
}

#[test]
fn without_mergefix_on_path_the_driver_merges_as_git_does() {
    let repo = Repo::new();
    repo.diverge_at(&["a"]);
    repo.mergefix(&["init", "--driver"]).exits(0);
    std::fs::create_dir(repo.outside("bin")).unwrap();
    repo.link(
        "../bin/git",
        repo.run("sh", &["-c", "command -v git"]).stdout.trim(),
    );
    repo.with_env("PATH", repo.outside("bin")).merge();
    assert!(!repo.read("a").contains('%'), "a placeholder is a label");
    repo.mergefix(&["resolve", "--strategy", "theirs", "--scope", "hunks"])
        .exits(0);
    assert_eq!(repo.read("a"), merged_for("topic"));
}
