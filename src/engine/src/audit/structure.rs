//! Checks the outline of a result against those of its inputs.

use std::hash::{BuildHasher, Hash};

use foldhash::{HashMap, HashSet};

use super::{DamageKind, Document, Finding};
use crate::Sides;
use crate::syntax::imports::imported_names;
use crate::syntax::{Entry, Role};
use crate::text::{is_blank, quoted};

/// A shorter statement or paragraph repeats by nature.
const MIN_DOUBLED_BYTES: usize = 40;
/// Where there is no outline, this many lines in a row make a block.
const BLOCK_LINES: usize = 3;

pub fn syntax_errors(inputs: Sides<Document>, result: Document) -> Vec<Finding> {
    let errors = &result.outline.errors;
    if errors.len()
        <= inputs
            .ours
            .outline
            .errors
            .len()
            .max(inputs.theirs.outline.errors.len())
    {
        return Vec::new();
    }
    let lines_with_errors = |document: Document<'_>| {
        document
            .outline
            .errors
            .iter()
            .map(|lines| hash(document.text.line(lines.start)))
            .collect::<HashSet<_>>()
    };
    let known = &lines_with_errors(inputs.ours) | &lines_with_errors(inputs.theirs);
    let new = errors
        .iter()
        .filter(|lines| !known.contains(&hash(result.text.line(lines.start))));
    let lines: Vec<_> = new.flat_map(Clone::clone).collect();
    let message = "the result has a syntax error that neither side has".into();
    Vec::from_iter((!lines.is_empty()).then_some(Finding {
        kind: DamageKind::Syntax,
        lines,
        message,
    }))
}

/// Whatever stands in one container more often than it does in any container of either side.
pub fn doubled(inputs: Sides<Document>, result: Document) -> Vec<Finding> {
    let mut repeats = repeats(result);
    if repeats.is_empty() {
        return Vec::new();
    }
    let mut usual: HashMap<u64, usize> = HashMap::default();
    for repeat in [inputs.ours, inputs.theirs]
        .into_iter()
        .flat_map(self::repeats)
    {
        // A key that a side repeats names a kind of thing, of which there may be any number.
        let count = if repeat.is_key {
            usize::MAX
        } else {
            repeat.lines.len()
        };
        usual
            .entry(repeat.identity)
            .and_modify(|most| *most = count.max(*most))
            .or_insert(count);
    }
    repeats.retain(|repeat| repeat.lines.len() > usual.get(&repeat.identity).copied().unwrap_or(1));
    repeats.sort_by_key(|repeat| (repeat.lines.clone(), !repeat.is_key, repeat.name));
    repeats.dedup_by(|later, earlier| {
        later
            .lines
            .iter()
            .zip(&earlier.lines)
            .all(|(a, b)| a.abs_diff(*b) < BLOCK_LINES)
    });
    let findings = repeats.into_iter().map(|Repeat { name, lines, .. }| {
        let message = format!("{} stands more often than on either side", quoted(name));
        Finding {
            kind: DamageKind::Doubled,
            lines,
            message,
        }
    });
    findings.collect()
}

struct Repeat<'a> {
    identity: u64,
    is_key: bool,
    name: &'a [u8],
    lines: Vec<usize>,
}

