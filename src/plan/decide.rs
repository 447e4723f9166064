//! What a strategy makes of one conflict.

use std::collections::BTreeSet;

use super::route::{Authority, Route, side_of};
use super::{Content, FilePlan, Obstacle, Outcome, Request, WorkFile, generated};
use crate::merge::markers::{DEFAULT_MARKER_SIZE, leftovers};
use crate::merge::records::{RecordName, Renumbering, is_one_record, renumber_log};
use crate::merge::{
    self, ConflictStyle, Markers, Merge, Method, RuleSettings, Side, Sides, Verdict,
};
use crate::path::RepoPath;
use crate::policy::{Pick, Policy, Scope, Strategy};
use crate::repo::{Blobs, Conflict, ConflictKind, Mode, Operation, Repo};
use crate::words::{count, some_of};

pub struct Decider<'a> {
    operation: &'a Operation,
    policy: &'a Policy,
    request: &'a Request,
    blobs: &'a Blobs,
    style: ConflictStyle,
}

struct Decision {
    outcome: Outcome,
    effect: String,
    merge: Option<Merge>,
    renumbered: Vec<Renumbering>,
}

impl Decision {
    fn new(outcome: Outcome, effect: impl Into<String>) -> Self {
        Self {
            outcome,
            effect: effect.into(),
            merge: None,
            renumbered: Vec::new(),
        }
    }
}

/// A decision, or why a person is needed.
type Attempt = Result<Decision, String>;

impl<'a> Decider<'a> {
    pub fn new(
        repo: &Repo,
        operation: &'a Operation,
        policy: &'a Policy,
        request: &'a Request,
        blobs: &'a Blobs,
    ) -> Self {
        let style = match repo.config().get("merge.conflictstyle") {
            Some("diff3") => ConflictStyle::Diff3,
            Some("zdiff3") => ConflictStyle::Zdiff3,
            _ => ConflictStyle::Merge,
        };
        Self {
            operation,
            policy,
            request,
            blobs,
            style,
        }
    }

    pub fn plan(&self, conflict: Conflict, route: &Route, work_file: WorkFile) -> FilePlan {
        let missing = conflict
            .stages
            .entries()
            .filter(|entry| entry.blob().is_some())
            .find_map(|entry| self.blobs.require(entry).err());
        let decision = match missing.as_ref().or(work_file.state.as_ref().err()) {
            Some(error) => Decision::new(Outcome::Leave(Obstacle::Unreadable), error.to_string()),
            None => self
                .decide(&conflict, route)
                .unwrap_or_else(|why| Decision::new(Outcome::Leave(Obstacle::NeedsPerson), why)),
        };
        let Decision {
            outcome,
            effect,
            merge,
            renumbered,
        } = decision;
        let mut file = FilePlan {
            outcome,
            effect,
            merge,
            renumbered,
            ..FilePlan::undecided(conflict, route, work_file)
        };
        if file.work_file.is_edited && file.outcome != Outcome::Leave(Obstacle::Unreadable) {
            self.spare_hand_edit(&mut file);
        }
        file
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
    }

    fn decide(&self, conflict: &Conflict, route: &Route) -> Attempt {
        match (route.strategy, route.strategy.pick()) {
            (_, Some(pick)) => self.take_side(conflict, route, self.side(pick)?),
            (Strategy::Union, _) => self.merge_texts(conflict, Method::Union),
            (Strategy::Auto, _) => {
                self.merge_texts(conflict, Method::Auto(&self.rule_settings(&conflict.path)))
            }
            (Strategy::Renumber, _) => self.renumber(conflict),
            (Strategy::Regenerate, _) => self.regenerate(conflict, route),
            _ if conflict.kind.is_textual() => Err("left for a person".to_owned()),
            _ => Err(self.describe(conflict)),
        }
    }

    fn side(&self, pick: Pick) -> Result<Side, String> {
        side_of(pick, self.operation).ok_or_else(|| {
            format!("cannot tell which side is {pick} in this operation; use ours or theirs")
        })
    }

    fn name(&self, side: Side) -> &str {
        &self.operation.party(side).name
    }

