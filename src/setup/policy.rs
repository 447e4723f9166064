//! What `init` finds out about a project for its first policy, and the file that it writes that to.

use super::{ExistingFile, SetupChange};
use crate::apply;
use crate::error::{Error, Result};
use crate::history::{Lessons, MergeRange, learn};
use crate::path::RepoPath;
use crate::policy::{Check, CheckKind, CommandLine, FILE_NAMES};
use crate::repo::Repo;
use crate::verify::ProjectRoot;

/// The facts that a first policy is written from.
pub struct ProjectSurvey {
    /// The names of the project's languages and package managers.
    pub ecosystems: Vec<&'static str>,
    pub checks: Vec<DetectedCheck>,
    pub default_branch: Option<String>,
    /// The rules that past merges support, if those were looked at.
    pub lessons: Option<Lessons>,
}

/// A kind of check, and the command that the project usually runs for it.
pub struct DetectedCheck {
    pub kind: CheckKind,
    pub command: Option<CommandLine>,
}

impl DetectedCheck {
    /// Whether a first policy switches it on. Building is slow, and the other checks imply most of
    /// it.
    pub fn is_recommended(&self) -> bool {
        self.command.is_some() && self.kind != CheckKind::Build
    }
}

impl ProjectSurvey {
    /// `history` is the merges to learn rules from, for which `repo` must have scratch objects.
    pub fn of(repo: &Repo, history: Option<&MergeRange>) -> Result<Self> {
        let project = ProjectRoot(repo.root());
        let checks = CheckKind::ALL.map(|kind| DetectedCheck {
            kind,
            command: project.command(kind, &Check::Detect),
        });
        Ok(Self {
            ecosystems: project.ecosystems().collect(),
            checks: checks.into(),
            default_branch: repo.default_branch()?.map(|branch| branch.name),
            lessons: match history {
                Some(range) => Some(learn(repo, range)?),
                None => None,
            },
        })
    }
}

/// The file at the repository's root that the policy goes into.
pub struct PolicyFile {
    name: &'static str,
}

impl PolicyFile {
    /// A policy that is replaced keeps its file name.
    pub fn choose(repo: &Repo, existing: ExistingFile) -> Result<Self> {
        let mut names = FILE_NAMES.into_iter();
        match names.find(|name| repo.root().join(name).symlink_metadata().is_ok()) {
            None => Ok(Self {
                name: FILE_NAMES[0],
            }),
            Some(name) if existing == ExistingFile::Replace => Ok(Self { name }),
            Some(name) => Err(Error::new(format!("{name} exists already")).with_hint(
                "--dry-run prints the new policy, for you to copy from; --force replaces the file",
            )),
        }
    }

    pub fn write(&self, repo: &Repo, policy: &str) -> Result<SetupChange> {
        let path = RepoPath::new(self.name);
        Ok(SetupChange::PolicyWritten {
            file_name: self.name,
            replaced: apply::write_project_file(repo, &path, Some(policy), None)?,
        })
    }
}
