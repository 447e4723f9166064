//! Tests of finding markers, intact or reformatted, and of reading a conflicted file.

use super::*;
use crate::Side;

fn lines(path: &str, text: &str, declared: Option<usize>) -> Vec<usize> {
    leftovers(text.as_bytes(), path, declared)
        .iter()
        .map(|leftover| *leftover.lines.start())
        .collect()
}

const WHOLE: &str = "a\n<<<<<<< HEAD\nb\n||||||| base\nc\n=======\nd\n>>>>>>> topic\n";

#[test]
fn a_conflict_is_one_leftover_at_any_size_and_line_end() {
    assert_eq!(
        leftovers(WHOLE.as_bytes(), "a.c", None),
        [Leftover {
            lines: 2..=8,
            size: 7,
            is_whole: true
        }]
    );
    assert_eq!(lines("a.c", &WHOLE.replace('\n', "\r\n"), None), [2]);
    for size in [3, 9, 32] {
        let resized = "<|=>".chars().fold(WHOLE.to_owned(), |text, sign| {
            text.replace(&sign.to_string().repeat(7), &sign.to_string().repeat(size))
        });
        assert_eq!(lines("a.c", &resized, None), [2], "{size}");
    }
    assert_eq!(
        lines(
            "a.rst",
            "<<<<<<< HEAD\nLicense\n=======\n=======\nAuthors\n=======\n>>>>>>> b\n",
            None
        ),
        [1]
    );
    let utf16: Vec<u8> = format!("\u{feff}{WHOLE}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_eq!(leftovers(&utf16, "a.rc", None).len(), 1);
}

#[test]
fn any_part_of_a_conflict_is_found() {
    for (path, text) in [
        ("a.c", "x\n<<<<<<< HEAD\ny\n"),
        ("a.c", "x\n>>>>>>> topic\n"),
        ("a.c", "x\n=======\ny\n>>>>>>> topic\n"),
        ("a.c", "}\n=======\ny\n"),
        ("a.py", "foo = 1\n=======\nfoo = 2\n"),
        ("a.md", "- one\n=======\n- two\n"),
        ("a.c", "x\n<<<<<<<<<<<< HEAD\ny\n"),
    ] {
        assert_eq!(lines(path, text, None), [2], "{text}");
    }
    assert_eq!(lines("a.c", "x\n<<<< HEAD\ny\n", Some(4)), [2]);
}

#[test]
fn headings_and_decoration_are_not_markers() {
    for (path, text) in [
        ("a.rst", "License\n=======\n\ntext\n"),
        ("a.rst", "=======\nLicense\n=======\n"),
        ("a.rst", ".. _usage:\nUse\n=======\n"),
        ("a.md", "text\n\nA longer title\n=======\n"),
        ("NEWS", "1.2.3\n=======\n"),
        (
            "a.py",
            "\"\"\"\nExample\n=======\n\n>>> add(1)\n2\n\"\"\"\n",
        ),
        ("a.txt", "<<<<<<<<<<<<<<<<<<<<\n====================\n"),
        ("a.c", ">>>>>>>>>> end of the table <<<<<<<<<<\n"),
        ("a.sh", "cat <<<<<<<x\n"),
    ] {
        assert_eq!(lines(path, text, None), [0; 0], "{text}");
    }
    assert_eq!(lines("a.md", WHOLE, Some(32)), [0; 0]);
}

#[test]
fn a_conflicted_file_gives_back_each_side() {
    let marked = MarkedFile::parse(WHOLE.as_bytes(), 7).unwrap();
    assert_eq!(
        (marked.side(Side::Ours), marked.side(Side::Theirs)),
        (b"a\nb\n".to_vec(), b"a\nd\n".to_vec())
    );
    assert_eq!(
        MarkedFile::parse(WHOLE.replace("=======\n", "").as_bytes(), 7),
        None
    );
    assert_eq!(MarkedFile::parse(b"plain\n", 7), None);
}

/// The first and the last line of each leftover.
fn found(path: &str, text: &str) -> Vec<(usize, usize)> {
    let leftovers = leftovers(text.as_bytes(), path, None).into_iter();
    leftovers
        .map(|leftover| leftover.lines.into_inner())
        .collect()
}

#[test]
fn markers_are_found_after_a_formatter() {
    for (path, text, lines) in [
        (
            "a.js",
            "  <<\n  << << < HEAD\n  a; ===\n  === =\n  b; >>>\n  >>> > fix / x\n",
            (2, 6),
        ),
        (
            "a.css",
            "  <<<<<<< HEAD top: 0;\n  =======top: 1;\n  >>>>>>>topic\n",
            (1, 3),
        ),
        (
            "a.md",
            "# Text. <<<<<<< HEAD One.\n\n> > > > > > > topic More.\n",
            (1, 3),
        ),
        (
            "a.c",
            "f(\"x\") {\n  <<<<<<< HEAD\n  a\n  =======\n  b\n  >>>>>>> topic\n}\n",
            (2, 6),
        ),
        (
            "a.cs",
            "{\n\t<< << << < HEAD\n\ta\n\t== == == =\n\t>> >> >> > topic\n}\n",
            (2, 5),
        ),
        (
            "a.js",
            "x\n  <<<<<<< HEAD\na\n=== === =\nb\n>>> >>> > 1a2b3c4 (Add b)\n",
            (2, 6),
        ),
        ("a.c", "x\n    >>>>>>> topic\n", (2, 2)),
        (
            "a.md",
            "<<<<<<< HEAD\na\n=======\nb\n\n> > > > > > > topic\n",
            (1, 6),
        ),
        (
            "a.md",
            "# <<<<<<< HEAD\n\nb\n\n> > > > > > > topic\n",
            (1, 5),
        ),
        (
            "a.md",
            "- x\n  <<<<<<< HEAD\n- a\n  =======\n- b\n  > > > > > > > topic\n",
            (2, 6),
        ),
        (
            "a.md",
            "Text. <<<<<<< HEAD One. =======\nTwo. >>>>>>> topic More.\n",
            (1, 2),
        ),
        (
            "a.md",
            "\\<<\\<<\\<<< HEAD a\n\nb\n\n> > > > > > > topic\n",
            (1, 5),
        ),
        (
            "a.html",
            "<p>\n  <<<<<<< HEAD one ======= two >>>>>>> topic\n</p>\n",
            (2, 2),
        ),
    ] {
        assert_eq!(found(path, text), [lines], "{text}");
    }
}

#[test]
fn markers_that_are_shown_or_talked_about_are_not_found() {
    let shown = "    <<<<<<< HEAD\n    a\n    =======\n    b\n    >>>>>>> topic\n";
    for (path, text) in [
        ("a.md", format!("Like this:\n\n{shown}")),
        (
            "a.rst",
            format!("Like this::\n\n{}", shown.replace("    ", "   ")),
        ),
        (
            "a.md",
            format!(
                "- Like this:\n  ```\n{}  ```\n",
                shown.replace("    ", "  ")
            ),
        ),
        ("a.md", shown.replace("    ", "> ")),
        ("a.py", format!("TEXT = \"\"\"\n{shown}\"\"\"\n")),
        ("a.js", format!("const text = `\n{shown}`;\n")),
        ("a.rb", format!("text = <<~TEXT\n{shown}TEXT\n")),
        ("a.c", format!("/*\n{shown}*/\n")),
        ("a.rs", shown.replace("    ", "/// ")),
        ("a.yml", format!("body: |\n{shown}")),
        ("a.patch", shown.replace("    ", " ")),
        (
            "a.c",
            "f(\"x <<<<<<< HEAD a ======= b >>>>>>> topic y\");\n".into(),
        ),
        (
            "a.md",
            "See `x <<<<<<< HEAD a ======= b >>>>>>> topic y`.\n".into(),
        ),
        (
            "a.md",
            "Delete the <<<<<<< HEAD line, the ======= and the >>>>>>> topic line.\n".into(),
        ),
        ("a.txt", "> > > > > > Fine?\n> > > > > > > Yes\n".into()),
        ("a.md", "  Title\n  =======\n\n# >>>>>>>>>> Usage\n".into()),
        ("a.cpp", "  A<B<C<D<E<F<G<int> > > > > > > name\n".into()),
    ] {
        assert_eq!(found(path, &text), [], "{text}");
    }
}

#[test]
fn the_indentation_of_a_list_does_not_hide_markers() {
    let numbered = "1. one\n   <<<<<<< HEAD\n2. a\n   =======\n3. b\n   > > > > > > > main\n";
    let nested = "- x\n  - one\n    <<<<<<< HEAD\n  - a\n    =======\n  - b\n    >>>>>>> main\n";
    let shown = "1. You see:\n\n   <<<<<<< HEAD\n   a\n   =======\n   b\n   >>>>>>> main\n";
    assert_eq!(found("a.md", numbered), [(2, 6)]);
    assert_eq!(found("a.md", nested), [(3, 7)]);
    assert_eq!(found("a.md", shown), []);
}
