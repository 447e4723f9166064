//! Reading and writing the index.

use std::borrow::Borrow;
use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;

use super::git::{Git, fields, unexpected};
use super::{Mode, ObjectId, Repo, Stages, TreeEntry};
use crate::error::{Error, Result};
use crate::path::RepoPath;

/// libgit2 hashes and copies the whole index, which past this size takes longer than asking git.
const LARGEST_INDEX_FOR_LIBGIT2: u64 = 1 << 20;

/// One stage of one path, as `git ls-files --stage` lists it.
pub struct IndexEntry {
    pub path: RepoPath,
    pub entry: TreeEntry,
    pub stage: u8,
    /// False outside the cone of a sparse checkout.
    pub is_checked_out: bool,
}

impl IndexEntry {
    /// A file of a tree, as the index would hold it.
    pub fn merged((path, entry): (RepoPath, TreeEntry)) -> Self {
        Self {
            path,
            entry,
            stage: 0,
            is_checked_out: true,
        }
    }

    /// Reads "MODE ID STAGE\tPATH", which may follow a one-letter tag.
    pub(super) fn parse(record: &[u8]) -> Option<Self> {
        let (details, path) = record.split_once_str("\t")?;
        let mut details = details.rsplit(|&byte| byte == b' ');
        let (stage, id, mode) = (details.next()?, details.next()?, details.next()?);
        Some(Self {
            path: RepoPath::new(path),
            entry: TreeEntry::parse(mode, id)?,
            stage: stage.first()?.checked_sub(b'0')?,
            is_checked_out: details.next() != Some(b"S"),
        })
    }
}

/// Gathers the stages of each path.
pub(super) fn by_path(entries: impl IntoIterator<Item = IndexEntry>) -> BTreeMap<RepoPath, Stages> {
    let mut paths = BTreeMap::<RepoPath, Stages>::new();
    for IndexEntry {
        path, entry, stage, ..
    } in entries
    {
        let stages = paths.entry(path).or_default();
        *match stage {
            0 => &mut stages.merged,
            1 => &mut stages.base,
            2 => &mut stages.ours,
            _ => &mut stages.theirs,
        } = Some(entry);
    }
    paths
}

fn parse_listing(listing: &[u8]) -> Result<Vec<IndexEntry>> {
    fields(listing)
        .map(|record| IndexEntry::parse(record).ok_or_else(|| unexpected("ls-files", record)))
        .collect()
}

impl Repo {
    /// Stages 1, 2 and 3 of every unmerged path.
    pub fn unmerged(&self) -> Result<BTreeMap<RepoPath, Stages>> {
        let entries = match self.unmerged_by_libgit2() {
            Some(entries) => entries,
            None => parse_listing(&self.git.call(["ls-files", "--unmerged", "-z"]).output()?)?,
        };
        Ok(by_path(entries))
    }

    /// `None` where git has to be asked: the index is large, or has a format that libgit2 lacks.
    fn unmerged_by_libgit2(&self) -> Option<Vec<IndexEntry>> {
        if self.index_file.metadata().ok()?.len() > LARGEST_INDEX_FOR_LIBGIT2 {
            return None;
        }
        native_unmerged(self.native.as_ref()?)
            .inspect_err(|cause| {
                tracing::debug!("libgit2 cannot read the index, reading through git: {cause}");
            })
            .ok()
    }

    /// Every entry of the index, in its order.
    pub fn index(&self) -> Result<Vec<IndexEntry>> {
        parse_listing(
            &self
                .git
                .call(["ls-files", "--stage", "-t", "-z"])
                .output()?,
        )
    }

    pub fn all_stages(&self) -> Result<BTreeMap<RepoPath, Stages>> {
        Ok(by_path(self.index()?))
    }

    /// What the index holds for `paths`. Those that it lacks are left out.
    pub fn stages_of(&self, paths: &[&RepoPath]) -> Result<BTreeMap<RepoPath, Stages>> {
        if paths.is_empty() {
            return Ok(BTreeMap::new());
        }
        let wanted: BTreeSet<&[u8]> = paths.iter().map(|path| path.as_bytes()).collect();
        let listing = self
            .git
            .call(["ls-files", "--stage", "-z"])
            .narrowed_to(paths)
            .output()?;
        let is_wanted = |record: &&[u8]| {
            record
                .split_once_str("\t")
                .is_some_and(|(_, path)| wanted.contains(path))
        };
        Ok(by_path(
            fields(&listing)
                .filter(is_wanted)
                .filter_map(IndexEntry::parse),
        ))
    }

