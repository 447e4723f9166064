//! Why the engine did what it did.
//!
//! A reason is a value that holds facts, such as a side, a name or a limit. It becomes a sentence
//! only when it is displayed, and all the sentences are in `wording.rs`.

mod wording;

use crate::Side;
use crate::syntax::NoOutline;

/// Why a hunk got its verdict, why a merge has a note, or what is wrong with a merged file.
///
/// It is displayed as one line for people to read. The wording can change in any release, so base
/// decisions on [`Verdict`](crate::Verdict) and [`RuleId`](crate::RuleId) instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason(ReasonKind);

/// The facts behind a [`Reason`].
#[derive(Clone, Debug, PartialEq, Eq)]
enum ReasonKind {
    Sentence(String),
    Unsolved(Unsolved),
    Note(MergeNote),
    Overruled(Overruled),
}

/// Why a caller replaced the engine's verdict on a hunk. It converts into a [`Reason`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overruled {
    /// A person chose the text.
    ByPerson {
        /// What they chose.
        choice: ChoiceKind,
        /// Whether they chose it in an earlier run.
        is_remembered: bool,
    },
    /// No rule was sure, so the caller took the side that it falls back on.
    Otherwise {
        /// What the caller calls that side, such as the name of its branch.
        side_name: String,
    },
    /// The hunk was read from conflict markers that show no base, and both sides were kept.
    UnionWithoutBase,
    /// The hunk was read from conflict markers that show no base, and stays a conflict.
    LeftWithoutBase,
}

/// What a person can choose for a hunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChoiceKind {
    /// The lines of one side.
    Side(Side),
    /// Our lines, then theirs.
    Both,
    /// The text that a rule suggested.
    Suggestion,
    /// A text that they wrote.
    OwnText,
}

/// Why a hunk stays a conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unsolved {
    /// The method is the plain line merge, which tries no rules.
    NoRulesTried,
    /// The base is a merge of several common ancestors, and has a conflict of its own here.
    ConflictInBase,
}

/// Something unusual about how a whole file was merged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MergeNote {
    LineEndsConverted,
    NoOutline(NoOutline),
}

impl From<String> for Reason {
    fn from(sentence: String) -> Self {
        Self(ReasonKind::Sentence(sentence))
    }
}

impl From<&str> for Reason {
    fn from(sentence: &str) -> Self {
        sentence.to_owned().into()
    }
}

impl From<Unsolved> for Reason {
    fn from(unsolved: Unsolved) -> Self {
        Self(ReasonKind::Unsolved(unsolved))
    }
}

impl From<MergeNote> for Reason {
    fn from(note: MergeNote) -> Self {
        Self(ReasonKind::Note(note))
    }
}

impl From<Overruled> for Reason {
    fn from(overruled: Overruled) -> Self {
        Self(ReasonKind::Overruled(overruled))
    }
}
