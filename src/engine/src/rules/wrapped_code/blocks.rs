//! Finds the lines that a side kept, whatever their indentation, and how it indented them.

use std::ops::Range;

use crate::diff::{Change, changes};
use crate::syntax::has_words;
use crate::text::{indentation, is_blank};

/// Consecutive lines of the base that a side kept. It changed the indentation of all or of none.
pub struct KeptBlock {
    pub base: Range<usize>,
    /// Where the side has them.
    new_start: usize,
    pub is_reindented: bool,
}

impl KeptBlock {
    /// Where the side has the block.
    pub fn new_lines(&self) -> Range<usize> {
        self.new_start..self.new_line(self.base.end)
    }

    /// Where the side has a line of the block.
    pub fn new_line(&self, base_line: usize) -> usize {
        self.new_start + (base_line - self.base.start)
    }
}

pub fn kept_blocks(base: &[&[u8]], side: &[&[u8]]) -> Vec<KeptBlock> {
    let [old, new] =
        [base, side].map(|lines| Vec::from_iter(lines.iter().map(|line| line.trim_ascii())));
    let mut edits = changes(&old, &new);
    edits.push(Change {
        before: old.len()..old.len(),
        after: new.len()..new.len(),
    });

    let mut blocks = Vec::new();
    let (mut old_start, mut new_start) = (0, 0);
    for edit in edits {
        let mut open: Option<KeptBlock> = None;
        for (old_line, new_line) in (old_start..edit.before.start).zip(new_start..) {
            if is_blank(base[old_line]) {
                continue;
            }
            let is_reindented = indentation(base[old_line]) != indentation(side[new_line]);
            if let Some(mut ended) = open.take_if(|block| block.is_reindented != is_reindented) {
                ended.base.end = old_line;
                blocks.push(ended);
                (old_start, new_start) = (old_line, new_line);
            }
            open.get_or_insert(KeptBlock {
                base: old_start..edit.before.start,
                new_start,
                is_reindented,
            });
        }
        blocks.extend(open);
        (old_start, new_start) = (edit.before.end, edit.after.end);
    }
    blocks
}

/// Whether an edit indents a line too. If both sides wrapped it, nothing says which is outside.
pub fn reindents_a_line(old: &[&[u8]], new: &[&[u8]]) -> bool {
    let blocks = kept_blocks(old, new);
    blocks.iter().any(|block| block.is_reindented)
}

/// The lines of a side that have words, and are in none of its `blocks`.
pub fn added_lines<'a>(side: &[&'a [u8]], blocks: &[KeptBlock]) -> Vec<&'a [u8]> {
    let mut added = Vec::new();
    let mut next = 0;
    for block in blocks {
        added.extend_from_slice(&side[next..block.new_start]);
        next = block.new_lines().end;
    }
    added.extend_from_slice(&side[next..]);
    added.retain(|line| has_words(line));
    added
}

/// The indentation of a line before and after a side changed it.
#[derive(Clone, Copy)]
pub struct LineIndents<'a> {
    pub old: &'a [u8],
    pub new: &'a [u8],
}

/// A way to indent any line as a side indented some others.
#[derive(Clone, Copy)]
pub enum Reindent<'a> {
    /// All lines move by the same amount, as when they are wrapped in a block.
    Shift(LineIndents<'a>),
    /// Each level gets another width, as when two spaces become four.
    Resize(LineIndents<'a>),
}

impl<'a> Reindent<'a> {
    /// The way that explains all of `known`, if there is one.
    pub fn explaining(known: &[LineIndents<'a>], is_nested_as_before: bool) -> Option<Self> {
        let outermost = *known.iter().min_by_key(|change| change.old.len())?;
        let mut ways = Vec::new();
        if is_nested_as_before && !outermost.old.is_empty() {
            ways.push(Self::Resize(outermost));
        }
        ways.push(Self::Shift(outermost));
        ways.into_iter().find(|way| {
            known
                .iter()
                .all(|change| way.apply(change.old).as_deref() == Some(change.new))
        })
    }

    /// The new form of an indentation. `None` if it is outside the lines that were indented.
    pub fn apply(self, indent: &[u8]) -> Option<Vec<u8>> {
        match self {
            Self::Shift(LineIndents { old, new }) => {
                Some([new, indent.strip_prefix(old)?].concat())
            }
            Self::Resize(LineIndents { old, new }) => {
                let levels = indent.len() / old.len();
                (old.repeat(levels) == indent).then(|| new.repeat(levels))
            }
        }
    }
}
