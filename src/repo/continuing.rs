//! Having git go on with a merge, a rebase, a cherry-pick, a revert or `git am` that has stopped.
//!
//! Git's own `--continue` sends the message through the editor's clean-up, which drops each line
//! that starts with `#`. So the commit is made here first wherever that can be done faithfully.

use std::time::SystemTime;

use bstr::ByteSlice;

use super::porcelain::{KEEP_MESSAGES, NO_RERERE_STAGING};
use super::{GitOutcome, ObjectId, Operation, OperationKind, Repo, TodoCommand};
use crate::error::{Context, Result};

/// Options with which `git commit` takes a message exactly as it is given.
const VERBATIM_COMMIT: [&str; 5] = [
    "commit",
    "--quiet",
    // With `commit.verbose`, git would cut the message at a scissors line.
    "--no-verbose",
    "--cleanup=verbatim",
    "--allow-empty-message",
];

/// Git puts this line before its own comments if `commit.cleanup` is `scissors`.
const SCISSORS: &str = "------------------------ >8 ------------------------";

impl Repo {
    /// Commits what is staged, and goes on to the next stop or to the end. If nothing is staged for a
    /// commit that is being applied, that commit is dropped.
    pub fn continue_operation(&self, operation: &Operation) -> Result<GitOutcome> {
        let is_empty = self.staged_paths()?.is_empty();
        let action = if is_empty { "--skip" } else { "--continue" };
        match operation.kind {
            OperationKind::Merge => self.commit_with_message_from("MERGE_MSG"),
            OperationKind::Squash => self.commit_with_message_from("SQUASH_MSG"),
            OperationKind::Am => self.go_on("am", action),
            OperationKind::Rebase if operation.applies_patches() => self.go_on("rebase", action),
            OperationKind::Rebase => self.continue_rebase(is_empty),
            kind @ (OperationKind::CherryPick | OperationKind::Revert) if is_empty => {
                self.go_on(kind.name(), action)
            }
            OperationKind::CherryPick | OperationKind::Revert => {
                match self.commit_with_message_from("MERGE_MSG")? {
                    Ok(()) => self.continue_sequence(),
                    failed => Ok(failed),
                }
            }
            _ => Ok(Ok(())),
        }
    }

    /// Goes on with a cherry-pick or a revert of several commits, whose current one is committed.
    pub fn continue_sequence(&self) -> Result<GitOutcome> {
        match self.sequence_kind() {
            Some(kind) => self.go_on(kind.name(), "--continue"),
            None => Ok(Ok(())),
        }
    }

    /// Whether a cherry-pick or a revert of several commits is unfinished, and which of them.
    pub fn sequence_kind(&self) -> Option<OperationKind> {
        let todo = self.state_file("sequencer/todo")?;
        Some(if todo.starts_with("revert") {
            OperationKind::Revert
        } else {
            OperationKind::CherryPick
        })
    }

    /// Whether nothing has been committed since that sequence stopped. `--continue` would then skip
    /// the commit at which it stopped.
    pub fn is_sequence_where_it_stopped(&self, head: Option<&ObjectId>) -> bool {
        self.state_file("sequencer/abort-safety")
            .and_then(ObjectId::parse)
            .as_ref()
            == head
    }

    /// Whether the commit at which a rebase has stopped is still to be made.
    pub fn has_uncommitted_pick(&self) -> bool {
        self.git_dir.join("MERGE_MSG").exists()
    }

    /// When the merge or rebase in progress was started. That tells it from an earlier attempt.
    pub fn operation_start(&self) -> Option<SystemTime> {
        let mut files = ["rebase-merge/orig-head", "MERGE_HEAD"].into_iter();
        files.find_map(|file| self.git_dir.join(file).metadata().ok()?.modified().ok())
    }

    fn go_on(&self, command: &str, action: &str) -> Result<GitOutcome> {
        let keeps_messages: &[&str] = if command == "am" { &[] } else { &KEEP_MESSAGES };
        self.attempt(
            &[&NO_RERERE_STAGING[..], keeps_messages, &[command, action]].concat(),
            "",
        )
    }

