//! Git's conversions between the repository and the work tree apply to what mergefix writes.

use crate::support::*;

const HUNKS: [&str; 5] = ["resolve", "--strategy", "theirs", "--scope", "hunks"];
const ROT13: &str = "tr a-z n-za-m";

fn with_filter(paths: &[&str]) -> Repo {
    let repo = Repo::new();
    for (key, value) in [("clean", ROT13), ("smudge", ROT13), ("required", "true")] {
        repo.git(&["config", &format!("filter.secret.{key}"), value]);
    }
    repo.write(".gitattributes", "secret filter=secret\n");
    repo.diverge_at(paths);
    repo.merge();
    repo
}

#[test]
fn a_filtered_file_is_staged_filtered_and_only_whole() {
    let repo = with_filter(&["secret"]);
    repo.looks(&HUNKS).exits(1).says("only a whole side");
    repo.tries(&["resolve", "--strategy", "theirs"], 0, |_| {
        assert_eq!(repo.read("secret"), TOPIC);
        assert!(repo.staged("secret").starts_with("inyhr = gbcvp\n"));
    });
}

#[test]
fn a_regenerated_file_goes_through_the_clean_filter() {
    let repo = with_filter(&["secret"]);
    repo.rules(&["paths: secret, strategy: regenerate, run: 'echo plain > secret'"]);
    repo.mergefix(&["resolve"]).exits(0);
    assert_eq!(repo.staged("secret"), "cynva\n");
}

#[test]
fn one_failing_filter_does_not_stop_the_other_files() {
    let repo = with_filter(&["other", "secret"]);
    repo.git(&["config", "core.autocrlf", "true"]);
    repo.git(&["config", "filter.secret.smudge", "false"]);
    let before = repo.read("secret");
    repo.mergefix(&["resolve", "--strategy", "theirs"])
        .exits(1)
        .says("failed");
    assert_eq!(
        (repo.unmerged(), repo.read("secret")),
        (vec!["secret".to_owned()], before)
    );
}

#[test]
fn line_ends_follow_autocrlf_and_eol() {
    let setups: [fn(&Repo); 2] = [
        |repo| drop(repo.git(&["config", "core.autocrlf", "true"])),
        |repo| repo.write(".gitattributes", "f text eol=crlf\n"),
    ];
    for setup in setups {
        let repo = Repo::new();
        setup(&repo);
        repo.diverge_at(&["f"]);
        repo.merge();
        repo.tries(&HUNKS, 0, |_| {
            assert_eq!(
                [repo.read("f"), repo.staged("f")],
                [
                    merged_for("topic").replace('\n', "\r\n"),
                    merged_for("topic")
                ]
            )
        });
    }
}

#[test]
fn working_tree_encoding_is_kept_and_its_markers_are_found() {
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>()
    };
    let repo = Repo::new();
    repo.write(
        ".gitattributes",
        "f text working-tree-encoding=UTF-16LE-BOM\n",
    );
    repo.diverge(
        |repo| repo.write("f", utf16(BASE)),
        |repo| repo.write("f", utf16(MAIN)),
        |repo| repo.write("f", utf16(TOPIC)),
    );
    repo.merge();
    repo.mergefix(&["verify"])
        .exits(1)
        .says("f:1: conflict markers");
    repo.tries(&HUNKS, 0, |_| {
        assert_eq!(
            (repo.bytes("f"), repo.staged("f")),
            (utf16(&merged_for("topic")), merged_for("topic"))
        )
    });
}
