//! Finds the edits of a picked commit that the target has had already.
//!
//! This works in one direction only. A target that is an earlier state of the commit lacks other
//! commits, and taking the later state would bring in their changes too.

use std::ops::Range;

use super::edits::{BaseEdit, VersionEdits, VersionReader};
use crate::evidence::PickHistory;

/// The edits in conflict that the target has had, as they are or as a later commit of the rebased
/// branch left them.
pub fn edits_in_target(reader: &VersionReader, history: &PickHistory) -> Vec<BaseEdit> {
    if history.target.is_empty() {
        return Vec::new();
    }
    let picked = reader.edits(reader.texts.theirs.bytes);
    let current = reader.edits(reader.texts.ours.bytes);
    let later = reader.edits_of_each(&history.later);
    let mut inherited = reader.edits_of_each(&history.inherited);
    inherited.extend(history.fork.iter().map(|fork| reader.edits(fork)));
    let target = TargetVersions {
        versions: reader.edits_of_each(&history.target),
        inherited,
    };

    let mut found = Vec::new();
    for edit in picked.all() {
        if !reader.is_in_conflict(edit) || !reader.has_words(edit) || current.has(edit) {
            continue;
        }
        let mut states = std::iter::once(&picked).chain(&later);
        if states.any(|state| target.has_had(state.touching(&edit.lines), &edit.lines)) {
            found.push(edit.clone());
        }
    }
    found
}

/// The past of the branch to which the commit is applied.
struct TargetVersions {
    /// Newest first.
    versions: Vec<VersionEdits>,
    /// The versions whose edits the target did not get from the picked commit.
    inherited: Vec<VersionEdits>,
}

impl TargetVersions {
    /// Whether the target has had `state`, which is the edits at `lines` of the base, and has built
    /// on it since.
    fn has_had(&self, state: &[BaseEdit], lines: &Range<usize>) -> bool {
        let has_state = |version: &VersionEdits| state.iter().all(|edit| version.has(edit));
        if state.is_empty() || self.inherited.iter().any(has_state) {
            return false;
        }
        let Some(age) = self.versions.iter().position(has_state) else {
            return false;
        };
        // Whoever picks a commit again after it was reverted wants it back.
        let is_reverted = |newer: &VersionEdits| {
            let edits = newer.touching(lines);
            edits.is_empty()
                || self
                    .inherited
                    .iter()
                    .any(|old| old.touching(lines) == edits)
        };
        !self.versions[..age].iter().any(is_reverted)
    }
}
