//! 1,000 conflicted files in a repository of 50,000.

use crate::workbench::{History, MERGEFIX, ROUNDS, Workbench, report};

const FILES: usize = 50_000;
const CONFLICTS: usize = 1_000;
const MARKERS: &str = "^(<<<<<<<|=======|>>>>>>>)";

/// A source file of 60 lines. Each side adds an import at the same place.
pub fn file(number: usize, import: &str) -> (String, String) {
    let functions: String = (0..19)
        .map(|function| {
            format!(
                "\ndef step_{number}_{function}(value):\n    return value * {function} + {number}\n"
            )
        })
        .collect();
    (
        format!("src/part{}/module{number}.py", number / 100),
        format!("import abc\n{import}import sys\n\n{functions}"),
    )
}

pub fn run() {
    let conflicting = |import: &'static str| {
        (0..FILES)
            .step_by(FILES / CONFLICTS)
            .map(move |number| file(number, import))
    };
    let mut history = History::default();
    history.commit("main", &[], (0..FILES).map(|number| file(number, "")));
    history.commit("topic", &["main"], conflicting("import os\n"));
    history.commit("main", &[], conflicting("import json\n"));
    let bench = Workbench::new(&history);
    let merge = || {
        bench.run("git", "reset -q --hard", 0);
        bench.settle();
        bench.run("git", "merge -q topic", 1)
    };

    for arguments in [
        "plan",
        "resolve",
        "resolve --strategy theirs",
        "resolve --strategy union",
    ] {
        let times = [(); ROUNDS].map(|()| {
            let merging = merge();
            (bench.run(MERGEFIX, arguments, 0), merging)
        });
        report(arguments, "git merge", 3.0, &times);
    }
    merge();
    match bench.peak_memory("resolve") {
        Some(megabytes) => println!("resolve: peak memory {megabytes} MB (target: under 200)"),
        None => println!("resolve: peak memory not measured; install GNU time"),
    }
    bench.write("src/part0/module0.py", "<<<<<<< HEAD\n");
    bench.run("git", "add src/part0/module0.py", 0);
    for (arguments, option) in [("verify", ""), ("verify --staged", " --cached")] {
        let times = [(); ROUNDS].map(|()| {
            (
                bench.run(MERGEFIX, arguments, 1),
                bench.run("git", &format!("grep{option} -nE {MARKERS}"), 0),
            )
        });
        report(arguments, &format!("git grep{option}"), 2.0, &times);
    }
}
