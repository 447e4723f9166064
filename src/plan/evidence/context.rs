//! The files around the conflicts: those that merged cleanly, and what each side did to them.
//! Most plans need none of this, so all of it is read on demand.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use mergefix_engine::Side;

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::{Content, FilePlan, Outcome};
use crate::repo::{Entry, ObjectId, Operation, Repo, TreeChange};

pub struct MergeContext<'a> {
    pub repo: &'a Repo,
    pub operation: &'a Operation,
    /// Every path in conflict, asked for or not.
    pub unmerged: Vec<RepoPath>,
    /// The merged tree, if the merge was made in memory and not in the work tree.
    tree: Option<&'a ObjectId>,
    merged: OnceCell<BTreeMap<RepoPath, Entry>>,
    base: OnceCell<Option<ObjectId>>,
    changes: [OnceCell<Vec<TreeChange>>; 2],
}

fn cached<T>(cell: &OnceCell<T>, read: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => read().map(|value| cell.get_or_init(|| value)),
    }
}

impl<'a> MergeContext<'a> {
    pub fn new(
        repo: &'a Repo,
        operation: &'a Operation,
        tree: Option<&'a ObjectId>,
        unmerged: Vec<RepoPath>,
    ) -> Self {
        Self {
            repo,
            operation,
            unmerged,
            tree,
            merged: OnceCell::new(),
            base: OnceCell::new(),
            changes: Default::default(),
        }
    }

    pub fn has_work_tree(&self) -> bool {
        self.tree.is_none()
    }

    /// Every path that is not in conflict.
    pub fn merged(&self) -> Result<&BTreeMap<RepoPath, Entry>> {
        cached(&self.merged, || {
            Ok(match self.tree {
                Some(tree) => self
                    .repo
                    .tree(tree)?
                    .into_iter()
                    .filter(|(path, _)| self.unmerged.binary_search(path).is_err())
                    .collect(),
                None => self
                    .repo
                    .index()?
                    .into_iter()
                    .filter(|found| found.stage == 0)
                    .map(|found| (found.path, found.entry))
                    .collect(),
            })
        })
    }

    /// What each of `paths` will hold once `files` are applied; `None` where that is nothing, or
    /// is still in conflict.
    pub fn texts_after(
        &self,
        files: &[FilePlan],
        paths: &[&RepoPath],
    ) -> Result<Vec<Option<Vec<u8>>>> {
        let merged = self.merged()?;
        let contents = paths.iter().map(|&path| {
            match files
                .binary_search_by(|file| file.path().cmp(path))
                .map(|at| &files[at].outcome)
            {
                Ok(Outcome::Settle(content)) => content.clone(),
                _ => Content::of(merged.get(path)),
            }
        });
        let contents: Vec<Content> = contents.collect();
        let blobs = self.repo.blobs(contents.iter().filter_map(|content| {
            if let Content::Stored(entry) = content {
                entry.blob()
            } else {
                None
            }
        }))?;
        Ok(contents
            .iter()
            .map(|content| content.bytes(&blobs).map(<[u8]>::to_vec))
            .collect())
    }

    pub fn base(&self) -> Result<Option<&ObjectId>> {
        cached(&self.base, || self.repo.base_of(self.operation)).map(Option::as_ref)
    }

    /// What `side` changed since the base, in path order; nothing if git did not record the commits.
    pub fn changes(&self, side: Side) -> Result<&[TreeChange]> {
        let changes = cached(&self.changes[side as usize], || {
            match (self.base()?, &self.operation.party(side).commit) {
                (Some(base), Some(commit)) => self.repo.changes(base, commit),
                _ => Ok(Vec::new()),
            }
        });
        changes.map(Vec::as_slice)
    }

    /// Whether a command could run in `folder`.
    pub fn has_folder(&self, folder: &RepoPath) -> Result<bool> {
        if self.has_work_tree() {
            Ok(self.repo.has_real_folder(folder))
        } else {
            Ok(self
                .merged()?
                .keys()
                .chain(&self.unmerged)
                .any(|path| path.is_within(folder)))
        }
    }

    /// The names of the files that lie directly in `folder`.
    pub fn names_in(&self, folder: &RepoPath) -> Result<Vec<RepoPath>> {
        if self.has_work_tree() {
            return Ok(self.repo.names_in(folder));
        }
        let paths = self
            .merged()?
            .keys()
            .chain(&self.unmerged)
            .filter(|path| path.is_within(folder) && path.folder() == *folder);
        Ok(paths.map(|path| RepoPath::new(path.file_name())).collect())
    }
}
