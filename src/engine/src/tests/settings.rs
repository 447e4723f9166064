//! Switching rules off and promoting them, and how the hunks that are not settled are shown.

use super::{Fixture, all_fixtures, auto, sides, text, verdicts};
use crate::{Method, RuleSettings, merge, rule_names};

const BOTH_ADDED: [&str; 3] = ["a\n", "a\nours\n", "a\ntheirs\n"];

#[test]
fn every_rule_that_needs_no_history_has_a_fixture() {
    let fixtures = all_fixtures();
    let rules_in_fixtures: Vec<&str> = fixtures
        .iter()
        .flat_map(|fixture| &fixture.verdicts)
        .filter_map(|verdict| verdict.split([' ', ':']).nth(1))
        .collect();
    // A fixture has no history. The tests of `later-state` make real commits instead.
    for rule in rule_names().filter(|&rule| rule != "later-state") {
        assert!(rules_in_fixtures.contains(&rule), "no fixture for {rule}");
    }
}

#[test]
fn a_rule_that_is_switched_off_settles_nothing() {
    let fixtures = all_fixtures();
    for rule in rule_names() {
        let mut settings = RuleSettings::default().accepting_suggestions(true);
        settings.disabled.push(rule.into());
        let settled_by_rule = format!("settled {rule}:");
        for fixture in &fixtures {
            let merged = merge(
                fixture.texts.as_slices(),
                &fixture.path,
                Method::Auto(&settings),
            );
            for verdict in verdicts(&merged) {
                assert!(
                    !verdict.starts_with(&settled_by_rule),
                    "{}: {verdict}",
                    fixture.name
                );
            }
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
fn markers_surround_only_what_is_left() {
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
    let fixture = Fixture::load("moved-code/function");
    let texts = fixture.texts.as_slices();
    assert_eq!(
        text(&auto(texts, &fixture.path)),
        text(&merge(texts, &fixture.path, Method::Lines))
    );
}
