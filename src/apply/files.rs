//! The one place where mergefix writes or removes a file of the user's.
//!
//! Two things hold for every write. A kill leaves either the old file or the new one. And a file
//! that is no longer as the caller last saw it is left alone, so a save in an editor is never lost.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use bstr::ByteSlice;
use tempfile::TempPath;

use crate::error::{Context, Error, Result};
use crate::path::RepoPath;
use crate::repo::{FileState, Mode};

/// Whether a write took place.
#[must_use]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    Done,
    /// The file was not as last seen, and is left as it is.
    ChangedMeanwhile,
}

/// [`try_replace`], for callers to whom a file that changed meanwhile is an error.
pub fn replace(
    root: &Path,
    scratch: &Path,
    path: &RepoPath,
    seen: &FileState,
    wanted: &FileState,
) -> Result<()> {
    match try_replace(root, scratch, path, seen, wanted)? {
        Written::Done => Ok(()),
        Written::ChangedMeanwhile => Err(Error::new(format!(
            "{path} was edited while mergefix was running"
        ))
        .with_hint("run the command again")),
    }
}

/// Makes `path` what `wanted` says, if it is still as `seen`. A link is replaced, never written
/// through.
pub fn try_replace(
    root: &Path,
    scratch: &Path,
    path: &RepoPath,
    seen: &FileState,
    wanted: &FileState,
) -> Result<Written> {
    if FileState::read(root, path)? != *seen {
        return Ok(Written::ChangedMeanwhile);
    }
    if seen == wanted {
        return Ok(Written::Done);
    }
    let file = path.under(root);
    let written = match change(&file, scratch, seen, wanted) {
        // The git directory of a linked worktree can be on another disk.
        Err(cause) if cause.kind() == ErrorKind::CrossesDevices => {
            let emptied = if *seen == FileState::Folder {
                &FileState::Absent
            } else {
                seen
            };
            change(&file, &path.folder().under(root), emptied, wanted)
        }
        written => written,
    };
    if *wanted == FileState::Absent {
        remove_empty_folders(root, path);
    }
    written.cannot(format_args!("write {path}"))
}

fn change(
    file: &Path,
    scratch: &Path,
    seen: &FileState,
    wanted: &FileState,
) -> io::Result<Written> {
    if seen.bytes().is_some() && wanted.bytes().is_some() {
        return swap_in(prepare(scratch, wanted)?, file, seen);
    }
    if remove(file, scratch, seen)? == Written::ChangedMeanwhile {
        return Ok(Written::ChangedMeanwhile);
    }
    match wanted {
        FileState::Absent => Ok(Written::Done),
        FileState::Folder => fs::create_dir_all(file).map(|()| Written::Done),
        FileState::File { .. } | FileState::Symlink(_) => {
            fs::create_dir_all(file.parent().unwrap_or(file))?;
            create(prepare(scratch, wanted)?, file)
        }
    }
}

/// A scratch file or link that holds `wanted`, ready to be moved into place.
fn prepare(scratch: &Path, wanted: &FileState) -> io::Result<TempPath> {
    let mut builder = tempfile::Builder::new();
    let builder = builder.prefix(SCRATCH_PREFIX);
    let ready = match wanted {
        FileState::File { bytes, permissions } => {
            let mut ready = builder.tempfile_in(scratch)?;
            ready.as_file_mut().write_all(bytes)?;
            set_permissions(ready.as_file(), *permissions)?;
            ready.into_temp_path()
        }
        link => builder
            .make_in(scratch, |name| {
                symlink(link.bytes().unwrap_or_default().to_path_lossy(), name)
            })?
            .into_temp_path(),
    };
    Ok(ready)
}

const SCRATCH_PREFIX: &str = ".mergefix-";

/// A save can fall between looking at a file and replacing it. So the two files trade places, and
/// the old one is looked at once more, when no editor can reach it any longer.
fn swap_in(mut ready: TempPath, file: &Path, seen: &FileState) -> io::Result<Written> {
    match exchange(&ready, file) {
        Ok(()) => {}
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(Written::ChangedMeanwhile),
        // Where files cannot trade places, the look before this call has to do.
        Err(cause)
            if matches!(
                cause.kind(),
                ErrorKind::Unsupported | ErrorKind::InvalidInput
            ) =>
        {
            ready.persist(file).map_err(|failed| failed.error)?;
            return Ok(Written::Done);
        }
        Err(cause) => return Err(cause),
    }
    if is_as_seen(&ready, seen) {
        return Ok(Written::Done);
    }
    ready.disable_cleanup(true);
    exchange(&ready, file)?;
    ready.disable_cleanup(false);
    Ok(Written::ChangedMeanwhile)
}

