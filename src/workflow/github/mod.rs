//! Talking to GitHub, for `sync`.
//!
//! Every request goes through `gh`, GitHub's own command-line tool, so mergefix never handles a
//! token.

mod api;
mod gh;
mod names;
mod remotes;
mod responses;
mod review;

pub use api::{GitHub, NewPullRequest, PostedReview, is_hidden};
pub use names::{PullRequestName, RepositoryName};
pub use remotes::{RemoteOrUrl, Remotes};
pub use responses::{PullRequest, PullRequestState, Repository, WorkflowRun};
pub use review::{LineComment, PullRequestReview};
