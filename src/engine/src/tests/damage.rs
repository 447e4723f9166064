//! Finding the damage in a merged file that git or a person produced.

use super::{Fixture, all_fixtures, sides};
use crate::diff3::merge_cleanly;
use crate::internal::{DamageKind, damage};

/// The kind and the line of each damage in `result`.
fn found(texts: [&str; 3], result: &str, path: &str) -> Vec<(DamageKind, usize)> {
    damage(sides(texts), result.as_bytes(), path)
        .into_iter()
        .map(|damage| (damage.kind, damage.line))
        .collect()
}

#[test]
fn taking_one_side_whole_loses_the_clean_changes_of_the_other() {
    let texts = ["a\n-\nb\n-\nc\n", "1\n-\nb\n-\nc\n", "2\n-\nB\n-\n"];
    assert_eq!(
        found(texts, texts[1], "a.txt"),
        [(DamageKind::LostChange, 3), (DamageKind::LostChange, 5)]
    );
    assert_eq!(found(texts, "1\n-\nB\n-\n", "a.txt"), []);
}

#[test]
fn keeping_both_doubles_a_key_a_declaration_or_a_heading() {
    for (path, old, ours, theirs) in [
        ("a.yml", "a: 1\n", "b: 1\n", "b: 2\n"),
        ("a.rs", "fn a() {}\n", "fn b() {}\n", "fn b(x: u8) {}\n"),
        ("a.md", "# A\n", "## B\n", "## B\n"),
    ] {
        let texts = [old, &format!("{old}{ours}"), &format!("{old}{theirs}")];
        assert_eq!(
            found(texts, &format!("{old}{ours}{theirs}"), path),
            [(DamageKind::Doubled, 3)],
            "{path}"
        );
    }
}

#[test]
fn a_doubled_block_is_found_in_any_text() {
    let block: String = (1..=5)
        .map(|n| format!("this is line {n} of a block that both sides added\n"))
        .collect();
    assert_eq!(
        found(
            ["", &block, &format!("{block}more\n")],
            &format!("{block}{block}more\n"),
            "a.txt"
        ),
        [(DamageKind::Doubled, 6)]
    );
}

#[test]
fn a_missing_comma_is_a_syntax_error() {
    let texts = ["{\n}\n", "{\n\"a\": 1\n}\n", "{\n\"b\": 2\n}\n"];
    let kinds: Vec<_> = found(texts, "{\n\"a\": 1\n\"b\": 2\n}\n", "a.json")
        .into_iter()
        .map(|(kind, _)| kind)
        .collect();
    assert_eq!(kinds, [DamageKind::Syntax]);
}

#[test]
fn gits_own_clean_merges_can_be_damaged() {
    for (name, kind, line) in [
        (
            "changelog/slides-without-a-conflict",
            DamageKind::ReleasedBullet,
            9,
        ),
        (
            "audit/new-use-of-a-renamed-function",
            DamageKind::RemovedName,
            10,
        ),
        (
            "audit/key-under-the-other-sides-table",
            DamageKind::Misplaced,
            6,
        ),
    ] {
        let fixture = Fixture::load(name);
        let texts = fixture.texts.as_slices();
        let found = damage(texts, &merge_cleanly(texts).unwrap(), &fixture.path);
        assert_eq!(
            found
                .iter()
                .map(|damage| (damage.kind, damage.line))
                .collect::<Vec<_>>(),
            [(kind, line)]
        );
    }
}

#[test]
fn no_expected_result_of_a_fixture_is_damaged() {
    for fixture in all_fixtures() {
        let found = fixture
            .expected
            .iter()
            .flat_map(|expected| damage(fixture.texts.as_slices(), expected, &fixture.path));
        assert_eq!(found.collect::<Vec<_>>(), [], "{}", fixture.name);
    }
}

#[test]
fn a_block_that_each_side_added_under_another_line_is_not_doubled() {
    let block: String = (1..=3)
        .map(|n| format!("  this is line {n} of a block that both sides added\n"))
        .collect();
    let ours = format!("first:\n{block}-\nsecond:\n");
    let theirs = format!("first:\n-\nsecond:\n{block}");
    let result = format!("first:\n{block}-\nsecond:\n{block}");
    assert_eq!(
        found(
            ["first:\n-\nsecond:\n", &ours, &theirs],
            &result,
            "a.unknown"
        ),
        []
    );
}

#[test]
fn a_repeated_block_that_both_sides_edited_is_not_doubled() {
    let twice = |first: &str, last: &str| {
        let middle = "a line that is long enough to make this a block that would count";
        format!("{first} {middle}\n{middle}\n{last} {middle}\n-\n").repeat(2)
    };
    let texts = [twice("a", "b"), twice("A", "b"), twice("a", "B")];
    let texts = texts.each_ref().map(String::as_str);
    assert_eq!(found(texts, &twice("A", "B"), "a.unknown"), []);
}
