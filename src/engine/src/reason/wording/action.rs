//! The words for what a rule or a caller does with a hunk.

use super::SideLabels;

use crate::reason::{ChoiceKind, Chooser, Overruled, RuleAction};

impl SideLabels<'_> {
    /// A verb that takes a plain "s", and the rest. So it can say both what is done ("keeps") and
    /// what is suggested ("keep").
    pub(super) fn action(self, action: &RuleAction) -> (&'static str, String) {
        use RuleAction::*;
        let Self { ours, theirs } = self;
        match action {
            KeptEditOverLayout { formatter } => {
                let (formatter, editor) = self.pair(*formatter);
                let rest = format!("{editor}'s edit, since {formatter} changed only the layout");
                ("keep", rest)
            }
            AppliedBothDeletions => ("delete", "what either side deleted".into()),
            KeptLaterState { later } => {
                let (later, earlier) = self.pair(*later);
                let rest = format!("{later}'s lines, which are a later state of {earlier}'s");
                ("keep", rest)
            }
            KeptPickedEarlier => {
                let rest = format!("{ours}'s lines, since it had this change and has revised it");
                ("keep", rest)
            }
            KeptHigherVersion { package, higher } => match package {
                Some(name) => ("keep", format!("the higher version of {name}, {higher}")),
                None => ("keep", format!("the higher version, {higher}")),
            },
            KeptLaterYear { year } => ("keep", format!("the later copyright year, {year}")),
            KeptTranslation { translator } => {
                let translator = self.of(*translator);
                (
                    "keep",
                    format!("the translation, which only {translator} has"),
                )
            }
            KeptLargerEdit { larger } => {
                let (larger, smaller) = self.pair(*larger);
                (
                    "keep",
                    format!("{larger}'s edit, which includes {smaller}'s"),
                )
            }
            KeptSameEdit => ("keep", "the change that both sides made".into()),
            UnitedImports => ("combine", "both sides' changes to the imports".into()),
            UnitedImportedNames => ("combine", "both sides' names in one import".into()),
            MergedDeclarations => ("combine", "both sides' declarations".into()),
            MergedKeys => ("combine", "both sides' keys".into()),
            MergedSections => ("combine", "both sides' sections and bullets".into()),
            KeptNeighbouringChanges => ("keep", "both changes to neighbouring lines".into()),
            MergedInlineList => ("combine", "both sides' changes to one list".into()),
            EditedIndentedLines { indenter } => {
                let (indenter, editor) = self.pair(*indenter);
                (
                    "make",
                    format!("{editor}'s edit in {indenter}'s new layout of the lines"),
                )
            }
            MovedLineNumber { file } => (
                "move",
                format!("a line number in {file} by both sides' amounts"),
            ),
            KeptEditsOfOneLine => ("keep", "both edits to the line".into()),
            KeptListItems => ("keep", "both sides' new items".into()),
            PutOurAdditionFirst => (
                "keep",
                format!("both additions, {ours}'s before {theirs}'s"),
            ),
            KeptDeletion { deleter } => {
                ("drop", format!("{}'s edit here", self.of(deleter.other())))
            }
            DroppedEditOfGoneLines { deleter } => {
                let (deleter, editor) = self.pair(*deleter);
                (
                    "drop",
                    format!("{editor}'s edit to lines that {deleter} deleted and nothing uses"),
                )
            }
            KeptFirstCopy { name } => (
                "keep",
                format!("one copy of {name}, which both sides added"),
            ),
            KeptBulletsUnreleased { releaser } => {
                let (releaser, adder) = self.pair(*releaser);
                (
                    "keep",
                    format!("{adder}'s new entries out of {releaser}'s new release"),
                )
            }
            EditedMovedCode { mover, name } => {
                let (mover, editor) = self.pair(*mover);
                (
                    "make",
                    format!("{editor}'s edit to {name} where {mover} moved it"),
                )
            }
            UnitedLines => (
                "keep",
                "what each side added, but not what either deleted".into(),
            ),
            TookSide(side) => ("take", format!("{}'s lines", self.of(*side))),
        }
    }

    pub(super) fn overruled(self, why: &Overruled) -> String {
        match why {
            Overruled::Chosen {
                choice,
                chooser,
                is_remembered,
            } => {
                let who = match chooser {
                    Chooser::Person => " by a person",
                    Chooser::Agent => " by an agent",
                    Chooser::Unknown => "",
                };
                let when = if *is_remembered { " earlier" } else { "" };
                format!("takes {}, as chosen{when}{who}", self.choice(*choice))
            }
            Overruled::Otherwise(side) => {
                format!("takes {}'s lines, since no rule was sure", self.of(*side))
            }
            Overruled::UnionWithoutBase => {
                "keeps both sides, since the markers do not show the base".into()
            }
            Overruled::LeftWithoutBase => {
                "the markers do not show the base, so it is not known what each side changed".into()
            }
        }
    }

    fn choice(self, choice: ChoiceKind) -> String {
        match choice {
            ChoiceKind::Side(side) => format!("{}'s lines", self.of(side)),
            ChoiceKind::Both { first } => {
                let (first, second) = self.pair(first);
                format!("{first}'s lines and then {second}'s")
            }
            ChoiceKind::Suggestion => "the suggestion".into(),
            ChoiceKind::OwnText => "a new text".into(),
        }
    }
}