/// What stands more than once among siblings: keys, imported names and longer texts.
fn repeats(document: Document<'_>) -> Vec<Repeat<'_>> {
    let Document { text, outline } = document;
    let containers = outline
        .all()
        .map(|entry| &entry.children)
        .chain([&outline.entries]);
    let mut found = Vec::new();
    for siblings in containers.filter(|siblings| siblings.len() > 1) {
        let mut seen = Vec::new();
        for entry in siblings {
            let own = text.slice(entry.head..entry.lines.end).trim_ascii();
            if entry.shares_key {
                seen.push((hash(&entry.key), true, entry.name.as_bytes(), entry.head));
            }
            if entry.role == Role::Import {
                seen.extend(
                    imported_names(own)
                        .into_iter()
                        .map(|name| (hash((Role::Import, name)), false, name, entry.head)),
                );
            }
            if entry.shares_key
                || entry.role == Role::Bullet
                || (entry.key.is_empty() && own.len() >= MIN_DOUBLED_BYTES)
            {
                seen.push((hash(own), false, own, entry.head));
            }
        }
        found.extend(repeated(seen));
    }
    if outline.entries.is_empty() {
        let lines: Vec<_> = text
            .lines()
            .enumerate()
            .filter(|(_, line)| !is_blank(line))
            .collect();
        let blocks = lines.windows(BLOCK_LINES).map(|block| {
            (
                block[0].0,
                text.slice(block[0].0..block[BLOCK_LINES - 1].0 + 1),
            )
        });
        let long = blocks.filter(|(_, block)| block.len() >= BLOCK_LINES * MIN_DOUBLED_BYTES);
        found.extend(repeated(
            long.map(|(line, block)| (hash(block), false, block, line))
                .collect(),
        ));
    }
    found
}

fn repeated(mut seen: Vec<(u64, bool, &[u8], usize)>) -> Vec<Repeat<'_>> {
    seen.sort_unstable_by_key(|&(identity, .., line)| (identity, line));
    let groups = seen
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|group| group.len() > 1);
    groups
        .map(|group| Repeat {
            identity: group[0].0,
            is_key: group[0].1,
            name: group[0].2,
            lines: group.iter().map(|seen| seen.3).collect(),
        })
        .collect()
}

/// An entry whose order among its siblings is free, and where it stands.
struct Placed<'a> {
    entry: &'a Entry,
    identity: u64,
    /// Stands for the keys of the entries around it.
    path: u64,
    is_unreleased: bool,
}

fn placed(document: Document<'_>) -> Vec<Placed<'_>> {
    let mut found = Vec::new();
    let mut pending = vec![(&document.outline.entries, 0, false)];
    while let Some((siblings, path, is_unreleased)) = pending.pop() {
        for entry in siblings {
            let own = match entry.role {
                Role::Bullet => Some(hash(document.text.slice(entry.lines.clone()).trim_ascii())),
                Role::Comment | Role::Ordered => None,
                _ => Some(hash(&entry.key)),
            };
            found.extend(own.map(|identity| Placed {
                entry,
                identity,
                path,
                is_unreleased,
            }));
            let inner = own.map_or(path, |identity| hash((path, identity)));
            pending.push((
                &entry.children,
                inner,
                is_unreleased || entry.is_unreleased(document.text),
            ));
        }
    }
    found
}

/// What one side added, and the result holds under something else, though its own place remains.
pub fn misplaced(inputs: Sides<Document>, result: Document) -> Vec<Finding> {
    let (inputs, merged) = (inputs.map(placed), placed(result));
    let places = |placed: &[Placed]| {
        placed
            .iter()
            .map(|placed| (placed.path, placed.identity))
            .collect::<HashSet<_>>()
    };
    let (known, kept) = (inputs.as_slices().map(places), places(&merged));
    let containers: HashSet<_> = kept.iter().map(hash).chain([0]).collect();
    let mut uprooted = HashMap::default();
    for (own, other) in [(&inputs.ours, &known.theirs), (&inputs.theirs, &known.ours)] {
        let is_uprooted = |added: &&Placed| {
            [&known.base, other, &kept]
                .iter()
                .all(|places| !places.contains(&(added.path, added.identity)))
        };
        uprooted.extend(
            own.iter()
                .filter(is_uprooted)
                .map(|added| (added.identity, added)),
        );
    }

    let strangers = merged.iter().filter(|now| {
        [&known.ours, &known.theirs]
            .iter()
            .all(|places| !places.contains(&(now.path, now.identity)))
    });
    let findings = strangers.filter_map(|now| {
        let then = uprooted.get(&now.identity)?;
        let name = quoted(result.text.line(now.entry.head));
        let (kind, message) =
            if then.is_unreleased && !now.is_unreleased && now.entry.role == Role::Bullet {
                (
                    DamageKind::ReleasedBullet,
                    format!("{name} was not released, but stands in a released section"),
                )
            } else if containers.contains(&then.path) {
                (
                    DamageKind::Misplaced,
                    format!("{name} stands under something else than it was added to"),
                )
            } else {
                return None;
            };
        Some(Finding {
            kind,
            lines: vec![now.entry.head],
            message,
        })
    });
    let mut findings: Vec<_> = findings.collect();
    findings.sort_by_key(|finding| finding.lines.clone());
    findings
}

/// The hasher has fixed keys, so findings are the same on every run.
fn hash(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}
