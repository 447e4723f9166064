//! The engine works with any choice of grammar features. `.ci/run` also runs these tests with none
//! of them, and with only one.

use mergefix_engine::{Markers, Merge, Method, RuleSettings, Sides, merge};

/// A file for each grammar, and whether this build has that grammar.
const GRAMMARS: [(&str, bool); 17] = [
    ("a.c", cfg!(feature = "c")),
    ("a.cs", cfg!(feature = "c-sharp")),
    ("a.cpp", cfg!(feature = "cpp")),
    ("a.go", cfg!(feature = "go")),
    ("a.java", cfg!(feature = "java")),
    ("a.js", cfg!(feature = "javascript")),
    ("a.json", cfg!(feature = "json")),
    ("a.kt", cfg!(feature = "kotlin")),
    ("a.php", cfg!(feature = "php")),
    ("a.py", cfg!(feature = "python")),
    ("a.rb", cfg!(feature = "ruby")),
    ("a.rs", cfg!(feature = "rust")),
    ("a.toml", cfg!(feature = "toml")),
    ("a.ts", cfg!(feature = "typescript")),
    ("a.tsx", cfg!(feature = "typescript")),
    ("a.xml", cfg!(feature = "xml")),
    ("a.yml", cfg!(feature = "yaml")),
];

fn auto(path: &str, [base, ours, theirs]: [&str; 3]) -> Merge {
    let texts = Sides::new(base, ours, theirs).map(str::as_bytes);
    merge(texts, path, Method::Auto(&RuleSettings::default()))
}

#[test]
fn the_note_says_when_a_grammar_is_missing() {
    for (path, has_grammar) in GRAMMARS {
        let merge = auto(path, ["a\n", "b\n", "c\n"]);
        let note = merge.note().map(ToString::to_string).unwrap_or_default();
        assert_eq!(note.contains("needs a grammar"), !has_grammar, "{path}");
    }
}

#[test]
fn added_keys_are_settled_only_with_the_grammar() {
    let merge = auto(
        "a.json",
        ["{\n}\n", "{\n  \"a\": 1\n}\n", "{\n  \"b\": 2\n}\n"],
    );
    assert_eq!(merge.is_settled(), cfg!(feature = "json"));
}

#[test]
fn neighbouring_edits_need_no_grammar() {
    let version = |width, height| format!("width = {width}\nheight = {height}\n");
    let merge = auto("a.toml", [&version(1, 1), &version(2, 1), &version(1, 2)]);
    assert_eq!(merge.render(&Markers::default()), version(2, 2).as_bytes());
}

#[test]
fn a_format_that_is_read_line_by_line_needs_no_grammar() {
    let merge = auto(".env", ["A=1\n", "A=1\nB=2\n", "A=1\nC=3\n"]);
    assert_eq!(merge.render(&Markers::default()), b"A=1\nB=2\nC=3\n");
}
