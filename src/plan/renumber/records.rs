//! Puts the moves of records into the plan: each file leaves its old name, and is written under the
//! name with its new number.

use mergefix_engine::Side;
use mergefix_engine::internal::is_binary;
use mergefix_engine::internal::records::{Renumbering, follow_references};

use super::moves::{self, RecordMove};
use super::safety;
use crate::error::Result;
use crate::plan::content::Content;
use crate::plan::edits::{EditTargets, RelatedEdit, RelatedEdits};
use crate::plan::evidence::context::MergeContext;
use crate::plan::evidence::work_file::WorkFile;
use crate::plan::file_plan::{self, FilePlan, Outcome};
use crate::plan::reason::{EditReason, FileEffect, ManualReason, NumberTakenBy, RenumberObstacle};
use crate::repo::Conflict;

/// The moves of one renumbering, which are made all together or not at all.
pub struct RecordMover<'a> {
    moves: &'a [RecordMove<'a>],
    /// The old and new paths that are not in conflict.
    targets: EditTargets,
    context: &'a MergeContext<'a>,
    /// The side whose records move.
    branch: Side,
}

impl<'a> RecordMover<'a> {
    pub fn new(
        moves: &'a [RecordMove<'a>],
        files: &[FilePlan],
        context: &'a MergeContext<'a>,
        branch: Side,
    ) -> Result<Self> {
        let mut paths = moves::paths_of(moves);
        paths.retain(|path| file_plan::find(files, path).is_none());
        Ok(Self {
            moves,
            targets: EditTargets::read(context, &paths)?,
            context,
            branch,
        })
    }

    /// Adds each record in which git sees no conflict to `files`, so that the user sees the clash.
    pub fn add_unreported_clashes(&self, files: &mut Vec<FilePlan>) {
        for moved in self.moves {
            let mut conflict = Conflict::of_number(moved.from.clone(), moved.entry.clone());
            let mut work_file = WorkFile::unread();
            if let Some(target) = self.targets.unchanged(&moved.from) {
                conflict.attributes.is_converted = target.is_converted;
                work_file = WorkFile::unedited(target.seen.clone(), target.before.clone());
            }
            let operation = self.context.operation;
            file_plan::insert(
                files,
                FilePlan::undecided(conflict, &moved.route, work_file, operation),
            );
        }
    }

    /// Why a person should give the numbers, if there is a reason.
    pub fn obstacle(&self, files: &[FilePlan]) -> Result<Option<RenumberObstacle>> {
        if let Some(obstacle) = self.targets.first_obstacle() {
            return Ok(Some(RenumberObstacle::Target(obstacle.clone())));
        }
        for path in moves::paths_of(self.moves) {
            if file_plan::find(files, &path).is_some_and(|file| file.work_file.is_edited) {
                return Ok(Some(RenumberObstacle::EditedByHand(path)));
            }
        }
        safety::obstacle(self.moves, self.context, self.branch)
    }

    /// Leaves every record for a person, and says which name it should get.
    pub fn leave_records(&self, files: &mut [FilePlan], obstacle: &RenumberObstacle) {
        for moved in self.moves {
            if let Some(file) = file_plan::find_mut(files, &moved.from) {
                file.leave_for_person(ManualReason::CannotRenumber {
                    to: moved.to.clone(),
                    obstacle: Box::new(obstacle.clone()),
                });
            }
        }
    }

    /// Makes the moves. `renumberings` are those of the moves and of any logs.
    pub fn move_records(
        &self,
        files: &mut [FilePlan],
        edits: &mut RelatedEdits,
        renumberings: &[Renumbering],
    ) -> Result<()> {
        // All old names are freed first, since one record may take the name that another leaves.
        for moved in self.moves {
            self.free_old_name(moved, files);
        }
        let entries = self.moves.iter().map(|moved| &moved.entry);
        let blobs = self
            .context
            .repo
            .blobs(entries.filter_map(|entry| entry.blob()))?;
        for moved in self.moves {
            let content = Content::Text {
                bytes: with_new_numbers(blobs.require(&moved.entry)?, moved, renumberings),
                mode: moved.entry.mode,
            };
            self.write_new_name(moved, content, files, edits);
        }
        Ok(())
    }

    /// The old path gets upstream's file of that name, or is deleted if upstream has none.
    fn free_old_name(&self, moved: &RecordMove, files: &mut [FilePlan]) {
        let Some(file) = file_plan::find_mut(files, &moved.from) else {
            return;
        };
        let upstream = self.branch.other();
        let cause = match moved.rival.clone() {
            Some(path) if path == moved.from => NumberTakenBy::SameName { upstream },
            Some(path) => NumberTakenBy::OtherRecord { upstream, path },
            None => NumberTakenBy::EarlierRecord,
        };
        let content = Content::of(file.conflict.stages.side(upstream));
        let to = moved.to.clone();
        file.set_outcome(
            Outcome::Resolve(content),
            FileEffect::RenumbersRecord { to, cause },
        );
    }

    fn write_new_name(
        &self,
        moved: &RecordMove,
        content: Content,
        files: &mut [FilePlan],
        edits: &mut RelatedEdits,
    ) {
        if let Some(file) = file_plan::find_mut(files, &moved.to) {
            file.outcome = Outcome::Resolve(content);
        } else if let Some(target) = self.targets.unchanged(&moved.to) {
            let reason = EditReason::Renumbered {
                from: moved.from.clone(),
                source: moved.route.source.clone(),
            };
            let edit = RelatedEdit {
                content,
                reasons: vec![reason],
                ..target.clone()
            };
            edits.insert(moved.to.clone(), edit);
        }
    }
}

/// The text of a record with its own new number, and those of the records that it refers to.
fn with_new_numbers(text: &[u8], moved: &RecordMove, renumberings: &[Renumbering]) -> Vec<u8> {
    if is_binary(text) {
        return text.to_vec();
    }
    // The branch added the whole file, so none of its lines come from the base or from upstream.
    let other_versions: [&[u8]; 2] = [b"", b""];
    let own = Some(&moved.renumbering);
    follow_references(
        &moved.from.to_lossy(),
        text,
        text,
        other_versions,
        renumberings,
        own,
    )
}
