//! The strategy `regenerate`, in which a command writes the file.
//!
//! This only checks that a command can help, and picks the version that it starts from. `commands`
//! schedules the policy's commands, and `lock_files` plans those of the package managers.

use super::{Decider, OrManual};
use crate::plan::content::Content;
use crate::plan::file_plan::{FilePlan, Outcome};
use crate::plan::reason::{FileEffect, ManualReason};
use crate::plan::route::RoutedConflict;
use crate::policy::{Authority, Route};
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
                return Err(ManualReason::GeneratedWithoutRule);
            }
            None => return Err(ManualReason::NoCommand),
        };
        file.set_outcome(Outcome::Regenerate(Content::Stored(seed.clone())), effect);
        Ok(())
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
