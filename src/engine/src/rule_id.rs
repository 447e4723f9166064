//! Identifies the rule that solved a hunk.
//!
//! Policies and JSON output refer to rules by name, so a name never changes once it is released.

use std::fmt;

use crate::Side;

/// What solved a hunk: a rule of [`Method::Auto`](crate::Method::Auto), another method, or the
/// caller. It is displayed as its [name](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RuleId {
    /// One side changed only the layout.
    Formatting,
    /// Both sides only deleted lines.
    Deletions,
    /// Both sides raised the same version number.
    HigherVersion,
    /// Both sides updated the year of a copyright notice.
    CopyrightYear,
    /// Only one side has translated a message.
    Translation,
    /// One side's edit includes the other's.
    ContainedEdit,
    /// The sides changed different imports, or different names in one import.
    Imports,
    /// The sides changed different functions, types or constants.
    Declarations,
    /// The sides changed different keys of a map or a table.
    Keys,
    /// The sides changed different sections or bullets of a document.
    Sections,
    /// The sides changed lines that are next to each other.
    Neighbours,
    /// The sides changed different tokens of one line.
    SameLine,
    /// Both sides added items to a list whose order may matter.
    ListItems,
    /// Both sides added lines at the same place.
    BothAdded,
    /// One side deleted lines that the other edited.
    DeletionWins,
    /// Both sides added the same entry, in different places.
    AddedTwice,
    /// One side cut a release while the other added to the changelog.
    Changelog,
    /// One side moved a declaration that the other edited.
    MovedCode,
    /// Both sides had the same change, and one has moved on from it. This needs the file's history,
    /// which only the `mergefix` command has.
    LaterState,
    /// [`Method::Union`](crate::Method::Union) kept what each side added.
    Union,
    /// [`Method::Prefer`](crate::Method::Prefer) took this side.
    Prefer(Side),
    /// The caller took one side because no rule was sure.
    Otherwise,
    /// A person chose the text.
    Chosen,
    /// Both sides changed a list that is written on one line.
    InlineLists,
    /// One side indented lines that the other edited.
    WrappedCode,
    /// Both sides moved the place in a source file that a line refers to.
    LineNumbers,
}

impl RuleId {
    /// The name that policies and JSON output use.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Formatting => "formatting",
            Self::Deletions => "deletions",
            Self::HigherVersion => "higher-version",
            Self::CopyrightYear => "copyright-year",
            Self::Translation => "translation",
            Self::ContainedEdit => "contained-edit",
            Self::Imports => "imports",
            Self::Declarations => "declarations",
            Self::Keys => "keys",
            Self::Sections => "sections",
            Self::Neighbours => "neighbours",
            Self::InlineLists => "inline-lists",
            Self::WrappedCode => "wrapped-code",
            Self::LineNumbers => "line-numbers",
            Self::SameLine => "same-line",
            Self::ListItems => "list-items",
            Self::BothAdded => "both-added",
            Self::DeletionWins => "deletion-wins",
            Self::AddedTwice => "added-twice",
            Self::Changelog => "changelog",
            Self::MovedCode => "moved-code",
            Self::LaterState => "later-state",
            Self::Union => "union",
            Self::Prefer(Side::Ours) => "ours",
            Self::Prefer(Side::Theirs) => "theirs",
            Self::Otherwise => "otherwise",
            Self::Chosen => "chosen",
        }
    }

    /// Whether this is a rule of [`Method::Auto`](crate::Method::Auto). Only their results are
    /// audited.
    pub fn is_auto(self) -> bool {
        !matches!(
            self,
            Self::Union | Self::Prefer(_) | Self::Otherwise | Self::Chosen
        )
    }
}

impl fmt::Display for RuleId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}
