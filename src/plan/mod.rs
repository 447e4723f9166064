//! From conflicts and a policy to a [`Plan`]. Everything is decided here, in memory, and nothing
//! is changed: `plan` prints the result, a dry run prints it with diffs, and `resolve` applies it.
//!
//! A plan is made in four steps, which `build` runs in order:
//!
//! 1. `route` finds the strategy of each conflict, from the policy and the user's `input`.
//! 2. `evidence` reads what the three versions of a file do not show, such as its history.
//! 3. `decide` works out what the strategy makes of each file by itself.
//! 4. `squashed`, `moved_code`, `lock_files`, `renumber` and `commands` handle what spans several files.
//!
//! Why each thing happens is recorded as a value from `reason`. The words are in `report`.

mod assess;
mod audit;
mod build;
mod commands;
mod content;
mod decide;
mod driver;
mod edits;
mod empty_pick;
mod evidence;
mod file_plan;
mod hunk_places;
mod input;
mod lock_files;
mod missing_commits;
mod moved_code;
mod priority;
pub mod reason;
mod renumber;
mod route;
mod squashed;

pub use assess::{hunk_impact, lines_only_in, signs};
pub use build::forecast;
pub use commands::job::Job;
pub use content::Content;
pub use driver::{NotForEngine, engine_settings};
pub use edits::{EditReasons, RelatedEdit};
pub use evidence::gathered::GatheredEvidence;
pub use evidence::history::Squash;
pub use evidence::marked_files::texts_between_markers;
pub use evidence::outside_plan::{better_bases, evidence_for_driver};
pub use file_plan::{FilePlan, FileReason, Obstacle, Outcome, WrittenBy};
pub use input::choices::{Choice, Choices, MadeChoice, RecordedChoice};
pub use input::ids::{file_id, hunk_ids};
pub use input::policy_source::{PolicyChoice, load_policy, load_policy_file};
pub use input::request::Request;
pub use input::saved::SavedPlan;
pub use lock_files::manager::{RunLocation, Scratch};
pub use lock_files::relock::{Locked, Relock};
pub use priority::Priority;
pub use reason::{Assessment, Note, Refusal};

use crate::path::RepoPath;
use crate::repo::{Blobs, Operation};

/// All that `resolve` would do, decided and not yet done.
pub struct Plan {
    pub operation: Operation,
    /// The conflicted files, sorted by path.
    pub files: Vec<FilePlan>,
    /// Changes to files that are not in conflict.
    pub edits: Vec<RelatedEdit>,
    /// Commands, in the order in which they run once the other files are resolved.
    pub jobs: Vec<Job>,
    /// Unmerged paths that were not asked for.
    pub unselected: Vec<RepoPath>,
    pub notes: Vec<Note>,
    /// Whether the commit that is being picked has no change left once the plan is applied.
    pub leaves_pick_empty: bool,
    /// The contents of every version of the conflicted files.
    pub blobs: Blobs,
}

impl Plan {
    /// The files in the order in which to show them.
    pub fn by_priority(&self) -> Vec<&FilePlan> {
        let mut files: Vec<&FilePlan> = self.files.iter().collect();
        files.sort_by_cached_key(|file| file.priority());
        files
    }

    /// Whether there is nothing to do and nothing to say.
    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
            && self.edits.is_empty()
            && self.jobs.is_empty()
            && self.notes.is_empty()
    }

    /// Whether every file that was asked for ends up resolved.
    pub fn settles_everything(&self) -> bool {
        self.files.iter().all(FilePlan::resolves)
    }

    /// Whether applying the plan would write a file or run a command.
    pub fn changes_anything(&self) -> bool {
        let mut files = self.files.iter();
        !self.jobs.is_empty() || !self.edits.is_empty() || files.any(|file| !file.is_left())
    }

    /// The file that `id` names, or that has a hunk with this id.
    pub fn file_with_id(&self, id: &str) -> Option<&FilePlan> {
        self.files.iter().find(|file| file.has_id(id))
    }

    pub fn file(&self, path: &RepoPath) -> Option<&FilePlan> {
        file_plan::find(&self.files, path)
    }
}
