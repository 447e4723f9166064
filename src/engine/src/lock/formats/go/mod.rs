//! go.sum, which has a line for the hash of a module's files, and one for that of its go.mod alone.
//!
//! ```text
//! example.com/a v1.9.0/go.mod h1:Qm3…=
//! example.com/a v1.10.0 h1:7Yx…=
//! example.com/a v1.10.0/go.mod h1:c2V…=
//! ```
//!
//! The file only authenticates downloads, while go.mod decides the versions. A line too many is
//! harmless, and a line too few breaks the build. So the merge keeps any line that may be needed.

mod agreement;
mod sums;

use std::cell::LazyCell;
use std::collections::HashSet;

use crate::lock::format::{LockFormat, ONLY_DIALECT};
use crate::lock::manifests::Manifests;
use crate::lock::problems::{ManifestMismatch, SeedDoubt};
use crate::version::Version;
use crate::{Side, Sides};
use sums::{GO_MOD, SumLine, built_versions, sum_lines};

/// The length of a SHA-256 hash in base64, without the `=` that ends it.
const HASH_LENGTH: usize = 43;

/// The format of go.sum.
#[derive(Debug)]
pub struct Go;

impl LockFormat for Go {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        let is_go_sum = text
            .lines()
            .all(|line| line.trim().is_empty() || SumLine::read(line).is_some());
        is_go_sum.then_some(ONLY_DIALECT)
    }

    /// Adds the hash of a module that nothing needs, which Go drops.
    fn with_harmless_flaw(&self, text: &str) -> String {
        let hash = "A".repeat(HASH_LENGTH);
        format!("mergefix.invalid/unused v0.0.0/go.mod h1:{hash}=\n{text}")
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        built_versions(text).into_iter().collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String {
        let mut lines = surviving_lines(texts);
        sort_as_go_does(&mut lines);
        lines.dedup();
        doubts.extend(conflicting_hashes(&lines));
        lines
            .iter()
            .flat_map(|line| [line.module, " ", line.version, " ", line.hash, "\n"])
            .collect()
    }

    fn check_against(&self, text: &str, manifests: &Manifests) -> Result<(), ManifestMismatch> {
        let go_mod = manifests
            .text_in("")
            .ok_or(ManifestMismatch::MissingGoMod)?;
        agreement::check(text, go_mod)
    }
}

/// The lines that both sides have, that a side added, or that a side's additions may need.
fn surviving_lines(texts: Sides<&str>) -> Vec<SumLine<'_>> {
    let lists = texts.map(|text| sum_lines(text).collect::<Vec<_>>());
    let sets = lists
        .as_ref()
        .map(|lines| lines.iter().collect::<HashSet<_>>());
    let mut surviving = Vec::new();
    for side in Side::BOTH {
        let has_added_lines = !sets.side(side).is_subset(&sets.base);
        let built_by_other = LazyCell::new(|| built_versions(texts.side(side.other())));
        for line in lists.side(side) {
            let survives = if sets.side(side.other()).contains(line) {
                // Both sides have it, and one copy is enough.
                side == Side::Ours
            } else if sets.base.contains(line) {
                // The other side removed it. A module that this side added may still need the
                // go.mod of any version, or the files of a module that has no other version.
                has_added_lines
                    && (line.is_of_go_mod() || !built_by_other.contains_key(line.module))
            } else {
                true
            };
            if survives {
                surviving.push(*line);
            }
        }
    }
    surviving
}

/// Sorts by module, and then by version.
fn sort_as_go_does(lines: &mut [SumLine]) {
    lines.sort_by_key(|line| line.module);
    for module in lines.chunk_by_mut(|one, other| one.module == other.module) {
        // Most modules have one version, and need not pay for parsing it.
        if !is_one_version_in_order(module) {
            module.sort_by_cached_key(|line| {
                let version = Version::parse_locked(line.version.trim_end_matches(GO_MOD));
                (version, line.version)
            });
        }
    }
}

fn is_one_version_in_order(lines: &[SumLine]) -> bool {
    matches!(lines, [files, go_mod] if go_mod.version.strip_suffix(GO_MOD) == Some(files.version))
}

/// A doubt for each version that has two hashes. The `lines` must be sorted, and all different.
fn conflicting_hashes(lines: &[SumLine]) -> impl Iterator<Item = SeedDoubt> {
    lines
        .windows(2)
        .filter(|pair| pair[0].module == pair[1].module && pair[0].version == pair[1].version)
        .map(|pair| SeedDoubt::DifferentHashes {
            module: pair[0].module.to_owned(),
            version: pair[0].version.to_owned(),
        })
}
