//! Strategy `regenerate`: a rule's own command.

use crate::support::*;

fn regenerating(paths: &[&str], keys: &str) -> Repo {
    let repo = Repo::conflicted(paths);
    repo.rules(&[
        &format!("paths: '*.out', strategy: regenerate, {keys}"),
        "paths: '*.src', strategy: theirs",
    ]);
    repo
}

pub fn is_running(repo: &Repo, pid_file: &str) -> bool {
    let state = repo
        .run("ps", &["-o", "stat=", "-p", repo.read(pid_file).trim()])
        .stdout;
    !state.trim().is_empty() && !state.trim().starts_with('Z')
}

#[test]
fn a_command_runs_once_after_the_other_files_are_settled() {
    let repo = regenerating(
        &["a.out", "b.out", "z.src"],
        "run: 'echo ran >> ../log; cp z.src a.out; cp z.src b.out'",
    );
    repo.tries(&["resolve"], 0, |_| {
        assert_eq!([repo.staged("a.out"), repo.staged("b.out")], [TOPIC, TOPIC])
    });
    assert_eq!(repo.read("../log"), "ran\n");
}

#[test]
fn it_runs_once_in_each_nearest_folder_and_gets_names_as_arguments() {
    let odd = "two/-$(touch x) y.out";
    let repo = regenerating(
        &["one/deep/a.out", "one/b.out", odd],
        r#"cwd: 'nearest:*.proj', run: 'basename "$PWD" >> "$MERGEFIX_ROOT/../log"; for f; do echo "$MERGEFIX_THEIRS" > "$f"; done'"#,
    );
    repo.write("one/one.proj", "");
    repo.mergefix(&["plan"])
        .says("no folder above it holds *.proj");
    repo.write("two/two.proj", "");
    repo.mergefix(&["resolve"]).exits(0);
    assert_eq!(
        [repo.read("../log"), repo.staged(odd)],
        ["one\ntwo\n", "topic\n"]
    );
    assert!(!repo.exists("two/x"));
}

#[test]
fn the_seed_is_the_chosen_side_and_looks_out_of_date() {
    let repo = regenerating(
        &["a.out", "z.src"],
        "start_from: upstream, run: [sh, -c, 'test z.src -nt a.out && echo more >> a.out']",
    );
    repo.mergefix(&["resolve"]).exits(0);
    assert_eq!(repo.staged("a.out"), format!("{TOPIC}more\n"));
}

#[test]
fn outputs_are_staged_and_undone_and_other_changes_are_reported() {
    let repo = Repo::new();
    for path in ["gen/changed", "gen/removed", "stray"] {
        repo.write(path, "old\n");
    }
    repo.diverge_at(&["a.out"]);
    repo.merge();
    repo.rules(&["paths: a.out, strategy: regenerate, outputs: gen/, run: 'mkdir gen/new; echo new | tee a.out gen/changed gen/new/added stray; rm gen/removed'"]);
    repo.tries(&["resolve"], 0, |ran| {
        ran.says("not in `outputs`: stray");
        assert_eq!(
            repo.git(&["status", "--porcelain", "-uno", "--no-renames"]),
            "M  a.out\nM  gen/changed\nA  gen/new/added\nD  gen/removed\n M stray\n"
        );
    });
}

#[test]
fn whatever_goes_wrong_the_conflict_is_put_back_and_the_rest_is_settled() {
    for (keys, complaint) in [
        (
            "run: 'echo half > a.out; echo x > new.gen; echo the-cause >&2; exit 3'",
            "failed with exit status 3",
        ),
        (
            r#"run: 'printf "<<<<<<< a\n1\n=======\n2\n>>>>>>> b\n" > a.out'"#,
            "left conflict markers in a.out:1",
        ),
        ("run: 'true'", "succeeded without writing a.out"),
        ("run: 'rm a.out'", "removed a.out"),
        (
            "run: [no-such-generator]",
            "no-such-generator is not installed",
        ),
        (
            "run: 'echo half > a.out; sleep 600', timeout: 0.2",
            "timed out after 200ms",
        ),
    ] {
        let repo = regenerating(&["a.out", "z.src"], &format!("outputs: '*.gen', {keys}"));
        let conflict = repo.read("a.out");
        repo.tries(&["resolve"], 1, |ran| {
            assert_eq!(
                ran.says(complaint).stdout.contains("| the-cause"),
                keys.contains("the-cause")
            );
            assert_eq!(
                (repo.read("a.out"), repo.unmerged(), repo.exists("new.gen")),
                (conflict, vec!["a.out".to_owned()], false)
            );
        });
    }
}

