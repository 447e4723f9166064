//! Bytes seen as lines. A line includes its line end; only the last can lack one.

use std::ops::Range;

use bstr::ByteSlice;

use super::Sides;

/// Git's test for a binary file: a NUL among the first 8000 bytes.
pub fn is_binary(bytes: &[u8]) -> bool {
    bytes.iter().take(8000).any(|&byte| byte == 0)
}

pub const MINIFIED_LINE_BYTES: usize = 32 << 10;

/// A text with an index of where its lines start.
pub struct Text<'a> {
    pub bytes: &'a [u8],
    /// The start of each line, then the end of the text.
    starts: Vec<usize>,
}

impl<'a> Text<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut starts = vec![0];
        starts.extend(memchr::memchr_iter(b'\n', bytes).map(|at| at + 1));
        if starts.last() != Some(&bytes.len()) {
            starts.push(bytes.len());
        }
        Self { bytes, starts }
    }

    /// Whether a line is so long that a program must have written it.
    pub fn is_minified(&self, mut lines: Range<usize>) -> bool {
        lines.any(|line| self.line(line).len() > MINIFIED_LINE_BYTES)
    }

    pub fn line_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a line starts; the end of the text for any line past the last.
    pub fn offset(&self, line: usize) -> usize {
        self.starts.get(line).copied().unwrap_or(self.bytes.len())
    }

    pub fn slice(&self, lines: Range<usize>) -> &'a [u8] {
        self.bytes
            .get(self.offset(lines.start)..self.offset(lines.end))
            .unwrap_or_default()
    }

    pub fn line(&self, line: usize) -> &'a [u8] {
        self.slice(line..line + 1)
    }

    /// The same lines, less the blank ones at either end.
    pub fn trim_blank_lines(&self, lines: Range<usize>) -> Range<usize> {
        let has_text = |line: &usize| !is_blank(self.line(*line));
        match (lines.clone().find(has_text), lines.clone().rfind(has_text)) {
            (Some(first), Some(last)) => first..last + 1,
            _ => lines.start..lines.start,
        }
    }

    /// The text of `lines`, with some runs of them replaced. Insertions at one place keep their order.
    pub fn spliced(
        &self,
        lines: &Range<usize>,
        mut replacements: Vec<(Range<usize>, Vec<u8>)>,
    ) -> Vec<u8> {
        replacements.sort_by_key(|(replaced, _)| replaced.start);
        let (mut text, mut at) = (Vec::new(), lines.start);
        for (replaced, new) in replacements {
            text.extend_from_slice(self.slice(at..replaced.start));
            text.extend(new);
            at = replaced.end;
        }
        text.extend_from_slice(self.slice(at..lines.end));
        text
    }

    pub fn lines(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.line_count()).map(|line| self.line(line))
    }
}

pub fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    bytes.lines_with_terminator().collect()
}

/// The number of `\n` in a text.
pub fn count_line_ends(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

pub fn is_blank(bytes: &[u8]) -> bool {
    bytes.iter().all(u8::is_ascii_whitespace)
}

pub fn indentation(line: &[u8]) -> &[u8] {
    &line[..line
        .iter()
        .take_while(|byte| matches!(byte, b' ' | b'\t'))
        .count()]
}

pub fn without_space(text: &[u8]) -> Vec<u8> {
    text.iter()
        .copied()
        .filter(|byte| !byte.is_ascii_whitespace())
        .collect()
}

/// The start of a text's first line, in backquotes and safe to print.
pub fn quoted(text: &[u8]) -> String {
    const SHOWN: usize = 60;
    let line = text.trim_ascii().lines().next().unwrap_or_default();
    let shown: String = line
        .chars()
        .take(SHOWN)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    let more = if line.chars().nth(SHOWN).is_some() {
        "…"
    } else {
        ""
    };
    format!("`{shown}{more}`")
}

pub fn without_line_end(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\r\n")
        .or_else(|| line.strip_suffix(b"\n"))
        .unwrap_or(line)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEnd {
    #[default]
    Lf,
    CrLf,
}

impl LineEnd {
    /// How the first line ends, if it does.
    fn of(bytes: &[u8]) -> Option<Self> {
        let first = bytes.get(..bytes.find_byte(b'\n')?)?;
        Some(if first.ends_with(b"\r") {
            Self::CrLf
        } else {
            Self::Lf
        })
    }

    /// The line end for lines that a merge itself writes.
    pub fn merged(texts: Sides<&[u8]>) -> Self {
        let ends = texts.map(Self::of);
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

    /// Ends the last line of `text` if it is open, so that what follows cannot fuse with it.
    pub fn close(self, text: &mut Vec<u8>) {
        if text.last().is_some_and(|&last| last != b'\n') {
            text.extend_from_slice(self.bytes());
        }
    }
}
