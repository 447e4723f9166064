//! Changes to files that are not in conflict themselves.

use std::collections::BTreeMap;

use super::Content;
use super::evidence::context::MergeContext;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{FileState, Mode, Stages};

#[derive(Clone, Debug)]
pub struct RelatedEdit {
    pub path: RepoPath,
    /// As git stores it; `None` for a new file.
    pub before: Option<Vec<u8>>,
    pub content: Content,
    pub reason: String,
    /// The paths that it stands or falls with.
    pub needs: Vec<RepoPath>,
    pub seen: FileState,
    pub stages: Stages,
    pub is_converted: bool,
}

pub type Edits = BTreeMap<RepoPath, RelatedEdit>;

/// For each path an edit that changes nothing yet, or why the file must not be touched.
pub fn prepare(
    context: &MergeContext,
    paths: &[&RepoPath],
) -> Result<Vec<std::result::Result<RelatedEdit, String>>> {
    let (repo, merged) = (context.repo, context.merged()?);
    let texts = context.texts_after(&[], paths)?;
    let attributes = repo.attributes(paths)?;
    let read = |path: &&RepoPath| {
        if context.has_work_tree() {
            FileState::read(repo.root(), path)
        } else {
            Ok(FileState::Absent)
        }
    };
    let states: Vec<Result<FileState>> = paths.iter().map(read).collect();
    let is_converted_file = |number: &usize| {
        attributes[*number].is_converted && matches!(states[*number], Ok(FileState::File { .. }))
    };
    let converted: Vec<usize> = (0..paths.len()).filter(is_converted_file).collect();
    let unfiltered: BTreeMap<usize, _> = converted
        .iter()
        .copied()
        .zip(
            repo.staged_bytes(
                &converted
                    .iter()
                    .map(|&number| paths[number])
                    .collect::<Vec<_>>(),
            ),
        )
        .collect();

    let edits = paths.iter().zip(texts).zip(states).enumerate().map(
        |(number, ((&path, before), state))| {
            let (seen, entry) = (state.map_err(|error| error.to_string())?, merged.get(path));
            let is_clean = seen != FileState::Folder
                && (seen.bytes() == before.as_deref()
                    || unfiltered
                        .get(&number)
                        .is_some_and(|bytes| bytes.as_ref().ok() == before.as_ref()));
            if context.unmerged.binary_search(path).is_ok() {
                Err(format!("{path} is in conflict"))
            } else if context.has_work_tree() && !is_clean {
                Err(format!("{path} has changes that are not staged"))
            } else if attributes[number].filter.is_some()
                || entry.is_some_and(|entry| !entry.mode.is_regular())
            {
                Err(format!("{path} is not stored as plain text"))
            } else {
                let (content, stages, is_converted) = (
                    Content::of(entry),
                    Stages::settled(entry.cloned()),
                    attributes[number].is_converted,
                );
                Ok(RelatedEdit {
                    path: path.clone(),
                    before,
                    content,
                    reason: String::new(),
                    needs: Vec::new(),
                    seen,
                    stages,
                    is_converted,
                })
            }
        },
    );
    Ok(edits.collect())
}

impl RelatedEdit {
    /// The text that it leaves, as far as it is planned.
    pub fn text(&self) -> &[u8] {
        match &self.content {
            Content::Text { bytes, .. } => bytes,
            Content::Stored(_) => self.before.as_deref().unwrap_or_default(),
            Content::Absent => &[],
        }
    }

    pub fn set_text(&mut self, bytes: Vec<u8>) {
        self.content = Content::Text {
            bytes,
            mode: self.content.mode().unwrap_or(Mode::File),
        };
    }

    pub fn add_reason(&mut self, reason: &str) {
        self.reason = if self.reason.is_empty() {
            reason.to_owned()
        } else {
            format!("{}; {reason}", self.reason)
        };
    }
}
