//! The three-way merge that most formats share. It matches the entries of the three versions by
//! their keys, and looks inside an entry only if both sides changed it.
//!
//! A format steers the merge by implementing [`LockLayout`].

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use super::outline::{Block, value_of};
use super::precedence;
use super::problems::SeedDoubt;
use crate::{Side, Sides};

/// No real lock file nests this deep. The limit keeps a hostile one from exhausting the stack.
const MAX_DEPTH: usize = 64;

/// How an entry is merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MergeAs {
    /// Each of the entries inside it is merged separately.
    Fields,
    /// If the sides lock different versions, it is taken whole from one side. Otherwise one
    /// version's checksum could end up with the other version.
    Package,
    /// Like `Package`, but it stays even if one side removed it. The other side may have come to
    /// need it, and its version would be lost. The package manager drops it if nothing needs it.
    KeptPackage,
    /// It has kept packages somewhere inside, so it is searched even if only one side changed it.
    HolderOfKeptPackages,
}

/// What the merge must know about a format. A `path` is the list of keys that leads to an entry,
/// and the empty path is the whole file.
pub trait LockLayout {
    /// How the entry at `path` is merged.
    fn merge_as(&self, path: &[&str]) -> MergeAs;

    /// The version in the text of a package's entry.
    fn version<'a>(&self, package: &'a str) -> Option<&'a str>;

    /// Splits the entry at `path` into the entries inside it. If there are none, the entry is taken
    /// whole from one side.
    fn split<'a>(&self, path: &[&str], text: &'a str) -> Block<'a> {
        split_by_indentation(path, text)
    }

    /// The order of the keys of two entries that the sides added in the same place.
    fn order(&self, one: &str, other: &str) -> Ordering {
        one.cmp(other)
    }
}

/// What [`LockLayout::split`] does by default.
pub fn split_by_indentation<'a>(path: &[&str], text: &'a str) -> Block<'a> {
    if path.is_empty() {
        Block::of_file(text)
    } else {
        Block::within(text)
    }
}

