//! A tool that is newer than the lock file must not raise the version of its format.

use super::ecosystems::{BUN, BUNDLER, CARGO, COMPOSER, NPM, PNPM, Tool, UV, YARN_3, YARN_4};
use super::project::Project;
use super::scenarios::{assert_pins_survived, ready_merge, ready_merge_rewritten};

/// `rewrite` gives all three versions an older format, of which `older` is the sign.
fn assert_keeps(tool: &'static Tool, rewrite: &str, older: &str) {
    let project = ready_merge_rewritten(Project::new(tool, false), rewrite);
    project.repo.mergefix(&["resolve"]).exits(0);
    let text = project.lock_text();
    assert!(text.contains(older), "no {older:?} in\n{text}");
    assert_pins_survived(&project);
}

#[test]
fn npm_keeps_versions_1_and_2() {
    for version in [1, 2] {
        let rewrite = format!("{} --lockfile-version {version}", NPM.lock);
        assert_keeps(&NPM, &rewrite, &format!("\"lockfileVersion\": {version}"));
    }
}

#[test]
fn cargo_keeps_versions_2_and_3() {
    assert_keeps(&CARGO, "sed -i '3s/= 4/= 3/' Cargo.lock", "version = 3\n");
    assert_keeps(&CARGO, "sed -i '3,4d' Cargo.lock", "editing.\n[[package]]");
}

#[test]
fn uv_keeps_the_revision() {
    assert_keeps(
        &UV,
        "sed -i 's/^revision.*/revision = 1/' uv.lock",
        "revision = 1\n",
    );
}

#[test]
fn bun_keeps_version_1() {
    let rewrite = "sed -i 's/lockfileVersion\": ./lockfileVersion\": 1/' bun.lock";
    assert_keeps(&BUN, rewrite, "\"lockfileVersion\": 1");
}

#[test]
fn bundler_and_composer_do_not_record_their_own_version() {
    let rewrite = "sed -i '$s/[0-9].*/2.1.4/' Gemfile.lock";
    let project = ready_merge_rewritten(Project::new(&BUNDLER, false), rewrite);
    project.repo.mergefix(&["resolve"]).exits(0);
    assert!(project.lock_text().ends_with(" 2.1.4\n"));

    let rewrite = "sed -i '/plugin-api/s/2[.0-9]*/2.0.0/' composer.lock";
    assert_keeps(&COMPOSER, rewrite, "\"plugin-api-version\": \"2.0.0\"");
}

#[test]
fn yarn_4_does_not_convert_a_file_of_yarn_3() {
    let project = ready_merge(Project::new(&YARN_3, false)).with_commands_from(YARN_4.installed_in);
    project
        .repo
        .mergefix(&["resolve"])
        .exits(1)
        .says("would change the format version")
        .says("install the version of yarn that the project uses");
    assert_eq!(project.repo.unmerged(), [project.lock_path()]);
}

#[test]
fn pnpm_does_not_replace_a_file_that_it_cannot_read() {
    let rewrite = "sed -i '/^lockfileVersion/s/9.0/6.0/' pnpm-lock.yaml";
    let project = ready_merge_rewritten(Project::new(&PNPM, false), rewrite);
    project
        .repo
        .mergefix(&["resolve"])
        .exits(1)
        .says("from 6.0 to 9.0");
    assert_eq!(project.repo.unmerged(), [project.lock_path()]);
}
