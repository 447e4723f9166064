//! Putting a [`FileState`] in place, so that a kill leaves either the old file or the new one.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use bstr::ByteSlice;

use crate::error::{Context, Result};
use crate::path::RepoPath;
use crate::repo::{FileState, Mode};

/// Replaces `current`, which [`FileState::read`] has just found at `path`, with `wanted`. A link is
/// replaced, never written through.
pub fn replace(
    root: &Path,
    scratch: &Path,
    path: &RepoPath,
    current: &FileState,
    wanted: &FileState,
) -> Result<()> {
    if current == wanted {
        return Ok(());
    }
    let file = path.under(root);
    let change = || {
        match (current, wanted) {
            // Only an empty folder goes.
            (FileState::Folder, _) => fs::remove_dir(&file)?,
            (FileState::Absent, _) => fs::create_dir_all(path.folder().under(root))?,
            (_, FileState::Absent | FileState::Folder) => fs::remove_file(&file)?,
            _ => {}
        }
        match wanted {
            FileState::Absent => remove_empty_folders(root, path),
            FileState::Folder => fs::create_dir(&file)?,
            _ => match move_in(scratch, &file, wanted) {
                // The git directory of a linked worktree can be on another disk.
                Err(cause) if cause.kind() == ErrorKind::CrossesDevices => {
                    move_in(&path.folder().under(root), &file, wanted)?
                }
                moved => moved?,
            },
        }
        Ok(())
    };
    change().cannot(format_args!("write {path}"))
}

fn move_in(from: &Path, file: &Path, wanted: &FileState) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    let builder = builder.prefix(".mergefix-");
    let ready = match wanted {
        FileState::File { bytes, permissions } => {
            let mut ready = builder.tempfile_in(from)?;
            ready.as_file_mut().write_all(bytes)?;
            set_permissions(ready.as_file(), *permissions)?;
            ready.into_temp_path()
        }
        link => builder
            .make_in(from, |name| {
                symlink(link.bytes().unwrap_or_default().to_path_lossy(), name)
            })?
            .into_temp_path(),
    };
    ready.persist(file).map_err(|failed| failed.error)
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
