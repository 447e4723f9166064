//! The strategies that merge a file's texts hunk by hunk.
//!
//! The engine gives each hunk a verdict. The policy's `otherwise` then resolves the hunks that are
//! left, and a person's choices override both.

use mergefix_engine::internal::markers::MarkedFile;
use mergefix_engine::internal::{Overruled, is_binary, merge_with_evidence};
use mergefix_engine::{
    ConflictStyle, Hunk, Markers, Merge, Method, RuleId, Side, Sides, Solution, Verdict,
};

use super::{Decider, OrManual};
use crate::plan::content::Content;
use crate::plan::file_plan::{FilePlan, Obstacle, Outcome};

use crate::plan::input::ids::hunk_ids;
use crate::plan::reason::{FileEffect, ManualReason};
use crate::policy::Route;
use crate::repo::{Conflict, ConflictKind, Mode};

impl<'a> Decider<'a> {
    /// The three versions, if they are texts that can be merged.
    pub fn plain_texts(&self, conflict: &Conflict) -> OrManual<Sides<&'a [u8]>> {
        if !conflict.kind.is_textual() {
            return Err(ManualReason::KindOfConflict);
        }
        let texts = self
            .blobs
            .texts(&conflict.stages)
            .ok_or(ManualReason::KindOfConflict)?;
        match &conflict.attributes.filter {
            Some(filter) => Err(ManualReason::Filtered(filter.clone())),
            None => Ok(texts),
        }
    }

    /// Merges the file's three versions.
    pub(super) fn merge_versions(
        &self,
        file: &mut FilePlan,
        route: &Route,
        method: Method,
    ) -> OrManual<()> {
        self.merge_texts(self.plain_texts(&file.conflict)?, file, route, method)
    }

    /// Merges `texts`, which stand for the file's three versions.
    pub fn merge_texts(
        &self,
        texts: Sides<&[u8]>,
        file: &mut FilePlan,
        route: &Route,
        method: Method,
    ) -> OrManual<()> {
        let mode = mode_of_result(&file.conflict, method).ok_or(ManualReason::ModesDiffer)?;
        let mut merge = self.run_engine(file, texts, method);
        if keep_only_marked_hunks(file, texts, &mut merge) {
            // A person is at work in the file, so nothing is resolved there unasked.
            if !self.request.accept_suggestions {
                merge.hunks_mut().for_each(Hunk::only_suggest);
            }
        } else if let Some(pick) = route.otherwise {
            take_side_in_open_hunks(&mut merge, self.side(&file.conflict, pick)?);
        }
        self.apply_hunk_choices(file, &mut merge);

        let outcome = self.outcome_of(file, &merge, mode);
        let effect = match method {
            Method::Prefer(side) if file.decisions.is_empty() => FileEffect::PrefersSide(side),
            _ if matches!(outcome, Outcome::Leave(_)) && is_binary(texts.ours) => {
                FileEffect::LeftWithoutMarkers
            }
            _ => FileEffect::Merged,
        };
        file.set_outcome(outcome, effect);
        file.merge = Some(merge);
        Ok(())
    }

    /// Finds the hunks of a file whose strategy did not merge it, so that a person can still choose
    /// in them. The engine only makes suggestions here.
    pub(super) fn offer_hunks(&self, file: &mut FilePlan) {
        let may_have_choices = self.request.choices.may_concern(file.path(), file.recall);
        if !self.request.wants_hunks && !may_have_choices {
            return;
        }
        let (Ok(texts), Some(mode)) = (
            self.plain_texts(&file.conflict),
            file.conflict.merged_mode(),
        ) else {
            return;
        };
        let settings = self.rule_settings(file.path());
        let mut merge = self.run_engine(file, texts, Method::Auto(&settings));
        keep_only_marked_hunks(file, texts, &mut merge);
        merge.hunks_mut().for_each(Hunk::only_suggest);

        self.apply_hunk_choices(file, &mut merge);
        if file.decisions.is_empty() {
            file.offered = Some(merge);
        } else {
            // A choice in a hunk replaces whatever the strategy had decided for the whole file.
            file.set_outcome(self.outcome_of(file, &merge, mode), FileEffect::Merged);
            file.merge = Some(merge);
            file.dropped_changes = 0;
        }
    }

    pub(super) fn run_engine(&self, file: &FilePlan, texts: Sides<&[u8]>, method: Method) -> Merge {
        let without_evidence = || merge_alone(&file.conflict, texts, method);
        // The evidence is about the stages, and texts with new numbers are no longer those.
        let evidence = self.evidence.for_engine(file.path());
        let Some(evidence) = evidence.filter(|_| file.renumbered.is_empty()) else {
            return without_evidence();
        };
        let merge = merge_with_evidence(texts, &file.path().to_lossy(), method, evidence);
        // Evidence can give a hunk other lines, and so another id. A choice that was made without
        // it, say before a shallow clone was deepened, must still find its hunk.
        if self.request.choices.may_concern(file.path(), file.recall) {
            let plain = without_evidence();
            if self.count_choices(file, &plain) > self.count_choices(file, &merge) {
                return plain;
            }
        }
        merge
    }

    /// How many hunks of `merge` a person has made a choice for.
    fn count_choices(&self, file: &FilePlan, merge: &Merge) -> usize {
        let ids = hunk_ids(file.path(), merge);
        let choices = &self.request.choices;
        ids.iter()
            .filter_map(|id| choices.get(id, file.recall))
            .count()
    }

    /// Resolves the hunks that a person made a choice for, and records those choices in `file`.
    fn apply_hunk_choices(&self, file: &mut FilePlan, merge: &mut Merge) {
        let choices = &self.request.choices;
        if !choices.may_concern(file.path(), file.recall) {
            return;
        }
        let ids = hunk_ids(file.path(), merge);
        for (hunk, id) in merge.hunks_mut().zip(ids) {
            match choices.get(&id, file.recall) {
                Some(found) if found.apply_to(hunk) => {
                    file.decisions.push(found.recorded(id, file.path()));
                }
                _ if choices.left_open.contains(&id) => {
                    hunk.only_suggest();
                    file.left_open.push(id);
                }
                _ => {}
            }
        }
    }

    /// The file is written only if that gets the user further than what git left.
    fn outcome_of(&self, file: &FilePlan, merge: &Merge, mode: Mode) -> Outcome {
        let makes_progress = merge.hunks().any(is_settled) || !file.renumbered.is_empty();
        if !merge.is_settled() && !makes_progress {
            return Outcome::Leave(Obstacle::NeedsPerson);
        }
        let bytes = merge.render(&self.markers(file));
        let content = Content::Text { bytes, mode };
        if merge.is_settled() {
            Outcome::Resolve(content)
        } else {
            Outcome::WriteUnstaged(content)
        }
    }

    /// How to mark the hunks that stay in `file`.
    fn markers(&self, file: &FilePlan) -> Markers {
        let conflict = &file.conflict;
        let their_label = match conflict.kind {
            ConflictKind::Markers => file.side_names.of(Side::Theirs),
            // Some operations leave no trace but this label, and a later run goes by it.
            _ => self.operation.their_marker_label(),
        };
        let style = if conflict.has_base_text {
            self.style
        } else {
            ConflictStyle::Merge
        };
        let labels = Sides::new("base", file.side_names.of(Side::Ours), their_label);
        Markers {
            style,
            size: file.marker_size(),
            labels: labels.map(str::to_owned),
        }
    }
}

