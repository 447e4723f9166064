//! `predict` and `replay`, beside the `git merge-tree` calls that they are built on.

use std::time::Duration;

use crate::workbench::{History, MERGEFIX, ROUNDS, Workbench, report};

const FILES: usize = 5_000;
const BRANCHES: usize = 50;
/// Each branch changes this many files, and one in five branches conflicts with `main` in three.
const CHANGED: usize = 20;

fn change(branch: usize, import: &str, files: usize) -> impl Iterator<Item = (String, String)> {
    (0..files).map(move |file| crate::many_files::file(branch + file * (FILES / CHANGED), import))
}

pub fn run() {
    let mut history = History::default();
    history.commit(
        "main",
        &[],
        (0..FILES).map(|number| crate::many_files::file(number, "")),
    );
    let branches: Vec<String> = (0..BRANCHES)
        .map(|number| format!("topic{number}"))
        .collect();
    for (number, branch) in branches.iter().enumerate() {
        history.commit(branch, &["main"], change(number, "import os\n", CHANGED));
    }
    history.commit(
        "main",
        &[],
        (0..BRANCHES)
            .step_by(5)
            .flat_map(|number| change(number, "import json\n", 3)),
    );
    history.commit("merged", &["main"], []);
    for (number, branch) in branches.iter().enumerate() {
        history.commit(
            "merged",
            &["merged", branch],
            change(number, "import os\n", CHANGED),
        );
    }
    let bench = Workbench::new(&history);
    // Scratch objects, as mergefix uses: a second run would otherwise find its results stored.
    let merge_tree = |ours: &dyn Fn(usize) -> String| -> Duration {
        let scratch = tempfile::tempdir().unwrap();
        branches
            .iter()
            .enumerate()
            .map(|(number, branch)| {
                bench.run_with(
                    &scratch,
                    "git",
                    &format!("merge-tree --write-tree {} {branch}", ours(number)),
                    i32::from(number % 5 == 0),
                )
            })
            .sum()
    };
    let times = [(); ROUNDS].map(|()| {
        (
            bench.run(MERGEFIX, &format!("predict {}", branches.join(" ")), 0),
            merge_tree(&|_| "main".to_owned()),
        )
    });
    report("predict, 50 refs", "git merge-tree on each", 2.0, &times);
    let times = [(); ROUNDS].map(|()| {
        (
            bench.run(MERGEFIX, "replay -q merged", 0),
            merge_tree(&|number| format!("merged~{}", BRANCHES - number)),
        )
    });
    report("replay, 50 merges", "git merge-tree on each", 2.0, &times);
}
