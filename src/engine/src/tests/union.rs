//! `Method::Union`, which keeps what each side added.

use super::{sides, text};
use crate::{Method, merge};

fn united(texts: [&str; 3]) -> String {
    text(&merge(sides(texts), "notes.txt", Method::Union))
}

#[test]
fn it_keeps_a_shared_entry_once() {
    assert_eq!(
        united(["a\n", "a\nboth\nx\n", "a\ny\nboth\n"]),
        "a\nboth\nx\ny\n"
    );
}

#[test]
fn it_keeps_blocks_whole() {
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
fn it_keeps_the_lines_that_open_divide_and_close_each_block() {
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
fn it_learns_a_closing_line_from_the_file() {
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
fn it_keeps_a_shared_block_or_a_name_that_looks_like_a_closing_line_once() {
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
fn it_keeps_a_line_that_two_sections_or_paragraphs_have_in_common() {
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
fn it_honours_deletions() {
    assert_eq!(united(["a\nb\nc\n", "b\nc\n", "a\nc\n"]), "c\n");
    assert_eq!(united(["a\nb\n", "a\n", "a\nb\nc\n"]), "a\nc\n");
}

#[test]
fn it_leaves_two_edits_of_one_line() {
    let texts = sides(["x = 1\n", "x = 2\n", "x = 3\n"]);
    assert!(!merge(texts, "notes.txt", Method::Union).is_settled());
}

#[test]
fn it_does_not_join_lines_at_a_missing_final_newline() {
    assert_eq!(united(["a", "a\nb", "a\nc"]), "a\nb\nc");
    assert_eq!(united(["a\r\n", "a\r\nb", "a\r\nc\r\n"]), "a\r\nb\r\nc");
}
