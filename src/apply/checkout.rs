//! Checking out many files at once, for `sync`.
//!
//! Git does the writing, and refuses if a file is not as it was just seen. So the rule of
//! `files.rs` holds here too: a file that was saved meanwhile is left, or a copy of it is kept.

use std::collections::{BTreeMap, BTreeSet};

use super::backup::{self, MOST_TRIES};
use super::{Backup, WorkTreeLock, files};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{FileState, Mode, ObjectId, Repo, Stages, TreeChange, TreeEntry};

/// Makes the index `target`, and the files too wherever the index differed or `also` names them.
/// A copy is kept of each file that is overwritten, unless one of `known_trees` holds its content.
pub fn reset_files(
    repo: &Repo,
    target: &ObjectId,
    also: &BTreeSet<RepoPath>,
    known_trees: &[ObjectId],
) -> Result<Vec<Backup>> {
    let mut backups = BTreeMap::new();
    let mut refusal = String::new();
    for _ in 0..MOST_TRIES {
        let mut changing = repo.paths_staged_since(target)?;
        changing.extend(also.iter().cloned());
        let changing: Vec<&RepoPath> = changing.iter().collect();
        let seen = stage_as_seen(repo, &changing)?;
        for path in unknown_contents(repo, seen, known_trees) {
            if let Some(bytes) = FileState::read(repo.root(), &path)?.bytes() {
                backups.insert(path.clone(), backup::keep(repo, &path, bytes)?);
            }
        }
        match repo.switch_files(&repo.index_tree()?, target)? {
            Ok(()) => {
                // A checkout that was cut short can have made a folder, and not yet its file.
                also.iter()
                    .filter(|path| path.under(repo.root()).symlink_metadata().is_err())
                    .for_each(|path| files::remove_empty_folders(repo.root(), path));
                return Ok(backups.into_values().collect());
            }
            Err(said) => refusal = said,
        }
    }
    Err(
        Error::new(format!("git cannot put the files back: {refusal}"))
            .with_hint("fix the error above, then run `mergefix undo`"),
    )
}

/// Makes the index say what is on the disk at `paths`, and returns those entries.
fn stage_as_seen(repo: &Repo, paths: &[&RepoPath]) -> Result<BTreeMap<RepoPath, TreeEntry>> {
    let mut stages = Vec::new();
    let mut seen = BTreeMap::new();
    for (path, file) in paths.iter().zip(look_at(repo, paths)?) {
        if !file.is_as_indexed {
            stages.push((*path, Stages::settled(file.on_disk.clone())));
        }
        seen.extend(file.on_disk.map(|entry| ((*path).clone(), entry)));
    }
    repo.set_stages(&stages)?;
    Ok(seen)
}

/// The paths of `seen` whose content none of `trees` has there.
fn unknown_contents(
    repo: &Repo,
    mut seen: BTreeMap<RepoPath, TreeEntry>,
    trees: &[ObjectId],
) -> Vec<RepoPath> {
    for tree in trees {
        // A tree that cannot be read is skipped, which at worst keeps a copy too many.
        let known = repo.entries_in(tree, &seen.keys().collect::<Vec<_>>());
        let known = known.unwrap_or_default();
        seen.retain(|path, entry| known.get(path).is_none_or(|known| known.id != entry.id));
    }
    seen.into_keys().collect()
}

/// Writes the `after` of each change to the work tree, and leaves the index alone. Each written
/// file gets its `permissions`. Returns the paths that are left as they are, because they hold
/// something that is not in the index.
pub fn restore_files(
    repo: &Repo,
    lock: &WorkTreeLock,
    changes: &[TreeChange],
    permissions: &BTreeMap<RepoPath, u32>,
) -> Result<Vec<RepoPath>> {
    let changes: Vec<&TreeChange> = changes
        .iter()
        .filter(|change| !is_submodule(change))
        .collect();
    let paths: Vec<&RepoPath> = changes.iter().map(|change| &change.path).collect();
    let mut refusal = String::new();
    for _ in 0..MOST_TRIES {
        let (mut to_write, mut left) = (Vec::new(), Vec::new());
        for (&change, file) in changes.iter().zip(look_at(repo, &paths)?) {
            if file.on_disk == change.after {
                continue;
            }
            if file.is_as_indexed {
                to_write.push(TreeChange {
                    before: file.on_disk,
                    ..change.clone()
                });
            } else {
                left.push(change.path.clone());
            }
        }
        match repo.change_files(&to_write, lock.scratch())? {
            Ok(()) => {
                for (path, &bits) in permissions.iter().filter(|(path, _)| !left.contains(path)) {
                    restore_permissions(repo, path, bits)?;
                }
                return Ok(left);
            }
            Err(said) => refusal = said,
        }
    }
    Err(Error::new(format!("git cannot write the files: {refusal}")))
}

fn is_submodule(change: &TreeChange) -> bool {
    let mut entries = change.before.iter().chain(&change.after);
    entries.all(|entry| entry.mode == Mode::Submodule)
}

/// Of a file's permissions, git keeps only the executable bit. That one stays as git made it.
fn restore_permissions(repo: &Repo, path: &RepoPath, bits: u32) -> Result<()> {
    match FileState::read(repo.root(), path) {
        Ok(FileState::File { permissions, .. })
            if permissions != bits && permissions & 0o100 == bits & 0o100 =>
        {
            files::change_permissions(repo.root(), path, bits)
        }
        _ => Ok(()),
    }
}

/// One path of the work tree, in git's terms.
struct SeenFile {
    /// `None` where there is no file.
    on_disk: Option<TreeEntry>,
    /// Whether the index says the same.
    is_as_indexed: bool,
}

fn look_at(repo: &Repo, paths: &[&RepoPath]) -> Result<Vec<SeenFile>> {
    repo.refresh_index()?;
    let (index, modified) = (repo.stages_of(paths)?, repo.modified_among(paths)?);
    let absent = Stages::default();
    let stages_of = |path: &RepoPath| index.get(path).unwrap_or(&absent);
    let is_clean = |path: &RepoPath| stages_of(path).merged.is_some() && !modified.contains(path);
    let others = paths.iter().filter(|path| !is_clean(path));
    let others: Vec<_> = others.map(|&path| (path, stages_of(path))).collect();
    let mut stored = repo.store_work_files(&others)?.into_iter();
    let files = paths.iter().map(|path| {
        let on_disk = if is_clean(path) {
            stages_of(path).merged.clone()
        } else {
            stored.next().flatten()
        };
        SeenFile {
            is_as_indexed: Stages::settled(on_disk.clone()) == *stages_of(path),
            on_disk,
        }
    });
    Ok(files.collect())
}
