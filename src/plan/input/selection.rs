//! Picks out the conflicts that the user asked about by naming files and folders.

use std::collections::BTreeSet;

use crate::error::{Error, Result, closest};
use crate::path::RepoPath;
use crate::repo::{Conflict, Repo};

/// The conflicts of an operation, split by whether the user asked about them.
pub struct Selection {
    pub conflicts: Vec<Conflict>,
    pub unselected: Vec<RepoPath>,
}

impl Selection {
    /// Selects the conflicts within the `named` paths, or all of them if no path is named. The paths
    /// of one conflict are selected together.
    pub fn new(repo: &Repo, conflicts: Vec<Conflict>, named: &[RepoPath]) -> Result<Self> {
        if named.is_empty() {
            return Ok(Self {
                conflicts,
                unselected: Vec::new(),
            });
        }
        require_known_paths(repo, &conflicts, named)?;
        let named: BTreeSet<&RepoPath> = named.iter().collect();
        let (selected, others): (Vec<_>, Vec<_>) = conflicts.into_iter().partition(|conflict| {
            let paths = [&conflict.path].into_iter().chain(&conflict.related);
            paths
                .flat_map(with_folders)
                .any(|path| named.contains(&path))
        });
        Ok(Self {
            conflicts: selected,
            unselected: others.into_iter().map(|conflict| conflict.path).collect(),
        })
    }
}

/// `path`, and each folder above it.
fn with_folders(path: &RepoPath) -> impl Iterator<Item = RepoPath> {
    path.folders().chain([path.clone()])
}

/// Fails if a named path neither holds a conflict nor exists, since it is then probably mistyped.
fn require_known_paths(repo: &Repo, conflicts: &[Conflict], named: &[RepoPath]) -> Result<()> {
    let paths = conflicts.iter().map(|conflict| &conflict.path);
    let in_conflict: BTreeSet<RepoPath> = paths.clone().flat_map(with_folders).collect();
    let unknown = named.iter().find(|path| {
        !in_conflict.contains(path) && path.under(repo.root()).symlink_metadata().is_err()
    });
    let Some(unknown) = unknown else {
        return Ok(());
    };
    let names: Vec<String> = paths.map(RepoPath::to_string).collect();
    let hint = match closest(&unknown.to_string(), names.iter().map(String::as_str)) {
        Some(guess) => format!("did you mean {guess}?"),
        None => "`mergefix plan` lists the conflicts; paths are literal, not globs".to_owned(),
    };
    let message = format!("{unknown} is not in conflict, and there is no such file");
    Err(Error::new(message).with_hint(hint))
}
