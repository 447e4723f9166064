//! The line that says what happens to a file, whether it is in conflict or only changes with one.

use std::fmt::{self, Display, Formatter};

use mergefix_engine::{RuleId, Side};

use super::{history, hunks, lock_file, moved_code, renumber};
use crate::path::RepoPath;
use crate::plan::reason::{
    CARRY_RULE, EditObstacle, EditReason, FileEffect, HandEdit, ManualReason, TakenVersion,
};
use crate::plan::{EditReasons, FilePlan, FileReason};
use crate::policy::literal_glob;
use crate::repo::ConflictKind;
use crate::words::{count, some_of};

impl Display for FileReason<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (Self::Effect(file) | Self::EffectAndSource(file)) = self;
        write!(out, "{}", effect(file))?;
        if let Some(commits) = history::missing_commits(file) {
            write!(out, "; {commits}")?;
        }
        for lines in &file.moved_lines {
            write!(out, "; {}", moved_code::deleted_lines(lines))?;
        }
        match self {
            Self::Effect(_) => Ok(()),
            Self::EffectAndSource(_) => write!(out, " [{}]", file.source),
        }
    }
}

fn effect(file: &FilePlan) -> String {
    match &file.effect {
        FileEffect::Merged => hunks::summary(file),
        FileEffect::LeftWithoutMarkers => format!(
            "{}; it has no markers, since git takes UTF-16 for binary",
            hunks::summary(file)
        ),
        FileEffect::PrefersSide(side) => format!(
            "takes {} in {}, and keeps the clean changes of both",
            file.side_names.of(*side),
            hunks::number_of(file)
        ),
        FileEffect::TakesSide {
            side,
            version,
            dropped_changes,
        } => taken_side(file, *side, version, *dropped_changes),
        FileEffect::TakesLaterState(side) => history::later_state(file, *side),
        FileEffect::TakesGeneratedVersion(side) => format!(
            "takes the generated file from {}; the changes of {} add nothing to it",
            file.side_names.of(*side),
            file.side_names.of(side.other())
        ),
        FileEffect::DeletedAndChanged(moved_to) => moved_code::deleted_file(moved_to, file),

        FileEffect::Regenerates(command) => format!("regenerates it with `{command}`"),
        FileEffect::NeedsPackageManager => "needs its package manager".into(),
        FileEffect::LockFile(effect) => lock_file::effect(effect, file),
        FileEffect::WaitsForSources { awaited, command } => {
            format!("waits for {}, then `{command}`", some_of(awaited))
        }
        FileEffect::WaitsForRelatedPath(other) => format!("one conflict with {other}, which stays"),

        FileEffect::RenumbersEntries => format!(
            "renumbers the branch's entries ({}); {}",
            some_of(file.renumbered.iter().map(renumber::old_and_new)),
            hunks::summary(file)
        ),
        FileEffect::RenumbersRecord { to, cause } => format!(
            "{}; the branch's becomes {to}",
            renumber::cause(cause, &file.side_names)
        ),
        FileEffect::SimilarRecords => {
            "both sides added a record with this name, and they are much \
            alike; if they are two records, give the branch's the next free number"
                .into()
        }

        FileEffect::Chosen(reason) => reason.to_string(),
        FileEffect::ChoiceFailsAudit(finding) => {
            format!(
                "the choice fails the audit, so it is not staged: {}",
                finding.problem
            )
        }
        FileEffect::StagesEarlierResult => {
            "stages what an earlier `resolve --no-stage` wrote".into()
        }
        FileEffect::ReplayedByRerere {
            differs_from_plan: false,
        } => "git rerere replayed an earlier resolution".into(),
        FileEffect::ReplayedByRerere {
            differs_from_plan: true,
        } => "git rerere replayed an earlier resolution, \
            which differs from the one that mergefix would make; read it"
            .into(),

        FileEffect::NeedsPerson(reason) => why_manual(reason, file),
        FileEffect::EditedByHand(edit) => hand_edit(*edit).into(),
        FileEffect::Unreadable(error) => error.to_string(),
    }
}

fn taken_side(
    file: &FilePlan,
    side: Side,
    version: &TakenVersion,
    dropped_changes: Option<usize>,
) -> String {
    let name = file.side_names.of(side);
    let taken = match version {
        TakenVersion::File => format!("takes the whole file from {name}"),
        TakenVersion::Submodule(commit) => format!(
            "takes commit {} from {name}; follow with `git submodule update`",
            commit.short()
        ),
        TakenVersion::Deletion => format!("deletes it, as {name} has no such file"),
        TakenVersion::OtherName => format!("removes this name, as {name} has it"),
    };
    match dropped_changes {
        None => taken,
        Some(dropped) => format!(
            "{taken}; drops {} of {}",
            count(dropped, "clean change"),
            file.side_names.of(side.other())
        ),
    }
}

fn hand_edit(edit: HandEdit) -> &'static str {
    match edit {
        HandEdit::Deleted => "deleted by hand; `git rm` it if you meant that",
        HandEdit::NoMarkersLeft => {
            "edited by hand or by rerere, with no markers left; `git add` it when you are done"
        }
        HandEdit::MarkersLeft => "edited by hand, with markers left; finish it and `git add` it",
    }
}

