//! Compares `predict` and `replay` with the `git merge-tree` calls that they are built on.

use std::time::Duration;

use crate::history::{GeneratedFile, GeneratedHistory, python_module};
use crate::timing::{Benchmark, Round};
use crate::workbench::{MERGEFIX, Workbench};

const FILES: usize = 5_000;
const BRANCHES: usize = 50;
const FILES_CHANGED_PER_BRANCH: usize = 20;
/// One branch in this many conflicts with `main`.
const CONFLICT_EVERY: usize = 5;
const CONFLICTS_PER_BRANCH: usize = 3;

pub fn run() {
    let bench = Workbench::new(&history());
    let branches: Vec<String> = (0..BRANCHES).map(branch_name).collect();

    let predict = Benchmark {
        name: "predict, 50 refs",
        reference: "git merge-tree on each",
        target: 2.0,
    };
    predict.run(|| Round {
        measured: bench.run(MERGEFIX, &format!("predict {}", branches.join(" ")), 0),
        reference: time_merge_tree(&bench, |_| "main".to_owned()),
    });

    let replay = Benchmark {
        name: "replay, 50 merges",
        ..predict
    };
    replay.run(|| Round {
        measured: bench.run(MERGEFIX, "replay -q merged", 0),
        reference: time_merge_tree(&bench, |branch| format!("merged~{}", BRANCHES - branch)),
    });
}

fn branch_name(branch: usize) -> String {
    format!("topic{branch}")
}

/// The topic branches all start at the first commit of `main`, which then gets a second commit. On
/// the branch `merged`, they are merged into that one after the other.
fn history() -> GeneratedHistory {
    let mut history = GeneratedHistory::default();
    let all_files = (0..FILES).map(|number| python_module(number, ""));
    history.commit("main", &[], all_files);
    for branch in 0..BRANCHES {
        let files = files_of_branch(branch, "import os\n");
        history.commit(&branch_name(branch), &["main"], files);
    }
    let conflicting = (0..BRANCHES)
        .step_by(CONFLICT_EVERY)
        .flat_map(|branch| files_of_branch(branch, "import json\n").take(CONFLICTS_PER_BRANCH));
    history.commit("main", &[], conflicting);

    history.commit("merged", &["main"], []);
    for branch in 0..BRANCHES {
        let files = files_of_branch(branch, "import os\n");
        history.commit("merged", &["merged", &branch_name(branch)], files);
    }
    history
}

/// The files that `branch` changes, with `extra_import` added. No two branches share a file.
fn files_of_branch(branch: usize, extra_import: &str) -> impl Iterator<Item = GeneratedFile> {
    (branch..FILES)
        .step_by(FILES / FILES_CHANGED_PER_BRANCH)
        .map(move |number| python_module(number, extra_import))
}

/// The total time that git takes to merge each branch into the commit that `target_of` names for it.
fn time_merge_tree(bench: &Workbench, target_of: impl Fn(usize) -> String) -> Duration {
    // New objects are thrown away, as mergefix does. The next round would otherwise find them stored.
    let objects = tempfile::tempdir().unwrap();
    let mut total = Duration::ZERO;
    for branch in 0..BRANCHES {
        let arguments = format!(
            "merge-tree --write-tree {} {}",
            target_of(branch),
            branch_name(branch)
        );
        let has_conflicts = branch % CONFLICT_EVERY == 0;
        total +=
            bench.run_git_with_objects_in(objects.path(), &arguments, i32::from(has_conflicts));
    }
    total
}
