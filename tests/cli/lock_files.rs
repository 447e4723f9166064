//! Lock files, as far as cargo and git can show. tests/tools has every package manager.

use crate::support::{Repo, assert_mentions, entry};

/// Writes and locks a package in `folder` that depends on its neighbours `needs`.
fn lock(repo: &Repo, folder: &str, needs: &[&str]) {
    let package = |name: &str| {
        format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2021\"\n")
    };
    let mut manifest = package("app") + "\n[dependencies]\n";
    for name in needs {
        repo.write(format!("{folder}/../{name}/Cargo.toml"), package(name));
        repo.write(format!("{folder}/../{name}/src/lib.rs"), "");
        manifest += &format!("{name} = {{ path = \"../{name}\" }}\n");
    }
    repo.write(format!("{folder}/Cargo.toml"), manifest);
    repo.write(format!("{folder}/src/lib.rs"), "");
    repo.at(folder)
        .run("cargo", &["update", "--workspace", "--offline"])
        .exits(0);
}

/// Each side adds a dependency to `rust/app`, whose manifest falls under `strategy`.
fn diverged(strategy: &str) -> Repo {
    let repo = Repo::new();
    repo.rules(&[&format!("paths: Cargo.toml, strategy: {strategy}")]);
    repo.diverge(
        |repo| lock(repo, "rust/app", &["common"]),
        |repo| lock(repo, "rust/app", &["common", "left"]),
        |repo| lock(repo, "rust/app", &["common", "right"]),
    );
    repo
}

fn merging(strategy: &str) -> Repo {
    let repo = diverged(strategy);
    repo.merge();
    repo
}

const LOCK: &str = "rust/app/Cargo.lock";

fn without_cargo(repo: &Repo) -> Repo {
    repo.with_env("PATH", repo.git(&["--exec-path"]).trim())
}

#[track_caller]
fn assert_locked(repo: &Repo) {
    assert_eq!(repo.unmerged(), [""; 0]);
    assert_eq!(repo.staged(LOCK), repo.read(LOCK));
    repo.at("rust/app")
        .run("cargo", &["fetch", "--locked", "--offline"])
        .exits(0);
}

#[test]
fn the_manifest_is_settled_and_then_the_lock_file() {
    let repo = merging("union");
    repo.looks(&["plan"])
        .exits(0)
        .says("runs `cargo update --workspace` in rust/app");
    repo.looks(&["resolve", "--dry-run"]).exits(0);
    repo.tries(&["resolve"], 0, |ran| {
        ran.says("from main: left 0.1.0 added")
            .says("from topic: right 0.1.0 added");
        assert_locked(&repo);
    });
}

#[test]
fn a_rebase_is_settled_too() {
    let repo = diverged("union");
    repo.git_stops(&["rebase", "main", "topic"]);
    repo.mergefix(&["resolve"]).exits(0);
    assert_locked(&repo);
}

#[test]
fn it_waits_for_a_manifest_that_stays_or_was_not_asked_for() {
    let waits = "waits for rust/app/Cargo.toml";
    merging("manual").looks(&["resolve"]).exits(1).says(waits);
    merging("union")
        .looks(&["resolve", LOCK])
        .exits(1)
        .says(waits);
}

#[test]
fn it_waits_for_the_manifests_that_it_draws_on_and_no_others() {
    let repo = diverged("union");
    let others = [
        "rust/common/Cargo.toml",
        "rust/app/apart/Cargo.toml",
        "rust/unrelated/Cargo.toml",
    ];
    for branch in ["topic", "main"] {
        repo.git(&["checkout", "-q", branch]);
        repo.write("rust/app/apart/Cargo.lock", "");
        for path in others {
            repo.write(path, format!("[package]\nname = \"{branch}\"\n"));
        }
        repo.policy("require_manual: [Cargo.toml, '!/rust/app/Cargo.toml']\nrules: [{paths: Cargo.toml, strategy: union}]");
        repo.commit("rename");
    }
    repo.merge();
    assert_mentions(
        &repo.planned(LOCK)["reason"],
        "waits for rust/common/Cargo.toml;",
    );
}

#[test]
fn without_cargo_a_merge_that_agrees_with_the_manifest_stands() {
    let repo = merging("union");
    without_cargo(&repo)
        .mergefix(&["resolve"])
        .exits(0)
        .says("cargo is not installed")
        .says("so that merge is used");
    assert_locked(&repo);
}

