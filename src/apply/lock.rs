//! One mergefix at a time in a work tree.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use crate::error::{Context, Error, Result};
use crate::repo::Repo;

/// The right to change the work tree. The operating system takes it back when the process ends,
/// however it ends, so there is never a stale lock to remove.
pub struct WorkTreeLock {
    _file: File,
    scratch: PathBuf,
}

impl WorkTreeLock {
    pub fn take(repo: &Repo) -> Result<Self> {
        repo.require_unlocked_index()?;
        let folder = repo.state_dir();
        std::fs::create_dir_all(&folder).cannot(format_args!("create {}", folder.display()))?;
        let file = File::create(folder.join("lock"))
            .cannot(format_args!("write in {}", folder.display()))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                return Err(Error::new("another mergefix is changing this work tree")
                    .with_hint("wait for it to finish, and run the command again"));
            }
            // Some network file systems have no locks; git's index lock still guards the index.
            Err(TryLockError::Error(cause)) => {
                tracing::warn!("cannot lock {}: {cause}", folder.display())
            }
            Ok(()) => {}
        }
        // Whatever is in there was left by a run that was killed.
        let scratch = folder.join("scratch");
        let _ = std::fs::remove_dir_all(&scratch);
        std::fs::create_dir_all(&scratch).cannot(format_args!("create {}", scratch.display()))?;
        Ok(Self {
            _file: file,
            scratch,
        })
    }

    /// Whether some mergefix holds it now. Asking changes nothing.
    pub fn is_held(repo: &Repo) -> bool {
        File::open(repo.state_dir().join("lock"))
            .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }

    /// A folder for files that are not ready yet.
    pub fn scratch(&self) -> &Path {
        &self.scratch
    }
}
