//! What concerns only some of the package managers.

use std::io::Read;
use std::process::Stdio;

use super::ecosystems::{
    BUN, CARGO, GO, NPM, PNPM, POETRY_1, POETRY_2, Tool, UV, YARN_1, YARN_2, YARN_3, YARN_4,
};
use super::project::Project;
use super::scenarios::{
    assert_installed_packages_stay, assert_pins_survived, assert_resolves, ready_merge,
};
use crate::support::{MERGEFIX, Ran, wait_until};

#[test]
fn workspace_members_are_locked_from_the_root() {
    for tool in [&CARGO, &NPM, &YARN_1, &YARN_4, &PNPM, &BUN, &UV] {
        let project = ready_merge(Project::new(tool, true));
        if tool.settles_offline {
            project.without_tools().tries(&["resolve"], 0, |ran| {
                drop(ran.says("so that merge is used"))
            });
        }
        assert_resolves(&project);
    }
}

#[test]
fn without_a_network_a_complete_merge_stands() {
    for tool in [&CARGO, &NPM, &GO] {
        let mut project = ready_merge(Project::new(tool, false));
        project.without_network(|project| drop(project.repo.mergefix(&["resolve"]).exits(0)));
        assert_pins_survived(&project);
    }
}

#[test]
fn without_a_network_other_conflicts_stay() {
    let mut project = ready_merge(Project::new(&UV, false));
    project.without_network(|project| {
        project
            .repo
            .looks(&["resolve"])
            .exits(1)
            .says("git checkout --ours uv.lock && uv lock");
    });
}

#[test]
fn ctrl_c_ends_a_hanging_tool_and_puts_the_conflict_back() {
    let mut project = ready_merge(Project::new(&CARGO, false));
    let (registry, before) = (project.stall_registry(), project.repo.snapshot());
    registry.set_nonblocking(true).unwrap();
    let mut command = project.repo.command(MERGEFIX);
    command
        .arg("resolve")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mergefix = command.spawn().unwrap();
    let connection = std::cell::OnceCell::new();
    wait_until("cargo asks the registry", || {
        registry
            .accept()
            .is_ok_and(|(stream, _)| connection.set(stream).is_ok())
    });
    project.shell(&format!("kill -INT {}", mergefix.id()));
    Ran::from(mergefix.wait_with_output().unwrap())
        .says("`cargo update --workspace` was interrupted");
    assert_eq!(project.repo.snapshot(), before);
    // The connection closes only when cargo has gone.
    let mut connection = connection.into_inner().unwrap();
    connection.set_nonblocking(false).unwrap();
    connection
        .set_read_timeout(Some(std::time::Duration::from_secs(10)))
        .unwrap();
    connection.read_to_end(&mut Vec::new()).unwrap();
}

#[test]
fn the_installed_packages_of_workspace_members_stay() {
    for tool in [&NPM, &YARN_1, &YARN_2, &YARN_4, &PNPM, &BUN] {
        assert_installed_packages_stay(Project::new(tool, true));
    }
}

#[test]
fn the_build_check_works_with_uv_and_with_poetry() {
    for (tool, build) in [(&UV, "uv build"), (&POETRY_2, "poetry build")] {
        let project = Project::new(tool, false);
        let backend = match tool.lock_file {
            "uv.lock" => "requires = [\"uv_build\"]\nbuild-backend = \"uv_build\"",
            _ => "requires = [\"poetry-core\"]\nbuild-backend = \"poetry.core.masonry.api\"",
        };
        let repo = &project.repo;
        repo.write(
            "pyproject.toml",
            format!("[project]\nname = \"cart\"\nversion = \"0.1.0\"\n[build-system]\n{backend}\n"),
        );
        repo.write("src/cart/__init__.py", "");
        repo.write("ci-config.yml", "checks: {build: true}");
        repo.run("/bin/sh", &["-c", tool.lock]).exits(0);
        repo.commit("package");
        repo.mergefix(&["verify", "--checks"]).exits(0).says(build);
        assert!(repo.exists("dist/cart-0.1.0.tar.gz"));
    }
}

#[test]
fn the_merge_alone_is_byte_for_byte_what_the_tool_writes() {
    for tool in [&CARGO, &NPM] {
        let project = ready_merge(Project::new(tool, false));
        project.without_tools().mergefix(&["resolve"]).exits(0);
        let merged = project.lock_text();
        project.shell(tool.lock);
        assert_eq!(project.lock_text(), merged);
    }
}

#[test]
fn go_mod_is_staged_when_tidy_rewrites_it() {
    let project = ready_merge(Project::new(&GO, false));
    project.repo.tries(&["resolve"], 0, |ran| {
        ran.says("it also wrote").says("go.mod");
        project.shell("git show :./go.mod | grep -q '// indirect' && go mod tidy -diff");
    });
}

fn assert_refused(tool: &'static Tool, other: &Tool) {
    let project = ready_merge(Project::new(tool, false)).with_commands_from(other.installed_in);
    project
        .repo
        .looks(&["resolve"])
        .exits(1)
        .says("but the installed version is");
}

#[test]
fn neither_poetry_gets_the_file_of_the_other() {
    assert_refused(&POETRY_1, &POETRY_2);
    assert_refused(&POETRY_2, &POETRY_1);
}

#[test]
fn neither_yarn_gets_the_file_of_the_other() {
    assert_refused(&YARN_4, &YARN_1);
    assert_refused(&YARN_1, &YARN_4);
}

#[test]
fn yarn_2_and_3_are_served_too() {
    for tool in [&YARN_2, &YARN_3] {
        let project = ready_merge(Project::new(tool, false));
        project
            .repo
            .with_env("CI", "true")
            .mergefix(&["resolve"])
            .exits(0);
        assert!(!project.here.exists("script-ran"));
        assert_pins_survived(&project);
    }
}
