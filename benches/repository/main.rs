//! Compares the speed of mergefix with that of git on large, generated repositories. The figures in
//! `docs/speed.md` come from here.
//!
//! `cargo bench --bench repository [-- NAME]` runs all cases, or those whose name contains NAME.
#![allow(
    clippy::unwrap_used,
    clippy::panic,
    reason = "a benchmark that cannot run has nothing to report"
)]

mod growth;
mod history;
mod large_file;
mod lock_file;
mod lock_formats;
mod many_files;
mod many_merges;
mod timing;
mod workbench;

fn main() {
    // Cargo passes options of its own, such as `--bench`.
    let wanted = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .unwrap_or_default();
    let cases: [(&str, fn()); _] = [
        ("large-file", large_file::run),
        ("lock-file", lock_file::run),
        ("many-files", many_files::run),
        ("many-merges", many_merges::run),
        ("growth", growth::run),
    ];
    for (name, run) in cases {
        if name.contains(&wanted) {
            run();
        }
    }
}
