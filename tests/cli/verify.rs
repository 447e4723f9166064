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

#[test]
fn markers_that_a_formatter_changed_are_found_and_examples_are_not() {
    let repo = Repo::new();
    let indented = MARKED.replace('\n', "\n    ");
    repo.write("app.js", &indented);
    repo.write("guide.md", &indented);
    repo.write("notes.md", "# <<<<<<< HEAD\n\nb\n\n> > > > > > > topic\n");
    repo.commit("all");
    assert_eq!(
        findings(&repo, &[], 1),
        ["marker app.js:2", "marker notes.md:1"]
    );
}

#[test]
fn a_run_with_a_warning_is_not_called_clean() {
    let repo = Repo::merging(&[("f", ["a\n", "b\n", "c\n"])]);
    repo.write("f", "d # FIXME: check\n");
    repo.git(&["add", "f"]);
    let ran = repo
        .mergefix(&["verify"])
        .exits(0)
        .says("1 warning, and no errors");
    assert!(!ran.stdout.contains("Clean"));
    repo.commit("merge");
    repo.mergefix(&["verify"]).exits(0).says("Clean");
    repo.write("ci-config.yml", "check: {test: true}\n");
    repo.mergefix(&["verify"])
        .exits(0)
        .says("1 warning, and no errors");
}

#[test]
fn a_file_that_is_not_read_is_a_note_and_the_run_is_not_called_clean() {
    let repo = Repo::new();
    repo.write("large", "small for now\n");
    repo.commit("all");
    // The file is sparse, so it takes no room on the disk.
    let large = std::fs::File::create(repo.root.join("large")).unwrap();
    large.set_len(257 << 20).unwrap();
    let entry = format!("100644,{},missing", "1".repeat(40));
    repo.git(&["update-index", "--add", "--cacheinfo", &entry]);

    let cases: [(&[&str], &str); 2] = [
        (&["verify"], "large is not read: it is larger than 256 MB"),
        (
            &["verify", "--staged"],
            "missing is not read: its contents are missing",
        ),
    ];
    for (args, note) in cases {
        let ran = repo.mergefix(args).exits(0).says(note);
        assert!(!ran.stdout.contains("Clean"));
        assert_eq!(ran.stderr, "");
        assert_mentions(&repo.json(args, 0)["notes"][0], note);
        for format in ["github", "sarif"] {
            repo.mergefix(&[args, &["--format", format]].concat())
                .exits(0)
                .says(note);
        }
    }
}

#[test]
fn braces_in_a_sarif_message_are_doubled() {
    let repo = Repo::new();
    repo.write("ci-config.yml", "checks:\n  test: 'echo ${0}; false'\n");
    repo.commit("policy");
    repo.mergefix(&["verify", "--checks", "--format", "sarif"])
        .exits(1)
        .says("echo ${{0}}; false");
}

#[test]
fn a_shallow_clone_says_what_it_could_not_look_at() {
    let repo = Repo::conflicted(&["f"]);
    repo.write("f", MAIN);
    repo.commit("merge");
    assert_eq!(
        findings(&repo, &["--commit", "HEAD"], 1),
        ["lost-change f:11"]
    );
    let url = format!("file://{}", repo.root.display());
    repo.git(&["clone", "-q", "--depth=1", &url, "../shallow"]);
    let ran = repo
        .at("../shallow")
        .mergefix(&["verify", "--commit", "HEAD"]);
    let ran = ran
        .exits(0)
        .says("this shallow clone lacks the commit's parents");
    assert!(!ran.stdout.contains("Clean"));
}

#[test]
fn a_file_that_gave_way_to_a_folder_is_no_lost_change() {
    let repo = Repo::new();
    repo.diverge(
        |_| (),
        |repo| repo.write("thing", "a file\n"),
        |repo| repo.write("thing/inside", "in a folder\n"),
    );
    repo.merge();
    repo.mergefix(&["resolve", "--strategy", "theirs"]).exits(0);
    assert_eq!(repo.git(&["ls-files"]), "thing/inside\n");
    assert_eq!(findings(&repo, &[], 0), [""; 0]);
}

#[test]
fn the_cherry_pick_of_a_merge_is_not_compared_with_a_guessed_parent() {
    let repo = Repo::new();
    repo.write("f", BASE);
    repo.commit("base");
    repo.git(&["branch", "release"]);
    repo.diverge(
        |_| (),
        |repo| repo.write("only-on-main", "1\n"),
        |repo| repo.write("f", TOPIC),
    );
    repo.git(&["merge", "-q", "--no-edit", "topic"]);
    repo.git(&["switch", "-q", "release"]);
    repo.write("f", MAIN);
    repo.commit("on release");
    repo.git_stops(&["cherry-pick", "-m", "1", "main"]);
    repo.mergefix(&["resolve", "--strategy", "theirs", "--scope", "hunks"])
        .exits(0);
    assert_eq!(repo.staged("f"), merged_for("topic"));
    assert_eq!(findings(&repo, &[], 0), [""; 0]);
    repo.mergefix(&["verify"])
        .says("git does not record the sides");

    // With the second parent, the pick brings what main added and nothing of the topic.
    repo.git(&["cherry-pick", "--abort"]);
    repo.write("only-on-main", "2\n");
    repo.commit("the same name");
    repo.git_stops(&["cherry-pick", "-m", "2", "main"]);
    repo.mergefix(&["resolve", "--strategy", "theirs"]).exits(0);
    assert_eq!(findings(&repo, &[], 0), [""; 0]);
}
