//! Reading and writing the index.

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;
use mergefix_engine::Side;
use serde::{Deserialize, Serialize};

use super::git::{Git, fields, unexpected};
use super::{Entry, Mode, ObjectId, Repo};
use crate::error::{Error, Result};
use crate::path::RepoPath;

/// All that the index holds for one path. An absent stage is not an empty file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stages {
    /// Stage 0, which excludes the others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub merged: Option<Entry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub base: Option<Entry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ours: Option<Entry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub theirs: Option<Entry>,
}

impl Stages {
    /// A path that is settled as `entry`, or as deleted.
    pub fn settled(entry: Option<Entry>) -> Self {
        Self {
            merged: entry,
            ..Self::default()
        }
    }

    /// Stands for a result that `--no-stage` wrote to a file that git had merged. Git itself never
    /// gives a path three equal stages.
    pub fn unstaged_result(entry: &Entry) -> Self {
        Self {
            merged: None,
            base: Some(entry.clone()),
            ours: Some(entry.clone()),
            theirs: Some(entry.clone()),
        }
    }

    pub fn is_unstaged_result(&self) -> bool {
        self.base.is_some() && self.base == self.ours && self.base == self.theirs
    }

    pub fn is_unmerged(&self) -> bool {
        self.merged.is_none() && self.entries().next().is_some()
    }

