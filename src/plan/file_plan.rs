//! The part of a plan that concerns one conflicted file.

use mergefix_engine::internal::markers::DEFAULT_MARKER_SIZE;
use mergefix_engine::internal::records::Renumbering;
use mergefix_engine::{Hunk, Merge, RuleId, Verdict};

use super::content::Content;
use super::evidence::work_file::WorkFile;
use super::input::choices::{Recall, RecordedChoice};
use super::input::ids::{file_id, hunk_ids};
use super::reason::{
    Assessment, CarryOutcome, Certainty, FileEffect, ManualReason, MovedLines, MovedTo,
};
use crate::path::RepoPath;
use crate::policy::{Route, Scope, Strategy, StrategySource};
use crate::repo::SideNames;
use crate::repo::{Conflict, ConflictKind, ObjectId, Operation};
use crate::verify::Finding;

/// What is to happen to one conflicted file, and why.
pub struct FilePlan {
    pub conflict: Conflict,
    pub side_names: SideNames,
    pub work_file: WorkFile,

    pub strategy: Strategy,
    pub scope: Scope,
    /// What chose the strategy.
    pub source: StrategySource,

    /// What `apply` does with the file.
    pub outcome: Outcome,
    /// Why it has that outcome.
    pub effect: FileEffect,
    /// The other paths that must be written too, if this one is.
    pub needs: Vec<RepoPath>,
    /// Who wrote the resolution, if it is taken as it stands in the work tree.
    pub written_by: Option<WrittenBy>,

    /// The hunks, if the strategy merged the texts.
    pub merge: Option<Merge>,
    /// The hunks of a file whose strategy does not merge texts, for a person to choose in.
    pub(super) offered: Option<Merge>,
    /// Whether those hunks are only the ones that a person has left between markers. Any result then
    /// keeps the rest of the file as they edited it.
    pub is_partly_hand_resolved: bool,
    /// The lines that a side moved from this file to others, while the other side edited them.
    pub moved_lines: Vec<MovedLines>,
    /// For a log of numbered entries: the entries that took new numbers.
    pub renumbered: Vec<Renumbering>,

    /// In a pick: whether the commit changes a file that the target never had.
    pub is_missing_from_target: bool,
    /// In a pick: the commits that its change builds on, and that the target lacks, oldest first.
    /// They are looked for only if the request says so.
    pub missing_commits: Vec<MissingCommit>,

    /// Which of a person's choices may apply to the file.
    pub(super) recall: Recall,
    /// The choices that were applied to it.
    pub decisions: Vec<RecordedChoice>,
    /// The ids of the hunks that stay open because the user said so.
    pub left_open: Vec<String>,
    /// What the audit found in the result of those choices.
    pub findings: Vec<Finding>,

    pub assessment: Assessment,
    /// If a side is taken whole: how many of the other side's clean changes that drops.
    pub(super) dropped_changes: usize,
}

/// What `apply` does with a conflicted file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Write this, which resolves the conflict.
    Resolve(Content),
    /// Write this, but leave the file unmerged: some hunks keep their markers, or a choice failed
    /// the audit.
    WriteUnstaged(Content),
    /// Write this as a starting point, and then run the job that writes the file.
    Regenerate(Content),
    /// Do not touch the file.
    Leave(Obstacle),
}

/// The kind of reason for which a file is left as it is. [`FileEffect`] has the details.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    NeedsPerson,
    EditedByHand,
    /// Other files must be resolved first.
    Waiting,
    Unreadable,
}

/// Who wrote a resolution that mergefix takes as it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WrittenBy {
    /// `git rerere`, from an earlier resolution of the same conflict.
    Rerere,
    /// An earlier `mergefix resolve --no-stage`.
    EarlierRun,
    Person,
}

