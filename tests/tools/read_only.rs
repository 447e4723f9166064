//! Files and folders that may not be written.

use crate::support::*;

const THEIRS: [&str; 3] = ["resolve", "--strategy", "theirs"];

/// Runs mergefix so that permissions bind it, even for root.
fn bound(repo: &Repo, arguments: &[&str]) -> Ran {
    if rustix::process::geteuid().is_root() {
        let dropping = [
            "--bounding-set=-dac_override",
            "--inh-caps=-dac_override",
            MERGEFIX,
        ];
        repo.run("setpriv", &[&dropping, arguments].concat())
    } else {
        repo.mergefix(arguments)
    }
}

#[test]
fn a_read_only_file_is_replaced_as_git_would_and_stays_read_only() {
    let repo = Repo::conflicted(&["f"]);
    repo.chmod("f", 0o444);
    let before = repo.snapshot();
    bound(&repo, &THEIRS).exits(0);
    assert_eq!((repo.read("f"), repo.mode("f")), (TOPIC.to_owned(), 0o444));
    bound(&repo, &["undo"]).exits(0);
    assert_eq!(repo.snapshot(), before);
}

#[test]
fn a_read_only_folder_stops_only_its_own_files_and_undo_can_be_repeated() {
    let repo = Repo::conflicted(&["f", "shut/g"]);
    let before = repo.snapshot();
    repo.chmod("shut", 0o555);
    bound(&repo, &THEIRS).exits(1).says("cannot write shut/g");
    assert_eq!(repo.unmerged(), ["shut/g"]);

    repo.chmod("shut", 0o755);
    bound(&repo, &THEIRS).exits(0);
    repo.chmod("shut", 0o555);
    bound(&repo, &["undo"]).exits(2).warns("shut/g");
    repo.chmod("shut", 0o755);
    bound(&repo, &["undo"]).exits(0);
    bound(&repo, &["undo"]).exits(0);
    assert_eq!(repo.snapshot(), before);
}

#[test]
fn without_a_journal_nothing_is_changed() {
    let repo = Repo::conflicted(&["f"]);
    let before = repo.snapshot();
    repo.chmod(".git", 0o555);
    let ran = bound(&repo, &THEIRS);
    repo.chmod(".git", 0o755);
    ran.refuses("Permission denied");
    assert_eq!(repo.snapshot(), before);
}
