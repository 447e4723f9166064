//! Chooses the key by which each entry is recognised in the other versions.
//!
//! That is usually its key in the outline. An import that can list several names goes by its
//! module instead, so that `use a::{b}` and `use a::{b, c}` are versions of one entry.

use std::collections::HashSet;

use crate::Sides;
use crate::syntax::imports::{Brackets, ImportList};
use crate::syntax::{Entry, Role, SiblingRun};
use crate::text::Text;

/// How many siblings above and below a conflict are read to learn how the file writes its imports.
/// This covers a usual block of imports, and keeps the cost low in a large file.
const NEARBY_SIBLINGS: usize = 30;

/// A key that an entry may be recognised by.
struct CandidateKey {
    text: Vec<u8>,
    /// If this is false, the key counts only if another entry has the same one with this set. For
    /// example, `use a::b;` goes by its module only if some version has a list from that module.
    is_enough: bool,
}

/// The key of each entry in `runs`. It is `None` for an entry that only its text identifies.
pub fn entry_keys(runs: &Sides<SiblingRun>, texts: &Sides<Text>) -> Sides<Vec<Option<Vec<u8>>>> {
    let versions = runs.as_ref().zip(texts.as_ref());
    let style = if versions
        .into_array()
        .into_iter()
        .any(|(run, text)| repeats_a_module(run, text))
    {
        ImportStyle::OneNameEach
    } else {
        ImportStyle::Lists
    };
    let lists = versions.map(|(run, text)| {
        let entries = run.entries().iter();
        Vec::from_iter(entries.filter_map(|entry| import_list(entry, text)))
    });
    let candidates = versions
        .zip(lists.as_ref())
        .map(|((run, text), own_lists)| {
            let mut keys = Vec::new();
            for entry in run.entries() {
                let key = key_of_outer_list(entry, text, own_lists, &lists);
                keys.push(key.unwrap_or_else(|| candidate_key(entry, text, style)));
            }
            keys
        });
    let usable = usable_keys(runs, &candidates);
    candidates.as_ref().map(|keys| {
        keys.iter()
            .map(|key| {
                usable
                    .contains(key.text.as_slice())
                    .then(|| key.text.clone())
            })
            .collect()
    })
}

/// How a file imports several names from one module.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ImportStyle {
    /// In one statement.
    Lists,
    /// With a statement for each name. Such imports must not be united into a list.
    OneNameEach,
}

/// Whether two imports in a row, near the run, each take a single name from the same module.
fn repeats_a_module(run: &SiblingRun, text: &Text) -> bool {
    let lists: Vec<_> = run
        .siblings
        .iter()
        .skip(run.range.start.saturating_sub(NEARBY_SIBLINGS))
        .take(run.range.len() + 2 * NEARBY_SIBLINGS)
        .filter_map(|entry| import_list(entry, text))
        .collect();
    lists.array_windows().any(|[first, second]| {
        first.items.len() == 1
            && second.items.len() == 1
            && first.brackets == Brackets::Optional
            && first.module() == second.module()
    })
}

fn import_list<'a>(entry: &Entry, text: &Text<'a>) -> Option<ImportList<'a>> {
    if entry.role != Role::Import {
        return None;
    }
    ImportList::parse(text.slice(entry.head..entry.lines.end))
}

/// `use a::b::C;` goes by `a` if another version has `use a::{b::C, d};` in its place.
fn key_of_outer_list(
    entry: &Entry,
    text: &Text,
    own_lists: &[ImportList],
    all_lists: &Sides<Vec<ImportList>>,
) -> Option<CandidateKey> {
    if entry.role != Role::Import || own_lists.len() > NEARBY_SIBLINGS {
        return None;
    }
    let written = text.slice(entry.head..entry.lines.end);
    let mut lists = all_lists.as_ref().into_array().into_iter().flatten();
    let as_item = lists.find_map(|outer| ImportList::parse_as_item_of(written, outer))?;
    // With a second import under that module, the list was split and did not shrink.
    let under_module = own_lists
        .iter()
        .filter(|own| own.head.starts_with(as_item.head));
    (under_module.count() == 1).then(|| CandidateKey {
        text: as_item.module(),
        is_enough: true,
    })
}

fn candidate_key(entry: &Entry, text: &Text, style: ImportStyle) -> CandidateKey {
    match import_list(entry, text) {
        Some(list) => CandidateKey {
            text: list.module(),
            is_enough: list.brackets != Brackets::Needed && style == ImportStyle::Lists,
        },
        None => CandidateKey {
            text: entry.key.clone().into_bytes(),
            is_enough: !entry.key.is_empty(),
        },
    }
}

/// The keys that are enough to identify an entry, and that no version has twice.
fn usable_keys<'k>(
    runs: &Sides<SiblingRun>,
    keys: &'k Sides<Vec<CandidateKey>>,
) -> HashSet<&'k [u8]> {
    let all = keys.as_ref().into_array().into_iter().flatten();
    let mut usable: HashSet<_> = all
        .filter(|key| key.is_enough)
        .map(|key| key.text.as_slice())
        .collect();
    for (run, keys) in runs.as_ref().zip(keys.as_ref()).into_array() {
        let mut seen = HashSet::new();
        for (entry, key) in run.entries().iter().zip(keys) {
            if entry.shares_key || !seen.insert(&key.text) {
                usable.remove(key.text.as_slice());
            }
        }
    }
    usable
}
