//! Having git change files in the work tree.
//!
//! Only `git read-tree -m -u` is used. It is told what each file holds now, and changes nothing if
//! one holds something else. `reset --hard`, `rebase --abort` and `restore` would overwrite it.

use std::path::Path;

use super::git::Git;
use super::refusal::{GitOutcome, outcome_of};
use super::{ObjectId, Repo, Stages, TreeChange, TreeEntry};
use crate::error::{Context, Error, Result};
use crate::path::RepoPath;

impl Repo {
    /// Takes the files and the index from tree `from`, which the index holds, to tree `to`.
    pub fn switch_files(&self, from: &ObjectId, to: &ObjectId) -> Result<GitOutcome> {
        self.attributes.borrow_mut().clear();
        switch(&self.in_users_folder(&self.git), from, to)
    }

    /// Makes `changes` in the work tree, and leaves the index alone.
    pub fn change_files(&self, changes: &[TreeChange], scratch: &Path) -> Result<GitOutcome> {
        let scratch = tempfile::tempdir_in(scratch).cannot("make a scratch folder")?;
        let new_files = changes.iter().map(|change| (&change.path, &change.after));
        let old_files = changes.iter().map(|change| (&change.path, &change.before));
        let after = write_tree(&self.index_of(new_files, &scratch.path().join("after"))?)?;
        let git = self.index_of(old_files, &scratch.path().join("before"))?;
        let before = write_tree(&git)?;
        self.attributes.borrow_mut().clear();
        switch(&self.in_users_folder(&git), &before, &after)
    }

    /// A git with a scratch index at `place` that holds only `files`.
    fn index_of<'a>(
        &self,
        files: impl Iterator<Item = (&'a RepoPath, &'a Option<TreeEntry>)>,
        place: &Path,
    ) -> Result<Git> {
        let present = files.filter(|(_, entry)| entry.is_some());
        let stages: Vec<_> = present
            .map(|(path, entry)| (path, Stages::settled(entry.clone())))
            .collect();
        let git = self.git.with_own_index(place);
        self.write_stages(&git, &stages)?;
        Ok(git)
    }

    /// Makes the index hold `tree`, and leaves the files alone.
    pub fn set_index(&self, tree: &ObjectId) -> Result<()> {
        let call = self
            .git
            .call(["read-tree", "--reset", "--no-recurse-submodules"]);
        call.arg(tree.as_str()).output()?;
        self.refresh_index()
    }

    /// The tree that the index holds. No path may be unmerged.
    pub fn index_tree(&self) -> Result<ObjectId> {
        write_tree(&self.git)
    }
}

fn switch(git: &Git, from: &ObjectId, to: &ObjectId) -> Result<GitOutcome> {
    // Without this, a file that was only touched would count as changed.
    git.call(["update-index", "-q", "--ignore-submodules", "--refresh"])
        .finish()?;
    let call = git.call(["read-tree", "-m", "-u", "--no-recurse-submodules"]);
    Ok(outcome_of(
        call.args([from.as_str(), to.as_str()]).finish()?,
    ))
}

fn write_tree(git: &Git) -> Result<ObjectId> {
    let answer = git.call(["write-tree"]).text()?;
    ObjectId::parse(answer).ok_or_else(|| Error::new("git write-tree gave no tree"))
}