fn why_manual(reason: &ManualReason, file: &FilePlan) -> String {
    match reason {
        ManualReason::ManualStrategy => "left for a person".into(),
        ManualReason::KindOfConflict => format!("{}; pick a side", kind_of_conflict(file)),
        ManualReason::UnknownRole(pick) => {
            format!("cannot tell which side is {pick} in this operation; use ours or theirs")
        }
        ManualReason::NameTaken { path, by } => format!(
            "{} has something else at {path}, so this needs a new name: `git mv` it",
            file.side_names.of(*by)
        ),
        ManualReason::Filtered(filter) => {
            format!("stored through the {filter} filter, so only a whole side can be taken")
        }
        ManualReason::ModesDiffer => {
            "added on both sides, and executable on only one; pick a side".into()
        }

        ManualReason::NothingToRegenerateFrom => {
            "it has markers but no stages; take a side with --strategy, and then regenerate it"
                .into()
        }
        ManualReason::GeneratedWithoutRule => advice_on_generated(file.path()),
        ManualReason::NoCommand => {
            "the policy has no command that regenerates this file; add a rule with `run:`".into()
        }
        ManualReason::NoFolderForCommand(missing) => missing.to_string(),

        ManualReason::RecordNameTaken => {
            "both sides added a record with this name; give the branch's the next free number"
                .into()
        }
        ManualReason::RecordWithoutNumber => {
            "both sides added this file, and its name has no number to change; rename the branch's"
                .into()
        }
        ManualReason::EntryNumberTaken => "both sides added an entry with the same number, in a \
            form that cannot be renumbered; give the branch's the next free number"
            .into(),
        ManualReason::CannotRenumber { to, obstacle } => {
            format!("should become {to}, but {obstacle}")
        }
    }
}

/// What the two sides did to the file.
fn kind_of_conflict(file: &FilePlan) -> String {
    let conflict = &file.conflict;
    let lacking = conflict.absent_side().unwrap_or(Side::Theirs);
    let without = file.side_names.of(lacking);
    let with = file.side_names.of(lacking.other());
    match conflict.kind {
        ConflictKind::ModifyDelete if file.is_missing_from_target => {
            history::missing_file(with, without)
        }
        ConflictKind::ModifyDelete => format!("deleted in {without}, changed in {with}"),
        ConflictKind::RenameDelete => format!("deleted in {without}, renamed in {with}"),
        ConflictKind::RenameRename if conflict.related.is_empty() => {
            "the sides gave this name to different files".into()
        }
        ConflictKind::RenameRename => {
            format!("renamed two ways, see {}", some_of(&conflict.related))
        }
        ConflictKind::RenameAdd => {
            "one side added a file here, the other renamed one to here".into()
        }
        ConflictKind::DirectoryRename => {
            format!("{with} put it in a folder that {without} renamed, so git moved it here")
        }
        ConflictKind::FileDirectory => format!("a file in {with}, a folder in {without}"),
        ConflictKind::Type => "a different type of file on each side".into(),
        ConflictKind::Mode => "executable on one side only".into(),
        ConflictKind::Symlink => "the link points elsewhere on each side".into(),
        ConflictKind::Submodule => "the submodule is at a different commit on each side".into(),
        ConflictKind::Binary => "changed on both sides, and not text".into(),
        ConflictKind::Number => "the other side took its number too".into(),
        ConflictKind::Content | ConflictKind::AddAdd | ConflictKind::Markers => {
            "changed on both sides".into()
        }
    }
}

/// Shows the policy entry that would let mergefix regenerate `path`.
fn advice_on_generated(path: &RepoPath) -> String {
    let glob = format!("/{}", literal_glob(&path.to_lossy()));
    format!(
        "generated, so not merged as text; to regenerate it, add to conflict_resolution.rules: \
         `- {{paths: {glob:?}, strategy: regenerate, run: COMMAND}}`"
    )
}

impl Display for EditReasons<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let reasons: Vec<String> = self.0.iter().map(edit_reason).collect();
        out.write_str(&reasons.join("; "))
    }
}

fn edit_reason(reason: &EditReason) -> String {
    match reason {
        EditReason::ReceivesChange(source) => {
            format!("receives the change made to {source} [{CARRY_RULE}]")
        }
        EditReason::Renumbered { from, source } => format!("was {from} [{source}]"),
        EditReason::UndoesSquashedChange => format!(
            "git brought back squashed changes that were undone since [{}]",
            RuleId::LaterState
        ),
        EditReason::FollowsNewNumbers => "its references follow the new numbers [renumber]".into(),
    }
}

impl Display for EditObstacle {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Unreadable(error) => write!(out, "{error}"),
            Self::InConflict(path) => write!(out, "{path} is in conflict"),
            Self::UnstagedChanges(path) => write!(out, "{path} has changes that are not staged"),
            Self::NotPlainText(path) => write!(out, "{path} is not stored as plain text"),
        }
    }
}
