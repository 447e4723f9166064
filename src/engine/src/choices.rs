//! Overruling the verdicts of a merge, as a person or a policy may.

use bstr::ByteSlice;

use super::outcome::Piece;
use super::{Hunk, Merge, Sides};

impl Merge {
    pub fn hunks_mut(&mut self) -> impl Iterator<Item = &mut Hunk> {
        self.pieces.iter_mut().filter_map(|piece| match piece {
            Piece::Hunk { hunk, .. } => Some(&mut **hunk),
            _ => None,
        })
    }
}

impl Hunk {
    /// The lines that all three versions start with, their differing middles, and the lines that all end with.
    pub fn trimmed(&self) -> (&[u8], Sides<&[u8]>, &[u8]) {
        let Sides { base, ours, theirs } = self.text.as_slices();
        let is_shared = |((a, b), c): &((&[u8], &[u8]), &[u8])| a == b && b == c;
        let lines = |text| ByteSlice::lines_with_terminator(text);
        let start: usize = lines(base)
            .zip(lines(ours))
            .zip(lines(theirs))
            .take_while(is_shared)
            .map(|(_, line)| line.len())
            .sum();
        let rest = self.text.as_slices().map(|text| &text[start..]);
        let ends = lines(rest.base)
            .rev()
            .zip(lines(rest.ours).rev())
            .zip(lines(rest.theirs).rev());
        let end: usize = ends.take_while(is_shared).map(|(_, line)| line.len()).sum();
        (
            &base[..start],
            rest.map(|text| &text[..text.len() - end]),
            &base[base.len() - end..],
        )
    }

    /// Our lines, then theirs.
    pub fn both(&self) -> Vec<u8> {
        let (start, middle, end) = self.trimmed();
        let needs_line_end =
            !middle.ours.is_empty() && !middle.ours.ends_with(b"\n") && !middle.theirs.is_empty();
        [
            start,
            middle.ours,
            if needs_line_end { self.line_end() } else { b"" },
            middle.theirs,
            end,
        ]
        .concat()
    }

    /// `text` as a person wrote it, with this hunk's line ends, so that it cannot fuse with the next line.
    pub fn fitted(&self, text: &[u8]) -> Vec<u8> {
        let mut fitted: Vec<u8> = text
            .lines()
            .flat_map(|line| [line, self.line_end()].concat())
            .collect();
        let may_end_open = [&self.text.ours, &self.text.theirs]
            .iter()
            .any(|side| side.last().is_some_and(|&last| last != b'\n'));
        if may_end_open && !text.ends_with(b"\n") {
            fitted.truncate(fitted.len().saturating_sub(self.line_end().len()));
        }
        fitted
    }

    fn line_end(&self) -> &'static [u8] {
        if self.text.ours.contains_str("\r\n") || self.text.theirs.contains_str("\r\n") {
            b"\r\n"
        } else {
            b"\n"
        }
    }
}
