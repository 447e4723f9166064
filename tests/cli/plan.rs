//! Looking: `plan` in its formats, and `resolve --dry-run`.

use serde_json::json;

use crate::support::*;

fn mixed() -> Repo {
    let repo = Repo::conflicted(&["a.txt", "generated.out", "src/logic.c"]);
    repo.rules(&[
        "paths: '*.txt', strategy: theirs",
        "paths: '*.out', strategy: regenerate, run: 'echo new > generated.out'",
        "paths: '*.c', strategy: manual",
    ]);
    repo
}

#[test]
fn long_keeps_the_strategy_the_risk_and_the_complexity() {
    let text = mixed()
        .looks(&["plan", "--long"])
        .exits(0)
        .says("Merging topic into main: 3 conflicted files")
        .says("  strategy    theirs")
        .says(" risk, complexity ")
        .says("Next: mergefix resolve")
        .stdout;
    assert!(!text.contains('\x1b'));
}

#[test]
fn colour_is_there_when_asked_for() {
    assert!(
        mixed()
            .mergefix(&["plan", "--color", "always"])
            .stdout
            .contains("\x1b[")
    );
}

#[test]
fn json_has_the_documented_fields() {
    let plan = mixed().json(&["plan"], 0);
    assert_eq!(plan["operation"]["theirs"]["role"], "upstream");
    let fields =
        |path| ["conflict", "strategy", "resolves"].map(|field| entry(&plan, path)[field].clone());
    assert_eq!(
        fields("a.txt"),
        [json!("content"), json!("theirs"), json!(true)]
    );
    assert_eq!(
        fields("src/logic.c"),
        [json!("content"), json!("manual"), json!(false)]
    );
    assert_eq!(plan["commands"][0]["files"], json!(["generated.out"]));
}

#[test]
fn markdown_has_every_section_and_out_writes_it() {
    let repo = mixed();
    repo.write(
        "ci-config.yml",
        repo.read("ci-config.yml") + "checks: {test: make check}\n",
    );
    let page = repo
        .looks(&["plan", "--format", "markdown"])
        .exits(0)
        .stdout;
    for part in [
        "## Counts",
        "| `a.txt` | content | theirs |",
        "## Order of work",
        "It then runs `echo new",
        "## Open questions\n\n- [ ] `src/logic.c`",
        "- [ ] test: `make check`",
    ] {
        assert!(page.contains(part), "no {part:?} in\n{page}");
    }
    assert_eq!(
        repo.mergefix(&["plan", "--out", "../plan.md"])
            .exits(0)
            .stdout,
        ""
    );
    assert_eq!(repo.read("../plan.md"), page);
}

#[test]
fn a_dry_run_shows_the_changes_and_commands_and_agrees_with_the_real_run() {
    let repo = mixed();
    let on_disk = || {
        (
            repo.bytes(".git/index"),
            repo.git(&["count-objects", "-v"]),
            repo.exists(".git/mergefix"),
        )
    };
    let before = on_disk();
    repo.looks(&["resolve", "--dry-run"])
        .exits(1)
        .says("  main\n    - value = base\n    + value = main\n")
        .says("  topic\n    - value = base\n    + value = topic\n")
        .says("  result\n    + value = topic\n")
        .says("`echo new > generated.out` in the repository's root");
    let dry = repo.json(&["resolve", "--dry-run"], 1);
    assert_eq!(on_disk(), before);

    repo.write("../patch", entry(&dry, "a.txt")["diff"].as_str().unwrap());
    repo.git(&["apply", "--check", "../patch"]);
    let real = repo.json(&["resolve"], 1);
    assert_eq!(
        [&dry["files_resolved"], &dry["files_blocked"]],
        [&real["files_resolved"], &real["files_blocked"]]
    );
}

#[test]
fn no_conflicts_is_a_friendly_success() {
    let repo = Repo::new();
    for command in ["plan", "resolve"] {
        repo.looks(&[command]).exits(0).says("No conflicts");
        assert_eq!(repo.json(&[command], 0)["files"], json!([]));
        assert_eq!(repo.mergefix(&[command, "-q"]).exits(0).stdout, "");
    }
    repo.mergefix(&["verify"]).exits(0);
}

#[test]
fn a_reader_that_stops_early_is_no_error() {
    let repo = mixed();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let ran = Ran::from(
        repo.command(MERGEFIX)
            .arg("plan")
            .stdout(writer)
            .output()
            .unwrap(),
    );
    assert_eq!(ran.exits(0).stderr, "");
}
