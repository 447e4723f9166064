//! Why a conflicted file has its outcome.

use mergefix_engine::{Reason, Side};

use super::lock_file::LockEffect;
use super::moved_code::MovedTo;
use super::note::MissingFolder;
use super::renumber::{NumberTakenBy, RenumberObstacle};
use crate::error::Error;
use crate::path::RepoPath;
use crate::policy::{CommandLine, Pick};
use crate::repo::ObjectId;
use crate::verify::Finding;

/// What happens to a conflicted file, and why. Facts that its `FilePlan` holds anyway, such as the
/// kind of conflict and the verdict on each hunk, are not repeated here.
#[derive(Clone, Debug)]
pub enum FileEffect {
    /// The texts are merged hunk by hunk. Any number of the hunks may be left.
    Merged,
    /// No hunk is resolved, and the file has no markers to go by, since it is in UTF-16.
    LeftWithoutMarkers,
    /// Every conflicting hunk takes this side, and the clean changes of both sides stay.
    PrefersSide(Side),
    /// One side's version is taken whole.
    TakesSide {
        side: Side,
        version: TakenVersion,
        /// How many of the other side's clean changes that drops, if the file is text.
        dropped_changes: Option<usize>,
    },
    /// This side's version is taken whole, since all the other side's changes are in a squash that
    /// this side has, or were squashed from this side's commits.
    TakesLaterState(Side),
    /// The file is generated, and merging it gives this side's version.
    TakesGeneratedVersion(Side),
    /// One side deleted the file, and the other changed it.
    DeletedAndChanged(Box<MovedTo>),

    /// The policy's command writes the file.
    Regenerates(CommandLine),
    /// It is a lock file in a forecast, which does not look at the project around it.
    NeedsPackageManager,
    LockFile(Box<LockEffect>),
    /// Its command reads files that are still in conflict.
    WaitsForSources {
        awaited: Vec<RepoPath>,
        command: CommandLine,
    },
    /// It is one conflict with this path, which is not resolved.
    WaitsForRelatedPath(RepoPath),

    /// The branch's entries in a log take new numbers, and then the texts are merged.
    RenumbersEntries,
    /// The branch's record moves to a name with another number.
    RenumbersRecord {
        to: RepoPath,
        cause: NumberTakenBy,
    },
    /// Both sides added a record with this name, and they may be one record or two.
    SimilarRecords,

    /// Someone supplied the whole file.
    Chosen(Reason),
    /// The result of a person's choices is written, but not staged.
    ChoiceFailsAudit(Finding),
    /// An earlier `resolve --no-stage` wrote the resolution.
    StagesEarlierResult,
    /// A person wrote the resolution in the work tree.
    StagesHandEdit,
    /// `git rerere` wrote the resolution.
    ReplayedByRerere {
        /// Whether mergefix would have resolved the file in another way.
        differs_from_plan: bool,
    },

    NeedsPerson(ManualReason),
    EditedByHand(HandEdit),
    Unreadable(Error),
}

/// What the side that is taken whole has at the path.
#[derive(Clone, Debug)]
pub enum TakenVersion {
    File,
    Submodule(ObjectId),
    /// It has nothing, so the file is deleted.
    Deletion,
    /// It has the file under another name, so this name is removed.
    OtherName,
}

/// What a person has done to a conflicted file in the work tree.
#[derive(Clone, Copy, Debug)]
pub enum HandEdit {
    Deleted,
    NoMarkersLeft,
    MarkersLeft,
}

/// Why a strategy cannot resolve a file.
#[derive(Clone, Debug)]
pub enum ManualReason {
    /// The strategy is `manual`.
    ManualStrategy,
    /// The conflict is about something other than lines, such as a rename, a deletion or a mode.
    KindOfConflict,
    /// The strategy names the branch or upstream, and the operation does not show which is which.
    UnknownRole(Pick),
    /// Git moved the file aside, since the side `by` has something else at `path`.
    NameTaken {
        path: RepoPath,
        by: Side,
    },
    /// The file is stored through this filter, so its blobs are not its text.
    Filtered(String),
    /// Both sides added the file, and only one made it executable.
    ModesDiffer,

    /// The file has markers but no stages, so a command has no version to start from.
    NothingToRegenerateFrom,
    /// The file says that it is generated, and the policy does not mention it.
    GeneratedWithoutRule,
    /// The strategy is `regenerate`, and the policy has no command for the file.
    NoCommand,
    NoFolderForCommand(MissingFolder),

    /// Both sides added a record with this name.
    RecordNameTaken,
    /// Both sides added the file, and its name has no number to change.
    RecordWithoutNumber,
    /// Both sides added an entry with one number to a log, in a form that cannot be renumbered.
    EntryNumberTaken,
    /// The record should move to `to`, but that is not safe.
    CannotRenumber {
        to: RepoPath,
        obstacle: Box<RenumberObstacle>,
    },
}
