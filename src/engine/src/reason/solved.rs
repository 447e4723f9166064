//! The facts about a hunk that has a solution: what each rule did, and what it was unsure of.

use super::missing_line::MissingLine;
use super::{DeletionDoubt, Excerpt, StaleReference};
use crate::{RuleId, Side};

/// One rule's part in the text for a hunk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleStep {
    pub action: RuleAction,
    /// `None` if the rule is sure.
    pub doubt: Option<Doubt>,
}

impl RuleStep {
    /// A step that has no doubt.
    pub fn sure(action: RuleAction) -> Self {
        Self {
            action,
            doubt: None,
        }
    }

    pub fn is_sure(&self) -> bool {
        self.doubt.is_none()
    }
}

/// What a rule or a method did with a hunk. [`Self::rule`] shows which rule each belongs to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RuleAction {
    KeptLaterState {
        later: Side,
    },
    /// The target of a pick has had the picked change, and has moved on from it.
    KeptPickedEarlier,
    KeptEditOverLayout {
        formatter: Side,
    },
    AppliedBothDeletions,
    KeptHigherVersion {
        package: Option<Excerpt>,
        higher: Excerpt,
    },
    KeptLaterYear {
        year: String,
    },
    KeptTranslation {
        translator: Side,
    },
    KeptLargerEdit {
        larger: Side,
    },
    /// The two edits differ only in white space.
    KeptSameEdit,
    UnitedImports,
    /// United the names inside one import statement.
    UnitedImportedNames,
    MergedDeclarations,
    MergedKeys,
    MergedSections,
    KeptNeighbouringChanges,
    MergedInlineList,
    EditedIndentedLines {
        indenter: Side,
    },
    MovedLineNumber {
        file: Excerpt,
    },
    KeptEditsOfOneLine,
    KeptListItems,
    PutOurAdditionFirst,
    KeptDeletion {
        deleter: Side,
    },
    /// The deleted lines are gone for good, so the other side's edit to them is dropped.
    DroppedEditOfGoneLines {
        deleter: Side,
    },
    KeptFirstCopy {
        name: Excerpt,
    },
    KeptBulletsUnreleased {
        releaser: Side,
    },
    EditedMovedCode {
        mover: Side,
        name: Excerpt,
    },
    UnitedLines,
    TookSide(Side),
}

impl RuleAction {
    pub fn rule(&self) -> RuleId {
        match self {
            Self::KeptLaterState { .. } | Self::KeptPickedEarlier => RuleId::LaterState,
            Self::KeptEditOverLayout { .. } => RuleId::Formatting,
            Self::AppliedBothDeletions => RuleId::Deletions,
            Self::KeptHigherVersion { .. } => RuleId::HigherVersion,
            Self::KeptLaterYear { .. } => RuleId::CopyrightYear,
            Self::KeptTranslation { .. } => RuleId::Translation,
            Self::KeptLargerEdit { .. } | Self::KeptSameEdit => RuleId::ContainedEdit,
            Self::UnitedImports | Self::UnitedImportedNames => RuleId::Imports,
            Self::MergedDeclarations => RuleId::Declarations,
            Self::MergedKeys => RuleId::Keys,
            Self::MergedSections => RuleId::Sections,
            Self::KeptNeighbouringChanges => RuleId::Neighbours,
            Self::MergedInlineList => RuleId::InlineLists,
            Self::EditedIndentedLines { .. } => RuleId::WrappedCode,
            Self::MovedLineNumber { .. } => RuleId::LineNumbers,
            Self::KeptEditsOfOneLine => RuleId::SameLine,
            Self::KeptListItems => RuleId::ListItems,
            Self::PutOurAdditionFirst => RuleId::BothAdded,
            Self::KeptDeletion { .. } | Self::DroppedEditOfGoneLines { .. } => RuleId::DeletionWins,
            Self::KeptFirstCopy { .. } => RuleId::AddedTwice,
            Self::KeptBulletsUnreleased { .. } => RuleId::Changelog,
            Self::EditedMovedCode { .. } => RuleId::MovedCode,
            Self::UnitedLines => RuleId::Union,
            Self::TookSide(side) => RuleId::Prefer(*side),
        }
    }
}

