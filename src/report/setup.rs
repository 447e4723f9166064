//! The output of `mergefix init`, for the terminal and as JSON.

use serde_json::json;

use super::json::document;
use crate::setup::SetupChange;

pub fn text(changes: &[SetupChange]) -> String {
    messages(changes).join("\n") + "\n"
}

/// `policy` is the text of the policy that was written, or in a dry run would be.
pub fn json(changes: &[SetupChange], policy: Option<&str>) -> String {
    document(json!({ "success": true, "message": messages(changes).join(" "), "policy": policy }))
}

fn messages(changes: &[SetupChange]) -> Vec<String> {
    let mut messages = Vec::new();
    for change in changes {
        if let SetupChange::PolicyWritten {
            replaced: Some(old),
            ..
        } = change
        {
            messages.push(format!("The old policy is kept in {}.", old.place));
        }
        messages.push(message(change));
    }
    messages
}

fn message(change: &SetupChange) -> String {
    const HOOKS: &str = "the pre-commit, pre-merge-commit and pre-push checks";
    match change {
        SetupChange::PolicyWritten { file_name, .. } => {
            format!("Wrote {file_name}. Read it, try it with `mergefix replay`, and commit it.")
        }
        SetupChange::DriverInstalled {
            other_default: None,
        } => "Registered the merge driver for every file that has no merge attribute of its own. \
             It needs mergefix on PATH. Git does not pass `-X ours` or `-X theirs` to a driver."
            .to_owned(),
        SetupChange::DriverInstalled {
            other_default: Some(other),
        } => format!(
            "Registered the merge driver. merge.default stays {other}, \
             so give files the attribute merge=mergefix to use it."
        ),
        SetupChange::DriverRemoved => "Removed the merge driver.".to_owned(),
        SetupChange::HooksInstalled { folder } => {
            format!("Installed {HOOKS} in {}.", folder.display())
        }
        SetupChange::HooksRemoved { folder } => format!("Removed {HOOKS} in {}.", folder.display()),
        SetupChange::SpeckitWritten { folder } => format!(
            "Wrote a Spec Kit extension. Install it with `specify extension add --dev {}`.",
            folder.shell_word()
        ),
        SetupChange::SpeckitRemoved => "Removed the Spec Kit extension's source. \
             If it is installed, run `specify extension remove mergefix`."
            .to_owned(),
    }
}
