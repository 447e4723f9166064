//! All talk with git.
//!
//! libgit2 reads the index and blobs where it can. The `git` executable does the rest, and every
//! write: libgit2 skips filters and would overwrite an index that changed under it. Each operation
//! here takes a batch, so the number of processes does not grow with the number of files.

mod ancestry;
mod attributes;
mod blobs;
mod branch_use;
mod branches;
mod changes;
mod checkout;
mod config;
mod conflict;
mod continuing;
mod convert;
mod detection;
mod discovery;
mod git;
mod in_memory;
mod index;
mod log;
mod object;
mod operation;
mod porcelain;
mod refusal;
mod remotes;
mod revisions;
mod running_merge;
mod sequence;
mod side_names;
mod situation;
mod stages;
mod stash;
mod status;
mod tools;
mod transfer;
mod tree;
mod worktree;

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use bstr::ByteVec;

pub use ancestry::{CommitNode, FileCommit};
pub use attributes::{Attributes, MergeAttribute};
pub use blobs::{Blobs, merge_as_git_does};
pub use changes::TreeChange;
pub use config::Config;
pub use conflict::{Conflict, ConflictKind};
pub use index::IndexEntry;
pub use log::Commit;
pub use object::{Mode, ObjectId, TreeEntry};
pub use operation::{Operation, OperationKind, Party};
pub use refusal::GitOutcome;
pub use remotes::{Branch, Remote, RemoteUrl, Transfer};
pub use running_merge::merged_by_caller;
pub use sequence::{PickedCommit, TodoCommand};
pub use side_names::SideNames;
pub use situation::Situation;
pub use stages::Stages;
pub use worktree::{FileState, digest};

use crate::error::{Error, Result};
use crate::path::RepoPath;
use git::Git;

/// Files are held in memory whole, several versions at a time, so larger ones are left to git.
pub const LARGEST_FILE: u64 = 256 << 20;

/// A git repository, as seen from one of its worktrees. Each file of this folder adds its methods.
pub struct Repo {
    git: Git,
    root: PathBuf,
    git_dir: PathBuf,
    index_file: PathBuf,
    /// The folder that the user is in.
    prefix: RepoPath,
    config: Config,
    /// `None` where libgit2 cannot open the repository.
    native: Option<git2::Repository>,
    /// What git has said so far about the attributes of each path.
    attributes: RefCell<HashMap<RepoPath, Attributes>>,
    /// The merge bases of each pair of commits that has been asked about. Finding them takes long.
    merge_bases: RefCell<HashMap<[ObjectId; 2], Vec<ObjectId>>>,
    /// For a bare repository: a folder with the `.gitattributes` files of `HEAD`.
    attribute_files: OnceCell<tempfile::TempDir>,
    /// Where new objects go, for a command that must leave the repository as it is.
    scratch_objects: Option<tempfile::TempDir>,
}

impl Repo {
    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn is_bare(&self) -> bool {
        self.root == self.git_dir
    }

    pub fn is_shallow(&self) -> Result<bool> {
        if let Some(native) = &self.native {
            return Ok(native.commondir().join("shallow").exists());
        }
        Ok(self
            .git
            .call(["rev-parse", "--is-shallow-repository"])
            .text()?
            == "true")
    }

    pub fn prefix(&self) -> &RepoPath {
        &self.prefix
    }

    /// `git`, started in the user's folder. Git removes a folder that it has emptied unless it
    /// stands in it, and the user's shell would be left in a folder that is gone.
    fn in_users_folder(&self, git: &Git) -> Git {
        let folder = self.prefix.under(&self.root);
        if folder.is_dir() {
            git.clone().in_folder(&folder)
        } else {
            git.clone()
        }
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Where mergefix keeps its own files. Each linked worktree has its own.
    pub fn state_dir(&self) -> PathBuf {
        self.git_dir.join("mergefix")
    }

    /// A path as the user typed it, from the root of the work tree.
    pub fn path_from_user(&self, typed: &OsStr) -> Result<RepoPath> {
        let path = Path::new(typed);
        let inside = if path.is_absolute() {
            // The file itself may be a symlink, or deleted; only its folder is resolved.
            let resolved = path
                .parent()
                .and_then(|folder| Some(folder.canonicalize().ok()?.join(path.file_name()?)));
            let relative = path
                .strip_prefix(&self.root)
                .ok()
                .or_else(|| resolved.as_ref()?.strip_prefix(&self.root).ok());
            relative
                .and_then(|relative| RepoPath::default().resolve(&Vec::from_path_lossy(relative)))
        } else {
            self.prefix.resolve(&Vec::from_os_str_lossy(typed))
        };
        inside.ok_or_else(|| {
            Error::new(format!("{} is outside the repository", path.display()))
                .with_hint(format!("name a path under {}", self.root.display()))
        })
    }
}
