//! Files that hold conflict markers but have no stages, because they were committed or staged by
//! mistake. Their three versions are read back from the markers.

use mergefix_engine::internal::markers::{DEFAULT_MARKER_SIZE, MarkedFile, MarkedPart, leftovers};
use mergefix_engine::{Side, Sides};

use super::hand_edits::is_fresh_conflict;
use super::work_file::{ConflictedFile, WorkFile};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{Attributes, Blobs, Conflict, FileState, Mode, Repo, Stages, TreeEntry};

/// Stands in for the base of a hunk whose markers show none. Neither side has this line, so the hunk
/// stays a conflict even if one side of it is empty.
const UNKNOWN_BASE: &[u8] = b"(the markers show no base)\n";

/// A conflict for each of the `named` files that has markers. Their versions are added to `blobs`.
pub fn read(repo: &Repo, named: &[&RepoPath], blobs: &mut Blobs) -> Result<Vec<ConflictedFile>> {
    let mut paths = Vec::new();
    let mut states = Vec::new();
    for &path in named {
        if let Ok(state @ FileState::File { .. }) = FileState::read(repo.root(), path) {
            paths.push(path);
            states.push(state);
        }
    }
    let mut indexed = repo.stages_of(&paths)?;
    let mut dropped = repo.dropped_stages(&paths)?;
    let dropped_entries = dropped.values().flat_map(Stages::entries);
    repo.read_more(blobs, dropped_entries.filter_map(TreeEntry::blob))?;

    let mut found = Vec::new();
    for ((&path, state), attributes) in paths.iter().zip(states).zip(repo.attributes(&paths)?) {
        let file = NamedFile {
            path,
            state,
            attributes,
            indexed: indexed.remove(path).unwrap_or_default(),
            dropped: dropped.remove(path),
        };
        found.extend(file.into_conflict(repo, blobs)?);
    }
    Ok(found)
}

/// A file that the user named, and that is not unmerged.
struct NamedFile<'a> {
    path: &'a RepoPath,
    state: FileState,
    attributes: Attributes,
    /// What the index holds for it.
    indexed: Stages,
    /// The stages that git remembers, if the file was unmerged and then staged in this merge.
    dropped: Option<Stages>,
}

impl NamedFile<'_> {
    /// Returns `None` if the file has no markers.
    fn into_conflict(mut self, repo: &Repo, blobs: &mut Blobs) -> Result<Option<ConflictedFile>> {
        let Some(marker_size) = self.marker_size() else {
            return Ok(None);
        };
        self.attributes.marker_size = Some(marker_size);
        let unfiltered = self.unfiltered_text(repo)?;
        let text = unfiltered
            .as_deref()
            .or(self.state.bytes())
            .unwrap_or_default();
        let marked = MarkedFile::parse(text, marker_size).ok_or_else(|| malformed(self.path))?;

        // The stages that git remembers have the true base, but are no use once the file is edited.
        let remembered = self.dropped.filter(|stages| {
            let texts = blobs.texts(stages);
            texts.is_some_and(|texts| is_fresh_conflict(text, texts, marker_size))
        });
        let has_base_text = remembered.is_some() || shows_every_base(&marked);
        let mode = if self.state.is_executable() {
            Mode::Executable
        } else {
            Mode::File
        };
        let stages = remembered.unwrap_or_else(|| Stages::of_texts(texts_of(&marked), mode, blobs));
        let path = self.path.clone();
        Ok(Some(ConflictedFile {
            conflict: Conflict::of_markers(
                path,
                stages,
                self.indexed,
                self.attributes,
                has_base_text,
            ),
            work_file: WorkFile::unedited(self.state, unfiltered),
        }))
    }

    /// The length of the file's markers, if it has any.
    fn marker_size(&self) -> Option<usize> {
        let text = self.state.bytes().unwrap_or_default();
        let configured = self.attributes.marker_size;
        let found = leftovers(text, &self.path.to_lossy(), configured)
            .first()?
            .size;
        Some(found.max(configured.unwrap_or(DEFAULT_MARKER_SIZE)))
    }

    /// The text as git would store it, if git converts the file without a filter program.
    fn unfiltered_text(&self, repo: &Repo) -> Result<Option<Vec<u8>>> {
        if !self.attributes.is_converted || self.attributes.filter.is_some() {
            return Ok(None);
        }
        repo.staged_bytes(&[self.path]).pop().transpose()
    }
}

fn malformed(path: &RepoPath) -> Error {
    Error::new(format!(
        "{path} has no stages, and its markers are incomplete or nested, so its sides cannot be read"
    ))
    .with_hint("fix it by hand; `mergefix verify` lists the markers")
}

fn shows_every_base(marked: &MarkedFile) -> bool {
    let mut parts = marked.parts.iter();
    !parts.any(|part| matches!(part, MarkedPart::Conflict { base: None, .. }))
}

/// The three versions that the markers in `text` show. `None` if it has no complete conflict.
pub fn texts_between_markers(text: &[u8]) -> Option<Sides<Vec<u8>>> {
    let size = leftovers(text, "", None).first()?.size;
    Some(texts_of(&MarkedFile::parse(text, size)?))
}

fn texts_of(marked: &MarkedFile) -> Sides<Vec<u8>> {
    let mut base_text = Vec::new();
    for part in &marked.parts {
        base_text.extend_from_slice(match part {
            MarkedPart::Common(text) => text,
            MarkedPart::Conflict { base, .. } => base.as_deref().unwrap_or(UNKNOWN_BASE),
        });
    }
    Sides::new(
        base_text,
        marked.side(Side::Ours),
        marked.side(Side::Theirs),
    )
}
