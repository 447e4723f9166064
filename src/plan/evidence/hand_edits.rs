//! Telling whether a conflicted file is still as git left it.
//!
//! A person or rerere may have changed it while its stages remain. `AUTO_MERGE` holds what git
//! wrote, but can be absent or stale, so a file that differs from it gets a second test that works
//! in every conflict style: deciding all its markers for one side must give what `-X ours` or
//! `-X theirs` gives.

use std::collections::{BTreeMap, HashSet};

use bstr::ByteSlice;
use mergefix_engine::internal::markers::{DEFAULT_MARKER_SIZE, MarkedFile, MarkedPart};
use mergefix_engine::{Markers, Method, Side, Sides};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{
    Blobs, Conflict, Entry, FileState, MergeAttribute, Mode, Operation, Repo, merge_as_git_does,
};

/// A conflicted path in the work tree.
#[derive(Clone, Debug)]
pub struct WorkFile {
    pub state: std::result::Result<FileState, Error>,
    /// Its bytes as git would store them, where filters make those differ.
    unfiltered: Option<Vec<u8>>,
    pub is_edited: bool,
}

impl WorkFile {
    /// A file that matches the index, which holds `stored`.
    pub(in crate::plan) fn clean(state: FileState, stored: Option<Vec<u8>>) -> Self {
        Self {
            state: Ok(state),
            unfiltered: stored,
            is_edited: false,
        }
    }

    /// For a file that will not be written.
    pub(in crate::plan) fn unseen() -> Self {
        Self::clean(FileState::Absent, None)
    }

    /// The bytes that can be compared with blobs.
    pub fn stored_bytes(&self) -> Option<&[u8]> {
        self.unfiltered
            .as_deref()
            .or_else(|| self.state.as_ref().ok()?.bytes())
    }
}

/// What git may have written, for all conflicts.
struct Evidence<'a> {
    stages: &'a Blobs,
    auto_merge: BTreeMap<RepoPath, Entry>,
    auto_merged: Blobs,
    own_writes: &'a HashSet<(RepoPath, String)>,
    tracks_executable_bit: bool,
}

pub fn inspect(
    repo: &Repo,
    conflicts: &[Conflict],
    blobs: &Blobs,
    operation: &Operation,
    own_writes: &HashSet<(RepoPath, String)>,
) -> Result<Vec<WorkFile>> {
    let paths: Vec<&RepoPath> = conflicts.iter().map(|conflict| &conflict.path).collect();
    // A stale AUTO_MERGE may have lost its objects to garbage collection.
    let auto_merge = operation
        .auto_merge
        .as_ref()
        .and_then(|tree| repo.entries_in(tree, &paths).ok())
        .unwrap_or_default();
    let auto_merged = repo.blobs(auto_merge.values().filter_map(Entry::blob))?;
    let evidence = Evidence {
        stages: blobs,
        auto_merge,
        auto_merged,
        own_writes,
        tracks_executable_bit: repo.config().tracks_executable_bit(),
    };
    let root = repo.root();
    let read = |conflict: &Conflict| {
        let mut file = WorkFile {
            state: FileState::read(root, &conflict.path),
            unfiltered: None,
            is_edited: true,
        };
        file.is_edited = !evidence.explains(conflict, &file);
        file
    };
    let mut files: Vec<WorkFile> = conflicts.par_iter().map(read).collect();

    let needs_filters = |(conflict, file): &(&Conflict, &mut WorkFile)| {
        (file.is_edited || conflict.stages.is_unstaged_result())
            && conflict.attributes.is_converted
            && matches!(file.state, Ok(FileState::File { .. }))
    };
    let converted: Vec<(&Conflict, &mut WorkFile)> = conflicts
        .iter()
        .zip(&mut files)
        .filter(needs_filters)
        .collect();
    let texts = repo.staged_bytes(
        &converted
            .iter()
            .map(|(conflict, _)| &conflict.path)
            .collect::<Vec<_>>(),
    );
    (converted, texts)
        .into_par_iter()
        .for_each(|((conflict, file), text)| match text {
            Ok(text) => {
                file.unfiltered = Some(text);
                file.is_edited = !evidence.explains(conflict, file);
            }
            Err(error) => file.state = Err(error),
        });
    Ok(files)
}

