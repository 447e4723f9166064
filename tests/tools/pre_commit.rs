//! The shipped hook, with the real pre-commit framework.

use crate::support::*;

fn with_hook() -> Repo {
    let hooks = Repo::new();
    hooks.write(
        ".pre-commit-hooks.yaml",
        include_str!("../../.pre-commit-hooks.yaml"),
    );
    hooks.commit("hooks");
    let repo = Repo::new().with_mergefix_on_path();
    let repo = repo.with_env("PRE_COMMIT_HOME", repo.outside("cache"));
    repo.git(&["clone", "-q", hooks.root.to_str().unwrap(), "../hooks"]);
    repo.write(
        ".pre-commit-config.yaml",
        format!(
            "default_install_hook_types: [pre-commit, pre-merge-commit, prepare-commit-msg]\n\
             repos:\n- {{repo: {}, rev: '{}', hooks: [{{id: mergefix-verify}}]}}\n",
            repo.outside("hooks"),
            hooks.id("HEAD")
        ),
    );
    repo
}

#[test]
fn it_stops_markers_unless_the_user_gives_no_verify() {
    let repo = with_hook();
    repo.run("pre-commit", &["install"]).exits(0);
    repo.commit("clean");
    repo.write("f", ">>>>>>> topic\n");
    repo.git(&["add", "f"]);
    repo.run("git", &["commit", "-m", "markers"])
        .exits(1)
        .warns("f:1: a stray conflict marker");
    repo.git(&["commit", "--no-verify", "-m", "markers"]);
}

#[test]
fn it_stops_a_damaged_merge_that_has_no_conflicts() {
    let repo = with_hook();
    repo.diverge_files(&[("f.py", DEFINED_TWICE)]);
    repo.run("pre-commit", &["install"]).exits(0);
    repo.run("git", &["merge", "topic"]).exits(1).warns("f.py:");
}
