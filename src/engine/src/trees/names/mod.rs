//! Finds new code that is written against something that the other side removed in another file.
//!
//! 1. The words of one side's new lines are compared with the declarations that the other side
//!    seems to have removed or changed. Only the files where the two meet are parsed.
//! 2. Each use that can have meant such a declaration becomes a suspect.
//! 3. A suspect is cleared by any file that still has what it needs. The changed files are tried
//!    first, so the rest of the tree is read only for the few suspects that remain.

mod module;
mod removal;
mod search;
mod source;
mod suspect;
#[cfg(test)]
mod tests;
mod uses;

pub use search::{CheckedFile, NameSearch, has_known_names, may_share_names};
