//! What the user must be told about their files, even if the run then ends in an error.

use super::backup::Backup;
use super::command::CommandNote;
use crate::policy::CommandLine;

/// Something that happened to the user's files and is no part of a result.
pub enum ApplyWarning {
    /// The last run was killed, and its changes are put back before this one starts.
    RecoveringKilledRun,
    /// Rolling a run back overwrote a file that a person may have edited.
    RolledBackFile(Backup),
    /// A tool that makes automatic fixes did something besides fixing.
    FixSideEffect {
        command: CommandLine,
        note: CommandNote,
    },
    /// A tool that makes automatic fixes failed, so a file that it had changed was put back.
    FixPutBack(Backup),
}

/// Takes warnings as they arise. They are not returned, because an error would then lose them, and
/// with them the place where the user's version of a file is kept.
pub trait WarningSink {
    fn warn(&self, warning: ApplyWarning);
}
