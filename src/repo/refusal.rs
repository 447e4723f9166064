//! Running the git commands that may stop short for a reason that the user must hear of: a conflict,
//! a hook, a rejected push.

use std::process::Output;

use bstr::ByteSlice;

use super::Repo;
use crate::error::{Error, Result};

/// How such a command ended. `Err` holds what git said when it stopped short.
pub type GitOutcome = std::result::Result<(), String>;

pub(super) fn outcome_of(output: Output) -> GitOutcome {
    if output.status.success() {
        return Ok(());
    }
    let said = [output.stdout, output.stderr].concat();
    let said = said.to_str_lossy();
    // It becomes part of one error of ours, which has its own prefix and hint.
    let lines = said
        .lines()
        .filter(|line| !line.starts_with("hint:"))
        .map(|line| {
            line.trim_start_matches("error: ")
                .trim_start_matches("fatal: ")
        });
    Err(lines.collect::<Vec<_>>().join("\n  "))
}

impl Repo {
    /// Runs a command that may check out other files, and with them other attributes.
    pub(super) fn attempt(
        &self,
        arguments: &[&str],
        input: impl AsRef<[u8]>,
    ) -> Result<GitOutcome> {
        self.attributes.borrow_mut().clear();
        let output = self
            .in_users_folder(&self.git)
            .call(arguments)
            .env("GIT_EDITOR", "true")
            .input(input.as_ref())
            .finish()?;
        Ok(outcome_of(output))
    }

    /// Like [`Self::attempt`], for a command that may open the user's editor. What it prints goes to
    /// standard error, where the user sees it at once.
    pub(super) fn attempt_with_user(&self, arguments: &[&str]) -> Result<GitOutcome> {
        self.attributes.borrow_mut().clear();
        let call = self.in_users_folder(&self.git).call(arguments);
        Ok(if call.printing_to_stderr().attended()? {
            Ok(())
        } else {
            Err("its message is above".to_owned())
        })
    }

    /// Runs a command whose refusal is an error like any other.
    pub(super) fn insist(&self, arguments: &[&str]) -> Result<()> {
        self.attempt(arguments, "")?
            .map_err(|said| Error::new(format!("git {} failed: {said}", arguments[0])))
    }
}
