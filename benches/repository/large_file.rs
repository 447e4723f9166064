//! Measures the time and memory of `merge-file` on one Python file of 0.1 to 50 MB.

use crate::history::GeneratedHistory;
use crate::timing::median_seconds;
use crate::workbench::{MERGEFIX, Workbench};

/// One function in this many has a conflict.
const CONFLICT_EVERY: usize = 50;

/// Fewer than in the other benchmarks, because the largest file takes seconds.
const ROUNDS: usize = 3;

const WITH_MERGEFIX: &str = "merge-file base ours theirs --path big.py --strategy auto -o out -q";
const WITH_GIT: &str = "merge-file -p --union ours base theirs";

pub fn run() {
    let bench = Workbench::new(&GeneratedHistory::default());
    for megabytes in [0.1, 1.0, 10.0, 50.0] {
        for version in ["base", "ours", "theirs"] {
            bench.write(version, &source((megabytes * 1e6) as usize, version));
        }
        let mergefix = median_seconds((0..ROUNDS).map(|_| bench.run(MERGEFIX, WITH_MERGEFIX, 0)));
        let git = median_seconds((0..ROUNDS).map(|_| bench.run("git", WITH_GIT, 0)));
        let memory = match bench.peak_memory(WITH_MERGEFIX) {
            Some(peak) => {
                let multiple = peak as f64 / (3.0 * megabytes);
                format!("{peak} MB, {multiple:.1} times the three inputs")
            }
            None => "not measured".to_owned(),
        };
        println!(
            "merge-file, {megabytes:>4} MB {:>6.0} ms a MB   ratio to git merge-file {:>5.1}   memory {memory}",
            mergefix * 1e3 / megabytes,
            mergefix / git
        );
    }
}

/// One version of the file, of at least `bytes` bytes. In a function with a conflict, ours changes one
/// line and theirs changes the next.
fn source(bytes: usize, version: &str) -> String {
    let mut text = String::new();
    let mut number = 0;
    while text.len() < bytes {
        // The names have the same length, so that every version ends after the same function.
        let [first, second] = match (version, number % CONFLICT_EVERY) {
            ("ours", 0) => ["fresh", "limit"],
            ("theirs", 0) => ["value", "bound"],
            _ => ["value", "limit"],
        };
        text += &format!("def step_{number}(value, limit, fresh, bound):\n");
        text += &format!("    low = scale({first}, {number})\n");
        text += &format!("    high = shift({second}, {number})\n");
        text += "    return clamp(low, high)\n\n\n";
        number += 1;
    }
    text
}
