//! The Action's scripts.

use serde_json::json;

use crate::github::project;
use crate::support::*;

fn run_action(repo: &Repo, number: &str) -> (Ran, String) {
    repo.write("../output", "");
    let repo = repo
        .with_mergefix_on_path()
        .with_env("PULL_REQUEST", number)
        .with_env("GITHUB_OUTPUT", repo.outside("output"));
    (
        repo.run(
            "bash",
            &[concat!(
                env!("CARGO_MANIFEST_DIR"),
                "/.github/actions/sync/sync.sh"
            )],
        ),
        repo.read("../output"),
    )
}

#[test]
fn the_action_takes_its_policy_from_the_base_branch() {
    let own = "conflict_resolution: {require_manual: none, rules: [{paths: [f, ci-config.yml], strategy: upstream, scope: hunks}]}\n";
    let (github, repo, origin) = project(&[
        ("f", [BASE, MAIN, TOPIC]),
        (
            "ci-config.yml",
            ["# empty\n", own, "checks: {test: touch ../owned}\n"],
        ),
    ]);
    github.add_pull("topic", |_| ());
    repo.git(&["switch", "-q", "topic"]);
    let (ran, output) = run_action(&repo, "1");
    ran.exits(0);
    assert_eq!(
        (
            output.as_str(),
            origin.git(&["show", "topic:f"]),
            repo.exists("../owned")
        ),
        ("result=updated\n", merged_for("main"), false)
    );
}

#[test]
fn the_action_leaves_hard_conflicts_and_forks_alone() {
    let (github, repo, origin) = project(&[("f", [BASE, MAIN, TOPIC])]);
    github.add_pull("topic", |_| ());
    github.add_pull("topic", |pull| {
        pull["head"]["repo"]["full_name"] = json!("someone/project")
    });
    let before = origin.id("topic");
    assert_eq!(
        ["1", "2"].map(|number| run_action(&repo, number).1),
        ["result=needs-person\n", "result=skipped\n"]
    );
    run_action(&repo, "1; touch owned").0.exits(2);
    assert_eq!(origin.id("topic"), before);
}

/// A package of one line takes mergefix's place, since building that would take minutes.
#[test]
fn the_action_does_not_build_with_the_settings_of_the_users_project() {
    let action = Repo::folder();
    let script = ".github/actions/sync/build.sh";
    action.write(script, include_str!("../../.github/actions/sync/build.sh"));
    let version = env!("CARGO_PKG_RUST_VERSION");
    let package = "name = \"mergefix\"\nversion = \"0.1.0\"\n";
    action.write(
        "Cargo.toml",
        format!("[package]\n{package}edition = \"2024\"\nrust-version = \"{version}\"\n"),
    );
    action.write(
        "Cargo.lock",
        format!("version = 4\n\n[[package]]\n{package}"),
    );
    action.write("src/main.rs", "fn main() { print!(\"built\") }\n");

    // The toolchain that is running stands in for the one that rustup would download.
    let ask_rustc = |what| action.run("rustc", &["--print", what]).exits(0).stdout;
    action.write("../rustup/toolchains/.keep", "");
    action.link(
        &format!(
            "../rustup/toolchains/{version}.0-{}",
            ask_rustc("host-tuple").trim()
        ),
        ask_rustc("sysroot").trim(),
    );

    let users = action.at("../project");
    users.write(
        "rust-toolchain.toml",
        "[toolchain]\npath = \"/no/such/toolchain\"\n",
    );
    users.write(
        ".cargo/config.toml",
        "[build]\ntarget = \"no-such-target\"\n",
    );
    users
        .with_env("RUSTUP_HOME", action.outside("rustup"))
        .with_env("RUSTUP_TOOLCHAIN", "no-such-toolchain")
        .with_env("RUSTFLAGS", "--no-such-flag")
        .with_env("RUNNER_TEMP", action.outside("temp"))
        .with_env("GITHUB_PATH", action.outside("path"))
        .run("bash", &[action.root.join(script)])
        .exits(0);
    let built = format!("{}/mergefix", action.read("../path").trim());
    users.run(&built, &["--version"]).exits(0).says("built");
}
