//! Finding the policy, and choosing the version of it that can be trusted.

use crate::support::*;

fn policy_with(strategy: &str) -> String {
    format!("conflict_resolution:\n  rules:\n    - paths: f\n      strategy: {strategy}\n")
}

const HOSTILE: &str = "regenerate\n      run: touch ../owned";

#[test]
fn a_mistake_is_an_error_with_its_place_and_mend() {
    let repo = Repo::conflicted(&["f"]);
    repo.write("ci-config.yml", policy_with("their"));
    let ran = repo.looks(&["resolve"]).exits(2);
    assert!(ran.stderr.starts_with("error: ci-config.yml:4:17: unknown strategy \"their\"\nhint: did you mean \"theirs\"? The strategies are ours, theirs,"), "{ran:?}");
    assert_mentions(&repo.json(&["plan"], 2)["error"]["hint"], "did you mean");
}

#[test]
fn another_tools_section_only_warns() {
    let repo = Repo::conflicted(&["f"]);
    repo.write(
        "ci-config.yml",
        policy_with("ours") + "notifications: {slack: true}\n",
    );
    repo.mergefix(&["resolve"])
        .exits(0)
        .warns("warning: ci-config.yml:5:1: ignoring unknown section \"notifications\"");
}

#[test]
fn it_may_be_called_yaml_or_be_named() {
    let repo = Repo::conflicted(&["f"]);
    repo.write("ci-config.yaml", policy_with("ours"));
    assert_eq!(repo.planned("f")["strategy"], "ours");
    repo.write("ci-config.yml", "");
    repo.mergefix(&["plan"]).refuses("two policies");
    repo.write("../outside.yml", policy_with("union"));
    assert_eq!(
        repo.json(&["plan", "--config", "../outside.yml"], 0)["files"][0]["strategy"],
        "union"
    );
    repo.mergefix(&["plan", "--config", "missing.yml"])
        .refuses("there is no policy missing.yml");
}

#[test]
fn a_merge_cannot_bring_its_own_commands() {
    let (own, hostile) = (policy_with("ours"), policy_with(HOSTILE));
    // Changed, added, and left in conflict.
    for (versions, strategy) in [
        ([&*own, &own, &hostile], "ours"),
        (["", "", &hostile], "auto"),
        ([&policy_with("union"), &own, &hostile], "ours"),
    ] {
        let repo = Repo::merging(&[("f", [BASE, MAIN, TOPIC]), ("ci-config.yml", versions)]);
        assert_eq!(repo.planned("f")["strategy"], strategy);
        repo.mergefix(&["resolve", "--config", "ci-config.yml"])
            .warns("warning: ci-config.yml is ");
        repo.mergefix(&["resolve"]);
        assert!(!repo.exists("../owned"));
    }
}

#[test]
fn nor_through_a_link() {
    let repo = Repo::new();
    repo.link("ci-config.yml", "real.yml");
    repo.diverge_files(&[
        ("f", [BASE, MAIN, TOPIC]),
        (
            "real.yml",
            [
                &policy_with("ours"),
                &policy_with("ours"),
                &policy_with(HOSTILE),
            ],
        ),
    ]);
    repo.merge();
    assert_eq!(repo.planned("f")["strategy"], "ours");
}

#[test]
fn in_a_rebase_the_users_side_is_the_rebased_branch() {
    let repo = Repo::new();
    repo.diverge_files(&[
        ("f", [BASE, MAIN, TOPIC]),
        (
            "ci-config.yml",
            [
                &policy_with("branch"),
                &policy_with(HOSTILE),
                &policy_with("branch"),
            ],
        ),
    ]);
    repo.git_stops(&["rebase", "main", "topic"]);
    repo.mergefix(&["plan"])
        .warns("using the version from topic");
    assert_eq!(repo.planned("f")["strategy"], "branch");
    assert_eq!(
        repo.json(&["plan", "--config-ref", "main"], 0)["files"][0]["strategy"],
        "regenerate"
    );
    repo.mergefix(&["plan", "--config-ref", "nowhere"])
        .refuses("\"nowhere\" is not a commit");
}

#[test]
fn the_users_own_edits_apply_staged_or_not() {
    let repo = Repo::merging(&[
        ("f", [BASE, MAIN, TOPIC]),
        (
            "ci-config.yml",
            ["# empty\n", &policy_with("ours"), "# empty\n"],
        ),
    ]);
    repo.write("ci-config.yml", policy_with("theirs"));
    assert_eq!(repo.planned("f")["strategy"], "theirs");
    repo.git(&["add", "ci-config.yml"]);
    assert_eq!(repo.planned("f")["strategy"], "theirs");
}

#[test]
fn a_policy_that_lost_its_indentation_still_protects() {
    let repo = Repo::merging(&[("keep.py", remote::IMPORTS)]);
    repo.write(
        "ci-config.yml",
        "checks:\ntest: exit 1\nconflict_resolution:\nrequire_manual: [keep.py]\n",
    );
    repo.looks(&["resolve"])
        .exits(1)
        .warns("ci-config.yml:4:1: \"require_manual\" is not indented");
    repo.mergefix(&["verify", "--checks"]).says("failed test");
}

#[test]
fn a_star_after_a_folder_covers_its_subfolders() {
    let repo = Repo::merging(&[("vault/keys/k.py", remote::IMPORTS)]);
    repo.policy("require_manual: 'vault/*'");
    repo.looks(&["resolve"]).exits(1);
}
