//! Says what history shows: a squash, a later state, or a commit that a cherry-pick needs.

use std::fmt::{self, Display, Formatter};

use mergefix_engine::Side;

use crate::plan::FilePlan;
use crate::plan::reason::{HistoryGap, SquashSummary};
use crate::repo::ObjectId;
use crate::words::{count, some_of};

pub fn squashed(squash: &SquashSummary) -> String {
    format!(
        "{} already has {} of {}, as of commit {}, so only the changes after them are merged",
        squash.side_name,
        count(squash.original_count, "commit"),
        squash.original_side_name,
        squash.commit.short()
    )
}

pub fn commit_in_squash(commit: &ObjectId, squash: &SquashSummary) -> String {
    format!(
        "the changes of commit {} are dropped, since {} already has them, as of commit {}",
        commit.short(),
        squash.side_name,
        squash.commit.short()
    )
}

pub fn later_state(file: &FilePlan, later: Side) -> String {
    let name = file.side_names.of(later);
    let taken = match file.conflict.version(later) {
        Some(_) => format!("takes the file from {name}"),
        None => format!("leaves the file out, as {name} does"),
    };
    let earlier = file.side_names.of(later.other());
    format!("{taken}, since {name} has already had all of {earlier}'s changes to it")
}

pub fn missing_file(changer: &str, target: &str) -> String {
    format!("{changer} edits this file, which {target} never had")
}

/// `None` if the commits are not known.
pub fn missing_commits(file: &FilePlan) -> Option<String> {
    let (mut lacking, mut backported) = (Vec::new(), Vec::new());
    for commit in &file.missing_commits {
        let name = format!("{} \"{}\"", commit.id.short(), commit.subject);
        match &commit.backport {
            Some(backport) => backported.push(format!("{name} ({})", backport.short())),
            None => lacking.push(name),
        }
    }
    let target = file.side_names.of(Side::Ours);
    let mut parts = Vec::new();
    if !lacking.is_empty() {
        parts.push(format!("{target} lacks {}", some_of(lacking)));
    }
    if !backported.is_empty() {
        parts.push(format!(
            "{target} has a different version of {}",
            some_of(backported)
        ));
    }
    (!parts.is_empty()).then(|| parts.join("; "))
}

impl Display for HistoryGap {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::ShallowClone => out.write_str(
                "this is a shallow clone, so mergefix may lack the history that would resolve \
                 more; `git fetch --unshallow` brings it",
            ),
            Self::PartialClone => out.write_str(
                "this partial clone lacks earlier versions of the conflicted files, and mergefix \
                 does not fetch them; a full clone may resolve more",
            ),
            Self::Unreadable(error) => {
                write!(
                    out,
                    "the history of the conflicted files is not used: {error}"
                )
            }
        }
    }
}
