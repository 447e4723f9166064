//! The commands of a plan: those of the policy, and those of package managers.
//!
//! There is one job for each distinct command and folder. A job runs after the files that it reads
//! are resolved, and waits for a later run if they are not.

mod folder;
pub mod job;
pub mod schedule;
