//! The words for a finding of `verify`: its message, and the name and summary of its kind.

use std::fmt::{self, Display};

use crate::verify::{FailedCheck, FileLoss, FindingKind, HowMerged, Problem, SideCommits};
use crate::words::some_of;

/// The name of `kind` in JSON, in SARIF and in GitHub's annotations.
pub fn kind_name(kind: FindingKind) -> &'static str {
    match kind {
        FindingKind::Unmerged => "unmerged",
        FindingKind::Marker => "marker",
        FindingKind::NumberClash => "number-clash",
        FindingKind::MigrationFork => "migration-fork",
        FindingKind::LostChange => "lost-change",
        FindingKind::Doubled => "doubled",
        FindingKind::Misplaced => "misplaced",
        FindingKind::Syntax => "syntax",
        FindingKind::ReleasedBullet => "released-bullet",
        FindingKind::RemovedName => "removed-name",
        FindingKind::Fixme => "fixme",
        FindingKind::Check => "check",
    }
}

/// "error" or "warning", which JSON, SARIF and GitHub's annotations all use.
pub fn severity_name(kind: FindingKind) -> &'static str {
    if kind.is_error() { "error" } else { "warning" }
}

/// One sentence that says what `kind` means, for the list of rules in SARIF.
pub fn kind_summary(kind: FindingKind) -> &'static str {
    match kind {
        FindingKind::Unmerged => "A path is still unmerged",
        FindingKind::Marker => "Conflict markers are left in a file",
        FindingKind::NumberClash => "Two records have one number",
        FindingKind::MigrationFork => "Two Django migrations have one parent",
        FindingKind::LostChange => "The result lacks a change that one side made cleanly",
        FindingKind::Doubled => "A block, key, declaration or heading appears twice",
        FindingKind::Misplaced => "An addition is not in the block or section that it was added to",
        FindingKind::Syntax => "Both sides parse, and the result does not",
        FindingKind::ReleasedBullet => "A changelog entry slid into a released section",
        FindingKind::RemovedName => "New lines use a name that the other side removed",
        FindingKind::Fixme => "A resolution added or dropped a FIXME",
        FindingKind::Check => "One of the policy's checks failed",
    }
}

/// The message of a finding, which follows its `path:line:`.
impl Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unmerged => write!(out, "unmerged: resolve it, then `git add` or `git rm` it"),
            Self::ConflictMarkers { last_line } => {
                write!(out, "conflict markers, down to line {last_line}")
            }
            Self::PartialConflictMarkers { last_line } => {
                write!(
                    out,
                    "part of a conflict's markers, down to line {last_line}"
                )
            }
            Self::StrayMarker => write!(out, "a stray conflict marker"),
            Self::NumberClash { number, other } => {
                write!(out, "number {number} is also that of {other}")
            }
            Self::MigrationFork { other } => write!(
                out,
                "forks from the same parent as {other}; \
                 make one depend on the other, or run `makemigrations --merge`"
            ),
            Self::LostFileChange { side_name, loss } => {
                write!(out, "{side_name} {}", loss_text(*loss))
            }
            Self::Damage(damage, names) => write!(out, "{}", names.word(&damage.reason)),
            Self::FixmeAdded { text } => write!(out, "the resolution added \"{text}\""),
            Self::FixmeDropped { text } => write!(out, "the resolution dropped \"{text}\""),
            Self::CheckFailed { check, history } => {
                out.write_str(&failed_check_text(check, history.as_ref()))
            }
        }
    }
}

/// Follows the name of the side whose change was lost.
fn loss_text(loss: FileLoss) -> &'static str {
    match loss {
        FileLoss::AddedFileMissing => "added this file, and the result lacks it",
        FileLoss::ChangedFileMissing => "changed this file, and the result lacks it",
        FileLoss::DeletedFileKept => "deleted this file, and the result still has it",
        FileLoss::ChangeReverted => "changed this file, and the result is as it was before",
    }
}

fn failed_check_text(check: &FailedCheck, history: Option<&HowMerged>) -> String {
    let failure = format!(
        "the {} check (`{}`) {}",
        check.kind, check.command, check.how_it_ended
    );
    match history {
        None => failure,
        Some(HowMerged::HadConflict) => format!("{failure}; this file had a conflict"),
        Some(HowMerged::MergedCleanly([ours, theirs])) => format!(
            "{failure}; this file had no conflict. Commits that touch it, on {}; on {}",
            commits_text(ours),
            commits_text(theirs)
        ),
    }
}

fn commits_text(side: &SideCommits) -> String {
    if side.commits.is_empty() {
        return format!("{}: none", side.side_name);
    }
    let commits = side
        .commits
        .iter()
        .map(|(id, subject)| format!("{} \"{subject}\"", id.short()));
    format!("{}: {}", side.side_name, some_of(commits))
}
