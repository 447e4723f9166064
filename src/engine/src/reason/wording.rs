//! The sentence for each reason. No other file of the engine has text for people to read about
//! a merge.

use std::fmt;

use super::{
    ChoiceKind, DeletionDoubt, Doubt, EditFault, Excerpt, FileFault, MergeNote, MissingLine,
    MissingLineUse, Overruled, Reason, ReasonKind, RuleAction, RuleStep, StaleName, StaleReference,
    Unsolved,
};
use crate::Side;
use crate::syntax::{MAX_OUTLINED_BYTES, NoOutline};
use crate::text::MINIFIED_LINE_BYTES;

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sentence = match &self.0 {
            ReasonKind::Solved(steps) => steps.iter().map(step).collect::<Vec<_>>().join("; "),
            ReasonKind::Unsolved(why) => unsolved(why),
            ReasonKind::Overruled(why) => overruled(why),
            ReasonKind::Note(note) => merge_note(note),
            ReasonKind::Damage(fault) => file_fault(fault),
            ReasonKind::StaleUse(reference) => stale_use(reference),
        };
        f.pad(&sentence)
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// What every sentence calls a side.
fn label(side: Side) -> &'static str {
    side.name()
}

fn step(step: &RuleStep) -> String {
    match &step.doubt {
        Some(why) => format!("{}, though {}", action(&step.action), doubt(why)),
        None => action(&step.action),
    }
}

fn action(action: &RuleAction) -> String {
    use RuleAction::*;
    match action {
        KeptEditOverLayout { formatter } => format!(
            "{} changed only the layout: kept the edit of {}",
            label(*formatter),
            label(formatter.other())
        ),
        AppliedBothDeletions => "both sides only deleted: dropped what either did".into(),
        KeptLaterState { later } => format!(
            "both sides had the same change, and {} has moved on since: kept that",
            label(*later)
        ),
        KeptPickedEarlier => format!(
            "{} has had this change already, and has moved on since: kept that",
            label(Side::Ours)
        ),
        KeptHigherVersion { higher, lower } => {
            format!("both sides raised a version: kept {higher} over {lower}")
        }
        KeptLaterYear { year } => format!("both sides updated a copyright notice: kept {year}"),
        KeptTranslation { translator } => format!(
            "only {} has translated the message: kept the translation",
            label(*translator)
        ),
        KeptLargerEdit { larger } => format!(
            "{} made the edit of {} and more: kept that",
            label(*larger),
            label(larger.other())
        ),
        KeptSameEdit => "both sides made the same change, but for its layout".into(),
        UnitedImports => "united the imports of both sides, less those that either removed".into(),
        UnitedImportedNames => "united the names inside one import".into(),
        MergedDeclarations => "merged the declarations of both sides by name".into(),
        MergedKeys => "merged the entries of both sides by key".into(),
        MergedSections => "merged the sections and bullets of both sides".into(),
        KeptNeighbouringChanges => "the sides changed neighbouring lines: kept both changes".into(),
        MergedInlineList => "both sides changed one list: merged it item by item".into(),
        EditedIndentedLines { indenter } => format!(
            "{} indented these lines: made the edit of {} in them",
            label(*indenter),
            label(indenter.other())
        ),
        MovedLineNumber { file } => {
            format!("both sides changed a line number in {file}: moved it by both amounts")
        }
        KeptEditsOfOneLine => "the sides edited different tokens: kept both edits".into(),
        KeptListItems => "kept the items of both sides".into(),
        PutOurAdditionFirst => format!(
            "both sides added lines here: put {} first",
            label(Side::Ours)
        ),
        KeptDeletion { deleter } => {
            format!("{} deleted these lines: dropped them", label(*deleter))
        }
        DroppedEditOfGoneLines { deleter } => format!(
            "{} deleted these lines for good: dropped the edit that {} made to them",
            label(*deleter),
            label(deleter.other())
        ),
        KeptFirstCopy { name } => {
            format!("both sides added {name}, in different places: kept the first")
        }
        KeptBulletsUnreleased { releaser } => format!(
            "{} cut a release: kept the new bullets of {} unreleased",
            label(*releaser),
            label(releaser.other())
        ),
        EditedMovedCode { mover, name } => format!(
            "{} moved {name}: made the edit of {} in its new place",
            label(*mover),
            label(mover.other())
        ),
        UnitedLines => "kept what each side added, and dropped what either deleted".into(),
        TookSide(side) => format!("took {} where the sides conflict", label(*side)),
    }
}

