//! The words for why a hunk stays a conflict, with no suggestion.

use super::doubt::NAMED_THEN_PLAIN;
use super::{ObstacleDetail, SideLabels};
use crate::reason::{FileFault, Unsolved};

pub(super) fn detail(why: &Unsolved) -> ObstacleDetail {
    use Unsolved::*;
    match why {
        NoRulesTried
        | NoRuleApplies
        | LineReplacedTwice
        | HunkFailedAudit(_)
        | EntryChangedDifferently { .. } => ObstacleDetail::Nothing,
        TooLarge { .. }
        | NestedTooDeeply { .. }
        | LineTooLong { .. }
        | Minified
        | VersionNotRaised { .. }
        | VersionIsLabel
        | VersionsHaveNoOrder
        | DifferentVersionVariants
        | DifferentRangeOperators
        | AddedAsCommentAndAsCode
        | AddsPastEndOfList
        | PositionalAfterNamed
        | FileFailedAudit(FileFault::NewSyntaxError) => ObstacleDetail::Remark,
        _ => ObstacleDetail::WhatSidesDid,
    }
}

impl SideLabels<'_> {
    pub(super) fn unsolved(self, why: &Unsolved) -> String {
        use Unsolved::*;
        match why {
            NoRulesTried => "both sides changed these lines".into(),
            // What was wrong with a rule's attempt tells a reader nothing about the conflict.
            NoRuleApplies | HunkFailedAudit(_) => {
                "both sides changed the same lines in different ways".into()
            }
            BuildsOnMissingLine(line) => self.missing_line(line),
            LineReplacedTwice => "both sides changed the same line in different ways".into(),
            ConflictInBase => {
                "the sides have merged each other before, and resolved these lines differently"
                    .into()
            }
            EditedInsideMarkers => "the lines between these markers were edited by hand".into(),
            MixedEncodings => "the two sides saved the file in different encodings".into(),
            LockFile => "both sides changed a lock file, which is not safe to merge as text".into(),
            TooLarge { max_bytes } => format!("the hunk is larger than {} KiB", max_bytes >> 10),
            NestedTooDeeply { max_depth } => {
                format!("the hunk is nested deeper than {max_depth} levels")
            }
            LineTooLong { max_bytes } => format!("a line is longer than {max_bytes} bytes"),
            Minified => "the text is minified".into(),
            VersionNotRaised { side, from, to } => format!(
                "{} did not raise the version: {from} became {to}",
                self.of(*side)
            ),
            VersionIsLabel => "the versions name releases, so the higher one may be wrong".into(),
            VersionsHaveNoOrder => "neither version is the higher one".into(),
            DifferentVersionVariants => "the versions are different variants".into(),
            DifferentRangeOperators => "the versions are different kinds of range".into(),
            VersionBoundsCross => "the two sides' bounds together allow no version".into(),
            EachSideHasAHigherVersion => {
                "each side has the higher of one of the versions on this line".into()
            }
            AdditionsTooAlike => "both sides added different versions of the same text".into(),
            AddedAsCommentAndAsCode => "one addition is the other one, commented out".into(),
            AddsPastEndOfList => "the new lines would follow the end of their list or block".into(),
            PositionalAfterNamed => NAMED_THEN_PLAIN.into(),
            DifferentOrders => "the two sides put the same entries in different orders".into(),
            EntryReplacedTwice { name } => format!("each side replaced {name} with something else"),
            EntryAddedDifferently { name } => {
                format!("both sides added {name}, with different content")
            }
            EntryChangedDifferently { name } => {
                format!("both sides changed {name} in different ways")
            }
            FileFailedAudit(fault) => self.foreseen_damage(fault),
        }
    }
}
