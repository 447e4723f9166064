//! What happens to a lock file, and what is found in the result.
//!
//! The seed is the entry-by-entry merge of a lock file, from which its package manager starts.

use mergefix_engine::internal::lock::{LockDefect, ManifestMismatch, SeedDoubt};
use mergefix_engine::{Side, Sides};

use crate::path::RepoPath;
use crate::policy::CommandLine;
use crate::repo::SideNames;

/// What happens to a conflicted lock file, and why.
#[derive(Clone, Debug)]
pub enum LockEffect {
    /// The package manager runs on the seed, in the lock file's folder.
    Runs {
        command: CommandLine,
        /// Set if the seed is this side whole, because it changed the format.
        only_side: Option<Side>,
    },
    /// The package manager is not installed, but the seed passes every check without it.
    SeedStands {
        program: &'static str,
    },
    /// The package manager reads files that are still in conflict.
    Waits {
        awaited: Vec<RepoPath>,
        command: CommandLine,
        /// Set if the package manager is not installed either.
        missing_program: Option<&'static str>,
    },
    NeitherSideReadable,
    OneSideUnreadable {
        side: Side,
        by_hand: ManualRelock,
    },
    /// There is no manifest of this name beside the lock file.
    NoManifest(&'static str),
    /// `side`, which is not the user's, changed code at `path` that the package manager would run.
    UntrustedCode {
        side: Side,
        path: RepoPath,
        by_hand: ManualRelock,
    },
    NotInstalled {
        program: &'static str,
        /// Why the seed cannot be the result. This is `None` if only the tool can check the format.
        fault: Option<SeedFault>,
        by_hand: ManualRelock,
    },
}

/// How a person resolves a lock file: check out one side, since few tools read conflict markers,
/// then run a command, and stage what it wrote.
#[derive(Clone, Debug)]
pub struct ManualRelock {
    pub path: RepoPath,
    /// The side to check out.
    pub start: Side,
    /// The command, as it is typed into a shell.
    pub command: String,
    /// The name of the manifest, if the command rewrites that too.
    pub rewritten_manifest: Option<&'static str>,
    /// The versions that the other side chose, and that starting from `start` may lose.
    pub at_risk: Vec<PackagePin>,
    pub side_names: SideNames,
}

/// One package at one version.
#[derive(Clone, Debug)]
pub struct PackagePin {
    pub name: String,
    pub version: String,
}

/// The seed passed every check, so it is the result although its package manager did not run.
#[derive(Clone, Copy, Debug)]
pub struct SeedStands;

/// Why the seed cannot be the result when its package manager cannot run.
#[derive(Clone, Debug)]
pub enum SeedFault {
    /// The merge of the entries is not complete.
    Incomplete(SeedDoubt),
    Malformed,
    DisagreesWithManifests(ManifestMismatch),
    UndoesPins(Vec<UndonePin>),
}

/// Why what a package manager did is not staged.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// It reported success and left the file alone.
    NotWritten,
    /// It was not run, since the installed version would write another dialect.
    OtherGeneration {
        installed: String,
    },
    /// It changed the version of the file's format.
    OtherFormat {
        written: String,
    },
    /// It wrote something that mergefix cannot read.
    Unreadable,
    /// It wrote a file that contradicts itself.
    Contradiction(LockDefect),
    UndoesPins(Vec<UndonePin>),
}

/// A version that one side chose for a package, and that a result does not keep.
#[derive(Clone, Debug)]
pub struct UndonePin {
    pub name: String,
    /// The name of the side that chose the version.
    pub side_name: String,
    pub wanted: String,
    pub found: String,
    /// Whether that side lowered the version, rather than raised it.
    pub was_lowered: bool,
}

/// How the packages of a resolved lock file differ from those of its two sides.
#[derive(Clone, Debug)]
pub struct PinChanges {
    /// The packages that a side changed, and that the result has just so.
    pub carried: Vec<PinChange>,
    /// The packages that are not what the two sides' changes add up to.
    pub moved: Vec<PinChange>,
    pub side_names: SideNames,
}

/// The versions of one package in the base, on both sides, and in the result.
#[derive(Clone, Debug)]
pub struct PinChange {
    pub name: String,
    pub before: Sides<Vec<String>>,
    pub after: Vec<String>,
}