    /// The stages that git dropped when `paths` were staged, which it keeps until the merge is over.
    pub fn dropped_stages(&self, paths: &[&RepoPath]) -> Result<BTreeMap<RepoPath, Stages>> {
        if paths.is_empty() {
            return Ok(BTreeMap::new());
        }
        Ok(by_path(parse_listing(
            &self
                .git
                .call(["ls-files", "--resolve-undo", "-z"])
                .narrowed_to(paths)
                .output()?,
        )?))
    }

    /// [`dropped_stages`](Self::dropped_stages), of every path that has them.
    pub fn all_dropped_stages(&self) -> Result<BTreeMap<RepoPath, Stages>> {
        let listing = self
            .git
            .call(["ls-files", "--resolve-undo", "-z"])
            .output()?;
        Ok(by_path(parse_listing(&listing)?))
    }

    pub fn require_unlocked_index(&self) -> Result<()> {
        let mut lock = self.index_file.clone().into_os_string();
        lock.push(".lock");
        if std::fs::symlink_metadata(&lock).is_err() {
            return Ok(());
        }
        Err(
            Error::new(format!("the index is locked: {} exists", lock.display())).with_hint(
                "wait for the other git command to finish; if none is running, delete that file",
            ),
        )
    }

    /// Replaces what the index holds for each path, in one atomic write. Git records the stages
    /// that this drops, so `git checkout -m` can bring a conflict back.
    pub fn set_stages(&self, changes: &[(&RepoPath, impl Borrow<Stages>)]) -> Result<()> {
        if changes.is_empty() {
            return Ok(());
        }
        self.write_stages(&self.git, changes)?;
        self.refresh_index()
    }

    /// Records the files' sizes and times, without which `git merge --abort` takes a newly staged
    /// file for an edited one.
    pub fn refresh_index(&self) -> Result<()> {
        // The exit status only says whether some file differs from the index.
        self.git
            .call([
                "update-index",
                "-q",
                "--unmerged",
                "--ignore-submodules",
                "--refresh",
            ])
            .finish()
            .map(drop)
    }

    /// Writes to whichever index `git` uses.
    pub(super) fn write_stages(
        &self,
        git: &Git,
        changes: &[(&RepoPath, impl Borrow<Stages>)],
    ) -> Result<()> {
        let mut records = Vec::new();
        for (path, stages) in changes {
            for details in self.index_info(stages.borrow()) {
                records.extend([details.as_bytes(), b"\t", path.as_bytes(), b"\0"].concat());
            }
        }
        git.call(["update-index", "-z", "--index-info"])
            .whole_input(&records, &self.git_dir)?
            .output()
            .map(drop)
    }

    /// What `git update-index --index-info` must be told for a path to hold `stages`.
    fn index_info(&self, stages: &Stages) -> Vec<String> {
        let mut lines = Vec::new();
        // Stage 0 replaces the others by itself. Anything else needs the path removed first.
        if stages.merged.is_none() {
            lines.push(format!(
                "0 {} 0",
                "0".repeat(self.config.object_id_length())
            ));
        }
        for (stage, entry) in stages.numbered() {
            lines.push(format!("{} {} {stage}", entry.mode.octal(), entry.id));
        }
        lines
    }
}

fn native_unmerged(
    repository: &git2::Repository,
) -> std::result::Result<Vec<IndexEntry>, git2::Error> {
    let mut index = repository.index()?;
    index.read(false)?;
    let mut entries = Vec::new();
    for conflict in index.conflicts()? {
        let conflict = conflict?;
        for (stage, found) in [
            (1, conflict.ancestor),
            (2, conflict.our),
            (3, conflict.their),
        ] {
            let Some(found) = found else { continue };
            let (mode, id) = Mode::from_bits(found.mode)
                .zip(ObjectId::parse(found.id.to_string()))
                .ok_or_else(|| git2::Error::from_str("an entry has an unknown mode"))?;
            entries.push(IndexEntry {
                path: RepoPath::new(found.path),
                entry: TreeEntry { mode, id },
                stage,
                is_checked_out: true,
            });
        }
    }
    Ok(entries)
}
