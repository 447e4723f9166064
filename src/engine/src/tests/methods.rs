//! The methods that need no rules, and the markers.

use super::sides;
use crate::diff3::clean_changes;
use crate::text::is_binary;
use crate::*;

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

fn united(texts: [&str; 3]) -> String {
    rendered(texts, Method::Union, ConflictStyle::Merge)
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
fn a_chosen_text_replaces_its_hunk_and_never_fuses_with_the_next_line() {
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
fn union_keeps_a_shared_entry_once() {
    assert_eq!(
        united(["a\n", "a\nboth\nx\n", "a\ny\nboth\n"]),
        "a\nboth\nx\ny\n"
    );
}

#[test]
fn union_keeps_blocks_whole() {
    assert_eq!(
        united(["", "a {\n  on\n}\n", "b {\n  on\n}\n"]),
        "a {\n  on\n}\nb {\n  on\n}\n"
    );
    assert_eq!(
        united(["", "A\n```\nrun\n```\n", "B\n```\nrun\n```\n"]),
        "A\n```\nrun\n```\nB\n```\nrun\n```\n"
    );
}

#[test]
fn union_keeps_the_lines_that_open_divide_and_close_each_block() {
    for block in [
        "if NAME; then\n  run NAME\nfi\n",
        "if NAME; then\nrun\nfi\n",
        "for x in NAME; do\n  run\ndone < list\n",
        "if NAME; then\n  run\nelse\n  stop\nfi\n",
        "if (NAME) {\n  run();\n} else {\n  stop();\n}\n",
        "Project(NAME)\nEndProject\n",
        "Sub NAME()\n  Run\nEnd Sub\n",
        "ifdef NAME\nFLAGS += -g\nendif\n",
        "{% if NAME %}\nshared\n{% endif %}\n",
        "BEGIN:VEVENT\nUID:NAME\nEND:VEVENT\n",
        "repeat NAME\n  run\ntaeper\n",
        "@test\ndef NAME():\n  run()\n",
        "[[bin]]\nname = NAME\n",
        "test(NAME, () => {\n  run();\n}, timeout);\n",
    ] {
        let [old, ours, theirs] = ["old", "a", "b"].map(|name| block.replace("NAME", name));
        for before in ["", &old] {
            let [with_ours, with_theirs] = [&ours, &theirs].map(|added| format!("{before}{added}"));
            assert_eq!(
                united([before, &with_ours, &with_theirs]),
                [before, &ours, &theirs].concat()
            );
        }
    }
}

#[test]
fn union_learns_a_closing_line_from_the_file() {
    assert_eq!(
        united([
            "old\n$$ stop\n",
            "old\n$$ stop\na\n$$ stop\n",
            "old\n$$ stop\nb\n$$ stop\n"
        ]),
        "old\n$$ stop\na\n$$ stop\nb\n$$ stop\n"
    );
}

#[test]
fn union_keeps_a_shared_block_or_a_name_that_looks_like_a_closing_line_once() {
    for shared in [
        "if s; then\n  run\nfi\n",
        "endpoint\n",
        "end-to-end/\n",
        "Endre Example\n",
    ] {
        assert_eq!(
            united(["", &format!("a\n{shared}"), &format!("b\n{shared}")]),
            format!("a\n{shared}b\n")
        );
    }
}

#[test]
fn union_keeps_a_line_that_two_sections_or_paragraphs_have_in_common() {
    for [ours, theirs] in [
        ["[a]\non = 1\n", "[b]\non = 1\n"],
        ["## A\n\nStatus: open\n\n", "## B\n\nStatus: open\n\n"],
        ["id a\ntext none\n\n", "id b\ntext none\n\n"],
    ] {
        assert_eq!(united(["", ours, theirs]), [ours, theirs].concat());
    }
    assert_eq!(
        united(["", "## Fixed\n\n- a\n- b\n", "## Fixed\n\n- b\n- c\n"]),
        "## Fixed\n\n- a\n- b\n- c\n"
    );
}

#[test]
fn union_honours_deletions() {
    assert_eq!(united(["a\nb\nc\n", "b\nc\n", "a\nc\n"]), "c\n");
    assert_eq!(united(["a\nb\n", "a\n", "a\nb\nc\n"]), "a\nc\n");
}

#[test]
fn union_leaves_two_edits_of_one_line() {
    assert!(!merged(["x = 1\n", "x = 2\n", "x = 3\n"], Method::Union).is_settled());
}

#[test]
fn union_does_not_fuse_lines_at_a_missing_final_newline() {
    assert_eq!(united(["a", "a\nb", "a\nc"]), "a\nb\nc");
    assert_eq!(united(["a\r\n", "a\r\nb", "a\r\nc\r\n"]), "a\r\nb\r\nc");
}

#[test]
fn a_nul_makes_a_file_binary_only_near_its_start() {
    assert!(is_binary(b"a\0b"));
    assert!(!is_binary(&[vec![b'a'; 8000], vec![0]].concat()));
}
