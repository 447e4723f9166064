//! mergefix beside git on large repositories. Every figure is a ratio of two times from this run.
//!
//! `cargo bench --bench repository [-- NAME]` runs all cases, or those whose name holds NAME.
#![allow(
    clippy::unwrap_used,
    clippy::panic,
    reason = "a benchmark that cannot run has nothing to report"
)]

mod growth;
mod large_file;
mod lock_file;
mod many_files;
mod many_merges;
mod workbench;

fn main() {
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
    for (_, run) in cases.into_iter().filter(|(name, _)| name.contains(&wanted)) {
        run();
    }
}
