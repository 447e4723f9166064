//! Measures `plan`, `resolve` and `verify` with 1,000 conflicted files in a repository of 50,000.

use std::time::Duration;

use crate::history::{GeneratedFile, GeneratedHistory, python_module};
use crate::timing::{Benchmark, Round};
use crate::workbench::{MERGEFIX, Workbench};

const FILES: usize = 50_000;
const CONFLICTS: usize = 1_000;
const MARKER_PATTERN: &str = "^(<<<<<<<|=======|>>>>>>>)";

pub fn run() {
    let history = GeneratedHistory::diverged(
        (0..FILES).map(|number| python_module(number, "")).collect(),
        conflicting_files("import json\n"),
        conflicting_files("import os\n"),
    );
    let bench = Workbench::new(&history);
    time_resolving(&bench);
    measure_memory(&bench);
    time_verifying(&bench);
}

fn conflicting_files(extra_import: &str) -> Vec<GeneratedFile> {
    (0..FILES)
        .step_by(FILES / CONFLICTS)
        .map(|number| python_module(number, extra_import))
        .collect()
}

/// Starts the merge afresh, and returns how long `git merge` took.
fn start_merge(bench: &Workbench) -> Duration {
    bench.run("git", "reset -q --hard", 0);
    bench.refresh_index();
    bench.run("git", "merge -q topic", 1)
}

fn time_resolving(bench: &Workbench) {
    for arguments in [
        "plan",
        "resolve",
        "resolve --strategy theirs",
        "resolve --strategy union",
    ] {
        let benchmark = Benchmark {
            name: arguments,
            reference: "git merge",
            target: 3.0,
        };
        benchmark.run(|| {
            let reference = start_merge(bench);
            let measured = bench.run(MERGEFIX, arguments, 0);
            Round {
                measured,
                reference,
            }
        });
    }
}

/// Leaves the merge resolved.
fn measure_memory(bench: &Workbench) {
    start_merge(bench);
    match bench.peak_memory("resolve") {
        Some(megabytes) => println!("resolve: peak memory {megabytes} MB (target: under 200)"),
        None => println!("resolve: peak memory not measured; install GNU time"),
    }
}

fn time_verifying(bench: &Workbench) {
    // One marker gives both commands something to find.
    bench.write("src/part0/module0.py", "<<<<<<< HEAD\n");
    bench.run("git", "add src/part0/module0.py", 0);
    for (verify, grep) in [("verify", "grep"), ("verify --staged", "grep --cached")] {
        let benchmark = Benchmark {
            name: verify,
            reference: &format!("git {grep}"),
            target: 2.0,
        };
        benchmark.run(|| Round {
            measured: bench.run(MERGEFIX, verify, 1),
            reference: bench.run("git", &format!("{grep} -nE {MARKER_PATTERN}"), 0),
        });
    }
}