/// Merges three versions of a file. Each guess is added to `doubts`.
pub fn merge(layout: &impl LockLayout, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String {
    let mut merger = LockEntryMerger {
        layout,
        path: Vec::new(),
        doubts,
    };
    let merged = merger.merge_entry(texts.map(Some));
    merged.unwrap_or_default().into_owned()
}

/// The text of one entry in each version, or `None` where it is absent.
type EntryTexts<'a> = Sides<Option<&'a str>>;

/// The texts of the entries in a block, by their keys.
type TextsByKey<'a> = HashMap<&'a str, &'a str>;

/// The result of merging the entries inside an entry.
enum InnerMerge<'a> {
    Text(Cow<'a, str>),
    /// No inner entry is left, so the outer one goes too.
    Emptied,
    /// There are no inner entries that can be told apart by their keys.
    NotPossible,
}

/// Walks down the three versions together.
struct LockEntryMerger<'m, 'a, L> {
    layout: &'m L,
    /// The keys that lead to the entry that is being merged.
    path: Vec<&'a str>,
    doubts: &'m mut Vec<SeedDoubt>,
}

impl<'a, L: LockLayout> LockEntryMerger<'_, 'a, L> {
    /// Returns `None` if the merged file does not have this entry.
    fn merge_entry(&mut self, texts: EntryTexts<'a>) -> Option<Cow<'a, str>> {
        let merge_as = self.layout.merge_as(&self.path);
        let remaining = texts.ours.or(texts.theirs)?;
        if let Some(changed) = texts.trivial() {
            return match merge_as {
                MergeAs::KeptPackage => Some(changed.unwrap_or(remaining).into()),
                MergeAs::HolderOfKeptPackages if texts.ours != texts.theirs => {
                    match self.merge_inside(texts) {
                        InnerMerge::Text(text) => Some(text),
                        InnerMerge::Emptied => None,
                        InnerMerge::NotPossible => changed.map(Cow::Borrowed),
                    }
                }
                _ => changed.map(Cow::Borrowed),
            };
        }

        if matches!(merge_as, MergeAs::Package | MergeAs::KeptPackage) {
            if texts.ours.is_none() || texts.theirs.is_none() {
                return Some(remaining.into());
            }
            let versions = texts.map(|text| self.layout.version(text?));
            if versions.ours != versions.theirs {
                return self.take_one_side(texts, versions);
            }
        }
        match self.merge_inside(texts) {
            InnerMerge::Text(text) => Some(text),
            InnerMerge::Emptied => None,
            InnerMerge::NotPossible => {
                let values = texts.map(|text| text.map(value_of));
                self.take_one_side(texts, values)
            }
        }
    }

    /// Takes the entry of the side whose version wins. If neither wins, it guesses ours.
    fn take_one_side(
        &mut self,
        texts: EntryTexts<'a>,
        versions: Sides<Option<&str>>,
    ) -> Option<Cow<'a, str>> {
        let winner = precedence::choose(versions);
        if winner.is_none() {
            let keys = self.path.iter().map(|key| key.to_string()).collect();
            self.doubts.push(SeedDoubt::ConflictingEntry { keys });
        }
        let text = texts.side(winner.unwrap_or(Side::Ours));
        text.or(texts.theirs).map(Cow::Borrowed)
    }

    /// Splits an entry into those inside it, and merges each of them.
    fn merge_inside(&mut self, texts: EntryTexts<'a>) -> InnerMerge<'a> {
        let blocks = texts.map(|text| match text {
            Some(text) => self.layout.split(&self.path, text),
            None => Block::default(),
        });
        let has_single_value = Side::BOTH
            .into_iter()
            .any(|side| is_single_value(*texts.side(side), blocks.side(side)));
        if has_single_value || self.path.len() > MAX_DEPTH {
            return InnerMerge::NotPossible;
        }
        let Some(frame) = merged_frame(&blocks) else {
            return InnerMerge::NotPossible;
        };
        let Some(by_key) = blocks.as_ref().try_map(texts_by_key) else {
            return InnerMerge::NotPossible;
        };

        let mut merged = Vec::new();
        for key in self.merged_keys(&blocks, &by_key) {
            let inner = by_key.as_ref().map(|texts| texts.get(key).copied());
            self.path.push(key);
            merged.extend(self.merge_entry(inner));
            self.path.pop();
        }
        if merged.is_empty() {
            InnerMerge::Emptied
        } else {
            InnerMerge::Text(frame.filled_with(&merged).into())
        }
    }

    /// The keys of both sides, each once, in an order that agrees with both.
    fn merged_keys(&self, blocks: &Sides<Block<'a>>, by_key: &Sides<TextsByKey>) -> Vec<&'a str> {
        let mut ours = blocks.ours.keys().peekable();
        let mut theirs = blocks.theirs.keys().peekable();
        let mut keys = Vec::new();
        while let (Some(&our_key), Some(&their_key)) = (ours.peek(), theirs.peek()) {
            if our_key == their_key {
                keys.extend(ours.next());
                theirs.next();
            } else if self.theirs_goes_first(our_key, their_key, by_key) {
                keys.extend(theirs.next());
            } else {
                keys.extend(ours.next());
            }
        }
        keys.extend(ours.chain(theirs));

        // A key that the sides have in different places has been listed twice.
        let mut seen = HashSet::new();
        keys.retain(|key| seen.insert(*key));
        keys
    }

    /// A key that only one side has goes before a key that both have. Where each side has a key of
    /// its own, the format decides.
    fn theirs_goes_first(
        &self,
        our_key: &str,
        their_key: &str,
        by_key: &Sides<TextsByKey>,
    ) -> bool {
        if by_key.ours.contains_key(their_key) {
            return false;
        }
        by_key.theirs.contains_key(our_key) || self.layout.order(their_key, our_key).is_lt()
    }
}

/// Whether an entry holds something like a string, and not a list or a mapping, which may be empty.
fn is_single_value(text: Option<&str>, block: &Block) -> bool {
    let Some(text) = text else {
        return false;
    };
    let is_empty_collection = ["{}", "[]", ":"].iter().any(|end| text.ends_with(end));
    block.entries.is_empty() && !is_empty_collection
}

/// A block without entries, which has the text that goes around and between the merged entries.
/// `None` if neither side has an entry.
fn merged_frame<'a>(blocks: &Sides<Block<'a>>) -> Option<Block<'a>> {
    let Sides { base, ours, theirs } = blocks;
    let source = match (ours.entries.is_empty(), theirs.entries.is_empty()) {
        (true, true) => return None,
        (true, false) => theirs,
        (false, false) if ours.head == base.head => theirs,
        (false, _) => ours,
    };
    Some(Block {
        head: source.head,
        entries: Vec::new(),
        gap: ours.gap.or(theirs.gap),
        tail: source.tail,
    })
}

/// Returns `None` if a key occurs twice.
fn texts_by_key<'a>(block: &Block<'a>) -> Option<TextsByKey<'a>> {
    let pairs = block.entries.iter().map(|entry| (entry.key, entry.text));
    let texts: TextsByKey = pairs.collect();
    (texts.len() == block.entries.len()).then_some(texts)
}
