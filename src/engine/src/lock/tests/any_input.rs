//! Tests that a damaged lock file either gives a seed or is refused, and never causes a panic.

use std::path::Path;

use proptest::prelude::*;

use crate::lock::formats::{bun, bundler, cargo, composer, go, npm, pnpm, python, yarn};
use crate::lock::{LockFile, LockFormat, Manifests, merge};

fn samples() -> [(&'static dyn LockFormat, String); 10] {
    let formats: [(&'static dyn LockFormat, &str); _] = [
        (&bun::Bun, "bun"),
        (&bundler::Bundler, "bundler"),
        (&cargo::Cargo, "cargo"),
        (&composer::Composer, "composer"),
        (&go::Go, "go"),
        (&npm::Npm, "npm"),
        (&pnpm::Pnpm, "pnpm"),
        (&python::Poetry, "poetry"),
        (&python::Uv, "uv"),
        (&yarn::Yarn, "yarn"),
    ];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/lock-files");
    formats.map(|(format, name)| (format, std::fs::read_to_string(folder.join(name)).unwrap()))
}

/// Each edit cuts up to a few characters, and puts something in their place.
fn damaged(text: &str, edits: &[(usize, usize, &str)]) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for &(at, length, piece) in edits {
        let start = at % (characters.len() + 1);
        characters.splice(start..characters.len().min(start + length), piece.chars());
    }
    characters.into_iter().collect()
}

fn edits() -> impl Strategy<Value = Vec<(usize, usize, &'static str)>> {
    let pieces = vec![
        "", "\n", " ", "é", "\"", "2", "@", ",", "{", "[", "(", "/", ":", "\r\n", "\n\n",
    ];
    prop::collection::vec(
        (0..2000usize, 0..4usize, prop::sample::select(pieces)),
        0..4,
    )
}

proptest! {
    #[test]
    fn damage_is_doubted_whichever_side_it_is_on(edits in [edits(), edits(), edits()]) {
        for (format, sample) in samples() {
            let texts = edits.each_ref().map(|edits| damaged(&sample, edits));
            let [base, ours, theirs] = texts
                .each_ref()
                .map(|text| LockFile::read(format, text.as_bytes()));
            let Some((ours, theirs)) = ours.zip(theirs) else {
                continue;
            };
            let seed = merge(base.as_ref(), &ours, &theirs);
            let swapped = merge(base.as_ref(), &theirs, &ours);
            prop_assert_eq!(seed.doubts.is_empty(), swapped.doubts.is_empty(), "{:?}", format);
            if let Some(seed) = LockFile::read(format, &seed.bytes) {
                // These must not panic, whatever they answer.
                seed.pins();
                seed.defect();
                seed.with_harmless_flaw();
                seed.with_format_version(ours.format_version());
                let _ = seed.check_against(&Manifests([(String::new(), "{}")].into()));
            }
        }
    }
}

#[test]
fn merging_a_file_with_itself_keeps_its_pins() {
    for (format, sample) in samples() {
        let lock = LockFile::read(format, sample.as_bytes()).unwrap();
        let seed = merge(None, &lock, &lock);
        let before = lock.pins();
        let after = LockFile::read(format, &seed.bytes).unwrap().pins();
        assert!(
            !before.differences(&Default::default()).is_empty(),
            "{format:?}"
        );
        assert!(before.differences(&after).is_empty(), "{format:?}");
    }
}
