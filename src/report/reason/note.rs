//! The remarks on a plan as a whole, and on the policy that it follows.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use super::{history, renumber};
use crate::plan::reason::{MissingFolder, NotRun, Note, PolicyChange, PolicyNotice};
use crate::words::some_of;

impl Display for Note {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::StaleReferences { path, renumberings } => {
                // The files of one record share their numbers, which are listed once.
                let moves: BTreeSet<String> =
                    renumberings.iter().map(renumber::old_and_new).collect();
                write!(
                    out,
                    "{path} is not rewritten: update the references that the branch added to it \
                     by hand ({})",
                    some_of(moves)
                )
            }
            Self::CommandDoesNotRun {
                command,
                cause,
                source,
            } => write!(out, "`{command}` does not run: {cause} [{source}]"),
            Self::CommandWaits {
                command,
                awaited,
                source,
            } => write!(
                out,
                "`{command}` waits for {}; run `mergefix resolve` again once that is resolved \
                 [{source}]",
                some_of(awaited)
            ),
            Self::CommandDoesNotWait {
                command,
                unresolved,
            } => write!(
                out,
                "`{command}` does not wait for {}; if it reads that, give its rule `sources`",
                some_of(unresolved)
            ),
            Self::Squashed(squash) => out.write_str(&history::squashed(squash)),
            Self::CommitInSquash { commit, squash } => {
                out.write_str(&history::commit_in_squash(commit, squash))
            }
            Self::SquashMayReturn(path) => write!(
                out,
                "check {path}: git merged it without a conflict, but may have brought back \
                 squashed changes that one side has undone since"
            ),
            Self::HistoryIsIncomplete(gap) => write!(out, "{gap}"),
            Self::TreesAreIncomplete(gap) => write!(
                out,
                "the other files were not all searched for moved code and removed names: {gap}"
            ),
            Self::SyncCutShort => out.write_str(
                "a `mergefix sync` was cut short, and any uncommitted work is still in the stash; \
                 `mergefix undo` puts back the state from before it",
            ),
            Self::RunCutShort => out.write_str(
                "the last run of mergefix was cut short, so some files may be half written; \
                 `mergefix undo` or the next `mergefix resolve` puts them back",
            ),
        }
    }
}

impl Display for NotRun {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::TurnedOff => out.write_str("auto_resolve_generated is off"),
            Self::NoFolder { path, missing } => write!(out, "{path}: {missing}"),
        }
    }
}

impl Display for MissingFolder {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Named(folder) => {
                write!(
                    out,
                    "its command's cwd {folder} is not a folder of the work tree"
                )
            }
            Self::Nearest(names) => write!(
                out,
                "no folder above it holds {}, which its command's cwd asks for",
                names.join(", ")
            ),
        }
    }
}

impl Display for PolicyNotice {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let change = match self.change {
            PolicyChange::Conflicted => "is in conflict",
            PolicyChange::Changed => "is changed by this operation",
        };
        let side = &self.own_side_name;
        let instead = if self.has_own_version {
            format!("using the version from {side}")
        } else {
            format!("ignoring it, as {side} has none")
        };
        let path = &self.path;
        write!(
            out,
            "{path} {change}; {instead} (choose another with --config-ref REV)"
        )
    }
}