/// Each of these follows an action and the word "though".
fn doubt(doubt: &Doubt) -> String {
    use Doubt::*;
    match doubt {
        BuildsOnMissingLine(line) => missing_line(line),
        OrderMayMatter => "their order may matter".into(),
        DeletedLinesWereEdited { editor, why } => deletion_doubt(*editor, why),
        StaleUse(reference) => stale_use(reference),
        MayNotFitNewPlace => "it may not fit there".into(),
        VersionHasComment { author } => {
            format!(
                "{} wrote a comment that may pin its version",
                label(*author)
            )
        }
        BulletAlreadyReleased => "the release seems to list one of them already".into(),
        LineMovedAway { mover, line } => format!("{} moved {line} elsewhere", label(*mover)),
        UsesReplacedName { adder, name } => format!(
            "{} adds {name}, which {} replaced throughout the file",
            label(*adder),
            label(adder.other())
        ),
        UsesRemovedName { remover, name } => format!(
            "{} refers to {name}, which {} removed or renamed",
            label(remover.other()),
            label(*remover)
        ),
        UsesChangedValue { user, name } => format!(
            "the change of {} relies on {name}, which {} changed",
            label(*user),
            label(user.other())
        ),
        FunctionHeadChanged { changer, keyword } => format!(
            "{} adds {keyword} to a function whose signature {} changed",
            label(changer.other()),
            label(*changer)
        ),
        OneExpression { line } => format!("both sides changed one expression, in {line}"),
        PlainItemAfterNamed => "one side's plain parameter or argument would follow the other's \
             with a default or a name"
            .into(),
        UnitChanged { changer, unit } => format!(
            "{} changed the unit to {unit}, and {} changed the number",
            label(*changer),
            label(changer.other())
        ),
        SetTwice { name } => format!("both sides added a line that sets {name}"),
        SameFixTwice { word } => {
            format!("both sides added {word}, and may have made the same fix in two ways")
        }
        BelowNewExit { adder, exit } => format!(
            "the new lines of {} would never run, because {} added {exit} above them",
            label(*adder),
            label(adder.other())
        ),
        ConditionReversed { changer, line } => format!(
            "{} reversed the condition in {line}, and {} changed the code under it",
            label(*changer),
            label(changer.other())
        ),
        ItemsReordered { changer, line } => format!(
            "{} reordered the items of {line}, and the change of {} was made for the old order",
            label(*changer),
            label(changer.other())
        ),
        RowHasOldColumns { adder, row } => format!(
            "{} changed the columns of the rows around {row}, which {} added",
            label(adder.other()),
            label(*adder)
        ),
        SameIdentity { value } => format!("both sides gave their addition the value {value}"),
        CountRaisedAlike { line } => {
            format!("both sides raised the count in {line} for their own addition only")
        }
        BlockEmptied { opener } => {
            format!("the two deletions together leave nothing under {opener}")
        }
        BothCopiesDeleted { line } => {
            format!("each side deleted another copy of {line}, so none is left")
        }
        AddedAmongDeleted { adder, line } => format!(
            "{} deleted the lines like {line}, which {} added among them",
            label(adder.other()),
            label(*adder)
        ),
        LacksRepeatedEdit { adder, line } => format!(
            "{} changed every line like {line}, which {} added",
            label(adder.other()),
            label(*adder)
        ),
        FileReplaced { replacer } => format!("{} replaced nearly the whole file", label(*replacer)),
        ImportStillNeeded { name } => {
            format!("that drops the import of {name}, which another conflict in the file uses")
        }
        InsideVerbatimText => "they are inside a string or a code block".into(),
        InsideOneValue => "both are inside one value".into(),
        BecameTypeImport => "one side made it an import of types only".into(),
        SameNameAddedTwice => "both sides added the same name, in different places".into(),
        BothCreatedFile => "both sides created the file, perhaps for different ends".into(),
        SiblingsWereNested => {
            "the new entries may belong where the other side nested the old ones".into()
        }
        TwoUnreleasedSections => "each side added its own section for unreleased changes".into(),
        UnreleasedRepeatsRelease => "the unreleased section lists what the new release does".into(),
        SimilarBullets => "both sides added a bullet that says nearly the same".into(),
        SimilarNames => "both sides added much the same name".into(),
        ImportMoved { remover, name } => {
            format!("{} no longer imports {name} from there", label(*remover))
        }
        SameLinesAddedTwice => "both sides added the same lines, in different places".into(),
        CommentOnChangedLine => {
            "one side's new comment is about a line that the other changed".into()
        }
        CommentSeparatedFromSubject => {
            "one side's new lines part a comment that the other changed from its subject".into()
        }
        NextToIndentedBlock => {
            "the new lines may belong inside the block that the other side indented".into()
        }
        ReworkedAroundConflict => "one side reworked the lines around one that both changed".into(),
        NextToDeletedBlock => {
            "one side's change may belong to the block that the other deleted".into()
        }
        NextToReplacedLine => "one side replaced a line that the other's change may rely on".into(),
        AdditionRepeatsEdit => "the new lines hold the other side's edit already".into(),
        AdditionUsesOldForm => {
            "the new lines are written the way that the other side changed in the line beside them"
                .into()
        }
    }
}

