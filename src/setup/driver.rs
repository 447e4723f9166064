//! Registering mergefix as git's merge driver in one repository.
//!
//! It becomes `merge.default`. That way no attributes file changes, and each file that has a
//! `merge` or `binary` attribute keeps it.

use super::{SetupAction, SetupChange};
use crate::error::Result;
use crate::repo::Repo;

/// If a driver cannot start, git keeps our version with no markers. So where mergefix is missing,
/// git's own merge is used. Git before 2.44 does not fill in the labels `%S`, `%X` and `%Y`, and
/// they must not reach the file.
const DRIVER_COMMAND: &str = "if command -v mergefix >/dev/null; \
    then mergefix merge-file %O %A %B --path %P --marker-size %L --labels %S %X %Y; \
    else set -- %S %X %Y; test \"$2\" != %%X || set -- base ours theirs; \
    git merge-file --marker-size %L -L \"$2\" -L \"$1\" -L \"$3\" %A %O %B || exit 1; fi";

pub fn set_up_driver(repo: &Repo, action: SetupAction) -> Result<SetupChange> {
    // A default driver of the user's own is left alone. `text` is git's built-in one.
    let other_default = repo
        .config()
        .get("merge.default")
        .filter(|name| !matches!(*name, "mergefix" | "text"));
    let mut settings = Vec::new();
    if other_default.is_none() {
        settings.push(("merge.default", "mergefix"));
    }
    settings.push(("merge.mergefix.name", "mergefix's syntax-aware merge"));
    settings.push(("merge.mergefix.driver", DRIVER_COMMAND));
    for (key, value) in settings {
        match action {
            SetupAction::Install => repo.set_config(key, Some(value))?,
            SetupAction::Remove => repo.set_config(key, None)?,
        }
    }
    Ok(match action {
        SetupAction::Install => SetupChange::DriverInstalled {
            other_default: other_default.map(str::to_owned),
        },
        SetupAction::Remove => SetupChange::DriverRemoved,
    })
}
