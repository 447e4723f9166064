//! Tests of finding downgrades, and of the order of locked versions.

use crate::Sides;
use crate::lock::precedence::is_below;
use crate::lock::{Pins, compare};
use crate::version::Version;

/// For the versions of one package in base, ours, theirs and the result: "wanted>found" for each
/// downgrade.
fn downgrades(versions: [&str; 4]) -> String {
    let [base, ours, theirs, result] = versions.map(|list| {
        Pins::new(
            list.split_whitespace()
                .map(|version| ("a", version))
                .collect(),
        )
    });
    let downgrades = compare(Sides::new(&base, &ours, &theirs), &result).downgrades;
    downgrades
        .iter()
        .map(|downgrade| format!("{}>{}", downgrade.wanted, downgrade.found))
        .collect()
}

#[test]
fn an_undone_raise_is_a_downgrade() {
    assert_eq!(downgrades(["1.0", "1.0", "1.1", "1.0"]), "1.1>1.0");
    assert_eq!(downgrades(["1.0", "1.1", "1.2", "1.1"]), "1.2>1.1");
    assert_eq!(
        downgrades(["1.0 2.0", "1.5 2.0", "1.0 2.0", "1.0 2.0"]),
        "1.5>1.0"
    );
    assert_eq!(downgrades(["1.0", "1.1", "1.0 2.0", "1.0 2.0"]), "1.1>1.0");
    assert_eq!(
        downgrades(["1.0 2.0", "1.0 2.1", "1.0 2.0", "1.0 2.0"]),
        "2.1>2.0"
    );
}

#[test]
fn a_lowering_that_the_other_side_overrides_is_a_downgrade() {
    assert_eq!(downgrades(["1.2", "1.1", "1.3", "1.3"]), "1.1>1.3");
}

#[test]
fn other_outcomes_are_not() {
    for versions in [
        ["1.0", "1.1", "1.2", "1.2"],
        ["1.0", "1.1", "1.0", "1.3"],
        ["1.0", "1.1", "", ""],
        ["1.0", "2.0", "1.0", "1.0 2.0"],
        ["1.0 2.0", "1.0 2.1", "1.0", "1.0"],
        ["1.1", "1.0", "1.1", "1.0"],
        ["main", "fix", "main", "main"],
    ] {
        assert_eq!(downgrades(versions), "", "{versions:?}");
    }
}

#[test]
fn versions_are_ordered_as_their_ecosystems_do() {
    let rising = [
        "0.0.0-20200101000000-abcdef 0.0.0-20210101000000-012345 v0.9 0.10.0 1!0.1",
        "1.0.0-alpha 1.0.0-alpha.2 1.0.0-alpha.10 1.0.0-rc.1 1.0.0 1.0.1+build",
        "1.0.dev1 1.0a1 1.0b2 1.0rc1 1.0 1.0.post1 1.0.0.1",
    ];
    for versions in rising {
        let versions: Vec<&str> = versions.split(' ').collect();
        assert!(
            versions.is_sorted_by(|low, high| is_below(low, high)),
            "{versions:?}"
        );
    }
    assert_eq!(
        Version::parse_locked("1.0"),
        Version::parse_locked("v1.0.0")
    );
    for unordered in ["dev-main", "file:a", "3f2a9c1d7e", ""] {
        assert_eq!(Version::parse_locked(unordered), None);
    }
}
