//! What a strategy makes of one conflict.

pub mod already_written;
mod audit;
mod hunks;
mod reasons;

use std::collections::BTreeSet;

use mergefix_engine::internal::markers::leftovers;
use mergefix_engine::{ConflictStyle, Method, Side};

use crate::path::RepoPath;
use crate::plan::evidence::generated;
use crate::plan::input::choices::{self, Choice, RecordedChoice, file_id};
use crate::plan::route::{Authority, Route, side_of};
use crate::plan::{Content, FilePlan, Obstacle, Outcome, Request, WorkFile};
use crate::policy::{Pick, Policy, Scope, Strategy};
use crate::repo::{Blobs, Conflict, ConflictKind, Entry, Mode, Operation};
use crate::words::count;

pub struct Decider<'a> {
    pub operation: &'a Operation,
    pub policy: &'a Policy,
    pub request: &'a Request,
    pub blobs: &'a Blobs,
    pub style: ConflictStyle,
}

/// Fails with why a person is needed.
pub type Attempt<T = ()> = Result<T, String>;

impl Decider<'_> {
    pub fn plan(&self, conflict: Conflict, route: &Route, work_file: WorkFile) -> FilePlan {
        let mut file = self.begin(conflict, route, work_file);
        if let Some(why) = self.why_unreadable(&file) {
            file.leave(Obstacle::Unreadable, why);
            return file;
        }
        if let Err(why) = self.decide(&mut file, route) {
            file.leave(Obstacle::NeedsPerson, why);
        }
        if file.merge.is_none() && route.strategy != Strategy::Regenerate {
            self.offer_hunks(&mut file);
        }
        self.defer_to_user(&mut file, route);
        file
    }

    /// A plan that has decided nothing yet.
    pub(in crate::plan) fn begin(
        &self,
        conflict: Conflict,
        route: &Route,
        work_file: WorkFile,
    ) -> FilePlan {
        let mut file = FilePlan::undecided(conflict, route, work_file);
        file.recalls_choices = self.request.recalls_choices(route);
        file
    }

    pub(in crate::plan) fn why_unreadable(&self, file: &FilePlan) -> Option<String> {
        let missing = file
            .conflict
            .stages
            .entries()
            .filter(|entry| entry.blob().is_some())
            .find_map(|entry| self.blobs.require(entry).err());
        let error = missing.or_else(|| file.work_file.state.clone().err())?;
        Some(error.to_string())
    }

    /// A file that the user supplied, or edited in place, outranks what any strategy made of it.
    pub(in crate::plan) fn defer_to_user(&self, file: &mut FilePlan, route: &Route) {
        self.take_written_file(file, route);
        self.audit_choices(file);
        let needs_person = route.authority == Authority::RequireManual;
        already_written::take(file, self.request, self.blobs, needs_person);
        if file.work_file.is_edited {
            self.spare_hand_edit(file);
        }
    }

    fn decide(&self, file: &mut FilePlan, route: &Route) -> Attempt {
        match (route.strategy, route.strategy.pick()) {
            (_, Some(pick)) => self.take_side(file, route, self.side(&file.conflict, pick)?),
            (Strategy::Union, _) => self.merge_texts(file, route, Method::Union),
            (Strategy::Auto, _) => {
                self.merge_texts(file, route, Method::Auto(&self.rule_settings(file.path())))
            }
            (Strategy::Renumber, _) => self.renumber(file, route),
            (Strategy::Regenerate, _) => self.regenerate(file, route),
            _ if file.conflict.kind.is_textual() => Err("left for a person".to_owned()),
            _ => Err(self.describe(&file.conflict)),
        }
    }

    /// `--choose FILE_ID=@FILE`. A side that was chosen for a whole file is a matter of routing.
    fn take_written_file(&self, file: &mut FilePlan, route: &Route) {
        if !self
            .request
            .choices
            .may_concern(file.path(), file.recalls_choices)
        {
            return;
        }
        let id = file_id(&file.conflict);
        let Some((choice, is_remembered)) = self
            .request
            .choices
            .get(&id, file.recalls_choices || route.is_chosen)
        else {
            return;
        };
        match choice {
            Choice::Text(bytes) if file.conflict.attributes.filter.is_none() => {
                let mode = file.conflict.merged_mode().or(file
                    .conflict
                    .stages
                    .entries()
                    .last()
                    .map(|entry| entry.mode));
                let content = Content::Text {
                    bytes: bytes.clone(),
                    mode: mode.filter(|mode| mode.is_regular()).unwrap_or(Mode::File),
                };
                file.settle(
                    Outcome::Settle(content),
                    choices::describe(choice, is_remembered).to_string(),
                );
            }
            Choice::Ours | Choice::Theirs => {}
            _ => return,
        }
        file.decisions.push(RecordedChoice {
            id,
            path: file.path().clone(),
            choice: choice.clone(),
        });
    }

    fn spare_hand_edit(&self, file: &mut FilePlan) {
        let bytes = file.work_file.stored_bytes();
        let is_executable = file
            .work_file
            .state
            .as_ref()
            .is_ok_and(|state| state.is_executable());
        let is_done = |content: &Content| {
            content.bytes(self.blobs) == bytes
                && (content.mode() == Some(Mode::Executable)) == is_executable
        };
        if matches!(&file.outcome, Outcome::Settle(content) if is_done(content)) {
            return;
        }
        let why = match bytes.map(|bytes| {
            leftovers(
                bytes,
                &file.path().to_lossy(),
                file.conflict.attributes.marker_size,
            )
        }) {
            None => "deleted by hand; `git rm` it if you meant that",
            Some(markers) if markers.is_empty() => {
                "edited by hand or by rerere, with no markers left; `git add` it when you are done"
            }
            Some(_) => "edited by hand, with markers left; finish it and `git add` it",
        };
        file.leave(Obstacle::EditedByHand, why);
        // They are about a text that is not written.
        file.findings.clear();
    }

    pub(in crate::plan) fn side(&self, conflict: &Conflict, pick: Pick) -> Attempt<Side> {
        // Old markers come from some other operation.
        let has_roles =
            conflict.kind != ConflictKind::Markers || matches!(pick, Pick::Ours | Pick::Theirs);
        side_of(pick, self.operation)
            .filter(|_| has_roles)
            .ok_or_else(|| {
                format!("cannot tell which side is {pick} in this operation; use ours or theirs")
            })
    }

    pub(in crate::plan) fn name(&self, conflict: &Conflict, side: Side) -> &str {
        if conflict.kind == ConflictKind::Markers {
            side.name()
        } else {
            &self.operation.party(side).name
        }
    }

    pub(in crate::plan) fn describe(&self, conflict: &Conflict) -> String {
        reasons::describe(conflict, self.operation)
    }

    fn take_side(&self, file: &mut FilePlan, route: &Route, side: Side) -> Attempt {
        let conflict = &file.conflict;
        let (name, other) = (self.name(conflict, side), self.name(conflict, side.other()));
        // Like `-X ours`, which takes a binary whole but decides no deletion.
        let takes_hunks = route.scope == Scope::Hunks
            && !matches!(
                conflict.kind,
                ConflictKind::Binary | ConflictKind::Symlink | ConflictKind::Mode
            );
        // Markers are all that is known of such a file's sides.
        if takes_hunks || conflict.kind == ConflictKind::Markers {
            return self.merge_texts(file, route, Method::Prefer(side));
        }
        if route.authority == Authority::Default && !conflict.kind.is_textual() {
            return Err(self.describe(conflict));
        }
        let version = conflict.version(side);
        if let (Some(_), Some(original), false) = (
            version,
            &conflict.displaced_from,
            route.authority == Authority::NamedByUser,
        ) {
            return Err(format!(
                "{other} has something else at {original}, so this needs a new name: `git mv` it"
            ));
        }
        let mut effect = match version {
            None if conflict.related.is_empty() => {
                format!("deletes it, as {name} has no such file")
            }
            None => format!("removes this name, as {name} has it"),
            Some(entry) if entry.mode == Mode::Submodule => format!(
                "takes commit {} from {name}; follow with `git submodule update`",
                entry.id.short()
            ),
            Some(_) => format!("takes the whole file from {name}"),
        };
        if let Ok(texts) = self.plain_texts(conflict) {
            let drops_mode = conflict
                .merged_mode()
                .is_some_and(|mode| Some(mode) != version.map(|entry| entry.mode));
            file.dropped_changes = mergefix_engine::internal::clean_changes(texts, side.other())
                + usize::from(drops_mode);
            effect += &format!(
                "; drops {} of {other}",
                count(file.dropped_changes, "clean change")
            );
        }
        let content = Content::of(version);
        file.settle(Outcome::Settle(content), effect);
        Ok(())
    }

    /// A package manager can only help where both sides have the file, as text.
    pub(in crate::plan) fn require_lockable(&self, conflict: &Conflict, route: &Route) -> Attempt {
        self.starting_version(conflict, route)?;
        self.plain_texts(conflict).map(drop)
    }

    /// The version that a command starts from.
    fn starting_version<'c>(&self, conflict: &'c Conflict, route: &Route) -> Attempt<&'c Entry> {
        if conflict.kind == ConflictKind::Markers {
            return Err(
                "it has markers but no stages; take a side with --strategy, and then regenerate it"
                    .to_owned(),
            );
        }
        let seed = conflict
            .stages
            .side(self.side(conflict, route.start_from)?)
            .filter(|entry| entry.mode.is_regular());
        // A command cannot tell us that a deletion was wrong.
        match seed {
            Some(seed) if conflict.absent_side().is_none() && conflict.related.is_empty() => {
                Ok(seed)
            }
            _ => Err(self.describe(conflict)),
        }
    }

    fn regenerate(&self, file: &mut FilePlan, route: &Route) -> Attempt {
        let conflict = &file.conflict;
        let seed = self.starting_version(conflict, route)?;
        let effect =
            match route.command {
                Some(command) => format!("regenerates it with `{}`", command.line),
                // Only a forecast comes here. A plan gives lock files to `lock_files::plan`.
                None if route.runs_package_manager() => {
                    self.require_lockable(conflict, route)?;
                    "needs its package manager".to_owned()
                }
                None if route.authority == Authority::BuiltIn => {
                    return Err(generated::advice(&conflict.path));
                }
                None => return Err(
                    "the policy has no command that regenerates this file; add a rule with `run:`"
                        .to_owned(),
                ),
            };
        let seed = Content::of(Some(seed));
        file.settle(Outcome::Regenerate(seed), effect);
        Ok(())
    }
}

/// The paths of one conflict are settled together or not at all.
pub fn hold_back_broken_families(files: &mut [FilePlan]) {
    let held: BTreeSet<RepoPath> = files
        .iter()
        .filter(|file| !file.resolves())
        .map(|file| file.path().clone())
        .collect();
    for file in files.iter_mut().filter(|file| file.resolves()) {
        if let Some(other) = file
            .conflict
            .related
            .iter()
            .find(|path| held.contains(path))
            .cloned()
        {
            file.leave(
                Obstacle::Waiting,
                format!("one conflict with {other}, which stays"),
            );
        }
    }
}