/// If a person has resolved a part of the file, this narrows `merge` to the hunks that still have
/// their markers, and returns true.
fn keep_only_marked_hunks(file: &mut FilePlan, texts: Sides<&[u8]>, merge: &mut Merge) -> bool {
    if !file.work_file.is_edited || !file.renumbered.is_empty() {
        return false;
    }
    let parse = |text| MarkedFile::parse(text, file.marker_size());
    let Some(marked) = file.work_file.stored_bytes().and_then(parse) else {
        return false;
    };
    // Markers that a side has committed, as an example perhaps, cannot be told from the conflict's.
    if parse(texts.ours).or_else(|| parse(texts.theirs)).is_some() {
        return false;
    }
    let remaining = merge.remaining_in(&marked);
    // With the same lines on both sides of the markers, there is nothing to choose between.
    if remaining.hunks().next().is_none() {
        return false;
    }
    *merge = remaining;
    file.is_partly_hand_resolved = true;
    true
}

fn is_settled(hunk: &Hunk) -> bool {
    matches!(hunk.verdict, Verdict::Settled(_))
}

/// Returns `None` if the sides' modes conflict, and `method` prefers neither side.
fn mode_of_result(conflict: &Conflict, method: Method) -> Option<Mode> {
    match (conflict.merged_mode(), method) {
        (Some(mode), _) => Some(mode),
        (None, Method::Prefer(side)) => Some(conflict.stages.side(side)?.mode),
        (None, _) => None,
    }
}

/// Merges by the three texts alone.
fn merge_alone(conflict: &Conflict, texts: Sides<&[u8]>, method: Method) -> Merge {
    let path = conflict.path.to_lossy();
    if conflict.has_base_text || matches!(method, Method::Prefer(_)) {
        return mergefix_engine::merge(texts, &path, method);
    }
    // Without a base, an edit cannot be told from an addition, so no rule can be trusted.
    let mut merge = mergefix_engine::merge(texts, &path, Method::Lines);
    for hunk in merge.hunks_mut() {
        hunk.text.base.clear();
        hunk.verdict = match method {
            Method::Union => Verdict::Settled(Solution::new(
                RuleId::Union,
                Overruled::UnionWithoutBase.into(),
                hunk.both(Side::Ours),
            )),
            _ => Verdict::Left {
                reason: Overruled::LeftWithoutBase.into(),
            },
        };
    }
    merge
}

fn take_side_in_open_hunks(merge: &mut Merge, side: Side) {
    for hunk in merge.hunks_mut().filter(|hunk| !is_settled(hunk)) {
        hunk.verdict = Verdict::Settled(Solution::new(
            RuleId::Otherwise,
            Overruled::Otherwise(side).into(),
            hunk.text.side(side).clone(),
        ));
    }
}
