//! Finds keys, imported names and blocks that the merge doubled.
//!
//! Something is doubled if one container of the result has it more often than any container of
//! either side does. That happens when both sides add it, in different places.

use foldhash::HashMap;

use super::twins::{list_numbers, variant};
use super::{AuditFinding, OutlinedText, fingerprint};
use crate::Sides;
use crate::reason::{Excerpt, FileFault};
use crate::syntax::imports::imported_names;
use crate::syntax::{Entry, Language, Role};
use crate::text::{Text, indentation, is_blank};

/// A statement or paragraph that is shorter than this often repeats on purpose.
const MIN_DOUBLED_BYTES: usize = 40;
/// In a file with no outline, this many lines in a row are compared as a block. Fewer lines often
/// repeat on purpose.
const BLOCK_LINES: usize = 3;

/// Something that should not appear twice among its siblings.
#[derive(Clone, Copy)]
struct UniqueItem<'a> {
    /// The same for all copies of it.
    identity: u64,
    /// Whether it is known by its key, and not by its text.
    is_key: bool,
    /// What a finding calls it.
    name: &'a [u8],
}

/// A line on which an item appears.
struct Occurrence<'a> {
    item: UniqueItem<'a>,
    line: usize,
}

/// The copies of an item in one container.
struct Repeat<'a> {
    item: UniqueItem<'a>,
    /// The first line of each copy.
    lines: Vec<usize>,
}

pub fn find(
    language: &Language,
    inputs: Sides<OutlinedText>,
    result: OutlinedText,
) -> Vec<AuditFinding> {
    let mut repeats = repeats_in(language, result, 2);
    if repeats.is_empty() {
        return Vec::new();
    }
    let allowed = allowed_copies(language, inputs);
    repeats.retain(|repeat| match allowed.get(&repeat.item.identity) {
        Some(&copies) => repeat.lines.len() > copies,
        // Neither side has this text, so both have edited something that was there twice before.
        None => repeat.item.is_key,
    });

    // One doubled entry can repeat as a key, as a text and as several overlapping blocks. It is
    // reported once, by its key if it has one.
    repeats.sort_by_key(|repeat| (repeat.lines.clone(), !repeat.item.is_key, repeat.item.name));
    repeats.dedup_by(|later, earlier| overlap(later, earlier));

    let findings = repeats.into_iter().map(|repeat| AuditFinding {
        fault: FileFault::Doubled(Excerpt::of(repeat.item.name)),
        lines: repeat.lines,
    });
    findings.collect()
}

/// How many copies the result may have of each item that a side has.
fn allowed_copies(language: &Language, inputs: Sides<OutlinedText>) -> HashMap<u64, usize> {
    let mut allowed = HashMap::default();
    for found in [inputs.ours, inputs.theirs]
        .into_iter()
        .flat_map(|side| repeats_in(language, side, 1))
    {
        // A key that a side repeats, such as an XML element's name, can appear any number of times.
        let copies = match found.lines.len() {
            2.. if found.item.is_key => usize::MAX,
            copies => copies,
        };
        let most = allowed.entry(found.item.identity).or_insert(copies);
        *most = copies.max(*most);
    }
    allowed
}

fn overlap(one: &Repeat, other: &Repeat) -> bool {
    let mut copies = one.lines.iter().zip(&other.lines);
    copies.all(|(one, other)| one.abs_diff(*other) < BLOCK_LINES)
}

/// The items of which one container has at least `fewest` copies.
fn repeats_in<'a>(
    language: &Language,
    version: OutlinedText<'a>,
    fewest: usize,
) -> Vec<Repeat<'a>> {
    let OutlinedText { text, outline } = version;
    if outline.entries.is_empty() {
        return repeats_among(long_blocks(text), fewest);
    }
    let containers = outline
        .all()
        .map(|entry| &entry.children)
        .chain([&outline.entries]);
    let mut repeats = Vec::new();
    for siblings in containers.filter(|siblings| siblings.len() >= fewest) {
        let occurrences = siblings
            .iter()
            .zip(list_numbers(siblings))
            .flat_map(|(entry, list)| items_of(language, entry, list, text));
        repeats.extend(repeats_among(occurrences.collect(), fewest));
    }
    repeats
}

/// What is compared between an entry and its siblings: its key, the names it imports, and its text.
/// `list` is the number of the list that it is in, if it is a bullet.
fn items_of<'a>(
    language: &Language,
    entry: &'a Entry,
    list: usize,
    text: &Text<'a>,
) -> Vec<Occurrence<'a>> {
    let own_text = text.slice(entry.head..entry.lines.end).trim_ascii();
    let mut items = Vec::new();
    let may_have_twin = entry.shares_key || entry.role == Role::Import;
    let variant = if may_have_twin {
        variant(language, entry, text)
    } else {
        Some(Vec::new())
    };
    if entry.shares_key && variant.is_some() {
        items.push(UniqueItem {
            identity: fingerprint((&entry.key, &variant)),
            is_key: true,
            name: entry.name.as_bytes(),
        });
    }
    if entry.role == Role::Import {
        items.extend(imported_names(own_text).into_iter().map(|name| UniqueItem {
            identity: fingerprint((Role::Import, name, &variant)),
            is_key: false,
            name,
        }));
    }
    let is_long_and_unnamed = entry.key.is_empty() && own_text.len() >= MIN_DOUBLED_BYTES;
    if entry.shares_key || entry.role == Role::Bullet || is_long_and_unnamed {
        let list = (entry.role == Role::Bullet).then_some(list);
        items.push(UniqueItem {
            identity: fingerprint((own_text, list, &variant)),
            ..UniqueItem::of_text(own_text)
        });
    }
    items
        .into_iter()
        .map(|item| Occurrence {
            item,
            line: entry.head,
        })
        .collect()
}

/// Every run of [`BLOCK_LINES`] lines that is long enough, not counting blank lines.
fn long_blocks<'a>(text: &Text<'a>) -> Vec<Occurrence<'a>> {
    let filled: Vec<usize> = (0..text.line_count())
        .filter(|&line| !is_blank(text.line(line)))
        .collect();
    let mut blocks = Vec::new();
    // The lines above that are indented less, outermost first. The last stands for the container.
    let mut openers: Vec<&[u8]> = Vec::new();
    for &[first, .., last] in filled.array_windows::<BLOCK_LINES>() {
        let depth = indentation(text.line(first)).len();
        openers.retain(|opener| indentation(opener).len() < depth);
        let block = text.slice(first..last + 1);
        if block.len() >= BLOCK_LINES * MIN_DOUBLED_BYTES {
            let item = UniqueItem {
                identity: fingerprint((block, openers.last())),
                ..UniqueItem::of_text(block)
            };
            blocks.push(Occurrence { item, line: first });
        }
        openers.push(text.line(first));
    }
    blocks
}

fn repeats_among(mut occurrences: Vec<Occurrence<'_>>, fewest: usize) -> Vec<Repeat<'_>> {
    occurrences.sort_unstable_by_key(|found| (found.item.identity, found.line));
    occurrences
        .chunk_by(|a, b| a.item.identity == b.item.identity)
        .filter(|copies| copies.len() >= fewest)
        .map(|copies| Repeat {
            item: copies[0].item,
            lines: copies.iter().map(|copy| copy.line).collect(),
        })
        .collect()
}

impl<'a> UniqueItem<'a> {
    fn of_text(text: &'a [u8]) -> Self {
        Self {
            identity: fingerprint(text),
            is_key: false,
            name: text,
        }
    }
}
