//! A review of a pull request.

use serde::Serialize;

use crate::path::RepoPath;

/// A review in the form that GitHub's API takes.
#[derive(Serialize)]
pub struct PullRequestReview {
    /// Whether the review approves, requests changes or only comments.
    pub event: &'static str,
    pub body: String,
    pub comments: Vec<LineComment>,
    /// The body with the comments written into it, for when GitHub refuses them. It refuses a whole
    /// review if one comment is on a line outside the pull request's diff.
    #[serde(skip)]
    pub body_with_comments: String,
}

/// A comment of a review on one line.
#[derive(Serialize)]
pub struct LineComment {
    pub path: RepoPath,
    pub line: usize,
    /// The side of the diff: `RIGHT` is the new version.
    pub side: &'static str,
    pub body: String,
}
