//! From conflicts and a policy to a [`Plan`]. Everything is decided here, in memory, and nothing
//! is changed: `plan` prints the result, a dry run prints it with diffs, and `resolve` applies it.

mod assess;
mod build;
mod commands;
mod decide;
mod driver;
mod edits;
mod evidence;
mod input;
mod lock_files;
mod moved_code;
mod renumber;
mod route;

use std::collections::{BTreeSet, HashSet};

pub use assess::{Assessment, lines_only_in, signs};
pub use build::forecast;
pub use commands::Job;
pub use decide::already_written::WrittenBy;
pub use driver::engine_settings;
pub use edits::RelatedEdit;
pub use evidence::hand_edits::WorkFile;
pub use input::choices::{Choice, Choices, RecordedChoice, file_id, hunk_ids};
pub use input::policy_source::{PolicyChoice, load_policy, load_policy_file};
pub use input::saved::SavedPlan;
pub use lock_files::SEED_STANDS;
pub use lock_files::managers::{RunLocation, Scratch};
pub use lock_files::relock::{Locked, Refusal, Relock};

use mergefix_engine::internal::records::Renumbering;
use mergefix_engine::{Hunk, Merge, Verdict};

use crate::path::RepoPath;
use crate::policy::{Scope, Strategy};
use crate::repo::{Blobs, Conflict, Entry, Mode, Operation};
use crate::verify::Finding;
use moved_code::deleted_file::MovedTo;
use route::Route;

/// What the user asked for, beyond the policy.
#[derive(Clone, Default)]
pub struct Request {
    /// Files and folders; none means every conflict.
    pub paths: Vec<RepoPath>,
    pub strategy: Option<Strategy>,
    pub scope: Option<Scope>,
    pub accept_suggestions: bool,
    pub choices: Choices,
    /// Files and folders in which choices are staged without an audit.
    pub unaudited: Vec<RepoPath>,
    pub saved: Option<SavedPlan>,
    /// Find the hunks of files whose strategy needs none, for a person to look at.
    pub wants_hunks: bool,
    /// The caller knows that there are no numbered records, which saves looking for clashes.
    pub has_no_records: bool,
    /// The fingerprints of what mergefix itself wrote earlier in this operation: no hand edits.
    pub own_writes: HashSet<(RepoPath, String)>,
    /// The files in which rerere has replayed a resolution that git would have staged.
    pub replayed_by_rerere: BTreeSet<RepoPath>,
}

impl Request {
    fn covers(&self, path: &RepoPath) -> bool {
        self.paths.is_empty() || self.paths.iter().any(|named| path.is_within(named))
    }
}

/// All that `resolve` would do, decided and not yet done.
pub struct Plan {
    pub operation: Operation,
    pub files: Vec<FilePlan>,
    /// Changes to files that are not in conflict.
    pub edits: Vec<RelatedEdit>,
    /// Commands, in the order in which they run once the other files are settled.
    pub jobs: Vec<Job>,
    /// Unmerged paths that were not asked for.
    pub unselected: Vec<RepoPath>,
    /// What the user should know that concerns no one file.
    pub notes: Vec<String>,
    pub blobs: Blobs,
}

/// What is to happen to one conflicted file, and why.
pub struct FilePlan {
    pub conflict: Conflict,
    pub strategy: Strategy,
    pub scope: Scope,
    /// The rule that chose the strategy, and where it came from.
    pub source: String,
    /// What happens to the file, in one line.
    pub effect: String,
    pub outcome: Outcome,
    /// The hunks, where the texts were merged.
    pub merge: Option<Merge>,
    /// The hunks of a file whose strategy does not go by them, with the engine's suggestions.
    offered: Option<Merge>,
    /// The choices that were applied to it.
    pub decisions: Vec<RecordedChoice>,
    /// Whether the choices of earlier runs apply to it.
    recalls_choices: bool,
    /// What the audit found in the result of those choices.
    pub findings: Vec<Finding>,
    pub assessment: Assessment,
    pub work_file: WorkFile,
    /// Who wrote the resolution, if it is taken as it stands in the work tree.
    pub written_by: Option<WrittenBy>,
    /// How many of the other side's clean changes a whole side drops.
    dropped_changes: usize,
    /// The paths that it stands or falls with.
    pub needs: Vec<RepoPath>,
    /// For a deleted file: where its code went.
    pub moved_to: Option<MovedTo>,
    /// For a log: the entries that took new numbers.
    renumbered: Vec<Renumbering>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Settle(Content),
    /// Written, but still unmerged: some hunks keep their markers, or a choice failed the audit.
    Narrow(Content),
    /// Seeded with this, and then written by a job.
    Regenerate(Content),
    Leave(Obstacle),
}

