//! The earlier versions of a file, which show how each side came to be as it is.

/// The bytes of a file as one commit has it.
pub type FileVersion = Vec<u8>;

/// What the repository knows about the past of one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum FileHistory {
    #[default]
    Unknown,
    /// Two branches are merged.
    Merge(MergeHistory),
    /// One commit is applied to another branch, as in a cherry-pick, a rebase or a revert.
    Pick(PickHistory),
}

/// The versions that each side made since the merge base.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MergeHistory {
    /// Newest first.
    pub ours: Vec<FileVersion>,
    /// Newest first.
    pub theirs: Vec<FileVersion>,
    /// Versions other than the base from which some of those commits started, such as that of a
    /// topic branch that is older than the base. How they differ from the base is no side's work.
    pub inherited: Vec<FileVersion>,
    /// If one side has commits of the other as a squash: the base with their changes. Git would
    /// have used that base if they had been merged.
    pub squashed_base: Option<FileVersion>,
}

/// The versions around a picked commit. The base is the commit's parent, theirs is the commit, and
/// ours is the target.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PickHistory {
    /// The file at the true merge base of the target and the commit, which is empty if it did not
    /// exist there. `None` if that is not known.
    pub fork: Option<FileVersion>,
    /// The versions that the target made since then, newest first.
    pub target: Vec<FileVersion>,
    /// In a rebase: the versions in the commits that follow the picked one.
    pub later: Vec<FileVersion>,
    /// Versions from before the picked commit. A return to one of them is a change of its own, even
    /// if the target had that state once.
    pub inherited: Vec<FileVersion>,
}