    pub fn side(&self, side: Side) -> Option<&Entry> {
        match side {
            Side::Ours => self.ours.as_ref(),
            Side::Theirs => self.theirs.as_ref(),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.numbered().map(|(_, entry)| entry)
    }

    fn numbered(&self) -> impl Iterator<Item = (usize, &Entry)> {
        let stages = [&self.merged, &self.base, &self.ours, &self.theirs]
            .into_iter()
            .enumerate();
        stages.filter_map(|(stage, entry)| Some((stage, entry.as_ref()?)))
    }
}

pub struct IndexEntry {
    pub path: RepoPath,
    pub entry: Entry,
    pub stage: u8,
    /// False outside the cone of a sparse checkout.
    pub is_checked_out: bool,
}

impl IndexEntry {
    /// A file of a tree, as the index would hold it.
    pub fn merged((path, entry): (RepoPath, Entry)) -> Self {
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
            entry: Entry::parse(mode, id)?,
            stage: stage.first()?.checked_sub(b'0')?,
            is_checked_out: details.next() != Some(b"S"),
        })
    }
}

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
        // libgit2 hashes and copies the whole index, which past this size takes longer than asking git.
        const SMALL_INDEX: u64 = 1 << 20;
        let is_small = self
            .index_file
            .metadata()
            .is_ok_and(|index| index.len() <= SMALL_INDEX);
        let entries = match self
            .native
            .as_ref()
            .filter(|_| is_small)
            .map(native_unmerged)
        {
            Some(Ok(entries)) => entries,
            failed => {
                if let Some(Err(cause)) = failed {
                    tracing::debug!("libgit2 cannot read the index, reading through git: {cause}");
                }
                parse_listing(&self.git.call(["ls-files", "--unmerged", "-z"]).output()?)?
            }
        };
        Ok(by_path(entries))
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

    /// Tracked files that differ from the index, and unmerged ones. A file that was only touched
    /// counts too, until the index is refreshed.
    pub fn modified_paths(&self) -> Result<BTreeSet<RepoPath>> {
        self.listed_paths(&["diff-files", "--name-only", "--ignore-submodules", "-z"])
    }

    /// Tracked files whose content differs from the index. Asking does not write the index.
    pub fn edited_paths(&self) -> Result<BTreeSet<RepoPath>> {
        // `git diff` would refresh the index; counting lines makes `diff-files` read the files too.
        let call = self
            .git
            .call(["diff-files", "--numstat", "--ignore-submodules", "-z"]);
        let listing = call.output()?;
        let paths = fields(&listing).filter_map(|record| record.splitn_str(3, "\t").nth(2));
        Ok(paths.map(RepoPath::new).collect())
    }

    /// Those of `paths` that differ from the index, or were touched since it was refreshed.
    pub fn modified_among(&self, paths: &[&RepoPath]) -> Result<BTreeSet<RepoPath>> {
        if paths.is_empty() {
            return Ok(BTreeSet::new());
        }
        let listing = self
            .git
            .call(["diff-files", "--name-only", "--ignore-submodules", "-z"])
            .narrowed_to(paths)
            .output()?;
        let wanted: BTreeSet<&[u8]> = paths.iter().map(|path| path.as_bytes()).collect();
        Ok(fields(&listing)
            .filter(|path| wanted.contains(path))
            .map(RepoPath::new)
            .collect())
    }

    /// The paths at which the index differs from `HEAD`.
    pub fn staged_paths(&self) -> Result<BTreeSet<RepoPath>> {
        self.listed_paths(&["diff", "--cached", "--name-only", "--no-renames", "-z"])
    }

    /// Files that are neither tracked nor ignored.
    pub fn untracked_paths(&self) -> Result<BTreeSet<RepoPath>> {
        let listing = self
            .git
            .call(["ls-files", "--others", "--exclude-standard", "-z"])
            .output()?;
        // A name that ends in a slash is a nested repository.
        Ok(fields(&listing)
            .filter(|path| !path.ends_with(b"/"))
            .map(RepoPath::new)
            .collect())
    }

    /// The paths that `git add -N` put in the index, without their content.
    pub fn announced_paths(&self) -> Result<BTreeSet<RepoPath>> {
        self.listed_paths(&[
            "diff",
            "--name-only",
            "--no-renames",
            "--diff-filter=A",
            "-z",
        ])
    }

    /// The edited files that `git update-index --assume-unchanged` hides from git.
    pub fn edited_but_assumed_unchanged(&self) -> Result<Vec<RepoPath>> {
        let listing = self
            .git
            .call(["ls-files", "--stage", "-v", "-z"])
            .output()?;
        let marked: Vec<IndexEntry> = fields(&listing)
            .filter(|record| record.starts_with(b"h "))
            .filter_map(IndexEntry::parse)
            .filter(|marked| {
                marked.entry.mode.is_regular() && marked.path.under(&self.root).is_file()
            })
            .collect();
        let ids =
            self.store_files(&marked.iter().map(|marked| &marked.path).collect::<Vec<_>>())?;
        let edited = marked
            .into_iter()
            .zip(ids)
            .filter(|(marked, id)| marked.entry.id != *id);
        Ok(edited.map(|(marked, _)| marked.path).collect())
    }

    /// The paths that a git command prints with `-z`.
    fn listed_paths(&self, arguments: &[&str]) -> Result<BTreeSet<RepoPath>> {
        let listing = self.git.call(arguments).output()?;
        Ok(fields(&listing).map(RepoPath::new).collect())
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
    pub fn set_stages(&self, changes: &[(&RepoPath, &Stages)]) -> Result<()> {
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

    pub(super) fn write_stages(&self, git: &Git, changes: &[(&RepoPath, &Stages)]) -> Result<()> {
        let null_id = "0".repeat(
            if self.config.get("extensions.objectformat") == Some("sha256") {
                64
            } else {
                40
            },
        );
        let mut records = Vec::new();
        for (path, stages) in changes {
            let mut push = |details: String| {
                records.extend([details.as_bytes(), b"\t", path.as_bytes(), b"\0"].concat())
            };
            if stages.merged.is_none() {
                push(format!("0 {null_id} 0"));
            }
            for (stage, entry) in stages.numbered() {
                push(format!("{} {} {stage}", entry.mode.octal(), entry.id));
            }
        }
        git.call(["update-index", "-z", "--index-info"])
            .whole_input(&records, &self.git_dir)?
            .output()
            .map(drop)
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
                entry: Entry { mode, id },
                stage,
                is_checked_out: true,
            });
        }
    }
    Ok(entries)
}
