//! Deleted on one side, changed on the other: finding where the code went, and carrying the change
//! there.

use std::collections::{BTreeSet, HashMap};

use mergefix_engine::internal::carry::{Destination, carry};
use mergefix_engine::internal::is_binary;
use mergefix_engine::internal::{DamageKind, damage};
use mergefix_engine::{RuleSettings, Side, Sides};

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::edits::{self, Edits, RelatedEdit};
use crate::plan::evidence::context::MergeContext;
use crate::plan::moved_code::candidates::{self, Candidate};
use crate::plan::{Content, FilePlan, Obstacle, Outcome};
use crate::policy::Strategy;
use crate::repo::{Blobs, Commit, ConflictKind};
use crate::words::some_of;

/// The name by which a policy switches or promotes the suggestion.
pub const RULE: &str = "carried-edit";

/// What is known about a deleted file.
#[derive(Clone, Debug, Default)]
pub struct MovedTo {
    pub deleted_by: Option<Commit>,
    /// Where its code may have gone, likeliest first, with the percentage of its lines found there.
    pub candidates: Vec<(RepoPath, usize)>,
    /// Whether its change can be carried there, and only waits to be accepted.
    pub has_suggestion: bool,
}

pub fn plan(
    files: &mut [FilePlan],
    edits: &mut Edits,
    context: &MergeContext,
    blobs: &Blobs,
    settings: impl Fn(&FilePlan) -> RuleSettings,
) -> Result<()> {
    for deleter in Side::BOTH {
        let is_open = |file: &&mut FilePlan| {
            let conflict = &file.conflict;
            conflict.kind == ConflictKind::ModifyDelete
                && conflict.absent_side() == Some(deleter)
                && file.outcome == Outcome::Leave(Obstacle::NeedsPerson)
        };
        let mut deleted: Vec<&mut FilePlan> = files.iter_mut().filter(is_open).collect();
        let (false, Some(base), Some(tip)) = (
            deleted.is_empty(),
            context.base()?,
            &context.operation.party(deleter).commit,
        ) else {
            continue;
        };
        let paths: Vec<&RepoPath> = deleted.iter().map(|file| file.path()).collect();
        let mut commits = context.repo.deleting_commits(base, tip, &paths)?;
        let old_texts: Vec<&[u8]> = deleted
            .iter()
            .map(|file| text(file, None, blobs).unwrap_or_default())
            .collect();
        let candidates = candidates::find(context, deleter, &old_texts)?;
        let paths = candidates.iter().flatten().map(|candidate| &candidate.path);
        let paths = Vec::from_iter(paths.collect::<BTreeSet<_>>());
        let prepared: HashMap<&RepoPath, _> = paths
            .iter()
            .copied()
            .zip(edits::prepare(context, &paths)?)
            .collect();

        for (file, candidates) in deleted.iter_mut().zip(&candidates) {
            let mut moved_to = MovedTo {
                deleted_by: commits.remove(file.path()),
                candidates: candidates
                    .iter()
                    .map(|candidate| (candidate.path.clone(), candidate.share))
                    .collect(),
                has_suggestion: false,
            };
            let story = describe(&moved_to, context, deleter);
            let settings = settings(file);
            let is_named = |rules: &[String]| rules.iter().any(|rule| rule == RULE);
            let may_carry = file.strategy == Strategy::Auto
                && !candidates.is_empty()
                && !is_named(&settings.disabled);
            let targets = candidates.iter().map(|Candidate { path, .. }| {
                edits
                    .get(path)
                    .cloned()
                    .map_or_else(|| prepared[path].clone(), Ok)
            });
            let places = |carried: &[RelatedEdit]| some_of(carried.iter().map(|edit| &edit.path));
            let ending = match may_carry
                .then(|| carry_to(file, deleter, candidates, targets.collect(), blobs))
            {
                None => "pick a side".to_owned(),
                Some(Err(why)) => format!("the change cannot be carried there: {why}"),
                Some(Ok(carried))
                    if settings.accept_suggestions || is_named(&settings.promoted) =>
                {
                    let places = places(&carried);
                    file.outcome = Outcome::Settle(Content::Absent);
                    file.needs = carried.iter().map(|edit| edit.path.clone()).collect();
                    edits.extend(carried.into_iter().map(|edit| (edit.path.clone(), edit)));
                    format!("{RULE}: carries the change to {places} and accepts the deletion")
                }
                Some(Ok(carried)) => {
                    moved_to.has_suggestion = true;
                    let places = places(&carried);
                    format!(
                        "suggestion by {RULE}: carry the change to {places} and accept the deletion"
                    )
                }
            };
            (file.effect, file.moved_to) = (format!("{story}; {ending}"), Some(moved_to));
        }
    }
    Ok(())
}

