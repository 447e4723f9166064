//! Writes a merge out, with git's conflict markers around what is not settled.

use super::diff::{changes, common_ends};
use super::form::reopen_last_line;
use super::outcome::Piece;
use super::text::{LineEnd, lines};
use super::{Hunk, Merge, Sides, Verdict};

/// Git joins two conflicts that no more than this many common lines keep apart.
const JOINED_GAP: usize = 3;

/// The values of git's `merge.conflictStyle`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ConflictStyle {
    #[default]
    Merge,
    Diff3,
    Zdiff3,
}

impl ConflictStyle {
    pub fn from_config(value: Option<&str>) -> Self {
        match value {
            Some("diff3") => Self::Diff3,
            Some("zdiff3") => Self::Zdiff3,
            _ => Self::Merge,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Markers {
    pub style: ConflictStyle,
    pub size: usize,
    pub labels: Sides<String>,
}

impl Default for Markers {
    fn default() -> Self {
        let labels = Sides::new("base", "ours", "theirs").map(String::from);
        Self {
            style: ConflictStyle::Merge,
            size: 7,
            labels,
        }
    }
}

impl Merge {
    /// The merged text: settled hunks applied, markers on the rest.
    pub fn render(&self, markers: &Markers) -> Vec<u8> {
        self.render_with(markers, |_, _| None)
    }

    /// Like [`Self::render`], but `choose` may give the text for each hunk, by its place in
    /// [`Self::hunks`].
    pub fn render_with(
        &self,
        markers: &Markers,
        choose: impl Fn(usize, &Hunk) -> Option<Vec<u8>>,
    ) -> Vec<u8> {
        let mut writer = Writer {
            markers,
            line_end: self.line_end,
            out: Vec::new(),
            open: None,
            gap: Vec::new(),
        };
        let mut index = 0;
        for piece in &self.pieces {
            let Piece::Hunk { hunk, .. } = piece else {
                writer.piece(piece);
                continue;
            };
            match (choose(index, hunk), &hunk.verdict) {
                (Some(text), _) => writer.merged(&text),
                (None, Verdict::Settled(resolution)) => writer.merged(&resolution.text),
                (None, _) => writer.piece(piece),
            }
            index += 1;
        }
        let ends_in_marker = writer.open.is_some() && writer.gap.is_empty();
        writer.flush();
        if self.reopens_last_line && !ends_in_marker {
            reopen_last_line(&mut writer.out);
        }
        self.encoding.encode(writer.out)
    }
}

struct Writer<'a> {
    markers: &'a Markers,
    line_end: LineEnd,
    out: Vec<u8>,
    /// A conflict not yet written, since the next one may join it.
    open: Option<Sides<Vec<u8>>>,
    /// The common lines since the open conflict.
    gap: Vec<u8>,
}

impl Writer<'_> {
    /// Writes a piece, with markers if it is a hunk.
    fn piece(&mut self, piece: &Piece) {
        match piece {
            Piece::Unchanged(text) => self.common(text),
            Piece::Merged(text) => self.merged(text),
            Piece::Hunk {
                shown_as: Some(pieces),
                ..
            } => pieces.iter().for_each(|piece| self.piece(piece)),
            Piece::Hunk { hunk, .. } => self.hunk(hunk.text.as_slices()),
        }
    }

    fn merged(&mut self, text: &[u8]) {
        if !text.is_empty() {
            self.flush();
            self.line_end.close(&mut self.out);
            self.out.extend_from_slice(text);
        }
    }

    fn common(&mut self, text: &[u8]) {
        let line_ends =
            memchr::memchr_iter(b'\n', &self.gap).chain(memchr::memchr_iter(b'\n', text));
        let is_short = line_ends.take(JOINED_GAP + 1).count() <= JOINED_GAP;
        if self.open.is_some() && self.markers.style == ConflictStyle::Merge && is_short {
            self.gap.extend_from_slice(text);
        } else {
            self.merged(text);
        }
    }

    /// Leaves out of the markers as much of what both sides share as the style allows.
    fn hunk(&mut self, text: Sides<&[u8]>) {
        let (ours, theirs) = (lines(text.ours), lines(text.theirs));
        match self.markers.style {
            ConflictStyle::Merge if ours != theirs => {
                let mut at = 0;
                for change in changes(&ours, &theirs) {
                    self.common(&ours[at..change.before.start].concat());
                    at = change.before.end;
                    self.conflict(Sides::new(
                        b"",
                        &ours[change.before].concat(),
                        &theirs[change.after].concat(),
                    ));
                }
                self.common(&ours[at..].concat());
            }
            ConflictStyle::Zdiff3 if ours != theirs => {
                let (head, tail) = common_ends(&ours, &theirs);
                let middle = |lines: &[&[u8]]| lines[head..lines.len() - tail].concat();
                self.common(&ours[..head].concat());
                self.conflict(Sides::new(text.base, &middle(&ours), &middle(&theirs)));
                self.common(&ours[ours.len() - tail..].concat());
            }
            _ => self.conflict(text),
        }
    }

    fn conflict(&mut self, text: Sides<&[u8]>) {
        if self.markers.style != ConflictStyle::Merge {
            self.flush();
        }
        let gap = std::mem::take(&mut self.gap);
        let so_far = self.open.take().unwrap_or_default();
        self.open = Some(so_far.zip(text).map(|(mut so_far, text)| {
            so_far.extend_from_slice(&gap);
            so_far.extend_from_slice(text);
            so_far
        }));
    }

    fn flush(&mut self) {
        let Some(text) = self.open.take() else { return };
        let labels = &self.markers.labels;
        self.section(b'<', &labels.ours, &text.ours);
        if self.markers.style != ConflictStyle::Merge {
            self.section(b'|', &labels.base, &text.base);
        }
        self.section(b'=', "", &text.theirs);
        let gap = std::mem::take(&mut self.gap);
        self.section(b'>', &labels.theirs, &gap);
    }

    fn section(&mut self, marker: u8, label: &str, text: &[u8]) {
        self.line_end.close(&mut self.out);
        self.out
            .extend(std::iter::repeat_n(marker, self.markers.size));
        if !label.is_empty() {
            self.out.push(b' ');
            self.out.extend_from_slice(label.as_bytes());
        }
        self.out.extend_from_slice(self.line_end.bytes());
        self.out.extend_from_slice(text);
    }
}
