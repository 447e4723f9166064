//! Files that hold markers but have no stages: they were committed, or staged by mistake. Their
//! sides are read back from the markers.

use mergefix_engine::internal::markers::{DEFAULT_MARKER_SIZE, MarkedFile, MarkedPart, leftovers};
use mergefix_engine::{Side, Sides};

use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::WorkFile;
use crate::plan::evidence::hand_edits::is_fresh_conflict;
use crate::repo::{Blobs, Conflict, Entry, FileState, Mode, Repo, Stages};

/// A conflict for each of `named` that has markers. Their texts are added to `blobs`.
pub fn read(
    repo: &Repo,
    named: &[&RepoPath],
    blobs: &mut Blobs,
) -> Result<Vec<(Conflict, WorkFile)>> {
    let states = named
        .iter()
        .filter_map(|&path| Some((path, FileState::read(repo.root(), path).ok()?)));
    let files: Vec<(&RepoPath, FileState)> = states
        .filter(|(_, state)| matches!(state, FileState::File { .. }))
        .collect();
    let paths: Vec<&RepoPath> = files.iter().map(|(path, _)| *path).collect();
    let (mut indexed, dropped) = (repo.stages_of(&paths)?, repo.dropped_stages(&paths)?);
    repo.read_more(
        blobs,
        dropped
            .values()
            .flat_map(Stages::entries)
            .filter_map(Entry::blob),
    )?;
    let mut found = Vec::new();
    for ((path, state), mut attributes) in files.into_iter().zip(repo.attributes(&paths)?) {
        let Some(first) = leftovers(
            state.bytes().unwrap_or_default(),
            &path.to_lossy(),
            attributes.marker_size,
        )
        .into_iter()
        .next() else {
            continue;
        };
        let stored = if attributes.is_converted && attributes.filter.is_none() {
            repo.staged_bytes(&[path]).pop().transpose()?
        } else {
            None
        };
        let text = stored.as_deref().or(state.bytes()).unwrap_or_default();
        let size = attributes
            .marker_size
            .unwrap_or(DEFAULT_MARKER_SIZE)
            .max(first.size);
        attributes.marker_size = Some(size);
        let marked = MarkedFile::parse(text, size).ok_or_else(|| {
            Error::new(format!("{path} has no stages, and its markers are incomplete or nested, so its sides cannot be read"))
                .with_hint("mend it by hand; `mergefix verify` lists the markers")
        })?;
        // Git remembers the stages of a file that was staged in this merge, and with them its base.
        let remembered = dropped.get(path).filter(|stages| {
            blobs
                .texts(stages)
                .is_some_and(|texts| is_fresh_conflict(text, texts, size))
        });
        let has_base_text = remembered.is_some()
            || marked
                .parts
                .iter()
                .all(|part| !matches!(part, MarkedPart::Conflict { base: None, .. }));
        let mode = if state.is_executable() {
            Mode::Executable
        } else {
            Mode::File
        };
        let stages = remembered
            .cloned()
            .unwrap_or_else(|| Stages::of_texts(texts_of(&marked), mode, blobs));
        let conflict = Conflict::of_markers(
            path.clone(),
            stages,
            indexed.remove(path).unwrap_or_default(),
            attributes,
            has_base_text,
        );
        found.push((conflict, WorkFile::clean(state, stored)));
    }
    Ok(found)
}

fn texts_of(marked: &MarkedFile) -> Sides<Vec<u8>> {
    // A line that neither side has keeps the hunk a conflict even where one side is empty.
    const UNKNOWN: &[u8] = b"(the markers show no base)\n";
    let base = marked.parts.iter().map(|part| match part {
        MarkedPart::Common(text)
        | MarkedPart::Conflict {
            base: Some(text), ..
        } => &text[..],
        MarkedPart::Conflict { base: None, .. } => UNKNOWN,
    });
    Sides::new(
        base.collect::<Vec<_>>().concat(),
        marked.side(Side::Ours),
        marked.side(Side::Theirs),
    )
}
