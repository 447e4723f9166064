//! Files in real Git LFS, whose stages hold pointers.

use crate::support::*;

fn conflicted_in_lfs() -> Repo {
    let repo = Repo::new();
    repo.git(&["lfs", "install", "--local"]);
    repo.git(&["lfs", "track", "*.dat"]);
    repo.diverge_at(&["big.dat"]);
    repo.merge();
    repo
}

#[test]
fn pointers_are_never_merged() {
    let repo = conflicted_in_lfs();
    repo.looks(&["resolve"]).exits(1);
    repo.looks(&["resolve", "--strategy", "union"])
        .exits(1)
        .says("only a whole side");
    repo.mergefix(&["verify"]).exits(1).says("big.dat");
}

#[test]
fn a_side_is_checked_out_as_content_and_staged_as_a_pointer() {
    let repo = conflicted_in_lfs();
    repo.tries(&["resolve", "--strategy", "theirs"], 0, |_| {
        assert_eq!(repo.read("big.dat"), TOPIC);
        assert_eq!(repo.staged("big.dat"), repo.git(&["show", "topic:big.dat"]));
        assert!(repo.staged("big.dat").contains("oid sha256:"));
        assert_eq!(repo.git(&["diff", "--name-only"]), "");
    });
}
