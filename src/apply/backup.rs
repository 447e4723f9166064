//! Dated copies, under the git directory, of what would otherwise be gone.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use super::Lock;
use super::files::{self, Written};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{FileState, Repo};

const KEPT_FOR: Duration = Duration::from_secs(90 * 24 * 60 * 60);
/// How often a write is tried again when the file is saved just then. An editor does not save that
/// often; a program that never stops writing does.
pub(super) const MOST_TRIES: usize = 4;

/// A version of a file that was about to be overwritten, and where its copy is.
#[derive(Clone, Debug)]
pub struct Backup {
    pub path: RepoPath,
    /// From the root of the work tree, where the git directory is inside it.
    pub place: String,
}

/// Makes `path` what `wanted` says, whatever it holds now. Unless that `is_expendable`, a copy of
/// it is kept first.
pub(super) fn overwrite(
    repo: &Repo,
    lock: &Lock,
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
    let lock = Lock::take(repo)?;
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
    let today = &now[.."2000-01-01".len()];
    let dated = std::fs::read_dir(folder(repo))
        .into_iter()
        .flatten()
        .flatten();
    let mut todays = dated
        .filter(|dated| dated.file_name().to_string_lossy().starts_with(today))
        .map(|dated| path.under(&dated.path()));
    let file = match todays.find(|file| std::fs::read(file).is_ok_and(|kept| kept == bytes)) {
        Some(file) => file,
        None => {
            let mut names =
                std::iter::once(now.clone()).chain((2..).map(|copy| format!("{now}-{copy}")));
            let file = names
                .find_map(|name| {
                    Some(path.under(&folder(repo).join(name))).filter(|file| !file.exists())
                })
                .unwrap_or_default();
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

pub fn prune(repo: &Repo) {
    let Some(oldest) = SystemTime::now().checked_sub(KEPT_FOR).map(stamp) else {
        return;
    };
    for dated in std::fs::read_dir(folder(repo))
        .into_iter()
        .flatten()
        .flatten()
    {
        if dated.file_name().to_str().is_some_and(|name| {
            name.starts_with(|first: char| first.is_ascii_digit()) && name < oldest.as_str()
        }) {
            // One that cannot be removed now is tried again next time.
            let _ = std::fs::remove_dir_all(dated.path());
        }
    }
}
