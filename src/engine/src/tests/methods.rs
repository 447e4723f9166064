//! The plain line merge, preferring a side, and conflict markers.

use super::sides;
use crate::diff3::clean_changes;
use crate::text::is_binary;
use crate::{ConflictStyle, Markers, Merge, Method, Side, Sides, merge};

fn merged(texts: [&str; 3], method: Method) -> Merge {
    merge(sides(texts), "notes.txt", method)
}

fn rendered(texts: [&str; 3], method: Method, style: ConflictStyle) -> String {
    String::from_utf8(merged(texts, method).render(&Markers {
        style,
        ..Markers::default()
    }))
    .unwrap()
}

#[test]
fn changes_apart_merge_cleanly() {
    let merge = merged(["a\nb\nc\n", "A\nb\nc\n", "a\nb\nC\n"], Method::Lines);
    assert_eq!(merge.hunks().count(), 0);
    assert_eq!(merge.render(&Markers::default()), b"A\nb\nC\n");
}

#[test]
fn each_style_trims_as_git_does() {
    let texts = ["a\nb\nz\n", "a\nsame\nx\nz\n", "a\nsame\ny\nz\n"];
    let style = |style| rendered(texts, Method::Lines, style);
    assert_eq!(
        style(ConflictStyle::Merge),
        "a\nsame\n<<<<<<< ours\nx\n=======\ny\n>>>>>>> theirs\nz\n"
    );
    assert_eq!(
        style(ConflictStyle::Diff3),
        "a\n<<<<<<< ours\nsame\nx\n||||||| base\nb\n=======\nsame\ny\n>>>>>>> theirs\nz\n"
    );
    assert_eq!(
        style(ConflictStyle::Zdiff3),
        "a\nsame\n<<<<<<< ours\nx\n||||||| base\nb\n=======\ny\n>>>>>>> theirs\nz\n"
    );
}

#[test]
fn conflicts_a_few_lines_apart_share_their_markers() {
    let text = rendered(
        ["a\n-\nb\n", "1\n-\n2\n", "3\n-\n4\n"],
        Method::Lines,
        ConflictStyle::Merge,
    );
    assert_eq!(
        text,
        "<<<<<<< ours\n1\n-\n2\n=======\n3\n-\n4\n>>>>>>> theirs\n"
    );
}

#[test]
fn markers_take_the_files_line_end_and_a_line_of_their_own() {
    let text = rendered(
        ["a\r\nb", "a\r\nx", "a\r\ny"],
        Method::Lines,
        ConflictStyle::Merge,
    );
    assert_eq!(
        text,
        "a\r\n<<<<<<< ours\r\nx\r\n=======\r\ny\r\n>>>>>>> theirs\r\n"
    );
}

#[test]
fn preferring_a_side_keeps_the_clean_changes_of_the_other() {
    let texts = ["a\n-\nb\n", "1\n-\nb\n", "2\n-\nB\n"];
    assert_eq!(
        rendered(texts, Method::Prefer(Side::Ours), ConflictStyle::Merge),
        "1\n-\nB\n"
    );
    let texts = sides(texts);
    assert_eq!(Side::BOTH.map(|side| clean_changes(texts, side)), [0, 1]);
}

#[test]
fn a_chosen_text_replaces_its_hunk_and_is_not_joined_to_the_next_line() {
    let merge = merged(["a\nz\n", "b\nz\n", "c\nz\n"], Method::Lines);
    assert_eq!(
        merge.hunks().next().unwrap().lines,
        Sides::new(0..1, 0..1, 0..1)
    );
    assert_eq!(
        merge.render_with(&Markers::default(), |_, _| Some(b"mine".to_vec())),
        b"mine\nz\n"
    );
}

#[test]
fn a_nul_makes_a_file_binary_only_near_its_start() {
    assert!(is_binary(b"a\0b"));
    assert!(!is_binary(&[vec![b'a'; 8000], vec![0]].concat()));
}
