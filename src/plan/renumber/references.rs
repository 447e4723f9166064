//! Making the references that the branch added to its other files follow the new numbers.

use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::Side;
use mergefix_engine::internal::is_binary;
use mergefix_engine::internal::records::{Renumbering, follow_names, follow_references};

use super::position;
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::edits::{self, Edits};
use crate::plan::evidence::context::MergeContext;
use crate::plan::{Content, FilePlan, Outcome};
use crate::repo::{Blobs, Entry, Mode};
use crate::words::some_of;

/// A file that the branch changed. What the base and upstream say in it is not the branch's.
struct Changed<'a> {
    path: &'a RepoPath,
    own: &'a Entry,
    base: Option<&'a Entry>,
    upstream: Option<&'a Entry>,
}

impl Changed<'_> {
    /// `text`, a later state of this file, with the new numbers; `None` if that changes nothing.
    fn renumbered(
        &self,
        text: &[u8],
        renumberings: &[Renumbering],
        blobs: &Blobs,
    ) -> Option<Vec<u8>> {
        let [own, base, upstream] = self.versions().map(|entry| {
            entry
                .and_then(|entry| blobs.get(&entry.id))
                .unwrap_or_default()
        });
        (!is_binary(text))
            .then(|| {
                follow_references(
                    &self.path.to_lossy(),
                    text,
                    own,
                    [base, upstream],
                    renumberings,
                    None,
                )
            })
            .filter(|followed| followed != text)
    }

    fn versions(&self) -> [Option<&Entry>; 3] {
        [Some(self.own), self.base, self.upstream]
    }
}

fn changed_files<'a>(context: &'a MergeContext, branch: Side) -> Result<Vec<Changed<'a>>> {
    let upstream: BTreeMap<&RepoPath, &Entry> = context
        .changes(branch.other())?
        .iter()
        .filter_map(|change| Some((&change.path, change.after.as_ref()?)))
        .collect();
    let changed = context.changes(branch)?.iter().filter_map(|change| {
        Some(Changed {
            path: &change.path,
            own: change
                .after
                .as_ref()
                .filter(|entry| entry.mode.is_regular())?,
            base: change.before.as_ref(),
            upstream: upstream.get(&change.path).copied(),
        })
    });
    Ok(changed.collect())
}

/// Adds the files that it rewrites to `bundle`, and returns notes on those that it cannot.
pub fn follow(
    files: &mut [FilePlan],
    edits: &mut Edits,
    bundle: &mut BTreeSet<RepoPath>,
    renumberings: &[Renumbering],
    context: &MergeContext,
    branch: Side,
) -> Result<Vec<String>> {
    for log in files.iter_mut().filter(|file| !file.renumbered.is_empty()) {
        bundle.insert(log.path().clone());
        let upstream = log.conflict.stages.side(branch.other());
        let blobs = context.repo.blobs(upstream.and_then(Entry::blob))?;
        let upstream = upstream.and_then(|entry| blobs.get(&entry.id));
        if let Outcome::Settle(Content::Text { bytes, .. })
        | Outcome::Narrow(Content::Text { bytes, .. }) = &mut log.outcome
        {
            *bytes = follow_names(bytes, upstream.unwrap_or_default(), renumberings);
        }
    }
    let mut changed = changed_files(context, branch)?;
    changed.retain(|file| !bundle.contains(file.path));
    let entries = changed.iter().flat_map(Changed::versions).flatten();
    let blobs = context.repo.blobs(entries.filter_map(Entry::blob))?;
    let renumbered =
        |file: &Changed, text: Option<&[u8]>| file.renumbered(text?, renumberings, &blobs);
    changed.retain(|file| renumbered(file, blobs.get(&file.own.id)).is_some());

    let paths: Vec<&RepoPath> = changed.iter().map(|file| file.path).collect();
    let mut notes = Vec::new();
    for (file, prepared) in changed.iter().zip(edits::prepare(context, &paths)?) {
        let outcome = position(files, file.path).map(|at| &mut files[at].outcome);
        match (outcome, edits.get(file.path).cloned().map_or(prepared, Ok)) {
            (Ok(Outcome::Settle(content) | Outcome::Narrow(content)), _) => {
                if let Some(bytes) = renumbered(file, content.bytes(&blobs)) {
                    let mode = content.mode().unwrap_or(Mode::File);
                    *content = Content::Text { bytes, mode };
                    bundle.insert(file.path.clone());
                }
            }
            (Err(_), Ok(mut edit)) => {
                if let Some(bytes) = renumbered(file, Some(edit.text())) {
                    edit.set_text(bytes);
                    edit.add_reason("its references follow the new numbers [renumber]");
                    edits.insert(file.path.clone(), edit);
                    bundle.insert(file.path.clone());
                }
            }
            _ => notes.push(by_hand(file.path, renumberings)),
        }
    }
    Ok(notes)
}

fn by_hand(path: &RepoPath, renumberings: &[Renumbering]) -> String {
    let moves: BTreeSet<String> = renumberings
        .iter()
        .map(|moved| format!("{} → {}", moved.from, moved.to))
        .collect();
    format!(
        "{path} is not rewritten: update the references that the branch added to it by hand ({})",
        some_of(moves)
    )
}
