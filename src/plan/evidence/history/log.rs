//! Reads the versions that some files went through on each side, within limits.
//!
//! That takes one git process however many files there are, and two more if a file was renamed.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use mergefix_engine::Side;

use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Blobs, CommitNode, FileCommit, ObjectId, Repo};

/// Only the newest commits of a side are searched. Each costs about as much as git spends on it to
/// find the merge base, and a change that both sides share is rarely older.
const MAX_COMMITS: usize = 1000;
/// Only the newest versions of a file on each side are kept. Each costs a diff.
const MAX_VERSIONS: usize = 32;
/// Of a large file, fewer versions are read: about this many bytes for each side.
const MAX_BYTES_PER_SIDE: usize = 1 << 20;
/// This many are read of any file: the current version, and the one before it.
const MIN_VERSIONS: usize = 2;
/// No more is read for all files together, since it is held in memory.
const MAX_TOTAL_BYTES: usize = 128 << 20;

/// A file whose history is wanted.
pub struct WantedFile<'a> {
    pub path: &'a RepoPath,
    /// Whether the base has the file, under this name or another.
    pub has_base: bool,
    /// The size of its largest known version. `None` if its versions are not to be read.
    pub size: Option<usize>,
}

/// The commits that changed one file.
#[derive(Default)]
pub struct FileLog {
    /// The names that the file had before it was renamed.
    pub old_names: Vec<RepoPath>,
    /// Indexed by side, and newest first.
    changes: [Vec<FileCommit>; 2],
}

impl FileLog {
    pub fn of(&self, side: Side) -> &[FileCommit] {
        &self.changes[side as usize]
    }

    /// The versions from which the listed commits of `side` started, and that none of them made.
    pub fn starting_points(&self, side: Side) -> BTreeSet<&ObjectId> {
        let changes = self.of(side);
        let made: HashSet<&ObjectId> = changes.iter().flat_map(|change| &change.after).collect();
        // The oldest commit's start counts even if a later commit returns to it.
        let oldest = changes.last().into_iter().flat_map(|change| &change.before);
        let before = changes.iter().flat_map(|change| &change.before);
        before
            .filter(|id| !made.contains(id))
            .chain(oldest)
            .collect()
    }

    fn blob_ids(&self) -> impl Iterator<Item = &ObjectId> {
        let changes = self.changes.iter().flatten();
        changes.flat_map(|change| change.before.iter().chain(&change.after))
    }
}

/// The commits that only one side has, and what they did to the wanted files.
pub struct SidesLog {
    /// Indexed by side. Each commit comes before its parents.
    commits: [Vec<CommitNode>; 2],
    pub files: BTreeMap<RepoPath, FileLog>,
    pub blobs: Blobs,
    /// Whether a partial clone lacks some of the versions.
    pub lacks_blobs: bool,
}

impl SidesLog {
    pub fn read(
        repo: &Repo,
        mut commits: [Vec<CommitNode>; 2],
        wanted: &[WantedFile],
    ) -> Result<Self> {
        for of_side in &mut commits {
            of_side.truncate(MAX_COMMITS);
        }
        let files = wanted
            .iter()
            .map(|file| (file.path.clone(), FileLog::default()));
        let mut log = Self {
            commits,
            files: files.collect(),
            blobs: Blobs::default(),
            lacks_blobs: false,
        };
        log.list_changes(repo)?;
        if log.find_old_names(repo, wanted)? {
            log.list_changes(repo)?;
        }
        log.read_versions(repo, wanted)?;
        Ok(log)
    }

    pub fn commits(&self, side: Side) -> &[CommitNode] {
        &self.commits[side as usize]
    }

    fn list_changes(&mut self, repo: &Repo) -> Result<()> {
        // For each name, the files that have had it.
        let mut owners = BTreeMap::<RepoPath, Vec<RepoPath>>::new();
        for (path, file) in &mut self.files {
            file.changes = Default::default();
            for name in file.old_names.iter().chain([path]) {
                owners.entry(name.clone()).or_default().push(path.clone());
            }
        }
        let [ours, theirs] = &self.commits;
        let our_ids: HashSet<&ObjectId> = ours.iter().map(|commit| &commit.id).collect();
        let ids = ours.iter().chain(theirs).map(|commit| &commit.id);
        for change in repo.file_commits(ids, &owners.keys().collect::<Vec<_>>())? {
            let side = usize::from(!our_ids.contains(&change.commit));
            for path in owners.get(&change.path).into_iter().flatten() {
                if let Some(file) = self.files.get_mut(path) {
                    file.changes[side].push(change.clone());
                }
            }
        }
        Ok(())
    }

    /// A commit that adds a file which the base has too may have renamed it. Returns whether any did.
    fn find_old_names(&mut self, repo: &Repo, wanted: &[WantedFile]) -> Result<bool> {
        let mut adding = BTreeSet::new();
        for file in wanted.iter().filter(|file| file.has_base) {
            let changes = self.files.get(file.path).into_iter();
            let changes = changes.flat_map(|log| log.changes.iter().flatten());
            let additions = changes.filter(|change| change.before.is_empty());
            adding.extend(additions.map(|change| change.commit.clone()));
        }
        if adding.is_empty() {
            return Ok(false);
        }
        let mut has_found_any = false;
        for rename in repo.renames_in(&adding)? {
            if let Some(file) = self.files.get_mut(&rename.path)
                && let Some(old_name) = rename.renamed_from
                && !file.old_names.contains(&old_name)
            {
                file.old_names.push(old_name);
                has_found_any = true;
            }
        }
        Ok(has_found_any)
    }

    /// Drops the commits that are past the limits, and reads the versions of the others.
    fn read_versions(&mut self, repo: &Repo, wanted: &[WantedFile]) -> Result<()> {
        let mut ids = BTreeSet::new();
        let mut total_bytes = 0;
        for file in wanted {
            let Some(log) = self.files.get_mut(file.path) else {
                continue;
            };
            let size = file.size.unwrap_or_default().max(1);
            let count = (MAX_BYTES_PER_SIDE / size).clamp(MIN_VERSIONS, MAX_VERSIONS);
            for changes in &mut log.changes {
                changes.truncate(count);
            }
            let versions: BTreeSet<&ObjectId> = log.blob_ids().collect();
            let bytes = size * versions.len();
            if file.size.is_some() && total_bytes + bytes <= MAX_TOTAL_BYTES {
                total_bytes += bytes;
                ids.extend(versions.into_iter().cloned());
            }
        }
        repo.read_more_if_local(&mut self.blobs, &ids)?;
        self.lacks_blobs =
            repo.config().is_partial_clone() && ids.iter().any(|id| self.blobs.get(id).is_none());
        Ok(())
    }
}
