//! Changes to files that are not in conflict themselves, such as the file to which code was moved.
//!
//! Such a file may hold work that the user has not staged, so it is read and checked before any
//! change to it is planned.

use std::collections::{BTreeMap, BTreeSet};

use super::content::Content;
use super::evidence::context::MergeContext;
use super::reason::{EditObstacle, EditReason};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Attributes, FileState, Stages, TreeEntry};

/// A change to a file that is not in conflict, which the resolution of a conflict needs.
#[derive(Clone, Debug)]
pub struct RelatedEdit {
    pub path: RepoPath,
    /// What the file holds now, as git stores it. This is `None` for a new file.
    pub before: Option<Vec<u8>>,
    /// What it is to hold.
    pub content: Content,
    pub reasons: Vec<EditReason>,
    /// The other paths that must be written too, if this one is.
    pub needs: Vec<RepoPath>,
    /// The file in the work tree when it was read. `apply` checks that it is still the same.
    pub seen: FileState,
    /// Likewise, its entry in the index.
    pub stages: Stages,
    /// Whether git converts it on checkout, for example its line ends.
    pub is_converted: bool,
}

/// All the reasons for one edit. `report` displays them as one line.
#[derive(Clone, Copy)]
pub struct EditReasons<'a>(pub &'a [EditReason]);

impl RelatedEdit {
    pub fn reason(&self) -> EditReasons<'_> {
        EditReasons(&self.reasons)
    }

    /// The file's text after the changes that are planned so far.
    pub fn text(&self) -> &[u8] {
        match &self.content {
            Content::Text { bytes, .. } => bytes,
            Content::Stored(_) => self.before.as_deref().unwrap_or_default(),
            Content::Absent => &[],
        }
    }
}

/// The edits of a plan, by path.
pub type RelatedEdits = BTreeMap<RepoPath, RelatedEdit>;

/// An edit to build on, or why the file must not be touched.
pub type EditOrObstacle = std::result::Result<RelatedEdit, EditObstacle>;

/// Files that may need an edit. They are read together, since each reading runs git.
#[derive(Default)]
pub struct EditTargets(BTreeMap<RepoPath, EditOrObstacle>);

impl EditTargets {
    pub fn read<'a>(
        context: &MergeContext,
        paths: impl IntoIterator<Item = &'a RepoPath>,
    ) -> Result<Self> {
        let paths = Vec::from_iter(BTreeSet::from_iter(paths));
        if paths.is_empty() {
            return Ok(Self::default());
        }
        let mut targets = BTreeMap::new();
        for target in read_targets(context, &paths)? {
            targets.insert(target.path.clone(), target.into_edit(context));
        }
        Ok(Self(targets))
    }

    /// The edit to `path` that is `planned` already, or else one that changes nothing yet. The path
    /// must be one of those that were read.
    pub fn edit(&self, path: &RepoPath, planned: &RelatedEdits) -> EditOrObstacle {
        match planned.get(path) {
            Some(edit) => Ok(edit.clone()),
            None => self.0[path].clone(),
        }
    }

    /// An edit that changes nothing yet, if `path` was read and may be changed.
    pub fn unchanged(&self, path: &RepoPath) -> Option<&RelatedEdit> {
        self.0.get(path)?.as_ref().ok()
    }

    /// Why one of the files must not be touched, if that is so for any.
    pub fn first_obstacle(&self) -> Option<&EditObstacle> {
        self.0.values().find_map(|edit| edit.as_ref().err())
    }
}

/// One file, as the index and the work tree have it.
struct EditTarget<'a> {
    path: &'a RepoPath,
    entry: Option<&'a TreeEntry>,
    staged_text: Option<Vec<u8>>,
    attributes: Attributes,
    state: Result<FileState>,
    /// For a file that git converts: what `git add` would store for it now.
    unfiltered_text: Option<Vec<u8>>,
}

fn read_targets<'a>(
    context: &'a MergeContext,
    paths: &[&'a RepoPath],
) -> Result<Vec<EditTarget<'a>>> {
    let repo = context.repo;
    let merged = context.merged()?;
    let texts = context.texts_after(&[], paths)?;
    let mut targets = Vec::new();
    for ((&path, staged_text), attributes) in paths.iter().zip(texts).zip(repo.attributes(paths)?) {
        let state = if context.has_work_tree() {
            FileState::read(repo.root(), path)
        } else {
            Ok(FileState::Absent)
        };
        targets.push(EditTarget {
            path,
            entry: merged.get(path),
            staged_text,
            attributes,
            state,
            unfiltered_text: None,
        });
    }

    let converted: Vec<&mut EditTarget> = targets
        .iter_mut()
        .filter(|target| target.is_converted_file())
        .collect();
    let converted_paths: Vec<&RepoPath> = converted.iter().map(|target| target.path).collect();
    for (target, text) in converted
        .into_iter()
        .zip(repo.staged_bytes(&converted_paths))
    {
        target.unfiltered_text = text.ok();
    }
    Ok(targets)
}

impl EditTarget<'_> {
    fn is_converted_file(&self) -> bool {
        self.attributes.is_converted && matches!(self.state, Ok(FileState::File { .. }))
    }

    fn matches_index(&self) -> bool {
        match &self.state {
            Ok(FileState::Folder) | Err(_) => false,
            Ok(state) if state.bytes() == self.staged_text.as_deref() => true,
            Ok(_) => self.is_converted_file() && self.unfiltered_text == self.staged_text,
        }
    }

    fn is_plain_text(&self) -> bool {
        self.attributes.filter.is_none() && self.entry.is_none_or(|entry| entry.mode.is_regular())
    }

    fn into_edit(self, context: &MergeContext) -> EditOrObstacle {
        let has_unstaged_changes = context.has_work_tree() && !self.matches_index();
        let is_plain_text = self.is_plain_text();
        let path = self.path.clone();
        let seen = self.state.map_err(EditObstacle::Unreadable)?;
        if context.is_unmerged(&path) {
            return Err(EditObstacle::InConflict(path));
        }
        if has_unstaged_changes {
            return Err(EditObstacle::UnstagedChanges(path));
        }
        if !is_plain_text {
            return Err(EditObstacle::NotPlainText(path));
        }
        Ok(RelatedEdit {
            path,
            before: self.staged_text,
            content: Content::of(self.entry),
            reasons: Vec::new(),
            needs: Vec::new(),
            seen,
            stages: Stages::settled(self.entry.cloned()),
            is_converted: self.attributes.is_converted,
        })
    }
}
