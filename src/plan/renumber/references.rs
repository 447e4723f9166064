//! Updates the references to records that took new numbers.
//!
//! Only the references that the branch added are changed. Where the base or upstream mentions the
//! old number, it means upstream's record, which keeps that number.

use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::Side;
use mergefix_engine::internal::is_binary;
use mergefix_engine::internal::records::{Renumbering, follow_names, follow_references};

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::content::Content;
use crate::plan::edits::{EditTargets, RelatedEdits};
use crate::plan::evidence::context::MergeContext;
use crate::plan::file_plan::{self, FilePlan, Outcome};
use crate::plan::reason::{EditReason, Note};
use crate::repo::{Blobs, TreeEntry};

/// Rewrites the references to the records of one renumbering. Its methods add each path that they
/// rewrite to `changed`.
pub struct ReferenceUpdater<'a> {
    pub renumberings: &'a [Renumbering],
    pub context: &'a MergeContext<'a>,
    /// The side whose records took new numbers.
    pub branch: Side,
}

/// A file that the branch changed, with its versions.
struct BranchFile<'a> {
    path: &'a RepoPath,
    own: &'a TreeEntry,
    base: Option<&'a TreeEntry>,
    /// This is `None` unless upstream changed the file too.
    upstream: Option<&'a TreeEntry>,
}

impl ReferenceUpdater<'_> {
    /// A log whose entries were renumbered has its new numbers already. It may still name the files
    /// of records that moved.
    pub fn update_logs(
        &self,
        files: &mut [FilePlan],
        changed: &mut BTreeSet<RepoPath>,
    ) -> Result<()> {
        for log in files.iter_mut().filter(|file| !file.renumbered.is_empty()) {
            changed.insert(log.path().clone());
            let upstream = log.conflict.stages.side(self.branch.other());
            let blobs = self
                .context
                .repo
                .blobs(upstream.and_then(TreeEntry::blob))?;
            if let Outcome::Resolve(Content::Text { bytes, .. })
            | Outcome::WriteUnstaged(Content::Text { bytes, .. }) = &mut log.outcome
            {
                *bytes = follow_names(bytes, text_of(upstream, &blobs), self.renumberings);
            }
        }
        Ok(())
    }

    /// Updates the branch's files that are not `changed` yet. Returns a note on each file that has
    /// such references and cannot be rewritten.
    pub fn update_other_files(
        &self,
        files: &mut [FilePlan],
        edits: &mut RelatedEdits,
        changed: &mut BTreeSet<RepoPath>,
    ) -> Result<Vec<Note>> {
        let mut referring = self.branch_files()?;
        referring.retain(|file| !changed.contains(file.path));
        let entries = referring
            .iter()
            .flat_map(|file| [Some(file.own), file.base, file.upstream]);
        let blobs = self
            .context
            .repo
            .blobs(entries.flatten().filter_map(TreeEntry::blob))?;
        referring.retain(|file| {
            self.rewrite(file, text_of(Some(file.own), &blobs), &blobs)
                .is_some()
        });
        let targets = EditTargets::read(self.context, referring.iter().map(|file| file.path))?;

        let mut notes = Vec::new();
        for file in &referring {
            let update = match file_plan::find_mut(files, file.path) {
                Some(conflicted) => self.update_conflicted(file, conflicted, &blobs),
                None => self.update_merged(file, &targets, edits, &blobs),
            };
            match update {
                ReferenceUpdate::Made => {
                    changed.insert(file.path.clone());
                }
                ReferenceUpdate::NotNeeded => {}
                ReferenceUpdate::Impossible => notes.push(Note::StaleReferences {
                    path: file.path.clone(),
                    renumberings: self.renumberings.to_vec(),
                }),
            }
        }
        Ok(notes)
    }

    fn update_conflicted(
        &self,
        file: &BranchFile,
        plan: &mut FilePlan,
        blobs: &Blobs,
    ) -> ReferenceUpdate {
        let (Outcome::Resolve(content) | Outcome::WriteUnstaged(content)) = &mut plan.outcome
        else {
            return ReferenceUpdate::Impossible;
        };
        let Some(text) = content
            .bytes(blobs)
            .and_then(|text| self.rewrite(file, text, blobs))
        else {
            return ReferenceUpdate::NotNeeded;
        };
        content.set_text(text);
        ReferenceUpdate::Made
    }

    fn update_merged(
        &self,
        file: &BranchFile,
        targets: &EditTargets,
        edits: &mut RelatedEdits,
        blobs: &Blobs,
    ) -> ReferenceUpdate {
        let Ok(mut edit) = targets.edit(file.path, edits) else {
            return ReferenceUpdate::Impossible;
        };
        let Some(text) = self.rewrite(file, edit.text(), blobs) else {
            return ReferenceUpdate::NotNeeded;
        };
        edit.content.set_text(text);
        edit.reasons.push(EditReason::FollowsNewNumbers);
        edits.insert(file.path.clone(), edit);
        ReferenceUpdate::Made
    }

    /// `text`, which is some state of `file`, with the new numbers. Returns `None` if they change
    /// nothing.
    fn rewrite(&self, file: &BranchFile, text: &[u8], blobs: &Blobs) -> Option<Vec<u8>> {
        if is_binary(text) {
            return None;
        }
        let own = text_of(Some(file.own), blobs);
        let others = [text_of(file.base, blobs), text_of(file.upstream, blobs)];
        let path = file.path.to_lossy();
        let rewritten = follow_references(&path, text, own, others, self.renumberings, None);
        (rewritten != text).then_some(rewritten)
    }

    /// The regular files that the branch added or changed.
    fn branch_files(&self) -> Result<Vec<BranchFile<'_>>> {
        let upstream_changes = self.context.changes(self.branch.other())?.iter();
        let upstream: BTreeMap<&RepoPath, &TreeEntry> = upstream_changes
            .filter_map(|change| Some((&change.path, change.after.as_ref()?)))
            .collect();
        let mut files = Vec::new();
        for change in self.context.changes(self.branch)? {
            if let Some(own) = &change.after
                && own.mode.is_regular()
            {
                files.push(BranchFile {
                    path: &change.path,
                    own,
                    base: change.before.as_ref(),
                    upstream: upstream.get(&change.path).copied(),
                });
            }
        }
        Ok(files)
    }
}

/// What became of the references in one file.
enum ReferenceUpdate {
    Made,
    /// The merge has dropped the lines that held them.
    NotNeeded,
    /// The file must not be written, so a person has to update them.
    Impossible,
}

/// A version that does not exist is empty.
fn text_of<'b>(entry: Option<&TreeEntry>, blobs: &'b Blobs) -> &'b [u8] {
    entry
        .and_then(|entry| blobs.get(&entry.id))
        .unwrap_or_default()
}
