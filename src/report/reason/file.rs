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
use crate::repo::{ConflictKind, Mode};
use crate::words::{count, some_of};

const BY_HAND: &str = "resolved by hand";

impl Display for FileReason<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (Self::EffectAlone(file) | Self::Effect(file) | Self::EffectAndSource(file)) = self;
        write!(out, "{}", effect(file))?;
        if let Self::EffectAlone(_) = self {
            return Ok(());
        }
        if let Some(commits) = history::missing_commits(file) {
            write!(out, "; {commits}")?;
        }
        for lines in file
            .moved_lines
            .iter()
            .filter_map(moved_code::deleted_lines)
        {
            write!(out, "; {lines}")?;
        }
        match self {
            Self::EffectAlone(_) | Self::Effect(_) => Ok(()),
            Self::EffectAndSource(_) => write!(out, " [{}]", file.source),
        }
    }
}

fn effect(file: &FilePlan) -> String {
    match &file.effect {
        FileEffect::Merged => hunk_summary(file),
        FileEffect::LeftWithoutMarkers => format!(
            "{}; it has no markers, since git takes UTF-16 for binary",
            hunk_summary(file)
        ),
        FileEffect::PrefersSide(side) => format!(
            "takes {}'s lines in {}, and keeps both sides' other changes",
            file.side_names.of(*side),
            hunks::number_of(file)
        ),
        FileEffect::TakesSide {
            side,
            version,
            dropped_changes,
        } => taken_side(file, *side, version, *dropped_changes),
        FileEffect::TakesLaterState(side) => format!(
            "{}: {}",
            RuleId::LaterState,
            history::later_state(file, *side)
        ),
        FileEffect::TakesGeneratedVersion(side) => format!(
            "takes the generated file from {}, which has all of {}'s changes",
            file.side_names.of(*side),
            file.side_names.of(side.other())
        ),
        FileEffect::DeletedAndChanged(moved_to) => moved_code::deleted_file(moved_to, file),

        FileEffect::Regenerates(command) => format!("regenerates it with `{command}`"),
        FileEffect::NeedsPackageManager => "needs its package manager".into(),
        FileEffect::LockFile(effect) => lock_file::effect(effect, file),
        FileEffect::WaitsForSources { awaited, command } => {
            format!(
                "is regenerated with `{command}` once {} is resolved",
                some_of(awaited)
            )
        }
        FileEffect::WaitsForRelatedPath(other) => {
            format!("waits for {other}, which is a part of the same conflict")
        }

        FileEffect::RenumbersEntries => format!(
            "renumbers the branch's entries ({}); {}",
            some_of(file.renumbered.iter().map(renumber::old_and_new)),
            hunk_summary(file)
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

        FileEffect::Chosen(reason) => file.side_names.word(reason).to_string(),
        FileEffect::StagesHandEdit => BY_HAND.into(),
        FileEffect::ChoiceFailsAudit(finding) => {
            format!(
                "the chosen text would break the file, so it is not staged: {}",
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

fn hunk_summary(file: &FilePlan) -> String {
    let summary = file
        .merge
        .as_ref()
        .map(|merge| hunks::summary(merge, &file.side_names));
    summary.unwrap_or_default()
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
        TakenVersion::Deletion => format!("deletes it, since {name} has no such file"),
        TakenVersion::OtherName => {
            format!("removes this name, since {name} has the file under another")
        }
    };
    match dropped_changes {
        None | Some(0) => taken,
        Some(dropped) => format!(
            "{taken}, and so also drops {} of {} that did not conflict",
            count(dropped, "change"),
            file.side_names.of(side.other())
        ),
    }
}

fn hand_edit(edit: HandEdit) -> &'static str {
    match edit {
        HandEdit::Deleted => "deleted by hand, and not staged yet",
        HandEdit::NoMarkersLeft => {
            "edited by hand or by rerere, with no markers left, and not staged yet"
        }
        HandEdit::MarkersLeft => "edited by hand, with markers left",
    }
}

fn why_manual(reason: &ManualReason, file: &FilePlan) -> String {
    match reason {
        ManualReason::ManualStrategy | ManualReason::KindOfConflict => kind_of_conflict(file),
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
            "both sides added this file, and only one made it executable".into()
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
    let (conflict, names) = (&file.conflict, &file.side_names);
    let lacking = conflict.absent_side().unwrap_or(Side::Theirs);
    let without = file.side_names.of(lacking);
    let with = file.side_names.of(lacking.other());
    match conflict.kind {
        ConflictKind::ModifyDelete if file.is_missing_from_target => {
            history::missing_file(with, without)
        }
        ConflictKind::ModifyDelete => format!("{with} edited this file, which {without} deleted"),
        ConflictKind::RenameDelete => format!("{with} renamed this file, which {without} deleted"),
        ConflictKind::RenameRename if conflict.related.is_empty() => {
            "the sides gave this name to different files".into()
        }
        ConflictKind::RenameRename => {
            format!(
                "each side gave the file another name; see also {}",
                some_of(&conflict.related)
            )
        }
        ConflictKind::RenameAdd => {
            "one side added a file of this name, and the other renamed a file to it".into()
        }
        ConflictKind::DirectoryRename => {
            format!("{with} put it in a folder that {without} renamed, so git moved it here")
        }
        ConflictKind::FileDirectory => format!("{with} has a file here, and {without} a folder"),
        ConflictKind::Type => format!(
            "{} has {} here, and {} {}",
            names.of(Side::Ours),
            type_on(file, Side::Ours),
            names.of(Side::Theirs),
            type_on(file, Side::Theirs)
        ),
        ConflictKind::Mode => "executable on one side only".into(),
        ConflictKind::Symlink => "each side made the link point somewhere else".into(),
        ConflictKind::Submodule => "each side moved the submodule to a different commit".into(),
        ConflictKind::Binary => "binary, changed on both sides".into(),
        ConflictKind::Number => "the other side took its number too".into(),
        ConflictKind::Content => "changed on both sides".into(),
        ConflictKind::AddAdd => "added on both sides".into(),
        ConflictKind::Markers => "it still has conflict markers".into(),
    }
}

fn type_on(file: &FilePlan, side: Side) -> &'static str {
    match file.conflict.version(side).map(|entry| entry.mode) {
        Some(Mode::Symlink) => "a link",
        Some(Mode::Submodule) => "a submodule",
        Some(_) => "a file",
        None => "something else",
    }
}

/// Shows the policy entry that would let mergefix regenerate `path`.
fn advice_on_generated(path: &RepoPath) -> String {
    let glob = format!("/{}", literal_glob(&path.to_lossy()));
    format!(
        "both sides changed this generated file; to regenerate it, add to conflict_resolution.rules: \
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
            format!("gets the edit to the code that moved here from {source} [{CARRY_RULE}]")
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
