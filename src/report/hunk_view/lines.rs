//! The lines that show one change: a few lines of context, the changed words marked, and long
//! blocks folded. The terminal, Markdown and the merge screen each draw them in their own way.

use std::ops::Range;

use bstr::ByteSlice;
use mergefix_engine::internal::changed_lines;
use mergefix_engine::internal::words::changed_words;

use crate::words::{count, printable};

/// Of a folded block, this many lines stay at the start, and as many at the end.
const KEPT_AT_EACH_END: usize = 3;
/// Deleted lines matter less than new ones, so they are folded sooner.
const LONGEST_DELETED_BLOCK: usize = 10;
const LONGEST_ADDED_BLOCK: usize = 30;
/// A line of minified code can fill many screens, so a longer stretch loses its middle.
const LONGEST_PIECE: usize = 400;

/// What a change did to a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    Unchanged,
    Deleted,
    Added,
}

impl LineKind {
    /// The mark that a diff has for it.
    pub fn sign(self) -> char {
        match self {
            Self::Unchanged => ' ',
            Self::Deleted => '-',
            Self::Added => '+',
        }
    }
}

/// One line of a change as it is shown. Its text is safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShownLine {
    pub kind: LineKind,
    pub pieces: Vec<LinePiece>,
    /// Whether it is no line of the file, but says how many are left out.
    pub is_fold: bool,
}

/// A stretch of a line whose words either all changed, or all did not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinePiece {
    pub text: String,
    pub is_changed: bool,
}

impl ShownLine {
    pub fn text(&self) -> String {
        self.pieces.iter().map(|piece| &*piece.text).collect()
    }

    /// A remark that stands in place of lines.
    pub fn note(text: &str) -> Self {
        Self::fold(LineKind::Unchanged, text.to_owned())
    }

    fn fold(kind: LineKind, text: String) -> Self {
        let pieces = vec![LinePiece {
            text,
            is_changed: false,
        }];
        Self {
            kind,
            pieces,
            is_fold: true,
        }
    }
}

/// How much of a change is shown.
#[derive(Clone, Copy)]
pub struct Folding {
    /// The number of unchanged lines on either side of a changed one.
    pub context: usize,
    pub folds_long_blocks: bool,
}

impl Default for Folding {
    fn default() -> Self {
        Self {
            context: 3,
            folds_long_blocks: true,
        }
    }
}

/// A hunk's base, and the lines of the file before and after the hunk.
#[derive(Clone, Copy)]
pub struct HunkFrame<'a> {
    pub base: &'a [u8],
    pub context: [&'a [u8]; 2],
    pub folding: Folding,
}

