//! Tests of the merges that are hard to get from a real package manager. The ordinary ones are in
//! tests/tools.

mod any_input;
mod cargo;
mod comparison;
mod npm;
mod other_formats;

use super::{LockFile, LockFormat, Manifests, SeedDoubt};

/// The seed for a base, ours and theirs, and its doubts. Swapping the sides must not change a seed
/// that has none.
#[track_caller]
fn merged(format: &'static dyn LockFormat, texts: [&str; 3]) -> (String, Vec<SeedDoubt>) {
    let [base, ours, theirs] = texts.map(|text| LockFile::read(format, text.as_bytes()));
    let (ours, theirs) = (ours.unwrap(), theirs.unwrap());
    let seed = super::merge(base.as_ref(), &ours, &theirs);
    let text = String::from_utf8(seed.bytes).unwrap();
    if seed.doubts.is_empty() {
        let swapped = super::merge(base.as_ref(), &theirs, &ours);
        assert_eq!(String::from_utf8(swapped.bytes).unwrap(), text);
    }
    (text, seed.doubts)
}

#[track_caller]
fn assert_merges(format: &'static dyn LockFormat, [base, ours, theirs, expected]: [&str; 4]) {
    let (text, doubts) = merged(format, [base, ours, theirs]);
    assert!(
        text == expected && doubts.is_empty(),
        "{doubts:?}\n{text}\nis not\n{expected}"
    );
}

#[track_caller]
fn assert_doubts(format: &'static dyn LockFormat, texts: [&str; 3], expected: &str) {
    let (_, doubts) = merged(format, texts);
    let is_expected = |doubt: &SeedDoubt| doubt.to_string().contains(expected);
    assert!(doubts.iter().any(is_expected), "{doubts:?}");
}

/// Why `text` does not agree with the manifests, which are given by folder. Empty if it agrees.
fn mismatch(format: &dyn LockFormat, text: &str, manifests: &[(&str, &str)]) -> String {
    let manifests = manifests
        .iter()
        .map(|&(folder, text)| (folder.to_owned(), text));
    format
        .check_against(text, &Manifests(manifests.collect()))
        .err()
        .map(|mismatch| mismatch.to_string())
        .unwrap_or_default()
}
