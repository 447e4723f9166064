//! The strategies that merge a file's texts hunk by hunk.

use mergefix_engine::internal::markers::DEFAULT_MARKER_SIZE;
use mergefix_engine::{
    ConflictStyle, Markers, Merge, Method, Overruled, RuleId, RuleSettings, Side, Sides, Solution,
    Verdict,
};

use crate::path::RepoPath;
use crate::plan::decide::reasons;
use crate::plan::decide::{Attempt, Decider};
use crate::plan::route::{Route, rule_settings};
use crate::plan::{Content, FilePlan, Obstacle, Outcome};
use crate::repo::{Conflict, ConflictKind, Mode};
use crate::words::count;

impl<'a> Decider<'a> {
    /// The three texts, if they can be merged as such.
    pub(in crate::plan) fn plain_texts(&self, conflict: &Conflict) -> Attempt<Sides<&'a [u8]>> {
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

    pub(in crate::plan) fn merge_texts(
        &self,
        file: &mut FilePlan,
        route: &Route,
        method: Method,
    ) -> Attempt {
        self.merge_these(self.plain_texts(&file.conflict)?, file, route, method)
    }

    pub(in crate::plan) fn merge_these(
        &self,
        texts: Sides<&[u8]>,
        file: &mut FilePlan,
        route: &Route,
        method: Method,
    ) -> Attempt {
        let conflict = &file.conflict;
        let preferred = if let Method::Prefer(side) = method {
            Some(side)
        } else {
            None
        };
        let mode = conflict
            .merged_mode()
            .or_else(|| Some(conflict.stages.side(preferred?)?.mode));
        let mode = mode.ok_or("added on both sides, and executable on only one; pick a side")?;
        let mut merge = merge_knowing(conflict, texts, method);
        if let Some(pick) = route.otherwise {
            let side = self.side(conflict, pick)?;
            for hunk in merge
                .hunks_mut()
                .filter(|hunk| !matches!(hunk.verdict, Verdict::Settled(_)))
            {
                let side_name = self.name(conflict, side).to_owned();
                hunk.verdict = Verdict::Settled(Solution {
                    rule: RuleId::Otherwise,
                    reason: Overruled::Otherwise { side_name }.into(),
                    text: hunk.text.side(side).clone(),
                });
            }
        }
        let preference = preferred.map(|side| {
            format!(
                "takes {} in {}, and keeps the clean changes of both",
                self.name(conflict, side),
                count(merge.hunks().count(), "hunk")
            )
        });
        file.decisions =
            self.request
                .choices
                .overrule(&file.conflict.path, &mut merge, file.recalls_choices);
        self.conclude(file, merge, mode);
        if matches!(file.outcome, Outcome::Leave(_))
            && mergefix_engine::internal::is_binary(texts.ours)
        {
            file.effect += "; it has no markers, since git takes UTF-16 for binary";
        }
        if let Some(preference) = preference.filter(|_| file.decisions.is_empty()) {
            file.effect = preference;
        }
        Ok(())
    }

    fn conclude(&self, file: &mut FilePlan, merge: Merge, mode: Mode) {
        let content = || Content::Text {
            bytes: merge.render(&self.markers(&file.conflict)),
            mode,
        };
        let settles_any = merge
            .hunks()
            .any(|hunk| matches!(hunk.verdict, Verdict::Settled(_)));
        let outcome = match (
            merge.is_settled(),
            settles_any || !file.renumbered.is_empty(),
        ) {
            (true, _) => Outcome::Settle(content()),
            (false, true) => Outcome::Narrow(content()),
            (false, false) => Outcome::Leave(Obstacle::NeedsPerson),
        };
        file.settle(outcome, reasons::summarise(&merge));
        (file.merge, file.dropped_changes) = (Some(merge), 0);
    }

    /// Where the strategy did not go by hunks, a person still can: the engine then only suggests.
    pub(in crate::plan) fn offer_hunks(&self, file: &mut FilePlan) {
        let is_wanted = self.request.wants_hunks
            || self
                .request
                .choices
                .may_concern(file.path(), file.recalls_choices);
        let (true, Ok(texts), Some(mode)) = (
            is_wanted,
            self.plain_texts(&file.conflict),
            file.conflict.merged_mode(),
        ) else {
            return;
        };
        let mut merge = merge_knowing(
            &file.conflict,
            texts,
            Method::Auto(&self.rule_settings(file.path())),
        );
        for hunk in merge.hunks_mut() {
            if let Verdict::Settled(resolution) = &hunk.verdict {
                hunk.verdict = Verdict::Suggested(resolution.clone());
            }
        }
        file.decisions =
            self.request
                .choices
                .overrule(&file.conflict.path, &mut merge, file.recalls_choices);
        if file.decisions.is_empty() {
            file.offered = Some(merge)
        } else {
            self.conclude(file, merge, mode)
        }
    }

    pub fn rule_settings(&self, path: &RepoPath) -> RuleSettings {
        rule_settings(self.policy, path).accepting_suggestions(self.request.accept_suggestions)
    }

    fn markers(&self, conflict: &Conflict) -> Markers {
        // The operation is recognised by the label on the closing marker, if by nothing else.
        let theirs = if conflict.kind == ConflictKind::Markers {
            Side::Theirs.name()
        } else {
            self.operation.their_marker_label()
        };
        Markers {
            style: if conflict.has_base_text {
                self.style
            } else {
                ConflictStyle::Merge
            },
            size: conflict
                .attributes
                .marker_size
                .unwrap_or(DEFAULT_MARKER_SIZE),
            labels: Sides::new("base", self.name(conflict, Side::Ours), theirs).map(str::to_owned),
        }
    }
}

/// With no base, an edit cannot be told from an addition, so no rule may be trusted.
fn merge_knowing(conflict: &Conflict, texts: Sides<&[u8]>, method: Method) -> Merge {
    if conflict.has_base_text || matches!(method, Method::Prefer(_)) {
        return mergefix_engine::merge(texts, &conflict.path.to_lossy(), method);
    }
    let mut merge = mergefix_engine::merge(texts, &conflict.path.to_lossy(), Method::Lines);
    for hunk in merge.hunks_mut() {
        hunk.text.base.clear();
        hunk.verdict = match method {
            Method::Union => Verdict::Settled(Solution {
                rule: RuleId::Union,
                reason: Overruled::UnionWithoutBase.into(),
                text: hunk.both(),
            }),
            _ => Verdict::Left {
                reason: Overruled::LeftWithoutBase.into(),
            },
        };
    }
    merge
}