/// For the same reason as in [`swap_in`], a file is moved aside and looked at before it goes.
fn remove(file: &Path, scratch: &Path, seen: &FileState) -> io::Result<Written> {
    match seen {
        FileState::Absent => return Ok(Written::Done),
        // Only an empty folder goes.
        FileState::Folder => return fs::remove_dir(file).map(|()| Written::Done),
        FileState::File { .. } | FileState::Symlink(_) => {}
    }
    let mut aside = tempfile::Builder::new()
        .prefix(SCRATCH_PREFIX)
        .tempfile_in(scratch)?
        .into_temp_path();
    fs::rename(file, &aside)?;
    if is_as_seen(&aside, seen) {
        return Ok(Written::Done);
    }
    aside.disable_cleanup(true);
    create(aside, file).map(|_| Written::ChangedMeanwhile)
}

/// Moves `ready` to `file`, unless something has appeared there.
fn create(ready: TempPath, file: &Path) -> io::Result<Written> {
    let Err(refused) = ready.persist_noclobber(file) else {
        return Ok(Written::Done);
    };
    if file.symlink_metadata().is_ok() {
        return Ok(Written::ChangedMeanwhile);
    }
    // Some file systems can only rename in the plain way.
    refused.path.persist(file).map_err(|failed| failed.error)?;
    Ok(Written::Done)
}

fn is_as_seen(file: &Path, seen: &FileState) -> bool {
    FileState::read_file(file).is_ok_and(|state| state == *seen)
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn exchange(one: &Path, other: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    match renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE) {
        Err(rustix::io::Errno::NOTSUP) => Err(ErrorKind::Unsupported.into()),
        result => Ok(result?),
    }
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

/// As git does, but never the folder that the user stands in.
pub fn remove_empty_folders(root: &Path, path: &RepoPath) {
    let here = std::env::current_dir().ok();
    let folders = path
        .folders()
        .filter(|folder| !folder.is_root())
        .map(|folder| folder.under(root))
        .skip_while(|folder| !folder.exists());
    for folder in folders {
        if Some(&folder) == here.as_ref() || fs::remove_dir(folder).is_err() {
            break;
        }
    }
}

/// Writes one of mergefix's own files whole, and onto the disk.
pub fn save(file: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        let folder = file.parent().unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut ready = tempfile::NamedTempFile::new_in(folder)?;
        ready.as_file_mut().write_all(bytes)?;
        ready.as_file().sync_data()?;
        ready.persist(file).map(drop).map_err(|failed| failed.error)
    };
    write().cannot(format_args!("write {}", file.display()))
}

pub fn change_permissions(root: &Path, path: &RepoPath, bits: u32) -> Result<()> {
    fs::File::open(path.under(root))
        .and_then(|file| set_permissions(&file, bits))
        .cannot(format_args!("set the permissions of {path}"))
}

/// `permissions`, with the executable bits that `mode` asks for.
pub fn permissions_for(mode: Mode, permissions: u32) -> u32 {
    match (mode == Mode::Executable, permissions & 0o100 != 0) {
        (true, false) => permissions | (permissions & 0o444) >> 2,
        (false, true) => permissions & !0o111,
        _ => permissions,
    }
}

/// The permissions of a new file under the user's umask, found by making one.
pub fn default_permissions(scratch: &Path) -> Result<u32> {
    let probe = RepoPath::new("permissions");
    fs::write(probe.under(scratch), b"").cannot("write a scratch file")?;
    Ok(match FileState::read(scratch, &probe)? {
        FileState::File { permissions, .. } => permissions,
        _ => 0o644,
    })
}

#[cfg(unix)]
use std::os::unix::fs::symlink;
#[cfg(windows)]
use std::os::windows::fs::symlink_file as symlink;

#[cfg(unix)]
fn set_permissions(file: &fs::File, bits: u32) -> io::Result<()> {
    file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(bits))
}

#[cfg(not(unix))]
fn set_permissions(_: &fs::File, _: u32) -> io::Result<()> {
    Ok(())
}
