//! One side moved lines out of a file that stays, and the other edited them: the edit follows.

use bstr::ByteSlice;
use mergefix_engine::{Merge, RuleId, RuleSettings, Side, Verdict};

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::edits::{self, Edits};
use crate::plan::evidence::context::MergeContext;
use crate::plan::moved_code::candidates::{self, Candidate};
use crate::plan::moved_code::deleted_file::{RULE, carried_edits};
use crate::plan::{Choice, FilePlan, Outcome};
use crate::policy::Strategy;
use crate::words::some_of;

pub fn plan(
    files: &mut [FilePlan],
    edits: &mut Edits,
    context: &MergeContext,
    settings: impl Fn(&FilePlan) -> RuleSettings,
) -> Result<()> {
    for deleter in Side::BOTH {
        let mut dropped: Vec<(&mut FilePlan, [Vec<u8>; 2])> = files
            .iter_mut()
            .filter(|file| file.strategy == Strategy::Auto && !file.work_file.is_edited)
            .filter_map(|file| dropped_edits(file, deleter).map(|texts| (file, texts)))
            .collect();
        if dropped.is_empty() {
            continue;
        }
        let old_texts: Vec<&[u8]> = dropped.iter().map(|(_, [old, _])| &old[..]).collect();
        let candidates = candidates::find(context, deleter, &old_texts)?;
        for ((file, texts), mut candidates) in dropped.iter_mut().zip(candidates) {
            candidates.retain(|candidate| candidate.path != *file.path());
            let settings = settings(file);
            if !candidates.is_empty() && !settings.disabled.iter().any(|rule| rule == RULE) {
                let is_wanted = settings.accept_suggestions
                    || settings.promoted.iter().any(|rule| rule == RULE)
                    || has_accepted_suggestion(file);
                follow(file, texts, &candidates, is_wanted, edits, context)?;
            }
        }
    }
    Ok(())
}

fn has_accepted_suggestion(file: &FilePlan) -> bool {
    file.decisions
        .iter()
        .any(|made| made.choice == Choice::Suggestion)
}

/// The hunks that `deleter` took out and the other side edited, end to end: before the edits, and after.
fn dropped_edits(file: &FilePlan, deleter: Side) -> Option<[Vec<u8>; 2]> {
    let has_accepted = has_accepted_suggestion(file);
    let (mut old, mut edited) = (Vec::new(), Vec::new());
    for hunk in file.merge.iter().flat_map(Merge::hunks) {
        let (Verdict::Suggested(resolution) | Verdict::Settled(resolution)) = &hunk.verdict else {
            continue;
        };
        let (_, middle, _) = hunk.trimmed();
        if (resolution.rule == RuleId::DeletionWins || has_accepted)
            && middle.side(deleter).trim().is_empty()
            && resolution.text == *hunk.text.side(deleter)
        {
            old.extend_from_slice(middle.base);
            edited.extend_from_slice(middle.side(deleter.other()));
        }
    }
    (!old.is_empty()).then_some([old, edited])
}

fn follow(
    file: &mut FilePlan,
    [old, edited]: &[Vec<u8>; 2],
    candidates: &[Candidate],
    is_wanted: bool,
    edits: &mut Edits,
    context: &MergeContext,
) -> Result<()> {
    let paths: Vec<&RepoPath> = candidates.iter().map(|candidate| &candidate.path).collect();
    let targets = paths.iter().zip(edits::prepare(context, &paths)?);
    let targets = targets.map(|(path, prepared)| edits.get(path).cloned().map_or(prepared, Ok));
    let ending = match carried_edits(file.path(), [old, edited], candidates, targets.collect()) {
        Err(why) => format!("the edit cannot be carried there: {why}"),
        // A file that stays unmerged is merged again by the next run, which would carry it twice.
        Ok(carried) if is_wanted && matches!(file.outcome, Outcome::Settle(_)) => {
            file.needs
                .extend(carried.iter().map(|edit| edit.path.clone()));
            edits.extend(carried.into_iter().map(|edit| (edit.path.clone(), edit)));
            format!("{RULE}: carries the edit there")
        }
        Ok(_) if file.has_suggestion() => format!("suggestion by {RULE}: carry the edit there"),
        Ok(_) => "the edit is not carried there".to_owned(),
    };
    file.effect += &format!("; the deleted lines went to {}; {ending}", some_of(paths));
    Ok(())
}
