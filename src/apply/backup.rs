//! Dated copies, under the git directory, of what would otherwise be gone.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::WorkTreeLock;
use super::files::{self, Written};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{FileState, Repo};

/// As long as git keeps its reflog.
const KEPT_FOR: Duration = Duration::from_secs(90 * 24 * 60 * 60);
/// How often a write is tried again when the file is saved just then. An editor does not save that
/// often; a program that never stops writing does.
pub(super) const MOST_TRIES: usize = 4;

/// A version of a file that was about to be overwritten, and where its copy is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Backup {
    pub path: RepoPath,
    /// From the root of the work tree, where the git directory is inside it.
    pub place: String,
}

/// Makes `path` what `wanted` says, whatever it holds now. Unless that `is_expendable`, a copy of
/// it is kept first.
pub(super) fn overwrite(
    repo: &Repo,
    lock: &WorkTreeLock,
    path: &RepoPath,
    wanted: &FileState,
    is_expendable: impl Fn(&FileState) -> bool,
) -> Result<Option<Backup>> {
    let mut backup = None;
    for _ in 0..MOST_TRIES {
        let current = FileState::read(repo.root(), path)?;
        if let Some(bytes) = current.bytes()
            && Some(bytes) != wanted.bytes()
            && !is_expendable(&current)
        {
            backup = Some(keep(repo, path, bytes)?);
        }
        if files::try_replace(repo.root(), lock.scratch(), path, &current, wanted)? == Written::Done
        {
            return Ok(backup);
        }
    }
    Err(Error::new(format!("{path} keeps changing"))
        .with_hint("stop the program that writes it, and run the command again"))
}

/// Writes or removes a file that is no part of a merge, such as the policy. Whatever it held is kept
/// in a copy, unless that is `own_text`.
pub fn write_project_file(
    repo: &Repo,
    path: &RepoPath,
    text: Option<&str>,
    own_text: Option<&str>,
) -> Result<Option<Backup>> {
    let lock = WorkTreeLock::take(repo)?;
    let wanted = match text {
        Some(text) => FileState::File {
            bytes: text.into(),
            permissions: files::default_permissions(lock.scratch())?,
        },
        None => FileState::Absent,
    };
    overwrite(repo, &lock, path, &wanted, |state| {
        state.bytes() == own_text.map(str::as_bytes)
    })
}

fn folder(repo: &Repo) -> PathBuf {
    repo.state_dir().join("backups")
}

/// Sorts as the times do, and has no colon, which Windows forbids.
fn stamp(time: SystemTime) -> String {
    humantime::format_rfc3339_seconds(time)
        .to_string()
        .replace(':', "")
}

/// Keeps `bytes` as a version of `path`, unless that was done today.
pub fn keep(repo: &Repo, path: &RepoPath, bytes: &[u8]) -> Result<Backup> {
    let now = stamp(SystemTime::now());
    let file = match todays_copy(repo, path, bytes, &now) {
        Some(file) => file,
        None => {
            let file = unused_place(repo, path, &now);
            files::save(&file, bytes)?;
            file
        }
    };
    let place = file.strip_prefix(repo.root()).unwrap_or(&file);
    Ok(Backup {
        path: path.clone(),
        place: place.display().to_string(),
    })
}

fn dated_folders(repo: &Repo) -> impl Iterator<Item = (String, PathBuf)> {
    let entries = std::fs::read_dir(folder(repo))
        .into_iter()
        .flatten()
        .flatten();
    entries.filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path())))
}

fn todays_copy(repo: &Repo, path: &RepoPath, bytes: &[u8], now: &str) -> Option<PathBuf> {
    let (today, _) = now.split_once('T')?;
    dated_folders(repo)
        .filter(|(name, _)| name.starts_with(today))
        .map(|(_, folder)| path.under(&folder))
        .find(|file| std::fs::read(file).is_ok_and(|kept| kept == bytes))
}

/// Several versions of one file can be kept within a second.
fn unused_place(repo: &Repo, path: &RepoPath, now: &str) -> PathBuf {
    let mut file = path.under(&folder(repo).join(now));
    let mut number = 1;
    while file.exists() {
        number += 1;
        file = path.under(&folder(repo).join(format!("{now}-{number}")));
    }
    file
}

/// Removes the copies that are older than [`KEPT_FOR`].
pub fn prune(repo: &Repo) {
    let Some(oldest) = SystemTime::now().checked_sub(KEPT_FOR).map(stamp) else {
        return;
    };
    for (name, folder) in dated_folders(repo) {
        let is_dated = name.starts_with(|first: char| first.is_ascii_digit());
        if is_dated && name < oldest {
            // One that cannot be removed now is tried again next time.
            let _ = std::fs::remove_dir_all(folder);
        }
    }
}
