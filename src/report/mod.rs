//! Rendering results as text, Markdown and JSON. Nothing is decided here, and only the front ends
//! import this module.
//!
//! There is a public module for each command's result. The private ones are parts that several of
//! them share.
//!
//! File names, branch names and commit messages can hold anything. They always pass through `style`
//! or `markdown`, so that they cannot steer a terminal or become markup.

mod commit_message;
pub mod continuation;
mod describe;
mod diff;
mod dry_run;
pub mod explain;
mod finding;
pub mod fixme;
pub mod hunk_view;
mod invocation;
pub mod json;
mod markdown;
pub mod merge_file;
mod next_steps;
pub mod operation;
mod overview;
pub mod plan;
pub mod plan_markdown;
pub mod policy_file;
pub mod predict;
mod pull_request_review;
mod reason;
mod renderer;
pub mod replay;
pub mod resolution;
pub mod resolve;
pub mod review;
mod screen;
pub mod sections;
pub mod setup;
mod style;
pub mod sync;
mod table;
pub mod undo;
pub mod verify;
pub mod warning;

pub use invocation::Invocation;
pub use renderer::ReportRenderer;
pub use screen::Screen;
pub use table::wrap;
