//! The checks that the fuzz targets in `fuzz/` run. Each function takes arbitrary bytes, and panics
//! if the code under test panics or gives an impossible result.
#![allow(
    clippy::unwrap_used,
    reason = "a fuzzer reports a finding by panicking"
)]

use std::hint::black_box;

use bstr::ByteSlice;
use mergefix_engine::internal::carry::{Destination, carry};
use mergefix_engine::internal::lock::{self, LockFile, LockFormat, Manifests, formats};
use mergefix_engine::internal::markers::{self, DEFAULT_MARKER_SIZE, MarkedFile};
use mergefix_engine::internal::words::HunkWords;
use mergefix_engine::internal::{damage, enclosing, records};
use mergefix_engine::{Markers, Method, RuleSettings, Side, Sides};

use crate::path::RepoPath;
use crate::plan::SavedPlan;
use crate::policy::Policy;

/// Reads an input as a file name on its first line, and then the base, ours and theirs, which are
/// separated by `@@@` lines. A missing text is empty.
fn split(input: &[u8]) -> (String, Sides<&[u8]>) {
    let (name, rest) = input.split_once_str("\n").unwrap_or((input, b""));
    let mut texts = rest.splitn_str(3, "@@@\n");
    let base = texts.next().unwrap_or_default();
    let ours = texts.next().unwrap_or_default();
    let theirs = texts.next().unwrap_or_default();
    (
        name.to_str_lossy().into_owned(),
        Sides::new(base, ours, theirs),
    )
}

/// Finds and reads conflict markers. The markers that the engine writes must always be found.
pub fn markers(input: &[u8]) {
    let (name, texts) = split(input);
    for size in [None, Some(1), Some(9)] {
        for found in markers::leftovers(input, &name, size) {
            assert!(found.lines.start() <= found.lines.end());
        }
    }
    if let Some(marked) = MarkedFile::parse(input, DEFAULT_MARKER_SIZE) {
        assert!(marked.side(Side::Ours).len() < input.len());
    }

    let merge = mergefix_engine::merge(texts, &name, Method::Lines);
    let is_ascii_text = texts
        .into_array()
        .iter()
        .all(|text| !text.contains(&0) && text.is_ascii());
    if is_ascii_text && !merge.is_settled() {
        let result = merge.render(&Markers::default());
        assert!(!markers::leftovers(&result, &name, None).is_empty());
    }
}

/// Merges the three texts as lock files of every format. In place of a file name, the first line is
/// the manifest, with tabs for its line ends.
pub fn lock_files(input: &[u8]) {
    let all: [&'static dyn LockFormat; 10] = [
        &formats::bun::Bun,
        &formats::bundler::Bundler,
        &formats::cargo::Cargo,
        &formats::composer::Composer,
        &formats::go::Go,
        &formats::npm::Npm,
        &formats::pnpm::Pnpm,
        &formats::python::Poetry,
        &formats::python::Uv,
        &formats::yarn::Yarn,
    ];
    let (first_line, texts) = split(input);
    let manifest = first_line.replace('\t', "\n");
    for format in all {
        merge_lock_files(format, texts, &manifest);
    }
}

fn merge_lock_files(format: &'static dyn LockFormat, texts: Sides<&[u8]>, manifest: &str) {
    let Sides {
        base,
        ours: Some(ours),
        theirs: Some(theirs),
    } = texts.map(|text| LockFile::read(format, text))
    else {
        return;
    };
    let seed = lock::merge(base.as_ref(), &ours, &theirs);
    let Some(merged) = LockFile::read(format, &seed.bytes) else {
        return;
    };
    let manifests = Manifests([(String::new(), manifest)].into());
    black_box(&merged.defect());
    black_box(&merged.check_against(&manifests));
    let pins = Sides::new(base.as_ref().unwrap_or(&ours), &ours, &theirs).map(LockFile::pins);
    black_box(&lock::compare(pins.as_ref(), &merged.pins()));
}

/// Merges the three texts as a changelog, and as a log of numbered decisions.
pub fn changelogs(input: &[u8]) {
    let (name, texts) = split(input);
    let path = if name.ends_with("rst") {
        "CHANGES.rst"
    } else {
        "CHANGELOG.md"
    };
    check_engine(path, texts);
    if let Some((_, moves)) = records::renumber_log("log.md", texts, Side::Ours) {
        records::follow_references("log.md", input, input, [b"", b""], &moves, moves.first());
    }
}

/// Merges the first line of each text as a version number, and reads the file name as that of a
/// numbered record.
pub fn versions(input: &[u8]) {
    let (name, texts) = split(input);
    let assignments = texts.map(|text| {
        let version = text.lines().next().unwrap_or_default();
        [b"version = \"", version, b"\"\n"].concat()
    });
    check_engine("requirements", assignments.as_slices());
    if let Some(record) = records::RecordName::parse(&name) {
        assert_eq!(record.with_number(record.number), name);
    }
}

/// Reads the whole input as a saved plan, and as a policy. A plan that is accepted must not name a
/// path outside the repository.
pub fn plans(input: &[u8]) {
    if let Ok(plan) = SavedPlan::parse(input) {
        assert!(
            plan.paths
                .iter()
                .all(|path| path.is_root() || path.is_safe())
        );
    }
    if let Ok(policy) = Policy::load("policy", input, &[]) {
        for rule in &policy.rules {
            black_box(policy.cite(&rule.origin));
            black_box(rule.paths.matches(&RepoPath::new(input)));
        }
    }
}

/// Merges the three texts in the format that the file name selects. It also carries the edits of
/// ours over to theirs, as if the code had moved there.
pub fn engine(input: &[u8]) {
    let (name, texts) = split(input);
    check_engine(&name, texts);
    black_box(enclosing(texts.ours, &name, &[0, 3, usize::MAX]));
    let destination = Destination {
        before: b"",
        now: texts.theirs,
    };
    black_box(&carry(texts.base, texts.ours, &[destination]));
}

fn check_engine(path: &str, texts: Sides<&[u8]>) {
    let settings = RuleSettings::default().accepting_suggestions(true);
    for method in [Method::Auto(&settings), Method::Union] {
        let merge = mergefix_engine::merge(texts, path, method);
        let result = merge.render(&Markers::default());
        for hunk in merge.hunks() {
            black_box(hunk.relation());
            black_box(hunk.both(Side::Ours));
        }
        if merge.is_settled() {
            assert_no_letter_is_invented(texts, &result);
            black_box(damage(texts, &result, path));
        }
    }
}

/// A merge may add white space and separators, but every letter and digit must come from an input.
fn assert_no_letter_is_invented(texts: Sides<&[u8]>, result: &[u8]) {
    for byte in result.iter().filter(|byte| byte.is_ascii_alphanumeric()) {
        assert!(texts.into_array().iter().any(|text| text.contains(byte)));
    }
}

#[cfg(test)]
mod tests {
    /// The function that a fuzz target runs.
    type FuzzTarget = fn(&[u8]);

    const TARGETS: [(&str, FuzzTarget); 6] = [
        ("markers", super::markers),
        ("lock_files", super::lock_files),
        ("changelogs", super::changelogs),
        ("versions", super::versions),
        ("plans", super::plans),
        ("engine", super::engine),
    ];

    /// Each input that a fuzzer found is kept in a file whose name starts with that of its target.
    #[test]
    fn no_finding_comes_back() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/fuzz");
        for file in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let name = file.file_name().into_string().unwrap();
            let (_, run) = TARGETS
                .iter()
                .find(|(target, _)| name.starts_with(target))
                .unwrap();
            run(&std::fs::read(file.path()).unwrap());
        }
    }
}
