//! What the repository's history says: who changed a hunk and why, how a policy would have done on
//! past merges, and which policy they support.

mod explain;
mod intent;
mod learn;
mod options;
mod provenance;
mod replay;

pub use explain::{ExplainedFile, ExplainedHunk, Explanation, HunkStatus, explain};
pub use learn::{LearnedSetting, Lessons, learn};
pub use provenance::{Authorship, Provenance};
pub use replay::{Disagreement, MergeRange, Replay, ScoreCounts, replay};
