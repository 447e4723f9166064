//! The reasons for a conflict's impact and complexity.

use std::fmt::{self, Display, Formatter};

use crate::plan::reason::{ComplexityFactor, Difficulty, ImpactReason};
use crate::words::count;

impl Display for ImpactReason {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Schema => write!(out, "a schema"),
            Self::RemovedModule => write!(out, "a module is removed"),
            Self::ChangedSignature(name) => write!(out, "the signature of {name} changes"),
            Self::ChangedRoute(route) => write!(out, "the route {route} changes"),
            Self::OnlyStyling => write!(out, "only styling changes"),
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
