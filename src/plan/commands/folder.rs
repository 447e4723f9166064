//! Finds the folder in which one of the policy's commands runs.

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::evidence::context::MergeContext;
use crate::plan::reason::MissingFolder;
use crate::policy::{Folder, Globs};

/// Where a command runs, if it can.
pub enum FolderSearch {
    Found(RepoPath),
    Missing(MissingFolder),
}

/// Where a command with this `cwd` runs for the file at `path`.
pub fn find(cwd: &Folder, path: &RepoPath, context: &MergeContext) -> Result<FolderSearch> {
    Ok(match cwd {
        Folder::Fixed(folder) if context.has_folder(folder)? => FolderSearch::Found(folder.clone()),
        Folder::Fixed(folder) => FolderSearch::Missing(MissingFolder::Named(folder.clone())),
        Folder::Nearest(names) => match nearest_with(names, path, context)? {
            Some(folder) => FolderSearch::Found(folder),
            None => FolderSearch::Missing(MissingFolder::Nearest(names.patterns().to_vec())),
        },
    })
}

/// The nearest folder above `path` that holds a file whose name matches `names`.
fn nearest_with(
    names: &Globs,
    path: &RepoPath,
    context: &MergeContext,
) -> Result<Option<RepoPath>> {
    for folder in path.folders() {
        if context.has_folder(&folder)?
            && context
                .names_in(&folder)?
                .iter()
                .any(|name| names.matches(name))
        {
            return Ok(Some(folder));
        }
    }
    Ok(None)
}
