//! `init`: writing a first policy, and setting git and other tools up to use mergefix.
//!
//! Each step can be repeated with no harm, and each but the policy can be taken back.

mod driver;
mod hooks;
mod policy;
mod speckit;

use std::path::PathBuf;

pub use driver::set_up_driver;
pub use hooks::set_up_hooks;
pub use policy::{DetectedCheck, PolicyFile, ProjectSurvey};
pub use speckit::set_up_speckit;

use crate::apply::Backup;
use crate::path::RepoPath;

/// Whether a step is done or taken back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SetupAction {
    Install,
    Remove,
}

/// What happens to a file of the user's that is in the way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ExistingFile {
    /// The step fails, and changes nothing.
    Refuse,
    /// A copy is kept in the git directory, and the file is replaced.
    Replace,
}

/// What one step of `init` did.
pub enum SetupChange {
    PolicyWritten {
        file_name: &'static str,
        replaced: Option<Backup>,
    },
    DriverInstalled {
        /// The user's own `merge.default`, which stays in force.
        other_default: Option<String>,
    },
    DriverRemoved,
    HooksInstalled {
        /// From the repository's root, if it is under it.
        folder: PathBuf,
    },
    HooksRemoved {
        folder: PathBuf,
    },
    SpeckitWritten {
        /// From the folder that the user is in.
        folder: RepoPath,
    },
    SpeckitRemoved,
}
