//! Finds resolved hunks that drop an import which a hunk that stays open still needs.
//!
//! Whoever resolves the open hunk may keep the lines that use the name, and would then have to
//! find out where it came from.

use std::iter::once;

use foldhash::HashSet;

use super::merged_file::{MergedFile, Part, PartOrigin, SegmentDoubt};
use crate::Side;
use crate::reason::{Doubt, Excerpt};
use crate::syntax::Role;
use crate::syntax::imports::imported_names;
use crate::syntax::scope::Owner;

pub fn needed_imports(file: &MergedFile) -> Vec<SegmentDoubt> {
    let open: Vec<&Part> = file
        .parts
        .iter()
        .filter(|part| part.origin == PartOrigin::Open)
        .collect();
    if open.is_empty() {
        return Vec::new();
    }
    let kept: HashSet<_> = file.result.imports().flat_map(imported_names).collect();
    let mut doubts = Vec::new();
    for hunk in file.resolved_hunks() {
        let needed = Side::BOTH.into_iter().find_map(|side| {
            let mut dropped = imported_in(file, hunk, side).filter(|name| !kept.contains(name));
            dropped.find(|name| open.iter().any(|part| uses(file, part, side, name)))
        });
        doubts.extend(needed.and_then(|name| {
            hunk.doubted(Doubt::ImportStillNeeded {
                name: Excerpt::of(name),
            })
        }));
    }
    doubts
}

/// The names of the imports that `side` has in `hunk`.
fn imported_in<'a>(
    file: &MergedFile<'a>,
    hunk: &Part,
    side: Side,
) -> impl Iterator<Item = &'a [u8]> {
    let version = *file.inputs.side(side);
    let run = version.outline.run(hunk.span.side(side), version.text);
    let entries = run.parents.last().copied().into_iter().chain(
        run.entries()
            .iter()
            .flat_map(|entry| once(entry).chain(&entry.children)),
    );
    let imports = entries.filter(|entry| entry.role == Role::Import);
    imports
        .flat_map(move |import| imported_names(version.text.slice(import.head..import.lines.end)))
}

/// Whether the lines that `side` has in `part` use `name`.
fn uses(file: &MergedFile, part: &Part, side: Side, name: &[u8]) -> bool {
    let version = file.inputs.side(side);
    version.scopes(file.language).is_some_and(|scopes| {
        let mentions = scopes.mentions_where(
            version.text.bytes_of(part.span.side(side).clone()),
            |word| word == name,
        );
        mentions
            .iter()
            .any(|mention| mention.is_use() && mention.owner == Owner::Nothing)
    })
}