impl HunkFrame<'_> {
    /// The change from the base to `text`, as a diff. It is empty if there is none.
    pub fn change_to(&self, text: &[u8]) -> Vec<ShownLine> {
        self.fold(self.all_lines(text))
    }

    /// `text` as it stands in the file. Its new lines are marked, and of the deleted ones only the
    /// number is given, where nothing took their place.
    pub fn result(&self, text: &[u8]) -> Vec<ShownLine> {
        let all = self.all_lines(text);
        let runs: Vec<&[ShownLine]> = all.chunk_by(|one, next| one.kind == next.kind).collect();
        let mut lines = Vec::new();
        for (index, run) in runs.iter().enumerate() {
            let is_replaced = runs
                .get(index + 1)
                .is_some_and(|next| next[0].kind == LineKind::Added);
            match run[0].kind {
                LineKind::Deleted if is_replaced => {}
                LineKind::Deleted => {
                    let note = format!("({} deleted)", count(run.len(), "line"));
                    lines.push(ShownLine::fold(LineKind::Deleted, note));
                }
                LineKind::Unchanged | LineKind::Added => lines.extend_from_slice(run),
            }
        }
        self.fold(lines)
    }

    fn all_lines(&self, text: &[u8]) -> Vec<ShownLine> {
        let [old, new] =
            [self.base, text].map(|text| text.lines_with_terminator().collect::<Vec<_>>());
        let mut lines = plain_lines(self.context[0]);
        let mut next = 0;
        for change in changed_lines(self.base, text) {
            lines.extend(plain_lines(&old[next..change.before.start].concat()));
            next = change.before.end;
            let (deleted, added) = (old[change.before].concat(), new[change.after].concat());
            let words = changed_words(&deleted, &added).into_iter();
            let (in_deleted, in_added): (Vec<_>, Vec<_>) =
                words.map(|word| (word.before, word.after)).unzip();
            lines.extend(marked_lines(LineKind::Deleted, &deleted, &in_deleted));
            lines.extend(marked_lines(LineKind::Added, &added, &in_added));
        }
        lines.extend(plain_lines(&old[next..].concat()));
        lines.extend(plain_lines(self.context[1]));
        lines
    }

    fn fold(&self, all: Vec<ShownLine>) -> Vec<ShownLine> {
        let runs: Vec<&[ShownLine]> = all.chunk_by(|one, next| one.kind == next.kind).collect();
        let mut lines = Vec::new();
        for (index, run) in runs.iter().enumerate() {
            let (is_first, is_last) = (index == 0, index + 1 == runs.len());
            let context = self.folding.context.min(run.len());
            let (kept, longest) = match run[0].kind {
                LineKind::Unchanged if is_first && is_last => continue,
                LineKind::Unchanged if is_first => {
                    lines.extend_from_slice(&run[run.len() - context..]);
                    continue;
                }
                LineKind::Unchanged if is_last => {
                    lines.extend_from_slice(&run[..context]);
                    continue;
                }
                LineKind::Unchanged => (context, 2 * context + 1),
                LineKind::Deleted => (KEPT_AT_EACH_END, LONGEST_DELETED_BLOCK),
                LineKind::Added => (LONGEST_ADDED_BLOCK / 3, LONGEST_ADDED_BLOCK),
            };
            if self.folding.folds_long_blocks && run.len() > longest {
                let note = format!("({} more lines)", run.len() - 2 * kept);
                lines.extend_from_slice(&run[..kept]);
                lines.push(ShownLine::fold(run[0].kind, note));
                lines.extend_from_slice(&run[run.len() - kept..]);
            } else {
                lines.extend_from_slice(run);
            }
        }
        lines
    }
}

/// The lines of `text`, with nothing marked.
pub fn plain_lines(text: &[u8]) -> Vec<ShownLine> {
    marked_lines(LineKind::Unchanged, text, &[])
}

/// The lines of `text`, with the byte ranges `changed` marked.
fn marked_lines(kind: LineKind, text: &[u8], changed: &[Range<usize>]) -> Vec<ShownLine> {
    let mut is_changed = vec![false; text.len()];
    for range in changed {
        is_changed[range.clone()].fill(true);
    }
    let mut lines = Vec::new();
    let mut start = 0;
    for line in text.lines_with_terminator() {
        let content = line.trim_end_with(|character| "\r\n".contains(character));
        let mut pieces = pieces(content, &is_changed[start..start + content.len()]);
        // In a line that is new from end to end, marks would point to nothing.
        if pieces
            .iter()
            .all(|piece| piece.is_changed || piece.text.trim().is_empty())
        {
            pieces.iter_mut().for_each(|piece| piece.is_changed = false);
        }
        lines.push(ShownLine {
            kind,
            pieces,
            is_fold: false,
        });
        start += line.len();
    }
    lines
}

/// Splits `line` wherever `is_changed`, which has a flag for each of its bytes, flips.
fn pieces(line: &[u8], is_changed: &[bool]) -> Vec<LinePiece> {
    let mut pieces = Vec::new();
    let mut rest = line;
    for flags in is_changed.chunk_by(|one, next| one == next) {
        let (bytes, after) = rest.split_at(flags.len());
        pieces.push(LinePiece {
            text: shortened(printable(&bytes.to_str_lossy()).replace('\t', "    ")),
            is_changed: flags[0],
        });
        rest = after;
    }
    pieces
}

fn shortened(text: String) -> String {
    if text.len() <= LONGEST_PIECE {
        return text;
    }
    let start = &text[..text.floor_char_boundary(LONGEST_PIECE / 2)];
    let end = &text[text.ceil_char_boundary(text.len() - LONGEST_PIECE / 2)..];
    format!("{start} … {end}")
}
