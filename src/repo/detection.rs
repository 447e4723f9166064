//! Finding out which git operation stopped.
//!
//! libgit2 calls a squash merge and a stash pop "clean", and under reftable the pseudo-refs are not
//! files, so the signs are read here: through git where they are refs, from the git directory
//! where they are files, and from the labels of the markers where there is nothing else.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use mergefix_engine::Side;

use super::operation::{CHECKOUT_LABEL, STASH_LABEL};
use super::{FileState, ObjectId, Operation, OperationKind, Party, Repo, Stages};
use crate::error::Result;
use crate::path::RepoPath;

impl Repo {
    /// The operation that left `unmerged` behind.
    pub(super) fn operation(&self, unmerged: &BTreeMap<RepoPath, Stages>) -> Result<Operation> {
        use OperationKind as Kind;
        let [head, merged, picked, reverted, replayed, auto_merge] = self.lookup([
            "HEAD",
            "MERGE_HEAD",
            "CHERRY_PICK_HEAD",
            "REVERT_HEAD",
            "REBASE_HEAD",
            "AUTO_MERGE",
        ])?;
        let branch = self
            .git
            .call(["symbolic-ref", "--quiet", "--short", "HEAD"])
            .text_if_any()?;
        let kind = if unmerged.is_empty() {
            Kind::None
        } else {
            Kind::Unknown
        };
        let ours = Party::new(branch.as_deref().unwrap_or("HEAD"), head);
        let mut operation = Operation {
            auto_merge,
            ..Operation::in_memory(kind, ours, Party::new("the other side", None))
        };
        let rebase = ["rebase-merge", "rebase-apply"]
            .into_iter()
            .find(|folder| self.git_dir.join(folder).is_dir());
        let label = self.closing_label(unmerged);
        if label.as_deref() == Some(STASH_LABEL) && merged.is_none() {
            let stash = self.stash_behind(unmerged)?;
            self.describe_stash(&mut operation, stash)?;
        } else if self.git_dir.join("rebase-apply/applying").exists() {
            operation.kind = Kind::Am;
            operation.theirs.name = self.patch_name();
        } else if let Some(folder) = rebase {
            self.describe_rebase(&mut operation, folder, replayed, merged)?;
        } else if let Some(commit) = merged {
            operation.kind = Kind::Merge;
            let named = self
                .state_file("MERGE_MSG")
                .and_then(|message| merged_branch(&message));
            let name = named.map_or_else(|| self.name_of(&commit), Ok)?;
            operation.theirs = Party::new(name, Some(commit));
        } else if let Some(commit) = picked {
            operation.kind = Kind::CherryPick;
            operation.fixed_base = self.only_parent(&commit)?;
            let name = self.name_of(&commit)?;
            operation.theirs = Party::new(name, operation.fixed_base.as_ref().and(Some(commit)));
        } else if let Some(commit) = reverted {
            operation.kind = Kind::Revert;
            let parent = self.only_parent(&commit)?;
            operation.theirs = Party::new(format!("the revert of {}", commit.short()), parent);
            operation.fixed_base = Some(commit);
        } else if let Some(message) = self.state_file("SQUASH_MSG") {
            operation.kind = Kind::Squash;
            if let Some(commit) = message
                .lines()
                .find_map(|line| ObjectId::parse(line.strip_prefix("commit ")?.split(' ').next()?))
            {
                operation.theirs = Party::new(self.name_of(&commit)?, Some(commit));
            }
        } else if label.as_deref() == Some(CHECKOUT_LABEL) {
            operation.kind = Kind::Checkout;
            operation.theirs.name = "local changes".to_owned();
            (operation.own_side, operation.own_commit) = (Some(Side::Theirs), None);
        } else if let (None, Some(stash)) = (&label, self.stash_behind(unmerged)?) {
            self.describe_stash(&mut operation, Some(stash))?;
        } else {
            operation.own_side = None;
            operation.theirs.name = label.unwrap_or(operation.theirs.name);
        }
        Ok(operation)
    }

    /// The merge that made `commit`, if it has two parents.
    pub fn operation_of(&self, commit: &ObjectId) -> Result<Option<Operation>> {
        let [ours, theirs @ Some(_), None] = self.lookup(
            [1, 2, 3]
                .map(|parent| format!("{commit}^{parent}"))
                .each_ref()
                .map(String::as_str),
        )?
        else {
            return Ok(None);
        };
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
        Ok(first.filter(|_| second.is_none()))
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
        replayed: Option<ObjectId>,
        merged: Option<ObjectId>,
    ) -> Result<()> {
        let state = |name: &str| self.state_file(&format!("{folder}/{name}"));
        operation.kind = OperationKind::Rebase;
        operation.own_commit = state("orig-head").and_then(ObjectId::parse);
        if let Some(onto) = state("onto").and_then(ObjectId::parse) {
            operation.ours.name = self.name_of(&onto)?;
        }
        let branch =
            state("head-name").and_then(|name| Some(name.strip_prefix("refs/heads/")?.to_owned()));
        operation.theirs.name = branch.unwrap_or_else(|| "the rebased commits".to_owned());
        if merged.is_some() {
            // A merge that is being redone has the user's commits on both sides.
            (operation.own_side, operation.theirs.commit) = (None, merged);
        } else {
            operation.own_side = Some(Side::Theirs);
            // At an `edit` stop the commit is made already, and the user may take it apart.
            let replayed = replayed.filter(|_| state("amend").is_none());
            if let Some(commit) = &replayed {
                [operation.fixed_base] = self.lookup([&format!("{commit}^")])?;
            }
            operation.theirs.commit = replayed;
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
        let two_sided = unmerged
            .iter()
            .filter(|(_, stages)| stages.ours.is_some() && stages.theirs.is_some());
        two_sided.take(20).find_map(|(path, stages)| {
            let state = FileState::read(&self.root, path).ok()?;
            // Markers that were committed earlier say nothing about this operation.
            let committed = self
                .blobs(stages.entries().filter_map(|entry| entry.blob()))
                .ok()?;
            let is_new = |line: &&[u8]| {
                !stages
                    .entries()
                    .filter_map(|entry| committed.get(&entry.id))
                    .any(|text| text.contains_str(line))
            };
            let marker = state
                .bytes()?
                .lines()
                .filter(|line| line.starts_with(b">>>>>>>"))
                .find(is_new)?;
            let label = marker.split_once_str(" ")?.1;
            // After a rename the label is "NAME:PATH".
            Some(label.split_str(":").next()?.to_str_lossy().into_owned())
        })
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

    fn state_file(&self, name: &str) -> Option<String> {
        Some(
            std::fs::read(self.git_dir.join(name))
                .ok()?
                .trim()
                .to_str_lossy()
                .into_owned(),
        )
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
