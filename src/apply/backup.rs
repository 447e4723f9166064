//! Dated copies, under the git directory, of what would otherwise be gone.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use super::files;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::Repo;

const KEPT_FOR: Duration = Duration::from_secs(90 * 24 * 60 * 60);

fn folder(repo: &Repo) -> PathBuf {
    repo.state_dir().join("backups")
}

/// Sorts as the times do, and has no colon, which Windows forbids.
fn stamp(time: SystemTime) -> String {
    humantime::format_rfc3339_seconds(time)
        .to_string()
        .replace(':', "")
}

/// Keeps `bytes` as a version of `path`, unless that was done today, and says where.
pub fn keep(repo: &Repo, path: &RepoPath, bytes: &[u8]) -> Result<String> {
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
    Ok(file
        .strip_prefix(repo.root())
        .unwrap_or(&file)
        .display()
        .to_string())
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
