//! The ways a repository can be laid out, libgit2's blind spots among them.

use std::io::Write;

use crate::support::*;

/// The whole job on a merge of `topic`, which conflicts in dir/f.
#[track_caller]
fn assert_works(repo: &Repo) {
    repo.merge();
    let plan = repo.json(&["plan"], 0);
    assert_eq!(
        (
            &plan["operation"]["kind"],
            &entry(&plan, "dir/f")["conflict"]
        ),
        (&"merge".into(), &"content".into())
    );
    repo.mergefix(&["verify"])
        .exits(1)
        .says("dir/f:1: conflict markers");
    let resolve = ["resolve", "--strategy", "theirs", "--scope", "hunks"];
    repo.tries(&resolve, 0, |_| {
        assert_eq!(
            [repo.read("dir/f"), repo.staged("dir/f")],
            [merged_for("topic"), merged_for("topic")]
        )
    });
    repo.mergefix(&resolve).exits(0);
    repo.mergefix(&["verify", "--staged"]).exits(0);
    repo.git(&["commit", "--no-edit"]);
    repo.mergefix(&["verify", "--commit", "HEAD"]).exits(0);
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
}

fn diverged(options: &[&str]) -> Repo {
    let repo = Repo::init(options);
    repo.write("elsewhere/g", "untouched\n");
    repo.diverge_at(&["dir/f"]);
    repo
}

#[test]
fn sha256() {
    assert_works(&diverged(&["--object-format=sha256"]));
}

#[test]
fn reftable() {
    let probe = Repo::folder();
    if probe.run("git", &["init", "--ref-format=reftable"]).status != Some(0) {
        assert!(
            std::env::var_os("CI").is_none(),
            "CI needs git 2.45 or later, to test reftable"
        );
        // Written past the test harness's capture, so that it is seen.
        writeln!(
            std::io::stderr(),
            "NOT TESTED: reftable, which needs git 2.45 or later"
        )
        .unwrap();
        return;
    }
    let repo = diverged(&["--ref-format=reftable"]);
    repo.git_stops(&["cherry-pick", "topic"]);
    assert_eq!(repo.json(&["plan"], 0)["operation"]["kind"], "cherry-pick");
    repo.git(&["cherry-pick", "--abort"]);
    assert_works(&repo);
}

#[test]
fn split_index() {
    let repo = diverged(&[]);
    repo.git(&["config", "core.splitIndex", "true"]);
    repo.git(&["update-index", "--split-index"]);
    assert_works(&repo);
}

#[test]
fn sparse_index_with_the_conflict_inside_and_outside_the_cone() {
    for cone in ["dir", "elsewhere"] {
        let repo = diverged(&[]);
        repo.git(&["sparse-checkout", "set", "--sparse-index", cone]);
        assert_works(&repo);
    }
}

#[test]
fn many_files_index() {
    let repo = diverged(&[]);
    repo.git(&["config", "feature.manyFiles", "true"]);
    repo.git(&["update-index", "--index-version", "4"]);
    assert_works(&repo);
}

fn partial_clone(origin: &Repo) -> Repo {
    origin.git(&["config", "uploadpack.allowFilter", "true"]);
    origin.git(&[
        "clone",
        "-q",
        "--filter=blob:none",
        &format!("file://{}", origin.root.display()),
        "../clone",
    ]);
    let clone = origin.at("../clone");
    clone.git(&["branch", "topic", "origin/topic"]);
    clone
}

#[test]
fn partial() {
    assert_works(&partial_clone(&diverged(&[])));
}

#[test]
fn a_missing_blob_is_fetched_or_reported_and_never_taken_for_empty() {
    let origin = diverged(&[]);
    let clone = partial_clone(&origin);
    clone.git(&["read-tree", "-m", "main~", "main", "topic"]);
    clone.git(&["remote", "set-url", "origin", &origin.outside("gone")]);
    let before = clone.snapshot();
    let ran = clone.mergefix(&["resolve", "--strategy", "theirs"]);
    assert!(matches!(ran.status, Some(1 | 2)), "{ran:#?}");
    assert_eq!(clone.snapshot(), before);
    clone.git(&[
        "remote",
        "set-url",
        "origin",
        &format!("file://{}", origin.root.display()),
    ]);
    assert_eq!(clone.planned("dir/f")["conflict"], "content");
}

#[test]
fn linked_worktree() {
    let repo = diverged(&[]);
    repo.git(&["worktree", "add", "-q", "-b", "linked", "../linked", "main"]);
    let before = repo.git(&["status", "--porcelain"]);
    assert_works(&repo.at("../linked"));
    assert_eq!(repo.git(&["status", "--porcelain"]), before);
    repo.mergefix(&["undo"]).exits(0).says("Nothing to undo");
}

#[test]
fn undo_after_a_killed_sync_moves_no_branch_that_another_worktree_has_taken() {
    let repo = Repo::new();
    repo.diverge_files(&[("f.py", remote::IMPORTS)]);
    repo.git(&["branch", "release"]);
    repo.write(
        "ci-config.yml",
        "checks: {test: 'kill -KILL $(cat ../pid)'}\n",
    );
    let sync = format!("echo $$ > ../pid; exec '{MERGEFIX}' sync topic --into release");
    assert_eq!(repo.run("sh", &["-c", &sync]).status, None);

    repo.git(&["worktree", "add", "-q", "../other", "main"]);
    let other = repo.at("../other");
    other.commit("made in the other worktree");
    let tip = other.id("HEAD");
    repo.mergefix(&["undo"])
        .refuses("main is checked out in the worktree");
    assert_eq!(repo.id("main"), tip);
}

#[test]
fn git_variables_as_hooks_set_them() {
    let repo = Repo::conflicted(&["dir/f"]);
    std::fs::copy(
        repo.root.join(".git/index"),
        repo.root.join(".git/other-index"),
    )
    .unwrap();
    let hooked = repo
        .with_env("GIT_DIR", ".git")
        .with_env("GIT_INDEX_FILE", ".git/other-index");
    hooked
        .mergefix(&["resolve", "--strategy", "theirs"])
        .exits(0);
    assert_eq!((hooked.unmerged().len(), repo.unmerged().len()), (0, 1));
}

#[test]
fn from_a_subfolder_and_with_dash_c() {
    let repo = Repo::conflicted(&["dir/f", "top"]);
    repo.rules(&["paths: dir/f, strategy: theirs"]);
    repo.at("dir")
        .mergefix(&["plan"])
        .exits(0)
        .says("\n  ../top:1 ")
        .says("\n  f ");
    repo.at("dir").mergefix(&["resolve", "f"]).exits(0);
    repo.at("..")
        .mergefix(&["-C", "repo/dir", "resolve", "--strategy", "ours", "../top"])
        .exits(0);
    assert_eq!([repo.staged("dir/f"), repo.staged("top")], [TOPIC, MAIN]);
}
