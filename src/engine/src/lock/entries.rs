//! The three-way merge of an outline: by key, and as deep as both sides changed it.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use super::outline::{Block, Entry, value_of};
use super::precedence;
use crate::{Side, Sides};

/// No lock file nests this deep; the limit keeps a hostile one from exhausting the stack.
const DEEPEST: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Merged part by part.
    Fields,
    /// Taken whole from one side where the versions differ.
    Package,
    /// A package that stays even if one side removed it. The other side may have come to need it,
    /// and its pin would be lost; the package manager drops it if not.
    KeptPackage,
    /// Has kept packages somewhere within it.
    KeepingList,
}

/// What the merge must know of a format. A `path` holds the keys that lead to an entry.
pub trait Layout {
    fn role(&self, path: &[&str]) -> Role;

    fn version<'a>(&self, package: &'a str) -> Option<&'a str>;

    /// An entry that splits into nothing is taken whole from one side.
    fn split<'a>(&self, path: &[&str], text: &'a str) -> Block<'a> {
        by_indentation(path, text)
    }

    /// The order of two entries that the sides added in one place.
    fn order(&self, one: &str, other: &str) -> Ordering {
        one.cmp(other)
    }
}

pub fn by_indentation<'a>(path: &[&str], text: &'a str) -> Block<'a> {
    if path.is_empty() {
        Block::of_file(text)
    } else {
        Block::within(text)
    }
}

pub fn merge(layout: &impl Layout, texts: Sides<&str>, doubts: &mut Vec<String>) -> String {
    let mut merger = Merger {
        layout,
        path: Vec::new(),
        doubts,
    };
    merger
        .entry(texts.map(Some))
        .unwrap_or_default()
        .into_owned()
}

struct Merger<'m, 'a, L> {
    layout: &'m L,
    path: Vec<&'a str>,
    doubts: &'m mut Vec<String>,
}

impl<'a, L: Layout> Merger<'_, 'a, L> {
    fn entry(&mut self, texts: Sides<Option<&'a str>>) -> Option<Cow<'a, str>> {
        let role = self.layout.role(&self.path);
        let survivor = texts.ours.or(texts.theirs)?;
        match texts.trivial() {
            Some(None) if role == Role::KeptPackage => return Some(survivor.into()),
            Some(text) if role == Role::KeepingList && texts.ours != texts.theirs => {
                return self.by_key(texts).unwrap_or(text.map(Cow::Borrowed));
            }
            Some(text) => return text.map(Cow::Borrowed),
            None => {}
        }
        if matches!(role, Role::Package | Role::KeptPackage) {
            if texts.ours.is_none() || texts.theirs.is_none() {
                return Some(survivor.into());
            }
            // The fields of two versions never mix: one's checksum would stand beside the other.
            let versions = texts.map(|text| self.layout.version(text?));
            if versions.ours != versions.theirs {
                return self.pick(texts, versions);
            }
        }
        self.by_key(texts)
            .unwrap_or_else(|| self.pick(texts, texts.map(|text| text.map(value_of))))
    }

    fn pick(
        &mut self,
        texts: Sides<Option<&'a str>>,
        versions: Sides<Option<&str>>,
    ) -> Option<Cow<'a, str>> {
        let side = precedence::choose(versions).unwrap_or_else(|| {
            let place = self.path.join(" > ");
            self.doubts.push(format!("the sides disagree on {place}"));
            Side::Ours
        });
        texts.side(side).or(texts.theirs).map(Cow::Borrowed)
    }

    /// `None` if the entry has no parts that can be told apart by key.
    fn by_key(&mut self, texts: Sides<Option<&'a str>>) -> Option<Option<Cow<'a, str>>> {
        let blocks = texts
            .map(|text| text.map_or_else(Block::default, |t| self.layout.split(&self.path, t)));
        let is_value = |side| {
            let is_empty = |text: &str| ["{}", "[]", ":"].iter().any(|end| text.ends_with(end));
            blocks.side(side).entries.is_empty() && !texts.side(side).is_none_or(is_empty)
        };
        if Side::BOTH.into_iter().any(is_value) || self.path.len() > DEEPEST {
            return None;
        }
        let filled = Side::BOTH.map(|side| blocks.side(side));
        let mut frame = *filled.iter().find(|block| !block.entries.is_empty())?;
        if blocks.base.head == frame.head && !blocks.theirs.entries.is_empty() {
            frame = &blocks.theirs;
        }
        let by_key = blocks.as_ref().try_map(|block| index(&block.entries))?;
        let mut merged = Vec::new();
        for key in self.keys(filled.map(|block| &block.entries[..]), &by_key) {
            self.path.push(key);
            merged.extend(self.entry(by_key.as_ref().map(|texts| texts.get(key).copied())));
            self.path.pop();
        }
        let frame = Block {
            gap: blocks.ours.gap.or(blocks.theirs.gap),
            entries: Vec::new(),
            ..*frame
        };
        Some((!merged.is_empty()).then(|| frame.filled_with(&merged).into()))
    }

    /// The keys of both sides, each once, in an order that agrees with both.
    fn keys(
        &self,
        [ours, theirs]: [&[Entry<'a>]; 2],
        by_key: &Sides<HashMap<&str, &str>>,
    ) -> Vec<&'a str> {
        let keys = |entries: &[Entry<'a>]| {
            let keys: Vec<&str> = entries.iter().map(|entry| entry.key).collect();
            keys.into_iter().peekable()
        };
        let (mut ours, mut theirs) = (keys(ours), keys(theirs));
        let mut seen = HashSet::new();
        let next = || {
            let theirs_is_next = match (ours.peek(), theirs.peek()) {
                (Some(our), Some(their)) if our == their => {
                    theirs.next();
                    false
                }
                (Some(our), Some(their)) => {
                    !by_key.ours.contains_key(their)
                        && (by_key.theirs.contains_key(our)
                            || self.layout.order(their, our).is_lt())
                }
                (our, _) => our.is_none(),
            };
            if theirs_is_next {
                theirs.next()
            } else {
                ours.next()
            }
        };
        std::iter::from_fn(next)
            .filter(|key| seen.insert(*key))
            .collect()
    }
}

/// `None` if a key stands twice.
fn index<'a>(entries: &[Entry<'a>]) -> Option<HashMap<&'a str, &'a str>> {
    let texts: HashMap<_, _> = entries
        .iter()
        .map(|entry| (entry.key, entry.text))
        .collect();
    (texts.len() == entries.len()).then_some(texts)
}