/// Why a file is left as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    NeedsPerson,
    EditedByHand,
    /// Its command needs other files settled first.
    Waiting,
    Unreadable,
}

/// What a path is to hold, as git stores it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    Absent,
    Stored(Entry),
    Text { bytes: Vec<u8>, mode: Mode },
}

impl Content {
    pub fn of(entry: Option<&Entry>) -> Self {
        entry.cloned().map_or(Self::Absent, Self::Stored)
    }

    pub fn mode(&self) -> Option<Mode> {
        match self {
            Self::Absent => None,
            Self::Stored(Entry { mode, .. }) | Self::Text { mode, .. } => Some(*mode),
        }
    }

    /// `None` for a deletion, a submodule, or a blob that the repository lacks.
    pub fn bytes<'a>(&'a self, blobs: &'a Blobs) -> Option<&'a [u8]> {
        match self {
            Self::Absent => None,
            Self::Stored(entry) => blobs.get(entry.blob()?),
            Self::Text { bytes, .. } => Some(bytes),
        }
    }
}

impl FilePlan {
    fn undecided(conflict: Conflict, route: &Route, work_file: WorkFile) -> Self {
        Self {
            needs: conflict.related.clone(),
            conflict,
            strategy: route.strategy,
            scope: route.scope,
            source: route.source.clone(),
            effect: String::new(),
            outcome: Outcome::Leave(Obstacle::NeedsPerson),
            merge: None,
            offered: None,
            decisions: Vec::new(),
            recalls_choices: false,
            findings: Vec::new(),
            assessment: Assessment::default(),
            dropped_changes: 0,
            written_by: None,
            work_file,
            moved_to: None,
            renumbered: Vec::new(),
        }
    }

    /// Whether `--accept-suggestions` would settle more of it.
    pub fn has_suggestion(&self) -> bool {
        let mut hunks = self.merge.iter().flat_map(Merge::hunks);
        let in_hunks = hunks.any(|hunk| matches!(hunk.verdict, Verdict::Suggested(_)));
        !self.work_file.is_edited
            && (in_hunks
                || self
                    .moved_to
                    .as_ref()
                    .is_some_and(|found| found.has_suggestion))
    }

    pub fn path(&self) -> &RepoPath {
        &self.conflict.path
    }

    /// Whether the file ends up settled, if its command succeeds.
    pub fn resolves(&self) -> bool {
        matches!(self.outcome, Outcome::Settle(_) | Outcome::Regenerate(_))
    }

    pub fn reason(&self) -> String {
        format!("{} [{}]", self.effect, self.source)
    }

    /// The result, if the engine's rules alone made it.
    pub fn audited_text(&self) -> Option<&[u8]> {
        let is_by_rule = |hunk: &Hunk| match &hunk.verdict {
            Verdict::Settled(resolution) => resolution.rule.is_auto(),
            _ => false,
        };
        match (&self.outcome, &self.merge) {
            (Outcome::Settle(Content::Text { bytes, .. }), Some(merge))
                if self.strategy == Strategy::Auto && merge.hunks().all(is_by_rule) =>
            {
                Some(bytes)
            }
            _ => None,
        }
    }

    /// The hunks that a person can choose in.
    pub fn open_to_choice(&self) -> Option<&Merge> {
        self.merge.as_ref().or(self.offered.as_ref())
    }

    fn settle(&mut self, outcome: Outcome, effect: String) {
        (self.outcome, self.effect) = (outcome, effect);
    }

    fn leave(&mut self, obstacle: Obstacle, why: impl Into<String>) {
        (self.outcome, self.effect) = (Outcome::Leave(obstacle), why.into());
    }
}

impl Plan {
    /// What needs a person first, and there the highest impact on top.
    pub fn by_priority(&self) -> Vec<&FilePlan> {
        let mut files: Vec<&FilePlan> = self.files.iter().collect();
        files.sort_by_key(|file| {
            (
                file.resolves(),
                file.outcome == Outcome::Leave(Obstacle::Waiting),
                file.assessment.impact,
                std::cmp::Reverse(file.assessment.complexity),
            )
        });
        files
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.jobs.is_empty() && self.notes.is_empty()
    }

    pub fn settles_everything(&self) -> bool {
        self.files.iter().all(FilePlan::resolves)
    }

    pub fn changes_anything(&self) -> bool {
        !self.jobs.is_empty()
            || self
                .files
                .iter()
                .any(|file| !matches!(file.outcome, Outcome::Leave(_)))
    }

    pub fn file(&self, path: &RepoPath) -> Option<&FilePlan> {
        self.files
            .binary_search_by(|file| file.path().cmp(path))
            .ok()
            .map(|position| &self.files[position])
    }
}
