//! Reads the three versions of a lock file, and merges their entries.

use mergefix_engine::internal::lock::{self, LockFile, Pins, Seed, in_parallel};
use mergefix_engine::{Side, Sides};

use super::manager::Manager;
use super::managers;
use crate::path::RepoPath;

/// What the three versions of a lock file say by themselves, without the project around them.
pub struct LockVersions {
    /// The package manager that writes this dialect of the file.
    pub manager: &'static Manager,
    /// The merge of the entries. This is `None` if one side cannot be read.
    pub seed: Option<Seed>,
    /// The side that a person does best to start from.
    pub start: Side,
    pub pins: Sides<Pins>,
}

impl LockVersions {
    /// Returns `None` if neither side can be read.
    pub fn read(path: &RepoPath, texts: Sides<&[u8]>) -> Option<Self> {
        let format = managers::named(path.file_name()).next()?.format;
        let locks = in_parallel(texts, |text| LockFile::read(format, text));
        let (seed, pins) = rayon::join(|| merge_entries(&locks), || pins_of(&locks));
        let start = match &seed {
            Some(seed) => seed.only_side.unwrap_or(Side::Ours),
            None if locks.ours.is_some() => Side::Ours,
            None => Side::Theirs,
        };
        let dialect = match &seed {
            Some(seed) => &seed.dialect,
            None => &locks.side(start).as_ref()?.dialect,
        };
        let manager = managers::named(path.file_name())
            .find(|manager| manager.dialect.is_none_or(|only| only == dialect))?;
        Some(Self {
            manager,
            seed,
            start,
            pins,
        })
    }
}

fn merge_entries(locks: &Sides<Option<LockFile>>) -> Option<Seed> {
    let ours = locks.ours.as_ref()?;
    let theirs = locks.theirs.as_ref()?;
    Some(lock::merge(locks.base.as_ref(), ours, theirs))
}

fn pins_of(locks: &Sides<Option<LockFile>>) -> Sides<Pins> {
    in_parallel(locks.as_ref(), |lock| {
        lock.as_ref().map(LockFile::pins).unwrap_or_default()
    })
}
