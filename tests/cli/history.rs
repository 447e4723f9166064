//! `replay` and `init`, on a history of merges.

use serde_json::{Value, json};

use crate::support::*;

/// In each merge the team kept both imports, took upstream's `stamp`, and rewrote `deps.py`.
fn with_merges(merges: usize) -> Repo {
    let repo = Repo::new();
    let write_all = |side: &str, round: usize| {
        repo.write(
            "stamp",
            format!("built by {side}_{}\n", "x".repeat(round + 1)),
        );
        for path in ["app.py", "deps.py"] {
            repo.write(path, repo.read(path) + &format!("import m{round}_{side}\n"));
        }
    };
    for path in ["app.py", "deps.py", "stamp"] {
        repo.write(path, "import base\n");
    }
    repo.commit("base");
    for round in 0..merges {
        repo.git(&["checkout", "-q", "-B", "topic"]);
        write_all("topic", round);
        repo.commit("on topic");
        repo.git(&["checkout", "-q", "main"]);
        write_all("main", round);
        repo.commit("on main");
        repo.merge();
        repo.git(&["checkout", "--theirs", "stamp"]);
        repo.write(
            "app.py",
            repo.git(&["show", ":2:app.py"]) + &format!("import m{round}_topic\n"),
        );
        repo.write("deps.py", format!("import bundle{round}\n"));
        repo.commit("merge");
    }
    repo
}

fn counts(tally: &Value) -> Value {
    json!([
        tally["files"],
        tally["settled"],
        tally["agrees"],
        tally["differs"]
    ])
}

#[test]
fn replay_scores_by_rule_and_glob_and_writes_nothing() {
    let repo = with_merges(3);
    let stored = || repo.run("find", &[".git", "-type", "f"]).stdout;
    let before = stored();
    repo.looks(&["replay", "--diff"])
        .exits(0)
        .says("precision 50.0%")
        .says("+import bundle2")
        .warns("redoing merges: 3 of 3");
    let replay = repo.json(&["replay"], 0);
    assert_eq!(stored(), before);
    assert_eq!(
        [
            counts(&replay["total"]),
            counts(&replay["by_glob"][0]),
            counts(&replay["by_rule"][0])
        ],
        [
            json!([9, 6, 3, 3]),
            json!([6, 6, 3, 3]),
            json!([6, 6, 3, 3])
        ]
    );
    assert_eq!(
        [
            &replay["by_glob"][0]["glob"],
            &replay["disagreements"][0]["path"]
        ],
        ["*.py", "deps.py"]
    );
    assert_eq!(
        repo.json(&["replay", "-n", "1", "--skip", "1"], 0)["disagreements"][0]["merge"],
        repo.git(&["rev-parse", "HEAD~2"]).trim()
    );
}

#[test]
fn replay_works_in_bare_and_shallow_clones() {
    let repo = with_merges(3);
    let url = format!("file://{}", repo.root.display());
    repo.git(&["clone", "-q", "--bare", &url, "../bare"]);
    assert_eq!(repo.at("../bare").json(&["replay"], 0)["total"]["files"], 9);
    repo.write("../draft.yml", "conflict_resolution: {default: manual}\n");
    assert_eq!(
        repo.at("../bare")
            .json(&["replay", "--config", "../draft.yml"], 0)["total"]["settled"],
        0
    );
    repo.git(&["clone", "-q", "--depth=4", &url, "../shallow"]);
    repo.at("../shallow")
        .mergefix(&["replay"])
        .exits(0)
        .says("Redid 1 merge;")
        .says("shallow clone");
}

#[test]
fn learning_finds_what_history_supports_and_cites_it() {
    let repo = with_merges(6);
    repo.mergefix(&["init", "--learn", "--skip", "1"]).exits(0);
    let policy = repo.read("ci-config.yml");
    for rule in [
        "\"/deps.py\"\n      strategy: manual\n      reason: the engine disagreed with the team 5 of 5 times",
        "upstream won 5 of 5 times",
    ] {
        assert!(policy.contains(rule), "{policy}");
    }
    assert_eq!(
        counts(&repo.json(&["replay", "-n", "1"], 0)["total"]),
        json!([3, 2, 2, 0])
    );
    repo.looks(&["init", "--learn", "-n", "2", "--dry-run"])
        .exits(0)
        .says("support no further rule");
}

/// In each merge the team let `files` deletions win, and kept the lines that both added to `notes`.
fn with_deletions(merges: usize, files: usize) -> Repo {
    let repo = Repo::new();
    let doomed = |round: usize| (0..files).map(move |file| format!("old/{round}/{file}"));
    (0..merges)
        .flat_map(doomed)
        .for_each(|path| repo.write(&path, &path));
    repo.write("notes", "start\n");
    repo.commit("base");
    for round in 0..merges {
        let (before, ours, theirs) = (
            repo.read("notes"),
            format!("apple{round}\n"),
            format!("pear{round}\n"),
        );
        repo.git(&["checkout", "-q", "-B", "topic"]);
        doomed(round).for_each(|path| repo.write(path, "changed\n"));
        repo.write("notes", before.clone() + &theirs);
        repo.commit("on topic");
        repo.git(&["checkout", "-q", "main"]);
        doomed(round).for_each(|path| repo.remove(&path));
        repo.write("notes", before.clone() + &ours);
        repo.commit("on main");
        repo.merge();
        doomed(round).for_each(|path| repo.remove(&path));
        repo.write("notes", before + &ours + &theirs);
        repo.commit("merge");
    }
    repo
}

#[test]
fn learning_takes_habits_and_not_one_large_merge_for_evidence() {
    let repo = with_deletions(6, 1);
    repo.mergefix(&["init", "--learn", "--skip", "1"]).exits(0);
    let policy = repo.read("ci-config.yml");
    for entry in [
        "\"old/**\"  # the deletion won 5 of 5 times",
        "promote: [both-added]",
    ] {
        assert!(policy.contains(entry), "{policy}");
    }
    let newest = repo.json(&["replay", "-n", "1"], 0);
    assert_eq!(counts(&newest["total"]), json!([2, 2, 2, 0]));

    let once = with_deletions(1, 30).looks(&["init", "--learn", "--dry-run"]);
    once.exits(0).says("support no further rule");
}

#[test]
fn init_fits_the_project_and_never_overwrites_unasked() {
    let repo = Repo::new();
    repo.write("Cargo.toml", "");
    repo.commit("start");
    repo.mergefix(&["init"]).exits(0);
    assert!(
        repo.read("ci-config.yml")
            .contains("test: true  # cargo test --workspace")
    );
    assert_eq!(repo.mergefix(&["plan"]).exits(0).stderr, "");
    repo.write("ci-config.yml", "# mine\n");
    repo.looks(&["init"]).refuses("exists already");
    let message = repo.mergefix(&["init", "--force"]).exits(0).stdout;
    assert_eq!(
        repo.read(
            message
                .lines()
                .next()
                .unwrap()
                .rsplit(' ')
                .next()
                .unwrap()
                .trim_end_matches('.')
        ),
        "# mine\n"
    );
}
