//! One conflicted path, and what kind of conflict it is.

mod classify;
mod displaced;
mod renames;

use std::collections::BTreeMap;

use mergefix_engine::Side;

use super::{Attributes, Mode, Stages, TreeEntry};
use crate::path::RepoPath;

/// What the two sides did to a path, by git's own names where it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    /// Both sides changed the text of a file.
    Content,
    /// Both sides added a file of this name.
    AddAdd,
    /// One side changed the file, and the other deleted it.
    ModifyDelete,
    /// One side renamed the file, and the other deleted it.
    RenameDelete,
    /// One file renamed two ways, or two files renamed to one name.
    RenameRename,
    /// One side renamed a file to this name, and the other added one.
    RenameAdd,
    /// One side put a file in a folder that the other side renamed.
    DirectoryRename,
    /// One side has a file here, and the other a folder.
    FileDirectory,
    /// The sides have different things here: a file, a link or a submodule.
    Type,
    /// Only the executable bit differs.
    Mode,
    /// Both sides changed where a link points.
    Symlink,
    /// Both sides changed the commit of a submodule.
    Submodule,
    /// Both sides changed a file that is not text.
    Binary,
    /// Two names with one number, which git does not report.
    Number,
    /// Markers in a file that has no stages.
    Markers,
}

impl ConflictKind {
    pub const ALL: [Self; 15] = [
        Self::Content,
        Self::AddAdd,
        Self::ModifyDelete,
        Self::RenameDelete,
        Self::RenameRename,
        Self::RenameAdd,
        Self::DirectoryRename,
        Self::FileDirectory,
        Self::Type,
        Self::Mode,
        Self::Symlink,
        Self::Submodule,
        Self::Binary,
        Self::Number,
        Self::Markers,
    ];

    /// The name in reports and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Content => "content",
            Self::AddAdd => "add/add",
            Self::ModifyDelete => "modify/delete",
            Self::RenameDelete => "rename/delete",
            Self::RenameRename => "rename/rename",
            Self::RenameAdd => "rename/add",
            Self::DirectoryRename => "directory-rename",
            Self::FileDirectory => "file/directory",
            Self::Type => "type",
            Self::Mode => "mode",
            Self::Symlink => "symlink",
            Self::Submodule => "submodule",
            Self::Binary => "binary",
            Self::Number => "number",
            Self::Markers => "markers",
        }
    }

    /// Whether the conflict is between two texts of one file.
    pub fn is_textual(self) -> bool {
        matches!(self, Self::Content | Self::AddAdd | Self::Markers)
    }
}

/// All conflicts of an operation, while they are being named and linked.
type Conflicts = BTreeMap<RepoPath, Conflict>;

/// A path that has to be resolved, with all that git knows of it.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub path: RepoPath,
    pub kind: ConflictKind,
    pub stages: Stages,
    pub attributes: Attributes,
    /// The other paths of the same conflict.
    pub related: Vec<RepoPath>,
    /// The name that the file had before git moved it aside to `NAME~BRANCH`.
    pub displaced_from: Option<RepoPath>,
    /// False where the sides were read from markers that do not show the base.
    pub has_base_text: bool,
    /// What the index holds, where that is not `stages`.
    indexed: Option<Stages>,
    /// What each side has at this path. That is its stage, unless git moved the file aside or
    /// put a text with markers in the stage.
    versions: Stages,
}

impl Conflict {
    /// A record whose number the other side took too. To git it is merged.
    pub fn of_number(path: RepoPath, entry: TreeEntry) -> Self {
        Self::new(
            path,
            ConflictKind::Number,
            Stages::settled(Some(entry)),
            Attributes::default(),
        )
    }

    /// A file whose sides were read back from its markers.
    pub fn of_markers(
        path: RepoPath,
        stages: Stages,
        indexed: Stages,
        attributes: Attributes,
        has_base_text: bool,
    ) -> Self {
        Self {
            indexed: Some(indexed),
            has_base_text,
            ..Self::new(path, ConflictKind::Markers, stages, attributes)
        }
    }

    /// What the index holds for the path.
    pub fn indexed(&self) -> &Stages {
        self.indexed.as_ref().unwrap_or(&self.stages)
    }

    fn new(path: RepoPath, kind: ConflictKind, stages: Stages, attributes: Attributes) -> Self {
        Self {
            path,
            kind,
            versions: stages.clone(),
            stages,
            attributes,
            related: Vec::new(),
            displaced_from: None,
            has_base_text: true,
            indexed: None,
        }
    }

    /// What taking `side` whole leaves at this path.
    pub fn version(&self, side: Side) -> Option<&TreeEntry> {
        self.versions.side(side)
    }

    /// The side that has nothing at this path, if there is just one.
    pub fn absent_side(&self) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| {
            self.stages.side(side).is_none() && self.stages.side(side.other()).is_some()
        })
    }

    /// The executable bit, merged; `None` if the sides added the file with different ones.
    pub fn merged_mode(&self) -> Option<Mode> {
        let base = self.stages.base.as_ref().map(|entry| entry.mode);
        let ours = self.stages.ours.as_ref()?.mode;
        let theirs = self.stages.theirs.as_ref()?.mode;
        if ours == theirs || base == Some(theirs) {
            Some(ours)
        } else if base == Some(ours) {
            Some(theirs)
        } else {
            None
        }
    }

    fn set_version(&mut self, side: Side, entry: Option<TreeEntry>) {
        match side {
            Side::Ours => self.versions.ours = entry,
            Side::Theirs => self.versions.theirs = entry,
        }
    }
}
