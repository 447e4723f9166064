//! What the `mergefix` command needs from the engine besides its public API.
//!
//! Anything here can change in any release, which is why `mergefix` pins one exact version.

pub use crate::audit::DamageKind;
pub use crate::damage::{Damage, damage};
pub use crate::diff::{Change, changed_lines};
pub use crate::diff3::clean_changes;
pub use crate::enclosing::enclosing;
pub use crate::form::{decoded, is_text};
pub use crate::text::is_binary;

pub mod carry {
    pub use crate::carry::*;
}

pub mod lock {
    pub use crate::lock::*;
}

pub mod markers {
    pub use crate::markers::*;
}

pub mod records {
    pub use crate::records::*;
}

pub mod words {
    pub use crate::words::*;
}

/// Whether `path` names a file that a package manager writes.
pub fn is_lock_file(path: &str) -> bool {
    crate::syntax::Language::of(path).family == crate::syntax::Family::Lock
}