    /// The user's hooks run, as they do for git's own `--continue`.
    fn commit_with_message_from(&self, state_file: &str) -> Result<GitOutcome> {
        let file = self.git_dir.join(state_file);
        let message = std::fs::read(&file).cannot(format_args!("read {}", file.display()))?;
        let mut message = self.without_list_of_conflicts(&message).trim_end().to_vec();
        message.push(b'\n');
        self.attempt(&[&VERBATIM_COMMIT[..], &["--file=-"]].concat(), message)
    }

    /// `message` without the comment that git has added to its end.
    fn without_list_of_conflicts<'a>(&self, mut message: &'a [u8]) -> &'a [u8] {
        let sign = ["core.commentstring", "core.commentchar"]
            .into_iter()
            .find_map(|key| self.config.get(key))
            .filter(|sign| *sign != "auto")
            .unwrap_or("#");
        for heading in ["Conflicts:", SCISSORS] {
            if let Some(start) = message.rfind(format!("\n{sign} {heading}\n"))
                && message[start..]
                    .lines()
                    .all(|line| line.is_empty() || line.starts_with_str(sign))
            {
                message = &message[..=start];
            }
        }
        message
    }

    fn continue_rebase(&self, is_empty: bool) -> Result<GitOutcome> {
        let current = self.current_todo_command();
        let mut commands = self.todo_commands("rebase-merge/git-rebase-todo");
        let mut is_left_to_git = !is_empty;
        match self.options_to_commit_step(current, is_empty)? {
            Some(options) => {
                let options: Vec<&str> = options.iter().map(String::as_str).collect();
                let commit = [&VERBATIM_COMMIT[..], &["--no-verify"], &options].concat();
                if let Err(said) = self.attempt(&commit, "")? {
                    return Ok(Err(said));
                }
                is_left_to_git = false;
            }
            None => commands.extend(current.filter(|_| self.has_uncommitted_pick())),
        }

        let go_on = [&NO_RERERE_STAGING[..], &["rebase", "--continue"]].concat();
        if commands.iter().any(|command| command.opens_editor()) {
            return self.attempt_with_user(&go_on);
        }
        // Git writes comments into the messages that it combines, and has to strip them again.
        if is_left_to_git || commands.iter().any(|command| command.combines_messages()) {
            return self.attempt(&go_on, "");
        }
        self.go_on("rebase", "--continue")
    }

    /// How to make the commit that `git rebase --continue` would make now. `None` if there is none
    /// to make, or if only git can make it.
    fn options_to_commit_step(
        &self,
        command: Option<TodoCommand>,
        is_empty: bool,
    ) -> Result<Option<Vec<String>>> {
        let state = |name: &str| self.state_file(&format!("rebase-merge/{name}"));
        let [head, replayed] = self.lookup(["HEAD", "REBASE_HEAD"])?;
        let amends_head = head.is_some() && state("amend").and_then(ObjectId::parse) == head;
        let is_pending = self.has_uncommitted_pick() && replayed.is_some();
        let options: &[&str] = match command {
            // `git commit` has no option for this setting of the rebase.
            _ if state("cdate_is_adate").is_some() => return Ok(None),
            Some(TodoCommand::Merge {
                opens_editor: false,
            }) if is_pending => &["-C", "REBASE_HEAD"],
            _ if is_empty => return Ok(None),
            Some(TodoCommand::Edit | TodoCommand::Fixup) if amends_head => {
                &["--amend", "-C", "HEAD"]
            }
            Some(TodoCommand::Pick | TodoCommand::Edit) if is_pending => &["-C", "REBASE_HEAD"],
            _ => return Ok(None),
        };
        let mut options: Vec<String> = options.iter().map(|&option| option.to_owned()).collect();
        options.extend(state("signoff"));
        options.extend(state("gpg_sign_opt"));
        options.extend(state("ignore_date").map(|_| "--date=now".to_owned()));
        Ok(Some(options))
    }
}
