//! The words for why a rule only suggests its text. Each is a sentence by itself.

use super::{ObstacleDetail, SideLabels};
use crate::Side;
use crate::reason::{
    DeletionDoubt, Doubt, Excerpt, MissingLine, MissingLineUse, StaleName, StaleReference,
};

/// Some doubts do not know which side did what, or say only why an obvious result may be wrong.
pub(super) fn detail(doubt: &Doubt) -> ObstacleDetail {
    use Doubt::*;
    match doubt {
        DeletedLinesWereEdited {
            why: DeletionDoubt::TreesUnknown,
            ..
        } => ObstacleDetail::Nothing,
        DeletedLinesWereEdited { .. }
        | OrderMayMatter
        | MayNotFitNewPlace
        | BulletAlreadyReleased
        | PlainItemAfterNamed
        | InsideVerbatimText
        | InsideOneValue
        | BecameTypeImport
        | SiblingsWereNested
        | CommentOnChangedLine
        | CommentSeparatedFromSubject
        | NextToIndentedBlock
        | ReworkedAroundConflict
        | NextToDeletedBlock
        | NextToReplacedLine
        | AdditionRepeatsEdit
        | AdditionUsesOldForm => ObstacleDetail::Remark,
        _ => ObstacleDetail::WhatSidesDid,
    }
}