/// The text of `side`, or with `None` of the base.
fn text<'b>(file: &FilePlan, side: Option<Side>, blobs: &'b Blobs) -> Option<&'b [u8]> {
    let stages = &file.conflict.stages;
    let entry = side.map_or(stages.base.as_ref(), |side| stages.side(side))?;
    blobs.get(&entry.id).filter(|text| {
        entry.mode.is_regular() && file.conflict.attributes.filter.is_none() && !is_binary(text)
    })
}

fn describe(moved_to: &MovedTo, context: &MergeContext, deleter: Side) -> String {
    let name = |side| &context.operation.party(side).name;
    let by = moved_to
        .deleted_by
        .as_ref()
        .map(|commit| format!(" by {} \"{}\"", commit.id.short(), commit.subject))
        .unwrap_or_default();
    let mut story = format!(
        "deleted in {}{by}, changed in {}",
        name(deleter),
        name(deleter.other())
    );
    if !moved_to.candidates.is_empty() {
        story += &format!(
            "; its code went to {}",
            some_of(
                moved_to
                    .candidates
                    .iter()
                    .map(|(path, share)| format!("{path} ({share}%)"))
            )
        );
    }
    story
}

/// The edits that carry `file`'s change. `targets` are the candidates, as planned so far.
fn carry_to(
    file: &FilePlan,
    deleter: Side,
    candidates: &[Candidate],
    targets: Vec<std::result::Result<RelatedEdit, String>>,
    blobs: &Blobs,
) -> std::result::Result<Vec<RelatedEdit>, String> {
    let (base, changed) = text(file, None, blobs)
        .zip(text(file, Some(deleter.other()), blobs))
        .ok_or("it is not text")?;
    if file
        .conflict
        .stages
        .entries()
        .any(|entry| Some(entry.mode) != file.conflict.stages.base.as_ref().map(|base| base.mode))
    {
        return Err("it changes the file's mode".to_owned());
    }
    carried_edits(file.path(), [base, changed], candidates, targets)
}

/// The edits that make the change from `base` to `changed`, of the file `source`, in `targets`.
pub(in crate::plan) fn carried_edits(
    source: &RepoPath,
    [base, changed]: [&[u8]; 2],
    candidates: &[Candidate],
    targets: Vec<std::result::Result<RelatedEdit, String>>,
) -> std::result::Result<Vec<RelatedEdit>, String> {
    // A candidate that cannot be read or written might be the right place, or a second one.
    let targets = targets
        .into_iter()
        .collect::<std::result::Result<Vec<RelatedEdit>, String>>()?;
    let destinations: Vec<Destination> = candidates
        .iter()
        .zip(&targets)
        .map(|(candidate, target)| Destination {
            before: &candidate.before,
            now: target.text(),
        })
        .collect();
    let results = carry(base, changed, &destinations).map_err(|error| error.to_string())?;
    let carried = results.into_iter().map(|(number, text)| {
        let mut edit = targets[number].clone();
        let unchanged = Sides::new(edit.text(), edit.text(), edit.text());
        let is_breakage = |kind| matches!(kind, DamageKind::Syntax | DamageKind::Doubled);
        let mut found = damage(unchanged, &text, &edit.path.to_lossy()).into_iter();
        if let Some(fault) = found.find(|fault| is_breakage(fault.kind)) {
            return Err(format!(
                "{} would fail the audit: {}",
                edit.path, fault.reason
            ));
        }
        edit.set_text(text);
        edit.add_reason(&format!("receives the change made to {source} [{RULE}]"));
        edit.needs.push(source.clone());
        Ok(edit)
    });
    carried.collect()
}
