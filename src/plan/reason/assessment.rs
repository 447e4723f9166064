//! How much a conflict matters and how hard it is. This orders and labels the files of a plan, and
//! never decides what happens to one.

use serde::{Deserialize, Serialize};

use crate::repo::ConflictKind;

/// The top of the scale of complexity, which starts at 1.
pub const MAX_COMPLEXITY: usize = 10;

/// The rating of one conflict, with the reasons for it.
#[derive(Clone, Debug, Default)]
pub struct Assessment {
    pub category: Category,
    pub impact: Impact,
    pub impact_reason: ImpactReason,
    pub risk: Risk,
    /// One, plus the points of the `factors`, up to [`MAX_COMPLEXITY`].
    pub complexity: usize,
    pub factors: Vec<ComplexityFactor>,
}

/// What kind of thing is in conflict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Category {
    Imports,
    Tests,
    Config,
    Docs,
    Generated,
    #[default]
    Logic,
    Deleted,
    Binary,
}

impl Category {
    /// The name that it has in JSON.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// How much could break if the conflict were resolved wrongly. The highest impact sorts first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Impact {
    /// Other code depends on what changes.
    P0,
    /// Behaviour may change.
    #[default]
    P1,
    /// Only structure or tests change.
    P2,
    /// Only presentation changes.
    P3,
}

/// What gives a conflict its [`Impact`].
#[derive(Clone, Debug, Default)]
pub enum ImpactReason {
    Schema,
    RemovedModule,
    /// The line that serves this URL path changes, or is removed.
    ChangedRoute(String),
    /// The declaration of the function or type with this name changes.
    ChangedSignature(String),
    #[default]
    Behaviour,
    OnlyImports,
    /// The conflict is about where the file lives.
    Location,
    PageStructure,
    Tests,
    PresentationOrProse,
    /// Only the classes and styles of elements change.
    OnlyStyling,
    OnlyComments,
}

impl ImpactReason {
    pub fn impact(&self) -> Impact {
        match self {
            Self::Schema
            | Self::RemovedModule
            | Self::ChangedRoute(_)
            | Self::ChangedSignature(_) => Impact::P0,
            Self::Behaviour => Impact::P1,
            Self::OnlyImports | Self::Location | Self::PageStructure | Self::Tests => Impact::P2,
            Self::PresentationOrProse | Self::OnlyStyling | Self::OnlyComments => Impact::P3,
        }
    }
}

/// How closely a person should look at the resolution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Risk {
    #[default]
    Low,
    Medium,
    High,
}

impl Risk {
    /// The name that it has in JSON.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// A difficulty, with the points that it adds to the complexity.
#[derive(Clone, Copy, Debug)]
pub struct ComplexityFactor {
    pub difficulty: Difficulty,
    pub points: usize,
}

/// Something that makes a conflict harder to resolve.
#[derive(Clone, Copy, Debug)]
pub enum Difficulty {
    Kind(ConflictKind),
    Hunks(usize),
    ChangedLines(usize),
    /// Both sides changed or removed one and the same line.
    SameLines,
    /// Other code depends on what changes.
    Dependents,
    /// Taking one side drops this many of the other side's clean changes.
    DroppedChanges(usize),
}
