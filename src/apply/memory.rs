//! What mergefix keeps from run to run besides the journals: the choices that people made, and the
//! record that `report` reads. A journal holds both as they were, so `undo` takes them back too.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::files;
use crate::error::{Context, Error, Result};
use crate::plan::RecordedChoice;
use crate::repo::Repo;

const DECISIONS: &str = "decisions.json";
const RECORD: &str = "report.json";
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

pub fn record<T: DeserializeOwned>(repo: &Repo) -> Result<Option<T>> {
    read(repo, RECORD)
}

pub fn save_record(repo: &Repo, record: impl Serialize) -> Result<()> {
    write(repo, RECORD, record)
}

/// Makes the copies in the folder `to` what they are in `from`, absent ones included.
pub(super) fn copy(from: &Path, to: &Path) -> Result<()> {
    for name in [DECISIONS, RECORD] {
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
