//! Which git operation stopped, and what stands behind each side.
//!
//! libgit2 calls a squash merge and a stash pop "clean", and under reftable the pseudo-refs are not
//! files, so the signs are read here: through git where they are refs, from the git directory
//! where they are files, and from the labels of the markers where there is nothing else.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use serde::{Deserialize, Serialize};

use super::{FileState, ObjectId, Repo, Stages};
use crate::error::Result;
use crate::merge::Side;
use crate::path::RepoPath;

const STASH_LABEL: &str = "Stashed changes";
const CHECKOUT_LABEL: &str = "local";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum OperationKind {
    Merge,
    Squash,
    Rebase,
    CherryPick,
    Revert,
    Am,
    StashPop,
    /// `git checkout -m` or `git switch -m`.
    Checkout,
    /// There are conflicts, but nothing says what made them.
    Unknown,
    None,
}

impl OperationKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Merge => "merge",
            Self::Squash => "squash merge",
            Self::Rebase => "rebase",
            Self::CherryPick => "cherry-pick",
            Self::Revert => "revert",
            Self::Am => "git am",
            Self::StashPop => "stash pop",
            Self::Checkout => "checkout",
            Self::Unknown | Self::None => "merge of some kind",
        }
    }
}

/// One side of the operation.
#[derive(Clone, Debug)]
pub struct Party {
    /// The branch, or failing that the commit.
    pub name: String,
    pub commit: Option<ObjectId>,
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub kind: OperationKind,
    pub ours: Party,
    pub theirs: Party,
    /// The side that holds the user's own work, if that can be told.
    pub own_side: Option<Side>,
    /// The user's work as it was before the operation, where a commit holds it.
    pub own_commit: Option<ObjectId>,
    /// The commit that both sides are compared with, where the operation fixes it.
    pub fixed_base: Option<ObjectId>,
    /// The tree that git wrote to the work tree. It can be left over from an earlier operation.
    pub auto_merge: Option<ObjectId>,
}

impl Operation {
    /// An operation that is not taking place in the work tree.
    pub fn in_memory(
        kind: OperationKind,
        ours: Party,
        theirs: Party,
        base: Option<ObjectId>,
    ) -> Self {
        let (own_side, own) = if kind == OperationKind::Rebase {
            (Side::Theirs, &theirs)
        } else {
            (Side::Ours, &ours)
        };
        Self {
            kind,
            own_commit: own.commit.clone(),
            ours,
            theirs,
            own_side: Some(own_side),
            fixed_base: base,
            auto_merge: None,
        }
    }

    pub fn party(&self, side: Side) -> &Party {
        match side {
            Side::Ours => &self.ours,
            Side::Theirs => &self.theirs,
        }
    }

    /// The label for closing markers. Where git's own is the only sign of the operation, it is kept.
    pub fn their_marker_label(&self) -> &str {
        match self.kind {
            OperationKind::StashPop => STASH_LABEL,
            OperationKind::Checkout => CHECKOUT_LABEL,
            _ => &self.theirs.name,
        }
    }

    /// Differs once the operation has been committed, continued or aborted. Journals store it.
    pub fn identity(&self) -> String {
        let id =
            |commit: &Option<ObjectId>| commit.as_ref().map_or("-".to_owned(), ObjectId::to_string);
        // These leave no trace once their conflicts are staged.
        let is_traceless = matches!(self.kind, OperationKind::StashPop | OperationKind::Checkout);
        format!(
            "{} {}",
            id(&self.ours.commit),
            id(if is_traceless {
                &None
            } else {
                &self.theirs.commit
            })
        )
    }
}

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
        let mut operation = Operation {
            kind: if unmerged.is_empty() {
                Kind::None
            } else {
                Kind::Unknown
            },
            ours: Party {
                name: branch.unwrap_or_else(|| "HEAD".to_owned()),
                commit: head.clone(),
            },
            theirs: Party {
                name: "the other side".to_owned(),
                commit: None,
            },
            own_side: Some(Side::Ours),
            own_commit: head,
            fixed_base: None,
            auto_merge,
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
            let subject = self
                .state_file("rebase-apply/final-commit")
                .and_then(|text| Some(text.lines().next()?.to_owned()));
            operation.theirs.name = subject.map_or("the patch".to_owned(), |subject| {
                format!("patch \"{subject}\"")
            });
        } else if let Some(folder) = rebase {
            self.describe_rebase(&mut operation, folder, replayed, merged)?;
        } else if let Some(commit) = merged {
            operation.kind = Kind::Merge;
            let named = self
                .state_file("MERGE_MSG")
                .and_then(|message| merged_branch(&message));
            operation.theirs = Party {
                name: named.map_or_else(|| self.name_of(&commit), Ok)?,
                commit: Some(commit),
            };
        } else if let Some(commit) = picked {
            operation.kind = Kind::CherryPick;
            [operation.fixed_base] = self.lookup([&format!("{commit}^")])?;
            operation.theirs = Party {
                name: self.name_of(&commit)?,
                commit: Some(commit),
            };
        } else if let Some(commit) = reverted {
            operation.kind = Kind::Revert;
            let [parent] = self.lookup([&format!("{commit}^")])?;
            operation.theirs = Party {
                name: format!("the revert of {}", commit.short()),
                commit: parent,
            };
            operation.fixed_base = Some(commit);
        } else if let Some(message) = self.state_file("SQUASH_MSG") {
            operation.kind = Kind::Squash;
            if let Some(commit) = message
                .lines()
                .find_map(|line| ObjectId::parse(line.strip_prefix("commit ")?.split(' ').next()?))
            {
                operation.theirs = Party {
                    name: self.name_of(&commit)?,
                    commit: Some(commit),
                };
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
        let party = |name: &str, commit| Party {
            name: name.to_owned(),
            commit,
        };
        Ok(Some(Operation::in_memory(
            OperationKind::Merge,
            party("the first parent", ours),
            party("the second parent", theirs),
            None,
        )))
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
        operation.theirs = stash.unwrap_or(Party {
            name: "the stash".to_owned(),
            commit: None,
        });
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
                return Ok(Some(Party {
                    name: format!("stash@{{{number}}}"),
                    commit: Some(stash),
                }));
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
