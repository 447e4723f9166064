//! How far a resolution can be trusted without a look. `review` lists the least certain first.

use mergefix_engine::internal::Chooser;
use mergefix_engine::{RuleId, Solution};

/// How a resolution came about. The least certain sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// It drops a change, a rule had a doubt, or an agent chose it.
    Doubtful,
    /// A rule judged it by the lines.
    Likely,
    /// A rule went by names or versions, or a command wrote the file.
    Routine,
    /// It was chosen, or written by hand.
    Decided,
}

impl Certainty {
    pub const ALL: [Self; 4] = [Self::Doubtful, Self::Likely, Self::Routine, Self::Decided];

    pub fn of_solution(solution: &Solution) -> Self {
        use RuleId::*;
        match solution.rule {
            Chosen => Self::Decided,
            _ if !solution.reason.is_sure() => Self::Doubtful,
            DeletionWins | Otherwise | Prefer(_) => Self::Doubtful,
            Formatting | HigherVersion | CopyrightYear | Translation | Imports | Declarations
            | Keys | Sections => Self::Routine,
            _ => Self::Likely,
        }
    }

    pub fn of_choice(chooser: Chooser) -> Self {
        match chooser {
            Chooser::Agent => Self::Doubtful,
            Chooser::Person | Chooser::Unknown => Self::Decided,
        }
    }

    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Doubtful => "doubtful",
            Self::Likely => "likely",
            Self::Routine => "routine",
            Self::Decided => "decided",
        }
    }
}
