//! Finds additions that ended up under another key, declaration or heading than they were written
//! for.
//!
//! For example, one side adds a key at the end of a TOML table, and the other side starts a new
//! table just above that line. The lines merge cleanly, but the key is now in the new table.

use foldhash::{HashMap, HashSet};

use super::{AuditFinding, OutlinedText, fingerprint};
use crate::reason::{Excerpt, FileFault};
use crate::syntax::{Entry, Role};
use crate::text::Text;
use crate::{Side, Sides};

/// The container of the entries that have no parent.
const TOP_LEVEL: u64 = 0;

/// Says which entry is meant and where it is, in a way that can be compared between versions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct EntryAddress {
    /// The fingerprint of the parent's address, or [`TOP_LEVEL`].
    container: u64,
    /// The fingerprint of the entry's own key.
    identity: u64,
}

/// An entry that has an identity, and where it is.
struct AddressedEntry<'a> {
    entry: &'a Entry,
    address: EntryAddress,
    /// Whether it is inside a changelog's section for unreleased changes.
    is_unreleased: bool,
}

pub fn find(inputs: Sides<OutlinedText>, result: OutlinedText) -> Vec<AuditFinding> {
    let input_entries = inputs.map(addressed_entries);
    let result_entries = addressed_entries(result);
    let in_inputs = input_entries.as_slices().map(addresses);
    let in_result = addresses(&result_entries);

    // The entries that only one side added, and that the result lacks at that address.
    let mut missing = HashMap::default();
    for side in Side::BOTH {
        let elsewhere = [&in_inputs.base, in_inputs.side(side.other()), &in_result];
        for added in input_entries.side(side) {
            if !elsewhere.iter().any(|known| known.contains(&added.address)) {
                missing.insert(added.address.identity, added);
            }
        }
    }

    let containers: HashSet<u64> = in_result
        .iter()
        .map(fingerprint)
        .chain([TOP_LEVEL])
        .collect();
    let mut findings = Vec::new();
    for merged in &result_entries {
        if in_inputs.ours.contains(&merged.address) || in_inputs.theirs.contains(&merged.address) {
            continue;
        }
        let Some(added) = missing.get(&merged.address.identity) else {
            continue;
        };
        let line = merged.entry.head;
        let excerpt = Excerpt::of(result.text.line(line));
        let fault =
            if added.is_unreleased && !merged.is_unreleased && merged.entry.role == Role::Bullet {
                FileFault::ReleasedBullet(excerpt)
            } else if containers.contains(&added.address.container) {
                FileFault::Misplaced(excerpt)
            } else {
                // Its container is gone, so the other side probably renamed that.
                continue;
            };
        findings.push(AuditFinding {
            fault,
            lines: vec![line],
        });
    }
    findings.sort_by(|a, b| a.lines.cmp(&b.lines));
    findings
}

fn addresses(entries: &[AddressedEntry]) -> HashSet<EntryAddress> {
    entries.iter().map(|entry| entry.address).collect()
}

fn addressed_entries(version: OutlinedText<'_>) -> Vec<AddressedEntry<'_>> {
    let mut found = Vec::new();
    let mut pending = vec![(&version.outline.entries, TOP_LEVEL, false)];
    while let Some((siblings, container, is_unreleased)) = pending.pop() {
        for entry in siblings {
            // The children of an entry with no identity count as children of its parent.
            let mut container_of_children = container;
            if let Some(identity) = identity(entry, version.text) {
                let address = EntryAddress {
                    container,
                    identity,
                };
                found.push(AddressedEntry {
                    entry,
                    address,
                    is_unreleased,
                });
                container_of_children = fingerprint(address);
            }
            let children_are_unreleased = is_unreleased || entry.is_unreleased(version.text);
            pending.push((
                &entry.children,
                container_of_children,
                children_are_unreleased,
            ));
        }
    }
    found
}

/// `None` for an entry that is known only by its position.
fn identity(entry: &Entry, text: &Text) -> Option<u64> {
    match entry.role {
        Role::Comment | Role::Ordered => None,
        Role::Bullet => Some(fingerprint(text.slice(entry.lines.clone()).trim_ascii())),
        Role::Import | Role::Declaration | Role::Key | Role::Section => {
            Some(fingerprint(&entry.key))
        }
    }
}
