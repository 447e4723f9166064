//! Finding the repository that a folder belongs to.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::git::Git;
use super::{Config, Repo};
use crate::error::{Context, Error, Result};
use crate::path::RepoPath;

/// Which repositories a command can work in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Accepted {
    WithWorkTree,
    BareToo,
}

/// Where git says that the parts of a repository are.
struct RepoLocation {
    root: PathBuf,
    git_dir: PathBuf,
    index_file: PathBuf,
    /// The folder that git was asked from.
    prefix: RepoPath,
}

impl Repo {
    /// The repository around the current folder, which must have a work tree.
    pub fn discover() -> Result<Self> {
        Self::open(&current_folder()?, Accepted::WithWorkTree)
    }

    /// The repository around the current folder, bare or not.
    pub fn discover_any() -> Result<Self> {
        Self::open(&current_folder()?, Accepted::BareToo)
    }

    /// The repository around `folder`, which must have a work tree.
    pub fn open_at(folder: &Path) -> Result<Self> {
        Self::open(folder, Accepted::WithWorkTree)
    }

    fn open(folder: &Path, accepted: Accepted) -> Result<Self> {
        let location = locate(folder, accepted)?;
        let git = Git::in_repository(&location.root, &location.git_dir, &location.index_file);
        Ok(Self {
            config: Config::read(&git)?,
            native: open_with_libgit2(&location.git_dir),
            git,
            root: location.root,
            git_dir: location.git_dir,
            index_file: location.index_file,
            prefix: location.prefix,
            attributes: RefCell::default(),
            merge_bases: RefCell::default(),
            attribute_files: OnceCell::new(),
            scratch_objects: None,
        })
    }
}

fn current_folder() -> Result<PathBuf> {
    std::env::current_dir().cannot("read the current folder")
}

fn locate(folder: &Path, accepted: Accepted) -> Result<RepoLocation> {
    let git = Git::new(folder.to_owned());
    git.require_supported_version()?;
    let answer = git
        .call(["rev-parse", "--is-bare-repository", "--absolute-git-dir"])
        .args(["--path-format=absolute", "--git-path", "index"])
        .args(["--show-toplevel", "--show-prefix"])
        .env("LC_ALL", "C")
        .finish()?;
    // In a bare repository, git fails at `--show-toplevel`, after the first three answers.
    let lines: Vec<&[u8]> = answer.stdout.lines().collect();
    let (git_dir, index_file, root, prefix) = match lines[..] {
        [_, git_dir, index_file, root, prefix] if answer.status.success() => {
            (git_dir, index_file, root, prefix)
        }
        [b"true", git_dir, index_file] if accepted == Accepted::BareToo => {
            (git_dir, index_file, git_dir, &b""[..])
        }
        _ => return Err(not_a_work_tree(folder, &lines, &answer.stderr)),
    };
    Ok(RepoLocation {
        root: root.to_path_lossy().into_owned(),
        git_dir: git_dir.to_path_lossy().into_owned(),
        index_file: index_file.to_path_lossy().into_owned(),
        prefix: RepoPath::new(prefix.trim_end_with(|character| character == '/')),
    })
}

/// `None` for a repository that libgit2 does not understand. Everything is then read through git.
fn open_with_libgit2(git_dir: &Path) -> Option<git2::Repository> {
    // Like git, trust an object whose compressed stream passes its own checksum.
    git2::opts::strict_hash_verification(false);
    let flags = git2::RepositoryOpenFlags::FROM_ENV | git2::RepositoryOpenFlags::NO_SEARCH;
    git2::Repository::open_ext(git_dir, flags, [] as [&Path; 0])
        .inspect_err(|cause| {
            tracing::debug!("libgit2 cannot open the repository, reading through git: {cause}")
        })
        .ok()
}

/// Says why git found no work tree, from how far its `answers` got.
fn not_a_work_tree(here: &Path, answers: &[&[u8]], complaint: &[u8]) -> Error {
    let here = here.display();
    match answers.first() {
        Some(&b"true") => Error::new(format!(
            "{here} is a bare repository, which has no work tree"
        ))
        .with_hint("run mergefix in a clone or in a worktree (`git worktree add`)"),
        Some(_) if complaint.is_empty() => {
            Error::new("the path of this repository contains a line break")
                .with_hint("rename that folder; git cannot report such a path unambiguously")
        }
        Some(_) => Error::new(format!(
            "{here} is inside the git directory, not the work tree"
        ))
        .with_hint("change to the work tree, or name it with -C DIR"),
        None if complaint.contains_str("not a git repository") => Error::new(format!(
            "{here} is not in a git repository"
        ))
        .with_hint("change to the repository that has the conflicts, or name it with -C DIR"),
        None => Error::new(format!(
            "git cannot open the repository: {}",
            complaint.trim().to_str_lossy()
        )),
    }
}
