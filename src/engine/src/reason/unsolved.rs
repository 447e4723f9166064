//! The facts about a hunk that stays a conflict.

use super::Excerpt;
use super::fault::{EditFault, FileFault};
use super::missing_line::MissingLine;
use crate::Side;

/// Why a hunk stays a conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unsolved {
    /// The method is the plain line merge, which tries no rules.
    NoRulesTried,
    /// No rule recognised the conflict.
    NoRuleApplies,
    /// A picked commit builds on a line that the target never had.
    BuildsOnMissingLine(MissingLine),
    /// The method is `union`, and each side replaced the same line with something else.
    LineReplacedTwice,
    /// The base is a merge of several common ancestors, and has a conflict of its own here.
    ConflictInBase,
    /// The hunk was read from markers whose lines a person has changed.
    EditedInsideMarkers,
    /// Only one side is in UTF-8, and the hunk is not plain ASCII.
    MixedEncodings,
    /// The file is a lock file, and the result would be neither side's version of it.
    LockFile,

    /// One version of the hunk is larger than the rules can compare in good time.
    TooLarge { max_bytes: usize },
    /// The rules kept cutting the conflict into smaller conflicts.
    NestedTooDeeply { max_depth: usize },
    /// A line is too long to merge token by token.
    LineTooLong { max_bytes: usize },
    /// A line is so long that the file must be minified.
    Minified,

    /// A side changed a version number, but not to a higher one.
    VersionNotRaised {
        side: Side,
        from: Excerpt,
        to: Excerpt,
    },
    /// The version names a release, as in a heading or a `@since` note, and is no choice of one.
    VersionIsLabel,
    /// Neither of the two new versions is higher.
    VersionsHaveNoOrder,
    /// The versions have different suffixes, such as `-alpine` and `-slim`.
    DifferentVersionVariants,
    /// The versions have different operators, such as `<2` and `>=3`.
    DifferentRangeOperators,
    /// The merged lower bound would be above the merged upper bound.
    VersionBoundsCross,
    /// A line has several versions, and each side has the higher of one.
    EachSideHasAHigherVersion,

    /// The two additions are so alike that one may be a draft of the other.
    AdditionsTooAlike,
    /// One side added a line as code, and the other added it commented out.
    AddedAsCommentAndAsCode,
    /// One side adds lines below a line that the other made the last of its list or block.
    AddsPastEndOfList,
    /// The merged list would have a positional item after one with a name or a default value.
    PositionalAfterNamed,
    /// The sides disagree on the order of the entries that both have.
    DifferentOrders,
    /// Both sides removed this entry, and each added another of its kind.
    EntryReplacedTwice { name: Excerpt },
    /// Both sides added an entry of this name, with different content.
    EntryAddedDifferently { name: Excerpt },
    /// Both sides changed this entry, and no rule could merge the changes.
    EntryChangedDifferently { name: Excerpt },

    /// A rule's text does not hold the edits of both sides.
    HunkFailedAudit(EditFault),
    /// Merging the hunk would damage the file.
    FileFailedAudit(FileFault),
}
