//! Putting back a package manager's record of which packages are installed.
//!
//! Even when it only writes the lock file, npm notes in `node_modules` that the new versions are
//! installed. The next `npm install` would believe that, and leave the old ones in place.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::error::{Context, Result};
use crate::plan::Relock;

/// The record in one folder, as it was before the tool ran.
pub struct InstallRecord {
    file: PathBuf,
    /// This is `None` if there was no such file.
    saved: Option<DatedContent>,
}

/// The bytes of a file and its date. The tool trusts its record only if that is recent enough, so
/// the date must be put back too.
#[derive(PartialEq)]
struct DatedContent {
    bytes: Vec<u8>,
    modified: SystemTime,
}

impl InstallRecord {
    /// Saves the record in each folder above the lock file, since the tool may go up to the root of
    /// a workspace.
    pub fn save_all(root: &Path, relock: &Relock) -> Vec<Self> {
        let Some(name) = relock.manager.install_record else {
            return Vec::new();
        };
        let mut records = Vec::new();
        for folder in relock.path.folders() {
            let file = folder.under(root).join(name);
            let saved = DatedContent::read(&file).ok();
            records.push(Self { file, saved });
        }
        records
    }

    pub fn restore(&self) -> Result<()> {
        if DatedContent::read(&self.file).ok() == self.saved {
            return Ok(());
        }
        let restored = match &self.saved {
            Some(content) => content.write(&self.file),
            None => fs::remove_file(&self.file),
        };
        restored.cannot(format_args!("put back {}", self.file.display()))
    }
}

impl DatedContent {
    fn read(file: &Path) -> io::Result<Self> {
        Ok(Self {
            bytes: fs::read(file)?,
            modified: file.metadata()?.modified()?,
        })
    }

    fn write(&self, file: &Path) -> io::Result<()> {
        let mut opened = File::create(file)?;
        opened.write_all(&self.bytes)?;
        opened.set_modified(self.modified)
    }
}
