//! Checks that the time of `resolve` grows in proportion to the work. Ten times as many files, or ten
//! times as many hunks in one file, should take about ten times as long.

use std::time::Duration;

use crate::history::{GeneratedFile, GeneratedHistory};
use crate::timing::{Benchmark, Round};
use crate::workbench::{MERGEFIX, Workbench};

/// Ten, and some room for noise.
const TARGET_RATIO: f64 = 12.0;

pub fn run() {
    compare("files", |files| stopped_merge(files, 1));
    compare("hunks", |hunks| stopped_merge(1, hunks));
}

/// `merge_with` makes a merge with the given number of `unit`.
fn compare(unit: &str, merge_with: impl Fn(usize) -> Workbench) {
    let large = merge_with(5_000);
    let small = merge_with(500);
    let benchmark = Benchmark {
        name: &format!("resolve, 5,000 {unit}"),
        reference: &format!("500 {unit}"),
        target: TARGET_RATIO,
    };
    benchmark.run(|| Round {
        measured: time_resolve(&large),
        reference: time_resolve(&small),
    });
}

/// Times `resolve`, and then brings the conflicts back for the next round.
fn time_resolve(bench: &Workbench) -> Duration {
    let time = bench.run(MERGEFIX, "resolve", 0);
    bench.run(MERGEFIX, "undo", 0);
    time
}

/// A merge that has stopped with `files` conflicted files, each with `hunks` hunks.
fn stopped_merge(files: usize, hunks: usize) -> Workbench {
    let history = GeneratedHistory::diverged(
        toml_files(files, hunks, None),
        toml_files(files, hunks, Some("main")),
        toml_files(files, hunks, Some("topic")),
    );
    let bench = Workbench::new(&history);
    bench.run("git", "merge -q topic", 1);
    bench
}

/// If there is an `added_key`, it is the first key of every table.
fn toml_files(files: usize, tables: usize, added_key: Option<&str>) -> Vec<GeneratedFile> {
    let mut text = String::new();
    for table in 0..tables {
        text += &format!("[part{table}]\n");
        if let Some(key) = added_key {
            text += &format!("{key} = {table}\n");
        }
        text += "a = 1\nb = 2\nc = 3\n\n";
    }
    (0..files)
        .map(|file| {
            let path = format!("part{}/{file}.toml", file / 100);
            GeneratedFile::new(path, format!("id = {file}\n{text}"))
        })
        .collect()
}
