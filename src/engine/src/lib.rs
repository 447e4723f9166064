#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

// To read the code, start at `merge` in method.rs. It decodes the texts (form.rs) and finds the
// conflicts (diff3.rs). With `Method::Auto`, the rules/ propose a text for each conflict, using
// what syntax/ knows about the format, and audit/ checks every proposal. The result is a `Merge`
// (outcome.rs), which render.rs turns into the merged file.

mod assembled;
mod audit;
mod auto;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod carry;
mod choices;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod damage;
mod diff;
mod diff3;
mod doubts;
mod enclosing;

#[allow(missing_docs, reason = "exported only through `internal`")]
mod evidence;
mod form;
#[doc(hidden)]
pub mod internal;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod lock;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod markers;
mod method;
mod outcome;
mod pairing;
mod reason;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod records;
mod remaining;
mod render;
mod rule_id;
mod rules;
mod settings;
mod sides;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod trees;
mod union;
mod version;
#[allow(missing_docs, reason = "exported only through `internal`")]
mod words;

pub use method::{Method, merge};
pub use outcome::{Hunk, Merge, Solution, Verdict};
pub use reason::Reason;
pub use render::{ConflictStyle, Markers};
pub use rule_id::RuleId;
pub use rules::rule_names;
pub use settings::RuleSettings;
pub use sides::{Side, Sides};
