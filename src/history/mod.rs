//! Answers questions from the repository's history. Nothing here changes the repository.
//!
//! - `explain` shows who changed each conflicting hunk and why, and recommends a way to resolve it.
//! - `resolved_parts` finds what became of each hunk in a finished file.
//! - `replay` redoes past merges, to show how well a policy would have resolved them.
//! - `learn` uses the same past merges to propose a policy.

mod explain;
mod intent;
mod learn;
mod options;
mod past_merges;
mod provenance;
mod pull_requests;
mod question;
mod replay;
mod resolved_parts;
mod score;

pub use explain::{ExplainedFile, ExplainedHunk, Explanation, HunkReason, HunkStatus, explain};
pub use learn::{LearnedSetting, Lessons, learn};
pub use past_merges::MergeRange;
pub use provenance::{Authorship, Contribution, Provenance};
pub use question::HunkQuestion;
pub use replay::{Disagreement, Replay, replay};
pub use resolved_parts::{ResolvedPart, resolved_parts};
pub use score::ScoreCounts;
