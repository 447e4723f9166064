//! How far git is in a rebase, in `git am`, or in a cherry-pick or a revert of several commits.
//!
//! Git has no command that tells, so this reads the same state files as `git status` and git's own
//! shell prompt do.

use serde::{Deserialize, Serialize};

use super::{ObjectId, Repo};
use crate::error::Result;

/// The commit or patch at which an operation has stopped. It is stored in the record.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PickedCommit {
    /// `None` for a patch.
    pub id: Option<ObjectId>,
    pub subject: String,
    /// Its place among the commits of the operation, counted from 1.
    pub number: usize,
    pub total: usize,
}

/// A line of the to-do list of a rebase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TodoCommand {
    Pick,
    Reword,
    Edit,
    Squash,
    /// A plain `fixup`, which keeps the earlier commit's message.
    Fixup,
    /// `fixup -C` or `fixup -c`.
    FixupWithMessage {
        opens_editor: bool,
    },
    Merge {
        opens_editor: bool,
    },
    Break,
    Exec,
    /// It makes no commit, and never stops.
    Other,
}

impl TodoCommand {
    /// `None` for a comment or a blank line.
    fn parse(line: &str) -> Option<Self> {
        let mut words = line.split_whitespace();
        let name = words
            .next()
            .filter(|name| name.starts_with(char::is_alphabetic))?;
        let option = words.next();
        let opens_editor = option == Some("-c");
        Some(match name {
            "pick" | "p" | "revert" => Self::Pick,
            "reword" | "r" => Self::Reword,
            "edit" | "e" => Self::Edit,
            "squash" | "s" => Self::Squash,
            "fixup" | "f" if matches!(option, Some("-c" | "-C")) => {
                Self::FixupWithMessage { opens_editor }
            }
            "fixup" | "f" => Self::Fixup,
            "merge" | "m" => Self::Merge { opens_editor },
            "break" | "b" => Self::Break,
            "exec" | "x" => Self::Exec,
            _ => Self::Other,
        })
    }

    fn applies_commit(self) -> bool {
        !matches!(self, Self::Break | Self::Exec | Self::Other)
    }

    pub(super) fn combines_messages(self) -> bool {
        matches!(
            self,
            Self::Squash | Self::Fixup | Self::FixupWithMessage { .. }
        )
    }

    pub(super) fn opens_editor(self) -> bool {
        match self {
            Self::Reword | Self::Squash => true,
            Self::FixupWithMessage { opens_editor } | Self::Merge { opens_editor } => opens_editor,
            _ => false,
        }
    }
}

impl Repo {
    /// The commands in one of git's state files. There are none if the file does not exist.
    pub(super) fn todo_commands(&self, file: &str) -> Vec<TodoCommand> {
        let list = self.state_file(file).unwrap_or_default();
        list.lines().filter_map(TodoCommand::parse).collect()
    }

    /// The command at which a rebase has stopped. `git rebase --apply` has none.
    pub fn current_todo_command(&self) -> Option<TodoCommand> {
        self.todo_commands("rebase-merge/done").pop()
    }

    /// The commit that a rebase is applying, or has just applied.
    pub(super) fn rebased_commit(&self) -> Result<Option<PickedCommit>> {
        if self.git_dir.join("rebase-apply").is_dir() {
            return Ok(self.applied_patch());
        }
        if !self
            .current_todo_command()
            .is_some_and(TodoCommand::applies_commit)
        {
            return Ok(None);
        }
        // Git names the commit as `REBASE_HEAD` only once it has stopped, which is too late for a
        // merge driver.
        let done = self.state_file("rebase-merge/done").unwrap_or_default();
        let last_words = done.lines().last().unwrap_or_default().split(' ');
        let Some(id) = last_words.take(3).find_map(ObjectId::parse) else {
            return Ok(None);
        };
        let number = self.count_commits("rebase-merge/done");
        let total = number + self.count_commits("rebase-merge/git-rebase-todo");
        self.picked_commit(id, number, total).map(Some)
    }

    /// `commit` as a part of a cherry-pick or a revert. Git does not count the commits that were
    /// skipped before it, so neither does this.
    pub(super) fn commit_in_sequence(&self, commit: &ObjectId) -> Result<PickedCommit> {
        let mut done = 0;
        if let Some(start) = self.state_file("sequencer/head").and_then(ObjectId::parse) {
            let count = ["rev-list", "--count", &format!("{start}..HEAD"), "--"];
            let count = self.git.call(count).text_if_any()?;
            done = count.and_then(|count| count.parse().ok()).unwrap_or(0);
        }
        // The list starts with the commit at which git has stopped.
        let left = self.count_commits("sequencer/todo").max(1);
        self.picked_commit(commit.clone(), done + 1, done + left)
    }

    pub(super) fn applied_patch(&self) -> Option<PickedCommit> {
        let state = |name: &str| self.state_file(&format!("rebase-apply/{name}"));
        let message = state("final-commit")?;
        Some(PickedCommit {
            id: state("original-commit").and_then(ObjectId::parse),
            subject: message.lines().next()?.to_owned(),
            number: state("next")?.parse().ok()?,
            total: state("last")?.parse().ok()?,
        })
    }

    fn picked_commit(&self, id: ObjectId, number: usize, total: usize) -> Result<PickedCommit> {
        let commit = self.log(&["-1", id.as_str()])?.pop();
        Ok(PickedCommit {
            id: Some(id),
            subject: commit.map(|commit| commit.subject).unwrap_or_default(),
            number,
            total,
        })
    }

    fn count_commits(&self, file: &str) -> usize {
        let commands = self.todo_commands(file).into_iter();
        commands.filter(|command| command.applies_commit()).count()
    }
}
