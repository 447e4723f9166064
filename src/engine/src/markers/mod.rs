//! Reads conflict markers in a text.
//!
//! ```text
//! <<<<<<< HEAD        the start
//! ||||||| base        the base, which only the diff3 styles have
//! =======             the divider
//! >>>>>>> topic       the end
//! ```
//!
//! [`leftovers`] finds markers that were left in a file by mistake. [`MarkedFile`] takes a
//! conflicted file apart again.

mod base_conflict;
mod heading;
mod intact;
mod leftover;
mod marked_file;
mod marker;
mod quoting;
mod reformatted;
mod suspects;
#[cfg(test)]
mod tests;

pub(super) use base_conflict::is_in_base_conflict;
pub use leftover::Leftover;
pub use marked_file::{MarkedFile, MarkedPart};
pub use marker::DEFAULT_MARKER_SIZE;
pub use suspects::{Suspects, leftovers};
