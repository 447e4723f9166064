//! `verify`: unmerged paths and leftover markers.

use crate::support::*;

const MARKED: &str = "first\n<<<<<<< HEAD\na\n=======\nb\n>>>>>>> topic\n";

/// "kind path:line" for each finding.
#[track_caller]
pub fn findings(repo: &Repo, args: &[&str], status: i32) -> Vec<String> {
    let report = repo.json(&[&["verify"], args].concat(), status);
    let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|found| {
            format!(
                "{} {}:{}",
                text(&found["kind"]),
                text(&found["path"]),
                found["line"]
            )
        })
        .collect()
}

#[test]
fn an_unmerged_path_is_a_finding_with_or_without_markers() {
    let repo = Repo::merging(&[
        ("text", [BASE, MAIN, TOPIC]),
        ("binary", ["\0base", "\0main", "\0topic"]),
    ]);
    assert_eq!(
        findings(&repo, &[], 1),
        ["unmerged binary:1", "unmerged text:1", "marker text:1"]
    );
    assert_eq!(
        findings(&repo, &["--staged", "binary"], 1),
        ["unmerged binary:1"]
    );
}

#[test]
fn the_work_tree_the_index_and_a_commit_are_told_apart_outside_any_merge() {
    let repo = Repo::new();
    let mark_only = |marked: &str| {
        ["committed", "staged", "worked"]
            .map(|path| repo.write(path, if path == marked { MARKED } else { "clean\n" }))
    };
    mark_only("committed");
    repo.commit("markers");
    mark_only("staged");
    repo.git(&["add", "-A"]);
    mark_only("worked");
    assert_eq!(findings(&repo, &[], 1), ["marker worked:2"]);
    assert_eq!(findings(&repo, &["--staged"], 1), ["marker staged:2"]);
    assert_eq!(
        findings(&repo, &["--commit", "HEAD"], 1),
        ["marker committed:2"]
    );
    repo.looks(&["verify"])
        .says("worked:2: conflict markers, down to line 6");
    repo.mergefix(&["verify", "staged"]).exits(0);
    repo.mergefix(&["verify", "--commit", "nowhere"])
        .refuses("not a commit");
    repo.mergefix(&["verify", "missing"])
        .refuses("no file to verify at missing");
}

#[test]
fn halves_other_sizes_and_crlf_are_found_and_headings_are_not() {
    let repo = Repo::new();
    repo.write("crlf.c", MARKED.replace('\n', "\r\n"));
    repo.write("half.c", "a\nb\n>>>>>>> topic\n");
    repo.write("small.c", "a\n<<<< HEAD\n");
    repo.write(".gitattributes", "small.c conflict-marker-size=4\n");
    repo.write("README.rst", "License\n=======\n\nMIT\n");
    repo.write("README.md", "Project\n=======\n");
    repo.write("image.bin", format!("\0{MARKED}"));
    repo.commit("all");
    assert_eq!(
        findings(&repo, &[], 1),
        ["marker crlf.c:2", "marker half.c:3", "marker small.c:2"]
    );
}

#[test]
fn the_policy_can_exempt_paths() {
    let repo = Repo::new();
    repo.write("docs/tutorial.md", MARKED);
    repo.commit("all");
    repo.mergefix(&["verify"]).exits(1).says("allow_markers");
    repo.policy("allow_markers: docs/");
    repo.mergefix(&["verify"]).exits(0);
}

#[test]
fn an_untracked_file_is_read_when_it_is_named() {
    let repo = Repo::new();
    repo.write("new", MARKED);
    repo.mergefix(&["verify"]).exits(0);
    assert_eq!(findings(&repo, &["new"], 1), ["marker new:2"]);
}
