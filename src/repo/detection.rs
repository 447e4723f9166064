//! Finding out which git operation stopped.
//!
//! libgit2 calls a squash merge and a stash pop "clean", and under reftable the pseudo-refs are not
//! files, so the signs are read here: through git where they are refs, from the git directory
//! where they are files, and from the labels of the markers where there is nothing else.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use mergefix_engine::Side;

use super::operation::{CHECKOUT_LABEL, RebaseState, STASH_LABEL};
use super::{FileState, ObjectId, Operation, OperationKind, Party, Repo, Stages, TreeEntry};
use crate::error::Result;
use crate::path::RepoPath;

/// The commits that git names while an operation is stopped.
struct StateRefs {
    merged: Option<ObjectId>,
    picked: Option<ObjectId>,
    reverted: Option<ObjectId>,
    /// The commit at which a rebase stopped.
    replayed: Option<ObjectId>,
}

/// The sign that tells which operation stopped.
enum StopSign {
    /// Markers with the label of a stash.
    StashLabel,
    AmFolder,
    /// The folder in which git keeps the state of a rebase.
    RebaseFolder(&'static str),
    MergeHead(ObjectId),
    CherryPickHead(ObjectId),
    RevertHead(ObjectId),
    SquashMessage(String),
    /// Markers with the label of `git checkout -m`.
    CheckoutLabel,
    /// Markers with some other label.
    OtherLabel(String),
    Nothing,
}

impl Repo {
    /// The operation that left `unmerged` behind.
    pub(super) fn operation(&self, unmerged: &BTreeMap<RepoPath, Stages>) -> Result<Operation> {
        let [head, merged, picked, reverted, replayed, auto_merge] = self.lookup([
            "HEAD",
            "MERGE_HEAD",
            "CHERRY_PICK_HEAD",
            "REVERT_HEAD",
            "REBASE_HEAD",
            "AUTO_MERGE",
        ])?;
        let refs = StateRefs {
            merged,
            picked,
            reverted,
            replayed,
        };
        let kind = if unmerged.is_empty() {
            OperationKind::None
        } else {
            OperationKind::Unknown
        };
        let branch = self
            .git
            .call(["symbolic-ref", "--quiet", "--short", "HEAD"])
            .text_if_any()?;
        let ours = Party::new(branch.as_deref().unwrap_or("HEAD"), head);
        let mut operation = Operation::in_memory(kind, ours, Party::new("the other side", None));
        operation.auto_merge = auto_merge;

        match self.stop_sign(&refs, unmerged) {
            StopSign::StashLabel => {
                self.describe_stash(&mut operation, self.stash_behind(unmerged)?)?
            }
            StopSign::AmFolder => {
                operation.kind = OperationKind::Am;
                operation.theirs.name = self.patch_name();
                operation.picked = self.applied_patch();
            }
            StopSign::RebaseFolder(folder) => self.describe_rebase(&mut operation, folder, refs)?,
            StopSign::MergeHead(commit) => self.describe_merge(&mut operation, commit)?,
            StopSign::CherryPickHead(commit) => {
                self.describe_cherry_pick(&mut operation, commit)?
            }
            StopSign::RevertHead(commit) => self.describe_revert(&mut operation, commit)?,
            StopSign::SquashMessage(message) => self.describe_squash(&mut operation, &message)?,
            StopSign::CheckoutLabel => {
                operation.kind = OperationKind::Checkout;
                operation.theirs.name = "local changes".to_owned();
                operation.own_side = Some(Side::Theirs);
                operation.own_commit = None;
            }
            StopSign::OtherLabel(label) => {
                operation.own_side = None;
                operation.theirs.name = label;
            }
            // A stash can conflict without markers, as when it changes a deleted file.
            StopSign::Nothing => match self.stash_behind(unmerged)? {
                Some(stash) => self.describe_stash(&mut operation, Some(stash))?,
                None => operation.own_side = None,
            },
        }
        Ok(operation)
    }

    /// Several signs can be there at once, such as a stash that is popped during a rebase. The
    /// innermost operation is the one that made the conflicts.
    fn stop_sign(&self, refs: &StateRefs, unmerged: &BTreeMap<RepoPath, Stages>) -> StopSign {
        let label = self.closing_label(unmerged);
        let rebase_folder = ["rebase-merge", "rebase-apply"]
            .into_iter()
            .find(|folder| self.git_dir.join(folder).is_dir());
        if label.as_deref() == Some(STASH_LABEL) && refs.merged.is_none() {
            StopSign::StashLabel
        } else if self.git_dir.join("rebase-apply/applying").exists() {
            StopSign::AmFolder
        } else if let Some(folder) = rebase_folder {
            StopSign::RebaseFolder(folder)
        } else if let Some(commit) = &refs.merged {
            StopSign::MergeHead(commit.clone())
        } else if let Some(commit) = &refs.picked {
            StopSign::CherryPickHead(commit.clone())
        } else if let Some(commit) = &refs.reverted {
            StopSign::RevertHead(commit.clone())
        } else if let Some(message) = self.state_file("SQUASH_MSG") {
            StopSign::SquashMessage(message)
        } else if label.as_deref() == Some(CHECKOUT_LABEL) {
            StopSign::CheckoutLabel
        } else {
            label.map_or(StopSign::Nothing, StopSign::OtherLabel)
        }
    }

