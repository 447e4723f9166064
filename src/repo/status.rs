//! What `git status` tells: which files are edited, staged or untracked.

use std::collections::BTreeSet;

use bstr::ByteSlice;

use super::git::fields;
use super::{IndexEntry, Repo};
use crate::error::Result;
use crate::path::RepoPath;

impl Repo {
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
        // With `-v`, git tags such a file with a lower-case letter.
        let marked: Vec<IndexEntry> = fields(&listing)
            .filter(|record| record.starts_with(b"h "))
            .filter_map(IndexEntry::parse)
            .filter(|file| file.entry.mode.is_regular() && file.path.under(&self.root).is_file())
            .collect();
        let paths: Vec<&RepoPath> = marked.iter().map(|file| &file.path).collect();
        let ids_on_disk = self.store_files(&paths)?;
        let files = marked.into_iter().zip(ids_on_disk);
        let edited = files.filter(|(file, id_on_disk)| file.entry.id != *id_on_disk);
        Ok(edited.map(|(file, _)| file.path).collect())
    }

    /// The paths that a git command prints with `-z`.
    fn listed_paths(&self, arguments: &[&str]) -> Result<BTreeSet<RepoPath>> {
        let listing = self.git.call(arguments).output()?;
        Ok(fields(&listing).map(RepoPath::new).collect())
    }
}
