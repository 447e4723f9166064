//! A throwaway copy of the work tree, for a package manager that cannot lock without installing.
//!
//! It holds every file that git does not ignore, since a manifest can name any of them as a package,
//! and the tool's settings, which git often does ignore.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use crate::error::{Context, Result};
use crate::path::RepoPath;
use crate::plan::Relock;
use crate::repo::Repo;

/// The names that are never copied. A link of such a name would lead the tool back to the user's
/// own packages or repository.
const LEFT_OUT: [&str; 2] = ["node_modules", ".git"];

/// Copies the work tree to the new folder `root`.
pub fn make(repo: &Repo, relock: &Relock, root: &Path) -> Result<()> {
    let mut paths = repo.untracked_paths()?;
    paths.extend(repo.all_stages()?.into_keys());
    for folder in relock.path.folders() {
        for settings_file in relock.manager.also_reads {
            paths.insert(folder.join(settings_file));
        }
    }
    for path in paths.iter().filter(|path| !is_left_out(path)) {
        copy(&path.under(repo.root()), &path.under(root))
            .cannot(format_args!("copy {path} for {}", relock.manager.program()))?;
    }
    Ok(())
}

/// Adds `lines` to the settings file beside the lock file, in the copy at `root`.
pub fn add_settings(relock: &Relock, root: &Path, file_name: &str, lines: &str) -> Result<()> {
    let file = relock.path.folder().join(file_name).under(root);
    append(&file, lines).cannot(format_args!("write a copy of {file_name}"))
}

fn is_left_out(path: &RepoPath) -> bool {
    path.names()
        .any(|name| LEFT_OUT.iter().any(|left_out| left_out.as_bytes() == name))
}

/// A link to a file becomes a file, so that nothing is written through it.
fn copy(from: &Path, to: &Path) -> io::Result<()> {
    let metadata = match from.metadata() {
        Ok(metadata) => metadata,
        // The file is deleted, outside a sparse checkout, or a broken link. The tool would not find
        // it in the work tree either.
        Err(cause) if cause.kind() != ErrorKind::PermissionDenied => return Ok(()),
        Err(cause) => return Err(cause),
    };
    if let Some(folder) = to.parent() {
        fs::create_dir_all(folder)?;
    }
    if metadata.is_file() {
        fs::copy(from, to)?;
    } else if from.is_symlink() {
        copy_folder_link(from, to)?;
    } else if metadata.is_dir() {
        copy_submodule(from, to)?;
    }
    Ok(())
}

/// Git lists a submodule as one path, so its files are found by reading the folder.
fn copy_submodule(from: &Path, to: &Path) -> io::Result<()> {
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        if LEFT_OUT.iter().all(|left_out| name != *left_out) {
            copy(&from.join(&name), &to.join(&name))?;
        }
    }
    Ok(())
}

/// Only a relative link is copied. An absolute one would lead out of the copy.
#[cfg(unix)]
fn copy_folder_link(from: &Path, to: &Path) -> io::Result<()> {
    let target = from.read_link()?;
    if target.is_relative() {
        std::os::unix::fs::symlink(target, to)?;
    }
    Ok(())
}

/// The link is left out, since making one takes a special privilege on Windows.
#[cfg(windows)]
fn copy_folder_link(_: &Path, _: &Path) -> io::Result<()> {
    Ok(())
}

/// Writes a new file, since the copy of a read-only file is read-only too.
fn append(file: &Path, lines: &str) -> io::Result<()> {
    let mut text = Vec::new();
    if file.exists() {
        text = fs::read(file)?;
        fs::remove_file(file)?;
    }
    text.extend(lines.bytes());
    fs::write(file, text)
}