/// Why a file has its outcome. `report` displays it as one line.
#[derive(Clone, Copy)]
pub enum FileReason<'a> {
    /// The effect alone.
    EffectAlone(&'a FilePlan),
    /// The effect, with the commits and the moved code that have a part in it.
    Effect(&'a FilePlan),
    /// All that, and what chose the strategy.
    EffectAndSource(&'a FilePlan),
}

/// A commit that a picked change builds on, and that the target lacks.
pub struct MissingCommit {
    pub id: ObjectId,
    pub subject: String,
    /// The target's own version of the commit, which was adapted and so has other lines.
    pub backport: Option<ObjectId>,
}

impl FilePlan {
    /// A plan that leaves the file for a person, until something else is decided.
    pub(super) fn undecided(
        conflict: Conflict,
        route: &Route,
        work_file: WorkFile,
        operation: &Operation,
    ) -> Self {
        Self {
            // Markers without stages may come from an earlier operation, between other branches.
            side_names: match conflict.kind {
                ConflictKind::Markers => SideNames::unknown(),
                _ => operation.side_names(),
            },
            needs: conflict.related.clone(),
            conflict,
            work_file,
            strategy: route.strategy,
            scope: route.scope,
            source: route.source.clone(),
            outcome: Outcome::Leave(Obstacle::NeedsPerson),
            effect: FileEffect::NeedsPerson(ManualReason::ManualStrategy),
            written_by: None,
            merge: None,
            offered: None,
            is_partly_hand_resolved: false,
            moved_lines: Vec::new(),
            renumbered: Vec::new(),
            is_missing_from_target: false,
            missing_commits: Vec::new(),
            recall: Recall::ThisRunOnly,
            decisions: Vec::new(),
            left_open: Vec::new(),
            findings: Vec::new(),
            assessment: Assessment::default(),
            dropped_changes: 0,
        }
    }

    pub fn path(&self) -> &RepoPath {
        &self.conflict.path
    }

    /// Whether the file ends up resolved, provided that its command succeeds.
    pub fn resolves(&self) -> bool {
        matches!(self.outcome, Outcome::Resolve(_) | Outcome::Regenerate(_))
    }

    /// Whether the file is not touched at all.
    pub(super) fn is_left(&self) -> bool {
        matches!(self.outcome, Outcome::Leave(_))
    }

    pub fn reason(&self) -> FileReason<'_> {
        FileReason::EffectAndSource(self)
    }

    pub fn reason_without_source(&self) -> FileReason<'_> {
        FileReason::Effect(self)
    }

    pub fn effect_alone(&self) -> FileReason<'_> {
        FileReason::EffectAlone(self)
    }

    /// For a file that one side deleted: where its code went.
    pub fn moved_to(&self) -> Option<&MovedTo> {
        match &self.effect {
            FileEffect::DeletedAndChanged(moved_to) => Some(moved_to),
            _ => None,
        }
    }

    /// Whether it was edited by hand in a way that mergefix cannot build on.
    pub fn is_in_users_hands(&self) -> bool {
        self.work_file.is_edited && !self.is_partly_hand_resolved
    }

    /// Whether it is unresolved, and a choice could resolve it. That is not so if it waits for a
    /// command, or if a person has edited it beyond recognition.
    pub fn takes_choices(&self) -> bool {
        match self.outcome {
            Outcome::WriteUnstaged(_) | Outcome::Leave(Obstacle::NeedsPerson) => true,
            Outcome::Leave(Obstacle::EditedByHand) => self.is_partly_hand_resolved,
            _ => false,
        }
    }

    /// Whether the result holds some of a person's edits, which no later run may take for its own.
    pub fn keeps_hand_edits(&self) -> bool {
        self.is_partly_hand_resolved || self.written_by == Some(WrittenBy::Person)
    }

    /// Whether `--accept-suggestions` would resolve more of it.
    pub fn has_suggestion(&self) -> bool {
        if self.is_in_users_hands() {
            return false;
        }
        let mut hunks = self.merge.iter().flat_map(Merge::hunks);
        let carry = self.moved_to().map(|moved_to| &moved_to.carry);
        hunks.any(|hunk| matches!(hunk.verdict, Verdict::Suggested(_)))
            || matches!(carry, Some(CarryOutcome::Suggested(_)))
    }

    /// The result, if the engine's rules alone made it. The engine has then audited all of it.
    pub fn audited_text(&self) -> Option<&[u8]> {
        let Outcome::Resolve(Content::Text { bytes, .. }) = &self.outcome else {
            return None;
        };
        let mut hunks = self.merge.as_ref()?.hunks();
        let is_engines = self.strategy == Strategy::Auto && !self.is_partly_hand_resolved;
        (is_engines && hunks.all(is_resolved_by_rule)).then_some(bytes)
    }

    /// Whether the rule `later-state` decided the file, or a hunk of it.
    pub fn uses_later_state(&self) -> bool {
        let is_by_later_state = |hunk: &Hunk| matches!(&hunk.verdict, Verdict::Settled(solution) if solution.rule == RuleId::LaterState);
        matches!(self.effect, FileEffect::TakesLaterState(_))
            || self
                .merge
                .iter()
                .flat_map(Merge::hunks)
                .any(is_by_later_state)
    }

    /// How far the resolution of a file that is decided whole can be trusted.
    pub fn certainty(&self) -> Certainty {
        if let Some(choice) = self.decisions.first() {
            return Certainty::of_choice(choice.by);
        }
        match self.effect {
            FileEffect::StagesHandEdit => Certainty::Decided,
            FileEffect::Regenerates(_) | FileEffect::LockFile(_) => Certainty::Routine,
            FileEffect::TakesSide { .. }
            | FileEffect::DeletedAndChanged(_)
            | FileEffect::ReplayedByRerere { .. } => Certainty::Doubtful,
            _ => Certainty::Likely,
        }
    }

    /// The first finding that keeps a choice from being staged.
    pub fn audit_error(&self) -> Option<&Finding> {
        self.findings
            .iter()
            .find(|finding| finding.kind().is_error())
    }

    /// Whether `id` names the file or one of its hunks.
    pub(super) fn has_id(&self, id: &str) -> bool {
        let hunks = self.open_to_choice();
        file_id(&self.conflict) == id
            || hunks.is_some_and(|merge| hunk_ids(self.path(), merge).iter().any(|own| own == id))
    }

    /// The hunks that a person can choose in.
    pub fn open_to_choice(&self) -> Option<&Merge> {
        if self.is_in_users_hands() {
            return None;
        }
        self.merge.as_ref().or(self.offered.as_ref())
    }

    /// The length of the file's conflict markers.
    pub(super) fn marker_size(&self) -> usize {
        self.conflict
            .attributes
            .marker_size
            .unwrap_or(DEFAULT_MARKER_SIZE)
    }

    pub(super) fn set_outcome(&mut self, outcome: Outcome, effect: FileEffect) {
        self.outcome = outcome;
        self.effect = effect;
    }

    pub(super) fn leave(&mut self, obstacle: Obstacle, effect: FileEffect) {
        self.set_outcome(Outcome::Leave(obstacle), effect);
    }

    pub(super) fn leave_for_person(&mut self, reason: ManualReason) {
        self.leave(Obstacle::NeedsPerson, FileEffect::NeedsPerson(reason));
    }
}

fn is_resolved_by_rule(hunk: &Hunk) -> bool {
    match &hunk.verdict {
        Verdict::Settled(solution) => solution.rule.is_auto(),
        Verdict::Suggested(_) | Verdict::Left { .. } => false,
    }
}

/// The plan for `path` among `files`, which are sorted by path.
pub fn find<'a>(files: &'a [FilePlan], path: &RepoPath) -> Option<&'a FilePlan> {
    let position = search(files, path).ok()?;
    Some(&files[position])
}

/// Like [`find`], for changing the plan.
pub fn find_mut<'a>(files: &'a mut [FilePlan], path: &RepoPath) -> Option<&'a mut FilePlan> {
    let position = search(files, path).ok()?;
    Some(&mut files[position])
}

/// Adds `file` to the sorted `files`, unless they have a plan for its path already.
pub fn insert(files: &mut Vec<FilePlan>, file: FilePlan) {
    if let Err(position) = search(files, file.path()) {
        files.insert(position, file);
    }
}

fn search(files: &[FilePlan], path: &RepoPath) -> Result<usize, usize> {
    files.binary_search_by(|file| file.path().cmp(path))
}
