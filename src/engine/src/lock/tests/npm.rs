//! Tests of merging package-lock.json, and of checking it against the manifests.

use serde_json::{Value, json};

use super::{assert_doubts, assert_merges, merged, mismatch};
use crate::lock::formats::npm::Npm;
use crate::lock::npm_range::allows;

/// Builds a package-lock.json from a short form such as
/// ": a@^1, +b@^1; a 1.0.0; b 1.0.0 dev: ~a@^1; b/a 2.0.0". The first package is the project, and
/// each other has a path, a version and any flags. The dependencies follow the colon, where
/// `+` marks a development dependency and `~` a peer.
fn lock(packages: &str) -> String {
    let mut lock = json!({"lockfileVersion": 3, "packages": {}});
    for package in packages.split("; ") {
        let (identity, needs) = package.split_once(": ").unwrap_or((package, ""));
        let mut words = identity.split_whitespace();
        let path = words
            .next()
            .map(|path| format!("node_modules/{}", path.replace('/', "/node_modules/")));
        let entry = &mut lock["packages"][path.unwrap_or_default()];
        if let Some(version) = words.next() {
            *entry = json!({"version": version, "integrity": format!("of {version}")});
        }
        words.for_each(|flag| entry[flag] = true.into());
        for (name, range) in needs.split(", ").filter_map(|need| need.split_once('@')) {
            let field = match &name[..1] {
                "+" => "devDependencies",
                "~" => "peerDependencies",
                _ => "dependencies",
            };
            entry[field][name.trim_start_matches(['+', '~'])] = range.into();
        }
    }
    format!("{lock:#}\n")
}

#[track_caller]
fn merges(locks: [&str; 4]) {
    assert_merges(&Npm, locks.map(lock).each_ref().map(String::as_str));
}

#[test]
fn the_loser_of_a_hoisted_place_is_nested_with_what_it_needs() {
    merges([
        ": z@^1; z 1.0.0",
        ": a@^1, z@^1; a 1.0.0: x@^1; x 1.0.0: y@^1; y 1.0.0; z 1.0.0",
        ": b@^1, z@^1; b 1.0.0: x@^2; x 2.0.0: y@^2; y 2.0.0; z 1.0.0",
        ": a@^1, b@^1, z@^1; a 1.0.0: x@^1; a/x 1.0.0: y@^1; a/x/y 1.0.0; b 1.0.0: x@^2; x 2.0.0: y@^2; y 2.0.0; z 1.0.0",
    ]);
}

#[test]
fn the_project_keeps_the_top_place_for_its_own_dependency() {
    merges([
        ": z@^1; z 1.0.0",
        ": x@^1, z@^1; x 1.0.0; z 1.0.0",
        ": b@^1, z@^1; b 1.0.0: x@^2; x 2.0.0; z 1.0.0",
        ": b@^1, x@^1, z@^1; b 1.0.0: x@^2; b/x 2.0.0; x 1.0.0; z 1.0.0",
    ]);
}

#[test]
fn orphans_go_and_what_is_needed_again_comes_back() {
    merges([
        ": a@^1, b@^1; a 1.0.0: x@^1, y@^1; b 1.0.0: x@^1; x 1.0.0; y 1.0.0",
        ": b@^1; b 1.0.0: x@^1; x 1.0.0",
        ": a@^1, c@^1; a 1.0.0: x@^1, y@^1; c 1.0.0: y@^1; x 1.0.0; y 1.0.0",
        ": c@^1; c 1.0.0: y@^1; y 1.0.0",
    ]);
}

#[test]
fn a_package_that_production_now_needs_is_not_marked_for_development() {
    merges([
        ": z@^1; z 1.0.0",
        ": z@^1, +a@^1; a 1.0.0 dev: x@^1; x 1.0.0 dev; z 1.0.0",
        ": b@^1, z@^1; b 1.0.0: x@^1; x 1.0.0; z 1.0.0",
        ": b@^1, z@^1, +a@^1; a 1.0.0 dev: x@^1; b 1.0.0: x@^1; x 1.0.0; z 1.0.0",
    ]);
}

