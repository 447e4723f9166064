//! Numbered records, such as decision records, migrations and the entries of a log.
//!
//! Two branches can each give the next free number to a new record. Upstream's record then keeps
//! the number, since others may already refer to it. The branch's record gets a new number, and the
//! references that the branch added to it are changed to match.

mod log;
mod mention;
mod name;
mod numbers;
mod references;
mod renumbering;
mod similarity;

pub use log::renumber_log;
pub use name::RecordName;
pub use numbers::next_free;
pub use references::{follow_names, follow_references};
pub use renumbering::Renumbering;
pub use similarity::{adds_one_number_twice, is_one_record, one_extends_the_other};
