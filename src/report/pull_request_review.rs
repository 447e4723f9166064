//! A resolution as a review of a pull request, with a comment on each resolved hunk.

use std::collections::HashSet;

use super::markdown::{code, text};
use super::{resolution, review};
use crate::history::Authorship;
use crate::record::ResolutionRecord;
use crate::words::some_of;
use crate::workflow::review::ReviewItem;
use crate::workflow::{LineComment, PullRequestReview};

pub fn render(record: &ResolutionRecord, items: &[ReviewItem]) -> PullRequestReview {
    let body = resolution::markdown(record);
    let mut comments: Vec<LineComment> = items.iter().filter_map(comment).collect();
    comments.sort_by(|one, other| (&one.path, one.line).cmp(&(&other.path, other.line)));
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

/// `None` for an item that has no line, or that was no conflict.
fn comment(item: &ReviewItem) -> Option<LineComment> {
    let ReviewItem {
        operation, file, ..
    } = item;
    item.part
        .as_ref()
        .filter(|part| file.is_resolved() && (part.had_conflict || !part.known_hunks.is_empty()))?;
    let mut body = format!(
        "A conflict was resolved here. {}\n",
        text(review::reason_with_rule(item))
    );
    for (party, authorship) in [&operation.ours, &operation.theirs]
        .iter()
        .zip(&item.authors)
    {
        body += &format!("\n- {}: {}", code(&party.name), authors(authorship));
    }
    Some(LineComment {
        path: file.path.clone(),
        line: item.line?,
        side: "RIGHT",
        body,
    })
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
