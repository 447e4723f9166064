//! The order in which conflicted files are shown: what most needs a person comes first.

use std::cmp::Reverse;

use mergefix_engine::{Merge, Verdict};

use super::assess::hunk_impact;
use super::file_plan::{FilePlan, Obstacle, Outcome};
use super::reason::Impact;

/// A file's place in a list. The fields count in their order, and the smallest value comes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Priority {
    is_resolved: bool,
    /// Nothing can be done about it until other files are resolved.
    is_waiting: bool,
    impact: Impact,
    complexity: Reverse<usize>,
}

impl FilePlan {
    pub fn priority(&self) -> Priority {
        // A hunk that mergefix resolves does not make the rest of its file more urgent.
        let hunks = self.merge.iter().flat_map(Merge::hunks);
        let open = hunks.filter(|hunk| !matches!(hunk.verdict, Verdict::Settled(_)));
        let of_open_hunks = open.map(|hunk| hunk_impact(self, hunk)).min();
        Priority {
            is_resolved: self.resolves(),
            is_waiting: self.outcome == Outcome::Leave(Obstacle::Waiting),
            impact: of_open_hunks.unwrap_or(self.assessment.impact),
            complexity: Reverse(self.assessment.complexity),
        }
    }
}