    fn describe_merge(&self, operation: &mut Operation, merged: ObjectId) -> Result<()> {
        let message = self.state_file("MERGE_MSG").unwrap_or_default();
        let name = match merged_branch(&message) {
            Some(name) => name,
            None => self.name_of(&merged)?,
        };
        operation.kind = OperationKind::Merge;
        operation.theirs = Party::new(name, Some(merged));
        Ok(())
    }

    fn describe_cherry_pick(&self, operation: &mut Operation, picked: ObjectId) -> Result<()> {
        operation.kind = OperationKind::CherryPick;
        operation.theirs.name = self.name_of(&picked)?;
        operation.fixed_base = self.only_parent(&picked)?;
        operation.picked = Some(self.commit_in_sequence(&picked)?);
        // Without its base, the commit would be compared with the wrong one.
        if operation.fixed_base.is_some() {
            operation.theirs.commit = Some(picked);
        }
        Ok(())
    }

    /// A revert merges the commit's parent, with the commit itself as the base.
    fn describe_revert(&self, operation: &mut Operation, reverted: ObjectId) -> Result<()> {
        let name = format!("the revert of {}", reverted.short());
        operation.kind = OperationKind::Revert;
        operation.theirs = Party::new(name, self.only_parent(&reverted)?);
        operation.picked = Some(self.commit_in_sequence(&reverted)?);
        operation.fixed_base = Some(reverted);
        Ok(())
    }

    /// The message lists the squashed commits, newest first.
    fn describe_squash(&self, operation: &mut Operation, message: &str) -> Result<()> {
        operation.kind = OperationKind::Squash;
        let newest = message
            .lines()
            .find_map(|line| ObjectId::parse(line.strip_prefix("commit ")?.split(' ').next()?));
        if let Some(commit) = newest {
            operation.theirs = Party::new(self.name_of(&commit)?, Some(commit));
        }
        Ok(())
    }

    /// The merge that made `commit`, if it has exactly two parents.
    pub fn operation_of(&self, commit: &ObjectId) -> Result<Option<Operation>> {
        let [first, second, third] = [1, 2, 3].map(|parent| format!("{commit}^{parent}"));
        let [ours, theirs, more] = self.lookup([&first, &second, &third])?;
        if theirs.is_none() || more.is_some() {
            return Ok(None);
        }
        Ok(Some(Operation::past_merge([ours, theirs])))
    }

    /// The commit that stage 1 comes from. Finding it can mean walking history, so it is asked for.
    pub fn base_of(&self, operation: &Operation) -> Result<Option<ObjectId>> {
        match (
            &operation.fixed_base,
            &operation.ours.commit,
            &operation.theirs.commit,
        ) {
            (None, Some(ours), Some(theirs)) => self.merge_base(ours, theirs),
            (fixed, ..) => Ok(fixed.clone()),
        }
    }

    /// Git does not record which parent of a merge a cherry-pick or a revert was told to use.
    fn only_parent(&self, commit: &ObjectId) -> Result<Option<ObjectId>> {
        let [first, second] = self.lookup([&format!("{commit}^1"), &format!("{commit}^2")])?;
        Ok(if second.is_none() { first } else { None })
    }

    fn patch_name(&self) -> String {
        let message = self
            .state_file("rebase-apply/final-commit")
            .unwrap_or_default();
        match message.lines().next() {
            Some(subject) => format!("patch \"{subject}\""),
            None => "the patch".to_owned(),
        }
    }

    fn describe_rebase(
        &self,
        operation: &mut Operation,
        folder: &str,
        refs: StateRefs,
    ) -> Result<()> {
        let state = |name: &str| self.state_file(&format!("{folder}/{name}"));
        operation.kind = OperationKind::Rebase;
        operation.picked = self.rebased_commit()?;
        operation.own_commit = state("orig-head").and_then(ObjectId::parse);
        let onto = state("onto").and_then(ObjectId::parse);
        if let Some(onto) = &onto {
            operation.ours.name = self.name_of(onto)?;
        }
        operation.rebase = Some(RebaseState {
            onto,
            applies_patches: folder == "rebase-apply",
        });
        let branch =
            state("head-name").and_then(|name| Some(name.strip_prefix("refs/heads/")?.to_owned()));
        operation.theirs.name = branch.unwrap_or_else(|| "the rebased commits".to_owned());
        if refs.merged.is_some() {
            // A merge that is being redone has the user's commits on both sides.
            operation.own_side = None;
            operation.theirs.commit = refs.merged;
            return Ok(());
        }
        operation.own_side = Some(Side::Theirs);
        // At an `edit` stop the commit is made already, and the user may take it apart.
        let is_edit_stop = state("amend").is_some();
        if let Some(commit) = refs.replayed
            && !is_edit_stop
        {
            [operation.fixed_base] = self.lookup([&format!("{commit}^")])?;
            operation.theirs.commit = Some(commit);
        }
        Ok(())
    }

