//! Settings and layouts under which a package manager succeeds without writing the lock file.

use super::ecosystems::{BUN, BUNDLER, CARGO, COMPOSER, GO, NPM, PNPM, PNPM_9, Tool, UV, YARN_1};
use super::project::Project;
use super::scenarios::{assert_pins_survived, ready_merge};

/// A merge with only the lock file left, after the shell command `setup` in the project's folder.
fn merge_after(tool: &'static Tool, setup: &str) -> Project {
    let project = ready_merge(Project::new(tool, false));
    project.shell(setup);
    project
}

#[track_caller]
fn assert_left_unwritten(project: &Project) {
    let conflict = project.lock_text();
    project
        .repo
        .mergefix(&["resolve"])
        .exits(1)
        .says("succeeded without writing");
    assert_eq!(project.repo.unmerged(), [project.lock_path()]);
    assert_eq!(project.lock_text(), conflict);
}

#[test]
fn yarn_1_writes_whatever_its_settings_say() {
    for option in [
        "install.pure-lockfile",
        "frozen-lockfile",
        "install.no-lockfile",
    ] {
        let project = merge_after(&YARN_1, &format!("echo '--{option} true' >> .yarnrc"));
        project.repo.mergefix(&["resolve"]).exits(0);
        project.shell("git checkout .yarnrc");
        assert!(!project.lock_text().contains("mergefix"));
        assert_pins_survived(&project);
    }
}

#[test]
fn npm_writes_whatever_its_settings_say() {
    let settings = "printf 'package-lock=false\\ndry-run=true\\nlockfile-version=2\\n' > .npmrc";
    let project = merge_after(&NPM, settings);
    project.repo.mergefix(&["resolve"]).exits(0);
    project.shell("rm .npmrc");
    assert_pins_survived(&project);
}

#[test]
fn a_setting_that_cannot_be_overridden_leaves_the_conflict() {
    for (tool, setup) in [
        (
            &BUN,
            "printf '[install.lockfile]\\nsave = false\\n' > bunfig.toml",
        ),
        (&BUNDLER, "bundle config set --local frozen true"),
        (
            &COMPOSER,
            r#"sed -i 's/"config": {/&"lock": false,/' composer.json"#,
        ),
    ] {
        let project = merge_after(tool, setup);
        project.repo.mergefix(&["resolve"]).exits(1);
        assert_eq!(project.repo.unmerged(), [project.lock_path()]);
    }
}

#[test]
fn go_does_not_pass_for_having_tidied_another_file() {
    let mut project = merge_after(&GO, "cp go.mod other.mod");
    project.repo = project
        .repo
        .with_env("GOFLAGS", "-modcacherw -modfile=other.mod");
    assert_left_unwritten(&project);
}

#[test]
fn a_lock_file_that_is_passed_over_for_a_workspace_root_is_not_staged() {
    for (tool, root) in [
        (&NPM, r#"{"workspaces": ["apps/*"]}"#),
        (&YARN_1, r#"{"private": true, "workspaces": ["apps/*"]}"#),
        (&BUN, r#"{"workspaces": ["apps/*"]}"#),
        (&CARGO, "[workspace]\nmembers = [\"apps/*\"]\n"),
        (&UV, "[tool.uv.workspace]\nmembers = [\"apps/*\"]\n"),
    ] {
        let project = ready_merge(Project::new(tool, false));
        // uv takes the index from the root alone, and must not turn to the public one.
        let manifest = project.here.read(tool.ecosystem.manifest());
        let index = manifest
            .find("[[tool.uv.index]]")
            .map_or("", |at| &manifest[at..]);
        project
            .repo
            .write(tool.ecosystem.manifest(), [root, index].concat());
        assert_left_unwritten(&project);
    }
}

#[test]
fn a_pnpm_project_below_a_workspace_is_locked_by_itself() {
    for tool in [&PNPM, &PNPM_9] {
        let project = ready_merge(Project::new(tool, false));
        project.repo.write("package.json", "{}");
        project
            .repo
            .write("pnpm-workspace.yaml", "packages: [packages/*]\n");
        project
            .repo
            .git(&["add", "package.json", "pnpm-workspace.yaml"]);
        project
            .repo
            .mergefix(&["resolve"])
            .exits(0)
            .says("--ignore-workspace");
        assert!(!project.repo.exists("pnpm-lock.yaml"));
        project.repo.remove("pnpm-workspace.yaml");
        assert_pins_survived(&project);
    }
}