fn stale_use(reference: &StaleReference) -> String {
    use StaleName::*;
    let (user, other) = (label(reference.user), label(reference.user.other()));
    match (&reference.name, reference.was_removed) {
        (Removed { name, path }, true) => {
            format!("{user} uses {name}, which {other} removed from {path}")
        }
        (Removed { name, path }, false) => {
            format!("{user} uses {name}, which {other} does not have in {path}")
        }
        (OtherParameters { name, path }, _) => format!(
            "{user} calls {name} with arguments that do not fit the parameters that {other} has for it in {path}"
        ),
        (DeletedFile { path }, true) => {
            format!("{user} imports {path}, which {other} deleted or moved")
        }
        (DeletedFile { path }, false) => {
            format!("{user} imports {path}, which {other} does not have")
        }
    }
}

fn deletion_doubt(editor: Side, why: &DeletionDoubt) -> String {
    use DeletionDoubt::*;
    let (deleter, editor) = (label(editor.other()), label(editor));
    let more = match why {
        TreesUnknown => return format!("{editor} edited them"),
        EditorAdded(line) => return format!("{editor} added {line} to them"),
        FileReplaced => format!("{deleter} replaced most of the file"),
        ReplacedWith(line) => format!("{deleter} put {line} in their place"),
        MovedWithinFile => format!("{deleter} added similar lines to this file"),
        MovedTo(path) => format!("{deleter} added similar lines to {path}"),
        NothingToSearchFor => "they have no words by which to tell whether they moved".into(),
        CopyRemains => format!("{deleter} kept a copy next to them"),
        NameRemains(name) => format!("{deleter} still has {name}"),
        NameRemainsIn { name, path } => format!("{deleter} now has {name} in {path}"),
        NameUsedByEditor { name, path: None } => format!("its new lines use {name}"),
        NameUsedByEditor {
            name,
            path: Some(path),
        } => format!("its new lines in {path} use {name}"),
        WholePickDropped => "that is all that it does to this file".into(),
        MayNeverHaveHad => format!("{deleter} may never have had them"),
    };
    format!("{editor} edited them, and {more}")
}

fn unsolved(why: &Unsolved) -> String {
    use Unsolved::*;
    match why {
        NoRulesTried => "both sides changed these lines".into(),
        NoRuleApplies => "both sides changed the same lines in different ways".into(),
        BuildsOnMissingLine(line) => missing_line(line),
        LineReplacedTwice => "both sides changed the same line in different ways".into(),
        ConflictInBase => {
            "the branches merged each other before, and each settled these lines in its own way"
                .into()
        }
        MixedEncodings => "the sides are in different encodings".into(),
        LockFile => {
            "the entries of a lock file depend on each other, so it is not merged as text".into()
        }
        TooLarge { max_bytes } => format!("the conflict is larger than {} KiB", max_bytes >> 10),
        NestedTooDeeply { max_depth } => {
            format!("the conflict nests deeper than {max_depth} levels")
        }
        LineTooLong { max_bytes } => {
            format!("a line of more than {max_bytes} bytes was probably written by a program")
        }
        Minified => "the conflict is in minified text".into(),
        VersionNotRaised { side, from, to } => format!(
            "{} did not raise the version: {from} became {to}",
            label(*side)
        ),
        VersionIsLabel => "each side names a different release in a heading, label or note".into(),
        VersionsHaveNoOrder => "the two versions have no order".into(),
        DifferentVersionVariants => "the sides chose different variants of a version".into(),
        DifferentRangeOperators => "the sides chose different kinds of range".into(),
        VersionBoundsCross => "together, the two sides' bounds allow no version".into(),
        EachSideHasAHigherVersion => {
            "each side has the higher of one of the versions on this line".into()
        }
        AdditionsTooAlike => {
            "both sides added much the same text, and one copy may be meant to replace the other"
                .into()
        }
        AddedAsCommentAndAsCode => {
            "one side added as a comment what the other added as code".into()
        }
        AddsPastEndOfList => "one side adds to a list or block that the other has ended".into(),
        PositionalAfterNamed => {
            "one side's positional item would follow one that the other gave a name or a default"
                .into()
        }
        DifferentOrders => "the sides put the same entries in different orders".into(),
        EntryReplacedTwice { name } => format!("each side replaced {name} with something else"),
        EntryAddedDifferently { name } => {
            format!("both sides added {name}, with different content")
        }
        EntryChangedDifferently { name } => format!("both sides changed {name} in different ways"),
        HunkFailedAudit(fault) => failed_audit(&edit_fault(fault)),
        FileFailedAudit(fault) => failed_audit(&file_fault(fault)),
    }
}

