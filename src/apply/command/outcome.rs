//! What came of a job, as values that hold the facts and no words. `report::reason` has the
//! sentence for each of them.

use std::sync::Arc;

use super::process::{Ending, FinishedProcess};
use crate::apply::backup::Backup;
use crate::apply::change::WriteFailure;
use crate::path::RepoPath;
use crate::plan::reason::{PinChanges, SeedFault};
use crate::plan::{Refusal, Relock};
use crate::policy::CommandLine;

/// What happened to one job of a plan.
#[derive(Debug, Default)]
pub struct JobOutcome {
    /// The last process that the job started, or `None` if it started none.
    pub process: Option<FinishedProcess>,
    pub failure: Option<JobFailure>,
    /// The files that it changed besides the conflicted ones, and that were accepted.
    pub other_files: Vec<RepoPath>,
    pub notes: Vec<CommandNote>,
}

impl JobOutcome {
    pub(in crate::apply) fn skipped(reason: JobFailure) -> Self {
        Self {
            failure: Some(reason),
            ..Self::default()
        }
    }
}

/// Why a job left its files in conflict.
#[derive(Clone, Debug)]
pub enum JobFailure {
    InterruptedBeforeStart {
        command: CommandLine,
    },
    /// It was not started, because it reads `source`, which could not be resolved after all.
    SourceUnresolved {
        command: CommandLine,
        source: RepoPath,
    },
    /// It was not started, because a file that it starts from could not be written.
    SeedNotWritten {
        path: RepoPath,
        cause: WriteFailure,
    },
    /// The command failed, or its result is not acceptable.
    Command {
        command: CommandLine,
        fault: CommandFault,
    },
}

/// What a command did wrong.
#[derive(Clone, Debug)]
pub enum CommandFault {
    /// It did not exit with success.
    Failed(Ending),
    /// It removed a file that it was to regenerate.
    Removed(RepoPath),
    /// It reported success, and never wrote a file that it was to regenerate.
    NotWritten(RepoPath),
    /// One of its outputs had edits of the user's that were not staged.
    OverwroteEdits(RepoPath),
    LeftMarkers {
        path: RepoPath,
        line: usize,
    },
    /// It is a package manager, and it fails one of the checks of `relock`.
    Refused {
        relock: Arc<Relock>,
        refusal: Refusal,
    },
}

/// Something that the user should know about a command, whether or not it failed.
#[derive(Debug)]
pub enum CommandNote {
    /// It read these files, whose edits are not staged. So its result depends on something that the
    /// commit will not hold.
    ReadUnstagedEdits(Vec<RepoPath>),
    /// The index entries of these paths changed while it ran, and were put back.
    StagingTakenBack(Vec<RepoPath>),
    /// An untracked file that is not among its outputs changed while it ran.
    UntrackedFileChanged(Backup),
    /// One of its outputs was an untracked file already, and stays untracked.
    UntrackedOutputOverwritten(Backup),
    /// These files changed although they are not among its outputs. They are left unstaged.
    UndeclaredChanges(Vec<RepoPath>),
    /// A file that changed while it ran was put back.
    PutBack(Backup),
    /// The installed version of the package manager needs this command, and not the planned one.
    OtherCommandForVersion(CommandLine),
    /// The package manager could not do its work, but the seed passes every check without it.
    SeedAccepted {
        command: CommandLine,
        ending: Ending,
        cause: OfflineCause,
    },
    /// The package manager could not do its work, and the seed cannot be the result either.
    SeedRejected(SeedFault),
    /// How the versions in the new lock file differ from those of its two sides.
    VersionChanges(Box<PinChanges>),
    /// What to do about a lock file that is left in conflict. `refusal` is `None` if the package
    /// manager itself failed.
    RelockAdvice {
        relock: Arc<Relock>,
        refusal: Option<Refusal>,
    },
}

/// Why a package manager could not do its work, through no fault of the lock file.
#[derive(Clone, Copy, Debug)]
pub enum OfflineCause {
    NotInstalled,
    NoNetwork,
}
