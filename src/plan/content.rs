//! The planned content of a path.

use crate::repo::{Blobs, Mode, TreeEntry};

/// What a path is to hold, as git stores it: before filters and the conversion of line ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// The path is deleted.
    Absent,
    /// A version that the repository already has.
    Stored(TreeEntry),
    /// New bytes.
    Text { bytes: Vec<u8>, mode: Mode },
}

impl Content {
    /// The version `entry`, or a deletion if there is none.
    pub fn of(entry: Option<&TreeEntry>) -> Self {
        entry.cloned().map_or(Self::Absent, Self::Stored)
    }

    pub fn mode(&self) -> Option<Mode> {
        match self {
            Self::Absent => None,
            Self::Stored(TreeEntry { mode, .. }) | Self::Text { mode, .. } => Some(*mode),
        }
    }

    /// Returns `None` for a deletion, a submodule, or a blob that the repository lacks.
    pub fn bytes<'a>(&'a self, blobs: &'a Blobs) -> Option<&'a [u8]> {
        match self {
            Self::Absent => None,
            Self::Stored(entry) => blobs.get(entry.blob()?),
            Self::Text { bytes, .. } => Some(bytes),
        }
    }

    /// Replaces the bytes and keeps the mode.
    pub(super) fn set_text(&mut self, bytes: Vec<u8>) {
        let mode = self.mode().unwrap_or(Mode::File);
        *self = Self::Text { bytes, mode };
    }
}
