//! The sentence for each reason.

use std::fmt;

use super::{ChoiceKind, MergeNote, Overruled, Reason, ReasonKind, Unsolved};
use crate::syntax::{MAX_OUTLINED_BYTES, NoOutline};
use crate::text::MINIFIED_LINE_BYTES;

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&match &self.0 {
            ReasonKind::Sentence(sentence) => sentence.clone(),
            ReasonKind::Unsolved(why) => unsolved(why),
            ReasonKind::Note(what) => note(what),
            ReasonKind::Overruled(why) => overruled(why),
        })
    }
}

fn unsolved(why: &Unsolved) -> String {
    match why {
        Unsolved::NoRulesTried => "both sides changed these lines".into(),
        Unsolved::ConflictInBase => {
            "the branches merged each other before, and each settled these lines in its own way"
                .into()
        }
    }
}

fn note(note: &MergeNote) -> String {
    match note {
        MergeNote::LineEndsConverted => {
            "one side converted the line ends, so the other's lines were converted too".into()
        }
        MergeNote::NoOutline(why) => {
            let why = match why {
                NoOutline::UnknownFormat => "is in an unknown format".into(),
                NoOutline::TooLarge => format!("is larger than {} MiB", MAX_OUTLINED_BYTES >> 20),
                NoOutline::Minified => {
                    format!("has a line of more than {} KiB", MINIFIED_LINE_BYTES >> 10)
                }
                NoOutline::TooDeep => "nests too deeply".into(),
                NoOutline::GrammarDisabled => {
                    "needs a grammar that this build does not have".into()
                }
                NoOutline::TooMuchWork => "takes too many steps to parse".into(),
            };
            format!("the file {why}, so only the line rules were used")
        }
    }
}

fn overruled(why: &Overruled) -> String {
    match why {
        Overruled::ByPerson {
            choice,
            is_remembered,
        } => {
            let what = match choice {
                ChoiceKind::Side(side) => format!("chose {}", side.name()),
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
