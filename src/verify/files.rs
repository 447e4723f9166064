//! Lists and reads the files to verify, whether they are in the work tree, the index or a commit.

use std::io::{self, Read};
use std::path::Path;

use rayon::prelude::*;

use crate::error::{Context, Error, Result};
use crate::path::RepoPath;
use crate::repo::{FileState, IndexEntry, LARGEST_FILE, ObjectId, Repo};

pub const SPELLING_HINT: &str = "check the spelling; paths are literal, not globs";

/// Which version of the files to verify.
#[derive(Clone, Debug)]
pub enum Subject {
    WorkTree,
    /// The index.
    Staged,
    Commit(ObjectId),
}

/// The regular files of a [`Subject`], sorted by path. Links and submodules are left out.
pub enum FileList {
    /// Files to read from the work tree. Each comes with its staged blob, unless it is untracked or
    /// unmerged.
    OnDisk(Vec<(RepoPath, Option<ObjectId>)>),
    /// Files to read from git's object store, each with its blob.
    InGit(Vec<(RepoPath, ObjectId)>),
}

/// The result of [`FileList::scan`].
pub struct FileScan<'a, T> {
    /// The files in which something was found, each with what that was.
    pub found: Vec<(&'a RepoPath, T)>,
    pub unread: Vec<UnreadFile>,
}

/// A file that a scan had to skip. The user must be told, because a problem in it goes unseen.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum UnreadFile {
    /// The file in the work tree is larger than [`LARGEST_FILE`].
    TooLarge(RepoPath),
    /// Git does not have the blob, or the blob is larger than [`LARGEST_FILE`].
    BlobUnavailable(RepoPath),
}

impl UnreadFile {
    pub fn note(&self) -> String {
        let megabytes = LARGEST_FILE >> 20;
        match self {
            Self::TooLarge(path) => format!("{path} is not read: it is larger than {megabytes} MB"),
            Self::BlobUnavailable(path) => format!(
                "{path} is not read: its contents are missing, or larger than {megabytes} MB"
            ),
        }
    }
}

/// Whether `path` is within one of the paths that the user named. Naming none selects every path.
pub fn is_selected(path: &RepoPath, named: &[RepoPath]) -> bool {
    named.is_empty() || named.iter().any(|named| path.is_within(named))
}

impl FileList {
    /// Every tracked file of `subject`, and in the work tree also the untracked files in `named`.
    /// It is an error if one of `named` matches no file.
    pub fn of(repo: &Repo, subject: &Subject, named: &[RepoPath]) -> Result<Self> {
        let mut entries: Vec<IndexEntry> = match subject {
            Subject::Commit(commit) => {
                let tree = repo.tree(commit)?;
                tree.into_iter().map(IndexEntry::merged).collect()
            }
            Subject::WorkTree | Subject::Staged => repo.index()?,
        };
        let untracked = untracked_among(repo, subject, named, &entries)?;
        entries.retain(|tracked| tracked.entry.mode.is_regular());
        Ok(match subject {
            Subject::WorkTree => Self::on_disk(entries, untracked),
            Subject::Staged | Subject::Commit(_) => Self::in_git(repo, entries),
        })
    }

    fn on_disk(tracked: Vec<IndexEntry>, untracked: Vec<RepoPath>) -> Self {
        let mut files: Vec<_> = tracked
            .into_iter()
            .filter(|file| file.is_checked_out)
            .map(|file| (file.path, (file.stage == 0).then_some(file.entry.id)))
            .chain(untracked.into_iter().map(|path| (path, None)))
            .collect();
        files.sort();
        // An unmerged path has an entry for each of its stages.
        files.dedup();
        Self::OnDisk(files)
    }

    fn in_git(repo: &Repo, mut tracked: Vec<IndexEntry>) -> Self {
        tracked.retain(|file| file.stage == 0);
        // A partial clone lacks the blobs outside its sparse checkout, and would fetch them one by one.
        if repo.config().is_partial_clone() {
            tracked.retain(|file| file.is_checked_out);
        }
        let mut files: Vec<_> = tracked
            .into_iter()
            .map(|file| (file.path, file.entry.id))
            .collect();
        files.sort();
        Self::InGit(files)
    }

    /// A list of just the files that `is_wanted` accepts.
    pub fn only(&self, is_wanted: impl Fn(&RepoPath) -> bool) -> Self {
        match self {
            Self::OnDisk(files) => Self::OnDisk(filter_by_path(files, is_wanted)),
            Self::InGit(files) => Self::InGit(filter_by_path(files, is_wanted)),
        }
    }

