//! Says why a numbered record takes another number, or cannot.

use std::fmt::{self, Display, Formatter};

use mergefix_engine::internal::records::Renumbering;

use crate::plan::reason::{NumberTakenBy, RenumberObstacle};
use crate::repo::SideNames;

/// For example "7 → 9".
pub fn old_and_new(renumbering: &Renumbering) -> String {
    format!("{} → {}", renumbering.from, renumbering.to)
}

pub fn cause(cause: &NumberTakenBy, side_names: &SideNames) -> String {
    match cause {
        NumberTakenBy::SameName { upstream } => {
            format!("{}'s record keeps this name", side_names.of(*upstream))
        }
        NumberTakenBy::OtherRecord { upstream, path } => {
            format!("{} gave this number to {path}", side_names.of(*upstream))
        }
        NumberTakenBy::EarlierRecord => "an earlier record needs this number".to_owned(),
    }
}

impl Display for RenumberObstacle {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Target(obstacle) => write!(out, "{obstacle}"),
            Self::EditedByHand(path) => write!(out, "{path} was edited by hand"),
            Self::AlreadyUpstream(path) => write!(out, "{path} is the same record already"),
            Self::NumberShared(path) => {
                write!(out, "the branch's {path} has one of these numbers too")
            }
        }
    }
}