/// Why a rule only suggests its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// A picked commit builds on a line that the target never had.
    BuildsOnMissingLine(MissingLine),
    /// Both sides added at one place, and nothing says whose lines go first.
    OrderMayMatter,
    /// The deletion would drop this side's edit.
    DeletedLinesWereEdited { editor: Side, why: DeletionDoubt },
    /// One side's new line needs what the other side removed in another file.
    StaleUse(StaleReference),
    /// An edit was made for code that now stands somewhere else.
    MayNotFitNewPlace,
    /// This side wrote a comment on or above the line, which may say why it wants its version.
    VersionHasComment { author: Side },
    /// A bullet that is kept unreleased resembles a line of the new release.
    BulletAlreadyReleased,
    /// One side moved a line of the hunk, and the other side's change may have to follow it.
    LineMovedAway { mover: Side, line: Excerpt },
    /// One side's new lines use a name that the other side edited out of the whole file.
    UsesReplacedName { adder: Side, name: Excerpt },
    /// One side's new lines refer to a key or an anchor that the other side removed.
    UsesRemovedName { remover: Side, name: Excerpt },
    /// One side's change uses a variable or a function whose definition the other side changed.
    UsesChangedValue { user: Side, name: Excerpt },
    /// One side changed the head of a function, and the other added a keyword that depends on it.
    FunctionHeadChanged { changer: Side, keyword: Excerpt },
    /// Both sides edited one expression, which is on this line.
    OneExpression { line: Excerpt },
    /// A parameter or an argument with no name or default would follow one that has it.
    PlainItemAfterNamed,
    /// One side changed a unit, and the other a number next to it.
    UnitChanged { changer: Side, unit: Excerpt },
    /// Both sides introduced a variable or a property of this name in one block.
    SetTwice { name: Excerpt },
    /// Both sides brought this word into neighbouring lines.
    SameFixTwice { word: Excerpt },
    /// One side's new lines stand below the other side's new `return` or the like.
    BelowNewExit { adder: Side, exit: Excerpt },
    /// One side reversed the condition on this line, and the other changed the code under it.
    ConditionReversed { changer: Side, line: Excerpt },
    /// One side reordered the items on this line, and the other side's change has the old order.
    ItemsReordered { changer: Side, line: Excerpt },
    /// One side's new row has the columns that the table had before the other side changed them.
    RowHasOldColumns { adder: Side, row: Excerpt },
    /// Both sides' additions have this value, in a position where each entry has its own.
    SameIdentity { value: Excerpt },
    /// Both sides raised a count on this line alike, each for its own addition.
    CountRaisedAlike { line: Excerpt },
    /// The two deletions together leave nothing in the block that this line opens.
    BlockEmptied { opener: Excerpt },
    /// Each side deleted another of two statements that do the same thing.
    BothCopiesDeleted { line: Excerpt },
    /// One side added a line in the middle of like lines that the other side deleted.
    AddedAmongDeleted { adder: Side, line: Excerpt },
    /// One side's new line lacks an edit that the other side made to every line like it.
    LacksRepeatedEdit { adder: Side, line: Excerpt },
    /// This side kept almost nothing of the file.
    FileReplaced { replacer: Side },
    /// The text drops the import of a name that a hunk which stays open uses.
    ImportStillNeeded { name: Excerpt },
    /// Two edits of one line are inside a string of several lines or a code block.
    InsideVerbatimText,
    /// Two edits of one line are inside one value that has no quotes.
    InsideOneValue,
    /// One side wrote `import type`, which may not suit the name that the other side imports.
    BecameTypeImport,
    /// Both sides inserted the same name into a line, so the result has it twice.
    SameNameAddedTwice,

    /// The base is empty, so the two files may have nothing to do with each other.
    BothCreatedFile,
    /// One side moved entries under a new parent, while the other added entries beside them.
    SiblingsWereNested,
    /// Each side added a section for unreleased changes, under a different heading.
    TwoUnreleasedSections,
    /// A new section for unreleased changes repeats a bullet of the other side's new release.
    UnreleasedRepeatsRelease,
    /// Both sides added bullets that say nearly the same.
    SimilarBullets,
    /// Both sides added names that a compiler may take for the same one.
    SimilarNames,
    /// One side removed an import but still uses `name`, while the other added to that import.
    ImportMoved { remover: Side, name: Excerpt },

    /// Both sides added the same lines, above and below another line.
    SameLinesAddedTwice,
    /// One side's new comment stands above a line that the other side changed.
    CommentOnChangedLine,
    /// One side's new lines stand right below a comment that the other side changed.
    CommentSeparatedFromSubject,
    /// One side's new lines touch lines that the other side indented.
    NextToIndentedBlock,
    /// One side added, deleted or replaced lines next to a line that both changed.
    ReworkedAroundConflict,
    /// One side's change touches several lines that the other side deleted.
    NextToDeletedBlock,
    /// One side's change touches a line that the other side replaced with something unlike it.
    NextToReplacedLine,
    /// One side's new lines repeat the line beside them, as the other side edited it.
    AdditionRepeatsEdit,
    /// One side's new lines repeat what the other side edited out of the line beside them.
    AdditionUsesOldForm,
}
