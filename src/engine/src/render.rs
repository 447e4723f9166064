//! Turns a [`Merge`] into the text of the merged file. The hunks that are not settled get the same
//! conflict markers as git would write.

use crate::diff::{changes, common_ends};
use crate::form::reopen_last_line;
use crate::markers::DEFAULT_MARKER_SIZE;
use crate::outcome::Piece;
use crate::text::{LineEnd, count_line_ends, lines};
use crate::{Hunk, Merge, Sides, Verdict};

/// In the `merge` style, git joins two conflicts that have at most this many lines between them.
const MAX_JOINED_GAP: usize = 3;

/// How a conflict is shown. These are the values of git's `merge.conflictStyle`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConflictStyle {
    /// Only the lines in which ours and theirs differ.
    #[default]
    Merge,
    /// The whole hunk in ours, in the base and in theirs.
    Diff3,
    /// Like `Diff3`, but the lines that both sides start or end with are outside the markers.
    Zdiff3,
}

impl ConflictStyle {
    /// The style for a value of `merge.conflictStyle`. A missing or unknown value gives `Merge`.
    pub fn from_config(value: Option<&str>) -> Self {
        match value {
            Some("diff3") => Self::Diff3,
            Some("zdiff3") => Self::Zdiff3,
            _ => Self::Merge,
        }
    }
}

/// What conflict markers look like. The default is git's, with the labels `base`, `ours` and
/// `theirs`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Markers {
    /// Which lines are shown between the markers.
    pub style: ConflictStyle,
    /// The number of characters in each marker, such as 7 for `<<<<<<<`.
    pub size: usize,
    /// The name that follows the marker of each version, such as the name of its branch.
    pub labels: Sides<String>,
}

impl Default for Markers {
    fn default() -> Self {
        Self {
            style: ConflictStyle::Merge,
            size: DEFAULT_MARKER_SIZE,
            labels: Sides::new("base", "ours", "theirs").map(String::from),
        }
    }
}

impl Merge {
    /// The merged file, in its original encoding. Each settled hunk is replaced by its solution,
    /// and every other hunk is shown between conflict markers.
    pub fn render(&self, markers: &Markers) -> Vec<u8> {
        self.render_with(markers, |_, _| None)
    }

    /// Like [`Self::render`], but the caller can replace any hunk. `choose` is called with each
    /// hunk and its index in [`Self::hunks`]. It returns the text to write, or `None` to follow
    /// the hunk's verdict.
    pub fn render_with(
        &self,
        markers: &Markers,
        choose: impl Fn(usize, &Hunk) -> Option<Vec<u8>>,
    ) -> Vec<u8> {
        let mut writer = MarkerWriter::new(markers, self.line_end);
        let mut hunk_index = 0;
        for piece in &self.pieces {
            let Piece::Hunk { hunk, .. } = piece else {
                writer.write_piece(piece);
                continue;
            };
            if let Some(chosen) = choose(hunk_index, hunk) {
                writer.write_merged(&chosen);
            } else if let Verdict::Settled(solution) = &hunk.verdict {
                writer.write_merged(&solution.text);
            } else {
                writer.write_piece(piece);
            }
            hunk_index += 1;
        }
        // As in git, a closing marker keeps its line end even at the end of the file.
        let ends_in_marker = writer.pending_conflict.is_some() && writer.gap.is_empty();
        writer.flush_conflict();
        let mut text = writer.output;
        if self.reopens_last_line && !ends_in_marker {
            reopen_last_line(&mut text);
        }
        self.encoding.encode(text)
    }
}

/// Writes merged text and conflicts in order, and joins conflicts that are close together.
struct MarkerWriter<'a> {
    markers: &'a Markers,
    line_end: LineEnd,
    output: Vec<u8>,
    /// The last conflict. It is not written yet, because the next one may be joined to it.
    pending_conflict: Option<Sides<Vec<u8>>>,
    /// The lines after the pending conflict that are the same on both sides.
    gap: Vec<u8>,
}

impl<'a> MarkerWriter<'a> {
    fn new(markers: &'a Markers, line_end: LineEnd) -> Self {
        Self {
            markers,
            line_end,
            output: Vec::new(),
            pending_conflict: None,
            gap: Vec::new(),
        }
    }