#[test]
fn without_cargo_a_merge_that_disagrees_stays_with_advice_that_works() {
    let repo = merging("ours");
    let conflict = repo.read(LOCK);
    let command =
        "git checkout --ours Cargo.lock && cargo update --workspace && git add Cargo.lock";
    without_cargo(&repo)
        .mergefix(&["resolve"])
        .exits(1)
        .says("Cargo.toml does not ask for right 0.1.0")
        .says(&format!("`{command}` in rust/app"));
    assert_eq!(repo.read(LOCK), conflict);
    repo.at("rust/app").run("sh", &["-c", command]).exits(0);
    assert_locked(&repo);
}

#[test]
fn plan_and_predict_say_that_the_tool_is_missing() {
    for (strategy, verdict) in [
        ("union", "so that merge is used"),
        ("ours", "is not enough"),
    ] {
        let repo = diverged(strategy);
        let says_it = |arguments: &[&str]| {
            let output = without_cargo(&repo).mergefix(arguments).stdout;
            assert!(output.contains("cargo is not installed"), "{output}");
            assert!(output.contains(verdict), "{output}");
        };
        says_it(&["predict", "topic"]);
        repo.merge();
        says_it(&["plan"]);
    }
}

#[test]
fn a_failure_of_cargo_is_not_excused() {
    let repo = merging("union");
    repo.remove("rust/right/src/lib.rs");
    let conflict = repo.read(LOCK);
    let report = repo.json(&["resolve"], 1);
    assert_mentions(
        &entry(&report, LOCK)["reason"],
        "`cargo update --workspace` failed",
    );
    assert_mentions(&report["commands"][0]["output"], "no targets");
    assert_eq!(
        (repo.read(LOCK), repo.unmerged()),
        (conflict, vec![LOCK.to_owned()])
    );
}

#[test]
fn either_switch_turns_it_off() {
    for policy in [
        "conflict_resolution: {auto_resolve_lock_files: false}",
        "auto_fix: {lock_file_conflicts: false}",
    ] {
        let repo = merging("union");
        repo.write("ci-config.yml", policy);
        assert_mentions(
            &repo.planned(LOCK)["reason"],
            "auto_resolve_lock_files is off",
        );
    }
}

#[test]
fn a_damaged_side_or_a_missing_manifest_leaves_it() {
    let sums = ["a v1.0.0 h1:a\n", "a v1.1.0 h1:b\n", "a v1.2.0 h1:c\n"];
    let repo = Repo::merging(&[
        ("bare/go.sum", sums),
        ("one/go.sum", [sums[0], "nonsense\n", sums[2]]),
        ("both/Cargo.lock", ["a\n", "b\n", "c\n"]),
    ]);
    repo.looks(&["resolve"])
        .exits(1)
        .says("there is no go.mod beside it")
        .says("the version in main is damaged")
        .says("`git checkout --theirs go.sum && go mod tidy && git add go.sum go.mod` in one")
        .says("neither side is a Cargo.lock");
}

#[test]
fn code_that_the_incoming_branch_gives_the_package_manager_is_not_run() {
    let lock =
        |version: &str| format!("lockfileVersion: '9.0'\n\npackages:\n\n  a@{version}: {{}}\n");
    let locks = ["1.0.0", "1.1.0", "1.2.0"].map(lock);
    let reason = |hooks: [&str; 3]| {
        let files = [
            ("web/package.json", ["{}"; 3]),
            ("web/pnpm-lock.yaml", locks.each_ref().map(String::as_str)),
            ("web/.pnpmfile.cjs", hooks),
        ];
        Repo::merging(&files).planned("web/pnpm-lock.yaml")["reason"].clone()
    };
    assert_mentions(
        &reason(["", "", "incoming"]),
        "topic changed web/.pnpmfile.cjs",
    );
    assert_mentions(
        &reason(["", "", "incoming"]),
        "see that it keeps a 1.2.0 from topic",
    );
    // Whether pnpm is installed or not, the user's own change is no obstacle.
    let own = reason(["", "own", ""]).to_string();
    assert!(
        own.contains("pnpm install") && !own.contains(".pnpmfile"),
        "{own}"
    );
}
