//! The texts that a person can choose for a hunk, besides one side's lines or a suggestion.
//! Only the `mergefix` command uses them, so they are hidden from the public API.

use bstr::ByteSlice;

use crate::{Hunk, Side, Sides, Verdict};

/// A hunk, split into the lines that differ and the lines around them that all versions share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TrimmedHunk<'a> {
    /// The lines that all three versions start with.
    pub start: &'a [u8],
    /// The lines in between.
    pub middle: Sides<&'a [u8]>,
    /// The lines that all three versions end with.
    pub end: &'a [u8],
}

impl Hunk {
    /// Splits off the lines that all versions start or end with. A hunk has such lines when a rule
    /// widened it to hold whole entries.
    #[doc(hidden)]
    pub fn trimmed(&self) -> TrimmedHunk<'_> {
        let text = self.text.as_slices();
        let start_length = shared_length(text.map(|text| text.lines_with_terminator()));
        let rest = text.map(|text| &text[start_length..]);
        let end_length = shared_length(rest.map(|text| text.lines_with_terminator().rev()));
        TrimmedHunk {
            start: &text.base[..start_length],
            middle: rest.map(|text| &text[..text.len() - end_length]),
            end: &text.base[text.base.len() - end_length..],
        }
    }

    /// Makes a resolved hunk open again, with its resolution as the suggestion.
    #[doc(hidden)]
    pub fn only_suggest(&mut self) {
        if let Verdict::Settled(solution) = &self.verdict {
            self.verdict = Verdict::Suggested(solution.clone());
        }
    }

    /// The lines of `first`, then those of the other side. The lines that all versions start or end
    /// with are kept once.
    #[doc(hidden)]
    pub fn both(&self, first: Side) -> Vec<u8> {
        let TrimmedHunk { start, middle, end } = self.trimmed();
        let (one, other) = (*middle.side(first), *middle.side(first.other()));
        let mut text = [start, one].concat();
        if lacks_final_line_end(one) && !other.is_empty() {
            text.extend_from_slice(self.line_end());
        }
        text.extend_from_slice(other);
        text.extend_from_slice(end);
        text
    }

    /// Gives a text that a person wrote the line ends of this hunk.
    ///
    /// The last line gets one too, so that it cannot run into the line after the hunk. The
    /// exception is the end of a file that has no final line end on one side.
    #[doc(hidden)]
    pub fn fitted(&self, text: &[u8]) -> Vec<u8> {
        let line_end = self.line_end();
        let mut fitted = Vec::new();
        for line in text.lines() {
            fitted.extend_from_slice(line);
            fitted.extend_from_slice(line_end);
        }
        let may_lack_line_end =
            lacks_final_line_end(&self.text.ours) || lacks_final_line_end(&self.text.theirs);
        if may_lack_line_end && lacks_final_line_end(text) {
            fitted.truncate(fitted.len() - line_end.len());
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

/// The number of bytes in the leading lines that all three versions have in common.
fn shared_length<'a>(lines: Sides<impl Iterator<Item = &'a [u8]>>) -> usize {
    let Sides { base, ours, theirs } = lines;
    base.zip(ours.zip(theirs))
        .take_while(|(base, (ours, theirs))| base == ours && base == theirs)
        .map(|(line, _)| line.len())
        .sum()
}

fn lacks_final_line_end(text: &[u8]) -> bool {
    !text.is_empty() && !text.ends_with(b"\n")
}
