//! One change to one path: what its file is to hold, and what becomes of its index entry.

use super::files;
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::{Content, FilePlan, RelatedEdit};
use crate::repo::{Config, FileState, Mode, Operation, Stages, TreeEntry};

/// What becomes of the index entry of a file that is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Staging {
    Stage,
    /// Git's `--abort` takes back what is staged or unmerged, and nothing else. So a result that is
    /// not to be staged stays unmerged, or becomes so.
    LeaveUnmerged,
    LeaveIndex,
}

impl Staging {
    /// For a finished result. `stages` is false under `--no-stage`.
    pub fn of_result(stages: bool, operation: &Operation) -> Self {
        if stages {
            Self::Stage
        } else if operation.kind.can_be_aborted() {
            Self::LeaveUnmerged
        } else {
            Self::LeaveIndex
        }
    }

    /// What the index is to hold for a file that becomes `result`; `None` if it stays `indexed`.
    pub fn new_stages(self, indexed: &Stages, result: Option<&TreeEntry>) -> Option<Stages> {
        match self {
            Self::Stage => Some(Stages::settled(result.cloned())),
            Self::LeaveUnmerged if !indexed.is_unmerged() => indexed
                .merged
                .as_ref()
                .or(result)
                .map(Stages::unstaged_result),
            Self::LeaveUnmerged | Self::LeaveIndex => None,
        }
    }
}

/// Why a [`FileChange`] was not made.
#[derive(Clone, Debug)]
pub enum WriteFailure {
    Error(Error),
    /// It makes sense only together with the change to this path, which failed.
    CompanionFailed(RepoPath),
}

/// One path, as it was seen and as it is to be.
pub struct FileChange<'a> {
    pub path: &'a RepoPath,
    pub seen: &'a FileState,
    pub seen_stages: &'a Stages,
    /// Whether git changes the bytes on checkout, as for line ends or a filter.
    pub is_converted: bool,
    pub content: &'a Content,
    pub staging: Staging,
    /// It is not made unless the changes to these paths are.
    pub needs: &'a [RepoPath],
    /// Whether the new content holds edits that a person made.
    pub keeps_hand_edits: bool,
}

impl<'a> FileChange<'a> {
    /// `None` if the file could not be read, in which case it is never written.
    pub fn of(file: &'a FilePlan, content: &'a Content, staging: Staging) -> Option<Self> {
        let (seen, conflict) = (file.work_file.state.as_ref().ok()?, &file.conflict);
        // A file with markers may be untracked, and stays so.
        let is_tracked = conflict.indexed().entries().next().is_some();
        Some(Self {
            path: &conflict.path,
            seen,
            seen_stages: conflict.indexed(),
            is_converted: conflict.attributes.is_converted,
            content,
            staging: if is_tracked {
                staging
            } else {
                Staging::LeaveIndex
            },
            needs: &file.needs,
            keeps_hand_edits: file.keeps_hand_edits(),
        })
    }

    pub fn of_edit(edit: &'a RelatedEdit, staging: Staging) -> Self {
        Self {
            path: &edit.path,
            seen: &edit.seen,
            seen_stages: &edit.stages,
            is_converted: edit.is_converted,
            content: &edit.content,
            staging,
            needs: &edit.needs,
            keeps_hand_edits: false,
        }
    }

    /// Whether git must hold the new text: for the index, or to put it through the filters.
    pub fn needs_blob(&self) -> bool {
        let is_indexed = match self.staging {
            Staging::Stage => true,
            Staging::LeaveUnmerged => self.seen_stages.entries().next().is_none(),
            Staging::LeaveIndex => false,
        };
        is_indexed || self.needs_filters()
    }

    /// The file that a checkout of the new content would leave, given its `bytes` after filters.
    pub fn state_with(
        &self,
        bytes: Option<Vec<u8>>,
        config: &Config,
        default_permissions: u32,
    ) -> Result<FileState> {
        let mode = match (self.content.mode(), self.seen) {
            // A submodule's folder may hold work, so it stays even when the submodule goes.
            (Some(Mode::Submodule), _) | (None, FileState::Folder) => return Ok(FileState::Folder),
            (None, _) => return Ok(FileState::Absent),
            (Some(mode), _) => mode,
        };
        let bytes =
            bytes.ok_or_else(|| Error::new("its new content is missing from the repository"))?;
        if mode == Mode::Symlink && config.is_on("core.symlinks", true) {
            return Ok(FileState::Symlink(bytes));
        }
        let mut permissions = match self.seen {
            FileState::File { permissions, .. } => *permissions,
            _ => default_permissions,
        };
        if config.tracks_executable_bit() {
            permissions = files::permissions_for(mode, permissions);
        }
        Ok(FileState::File { bytes, permissions })
    }

    pub fn needs_filters(&self) -> bool {
        self.is_converted && self.content.mode().is_some_and(Mode::is_regular)
    }
}