    fn take_side(&self, conflict: &Conflict, route: &Route, side: Side) -> Attempt {
        let (name, other) = (self.name(side), self.name(side.other()));
        let is_text = conflict.kind.is_textual() && conflict.attributes.filter.is_none();
        // Like `-X ours`, which takes a binary whole but decides no deletion.
        let takes_hunks = route.scope == Scope::Hunks
            && !matches!(
                conflict.kind,
                ConflictKind::Binary | ConflictKind::Symlink | ConflictKind::Mode
            );
        if takes_hunks {
            return self.merge_texts(conflict, Method::Prefer(side));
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
        if let Some(texts) = self.blobs.texts(&conflict.stages).filter(|_| is_text) {
            let drops_mode = conflict
                .merged_mode()
                .is_some_and(|mode| Some(mode) != version.map(|entry| entry.mode));
            effect += &format!(
                "; drops {} of {other}",
                count(
                    merge::clean_changes(texts, side.other()) + usize::from(drops_mode),
                    "clean change"
                )
            );
        }
        Ok(Decision::new(Outcome::Settle(Content::of(version)), effect))
    }

    fn merge_texts(&self, conflict: &Conflict, method: Method) -> Attempt {
        self.merge_these(self.plain_texts(conflict)?, conflict, method)
    }

    fn merge_these(&self, texts: Sides<&[u8]>, conflict: &Conflict, method: Method) -> Attempt {
        let preferred = if let Method::Prefer(side) = method {
            conflict.stages.side(side).map(|entry| entry.mode)
        } else {
            None
        };
        let mode = conflict
            .merged_mode()
            .or(preferred)
            .ok_or("added on both sides, and executable on only one; pick a side")?;
        let merge = merge::merge(texts, &conflict.path.to_lossy(), method);
        let content = || Content::Text {
            bytes: merge.render(&self.markers(conflict)),
            mode,
        };
        let settles_any = merge
            .hunks()
            .any(|hunk| matches!(hunk.verdict, Verdict::Settled(_)));
        let outcome = match (merge.is_settled(), settles_any) {
            (true, _) => Outcome::Settle(content()),
            (false, true) => Outcome::Narrow(content()),
            (false, false) => Outcome::Leave(Obstacle::NeedsPerson),
        };
        let effect = match method {
            Method::Prefer(side) => format!(
                "takes {} in {}, and keeps the clean changes of both",
                self.name(side),
                count(merge.hunks().count(), "hunk")
            ),
            _ => summarise(&merge),
        };
        Ok(Decision {
            merge: Some(merge),
            ..Decision::new(outcome, effect)
        })
    }

    /// Within one file. Records that are files of their own are moved later, all together.
    fn renumber(&self, conflict: &Conflict) -> Attempt {
        let (texts, branch) = (self.plain_texts(conflict)?, self.side(Pick::Branch)?);
        let settings = self.rule_settings(&conflict.path);
        let is_record = RecordName::parse(&conflict.path.to_lossy()).is_some();
        if is_record && conflict.kind == ConflictKind::AddAdd && !is_one_record(texts) {
            return Err(
                "both sides added a record with this name; give the branch's the next free number"
                    .to_owned(),
            );
        }
        let Some((renumbered_texts, renumbered)) =
            renumber_log(texts, branch).filter(|_| !is_record)
        else {
            return self.merge_these(texts, conflict, Method::Auto(&settings));
        };
        let moves = some_of(
            renumbered
                .iter()
                .map(|moved| format!("{} → {}", moved.from, moved.to)),
        );
        let mut decision = self.merge_these(
            renumbered_texts.as_slices(),
            conflict,
            Method::Auto(&settings),
        )?;
        decision.effect = format!(
            "renumbers the branch's entries ({moves}); {}",
            decision.effect
        );
        if let (Outcome::Leave(_), Some(merge), Some(mode)) =
            (&decision.outcome, &decision.merge, conflict.merged_mode())
        {
            decision.outcome = Outcome::Narrow(Content::Text {
                bytes: merge.render(&self.markers(conflict)),
                mode,
            });
        }
        Ok(Decision {
            renumbered,
            ..decision
        })
    }

    fn regenerate(&self, conflict: &Conflict, route: &Route) -> Attempt {
        let seed = conflict
            .stages
            .side(self.side(route.start_from)?)
            .filter(|entry| entry.mode.is_regular());
        // A command cannot tell us that a deletion was wrong.
        let seed = seed
            .filter(|_| conflict.absent_side().is_none() && conflict.related.is_empty())
            .ok_or_else(|| self.describe(conflict))?;
        let effect =
            match route.command {
                Some(command) => format!("regenerates it with `{}`", command.line),
                // `lock_files` takes it from here, once the manifests are decided.
                None if route.is_lock_file => self.plain_texts(conflict).map(|_| String::new())?,
                None if route.authority == Authority::BuiltIn => {
                    return Err(generated::advice(&conflict.path));
                }
                None => return Err(
                    "the policy has no command that regenerates this file; add a rule with `run:`"
                        .to_owned(),
                ),
            };
        Ok(Decision::new(
            Outcome::Regenerate(Content::of(Some(seed))),
            effect,
        ))
    }

    /// The three texts, if they can be merged as such.
    fn plain_texts(&self, conflict: &Conflict) -> Result<Sides<&'a [u8]>, String> {
        let texts = self
            .blobs
            .texts(&conflict.stages)
            .filter(|_| conflict.kind.is_textual())
            .ok_or_else(|| self.describe(conflict))?;
        match &conflict.attributes.filter {
            Some(filter) => Err(format!(
                "stored through the {filter} filter, so only a whole side can be taken"
            )),
            None => Ok(texts),
        }
    }

