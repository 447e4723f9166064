//! The reasons for a conflict's impact and complexity.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Serialize};

use crate::plan::reason::{
    Assessment, Category, ComplexityFactor, Difficulty, Impact, ImpactReason, Risk,
};
use crate::words::count;

/// An [`Assessment`] with its reasons in words, as it is printed as JSON and stored.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct AssessmentJson {
    pub category: Category,
    pub impact: Impact,
    pub impact_reason: String,
    pub risk: Risk,
    pub complexity: usize,
    pub factors: Vec<String>,
}

impl From<&Assessment> for AssessmentJson {
    fn from(assessment: &Assessment) -> Self {
        Self {
            category: assessment.category,
            impact: assessment.impact,
            impact_reason: assessment.impact_reason.to_string(),
            risk: assessment.risk,
            complexity: assessment.complexity,
            factors: assessment.factors.iter().map(ToString::to_string).collect(),
        }
    }
}

impl Display for ImpactReason {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Schema => write!(out, "a schema"),
            Self::RemovedModule => write!(out, "a module is removed"),
            Self::ChangedSignature(name) => write!(out, "the signature of {name} changes"),
            Self::Behaviour => write!(out, "behaviour may change"),
            Self::OnlyImports => write!(out, "only imports change"),
            Self::Location => write!(out, "where the file lives"),
            Self::PageStructure => write!(out, "the structure of a page"),
            Self::Tests => write!(out, "tests, not the product"),
            Self::PresentationOrProse => write!(out, "presentation or prose"),
            Self::OnlyComments => write!(out, "only comments or layout change"),
        }
    }
}

impl Display for ComplexityFactor {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let difficulty = match self.difficulty {
            Difficulty::Kind(kind) => format!("{} conflict", kind.name()),
            Difficulty::Hunks(hunks) => count(hunks, "hunk"),
            Difficulty::ChangedLines(lines) => count(lines, "changed line"),
            Difficulty::SameLines => "both sides changed the same lines".to_owned(),
            Difficulty::Dependents => "other code depends on it".to_owned(),
            Difficulty::DroppedChanges(changes) => {
                format!("{} dropped", count(changes, "clean change"))
            }
        };
        write!(out, "{difficulty} (+{})", self.points)
    }
}
