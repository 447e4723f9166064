//! Tests of the formats of Yarn, pnpm, bun, Bundler and Go.

use super::{assert_doubts, assert_merges, merged, mismatch};
use crate::lock::LockFormat;
use crate::lock::formats::{bun::Bun, bundler::Bundler, go::Go, pnpm::Pnpm, yarn::Yarn};

#[test]
fn yarn_requests_are_merged_one_by_one_and_grouped_again() {
    let lock = |entries: &[(&str, &str)]| {
        let entries = entries
            .iter()
            .map(|(requests, version)| format!("\n{requests}:\n  version \"{version}\"\n"));
        format!("# yarn lockfile v1\n\n{}", entries.collect::<String>())
    };
    assert_merges(
        &Yarn,
        [
            &lock(&[("a@^1.0.0", "1.0.0")]),
            &lock(&[("a@^1.0.0, a@^1.1.0", "1.1.0")]),
            &lock(&[("\"@s/b@1\"", "1.0.0"), ("\"a@>= 1\", a@^1.0.0", "1.0.0")]),
            &lock(&[
                ("\"@s/b@1\"", "1.0.0"),
                ("\"a@>= 1\"", "1.0.0"),
                ("a@^1.0.0, a@^1.1.0", "1.1.0"),
            ]),
        ],
    );
}

#[test]
fn a_pnpm_request_comes_whole_from_the_higher_side() {
    let lock = |specifier: &str, version: &str, packages: &str| {
        format!(
            "---\ntools: 1\n\n---\nlockfileVersion: '9.0'\n\nimporters:\n\n  .:\n    dependencies:\n      a:\n        specifier: {specifier}\n        version: {version}\n\npackages:\n\n{packages}\n"
        )
    };
    let (text, _) = merged(
        &Pnpm,
        [
            &lock("^1.0.0", "1.0.0", "  a@1.0.0: {}"),
            &lock("~1.1.0", "1.1.0", "  a@1.1.0: {}"),
            &lock("^1.0.0", "1.2.0", "  a@1.2.0: {}"),
        ],
    );
    assert_eq!(
        text,
        lock("^1.0.0", "1.2.0", "  a@1.1.0: {}\n  a@1.2.0: {}")
    );
}

#[test]
fn pnpm_keys_are_read_in_every_version() {
    for (version, key) in [
        ("5.4", "/@s/a/1.2.0_b@2.0.0"),
        ("'6.0'", "/@s/a@1.2.0(b@2.0.0)"),
        ("'9.0'", "'@s/a@1.2.0'"),
    ] {
        let text = format!("lockfileVersion: {version}\n\npackages:\n\n  {key}:\n    dev: false\n");
        assert_eq!(Pnpm.pins(&text), [("@s/a", "1.2.0")]);
    }
}

fn bun_lock(dependencies: &[&str], packages: &[(&str, &str, &str)]) -> String {
    let dependencies: String = dependencies
        .iter()
        .map(|name| format!("        \"{name}\": \"*\",\n"))
        .collect();
    let packages = packages.iter().map(|(place, identity, needs)| {
        format!("    \"{place}\": [\"{identity}\", \"\", {{ \"dependencies\": {{{needs}}} }}],\n")
    });
    let packages = packages.collect::<Vec<_>>().join("\n");
    format!(
        "{{\n  \"lockfileVersion\": 1,\n  \"workspaces\": {{\n    \"\": {{\n      \"dependencies\": {{\n{dependencies}      }},\n    }},\n  }},\n  \"packages\": {{\n{packages}  }}\n}}\n"
    )
}

#[test]
fn bun_nests_under_scoped_names() {
    let (a, b) = (
        ("@s/a", "@s/a@1.0.0", r#""@s/x": "^1""#),
        ("b", "b@1.0.0", r#""@s/x": "^2""#),
    );
    let (old, new) = (("@s/x", "@s/x@1.0.0", ""), ("@s/x", "@s/x@2.0.0", ""));
    assert_merges(
        &Bun,
        [
            "",
            &bun_lock(&["@s/a"], &[a, old]),
            &bun_lock(&["b"], &[new, b]),
            &bun_lock(&["@s/a", "b"], &[a, new, b, ("@s/a/@s/x", old.1, "")]),
        ],
    );
}

fn gemfile_lock(revision: &str, version: &str, platforms: &str) -> String {
    let builds = |suffix: &str, indent: &str| {
        format!("{indent}xml ({version}){suffix}\n{indent}xml ({version}-java){suffix}\n")
    };
    format!(
        "GIT\n  remote: repository\n  revision: {revision}\n  specs:\n    web (1.0)\n      xml (~> 1.0, != 1.3)\n\n\
         GEM\n  remote: registry\n  specs:\n{}\nPLATFORMS\n{platforms}\n\nDEPENDENCIES\n  web!\n\nCHECKSUMS\n{}\nBUNDLED WITH\n   2.{version}\n",
        builds("", "    "),
        builds(" sha256=0", "  "),
    )
}

#[test]
fn the_builds_of_a_gem_move_together() {
    assert_merges(
        &Bundler,
        [
            &gemfile_lock("a", "1.0", "  ruby"),
            &gemfile_lock("b", "1.1", "  ruby"),
            &gemfile_lock("a", "1.2", "  java\n  ruby"),
            &gemfile_lock("b", "1.2", "  java\n  ruby"),
        ],
    );
}

#[test]
fn gems_that_exclude_each_other_are_a_defect() {
    let defect = |version| Bundler.defect(&gemfile_lock("a", version, "  ruby"));
    assert_eq!(defect("1.9"), None);
    assert!(defect("1.3").is_some());
    assert_eq!(
        defect("2.0").unwrap().to_string(),
        "web (1.0) needs xml (~> 1.0, != 1.3), but 2.0 is locked"
    );
}

fn sums(modules: &[&str]) -> String {
    let lines = modules.iter().map(|module| {
        if module.ends_with("/go.mod") {
            format!("{module} h1:m\n")
        } else {
            format!("{module} h1:z\n{module}/go.mod h1:m\n")
        }
    });
    lines.collect()
}

#[test]
fn go_keeps_the_go_mod_hashes_that_a_new_module_may_name() {
    assert_merges(
        &Go,
        [
            &sums(&["a v1.9.0"]),
            &sums(&["a v1.10.0"]),
            &sums(&["a v1.9.0", "b v0.1.0"]),
            &sums(&["a v1.9.0/go.mod", "a v1.10.0", "b v0.1.0"]),
        ],
    );
    let ours = sums(&["a v1.0.0"]);
    assert_doubts(
        &Go,
        ["", &ours, &ours.replace("h1:z", "h1:other")],
        "different hashes for a v1.0.0",
    );
}

#[test]
fn go_mod_is_checked_with_its_replacements() {
    let text = sums(&["a v1.0.0", "a v1.1.0", "fork v2.0.0"]);
    let with = |manifest: &str| mismatch(&Go, &text, &[("", manifest)]);
    assert_eq!(
        with(
            "require (\n a v1.1.0 // indirect\n b v1.0.0\n c v1.0.0\n)\nreplace b => fork v2.0.0\nreplace c v1.0.0 => ../c\n"
        ),
        ""
    );
    assert!(with("require b v1.0.0").contains("no hash"));
    assert!(with("require a v1.0.0").contains("a side builds with v1.1.0"));
}
