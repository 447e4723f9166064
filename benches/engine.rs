//! Measures how the engine's time and memory grow with the size of a file, and compares its time
//! with that of `git merge-file`.
//!
//! Run it with `cargo bench --bench engine`. It needs GNU time.
#![allow(
    clippy::unwrap_used,
    reason = "a benchmark that cannot run has nothing to report"
)]

use std::path::Path;
use std::process::Command;

const MERGEFIX: &str = env!("CARGO_BIN_EXE_mergefix");

/// The sizes of one version of the file. The first is small enough to be parsed.
const MEGABYTES: [usize; 3] = [1, 10, 50];

/// In each group of this many entries, ours edits the first and theirs edits the second.
const ENTRIES_PER_CONFLICT: usize = 200;

/// Every entry's number has this many digits, so that all entries have the same length.
const NUMBER_DIGITS: usize = 7;

/// How to generate a long file in one format.
struct FileTemplate {
    name: &'static str,
    start: &'static str,
    /// One entry, with `#` for its number and `$` for its value.
    entry: &'static str,
    end: &'static str,
}

const TEMPLATES: [FileTemplate; 3] = [
    FileTemplate {
        name: "data.txt",
        start: "",
        entry: "entry number # of the list has the value $\n",
        end: "",
    },
    FileTemplate {
        name: "data.json",
        start: "{\n",
        entry: "  \"entry-#\": { \"size\": $, \"name\": \"entry\" },\n",
        end: "  \"last\": 0\n}\n",
    },
    FileTemplate {
        name: "data.rs",
        start: "",
        entry: "pub fn entry_#(size: u64) -> u64 { size + $ }\n",
        end: "",
    },
];

impl FileTemplate {
    /// One version of the file. `edited` is the index of the entry that it changes in each group.
    fn version(&self, megabytes: usize, edited: Option<usize>) -> String {
        let entry_length = self.entry.len() - "#".len() + NUMBER_DIGITS;
        let mut text = self.start.to_owned();
        for number in 0..megabytes * 1_000_000 / entry_length {
            let is_edited = edited == Some(number % ENTRIES_PER_CONFLICT);
            text += &self
                .entry
                .replace('#', &format!("{number:0NUMBER_DIGITS$}"))
                .replace('$', if is_edited { "2" } else { "1" });
        }
        text + self.end
    }
}

/// What one run of a program used.
struct ResourceUse {
    processor_seconds: f64,
    peak_megabytes: f64,
    succeeded: bool,
}

fn measure(folder: &Path, program: &str, arguments: &str) -> ResourceUse {
    let output = Command::new("/usr/bin/time")
        .args(["-f", "%U %S %M", program])
        .args(arguments.split(' '))
        .current_dir(folder)
        .output()
        .unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    let report = stderr.lines().last().unwrap();
    let figures: Vec<f64> = report
        .split(' ')
        .map(|figure| figure.parse().unwrap())
        .collect();
    let [user_seconds, system_seconds, peak_kilobytes] = figures.try_into().unwrap();
    ResourceUse {
        processor_seconds: user_seconds + system_seconds,
        peak_megabytes: peak_kilobytes / 1e3,
        succeeded: output.status.success(),
    }
}

/// Merges one generated file with both programs, and prints a row of the table.
fn compare(folder: &Path, template: &FileTemplate, megabytes: usize) {
    for (file, edited) in [("base", None), ("ours", Some(0)), ("theirs", Some(1))] {
        std::fs::write(folder.join(file), template.version(megabytes, edited)).unwrap();
    }
    let name = template.name;
    let arguments = format!("merge-file -q base ours theirs -o out --path {name}");
    let mergefix = measure(folder, MERGEFIX, &arguments);
    assert!(mergefix.succeeded, "{name} was not settled");
    let git = measure(folder, "git", "merge-file -p ours base theirs");

    let input_megabytes = (3 * megabytes) as f64;
    println!(
        "{name:<11} {megabytes:>12} {:>9.2} {:>15.2} {:>9.0} {:>14.1}",
        mergefix.processor_seconds,
        git.processor_seconds,
        mergefix.peak_megabytes,
        mergefix.peak_megabytes / input_megabytes,
    );
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    println!("file        MB a version   seconds   git's seconds   peak MB   peak / input");
    for template in &TEMPLATES {
        for megabytes in MEGABYTES {
            compare(folder.path(), template, megabytes);
        }
    }
}
