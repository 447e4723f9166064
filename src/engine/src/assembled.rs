//! A merged file without markers, in which the place of each hunk is known. The `mergefix` command
//! uses it to show the lines around a hunk, and to find a hunk in another version of the file.

use std::ops::Range;

use crate::outcome::Piece;
use crate::text::{Text, count_line_ends, has_open_last_line};
use crate::{Hunk, Markers, Merge, Method, Side, Verdict};

/// A merged file with some text for each hunk. It is in UTF-8 even if the file is in UTF-16.
pub struct AssembledText {
    /// The whole file.
    pub text: Vec<u8>,
    /// The lines of each hunk in it, counted from 0.
    pub hunk_lines: Vec<Range<usize>>,
}

impl AssembledText {
    /// For each hunk, up to `count` lines before it and as many after it.
    pub fn context(&self, count: usize) -> Vec<[&[u8]; 2]> {
        let text = Text::new(&self.text);
        let around = |lines: &Range<usize>| {
            let end = lines.end.saturating_add(count).min(text.line_count());
            [
                text.slice(lines.start.saturating_sub(count)..lines.start),
                text.slice(lines.end..end),
            ]
        };
        self.hunk_lines.iter().map(around).collect()
    }
}

impl Merge {
    /// The file with each settled hunk's solution, and with the lines of `side` in the other hunks.
    #[doc(hidden)]
    pub fn assemble(&self, side: Side) -> AssembledText {
        self.assemble_with(|hunk| match &hunk.verdict {
            Verdict::Settled(solution) => solution.text.clone(),
            Verdict::Suggested(_) | Verdict::Left { .. } => hunk.preferring(side),
        })
    }

    pub(crate) fn assemble_with(&self, text_of: impl Fn(&Hunk) -> Vec<u8>) -> AssembledText {
        let mut text = Vec::new();
        let mut hunk_lines = Vec::new();
        let mut line_count = 0;
        for piece in &self.pieces {
            let mut own = match piece {
                Piece::Unchanged(own) | Piece::Merged(own) => own.clone(),
                Piece::Hunk { hunk, .. } => text_of(hunk),
            };
            // Git ends a side's last line too when it puts it between markers.
            if has_open_last_line(&own) {
                self.line_end.close(&mut own);
            }
            let start = line_count;
            line_count += count_line_ends(&own);
            text.extend(own);
            if matches!(piece, Piece::Hunk { .. }) {
                hunk_lines.push(start..line_count);
            }
        }
        AssembledText { text, hunk_lines }
    }
}

impl Hunk {
    /// What is left of the hunk's markers if `side` is taken in each. That differs from the side's
    /// own lines if the hunk was widened over a clean change of the other side.
    pub(crate) fn preferring(&self, side: Side) -> Vec<u8> {
        let by_lines = crate::merge(self.text.as_slices(), "", Method::Prefer(side));
        if by_lines.hunks().next().is_none() {
            return self.text.side(side).clone();
        }
        by_lines.render(&Markers::default())
    }
}
