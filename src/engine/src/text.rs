//! Helpers for reading bytes as lines of text.
//!
//! Throughout the engine, lines are counted from 0, and a line includes its line end. Only the last
//! line of a text can lack one.

use std::ops::Range;

use bstr::ByteSlice;

use crate::Sides;

/// Git looks for a NUL in this many bytes at the start of a file.
const BINARY_PROBE_BYTES: usize = 8000;

/// No person writes a longer line, so it must come from a program such as a minifier.
pub const MINIFIED_LINE_BYTES: usize = 32 << 10;

/// A quotation in a message is cut after this many characters, to keep the message on one line.
const MAX_QUOTED_CHARS: usize = 60;

/// Whether git takes these bytes for a binary file.
pub fn is_binary(bytes: &[u8]) -> bool {
    bytes.iter().take(BINARY_PROBE_BYTES).any(|&byte| byte == 0)
}

/// A text with an index of where its lines start. Any line past the last one is empty.
pub struct Text<'a> {
    pub bytes: &'a [u8],
    /// The offset of each line, and then the length of the text.
    starts: Vec<usize>,
}

impl<'a> Text<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut starts = vec![0];
        starts.extend(memchr::memchr_iter(b'\n', bytes).map(|offset| offset + 1));
        if has_open_last_line(bytes) {
            starts.push(bytes.len());
        }
        Self { bytes, starts }
    }

    /// Whether one of `lines` is so long that a program must have written it.
    pub fn is_minified(&self, mut lines: Range<usize>) -> bool {
        lines.any(|line| self.line(line).len() > MINIFIED_LINE_BYTES)
    }

    pub fn line_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The byte offset at which a line starts.
    pub fn offset(&self, line: usize) -> usize {
        self.starts.get(line).copied().unwrap_or(self.bytes.len())
    }

    /// The line that has the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> usize {
        self.starts
            .partition_point(|&start| start <= offset)
            .saturating_sub(1)
    }

    /// The byte offsets of a range of lines.
    pub fn bytes_of(&self, lines: Range<usize>) -> Range<usize> {
        self.offset(lines.start)..self.offset(lines.end)
    }

    /// The text of a range of lines.
    pub fn slice(&self, lines: Range<usize>) -> &'a [u8] {
        self.bytes
            .get(self.offset(lines.start)..self.offset(lines.end))
            .unwrap_or_default()
    }

    pub fn line(&self, line: usize) -> &'a [u8] {
        self.slice(line..line + 1)
    }

    pub fn lines(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.line_count()).map(|line| self.line(line))
    }

    /// The same lines, without the blank ones at either end.
    pub fn trim_blank_lines(&self, lines: Range<usize>) -> Range<usize> {
        let has_text = |line: &usize| !is_blank(self.line(*line));
        match (lines.clone().find(has_text), lines.clone().rfind(has_text)) {
            (Some(first), Some(last)) => first..last + 1,
            _ => lines.start..lines.start,
        }
    }

    /// The text of `lines`, in which the lines of each replacement give way to its text. Insertions
    /// at the same line keep their order.
    pub fn spliced(
        &self,
        lines: &Range<usize>,
        mut replacements: Vec<(Range<usize>, Vec<u8>)>,
    ) -> Vec<u8> {
        replacements.sort_by_key(|(replaced, _)| replaced.start);
        let mut result = Vec::new();
        let mut next_line = lines.start;
        for (replaced, new_text) in replacements {
            result.extend_from_slice(self.slice(next_line..replaced.start));
            result.extend(new_text);
            next_line = replaced.end;
        }
        result.extend_from_slice(self.slice(next_line..lines.end));
        result
    }
}

/// The lines of a text, each with its line end.
pub fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    bytes.lines_with_terminator().collect()
}

/// The number of `\n` in a text.
pub fn count_line_ends(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// Whether the text has a last line without a line end.
pub fn has_open_last_line(bytes: &[u8]) -> bool {
    bytes.last().is_some_and(|&last| last != b'\n')
}

/// Whether the text is empty or only white space.
pub fn is_blank(bytes: &[u8]) -> bool {
    bytes.iter().all(u8::is_ascii_whitespace)
}

/// The spaces and tabs at the start of a line.
pub fn indentation(line: &[u8]) -> &[u8] {
    &line[..line.find_not_byteset(b" \t").unwrap_or(line.len())]
}

/// The text with all its white space removed.
pub fn without_space(text: &[u8]) -> Vec<u8> {
    text.iter()
        .copied()
        .filter(|byte| !byte.is_ascii_whitespace())
        .collect()
}

pub fn without_line_end(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\r\n")
        .or_else(|| line.strip_suffix(b"\n"))
        .unwrap_or(line)
}

/// The start of a text's first line, in backquotes and safe to print in a message.
pub fn quoted(text: &[u8]) -> String {
    let line = text.trim_ascii().lines().next().unwrap_or_default();
    let mut shown: String = line
        .chars()
        .take(MAX_QUOTED_CHARS)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if line.chars().nth(MAX_QUOTED_CHARS).is_some() {
        shown.push('…');
    }
    format!("`{shown}`")
}

/// The bytes that end a line: those of Unix or those of Windows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEnd {
    #[default]
    Lf,
    CrLf,
}

impl LineEnd {
    /// How the first line of a text ends, if it has a line end.
    fn of_first_line(bytes: &[u8]) -> Option<Self> {
        let newline = bytes.find_byte(b'\n')?;
        if bytes[..newline].ends_with(b"\r") {
            Some(Self::CrLf)
        } else {
            Some(Self::Lf)
        }
    }

    /// The line end for the lines that a merge adds itself, such as conflict markers. If one side
    /// changed the file's line ends, that change wins.
    pub fn merged(texts: Sides<&[u8]>) -> Self {
        let ends = texts.map(Self::of_first_line);
        ends.trivial()
            .flatten()
            .or(ends.ours)
            .or(ends.theirs)
            .unwrap_or_default()
    }

    pub fn bytes(self) -> &'static [u8] {
        match self {
            Self::Lf => b"\n",
            Self::CrLf => b"\r\n",
        }
    }

    /// Gives the last line of `text` a line end if it has none, so that more lines can follow.
    pub fn close(self, text: &mut Vec<u8>) {
        if has_open_last_line(text) {
            text.extend_from_slice(self.bytes());
        }
    }
}
