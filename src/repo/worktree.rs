//! Reading the work tree. Symbolic links are read, never followed.

use std::io::ErrorKind;
use std::path::Path;

use bstr::ByteVec;
use sha2::{Digest, Sha256};

use super::{LARGEST_FILE, Repo};
use crate::error::{Context, Error, Result};
use crate::path::RepoPath;

/// What is at a path, exactly enough to put it back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FileState {
    Absent,
    File {
        bytes: Vec<u8>,
        permissions: u32,
    },
    Symlink(Vec<u8>),
    /// A folder or a submodule, neither of which mergefix replaces.
    Folder,
}

impl FileState {
    /// The state of `path`, which no symbolic link may lead out of `root`.
    pub fn read(root: &Path, path: &RepoPath) -> Result<Self> {
        if !path.is_safe() {
            return Err(Error::new(format!(
                "{path} is not a path inside the work tree"
            )));
        }
        let is_link = |folder: &RepoPath| !folder.is_root() && folder.under(root).is_symlink();
        if let Some(link) = path.folders().find(is_link) {
            return Err(Error::new(format!(
                "{path} lies behind the symbolic link {link}"
            )));
        }
        Self::read_file(&path.under(root)).cannot(format_args!("read {path}"))
    }

    /// The state of a file that may lie anywhere.
    pub fn read_file(file: &Path) -> std::io::Result<Self> {
        let metadata = match file.symlink_metadata() {
            Err(cause)
                if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                return Ok(Self::Absent);
            }
            metadata => metadata?,
        };
        Ok(if metadata.is_symlink() {
            Self::Symlink(Vec::from_path_lossy(&file.read_link()?).into_owned())
        } else if metadata.len() > LARGEST_FILE {
            return Err(std::io::Error::other(format!(
                "it is larger than {} MB; `git checkout --ours` or `--theirs` takes a side",
                LARGEST_FILE >> 20
            )));
        } else if metadata.is_file() {
            Self::File {
                bytes: std::fs::read(file)?,
                permissions: permission_bits(&metadata),
            }
        } else {
            Self::Folder
        })
    }

    /// The contents of a file or the target of a link, which is what git stores for each.
    pub fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::File { bytes, .. } | Self::Symlink(bytes) => Some(bytes),
            Self::Absent | Self::Folder => None,
        }
    }

    pub fn is_executable(&self) -> bool {
        matches!(self, Self::File { permissions, .. } if permissions & 0o100 != 0)
    }

    /// A short stand-in for comparing states. Journals store it, so its form is fixed.
    pub fn fingerprint(&self) -> String {
        match self {
            Self::Absent => "absent".to_owned(),
            Self::Folder => "folder".to_owned(),
            Self::Symlink(target) => format!("symlink:{}", digest(target)),
            Self::File { bytes, permissions } => format!("file:{permissions:o}:{}", digest(bytes)),
        }
    }
}

impl Repo {
    /// Whether `folder` exists, and no symbolic link leads to it.
    pub fn has_real_folder(&self, folder: &RepoPath) -> bool {
        folder.is_root()
            || FileState::read(&self.root, folder).is_ok_and(|state| state == FileState::Folder)
    }

    /// The files and links that must go for `path` to be a file: at it, under it, or in the place
    /// of one of its folders.
    pub fn occupants(&self, path: &RepoPath) -> Vec<RepoPath> {
        let is_folder =
            |path: &RepoPath| Some(path.under(&self.root).symlink_metadata().ok()?.is_dir());
        let above = path
            .folders()
            .filter(|folder| !folder.is_root() && is_folder(folder) == Some(false));
        if let Some(outermost) = above.last() {
            return vec![outermost];
        }
        let (mut found, mut pending) = (Vec::new(), vec![path.clone()]);
        while let Some(path) = pending.pop() {
            match is_folder(&path) {
                Some(true) => pending.extend(
                    self.names_in(&path)
                        .iter()
                        .map(|name| path.join(name.as_bytes())),
                ),
                Some(false) => found.push(path),
                None => {}
            }
        }
        found
    }

    /// The names of what lies directly in `folder`.
    pub fn names_in(&self, folder: &RepoPath) -> Vec<RepoPath> {
        let entries = std::fs::read_dir(folder.under(&self.root))
            .into_iter()
            .flatten()
            .flatten();
        entries
            .map(|entry| RepoPath::new(Vec::from_os_str_lossy(&entry.file_name())))
            .collect()
    }
}

#[cfg(unix)]
pub(super) fn permission_bits(metadata: &std::fs::Metadata) -> u32 {
    std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o7777
}

#[cfg(not(unix))]
pub(super) fn permission_bits(_: &std::fs::Metadata) -> u32 {
    0o644
}

/// SHA-256, in hexadecimal.
pub fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}