#[test]
fn ctrl_c_ends_the_children_and_puts_the_conflict_back() {
    let repo = regenerating(
        &["a.out"],
        "run: 'echo half > a.out; sleep 600 & echo $! > ../next; mv ../next ../pid; wait'",
    );
    let before = repo.snapshot();
    let child = repo
        .command(MERGEFIX)
        .arg("resolve")
        .stdout(std::process::Stdio::piped())
        .stderr(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    wait_until("the command runs", || repo.exists("../pid"));
    repo.mergefix(&["resolve"]).refuses("another mergefix");
    repo.run("sh", &["-c", &format!("kill -INT {}", child.id())])
        .exits(0);
    Ran::from(child.wait_with_output().unwrap())
        .exits(1)
        .says("was interrupted")
        .warns("running `echo half");
    assert_eq!(repo.snapshot(), before);
    wait_until("its child has gone", || !is_running(&repo, "../pid"));
}

#[test]
fn it_waits_for_its_sources() {
    let repo = regenerating(&["a.out", "input"], "sources: input, run: 'cp input a.out'");
    repo.looks(&["resolve"])
        .exits(1)
        .says("once input is resolved");
    repo.write("input", "settled\n");
    repo.git(&["add", "input"]);
    repo.mergefix(&["resolve"]).exits(0);
    assert_eq!(repo.staged("a.out"), "settled\n");
}

#[test]
fn a_command_cannot_destroy_edits_or_other_conflicts() {
    let repo = Repo::new();
    repo.write("notes.gen", "old\n");
    repo.diverge_at(&["a.out", "by-hand"]);
    repo.merge();
    repo.write("notes.gen", "my edit\n");
    repo.rules(&["paths: a.out, strategy: regenerate, outputs: '*.gen', run: 'echo new | tee a.out notes.gen by-hand'"]);
    repo.looks(&["resolve"])
        .exits(1)
        .says("overwrites your unstaged edits to notes.gen");
    repo.git(&["add", "notes.gen"]);
    let conflict = repo.read("by-hand");
    repo.mergefix(&["resolve"])
        .exits(1)
        .says("by-hand changed while it ran, and was put back");
    assert_eq!(
        [repo.read("by-hand"), repo.staged("a.out")],
        [conflict, "new\n".to_owned()]
    );
}

#[test]
fn cwd_cannot_leave_the_work_tree_through_a_link() {
    let repo = regenerating(&["a.out"], "cwd: door, run: 'touch escaped'");
    repo.link("door", "..");
    repo.looks(&["resolve"])
        .exits(1)
        .says("door is not a folder of the work tree");
    assert!(!repo.exists("../escaped"));
}

#[test]
fn a_command_that_stages_or_overwrites_loses_nothing() {
    let repo = Repo::conflicted(&["out"]);
    repo.rules(&["paths: out, strategy: regenerate, run: 'echo new > out; git add out; exit 1'"]);
    repo.looks(&["resolve"]).exits(1).says("taken back");

    repo.write("notes", "mine\n");
    repo.rules(&["paths: out, strategy: regenerate, run: 'echo new | tee out notes'"]);
    repo.mergefix(&["resolve"])
        .exits(0)
        .says("the untracked notes changed");
    let copy = repo.run("sh", &["-c", "cat .git/mergefix/backups/*/notes"]);
    assert_eq!(copy.stdout, "mine\n");
}

#[test]
fn a_command_that_may_read_a_conflict_is_pointed_out() {
    let repo = Repo::conflicted(&["out", "source"]);
    repo.rules(&["paths: out, strategy: regenerate, run: 'cp source out'"]);
    repo.looks(&["plan"])
        .exits(0)
        .says("does not wait for source");
}
