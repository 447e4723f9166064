//! The conflicts that the user asked about.

use std::collections::BTreeSet;

use crate::error::{Error, Result, closest};
use crate::path::RepoPath;
use crate::repo::{Conflict, Repo};

/// Splits off the paths that are not within `named`. The paths of one conflict stay together.
pub fn select(
    repo: &Repo,
    conflicts: Vec<Conflict>,
    named: &[RepoPath],
) -> Result<(Vec<Conflict>, Vec<RepoPath>)> {
    if named.is_empty() {
        return Ok((conflicts, Vec::new()));
    }
    let with_folders = |path: &RepoPath| path.folders().chain([path.clone()]).collect::<Vec<_>>();
    let in_conflict: BTreeSet<RepoPath> = conflicts
        .iter()
        .flat_map(|conflict| with_folders(&conflict.path))
        .collect();
    let exists = |path: &RepoPath| path.under(repo.root()).symlink_metadata().is_ok();
    if let Some(unknown) = named
        .iter()
        .find(|path| !in_conflict.contains(path) && !exists(path))
    {
        let names: Vec<String> = conflicts
            .iter()
            .map(|conflict| conflict.path.to_string())
            .collect();
        let hint = match closest(&unknown.to_string(), names.iter().map(String::as_str)) {
            Some(guess) => format!("did you mean {guess}?"),
            None => "`mergefix plan` lists the conflicts; paths are literal, not globs".to_owned(),
        };
        return Err(Error::new(format!(
            "{unknown} is not in conflict, and there is no such file"
        ))
        .with_hint(hint));
    }
    let named: BTreeSet<&RepoPath> = named.iter().collect();
    let is_named = |path: &RepoPath| with_folders(path).iter().any(|path| named.contains(path));
    let (selected, rest): (Vec<_>, Vec<_>) = conflicts
        .into_iter()
        .partition(|conflict| is_named(&conflict.path) || conflict.related.iter().any(is_named));
    Ok((
        selected,
        rest.into_iter().map(|conflict| conflict.path).collect(),
    ))
}
