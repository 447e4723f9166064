//! Help, completions, the manual, the schema, and `git mergefix`.

use crate::support::*;

fn commands(repo: &Repo) -> Vec<String> {
    let help = repo.mergefix(&["--help"]).exits(0).stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .map(str::to_owned)
        .collect()
}

#[test]
fn every_command_has_an_example_a_part_of_the_manual_and_a_line_in_the_docs() {
    let repo = Repo::folder();
    let (manual, commands) = (repo.mergefix(&["man"]).exits(0).stdout, commands(&repo));
    assert!(commands.len() >= 12, "{commands:?}");
    for command in commands {
        let help = repo.mergefix(&[&command, "--help"]).exits(0).stdout;
        assert!(
            help.split_once("Example")
                .is_some_and(|(_, examples)| examples.contains(&format!("mergefix {command}"))),
            "{help}"
        );
        assert!(manual.contains(&format!(".SH \"MERGEFIX {}\"", command.to_uppercase())));
        assert!(
            include_str!("../../docs/commands.md").contains(&format!("| `{command}")),
            "{command}"
        );
    }
}

#[test]
fn bash_completes_a_command() {
    let repo = Repo::folder();
    repo.write(
        "script",
        repo.mergefix(&["completions", "bash"]).exits(0).stdout,
    );
    let completed = repo.run("bash", &["-c", ". ./script; COMP_WORDS=(mergefix pred); COMP_CWORD=1; _mergefix mergefix pred mergefix; echo $COMPREPLY"]);
    assert_eq!(completed.exits(0).stdout, "predict\n");
}

#[test]
fn the_schema_in_the_docs_is_the_current_one() {
    let schema = Repo::folder()
        .mergefix(&["schema"])
        .exits(0)
        .says("\"renumber\"")
        .says("\"additionalProperties\": false")
        .stdout;
    assert_eq!(
        schema,
        include_str!("../../docs/ci-config.schema.json"),
        "run `mergefix schema > docs/ci-config.schema.json`"
    );
}

#[test]
fn it_works_as_a_git_command() {
    Repo::conflicted(&["f"])
        .with_mergefix_on_path()
        .run("git", &["mergefix", "verify"])
        .exits(1)
        .says("f:1: conflict markers");
}

#[test]
fn no_color_wins_over_a_forced_terminal() {
    let repo = Repo::conflicted(&["f"]).with_env("CLICOLOR_FORCE", "1");
    assert!(repo.mergefix(&["plan"]).stdout.contains('\x1b'));
    assert!(
        !repo
            .with_env("NO_COLOR", "1")
            .mergefix(&["plan"])
            .stdout
            .contains('\x1b')
    );
}

/// No git this old is at hand, so the real one is made to give an old version.
#[test]
fn an_old_git_is_named() {
    let repo = Repo::conflicted(&["f"]);
    let real = repo.run("sh", &["-c", "command -v git"]).stdout;
    repo.write(
        "../bin/git",
        format!(
            "#!/bin/sh\n[ \"$1\" != version ] || {{ echo git version 2.34.1; exit; }}\nexec {} \"$@\"\n",
            real.trim()
        ),
    );
    repo.chmod("../bin/git", 0o755);
    repo.with_env("PATH", repo.outside("bin"))
        .mergefix(&["plan"])
        .refuses("git version 2.34.1 is too old");
}

#[test]
fn every_rule_has_a_heading_in_the_docs() {
    for rule in mergefix_engine::rule_names() {
        assert!(
            include_str!("../../docs/rules.md").contains(&format!("### `{rule}`")),
            "docs/rules.md has no heading for {rule}"
        );
    }
}