#[test]
fn a_peer_that_no_longer_fits_is_in_doubt() {
    let locks = [
        ": x@^1; x 1.0.0",
        ": x@^2; x 2.0.0",
        ": b@^1, x@^1; b 1.0.0: ~x@^1; x 1.0.0",
    ];
    assert_doubts(
        &Npm,
        locks.map(lock).each_ref().map(String::as_str),
        "node_modules/b needs x ^1",
    );
}

#[test]
fn sides_in_different_versions_of_the_format_are_not_mixed() {
    let (base, ours) = (lock(": x@^1; x 1.0.0"), lock(": x@^1; x 1.1.0"));
    let theirs = base.replace("Version\": 3", "Version\": 4");
    let (text, doubts) = merged(&Npm, [&base, &ours, &theirs]);
    assert_eq!((text, doubts.len()), (theirs, 1));
}

#[test]
fn the_manifests_are_checked() {
    let text = lock(": x@^1; x 1.0.0");
    let with = |manifest: Value| mismatch(&Npm, &text, &[("", &manifest.to_string())]);
    assert_eq!(
        with(json!({"dependencies": {"x": "^1"}, "devDependencies": {}})),
        ""
    );
    assert_eq!(
        with(json!({"dependencies": {"x": "^1.1"}})),
        "package.json and the merge disagree on x"
    );
    assert_eq!(
        with(json!({"devDependencies": {"x": "^1"}})),
        "package.json and the merge disagree on x"
    );
    assert!(with(json!({"dependencies": {"x": "^1"}, "version": "2.0.0"})).contains("\"version\""));
    assert!(
        with(json!({"dependencies": {"x": "^1"}, "overrides": {"x": "1.2.0"}}))
            .contains("overrides x")
    );
}

#[test]
fn version_1_is_merged_and_checked() {
    let lock = |packages: Value| {
        format!(
            "{:#}\n",
            json!({"lockfileVersion": 1, "dependencies": packages})
        )
    };
    let (old, new) = (json!({"version": "1.0.0"}), json!({"version": "1.1.0"}));
    let user = json!({
        "version": "1.0.0",
        "requires": {"x": "^2"},
        "dependencies": {"x": {"version": "2.0.0"}},
    });
    let expected = lock(json!({"a": user, "x": new}));
    assert_merges(
        &Npm,
        [
            &lock(json!({"x": old})),
            &lock(json!({"x": new})),
            &lock(json!({"a": user, "x": old})),
            &expected,
        ],
    );
    let with = |dependencies: Value| {
        mismatch(
            &Npm,
            &expected,
            &[("", &json!({"dependencies": dependencies}).to_string())],
        )
    };
    assert_eq!(with(json!({"a": "^1", "x": "^1"})), "");
    assert!(with(json!({"a": "^1", "x": "~1.0"})).starts_with("the project needs x ~1.0"));
    assert_eq!(with(json!({"a": "^1"})), "nothing needs node_modules/x");
}

#[test]
fn ranges_read_as_npm_reads_them() {
    for range in [
        "",
        "*",
        "1",
        "1.x",
        "1.2.3",
        "v1.2.3",
        "~1.2",
        ">= 1.0.0 < 2",
        "1.0 - 1.2",
        "^0.1 || ^1",
        "npm:@a/b@^1",
    ] {
        assert_eq!(allows(range, "1.2.3"), Some(true), "{range}");
    }
    for range in ["1.2.2", "1.1", "~1.1.0", ">1.2", "^2.0.0-rc.1"] {
        assert_eq!(allows(range, "1.2.3"), Some(false), "{range}");
    }
    for range in ["latest", "file:../a", "user/repo#main"] {
        assert_eq!(allows(range, "1.2.3"), None, "{range}");
    }
}
