//! The commands that mergefix advises work from where the user's shell is.

use crate::support::*;

/// The commands under "Next:".
fn next_steps(ran: &Ran) -> Vec<&str> {
    let (_, steps) = ran.stdout.split_once("Next:").unwrap();
    let commands = steps
        .trim()
        .lines()
        .filter_map(|line| line.trim().split("  ").next());
    commands.collect()
}

/// The first command that `text` quotes and that starts with `program`.
fn quoted<'a>(text: &'a str, program: &str) -> &'a str {
    text.split('`')
        .skip(1)
        .step_by(2)
        .find(|part| part.starts_with(program))
        .unwrap()
}

fn in_shell(repo: &Repo, script: &str) -> Ran {
    repo.with_mergefix_on_path().run("sh", &["-ec", script])
}

#[test]
fn the_way_into_a_worktree_works_from_a_subfolder_and_after_dash_c() {
    for (folder, options) in [("dir", &[][..]), ("..", &["-C", "repo/dir"])] {
        let repo = Repo::new();
        repo.diverge_at(&["dir/f"]);
        let here = repo.at(folder);
        let ran = here
            .mergefix(&[options, &["sync", "topic", "--worktree"]].concat())
            .exits(1);
        let mut steps = next_steps(&ran);
        steps.insert(1, "echo resolved > dir/f");
        in_shell(&here, &steps.join("\n")).exits(0);
        assert_eq!(
            repo.git(&["show", "merge/topic-into-main:dir/f"]),
            "resolved\n"
        );
        assert_eq!(repo.git(&["worktree", "list"]).lines().count(), 1);
    }
}

#[test]
fn next_steps_repeat_the_folder_and_the_policy() {
    let repo = Repo::conflicted(&["f"]);
    repo.write(
        "../my policy.yml",
        "conflict_resolution: {default: theirs}\n",
    );
    let outside = repo.at("..");
    let planned = outside.mergefix(&["-C", "repo", "--config", "../my policy.yml", "plan"]);
    let resolved = in_shell(&outside, next_steps(&planned)[0]).exits(0);
    in_shell(&outside, &next_steps(&resolved).join("\n")).exits(0);
    assert_eq!(repo.git(&["show", "HEAD:f"]), TOPIC);
}

#[test]
fn a_hint_names_its_file_from_the_current_folder() {
    for (folder, options) in [("dir", &[][..]), ("..", &["-C", "repo/dir"])] {
        let repo = Repo::new();
        repo.diverge_at(&["dir/f"]);
        repo.write("new file", "text\n");
        repo.git(&["add", "-N", "new file"]);
        let here = repo.at(folder);
        let ran = here
            .mergefix(&[options, &["sync", "topic"]].concat())
            .exits(2);
        let (_, hint) = ran.stderr.split_once("hint:").unwrap();
        in_shell(&here, quoted(hint, "git")).exits(0);
        assert_eq!(repo.staged("new file"), "text\n");
    }
}

#[test]
fn the_spec_kit_extension_is_named_from_the_current_folder() {
    let repo = Repo::new();
    repo.write("dir/f", "");
    let here = repo.at("dir");
    let ran = here.mergefix(&["init", "--speckit"]).exits(0);
    let (_, folder) = quoted(&ran.stdout, "specify").rsplit_once(' ').unwrap();
    assert!(here.at(folder).exists("extension.yml"));
}
