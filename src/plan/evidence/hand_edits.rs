//! Tells whether a conflicted file is still as git left it, so that nobody's work is overwritten.
//!
//! A person or rerere may have changed the file while its stages remain. The tree `AUTO_MERGE`
//! holds what git wrote, but it can be absent or stale. So a file that differs from it gets a second
//! test, which works in every conflict style: deciding all its markers for one side must give what
//! `-X ours` or `-X theirs` gives.

use std::collections::HashSet;

use bstr::ByteSlice;
use mergefix_engine::internal::is_binary;
use mergefix_engine::internal::markers::{DEFAULT_MARKER_SIZE, MarkedFile, MarkedPart};
use mergefix_engine::{Markers, Method, Side, Sides};
use rayon::prelude::*;

use super::context::{FileListing, MergeContext};
use super::work_file::{ConflictedFile, WorkFile};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Blobs, Conflict, FileState, MergeAttribute, Mode, TreeEntry, merge_as_git_does};

/// Reads the file of each conflict, and finds out whether it was edited.
pub fn inspect(
    conflicts: Vec<Conflict>,
    blobs: &Blobs,
    context: &MergeContext,
    own_writes: &HashSet<(RepoPath, String)>,
) -> Result<Vec<ConflictedFile>> {
    let known = KnownVersions::read(&conflicts, blobs, context, own_writes)?;
    let root = context.repo.root();
    let mut files: Vec<ConflictedFile> = conflicts
        .into_par_iter()
        .map(|conflict| {
            let mut work_file = WorkFile {
                state: FileState::read(root, &conflict.path),
                unfiltered: None,
                is_edited: true,
            };
            work_file.is_edited = !known.includes(&conflict, &work_file);
            ConflictedFile {
                conflict,
                work_file,
            }
        })
        .collect();

    // Running git's filters is slow, so only the files that need it get this second look.
    let converted: Vec<&mut ConflictedFile> = files
        .iter_mut()
        .filter(|file| needs_filters(file))
        .collect();
    let paths: Vec<&RepoPath> = converted.iter().map(|file| &file.conflict.path).collect();
    let texts = context.repo.staged_bytes(&paths);
    converted
        .into_par_iter()
        .zip(texts)
        .for_each(|(file, text)| match text {
            Ok(text) => {
                file.work_file.unfiltered = Some(text);
                file.work_file.is_edited = !known.includes(&file.conflict, &file.work_file);
            }
            Err(error) => file.work_file.state = Err(error),
        });
    Ok(files)
}

/// Whether the file's bytes as git would store them are needed, and may differ from those on disk.
fn needs_filters(file: &ConflictedFile) -> bool {
    let is_needed = file.work_file.is_edited || file.conflict.stages.is_unstaged_result();
    let is_regular = matches!(file.work_file.state, Ok(FileState::File { .. }));
    is_needed && is_regular && file.conflict.attributes.is_converted
}

/// What git or mergefix may have written to the conflicted files.
struct KnownVersions<'a> {
    stage_blobs: &'a Blobs,
    auto_merge: FileListing,
    auto_merge_blobs: Blobs,
    /// Whether `auto_merge` is known to be from this operation. It is only checked where it matters.
    is_auto_merge_current: bool,

    own_writes: &'a HashSet<(RepoPath, String)>,
    tracks_executable_bit: bool,
}

impl<'a> KnownVersions<'a> {
    fn read(
        conflicts: &[Conflict],
        stage_blobs: &'a Blobs,
        context: &MergeContext,
        own_writes: &'a HashSet<(RepoPath, String)>,
    ) -> Result<Self> {
        let repo = context.repo;
        let paths: Vec<&RepoPath> = conflicts.iter().map(|conflict| &conflict.path).collect();
        let auto_merge = match &context.operation.auto_merge {
            // A stale AUTO_MERGE may have lost its objects to garbage collection.
            Some(tree) => repo.entries_in(tree, &paths).unwrap_or_default(),
            None => FileListing::new(),
        };
        let mut known = Self {
            stage_blobs,
            is_auto_merge_current: false,
            auto_merge_blobs: repo.blobs(auto_merge.values().filter_map(TreeEntry::blob))?,
            auto_merge,
            own_writes,
            tracks_executable_bit: repo.config().tracks_executable_bit(),
        };
        known.is_auto_merge_current = conflicts
            .iter()
            .any(|conflict| known.auto_merge_lacks_markers(conflict))
            && conflicts
                .iter()
                .any(|conflict| known.auto_merge_has_markers(conflict));
        Ok(known)
    }

    /// When several renames end at one path, git can leave our version there, with no markers.
    fn auto_merge_lacks_markers(&self, conflict: &Conflict) -> bool {
        let ours = conflict.stages.ours.as_ref().map(|entry| &entry.id);
        let written = self.auto_merge.get(&conflict.path).map(|entry| &entry.id);
        written == ours && self.gets_markers(conflict)
    }

    /// Only a current AUTO_MERGE can have the markers of this very conflict.
    fn auto_merge_has_markers(&self, conflict: &Conflict) -> bool {
        let written = self
            .auto_merge
            .get(&conflict.path)
            .and_then(|entry| self.auto_merge_blobs.get(&entry.id));
        written.is_some_and(|bytes| self.is_fresh(conflict, bytes))
    }

