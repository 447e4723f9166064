//! A resolution as a review of a pull request, with a comment on each resolved hunk.

use std::collections::HashSet;

use super::markdown::{code, text};
use super::resolution;
use crate::history::Authorship;
use crate::record::ResolutionRecord;
use crate::words::some_of;
use crate::workflow::review::{LineComment, PullRequestReview, ResolvedHunk};

pub fn review(record: &ResolutionRecord, hunks: &[ResolvedHunk]) -> PullRequestReview {
    let body = resolution::markdown(record);
    let comments: Vec<LineComment> = hunks.iter().map(comment).collect();
    let mut body_with_comments = body.clone();
    for comment in &comments {
        let place = code(format!("{}:{}", comment.path, comment.line));
        body_with_comments += &format!("\n### {place}\n\n{}\n", comment.body);
    }
    PullRequestReview {
        event: "COMMENT",
        body,
        comments,
        body_with_comments,
    }
}

fn comment(resolved: &ResolvedHunk) -> LineComment {
    let ResolvedHunk {
        operation,
        file,
        hunk,
        ..
    } = resolved;
    let reason = match &hunk.rule {
        Some(rule) => format!("{rule}: {}", hunk.reason),
        None => format!("{}: {}", file.strategy, file.reason),
    };
    let mut body = format!("A conflict was settled here. {}\n", text(reason));
    for (party, authorship) in [&operation.ours, &operation.theirs]
        .iter()
        .zip(&resolved.authors)
    {
        body += &format!("\n- {}: {}", code(&party.name), authors(authorship));
    }
    LineComment {
        path: file.path.clone(),
        line: resolved.line,
        side: "RIGHT",
        body,
    }
}

/// Each author once, with the newest of their commits.
fn authors(authorship: &Authorship) -> String {
    if authorship.commits.is_empty() {
        return "author unknown".to_owned();
    }
    let mut seen = HashSet::new();
    let one_per_author = authorship
        .commits
        .iter()
        .filter(|commit| seen.insert(&commit.author));
    some_of(
        one_per_author.map(|commit| format!("{} ({})", text(&commit.author), commit.id.short())),
    )
}
