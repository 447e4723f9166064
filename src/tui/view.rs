//! What is on the screen at one moment, apart from where it goes. That depends on the terminal's size.

use std::collections::BTreeSet;

use super::help::KeyHint;
use super::keys::Key;
use crate::report::hunk_view::{Folding, ShownLine};

/// One hunk, with all that surrounds it on the screen.
pub struct View<'a> {
    /// The operation, such as "Merging topic into main".
    pub title: String,
    /// How far the user is, such as "3 hunks open".
    pub progress: String,
    pub files: Vec<ListedFile>,
    /// `path:line`, and which of the hunks it is.
    pub place: String,
    pub reason: String,
    /// The sides, and then the result. The screen tries less and less context until they fit.
    pub panes: &'a dyn Fn(Folding) -> Panes,
    /// What the last key did, or what is wrong with the result.
    pub message: Option<(Tone, String)>,
    pub hints: &'static [KeyHint],
    /// If there is a help page, it is shown in place of the hunk.
    pub help: Option<Vec<KeyHint>>,
}

/// A file in the list of files.
pub struct ListedFile {
    pub path: String,
    /// A few characters, such as the number of its open hunks.
    pub state: (Tone, String),
    pub is_current: bool,
}

/// The parts of the screen that show lines of the file.
pub struct Panes {
    /// There are two, or none for lines that had no conflict.
    pub sides: Vec<Pane>,
    pub result: Option<Pane>,
}

/// Some lines under a title.
#[derive(Default)]
pub struct Pane {
    pub title: (Tone, String),
    /// The commits behind the lines, newest first.
    pub commits: Vec<String>,
    pub lines: Vec<ShownLine>,
    /// The line that the cursor is on, while lines are being picked.
    pub cursor: Option<usize>,
}

/// What a text means for the user, which gives it its colour.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Plain,
    Good,
    Open,
    Bad,
}

/// How the user has moved within the current hunk.
#[derive(Default)]
pub struct Scroll {
    /// How many rows of each pane are above its top.
    pub rows: usize,
    pub is_unfolded: bool,
}

impl Scroll {
    /// About the height of a pane on a small terminal, with a row to spare.
    const PAGE: usize = 4;

    /// Returns false for a key that is not about scrolling.
    pub fn follow(&mut self, key: Key) -> bool {
        match key {
            Key::Down => self.rows += 1,
            Key::Up => self.rows = self.rows.saturating_sub(1),
            Key::PageDown | Key::Space => self.rows += Self::PAGE,
            Key::PageUp => self.rows = self.rows.saturating_sub(Self::PAGE),
            Key::Unfold => {
                *self = Self {
                    rows: 0,
                    is_unfolded: !self.is_unfolded,
                }
            }
            _ => return false,
        }
        true
    }
}

/// Where `key` leads from `current`, in a list of `count` hunks. `None` for a key that does not move.
/// The hunks of a file need not be next to each other.
pub fn moved<P: Ord>(
    key: Key,
    current: usize,
    count: usize,
    file_of: impl Fn(usize) -> P,
) -> Option<usize> {
    let mut seen = BTreeSet::new();
    let firsts: Vec<usize> = (0..count)
        .filter(|&index| seen.insert(file_of(index)))
        .collect();
    let own_file = firsts
        .iter()
        .position(|&first| file_of(first) == file_of(current))?;
    Some(match key {
        Key::Next => (current + 1) % count,
        Key::Previous => (current + count - 1) % count,
        Key::NextFile => firsts[(own_file + 1) % firsts.len()],
        Key::PreviousFile => firsts[(own_file + firsts.len() - 1) % firsts.len()],
        _ => return None,
    })
}
