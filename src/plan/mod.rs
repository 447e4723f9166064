//! From conflicts and a policy to a [`Plan`]. Everything is decided here, in memory, and nothing
//! is changed: `plan` prints the result, a dry run prints it with diffs, and `resolve` applies it.

mod decide;
mod edits;
mod generated;
mod hand_edits;
mod jobs;
mod lock_files;
mod moved_code;
mod policy_source;
mod renumber;
mod route;
mod selection;
mod surroundings;

use std::collections::HashSet;

use rayon::prelude::*;

pub use edits::Edit;
pub use hand_edits::WorkFile;
pub use jobs::{Job, Scratch};
pub use policy_source::{PolicyChoice, load_policy};

use crate::error::Result;
use crate::merge::records::Renumbering;
use crate::merge::{Merge, Verdict};
use crate::path::RepoPath;
use crate::policy::{Policy, Scope, Strategy};
use crate::repo::{Blobs, Conflict, Entry, Mode, Operation, Repo, Situation};
use decide::Decider;
use edits::Edits;
use jobs::Schedule;
use moved_code::Whereabouts;
use route::Route;
use surroundings::Surroundings;

/// What the user asked for, beyond the policy.
#[derive(Default)]
pub struct Request {
    /// Files and folders; none means every conflict.
    pub paths: Vec<RepoPath>,
    pub strategy: Option<Strategy>,
    pub scope: Option<Scope>,
    pub accept_suggestions: bool,
    /// The fingerprints of what mergefix itself wrote earlier in this operation: no hand edits.
    pub own_writes: HashSet<(RepoPath, String)>,
}

impl Request {
    fn covers(&self, path: &RepoPath) -> bool {
        self.paths.is_empty() || self.paths.iter().any(|named| path.is_within(named))
    }
}

pub struct Plan {
    pub operation: Operation,
    pub files: Vec<FilePlan>,
    /// Changes to files that are not in conflict.
    pub edits: Vec<Edit>,
    /// Commands, in the order in which they run once the other files are settled.
    pub jobs: Vec<Job>,
    /// Unmerged paths that were not asked for.
    pub unselected: Vec<RepoPath>,
    /// What the user should know that concerns no one file.
    pub notes: Vec<String>,
    pub blobs: Blobs,
}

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
    pub work_file: WorkFile,
    /// The paths that it stands or falls with.
    pub needs: Vec<RepoPath>,
    /// For a deleted file: where its code went.
    pub whereabouts: Option<Whereabouts>,
    /// For a log: the entries that took new numbers.
    renumbered: Vec<Renumbering>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Settle(Content),
    /// Some hunks are settled. The rest keep their markers, and the file stays unmerged.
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
    fn of(entry: Option<&Entry>) -> Self {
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
            work_file,
            whereabouts: None,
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
                    .whereabouts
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

    fn leave(&mut self, obstacle: Obstacle, why: impl Into<String>) {
        (self.outcome, self.effect) = (Outcome::Leave(obstacle), why.into());
    }
}

impl Plan {
    pub fn build(
        repo: &Repo,
        situation: Situation,
        policy: &Policy,
        request: &Request,
    ) -> Result<Self> {
        let Situation {
            operation,
            unmerged,
            tree,
        } = situation;
        let around = Surroundings::new(
            repo,
            &operation,
            tree.as_ref(),
            unmerged.keys().cloned().collect(),
        );
        let (conflicts, blobs) = repo.conflicts(unmerged, &operation)?;
        let (conflicts, unselected) = selection::select(repo, conflicts, &request.paths)?;
        let work_files =
            hand_edits::inspect(repo, &conflicts, &blobs, &operation, &request.own_writes)?;
        let routes = route::route_all(&conflicts, policy, request, &operation, &blobs);
        let decider = Decider::new(repo, &operation, policy, request, &blobs);
        let mut files: Vec<FilePlan> = (conflicts, &routes, work_files)
            .into_par_iter()
            .map(|(conflict, route, work_file)| decider.plan(conflict, route, work_file))
            .collect();
        decide::hold_back_broken_families(&mut files);

        let mut schedule = Schedule::new(&around);
        schedule.add_regenerated(&mut files, &routes)?;
        schedule.add_on_change(policy, request)?;
        let is_lock_file = |&position: &usize| {
            routes[position].command.is_none()
                && matches!(files[position].outcome, Outcome::Regenerate(_))
        };
        let locks: Vec<usize> = (0..files.len()).filter(is_lock_file).collect();
        schedule.add(lock_files::plan(&mut files, &locks, &around, &blobs)?);

        let mut edits = Edits::new();
        moved_code::plan(&mut files, &mut edits, &around, &blobs, |path| {
            decider.rule_settings(path)
        })?;
        let route_of = |conflict: &Conflict| {
            request
                .covers(&conflict.path)
                .then(|| route::route(conflict, policy, request, &blobs))
        };
        let mut notes = renumber::plan(&mut files, &mut edits, &around, route_of)?;
        let (jobs, waiting) = schedule.finish(&mut files);
        notes.extend(waiting);
        Ok(Self {
            operation,
            files,
            edits: edits.into_values().collect(),
            jobs,
            unselected,
            notes,
            blobs,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.jobs.is_empty() && self.notes.is_empty()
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
