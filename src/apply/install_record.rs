//! Keeping a package manager's record of what is installed true.
//!
//! Even when it only locks, npm notes in `node_modules` that the new versions are installed. The
//! next `npm install` would believe that, and leave the old ones in place.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::error::{Context, Result};
use crate::plan::Relock;

/// The record in one folder, as it was before the tool ran.
pub struct InstallRecord {
    file: PathBuf,
    /// Its content and its date, which tells the tool whether to trust it. `None` if there was none.
    saved: Option<(Vec<u8>, SystemTime)>,
}

impl InstallRecord {
    /// One for each folder above the lock file, since the tool may go up to a workspace's root.
    pub fn save_all(root: &Path, relock: &Relock) -> Vec<Self> {
        let Some(name) = relock.manager.install_record else {
            return Vec::new();
        };
        let files = relock
            .path
            .folders()
            .map(|folder| folder.under(root).join(name));
        files
            .map(|file| Self {
                saved: read(&file).ok(),
                file,
            })
            .collect()
    }

    pub fn restore(&self) -> Result<()> {
        if read(&self.file).ok() == self.saved {
            return Ok(());
        }
        let restored = match &self.saved {
            Some((bytes, date)) => write(&self.file, bytes, *date),
            None => fs::remove_file(&self.file),
        };
        restored.cannot(format_args!("put back {}", self.file.display()))
    }
}

fn read(file: &Path) -> io::Result<(Vec<u8>, SystemTime)> {
    Ok((fs::read(file)?, file.metadata()?.modified()?))
}

fn write(file: &Path, bytes: &[u8], date: SystemTime) -> io::Result<()> {
    let mut opened = File::create(file)?;
    opened.write_all(bytes)?;
    opened.set_modified(date)
}