    pub fn rule_settings(&self, path: &RepoPath) -> RuleSettings {
        let switches = || {
            self.policy.engine.iter().filter(|switches| {
                switches
                    .paths
                    .as_ref()
                    .is_none_or(|paths| paths.matches(path))
            })
        };
        RuleSettings {
            disabled: switches()
                .flat_map(|switches| switches.disable.clone())
                .collect(),
            promoted: switches()
                .flat_map(|switches| switches.promote.clone())
                .collect(),
            accept_suggestions: self.request.accept_suggestions,
        }
    }

    fn markers(&self, conflict: &Conflict) -> Markers {
        // The operation is recognised by the label on the closing marker, if by nothing else.
        let labels = Sides::new(
            "base",
            self.name(Side::Ours),
            self.operation.their_marker_label(),
        )
        .map(str::to_owned);
        Markers {
            style: self.style,
            size: conflict
                .attributes
                .marker_size
                .unwrap_or(DEFAULT_MARKER_SIZE),
            labels,
        }
    }

    /// What makes this more than a conflict of texts.
    fn describe(&self, conflict: &Conflict) -> String {
        let lacking = conflict.absent_side().unwrap_or(Side::Theirs);
        let (without, with) = (self.name(lacking), self.name(lacking.other()));
        let what = match conflict.kind {
            ConflictKind::ModifyDelete => format!("deleted in {without}, changed in {with}"),
            ConflictKind::RenameDelete => format!("deleted in {without}, renamed in {with}"),
            ConflictKind::RenameRename if conflict.related.is_empty() => {
                "the sides gave this name to different files".to_owned()
            }
            ConflictKind::RenameRename => {
                format!("renamed two ways, see {}", some_of(&conflict.related))
            }
            ConflictKind::RenameAdd => {
                "one side added a file here, the other renamed one to here".to_owned()
            }
            ConflictKind::DirectoryRename => {
                format!("{with} put it in a folder that {without} renamed, so git moved it here")
            }
            ConflictKind::FileDirectory => format!("a file in {with}, a folder in {without}"),
            ConflictKind::Type => "a different type of file on each side".to_owned(),
            ConflictKind::Mode => "executable on one side only".to_owned(),
            ConflictKind::Symlink => "the link points elsewhere on each side".to_owned(),
            ConflictKind::Submodule => {
                "the submodule is at a different commit on each side".to_owned()
            }
            ConflictKind::Binary => "changed on both sides, and not text".to_owned(),
            ConflictKind::Number => "the other side took its number too".to_owned(),
            ConflictKind::Content | ConflictKind::AddAdd => "changed on both sides".to_owned(),
        };
        what + "; pick a side"
    }
}

/// "settles 2 of 3 hunks (imports); 1 left: …".
fn summarise(merge: &Merge) -> String {
    let (mut settled, mut suggested, mut left) = (Vec::new(), Vec::new(), Vec::new());
    for hunk in merge.hunks() {
        match &hunk.verdict {
            Verdict::Settled(resolution) => settled.push(resolution),
            Verdict::Suggested(resolution) => suggested.push(resolution),
            Verdict::Left { reason } => left.push(reason),
        }
    }
    let rules = |resolutions: &[&merge::Resolution]| {
        some_of(
            resolutions
                .iter()
                .map(|resolution| resolution.rule)
                .collect::<BTreeSet<_>>(),
        )
    };
    let all = count(merge.hunks().count(), "hunk");
    let mut parts = Vec::new();
    match settled[..] {
        [] if merge.is_settled() => parts.push("the changes do not overlap".to_owned()),
        [] => {}
        [only] if merge.is_settled() => parts.push(format!("{}: {}", only.rule, only.reason)),
        _ if merge.is_settled() => parts.push(format!("settles {all} by {}", rules(&settled))),
        _ => parts.push(format!(
            "settles {} of {all} by {}",
            settled.len(),
            rules(&settled)
        )),
    }
    parts.extend(suggested.first().map(|first| {
        format!(
            "{} by {}: {}",
            count(suggested.len(), "suggestion"),
            rules(&suggested),
            first.reason
        )
    }));
    parts.extend(
        left.first()
            .map(|first| format!("{} left: {first}", count(left.len(), "hunk"))),
    );
    parts.extend(
        merge
            .note()
            .filter(|note| !merge.is_settled() && left.first().is_none_or(|first| first != note))
            .map(str::to_owned),
    );
    parts.join("; ")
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
