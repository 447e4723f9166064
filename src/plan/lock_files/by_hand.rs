//! Works out how a person can resolve a lock file, for when mergefix cannot.

use mergefix_engine::internal::lock::{self, Pins};

use super::versions::LockVersions;
use crate::plan::file_plan::FilePlan;
use crate::plan::reason::{ManualRelock, PackagePin};
use crate::words::shell_word;

/// The steps for `file`, whose project is usually locked with `command`.
pub fn steps(file: &FilePlan, versions: &LockVersions, command: &str) -> ManualRelock {
    let manager = versions.manager;
    let start = versions.pins.side(versions.start);
    let other = versions.pins.side(versions.start.other());

    let packages = at_different_versions(start, other);
    let command = match manager.unpinning_command {
        Some(template) if !packages.is_empty() => template.replace("PACKAGES", &packages.join(" ")),
        _ => command.to_owned(),
    };
    let downgrades = lock::compare(versions.pins.as_ref(), start).downgrades;
    let at_risk = downgrades.iter().map(|downgrade| PackagePin {
        name: downgrade.name.to_owned(),
        version: downgrade.wanted.to_owned(),
    });
    ManualRelock {
        path: file.path().clone(),
        start: versions.start,
        command,
        rewritten_manifest: manager.rewrites_manifest.then_some(manager.manifest),
        at_risk: at_risk.collect(),
        side_names: file.side_names.clone(),
    }
}

/// The packages that both sides have, at different versions. Each is quoted for a shell.
fn at_different_versions(one: &Pins, other: &Pins) -> Vec<String> {
    one.differences(other)
        .into_iter()
        .filter(|name| !one.of(name).is_empty() && !other.of(name).is_empty())
        .map(shell_word)
        .collect()
}
