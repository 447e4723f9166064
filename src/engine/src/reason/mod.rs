//! Why the engine did what it did.
//!
//! A reason is a value that holds facts, such as a side, a name or a limit. It becomes a sentence
//! only when it is displayed, and all the sentences are in `wording/`.

mod deletion;
mod fault;
mod missing_line;
mod overruled;
mod solved;
mod stale_name;
mod unsolved;
mod wording;

pub use deletion::DeletionDoubt;
pub use fault::{EditFault, FileFault};
pub use missing_line::{MissingLine, MissingLineUse};
pub use overruled::{ChoiceKind, Chooser, Overruled};
pub use solved::{Doubt, RuleAction, RuleStep};
pub use stale_name::{StaleName, StaleReference};
pub use unsolved::Unsolved;
pub use wording::{ObstacleDetail, WordedReason};

use crate::Side;
use crate::syntax::NoOutline;
use crate::text::quoted;

/// Why a hunk got its verdict, why a merge has a note, or what is wrong with a merged file.
///
/// It is displayed as one line for people to read. The wording can change in any release, so base
/// decisions on [`Verdict`](crate::Verdict) and [`RuleId`](crate::RuleId) instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason(ReasonKind);

/// The facts behind a [`Reason`].
#[derive(Clone, Debug, PartialEq, Eq)]
enum ReasonKind {
    /// What each rule did that had a part in a hunk's text.
    Solved(Vec<RuleStep>),
    Unsolved(Unsolved),
    Overruled(Overruled),
    Note(MergeNote),
    Damage(FileFault),
    StaleUse(StaleReference),
}

/// Something unusual about how a whole file was merged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MergeNote {
    /// One side converted the line ends, so the result has the new ones throughout.
    LineEndsConverted,
    /// The file was not parsed, so the rules that need its structure did not run.
    NoOutline(NoOutline),
    /// A version has a syntax error in a conflict. `line` is in ours, counted from 1.
    SyntaxError { line: usize },
}

/// A name or a line from the file that a reason quotes, shortened and safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt(String);

impl Excerpt {
    pub fn of(text: impl AsRef<[u8]>) -> Self {
        Self(quoted(text.as_ref()))
    }

    /// Whether this quotes `word`, or a name that has only marks besides it, such as `$word`.
    pub fn is_of_name(&self, word: &[u8]) -> bool {
        crate::syntax::words(self.0.as_bytes()).eq([word])
    }

    /// A path is not shortened, since it would lose the file's name.
    pub fn of_path(path: &str) -> Self {
        Self(path.replace(char::is_control, " "))
    }
}

impl Reason {
    /// In a cherry-pick: the line that the hunk builds on, and that the target never had.
    #[doc(hidden)]
    pub fn missing_line(&self) -> Option<&[u8]> {
        match &self.0 {
            ReasonKind::Unsolved(Unsolved::BuildsOnMissingLine(line)) => Some(&line.text),
            _ => self.steps().iter().find_map(|step| match &step.doubt {
                Some(Doubt::BuildsOnMissingLine(line)) => Some(&line.text[..]),
                _ => None,
            }),
        }
    }

    pub(crate) fn solved_by(steps: Vec<RuleStep>) -> Self {
        Self(ReasonKind::Solved(steps))
    }

    /// Whether a rule only suggests its text because the other files of the merge are not known.
    #[doc(hidden)]
    pub fn waits_for_trees(&self) -> bool {
        self.steps().iter().any(|step| {
            matches!(
                step.doubt,
                Some(Doubt::DeletedLinesWereEdited {
                    why: DeletionDoubt::TreesUnknown,
                    ..
                })
            )
        })
    }

    /// Whether an edit of `editor` was dropped, because the edited lines are gone for good.
    #[doc(hidden)]
    pub fn drops_edit_of(&self, editor: Side) -> bool {
        let dropping = RuleAction::DroppedEditOfGoneLines {
            deleter: editor.other(),
        };
        self.steps().iter().any(|step| step.action == dropping)
    }

    /// Whether no rule had a doubt. A suggestion has one even after it is accepted.
    #[doc(hidden)]
    pub fn is_sure(&self) -> bool {
        self.steps().iter().all(RuleStep::is_sure)
    }

    /// Whether it is about a hunk that was read from markers, so that its base is not known.
    #[doc(hidden)]
    pub fn lacks_base(&self) -> bool {
        matches!(
            self.0,
            ReasonKind::Unsolved(Unsolved::EditedInsideMarkers)
                | ReasonKind::Overruled(Overruled::LeftWithoutBase | Overruled::UnionWithoutBase)
        )
    }

    /// Whether it only repeats why a hunk is left.
    #[doc(hidden)]
    pub fn is_about_one_hunk(&self) -> bool {
        matches!(self.0, ReasonKind::Unsolved(_))
    }

    fn steps(&self) -> &[RuleStep] {
        match &self.0 {
            ReasonKind::Solved(steps) => steps,
            _ => &[],
        }
    }
}

impl From<StaleReference> for Reason {
    fn from(reference: StaleReference) -> Self {
        Self(ReasonKind::StaleUse(reference))
    }
}

impl From<Unsolved> for Reason {
    fn from(unsolved: Unsolved) -> Self {
        Self(ReasonKind::Unsolved(unsolved))
    }
}

impl From<Overruled> for Reason {
    fn from(overruled: Overruled) -> Self {
        Self(ReasonKind::Overruled(overruled))
    }
}

impl From<MergeNote> for Reason {
    fn from(note: MergeNote) -> Self {
        Self(ReasonKind::Note(note))
    }
}

impl From<FileFault> for Reason {
    fn from(fault: FileFault) -> Self {
        Self(ReasonKind::Damage(fault))
    }
}
