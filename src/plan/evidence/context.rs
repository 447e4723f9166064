//! The rest of the merge: the files that merged cleanly, and what each side did to them.
//!
//! Most plans need none of this, so each part is read when it is first asked for, and only once.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use mergefix_engine::Side;

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::content::Content;
use crate::plan::file_plan::{self, FilePlan, Outcome};
use crate::repo::{ObjectId, Operation, Repo, TreeChange, TreeEntry};

/// Every file of a tree or of the index, by path.
pub type FileListing = BTreeMap<RepoPath, TreeEntry>;

/// Answers questions about the whole merge, whether it is in the work tree or only in memory.
pub struct MergeContext<'a> {
    pub repo: &'a Repo,
    pub operation: &'a Operation,
    /// Every path that is in conflict, asked for or not, in sorted order.
    pub unmerged: Vec<RepoPath>,
    /// The merged tree, if the merge was made in memory.
    tree: Option<&'a ObjectId>,
    merged: OnceCell<FileListing>,
    base: OnceCell<Option<ObjectId>>,
    base_files: OnceCell<FileListing>,
    /// These two are indexed by side.
    side_files: [OnceCell<FileListing>; 2],
    changes: [OnceCell<Vec<TreeChange>>; 2],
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
            base_files: OnceCell::new(),
            side_files: Default::default(),
            changes: Default::default(),
        }
    }

    pub fn has_work_tree(&self) -> bool {
        self.tree.is_none()
    }

    pub fn is_unmerged(&self, path: &RepoPath) -> bool {
        self.unmerged.binary_search(path).is_ok()
    }

    /// Every file that is not in conflict.
    pub fn merged(&self) -> Result<&FileListing> {
        cached(&self.merged, || {
            if self.has_work_tree() {
                let index = self.repo.index()?.into_iter();
                let merged = index.filter(|found| found.stage == 0);
                Ok(merged.map(|found| (found.path, found.entry)).collect())
            } else {
                let mut files = self.list_files(self.tree)?;
                files.retain(|path, _| !self.is_unmerged(path));
                Ok(files)
            }
        })
    }

    /// Every path of the merge, in conflict or not.
    pub fn all_paths(&self) -> Result<impl Iterator<Item = &RepoPath>> {
        Ok(self.merged()?.keys().chain(&self.unmerged))
    }

    /// Whether the merge has a file at `path`, in conflict or not.
    pub fn has_file(&self, path: &RepoPath) -> Result<bool> {
        Ok(self.is_unmerged(path) || self.merged()?.contains_key(path))
    }

    /// Whether a command could run in `folder`.
    pub fn has_folder(&self, folder: &RepoPath) -> Result<bool> {
        if self.has_work_tree() {
            return Ok(self.repo.has_real_folder(folder));
        }
        Ok(self.all_paths()?.any(|path| path.is_within(folder)))
    }

    /// The names of the files that lie directly in `folder`.
    pub fn names_in(&self, folder: &RepoPath) -> Result<Vec<RepoPath>> {
        if self.has_work_tree() {
            return Ok(self.repo.names_in(folder));
        }
        let paths = self
            .all_paths()?
            .filter(|path| path.is_within(folder) && path.folder() == *folder);
        Ok(paths.map(|path| RepoPath::new(path.file_name())).collect())
    }

    /// What each of `paths` will hold once `files` are applied. That is `None` for a path that will
    /// not exist, or will still be in conflict.
    pub fn texts_after(
        &self,
        files: &[FilePlan],
        paths: &[&RepoPath],
    ) -> Result<Vec<Option<Vec<u8>>>> {
        let merged = self.merged()?;
        let contents: Vec<Content> = paths
            .iter()
            .map(
                |&path| match file_plan::find(files, path).map(|file| &file.outcome) {
                    Some(Outcome::Resolve(content)) => content.clone(),
                    _ => Content::of(merged.get(path)),
                },
            )
            .collect();
        let stored = contents.iter().filter_map(|content| match content {
            Content::Stored(entry) => entry.blob(),
            Content::Absent | Content::Text { .. } => None,
        });
        let blobs = self.repo.blobs(stored)?;
        let texts = contents.iter().map(|content| content.bytes(&blobs));
        Ok(texts.map(|text| text.map(<[u8]>::to_vec)).collect())
    }

    /// The commit that both sides are compared with, if there is one.
    pub fn base(&self) -> Result<Option<&ObjectId>> {
        let base = cached(&self.base, || self.repo.base_of(self.operation))?;
        Ok(base.as_ref())
    }

    /// The files of the base.
    pub fn base_files(&self) -> Result<&FileListing> {
        cached(&self.base_files, || self.list_files(self.base()?))
    }

    /// The files of `side`. There are none if git did not record its commit.
    pub fn files_of(&self, side: Side) -> Result<&FileListing> {
        let commit = self.operation.party(side).commit.as_ref();
        cached(&self.side_files[side as usize], || self.list_files(commit))
    }

    /// The files of a commit or a tree, which are listed anew on each call.
    pub fn list_files(&self, tree: Option<&ObjectId>) -> Result<FileListing> {
        match tree {
            Some(tree) => Ok(self.repo.tree(tree)?.into_iter().collect()),
            None => Ok(FileListing::new()),
        }
    }

    /// What `side` changed since the base, in path order. That is nothing if git did not record the
    /// commits.
    pub fn changes(&self, side: Side) -> Result<&[TreeChange]> {
        let changes = cached(&self.changes[side as usize], || {
            match (self.base()?, &self.operation.party(side).commit) {
                (Some(base), Some(commit)) => self.repo.changes(base, commit),
                _ => Ok(Vec::new()),
            }
        })?;
        Ok(changes)
    }
}

/// Like `OnceCell::get_or_init`, for a reading that can fail.
fn cached<T>(cell: &OnceCell<T>, read: impl FnOnce() -> Result<T>) -> Result<&T> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = read()?;
    Ok(cell.get_or_init(|| value))
}
