//! A cherry-pick that builds on a commit which its target lacks.

use crate::support::*;

fn load(middle: &str) -> String {
    format!("def load(path):\n    data = read(path)\n{middle}    return data\n")
}

/// On `release`, which forked before `main` made the listed commits. The last one is being picked.
fn picking(commits: &[(&str, &str, String)]) -> Repo {
    let repo = Repo::new();
    repo.commit_files("base", &[("app.py", &load(""))]);
    repo.git(&["branch", "release"]);
    for (subject, path, text) in commits {
        repo.commit_files(subject, &[(path, text)]);
    }
    repo.switch("release");
    repo.git_stops(&["cherry-pick", "main"]);
    repo
}

#[test]
fn a_fix_to_a_missing_line_names_its_commit_and_is_never_dropped() {
    let repo = picking(&[
        ("Check the size", "app.py", load("    check(data, 10)\n")),
        ("Add notes", "notes.txt", "notes\n".into()),
        ("Fix", "app.py", load("    check(data, 10, strict=True)\n")),
    ]);
    let needed = repo.git(&["rev-parse", "--short=7", "main~2"]);
    repo.looks(&["plan"])
        .says("never had")
        .says(needed.trim())
        .says("Check the size");
    repo.looks(&["explain"]).says("pick that first");
    assert_eq!(repo.planned("app.py")["has_suggestion"], false);
    repo.mergefix(&["resolve", "--accept-suggestions"]).exits(1);
}

#[test]
fn a_commit_that_was_backported_with_changes_is_not_to_be_picked_again() {
    let repo = picking(&[
        ("Check the size", "app.py", load("    check(data, 10)\n")),
        ("Fix", "app.py", load("    check(data, 10, strict=True)\n")),
    ]);
    repo.git(&["cherry-pick", "--abort"]);
    repo.write("app.py", load("    assert len(data) < 10\n"));
    repo.git(&["commit", "--all", "--reuse-message", "main~"]);
    repo.git_stops(&["cherry-pick", "main"]);
    repo.looks(&["plan"])
        .says("release has a different version of");
    let advice = repo.looks(&["explain"]).says("adapt it").stdout;
    assert!(!advice.contains("pick that first"), "{advice}");
}

#[test]
fn a_line_that_the_target_removed_is_not_missing() {
    let repo = Repo::new();
    repo.diverge_files(&[(
        "app.py",
        [
            &load("    check(data, 10)\n"),
            &load(""),
            &load("    check(data, 20)\n"),
        ],
    )]);
    repo.git_stops(&["cherry-pick", "topic"]);
    let plan = repo.looks(&["plan"]).says("which main deleted");
    assert!(!plan.stdout.contains("never had"), "{}", plan.stdout);
}

#[test]
fn a_change_beside_a_missing_line_is_resolved_unless_it_uses_that_line() {
    let with = |new_line: &str| {
        picking(&[
            ("Measure", "app.py", load("    size = len(data)\n")),
            (
                "Log",
                "app.py",
                load(&format!("    size = len(data)\n    {new_line}\n")),
            ),
        ])
    };
    let independent = with("log(path)");
    independent.mergefix(&["resolve"]).exits(0);
    assert_eq!(independent.staged("app.py"), load("    log(path)\n"));

    let dependent = with("log(size)");
    dependent
        .looks(&["plan"])
        .says("`size = len(data)`")
        .says("Measure");
    dependent.mergefix(&["resolve"]).exits(1);
}

#[test]
fn a_missing_file_is_no_deletion_that_the_policy_can_accept() {
    let repo = picking(&[
        ("Add limits", "limits.py", "LIMIT = 10\n".into()),
        ("Lower the limit", "limits.py", "LIMIT = 5\n".into()),
    ]);
    repo.looks(&["plan"]).says("never had").says("Add limits");
    repo.policy("accept_deletions: ['*.py']\n");
    repo.mergefix(&["resolve"]).exits(1);
    assert_eq!(repo.read("limits.py"), "LIMIT = 5\n");
}
