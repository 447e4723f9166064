//! Tells whether two edits to a file add and remove the same lines, without running a diff.

use std::hash::{DefaultHasher, Hash, Hasher};

use bstr::ByteSlice;

use crate::repo::{Blobs, FileCommit, ObjectId, TreeChange};

/// The blobs of a file before and after an edit. `None` means that the file does not exist.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Patch<'a> {
    pub before: Option<&'a ObjectId>,
    pub after: Option<&'a ObjectId>,
}

impl<'a> Patch<'a> {
    /// For a merge, this is the difference from its first parent.
    pub fn of(change: &'a FileCommit) -> Self {
        Self {
            before: change.before.first(),
            after: change.after.as_ref(),
        }
    }

    pub fn of_tree_change(change: &'a TreeChange) -> Self {
        Self {
            before: change.before.as_ref().map(|entry| &entry.id),
            after: change.after.as_ref().map(|entry| &entry.id),
        }
    }

    pub fn reversed(self) -> Self {
        Self {
            before: self.after,
            after: self.before,
        }
    }

    /// Whether both add the same lines and remove the same lines. Like `git patch-id`, this does
    /// not look at where they do so. Without the blobs, only the ids can show it.
    pub fn is_same_as(self, other: Self, blobs: &Blobs) -> bool {
        if self == other {
            return true;
        }
        let (Some(own), Some(other)) = (self.texts(blobs), other.texts(blobs)) else {
            return false;
        };
        let growth = |[before, after]: [&[u8]; 2]| after.len().wrapping_sub(before.len());
        if growth(own) != growth(other) {
            return false;
        }
        let difference =
            |[before, after]: [&[u8]; 2]| line_sum(after).wrapping_sub(line_sum(before));
        let own = difference(own);
        // An edit that only moves lines would match every other such edit.
        own != 0 && own == difference(other)
    }

    fn texts(self, blobs: &Blobs) -> Option<[&[u8]; 2]> {
        Some([text_of(self.before, blobs)?, text_of(self.after, blobs)?])
    }
}

/// A file that does not exist counts as empty. `None` if the blob has not been read.
pub fn text_of<'b>(id: Option<&ObjectId>, blobs: &'b Blobs) -> Option<&'b [u8]> {
    id.map_or(Some(&[]), |id| blobs.get(id))
}

/// The sum of the hashes of the lines. The lines that two texts share cancel out in the difference
/// of their sums.
fn line_sum(text: &[u8]) -> u64 {
    let hashes = text.lines_with_terminator().map(|line| {
        let mut hasher = DefaultHasher::new();
        line.hash(&mut hasher);
        hasher.finish()
    });
    hashes.fold(0, u64::wrapping_add)
}
