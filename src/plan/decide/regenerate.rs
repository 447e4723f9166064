//! The strategy `regenerate`, in which a command writes the file.
//!
//! This only checks that a command can help, and picks the version that it starts from. `commands`
//! schedules the policy's commands, and `lock_files` plans those of the package managers.

use mergefix_engine::{Markers, Method, Side};

use super::{Decider, OrManual};
use crate::plan::content::Content;
use crate::plan::file_plan::{FilePlan, Outcome};
use crate::plan::reason::{FileEffect, ManualReason};
use crate::plan::route::RoutedConflict;
use crate::policy::{Authority, Route, Strategy};
use crate::repo::{Conflict, ConflictKind, TreeEntry};

impl Decider<'_> {
    /// Whether `lock_files` plans this conflict. A package manager can only help if both sides have
    /// the lock file as text. Any other conflict in a lock file is left for a person here.
    pub fn goes_to_package_manager(&self, routed: &RoutedConflict) -> bool {
        routed.route.runs_package_manager()
            && self.later_side(&routed.conflict, &routed.route).is_none()
            && self
                .starting_version(&routed.conflict, &routed.route)
                .is_ok()
            && self.plain_texts(&routed.conflict).is_ok()
    }

    pub(super) fn regenerate(&self, file: &mut FilePlan, route: &Route) -> OrManual<()> {
        let seed = self.starting_version(&file.conflict, route)?;
        let effect = match route.command {
            Some(command) => FileEffect::Regenerates(command.line.clone()),
            None if route.runs_package_manager() => {
                self.plain_texts(&file.conflict)?;
                // Only a forecast gets this far, since it does not call `lock_files`.
                FileEffect::NeedsPackageManager
            }
            None if route.authority == Authority::BuiltIn => {
                return self.take_side_with_all_changes(file);
            }
            None => return Err(ManualReason::NoCommand),
        };
        file.set_outcome(Outcome::Regenerate(Content::Stored(seed.clone())), effect);
        Ok(())
    }

    /// Resolves a generated file that has no command, if merging it gives one side's version. The
    /// generator wrote that version, while any mix of the two may be one that it would never write.
    fn take_side_with_all_changes(&self, file: &mut FilePlan) -> OrManual<()> {
        let side = self.side_with_all_changes(file);
        let side = side.ok_or(ManualReason::GeneratedWithoutRule)?;
        let content = Content::of(file.conflict.version(side));
        file.strategy = Strategy::Auto;
        file.set_outcome(
            Outcome::Resolve(content),
            FileEffect::TakesGeneratedVersion(side),
        );
        Ok(())
    }

    fn side_with_all_changes(&self, file: &FilePlan) -> Option<Side> {
        let texts = self.plain_texts(&file.conflict).ok()?;
        let mode = file.conflict.merged_mode()?;
        let settings = self.policy.rule_settings(file.path());
        let merge = self.run_engine(file, texts, Method::Auto(&settings));
        if !merge.is_settled() {
            return None;
        }
        let merged = merge.render(&Markers::default());
        Side::BOTH.into_iter().find(|&side| {
            let entry = file.conflict.stages.side(side);
            *texts.side(side) == merged && entry.is_some_and(|entry| entry.mode == mode)
        })
    }

    /// The version that a command starts from.
    fn starting_version<'c>(
        &self,
        conflict: &'c Conflict,
        route: &Route,
    ) -> OrManual<&'c TreeEntry> {
        if conflict.kind == ConflictKind::Markers {
            return Err(ManualReason::NothingToRegenerateFrom);
        }
        let side = self.side(conflict, route.start_from)?;
        // A command cannot decide whether the file should exist, or under which name.
        let is_deleted_or_renamed =
            conflict.absent_side().is_some() || !conflict.related.is_empty();
        match conflict.stages.side(side) {
            Some(seed) if seed.mode.is_regular() && !is_deleted_or_renamed => Ok(seed),
            _ => Err(ManualReason::KindOfConflict),
        }
    }
}
