//! FIXME comments. `mergefix fixme` lists them all, and `verify` warns about those that the
//! resolution of a conflict added or dropped.

mod changes;
mod comments;
mod groups;

use std::collections::BTreeSet;
use std::ops::Range;

use bstr::ByteSlice;
use mergefix_engine::internal::{decoded, is_binary};

pub(super) use changes::added_or_dropped;
pub use groups::FixmeGroup;

use super::files::{FileList, SPELLING_HINT, Subject, is_selected};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::Repo;
use comments::{TAG, TagPosition, comment_around, find_tag};

/// How many lines are shown above and below a comment: enough to recognise the place.
const CONTEXT_LINES: usize = 2;

/// A comment that contains the word FIXME.
#[derive(Clone, Debug)]
pub struct Fixme {
    pub path: RepoPath,
    /// The line with the word FIXME, counted from 1.
    pub line: usize,
    /// The first line of `comment`, counted from 1.
    pub first_line: usize,
    /// Every line of the comment.
    pub comment: Vec<String>,
    /// The lines just above the comment.
    pub before: Vec<String>,
    /// The lines just below the comment.
    pub after: Vec<String>,
    /// The words of the comment that look like names from the code.
    pub identifiers: BTreeSet<String>,
}

/// The FIXMEs within `named`, or in the whole work tree if it is empty. Untracked files count,
/// unless git ignores them.
pub fn list(repo: &Repo, named: &[RepoPath]) -> Result<Vec<FixmeGroup>> {
    require_existing(repo, named)?;
    let tracked = FileList::of(repo, &Subject::WorkTree, &[])?;
    let mut paths = repo.untracked_paths()?;
    paths.extend(tracked.paths().cloned());
    paths.retain(|path| is_selected(path, named));
    let files = FileList::OnDisk(paths.into_iter().map(|path| (path, None)).collect());

    let scan = files.scan(repo, |path, bytes| {
        let text = decoded(bytes);
        if !text.contains_str(TAG) || is_binary(&text) {
            return None;
        }
        Some(fixmes_in(path, &text.to_str_lossy()))
    })?;
    for file in &scan.unread {
        tracing::warn!("{}", file.note());
    }
    let fixmes: Vec<Fixme> = scan
        .found
        .into_iter()
        .flat_map(|(_, fixmes)| fixmes)
        .collect();
    Ok(groups::by_shared_identifiers(&fixmes))
}

fn require_existing(repo: &Repo, paths: &[RepoPath]) -> Result<()> {
    for path in paths {
        if path.under(repo.root()).symlink_metadata().is_err() {
            let error = Error::new(format!("there is no file or folder {path}"));
            return Err(error.with_hint(SPELLING_HINT));
        }
    }
    Ok(())
}

fn fixmes_in(path: &RepoPath, text: &str) -> Vec<Fixme> {
    let lines: Vec<&str> = text.lines().collect();
    let mut fixmes = Vec::new();
    // The lines above this one are in comments that are listed already.
    let mut first_free_line = 0;
    for (line, text) in lines.iter().enumerate() {
        if line < first_free_line {
            continue;
        }
        let Some(column) = find_tag(text) else {
            continue;
        };
        let tag = TagPosition { line, column };
        if let Some(comment) = comment_around(&lines, tag, first_free_line) {
            first_free_line = comment.end;
            fixmes.push(Fixme::new(path, &lines, tag, comment));
        }
    }
    fixmes
}

impl Fixme {
    fn new(path: &RepoPath, lines: &[&str], tag: TagPosition, comment: Range<usize>) -> Self {
        // A single line may start with code, whose names say nothing about what is to be fixed.
        let identifiers = if comment.len() == 1 {
            groups::identifiers_in(&lines[tag.line][tag.column..])
        } else {
            groups::identifiers_in(&lines[comment.clone()].join("\n"))
        };
        let context_start = comment.start.saturating_sub(CONTEXT_LINES);
        let context_end = lines.len().min(comment.end + CONTEXT_LINES);
        Self {
            path: path.clone(),
            line: tag.line + 1,
            first_line: comment.start + 1,
            before: to_strings(&lines[context_start..comment.start]),
            after: to_strings(&lines[comment.end..context_end]),
            comment: to_strings(&lines[comment]),
            identifiers,
        }
    }
}

fn to_strings(lines: &[&str]) -> Vec<String> {
    lines.iter().map(ToString::to_string).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blocks(text: &str) -> Vec<(usize, usize)> {
        fixmes_in(&RepoPath::new("f"), text)
            .iter()
            .map(|fixme| (fixme.first_line, fixme.comment.len()))
            .collect()
    }

    #[test]
    fn a_fixme_is_its_whole_comment() {
        assert_eq!(
            blocks("a\n// lead\n// FIXME: one\n// more\n// FIXME: two\nb\n"),
            [(2, 3), (5, 1)]
        );
        assert_eq!(
            blocks("/* done */\n/*\n * FIXME: one\n * FIXME: same block\n */\n"),
            [(2, 4)]
        );
        assert_eq!(blocks("x = 1  # FIXME: trailing\n# next\n"), [(1, 1)]);
        assert_eq!(
            blocks(
                "\"\"\"a\"\"\"\ndef f():\n    \"\"\"Doc.\n\n    Note, FIXME later.\n    \"\"\"\n"
            ),
            [(3, 4)]
        );
    }

    #[test]
    fn strings_and_longer_words_are_not_fixmes() {
        assert_eq!(
            blocks("s = \"// FIXME: text\"\n// FIXMES and MY_FIXME\nprint(\"FIXME\")\n"),
            []
        );
    }
}
