//! What each command does, with no printing.

pub mod checks;
pub mod fixes;
mod github;
pub mod predict;
mod readonly_env;
pub mod record;
mod source;
pub mod sync;
pub mod unfinished;
