//! What mergefix keeps from run to run besides the journals: the choices that people made, and the
//! record that `report` reads. A journal holds both as they were, so `undo` takes them back too.

use std::collections::BTreeSet;
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::files;
use crate::error::{Context, Error, Result};
use crate::path::RepoPath;
use crate::plan::RecordedChoice;
use crate::repo::Repo;

const DECISIONS: &str = "decisions.json";
const RECORD: &str = "report.json";
const DRIVER_LOG: &str = "driver.jsonl";
/// Only the last operation in the log matters, so it starts afresh when it is this long.
const LONGEST_DRIVER_LOG: u64 = 8 << 20;
const FORMAT_VERSION: u32 = 1;
/// The file is read on every run, so the oldest choices are dropped past this many.
const MOST_DECISIONS: usize = 2000;

/// A stored document, with the version of its format.
#[derive(Serialize)]
struct Stored<T> {
    version: u32,
    #[serde(flatten)]
    body: T,
}

/// What `decisions.json` holds, oldest first.
#[derive(Default, Serialize, Deserialize)]
struct Decisions {
    decisions: Vec<RecordedChoice>,
}

/// The `version` of a stored document, whatever else it holds.
pub(super) fn format_version(json: &[u8]) -> Option<u32> {
    /// The one field that every format has.
    #[derive(Deserialize)]
    struct VersionOnly {
        version: u32,
    }
    let stored: VersionOnly = serde_json::from_slice(json).ok()?;
    Some(stored.version)
}

/// The document `name` in mergefix's folder of the git directory; `None` if there is none.
pub fn read<T: DeserializeOwned>(repo: &Repo, name: &str) -> Result<Option<T>> {
    let file = repo.state_dir().join(name);
    let json = match fs::read(&file) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
        read => read.cannot(format_args!("read {}", file.display()))?,
    };
    if format_version(&json).is_some_and(|version| version > FORMAT_VERSION) {
        return Err(
            Error::new(format!("a newer mergefix wrote {}", file.display()))
                .with_hint("upgrade mergefix, or move that file away"),
        );
    }
    serde_json::from_slice(&json).map(Some).map_err(|cause| {
        Error::new(format!("{} is damaged: {cause}", file.display()))
            .with_hint("move that file away")
    })
}

pub fn write(repo: &Repo, name: &str, body: impl Serialize) -> Result<()> {
    let json = serde_json::to_vec(&Stored {
        version: FORMAT_VERSION,
        body,
    })
    .map_err(|cause| Error::new(format!("cannot write {name}: {cause}")))?;
    files::save(&repo.state_dir().join(name), &json)
}

pub fn remove(repo: &Repo, name: &str) -> Result<()> {
    fs::remove_file(repo.state_dir().join(name)).cannot(format_args!("remove {name}"))
}

/// Oldest first.
pub fn remembered(repo: &Repo) -> Result<Vec<RecordedChoice>> {
    Ok(read::<Decisions>(repo, DECISIONS)?
        .unwrap_or_default()
        .decisions)
}

/// Adds `new`. With `forgets`, they are all that is remembered from now on.
pub(super) fn remember(repo: &Repo, new: Vec<RecordedChoice>, forgets: bool) -> Result<()> {
    if new.is_empty() && !forgets {
        return Ok(());
    }
    let mut decisions = if forgets {
        Vec::new()
    } else {
        remembered(repo)?
    };
    decisions.retain(|old| !new.iter().any(|decision| decision.id == old.id));
    decisions.extend(new);
    decisions.drain(..decisions.len().saturating_sub(MOST_DECISIONS));
    write(repo, DECISIONS, Decisions { decisions })
}

/// Drops the choices that were made in the files at `paths`.
pub fn forget_choices_in(repo: &Repo, paths: &BTreeSet<RepoPath>) -> Result<()> {
    let mut decisions = remembered(repo)?;
    let count = decisions.len();
    decisions.retain(|decision| !paths.contains(&decision.path));
    if decisions.len() == count {
        return Ok(());
    }
    write(repo, DECISIONS, Decisions { decisions })
}

pub fn record<T: DeserializeOwned>(repo: &Repo) -> Result<Option<T>> {
    read(repo, RECORD)
}

/// The record must have taken in the driver's log, which this removes.
pub fn save_record(repo: &Repo, record: impl Serialize) -> Result<()> {
    write(repo, RECORD, record)?;
    if repo.state_dir().join(DRIVER_LOG).exists() {
        remove(repo, DRIVER_LOG)?;
    }
    Ok(())
}

/// Adds a line to the merge driver's log. Git starts a driver for each file, so rewriting one record
/// would take ever longer.
pub fn append_to_driver_log(repo: &Repo, body: impl Serialize) -> Result<()> {
    let stored = Stored {
        version: FORMAT_VERSION,
        body,
    };
    let file = repo.state_dir().join(DRIVER_LOG);
    let append = || {
        fs::create_dir_all(repo.state_dir())?;
        if file
            .metadata()
            .is_ok_and(|log| log.len() > LONGEST_DRIVER_LOG)
        {
            fs::remove_file(&file)?;
        }
        let line = serde_json::to_string(&stored)? + "\n";
        fs::File::options()
            .create(true)
            .append(true)
            .open(&file)?
            .write_all(line.as_bytes())
    };
    append().cannot(format_args!("write {}", file.display()))
}

/// Oldest first. A line that cannot be read, as after a kill, is left out.
pub fn driver_log<T: DeserializeOwned>(repo: &Repo) -> Vec<T> {
    let log = fs::read(repo.state_dir().join(DRIVER_LOG)).unwrap_or_default();
    let lines = log.split(|&byte| byte == b'\n');
    let readable = lines.filter(|line| format_version(line) == Some(FORMAT_VERSION));
    readable
        .filter_map(|line| serde_json::from_slice(line).ok())
        .collect()
}

/// Makes the copies in the folder `to` what they are in `from`, absent ones included.
pub(super) fn copy(from: &Path, to: &Path) -> Result<()> {
    for name in [DECISIONS, RECORD, DRIVER_LOG] {
        match fs::read(from.join(name)) {
            Ok(bytes) => files::save(&to.join(name), &bytes)?,
            Err(_) if to.join(name).exists() => {
                fs::remove_file(to.join(name)).cannot(format_args!("remove {name}"))?
            }
            Err(_) => {}
        }
    }
    Ok(())
}
