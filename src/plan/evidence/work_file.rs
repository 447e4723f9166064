//! A conflicted file as it stands in the work tree.

use crate::error::Result;
use crate::repo::{Conflict, FileState};

/// A conflict, with its file in the work tree.
pub struct ConflictedFile {
    pub conflict: Conflict,
    pub work_file: WorkFile,
}

/// What the work tree holds at a conflicted path.
#[derive(Clone, Debug)]
pub struct WorkFile {
    pub state: Result<FileState>,
    /// Its bytes as git would store them, if filters or line ends may make those differ.
    pub(super) unfiltered: Option<Vec<u8>>,
    /// Whether it differs both from what git left at the conflict and from all that mergefix has
    /// written there since. A person or rerere has changed it then.
    pub is_edited: bool,
}

impl WorkFile {
    /// A file that nobody has edited. `unfiltered` is its bytes as git stores them, if known.
    pub(in crate::plan) fn unedited(state: FileState, unfiltered: Option<Vec<u8>>) -> Self {
        Self {
            state: Ok(state),
            unfiltered,
            is_edited: false,
        }
    }

    /// Stands in for a file that is not read, because the plan will not write it.
    pub(in crate::plan) fn unread() -> Self {
        Self::unedited(FileState::Absent, None)
    }

    /// Its bytes as git would store them, which can be compared with blobs.
    pub fn stored_bytes(&self) -> Option<&[u8]> {
        match &self.unfiltered {
            Some(bytes) => Some(bytes),
            None => self.state.as_ref().ok()?.bytes(),
        }
    }

    pub fn is_executable(&self) -> bool {
        self.state.as_ref().is_ok_and(FileState::is_executable)
    }
}