    /// Writes a piece. A hunk is written as a conflict, whatever its verdict.
    fn write_piece(&mut self, piece: &Piece) {
        match piece {
            Piece::Unchanged(text) => self.write_common(text),
            Piece::Merged(text) => self.write_merged(text),
            Piece::Hunk { hunk, shown_as } => match shown_as {
                Some(pieces) => pieces.iter().for_each(|piece| self.write_piece(piece)),
                None => self.write_hunk(hunk.text.as_slices()),
            },
        }
    }

    /// Writes text that must stay outside the markers.
    fn write_merged(&mut self, text: &[u8]) {
        if !text.is_empty() {
            self.flush_conflict();
            self.line_end.close(&mut self.output);
            self.output.extend_from_slice(text);
        }
    }

    /// Writes text that is the same on both sides, and so may become part of a joined conflict.
    fn write_common(&mut self, text: &[u8]) {
        if self.joins_conflicts()
            && self.pending_conflict.is_some()
            && count_line_ends(&self.gap) + count_line_ends(text) <= MAX_JOINED_GAP
        {
            self.gap.extend_from_slice(text);
        } else {
            self.write_merged(text);
        }
    }

    fn joins_conflicts(&self) -> bool {
        self.markers.style == ConflictStyle::Merge
    }

    /// Writes a hunk, with as many of the shared lines outside the markers as the style allows.
    fn write_hunk(&mut self, hunk: Sides<&[u8]>) {
        match self.markers.style {
            // Trimming would leave nothing, and so hide the conflict.
            _ if hunk.ours == hunk.theirs => self.write_conflict(hunk),
            ConflictStyle::Merge => self.write_differences(hunk),
            ConflictStyle::Diff3 => self.write_conflict(hunk),
            ConflictStyle::Zdiff3 => self.write_trimmed(hunk),
        }
    }

    /// Writes a conflict for each difference between ours and theirs.
    fn write_differences(&mut self, hunk: Sides<&[u8]>) {
        let ours = lines(hunk.ours);
        let theirs = lines(hunk.theirs);
        let mut next_line = 0;
        for change in changes(&ours, &theirs) {
            self.write_common(&ours[next_line..change.before.start].concat());
            next_line = change.before.end;
            self.write_conflict(Sides::new(
                b"",
                &ours[change.before].concat(),
                &theirs[change.after].concat(),
            ));
        }
        self.write_common(&ours[next_line..].concat());
    }

    /// Writes one conflict, between the lines that ours and theirs both start and end with.
    fn write_trimmed(&mut self, hunk: Sides<&[u8]>) {
        let ours = lines(hunk.ours);
        let theirs = lines(hunk.theirs);
        let (head, tail) = common_ends(&ours, &theirs);
        self.write_common(&ours[..head].concat());
        self.write_conflict(Sides::new(
            hunk.base,
            &ours[head..ours.len() - tail].concat(),
            &theirs[head..theirs.len() - tail].concat(),
        ));
        self.write_common(&ours[ours.len() - tail..].concat());
    }

    /// Starts a pending conflict, or joins `conflict` and the gap to the one that is pending.
    fn write_conflict(&mut self, conflict: Sides<&[u8]>) {
        if !self.joins_conflicts() {
            self.flush_conflict();
        }
        let gap = std::mem::take(&mut self.gap);
        let pending = self.pending_conflict.take().unwrap_or_default();
        self.pending_conflict = Some(pending.zip(conflict).map(|(mut joined, text)| {
            joined.extend_from_slice(&gap);
            joined.extend_from_slice(text);
            joined
        }));
    }

    /// Writes the pending conflict with its markers, and then the gap after it.
    fn flush_conflict(&mut self) {
        let Some(conflict) = self.pending_conflict.take() else {
            return;
        };
        let labels = &self.markers.labels;
        self.write_marker(b'<', &labels.ours);
        self.output.extend(conflict.ours);
        if self.markers.style != ConflictStyle::Merge {
            self.write_marker(b'|', &labels.base);
            self.output.extend(conflict.base);
        }
        self.write_marker(b'=', "");
        self.output.extend(conflict.theirs);
        self.write_marker(b'>', &labels.theirs);
        self.output.append(&mut self.gap);
    }

    fn write_marker(&mut self, character: u8, label: &str) {
        self.line_end.close(&mut self.output);
        self.output
            .extend(std::iter::repeat_n(character, self.markers.size));
        if !label.is_empty() {
            self.output.push(b' ');
            self.output.extend_from_slice(label.as_bytes());
        }
        self.output.extend_from_slice(self.line_end.bytes());
    }
}
