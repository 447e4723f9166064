//! A record as a GitHub review: the body of a request to create one.

use serde::Serialize;

use super::markdown::{code, text};
use super::record::Record;
use crate::history::Authorship;
use crate::path::RepoPath;

/// A settled hunk, where it stands now.
pub struct Remark {
    pub path: RepoPath,
    /// Counted from 1, in the merged file.
    pub line: usize,
    pub reason: String,
    /// Ours, then theirs.
    pub sides: [Authorship; 2],
}

#[derive(Clone, Serialize)]
pub struct Review {
    pub event: &'static str,
    pub body: String,
    pub comments: Vec<Comment>,
}

#[derive(Clone, Serialize)]
pub struct Comment {
    pub path: RepoPath,
    pub line: usize,
    pub side: &'static str,
    pub body: String,
}

impl Review {
    pub fn new(record: &Record) -> Self {
        Self {
            event: "COMMENT",
            body: record.markdown(),
            comments: Vec::new(),
        }
    }

    /// Comments on the hunks of one step of the record.
    pub fn add(&mut self, record: &Record, remarks: &[Remark]) {
        let comments = remarks.iter().map(|remark| {
            let sides = [&record.operation.ours.name, &record.operation.theirs.name]
                .into_iter()
                .zip(&remark.sides);
            let sides: String = sides
                .map(|(name, authorship)| format!("\n- {}: {}", code(name), authors(authorship)))
                .collect();
            Comment {
                path: remark.path.clone(),
                line: remark.line,
                side: "RIGHT",
                body: format!(
                    "A conflict was settled here. {}\n{sides}",
                    text(&remark.reason)
                ),
            }
        });
        self.comments.extend(comments);
    }

    /// GitHub refuses a whole review if one comment is on a line outside the pull request's diff.
    pub fn without_comments(&self) -> Self {
        let folded: String = self
            .comments
            .iter()
            .map(|comment| {
                format!(
                    "\n### {}\n\n{}\n",
                    code(format!("{}:{}", comment.path, comment.line)),
                    comment.body
                )
            })
            .collect();
        Self {
            event: self.event,
            body: self.body.clone() + &folded,
            comments: Vec::new(),
        }
    }
}

fn authors(authorship: &Authorship) -> String {
    let mut named: Vec<String> = Vec::new();
    for commit in &authorship.commits {
        if !named
            .iter()
            .any(|earlier| earlier.starts_with(&format!("{} (", text(&commit.author))))
        {
            named.push(format!("{} ({})", text(&commit.author), commit.id.short()));
        }
    }
    if named.is_empty() {
        "author unknown".to_owned()
    } else {
        crate::words::some_of(named)
    }
}
