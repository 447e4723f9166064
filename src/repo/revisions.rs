//! From names to commits, and how commits are related.

use bstr::ByteSlice;

use super::{ObjectId, Repo};
use crate::error::{Error, Result};

impl Repo {
    /// The object that each of `revisions` names, if any.
    pub fn lookup<const N: usize>(&self, revisions: [&str; N]) -> Result<[Option<ObjectId>; N]> {
        let mut ids = self.lookup_all(&revisions)?.into_iter();
        Ok(std::array::from_fn(|_| ids.next().flatten()))
    }

    /// [`lookup`](Self::lookup), for any number of revisions.
    pub fn lookup_all(&self, revisions: &[impl AsRef<str>]) -> Result<Vec<Option<ObjectId>>> {
        // Standard input keeps a name from being read as an option.
        let question: String = revisions
            .iter()
            .map(|revision| revision.as_ref().replace('\n', " ") + "\n")
            .collect();
        let answer = self
            .git
            .call(["cat-file", "--batch-check=%(objectname)"])
            .input(question)
            .finish()?
            .stdout;
        Ok(answer
            .lines()
            .map(ObjectId::parse)
            .chain(std::iter::repeat(None))
            .take(revisions.len())
            .collect())
    }

    /// The commit that the user means by `revision`.
    pub fn commit(&self, revision: &str) -> Result<ObjectId> {
        let [found] = self.lookup([&format!("{revision}^{{commit}}")])?;
        found.ok_or_else(|| {
            Error::new(format!("{revision:?} is not a commit of this repository"))
                .with_hint("check the spelling with `git branch --all`, or fetch it first")
        })
    }

    /// The commit where the two parted; `None` if they are unrelated.
    pub fn merge_base(&self, one: &ObjectId, other: &ObjectId) -> Result<Option<ObjectId>> {
        Ok(self.merge_bases(one, other)?.into_iter().next())
    }

    /// There are several after merges in both directions.
    pub fn merge_bases(&self, one: &ObjectId, other: &ObjectId) -> Result<Vec<ObjectId>> {
        let pair = [one.clone(), other.clone()];
        if let Some(known) = self.merge_bases.borrow().get(&pair) {
            return Ok(known.clone());
        }
        let answer = self
            .git
            .call(["merge-base", "--all", one.as_str(), other.as_str()])
            .text_if_any()?
            .unwrap_or_default();
        let bases: Vec<ObjectId> = answer.lines().filter_map(ObjectId::parse).collect();
        // A fetch into a shallow clone can still relate two commits that seem unrelated.
        if !bases.is_empty() {
            self.merge_bases.borrow_mut().insert(pair, bases.clone());
        }
        Ok(bases)
    }

    /// In a shallow clone, two commits can seem unrelated, and every file added by both.
    pub fn require_shared_history(&self, one: &ObjectId, other: &ObjectId) -> Result<()> {
        if self.is_shallow()? && self.merge_base(one, other)?.is_none() {
            return Err(Error::new("this shallow clone lacks the commit where the branches parted")
                .with_hint("`git fetch --unshallow` brings it; in GitHub Actions, check out with `fetch-depth: 0`"));
        }
        Ok(())
    }

    /// A commit counts as its own ancestor.
    pub fn is_ancestor(&self, ancestor: &ObjectId, of: &ObjectId) -> Result<bool> {
        Ok(self
            .git
            .call([
                "merge-base",
                "--is-ancestor",
                ancestor.as_str(),
                of.as_str(),
            ])
            .finish()?
            .status
            .success())
    }
}