    fn describe_stash(&self, operation: &mut Operation, stash: Option<Party>) -> Result<()> {
        operation.kind = OperationKind::StashPop;
        operation.own_side = Some(Side::Theirs);
        operation.theirs = stash.unwrap_or(Party::new("the stash".to_owned(), None));
        operation.own_commit = operation.theirs.commit.clone();
        if let Some(commit) = &operation.theirs.commit {
            [operation.fixed_base] = self.lookup([&format!("{commit}^")])?;
        }
        Ok(())
    }

    /// The recent stash that holds stage 3 of a conflict, on top of its stage 1.
    fn stash_behind(&self, unmerged: &BTreeMap<RepoPath, Stages>) -> Result<Option<Party>> {
        /// A stash that was just popped is near the top, and each one costs two lookups.
        const RECENT: &str = "--max-count=10";
        let Some((path, stages)) = unmerged
            .iter()
            .max_by_key(|(_, stages)| stages.entries().count())
        else {
            return Ok(None);
        };
        let stashes = self
            .git
            .call([
                "log",
                "--walk-reflogs",
                "--format=%H %P",
                RECENT,
                "refs/stash",
                "--",
            ])
            .text_if_any()?;
        for (number, line) in stashes.unwrap_or_default().lines().enumerate() {
            let mut ids = line.split(' ').filter_map(ObjectId::parse);
            let (Some(stash), Some(parent)) = (ids.next(), ids.next()) else {
                continue;
            };
            if self.entry_in(&stash, path)? == stages.theirs
                && self.entry_in(&parent, path)? == stages.base
            {
                return Ok(Some(Party::new(format!("stash@{{{number}}}"), Some(stash))));
            }
        }
        Ok(None)
    }

    /// The label on the closing marker of one of the first conflicted files.
    fn closing_label(&self, unmerged: &BTreeMap<RepoPath, Stages>) -> Option<String> {
        /// Enough to get past files that are binary or resolved already.
        const FILES_TO_TRY: usize = 20;
        let two_sided = unmerged
            .iter()
            .filter(|(_, stages)| stages.ours.is_some() && stages.theirs.is_some());
        two_sided
            .take(FILES_TO_TRY)
            .find_map(|(path, stages)| self.closing_label_in(path, stages))
    }

    fn closing_label_in(&self, path: &RepoPath, stages: &Stages) -> Option<String> {
        let state = FileState::read(&self.root, path).ok()?;
        let blobs = self
            .blobs(stages.entries().filter_map(TreeEntry::blob))
            .ok()?;
        let committed: Vec<&[u8]> = stages
            .entries()
            .filter_map(|entry| blobs.get(&entry.id))
            .collect();
        // Markers that were committed earlier say nothing about this operation.
        let marker = state.bytes()?.lines().find(|line| {
            line.starts_with(b">>>>>>>") && !committed.iter().any(|text| text.contains_str(line))
        })?;
        let (_, label) = marker.split_once_str(" ")?;
        // After a rename the label is "NAME:PATH".
        Some(label.split_str(":").next()?.to_str_lossy().into_owned())
    }

    /// A branch or tag that points at `commit`, or its short id.
    fn name_of(&self, commit: &ObjectId) -> Result<String> {
        let refs = self.git.call([
            "for-each-ref",
            "--format=%(refname:short)",
            "--points-at",
            commit.as_str(),
        ]);
        let names = refs
            .args([
                "--sort=refname",
                "--sort=symref",
                "refs/heads",
                "refs/remotes",
                "refs/tags",
            ])
            .text()?;
        Ok(names.lines().next().unwrap_or(commit.short()).to_owned())
    }

    /// The text of a file in the git directory, if it is there.
    pub(super) fn state_file(&self, name: &str) -> Option<String> {
        let bytes = std::fs::read(self.git_dir.join(name)).ok()?;
        Some(bytes.trim().to_str_lossy().into_owned())
    }
}

/// The name in git's own merge message, which is the one that the user typed.
fn merged_branch(message: &str) -> Option<String> {
    let subject = message.lines().next()?;
    let rest = [
        "Merge branch '",
        "Merge remote-tracking branch '",
        "Merge tag '",
    ]
    .iter()
    .find_map(|start| subject.strip_prefix(start))?;
    let (name, rest) = rest.split_once('\'')?;
    // `git pull` names the remote's branch, which is often called the same as the user's.
    Some(if rest.starts_with(" of ") {
        format!("remote {name}")
    } else {
        name.to_owned()
    })
}