fn failed_audit(fault: &str) -> String {
    format!("the merged text failed the audit: {fault}")
}

fn missing_line(missing: &MissingLine) -> String {
    let line = Excerpt::of(&missing.text);
    let what = match &missing.used_as {
        MissingLineUse::Edits => format!("changes {line}"),
        MissingLineUse::ChangesLinesAround => format!("changes the lines around {line}"),
        MissingLineUse::UsesName(name) => format!("uses {name}"),
        MissingLineUse::CountsOn => format!("takes the number after {line}"),
    };
    format!(
        "{} {what}, which {} never had",
        label(Side::Theirs),
        label(Side::Ours)
    )
}

fn edit_fault(fault: &EditFault) -> String {
    use EditFault::*;
    match fault {
        Invented(word) => format!("{word} comes from neither side"),
        Lost(word) => format!("{word} is lost"),
        Repeated(word) => format!("{word} stands too often"),
        OutOfPlace(side) => format!("some text of {} is out of its place", label(*side)),
    }
}

fn file_fault(fault: &FileFault) -> String {
    use FileFault::*;
    match fault {
        NewSyntaxError => "the result has a syntax error that neither side has".into(),
        Doubled(name) => format!("{name} stands more often than on either side"),
        ImportedAndDeclared(name) => format!("{name} is both imported and declared"),
        Misplaced(line) => format!("{line} stands under something else than it was added to"),
        ReleasedBullet(line) => {
            format!("{line} was not released, but stands in a released section")
        }
        RemovedName { remover, name } => format!(
            "{} uses {name}, which {} removed or renamed",
            label(remover.other()),
            label(*remover)
        ),
        LostAddition { side, line } => format!(
            "{} added {line} without a conflict, and the result lacks that change",
            label(*side)
        ),
        LostRemoval { side, line } => format!(
            "{} removed {line} without a conflict, and the result lacks that change",
            label(*side)
        ),
    }
}

fn merge_note(note: &MergeNote) -> String {
    match note {
        MergeNote::LineEndsConverted => {
            "one side converted the line ends, so the other's lines were converted too".into()
        }
        MergeNote::NoOutline(why) => format!(
            "the file {}, so only the line rules were used",
            no_outline(*why)
        ),
        MergeNote::SyntaxError { line } => format!(
            "a version has a syntax error near line {line}, so only the line rules were used there"
        ),
    }
}

/// Each of these follows the words "the file".
fn no_outline(why: NoOutline) -> String {
    match why {
        NoOutline::UnknownFormat => "is in an unknown format".into(),
        NoOutline::GrammarDisabled => "needs a grammar that this build does not have".into(),
        NoOutline::TooLarge => format!("is larger than {} MiB", MAX_OUTLINED_BYTES >> 20),
        NoOutline::Minified => format!("has a line of more than {} KiB", MINIFIED_LINE_BYTES >> 10),
        NoOutline::TooDeep => "nests too deeply".into(),
        NoOutline::TooMuchWork => "takes too many steps to parse".into(),
    }
}

fn overruled(why: &Overruled) -> String {
    match why {
        Overruled::ByPerson {
            choice,
            is_remembered,
        } => {
            let what = match choice {
                ChoiceKind::Side(side) => format!("chose {}", label(*side)),
                ChoiceKind::Both => "chose both".into(),
                ChoiceKind::Suggestion => "accepted the suggestion".into(),
                ChoiceKind::OwnText => "wrote it".into(),
            };
            let when = if *is_remembered { " earlier" } else { "" };
            format!("a person {what}{when}")
        }
        Overruled::Otherwise { side_name } => format!("took {side_name}, as no rule was sure"),
        Overruled::UnionWithoutBase => "kept both sides, as the markers show no base".into(),
        Overruled::LeftWithoutBase => {
            "the markers show no base, so what each side changed cannot be told".into()
        }
    }
}