impl SideLabels<'_> {
    pub(super) fn doubt(self, doubt: &Doubt) -> String {
        use Doubt::*;
        match doubt {
            BuildsOnMissingLine(line) => self.missing_line(line),
            OrderMayMatter => "the order of the two additions may matter".into(),
            DeletedLinesWereEdited { editor, why } => self.deletion_doubt(*editor, why),
            StaleUse(reference) => self.stale_use(reference),
            MayNotFitNewPlace => "the edit may not fit the new place".into(),
            VersionHasComment { author } => format!(
                "both sides changed a version, and {} wrote a comment that may pin it",
                self.of(*author)
            ),
            BulletAlreadyReleased => "the new release seems to list a new entry already".into(),
            LineMovedAway { mover, line } => {
                let (mover, other) = self.pair(*mover);
                format!("{mover} moved {line} away from {other}'s change")
            }
            UsesReplacedName { adder, name } => {
                let (adder, other) = self.pair(*adder);
                format!("{adder} added a use of {name}, which {other} no longer uses in this file")
            }
            UsesRemovedName { remover, name } => self.removed_name(*remover, name),
            UsesChangedValue { user, name } => {
                let (user, other) = self.pair(*user);
                format!("{user}'s change relies on {name}, which {other} changed")
            }
            FunctionHeadChanged { changer, keyword } => {
                let (changer, other) = self.pair(*changer);
                format!("{other} added {keyword} to a function whose signature {changer} changed")
            }
            OneExpression { line } => format!("both sides changed one expression, in {line}"),
            PlainItemAfterNamed => NAMED_THEN_PLAIN.into(),
            UnitChanged { changer, unit } => {
                let (changer, other) = self.pair(*changer);
                format!("{changer} changed the unit to {unit}, and {other} changed the number")
            }
            SetTwice { name } => format!("both sides added a line that sets {name}"),
            SameFixTwice { word } => {
                format!("both sides added {word}, and may have made the same fix in two ways")
            }
            BelowNewExit { adder, exit } => {
                let (adder, other) = self.pair(*adder);
                format!(
                    "{adder}'s new lines would never run, because {other} added {exit} above them"
                )
            }
            ConditionReversed { changer, line } => {
                let (changer, other) = self.pair(*changer);
                format!(
                    "{changer} reversed the condition in {line}, and {other} changed the code under it"
                )
            }
            ItemsReordered { changer, line } => {
                let (changer, other) = self.pair(*changer);
                format!(
                    "{changer} reordered the items of {line}, and {other}'s change has the old order"
                )
            }
            RowHasOldColumns { adder, row } => {
                let (adder, other) = self.pair(*adder);
                format!("{other} changed the columns of the rows around {row}, which {adder} added")
            }
            SameIdentity { value } => format!("both sides gave their addition the value {value}"),
            CountRaisedAlike { line } => {
                format!("each side raised the count in {line} for its own addition only")
            }
            BlockEmptied { opener } => {
                format!("the two sides' deletions together leave nothing under {opener}")
            }
            BothCopiesDeleted { line } => {
                format!("each side deleted a different copy of {line}, so none would be left")
            }
            AddedAmongDeleted { adder, line } => {
                let (adder, other) = self.pair(*adder);
                format!("{adder} added {line} among similar lines that {other} deleted")
            }
            LacksRepeatedEdit { adder, line } => {
                let (adder, other) = self.pair(*adder);
                format!("{adder} added {line}, and {other} changed every line like it")
            }
            FileReplaced { replacer } => {
                let (replacer, other) = self.pair(*replacer);
                format!("{replacer} replaced nearly the whole file, and {other} edited it")
            }
            ImportStillNeeded { name } => {
                format!("one side removed the import of {name}, which another conflict here uses")
            }
            InsideVerbatimText => "both edits are inside a string or a code block".into(),
            InsideOneValue => "both edits are inside one value".into(),
            BecameTypeImport => "the import now brings in types only".into(),
            SameNameAddedTwice => "both sides added the same name, in different places".into(),
            BothCreatedFile => {
                "both sides created this file, perhaps for different purposes".into()
            }
            SiblingsWereNested => "the new entries may belong where the old ones moved".into(),
            TwoUnreleasedSections => {
                "each side added its own section for unreleased changes".into()
            }
            UnreleasedRepeatsRelease => {
                "one side lists as unreleased what the other side has released".into()
            }
            SimilarBullets => "both sides added a bullet that says nearly the same".into(),
            SimilarNames => "both sides added nearly the same name".into(),
            ImportMoved { remover, name } => {
                let (remover, other) = self.pair(*remover);
                format!("{other} added to an import from which {remover} no longer takes {name}")
            }
            SameLinesAddedTwice => "both sides added the same lines, in different places".into(),
            CommentOnChangedLine => "the new comment is about a line that has changed".into(),
            CommentSeparatedFromSubject => {
                "the new lines would come between a changed comment and its code".into()
            }
            NextToIndentedBlock => "the new lines may belong inside the indented block".into(),
            ReworkedAroundConflict => "the lines around one that both changed were reworked".into(),
            NextToDeletedBlock => "the change may belong to the deleted block beside it".into(),
            NextToReplacedLine => "the change may rely on the replaced line beside it".into(),
            AdditionRepeatsEdit => "the new lines already hold the edit beside them".into(),
            AdditionUsesOldForm => "the new lines may need the same edit as their neighbour".into(),
        }
    }

    pub(super) fn removed_name(self, remover: Side, name: &Excerpt) -> String {
        let (remover, user) = self.pair(remover);
        format!("{user} uses {name}, which {remover} removed or renamed")
    }

    pub(super) fn stale_use(self, reference: &StaleReference) -> String {
        use StaleName::*;
        let (user, other) = self.pair(reference.user);
        match (&reference.name, reference.was_removed) {
            (Removed { name, path }, true) => {
                format!("{user} uses {name}, which {other} removed from {path}")
            }
            (Removed { name, path }, false) => {
                format!("{user} uses {name}, which {other} does not have in {path}")
            }
            (OtherParameters { name, path }, _) => {
                format!("{user}'s call of {name} does not fit {other}'s parameters in {path}")
            }
            (DeletedFile { path }, true) => {
                format!("{user} imports {path}, which {other} deleted or moved")
            }
            (DeletedFile { path }, false) => {
                format!("{user} imports {path}, which {other} does not have")
            }
        }
    }

    pub(super) fn missing_line(self, missing: &MissingLine) -> String {
        let line = Excerpt::of(&missing.text);
        let what = match &missing.used_as {
            MissingLineUse::Edits => format!("changes {line}"),
            MissingLineUse::ChangesLinesAround => format!("changes the lines around {line}"),
            MissingLineUse::UsesName(name) => format!("uses {name}"),
            MissingLineUse::CountsOn => format!("takes the number after {line}"),
        };
        format!("{} {what}, which {} never had", self.theirs, self.ours)
    }

    fn deletion_doubt(self, editor: Side, why: &DeletionDoubt) -> String {
        use DeletionDoubt::*;
        let (editor, deleter) = self.pair(editor);
        match why {
            TreesUnknown => format!("{editor} edited the deleted lines"),
            EditorAdded(line) => format!("{editor}'s new line {line} would be lost"),
            FileReplaced => format!("{deleter} replaced most of the file"),
            ReplacedWith(line) => format!("{deleter} put {line} in place of the edited lines"),
            MovedWithinFile => format!("{deleter} may have moved the edited lines within the file"),
            MovedTo(path) => format!("{deleter} may have moved the edited lines to {path}"),
            NothingToSearchFor => "the edited lines are too plain to tell if they moved".into(),
            CopyRemains => format!("{deleter} kept a copy of the edited lines beside them"),
            NameRemains(name) => format!("{deleter} still has {name}"),
            NameRemainsIn { name, path } => format!("{deleter} now has {name} in {path}"),
            NameUsedByEditor { name, path: None } => format!("{editor}'s new lines use {name}"),
            NameUsedByEditor {
                name,
                path: Some(path),
            } => format!("{editor}'s new lines in {path} use {name}"),
            WholePickDropped => format!("nothing would be left of {editor}'s change to this file"),
            MayNeverHaveHad => format!("{deleter} may never have had the edited lines"),
        }
    }
}

pub(super) const NAMED_THEN_PLAIN: &str =
    "a plain parameter or argument would follow one with a name or a default";