    fn is_fresh(&self, conflict: &Conflict, bytes: &[u8]) -> bool {
        let marker_size = conflict
            .attributes
            .marker_size
            .unwrap_or(DEFAULT_MARKER_SIZE);
        self.mergeable_texts(conflict)
            .is_some_and(|texts| is_fresh_conflict(bytes, texts, marker_size))
    }

    /// Whether git or mergefix, and not a person, made `file` what it is.
    fn includes(&self, conflict: &Conflict, file: &WorkFile) -> bool {
        let Ok(state) = &file.state else {
            return false;
        };
        self.is_as_git_left_it(conflict, file) || self.is_own_write(&conflict.path, state)
    }

    fn is_own_write(&self, path: &RepoPath, state: &FileState) -> bool {
        // The first test saves computing the fingerprint.
        !self.own_writes.is_empty()
            && self
                .own_writes
                .contains(&(path.clone(), state.fingerprint()))
    }

    fn is_as_git_left_it(&self, conflict: &Conflict, file: &WorkFile) -> bool {
        let stages = &conflict.stages;
        // Where git cannot merge, it leaves our version, or else theirs.
        let Some(fallback) = stages.ours.as_ref().or(stages.theirs.as_ref()) else {
            return file.stored_bytes().is_none();
        };
        let Some(bytes) = file.stored_bytes() else {
            return fallback.mode == Mode::Submodule;
        };
        let mode = conflict.merged_mode().unwrap_or(fallback.mode);
        if self.tracks_executable_bit && file.is_executable() != (mode == Mode::Executable) {
            return false;
        }

        let is_fallback = self.stage_blobs.get(&fallback.id) == Some(bytes);
        let is_a_stage = stages
            .entries()
            .any(|entry| self.stage_blobs.get(&entry.id) == Some(bytes));
        // A driver that fails may leave the fallback as it is, even in a text file.
        let may_be_from_driver =
            is_fallback && matches!(conflict.attributes.merge, MergeAttribute::Driver(_));
        if is_a_stage && !may_be_from_driver {
            // Taking a side by hand is an edit too, whatever a stale AUTO_MERGE says.
            let is_from_git =
                self.is_auto_merge_current && self.is_in_auto_merge(&conflict.path, bytes);
            return is_from_git || (is_fallback && !self.gets_markers(conflict));
        }
        self.is_in_auto_merge(&conflict.path, bytes) || self.is_fresh(conflict, bytes)
    }

    fn is_in_auto_merge(&self, path: &RepoPath, bytes: &[u8]) -> bool {
        let entry = self.auto_merge.get(path);
        entry.is_some_and(|entry| self.auto_merge_blobs.get(&entry.id) == Some(bytes))
    }

    /// The three versions, if git takes all of them for text.
    fn mergeable_texts(&self, conflict: &Conflict) -> Option<Sides<&'a [u8]>> {
        let texts = self.stage_blobs.texts(&conflict.stages)?;
        let has_binary = texts.into_array().into_iter().any(is_binary);
        (!has_binary).then_some(texts)
    }

    /// Whether git writes markers for this conflict, rather than leave one side's version.
    fn gets_markers(&self, conflict: &Conflict) -> bool {
        let both_are_files = Side::BOTH.into_iter().all(|side| {
            let entry = conflict.stages.side(side);
            entry.is_some_and(|entry| entry.mode.is_regular())
        });
        let texts = self.mergeable_texts(conflict);
        both_are_files
            && conflict.attributes.merge != MergeAttribute::Binary
            && texts.is_some_and(|texts| texts.trivial().is_none())
    }
}

/// Whether `text` is a merge of `texts` with its conflict markers, and with no other change.
pub fn is_fresh_conflict(text: &[u8], texts: Sides<&[u8]>, marker_size: usize) -> bool {
    let Some(marked) = MarkedFile::parse(text, marker_size) else {
        return false;
    };
    let keeps_base = marked.parts.iter().all(|part| match part {
        MarkedPart::Conflict {
            base: Some(base), ..
        } => texts.base.contains_str(without_last_line_end(base)),
        _ => true,
    });
    // `git merge` aligns lines by histogram, but `checkout -m` and `am` by Myers.
    keeps_base
        && (has_sides(&marked, |side| Some(merge_by_histogram(texts, side)))
            || has_sides(&marked, |side| merge_as_git_does(texts, side)))
}

fn merge_by_histogram(texts: Sides<&[u8]>, preferred: Side) -> Vec<u8> {
    mergefix_engine::merge(texts, "", Method::Prefer(preferred)).render(&Markers::default())
}

/// Whether deciding all markers for a side gives what `merge_preferring` gives, for both sides.
fn has_sides(marked: &MarkedFile, merge_preferring: impl Fn(Side) -> Option<Vec<u8>>) -> bool {
    Side::BOTH.into_iter().all(|side| {
        merge_preferring(side).is_some_and(|merged| {
            without_last_line_end(&merged) == without_last_line_end(&marked.side(side))
        })
    })
}

/// A marker needs a line of its own, so git ends a side's last line even if the side did not.
fn without_last_line_end(text: &[u8]) -> &[u8] {
    let text = text.strip_suffix(b"\n").unwrap_or(text);
    text.strip_suffix(b"\r").unwrap_or(text)
}
