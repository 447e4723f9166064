//! The one-line reasons for what happens to a file.

use std::collections::BTreeSet;

use mergefix_engine::{Merge, Side, Verdict};

use crate::repo::{Conflict, ConflictKind, Operation};
use crate::words::{count, some_of};

/// What makes this more than a conflict of texts.
pub fn describe(conflict: &Conflict, operation: &Operation) -> String {
    let lacking = conflict.absent_side().unwrap_or(Side::Theirs);
    let (without, with) = (
        &operation.party(lacking).name,
        &operation.party(lacking.other()).name,
    );
    let what = match conflict.kind {
        ConflictKind::ModifyDelete => format!("deleted in {without}, changed in {with}"),
        ConflictKind::RenameDelete => format!("deleted in {without}, renamed in {with}"),
        ConflictKind::RenameRename if conflict.related.is_empty() => {
            "the sides gave this name to different files".to_owned()
        }
        ConflictKind::RenameRename => {
            format!("renamed two ways, see {}", some_of(&conflict.related))
        }
        ConflictKind::RenameAdd => {
            "one side added a file here, the other renamed one to here".to_owned()
        }
        ConflictKind::DirectoryRename => {
            format!("{with} put it in a folder that {without} renamed, so git moved it here")
        }
        ConflictKind::FileDirectory => format!("a file in {with}, a folder in {without}"),
        ConflictKind::Type => "a different type of file on each side".to_owned(),
        ConflictKind::Mode => "executable on one side only".to_owned(),
        ConflictKind::Symlink => "the link points elsewhere on each side".to_owned(),
        ConflictKind::Submodule => "the submodule is at a different commit on each side".to_owned(),
        ConflictKind::Binary => "changed on both sides, and not text".to_owned(),
        ConflictKind::Number => "the other side took its number too".to_owned(),
        ConflictKind::Content | ConflictKind::AddAdd | ConflictKind::Markers => {
            "changed on both sides".to_owned()
        }
    };
    what + "; pick a side"
}

/// "settles 2 of 3 hunks (imports); 1 left: …".
pub fn summarise(merge: &Merge) -> String {
    let (mut settled, mut suggested, mut left) = (Vec::new(), Vec::new(), Vec::new());
    for hunk in merge.hunks() {
        match &hunk.verdict {
            Verdict::Settled(resolution) => settled.push(resolution),
            Verdict::Suggested(resolution) => suggested.push(resolution),
            Verdict::Left { reason } => left.push(reason),
        }
    }
    let rules = |resolutions: &[&mergefix_engine::Solution]| {
        some_of(
            resolutions
                .iter()
                .map(|resolution| resolution.rule.name())
                .collect::<BTreeSet<_>>(),
        )
    };
    let all = count(merge.hunks().count(), "hunk");
    let mut parts = Vec::new();
    match settled[..] {
        [] if merge.is_settled() => parts.push("the changes do not overlap".to_owned()),
        [] => {}
        [only] if merge.is_settled() => parts.push(format!("{}: {}", only.rule, only.reason)),
        _ if merge.is_settled() => parts.push(format!("settles {all} by {}", rules(&settled))),
        _ => parts.push(format!(
            "settles {} of {all} by {}",
            settled.len(),
            rules(&settled)
        )),
    }
    parts.extend(suggested.first().map(|first| {
        format!(
            "{} by {}: {}",
            count(suggested.len(), "suggestion"),
            rules(&suggested),
            first.reason
        )
    }));
    parts.extend(
        left.first()
            .map(|first| format!("{} left: {first}", count(left.len(), "hunk"))),
    );
    parts.extend(
        merge
            .note()
            .filter(|note| !merge.is_settled() && left.first().is_none_or(|first| first != note))
            .map(ToString::to_string),
    );
    parts.join("; ")
}
