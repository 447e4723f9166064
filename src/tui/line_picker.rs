//! Building a hunk's text from single lines of the two sides, in the order in which they are picked.

use bstr::ByteSlice;
use mergefix_engine::{Hunk, Side};

use super::keys::Key;
use crate::report::hunk_view::{LineKind, LinePiece, ShownLine, plain_lines};

/// The lines that can be picked, and those that have been.
pub struct LinePicker<'a> {
    hunk: &'a Hunk,
    /// Our lines, and then theirs. Those that all versions share are not among them, and always stay.
    lines: Vec<(Side, &'a [u8])>,
    /// Positions in `lines`.
    picked: Vec<usize>,
    cursor: usize,
}

impl<'a> LinePicker<'a> {
    pub fn new(hunk: &'a Hunk) -> Self {
        let middle = hunk.trimmed().middle;
        let lines = Side::BOTH
            .into_iter()
            .flat_map(|side| middle.side(side).lines().map(move |line| (side, line)));
        Self {
            hunk,
            lines: lines.collect(),
            picked: Vec::new(),
            cursor: 0,
        }
    }

    pub fn follow(&mut self, key: Key) {
        let last = self.lines.len().saturating_sub(1);
        match key {
            Key::Up => self.cursor = self.cursor.saturating_sub(1),
            Key::Down => self.cursor = last.min(self.cursor + 1),
            Key::Space if self.picked.contains(&self.cursor) => {
                self.picked.retain(|&line| line != self.cursor)
            }
            Key::Space if !self.lines.is_empty() => {
                self.picked.push(self.cursor);
                self.cursor = last.min(self.cursor + 1);
            }
            _ => {}
        }
    }

    /// The text for the whole hunk.
    pub fn text(&self) -> Vec<u8> {
        let trimmed = self.hunk.trimmed();
        let mut text = trimmed.start.to_vec();
        for &position in &self.picked {
            text.extend([self.lines[position].1, b"\n"].concat());
        }
        text.extend(trimmed.end);
        text
    }

    /// The lines of `side`, each with its place in the result, and which of them has the cursor.
    pub fn lines_of(&self, side: Side) -> (Vec<ShownLine>, Option<usize>) {
        let (mut shown, mut cursor) = (Vec::new(), None);
        for (position, (_, text)) in self
            .lines
            .iter()
            .enumerate()
            .filter(|(_, (own, _))| *own == side)
        {
            if position == self.cursor {
                cursor = Some(shown.len());
            }
            let place = self.picked.iter().position(|&picked| picked == position);
            let mark = place.map_or("[ ] ".to_owned(), |place| format!("[{}] ", place + 1));
            for mut line in plain_lines(&[text, &b"\n"[..]].concat()) {
                line.kind = if place.is_some() {
                    LineKind::Added
                } else {
                    LineKind::Unchanged
                };
                line.pieces.insert(
                    0,
                    LinePiece {
                        text: mark.clone(),
                        is_changed: false,
                    },
                );
                shown.push(line);
            }
        }
        if shown.is_empty() {
            shown = vec![ShownLine::note("(no lines)")];
        }
        (shown, cursor)
    }
}
