//! How the engine's time and memory grow with the size of a file, beside `git merge-file`.
//!
//! `cargo bench --bench engine`. It needs GNU time.
#![allow(
    clippy::unwrap_used,
    reason = "a benchmark that cannot run has nothing to report"
)]

use std::path::Path;
use std::process::Command;

const MERGEFIX: &str = env!("CARGO_BIN_EXE_mergefix");
const MEGABYTES: [usize; 3] = [1, 10, 50];
/// Each side edits one entry in this many, and the two entries are neighbours.
const ENTRIES_PER_CONFLICT: usize = 200;

/// A file's name, its start, an entry with `#` for its number and `$` for its value, and its end.
const FORMATS: [[&str; 4]; 3] = [
    [
        "data.txt",
        "",
        "entry number # of the list has the value $\n",
        "",
    ],
    [
        "data.json",
        "{\n",
        "  \"entry-#\": { \"size\": $, \"name\": \"entry\" },\n",
        "  \"last\": 0\n}\n",
    ],
    [
        "data.rs",
        "",
        "pub fn entry_#(size: u64) -> u64 { size + $ }\n",
        "",
    ],
];

fn version([_, start, entry, end]: [&str; 4], megabytes: usize, edited: Option<usize>) -> String {
    let entries = (0..(megabytes * 1_000_000) / (entry.len() + 6)).map(|number| {
        let value = if Some(number % ENTRIES_PER_CONFLICT) == edited {
            "2"
        } else {
            "1"
        };
        entry
            .replace('#', &format!("{number:07}"))
            .replace('$', value)
    });
    format!("{start}{}{end}", entries.collect::<String>())
}

/// The processor time in seconds, the peak memory in MB, and whether the command succeeded.
fn measure(folder: &Path, program: &str, arguments: &str) -> (f64, f64, bool) {
    let mut command = Command::new("/usr/bin/time");
    command
        .args(["-f", "%U %S %M", program])
        .args(arguments.split(' '))
        .current_dir(folder);
    let output = command.output().unwrap();
    let report = String::from_utf8_lossy(&output.stderr);
    let figures: Vec<f64> = report
        .lines()
        .last()
        .unwrap()
        .split(' ')
        .map(|figure| figure.parse().unwrap())
        .collect();
    (
        figures[0] + figures[1],
        figures[2] / 1e3,
        output.status.success(),
    )
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    println!("file        MB a version   seconds   git's seconds   peak MB   peak / input");
    for format in FORMATS {
        for megabytes in MEGABYTES {
            for (name, edited) in [("base", None), ("ours", Some(0)), ("theirs", Some(1))] {
                std::fs::write(folder.path().join(name), version(format, megabytes, edited))
                    .unwrap();
            }
            let arguments = format!("merge-file -q base ours theirs -o out --path {}", format[0]);
            let (seconds, peak, is_settled) = measure(folder.path(), MERGEFIX, &arguments);
            assert!(is_settled, "{} was not settled", format[0]);
            let (git, ..) = measure(folder.path(), "git", "merge-file -p ours base theirs");
            let ratio = peak / (3 * megabytes) as f64;
            println!(
                "{:<11} {megabytes:>12} {seconds:>9.2} {git:>15.2} {peak:>9.0} {ratio:>14.1}",
                format[0]
            );
        }
    }
}
