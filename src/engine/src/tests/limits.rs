//! Past a limit, or on a syntax error, the engine does less and says why.

use super::{auto, note, sides, text, verdicts};
use crate::syntax::MAX_OUTLINED_BYTES;

/// Merges a file that has edits on two neighbouring lines and then `rest`, and returns the note.
/// Those edits need no outline, so they must be settled whatever `rest` is.
fn note_after_neighbouring_edits(rest: &str, path: &str) -> String {
    let version = |a, b| format!("first_value = {a};\nsecond_value = {b};\n{rest}");
    let merged = auto(
        sides([&version(1, 1), &version(2, 1), &version(1, 2)]),
        path,
    );
    assert_eq!(text(&merged), version(2, 2));
    note(&merged)
}

#[test]
fn a_large_file_gets_the_line_rules() {
    let rest = format!("// {}\n", "x".repeat(MAX_OUTLINED_BYTES));
    assert!(note_after_neighbouring_edits(&rest, "a.js").contains("larger than"));
}

#[test]
fn a_deeply_nested_file_gets_the_line_rules() {
    let rest = "[\n".repeat(20_000) + &"]\n".repeat(20_000);
    assert!(note_after_neighbouring_edits(&rest, "a.js").contains("is nested too deeply"));
}

#[test]
fn deep_yaml_never_reaches_the_parser() {
    let indented: String = (0..300)
        .map(|depth| format!("{}a:\n", " ".repeat(depth)))
        .collect();
    for rest in [indented, "- ".repeat(300)] {
        assert!(note_after_neighbouring_edits(&rest, "a.yml").contains("is nested too deeply"));
    }
}

#[test]
fn a_file_that_is_slow_to_parse_gets_the_line_rules() {
    let rest = format!("{}x = 1\n", "# comment\n".repeat(5000));
    assert!(note_after_neighbouring_edits(&rest, "a.py").contains("too many steps"));
}

#[test]
fn a_syntax_error_in_a_conflict_keeps_it_from_being_merged_by_key() {
    let merged = auto(
        sides([
            "{\n\"a\": 1,\n\"z\": 1\n}\n",
            "{\n\"a\": 1,\n\"b\" 2 :: ,\n\"z\": 1\n}\n",
            "{\n\"a\": 1,\n\"c\": 3,\n\"z\": 1\n}\n",
        ]),
        "a.json",
    );
    assert!(!merged.is_settled());
    assert!(note(&merged).contains("cannot be parsed"));
}

#[test]
fn a_huge_conflict_is_left() {
    let version = |word: &str| format!("{word}\n").repeat(100_000);
    let merged = auto(
        sides([&version("base"), &version("ours"), &version("theirs")]),
        "a.txt",
    );
    assert_eq!(verdicts(&merged), ["left: the hunk is larger than 256 KiB"]);
}

#[test]
fn minified_text_is_neither_parsed_nor_merged() {
    let version = |call: &str| format!("{}{call}\n", "a();".repeat(10_000));
    let merged = auto(
        sides([&version("b()"), &version("b(1)"), &version("b(1, 2)")]),
        "a.js",
    );
    assert_eq!(verdicts(&merged), ["left: the text is minified"]);
    assert!(note(&merged).contains("a line of more than"));
}
