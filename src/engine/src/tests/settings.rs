//! What a policy can say about the rules, and how what is not settled is shown.

use super::{auto, fixtures, sides, text, verdicts};
use crate::enclosing::enclosing;
use crate::*;

const BOTH_ADDED: [&str; 3] = ["a\n", "a\nours\n", "a\ntheirs\n"];

#[test]
fn a_rule_that_is_switched_off_settles_nothing() {
    let fixtures = fixtures::all();
    for rule in rule_names() {
        let settings = RuleSettings {
            disabled: vec![rule.into()],
            accept_suggestions: true,
            ..RuleSettings::default()
        };
        for fixture in &fixtures {
            let merged = merge(
                fixture.texts.as_slices(),
                &fixture.path,
                Method::Auto(&settings),
            );
            let settled = format!("settled {rule}");
            assert!(
                verdicts(&merged)
                    .iter()
                    .all(|(verdict, _)| *verdict != settled),
                "{rule} in {}",
                fixture.name
            );
        }
    }
}

#[test]
fn a_suggestion_keeps_its_markers_until_its_own_rule_is_promoted() {
    let promoting = |rule: &str| {
        let settings = RuleSettings {
            promoted: vec![rule.into()],
            ..RuleSettings::default()
        };
        text(&merge(sides(BOTH_ADDED), "a.txt", Method::Auto(&settings)))
    };
    assert_eq!(promoting("both-added"), "a\nours\ntheirs\n");
    assert_eq!(
        promoting("deletion-wins"),
        "a\n<<<<<<< ours\nours\n=======\ntheirs\n>>>>>>> theirs\n"
    );
}

#[test]
fn markers_stand_only_around_what_is_left() {
    let texts = [
        "first = 1\nsecond = 1\nthird = 1\n",
        "first = 2\nsecond = 2\nthird = 1\n",
        "first = 1\nsecond = 3\nthird = 3\n",
    ];
    let expected =
        "first = 2\n<<<<<<< ours\nsecond = 2\n=======\nsecond = 3\n>>>>>>> theirs\nthird = 3\n";
    assert_eq!(text(&auto(sides(texts), "a.toml")), expected);
}

#[test]
fn a_suggestion_that_spans_clean_changes_shows_only_the_conflict() {
    let fixture = fixtures::all()
        .into_iter()
        .find(|fixture| fixture.name.starts_with("moved-code"))
        .unwrap();
    let texts = fixture.texts.as_slices();
    assert_eq!(
        text(&auto(texts, &fixture.path)),
        text(&merge(texts, &fixture.path, Method::Lines))
    );
}

#[test]
fn lines_are_named_by_what_they_are_in() {
    let place = |text: &str, path, line| enclosing(text.as_bytes(), path, &[line]).remove(0);
    let python = "import os\n\nclass Shape:\n    @cached\n    def area(self):\n        return 1\n";
    assert_eq!(place(python, "a.py", 5).as_deref(), Some("Shape > area"));
    assert_eq!(place(python, "a.py", 0), None);
    assert_eq!(
        place("{\n \"a\": {\n  \"b\": 1\n }\n}\n", "a.json", 2).as_deref(),
        Some("a > b")
    );
    assert_eq!(
        place("# Guide\n\n## Build\n\nRun make.\n", "a.md", 4).as_deref(),
        Some("Guide > Build")
    );
    assert_eq!(place("anything\n", "a.unknown", 7), None);
}