    pub fn paths(&self) -> Box<dyn Iterator<Item = &RepoPath> + '_> {
        match self {
            Self::OnDisk(files) => Box::new(files.iter().map(|(path, _)| path)),
            Self::InGit(files) => Box::new(files.iter().map(|(path, _)| path)),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::OnDisk(files) => files.len(),
            Self::InGit(files) => files.len(),
        }
    }

    /// Calls `inspect` with the contents of each file, and collects what it finds. The files are
    /// read in parallel, and only a few are in memory at a time.
    pub fn scan<T: Send>(
        &self,
        repo: &Repo,
        inspect: impl Fn(&RepoPath, &[u8]) -> Option<T> + Sync,
    ) -> Result<FileScan<'_, T>> {
        let results = match self {
            Self::OnDisk(files) => inspect_on_disk(repo.root(), files, inspect)?,
            Self::InGit(files) => inspect_in_git(repo, files, inspect)?,
        };
        let mut scan = FileScan {
            found: Vec::new(),
            unread: Vec::new(),
        };
        for (path, result) in self.paths().zip(results) {
            match result {
                Inspected::Found(found) => scan.found.push((path, found)),
                Inspected::Nothing => {}
                Inspected::Unread(file) => scan.unread.push(file),
            }
        }
        Ok(scan)
    }
}

/// The paths in `named` that git does not track. Only files in the work tree may be untracked.
fn untracked_among(
    repo: &Repo,
    subject: &Subject,
    named: &[RepoPath],
    tracked: &[IndexEntry],
) -> Result<Vec<RepoPath>> {
    let mut untracked = Vec::new();
    for path in named {
        if path.is_root() || tracked.iter().any(|file| file.path.is_within(path)) {
            continue;
        }
        match (subject, FileState::read(repo.root(), path)?) {
            (Subject::WorkTree, FileState::File { .. }) => untracked.push(path.clone()),
            _ => {
                let error = Error::new(format!("there is no file to verify at {path}"));
                return Err(error.with_hint(SPELLING_HINT));
            }
        }
    }
    Ok(untracked)
}

fn filter_by_path<T: Clone>(
    files: &[(RepoPath, T)],
    is_wanted: impl Fn(&RepoPath) -> bool,
) -> Vec<(RepoPath, T)> {
    let wanted = files.iter().filter(|(path, _)| is_wanted(path));
    wanted.cloned().collect()
}

/// What a scan got from one file.
enum Inspected<T> {
    Found(T),
    Nothing,
    Unread(UnreadFile),
}

impl<T> From<Option<T>> for Inspected<T> {
    fn from(found: Option<T>) -> Self {
        found.map_or(Self::Nothing, Self::Found)
    }
}

fn inspect_on_disk<T: Send>(
    root: &Path,
    files: &[(RepoPath, Option<ObjectId>)],
    inspect: impl Fn(&RepoPath, &[u8]) -> Option<T> + Sync,
) -> Result<Vec<Inspected<T>>> {
    let results = files.par_iter().map_init(Vec::new, |buffer, (path, _)| {
        let file = read_from_disk(&path.under(root), buffer).cannot(format_args!("read {path}"))?;
        Ok(match file {
            DiskFile::Contents(bytes) => inspect(path, bytes).into(),
            DiskFile::NoFile => Inspected::Nothing,
            DiskFile::TooLarge => Inspected::Unread(UnreadFile::TooLarge(path.clone())),
        })
    });
    results.collect()
}

fn inspect_in_git<T: Send>(
    repo: &Repo,
    files: &[(RepoPath, ObjectId)],
    inspect: impl Fn(&RepoPath, &[u8]) -> Option<T> + Sync,
) -> Result<Vec<Inspected<T>>> {
    let (paths, ids): (Vec<_>, Vec<_>) = files.iter().map(|(path, id)| (path, id)).unzip();
    let results = repo.scan_blobs(&ids, |position, bytes| inspect(paths[position], bytes))?;
    let results = paths
        .iter()
        .zip(results)
        .map(|(&path, result)| match result {
            Some(found) => found.into(),
            None => Inspected::Unread(UnreadFile::BlobUnavailable(path.clone())),
        });
    Ok(results.collect())
}

/// What is at a path of the work tree.
pub enum DiskFile<'a> {
    Contents(&'a [u8]),
    /// The file was deleted, or replaced by a link or a folder.
    NoFile,
    TooLarge,
}

/// Reads `file` into `buffer`, which the caller can use again for the next file.
pub fn read_from_disk<'a>(file: &Path, buffer: &'a mut Vec<u8>) -> io::Result<DiskFile<'a>> {
    let length = match file.symlink_metadata() {
        Ok(metadata) if metadata.is_file() => metadata.len(),
        _ => return Ok(DiskFile::NoFile),
    };
    if length > LARGEST_FILE {
        return Ok(DiskFile::TooLarge);
    }
    buffer.clear();
    buffer.reserve(usize::try_from(length).unwrap_or_default());
    // `take` saves two system calls: one to ask for the length again, and a last read that finds
    // nothing.
    std::fs::File::open(file)?
        .take(length)
        .read_to_end(buffer)?;
    Ok(DiskFile::Contents(buffer))
}
