//! Evidence for callers that make no plan, and so have no index stages to start from: the merge
//! driver, and `verify`.

use std::collections::BTreeMap;

use mergefix_engine::internal::{Evidence, better_base};
use mergefix_engine::{Merge, Sides};

use super::gathered::GatheredEvidence;
use super::history::texts_of;
use super::trees::FirstMerge;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{
    Attributes, Blobs, Conflict, Operation, OperationKind, Party, Repo, Stages, TreeEntry,
    merged_by_caller,
};

/// Some files as the commits of an operation have them, and the evidence about them.
struct CommittedFiles {
    files: Vec<Conflict>,
    blobs: Blobs,
    evidence: GatheredEvidence,
}

impl CommittedFiles {
    /// `None` if the operation's commits are not known.
    fn read(repo: &Repo, operation: &Operation, paths: &[&RepoPath]) -> Result<Option<Self>> {
        let (Some(base), Some(ours), Some(theirs)) = (
            &repo.base_of(operation)?,
            &operation.ours.commit,
            &operation.theirs.commit,
        ) else {
            return Ok(None);
        };
        let mut in_base = repo.entries_in(base, paths)?;
        let mut in_ours = repo.entries_in(ours, paths)?;
        let mut in_theirs = repo.entries_in(theirs, paths)?;
        let mut files = Vec::new();
        for &path in paths {
            let stages = Stages {
                merged: None,
                base: in_base.remove(path),
                ours: in_ours.remove(path),
                theirs: in_theirs.remove(path),
            };
            let (indexed, attributes) = (Stages::default(), Attributes::default());
            files.push(Conflict::of_markers(
                path.clone(),
                stages,
                indexed,
                attributes,
                true,
            ));
        }
        let entries = files.iter().flat_map(|file| file.stages.entries());
        let blobs = repo.blobs(entries.filter_map(TreeEntry::blob))?;
        let mut evidence = GatheredEvidence::default();
        evidence.add_history(repo, operation, &files.iter().collect::<Vec<_>>(), &blobs);
        Ok(Some(Self {
            files,
            blobs,
            evidence,
        }))
    }

    fn texts(&self, file: &Conflict) -> Option<Sides<&[u8]>> {
        let Stages {
            base, ours, theirs, ..
        } = &file.stages;
        texts_of(Sides::new(base, ours, theirs), &self.blobs)
    }
}

/// The evidence about a file that `git merge` has handed to the driver. Git does not tell a driver
/// which commits a rebase or a cherry-pick is about, so there is none for those. `merge` is what the
/// engine made of the file without evidence.
pub fn evidence_for_driver(
    repo: &Repo,
    path: &RepoPath,
    texts: Sides<&[u8]>,
    merge: &Merge,
) -> Result<Option<Evidence>> {
    let Some(theirs) = merged_by_caller() else {
        return Ok(None);
    };
    let [head] = repo.lookup(["HEAD"])?;
    let operation = Operation::in_memory(OperationKind::Merge, Party::new("HEAD", head), theirs);
    let Some(mut committed) = CommittedFiles::read(repo, &operation, &[path])? else {
        return Ok(None);
    };
    // Git also runs the driver to merge several merge bases, and on files that were renamed.
    let is_this_merge = |file: &Conflict| committed.texts(file) == Some(texts);
    if !committed.files.iter().all(is_this_merge) {
        return Ok(None);
    }
    committed
        .evidence
        .add_trees(repo, &operation, &[FirstMerge { path, texts, merge }]);
    Ok(committed.evidence.for_engine(path).cloned())
}

/// For those of `paths` whose history shows a better base than git's: the text of that base, or
/// `None` if the file does not exist there.
pub fn better_bases(
    repo: &Repo,
    operation: &Operation,
    paths: &[&RepoPath],
) -> Result<BTreeMap<RepoPath, Option<Vec<u8>>>> {
    let mut bases = BTreeMap::new();
    let Some(committed) = CommittedFiles::read(repo, operation, paths)? else {
        return Ok(bases);
    };
    let evidence = &committed.evidence;
    for file in &committed.files {
        let path = &file.path;
        let squashed = evidence.history.squashed_files.get(path);
        if let Some(later) = squashed.and_then(|squashed| squashed.later_side()) {
            let earlier = file.stages.side(later.other());
            let text = earlier.and_then(|entry| committed.blobs.get(&entry.id));
            bases.insert(path.clone(), text.map(<[u8]>::to_vec));
        } else if let (Some(texts), Some(evidence)) =
            (committed.texts(file), evidence.for_engine(path))
            && let Some(base) = better_base(texts, evidence)
        {
            bases.insert(path.clone(), Some(base));
        }
    }
    Ok(bases)
}