impl Evidence<'_> {
    /// Whether git or mergefix, not a person, made `file` what it is.
    fn explains(&self, conflict: &Conflict, file: &WorkFile) -> bool {
        let Ok(state) = &file.state else { return false };
        self.is_as_git_left_it(conflict, state, file.stored_bytes())
            || (!self.own_writes.is_empty()
                && self
                    .own_writes
                    .contains(&(conflict.path.clone(), state.fingerprint())))
    }

    fn is_as_git_left_it(
        &self,
        conflict: &Conflict,
        state: &FileState,
        bytes: Option<&[u8]>,
    ) -> bool {
        // Where it cannot merge, git leaves our version, or else theirs.
        let Some(left) = conflict
            .stages
            .ours
            .as_ref()
            .or(conflict.stages.theirs.as_ref())
        else {
            return bytes.is_none();
        };
        let Some(bytes) = bytes else {
            return left.mode == Mode::Submodule;
        };
        let mode = conflict.merged_mode().unwrap_or(left.mode);
        if self.tracks_executable_bit && state.is_executable() != (mode == Mode::Executable) {
            return false;
        }
        let holds = |entry: &Entry, blobs: &Blobs| blobs.get(&entry.id) == Some(bytes);
        let has_driver = matches!(conflict.attributes.merge, MergeAttribute::Driver(_));
        let texts = self.stages.texts(&conflict.stages).filter(|texts| {
            texts
                .into_array()
                .iter()
                .all(|text| !mergefix_engine::internal::is_binary(text))
        });
        let both_are_files = Side::BOTH.iter().all(|&side| {
            conflict
                .stages
                .side(side)
                .is_some_and(|entry| entry.mode.is_regular())
        });
        let has_markers = both_are_files
            && conflict.attributes.merge != MergeAttribute::Binary
            && texts.is_some_and(|texts| texts.trivial().is_none());
        if conflict
            .stages
            .entries()
            .any(|entry| holds(entry, self.stages))
            && !(has_driver && holds(left, self.stages))
        {
            // Taking a side by hand is a decision too, whatever a stale AUTO_MERGE says.
            return !has_markers && holds(left, self.stages);
        }
        self.auto_merge
            .get(&conflict.path)
            .is_some_and(|entry| holds(entry, &self.auto_merged))
            || texts.is_some_and(|texts| {
                is_fresh_conflict(
                    bytes,
                    texts,
                    conflict
                        .attributes
                        .marker_size
                        .unwrap_or(DEFAULT_MARKER_SIZE),
                )
            })
    }
}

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
    let agrees_with = |preferring: &dyn Fn(Side) -> Option<Vec<u8>>| {
        Side::BOTH.into_iter().all(|side| {
            preferring(side).is_some_and(|merged| {
                without_last_line_end(&merged) == without_last_line_end(&marked.side(side))
            })
        })
    };
    // `git merge` aligns lines by histogram, but `checkout -m` and `am` by Myers.
    let histogram = |side| {
        Some(mergefix_engine::merge(texts, "", Method::Prefer(side)).render(&Markers::default()))
    };
    keeps_base && (agrees_with(&histogram) || agrees_with(&|side| merge_as_git_does(texts, side)))
}

/// A marker needs a line of its own, so git ends a side's last line even if the side did not.
fn without_last_line_end(text: &[u8]) -> &[u8] {
    let text = text.strip_suffix(b"\n").unwrap_or(text);
    text.strip_suffix(b"\r").unwrap_or(text)
}
