//! Tests of merging Cargo.lock, and of checking it against the manifests.

use super::{assert_doubts, assert_merges, mismatch};
use crate::lock::formats::cargo::Cargo;

/// Builds a Cargo.lock from a short form such as "app 0.1.0: log, rand 0.8.0; log 0.4.0", in which
/// the dependencies of a crate follow its colon. A crate with the version 0.1.0 is local.
fn lock(packages: &str) -> String {
    let tables = packages.split("; ").map(|package| {
        let (identity, needs) = package.split_once(": ").unwrap_or((package, ""));
        let (name, version) = identity.split_once(' ').unwrap();
        let mut table = format!("\n[[package]]\nname = \"{name}\"\nversion = \"{version}\"\n");
        if version != "0.1.0" {
            table += &format!("source = \"registry+index\"\nchecksum = \"of {identity}\"\n");
        }
        if !needs.is_empty() {
            table += &format!(
                "dependencies = [\n \"{}\",\n]\n",
                needs.replace(", ", "\",\n \"")
            );
        }
        table
    });
    format!("# generated\nversion = 4\n{}", tables.collect::<String>())
}

#[track_caller]
fn merges(locks: [&str; 4]) {
    assert_merges(&Cargo, locks.map(lock).each_ref().map(String::as_str));
}

#[test]
fn a_second_series_makes_every_mention_longer() {
    merges([
        "app 0.1.0: rand; rand 0.7.0",
        "app 0.1.0: rand; rand 0.8.0",
        "app 0.1.0: dice, rand; dice 1.0.0: rand; rand 0.7.0",
        "app 0.1.0: dice, rand 0.8.0; dice 1.0.0: rand 0.7.0; rand 0.7.0; rand 0.8.0",
    ]);
}

#[test]
fn what_loses_its_last_dependent_goes() {
    merges([
        "a 1.0.0: log; app 0.1.0: a, b, c; b 1.0.0: log; c 1.0.0; log 0.4.0",
        "app 0.1.0: b, c; b 1.0.0: log; c 1.0.0; log 0.4.0",
        "a 1.0.0: log; app 0.1.0: a, c; c 1.0.0; log 0.4.0",
        "app 0.1.0: c; c 1.0.0",
    ]);
}

#[test]
fn of_two_raises_the_higher_stands() {
    for [base, ours, theirs] in [["1.2.0", "1.10.0", "1.9.0"], ["1.0.0", "3.0.0", "2.0.0"]] {
        let locks =
            [base, ours, theirs, ours].map(|version| format!("app 0.1.0: log; log {version}"));
        merges(locks.each_ref().map(String::as_str));
    }
}

#[test]
fn what_only_features_could_tell_is_in_doubt() {
    let cases = [
        [
            "app 0.1.0: log; log 1.0.0",
            "app 0.1.0: log; log 1.1.0",
            "app 0.1.0: log; kv 1.0.0; log 1.0.0: kv",
        ],
        [
            "app 0.1.0: log; kv 1.0.0; log 1.0.0: kv",
            "app 0.1.0: log; log 1.0.0",
            "app 0.1.0: log, web; kv 1.0.0; log 1.0.0: kv; web 1.0.0: log",
        ],
    ];
    for case in cases {
        assert_doubts(
            &Cargo,
            case.map(lock).each_ref().map(String::as_str),
            "depends on its features",
        );
    }
}

#[test]
fn two_checksums_for_one_version_are_in_doubt() {
    let ours = lock("app 0.1.0: log; log 1.0.0");
    assert_doubts(
        &Cargo,
        ["", &ours, &ours.replace("of log", "other")],
        "different contents as log 1.0.0",
    );
}

#[test]
fn the_manifests_of_a_workspace_are_checked() {
    let text = lock("app 0.1.0: core, log; core 0.1.0: rand; log 0.4.2; rand 0.8.0");
    let root =
        "[workspace]\nmembers = ['app']\npackage.version = '0.1.0'\ndependencies.log = '0.4'\n";
    let app = "[package]\nname = 'app'\nversion.workspace = true\n[dependencies]\nlog.workspace = true\ncore.path = '../core'\n";
    let core = "[package]\nname = 'core'\nversion = '0.1.0'\n[target.unix.dev-dependencies]\ndice = { package = 'rand', version = '0.8' }\n";
    let after = |old: &str, new: &str| {
        let [root, app, core] = [root, app, core].map(|text| text.replace(old, new));
        mismatch(
            &Cargo,
            &text,
            &[
                ("", &root),
                ("app", &app),
                ("core", &core),
                ("extra", "package.name = 'extra'"),
            ],
        )
    };
    assert_eq!(after("", ""), "");
    assert_eq!(
        after("'0.4'", "'0.4.3'"),
        "app/Cargo.toml does not ask for log 0.4.2"
    );
    assert_eq!(
        after("dice =", "serde = '1'\ndice ="),
        "core/Cargo.toml asks for a serde that is not locked"
    );
    assert_eq!(
        after("dice =", "# "),
        "core/Cargo.toml does not ask for rand 0.8.0"
    );
    assert_eq!(
        after("version = '0.8'", "git = 'url'"),
        "core/Cargo.toml does not ask for rand 0.8.0"
    );
    assert_eq!(
        after("path = '../core'", "version = '0.1'"),
        "app/Cargo.toml does not ask for core 0.1.0"
    );
    assert!(after("['app']", "['*']").contains("extra/Cargo.toml is not locked"));
    assert!(
        after("package.version = '0.1.0'", "package.version = '0.2.0'")
            .contains("app/Cargo.toml is not locked")
    );
}
