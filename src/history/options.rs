//! The ways to settle one hunk, the recommended one first.

use mergefix_engine::internal::words::HunkWords;
use mergefix_engine::{Hunk, Side, Verdict};
use serde::Serialize;

use super::Authorship;
use super::intent::Intent;
use crate::plan::FilePlan;
use crate::repo::Operation;

/// The option that stands for text of one's own.
pub const EDIT: &str = "edit";

#[derive(Clone, Debug, Serialize)]
pub struct Alternative {
    /// What `--choose` takes; `edit` stands for `@FILE`.
    pub choice: &'static str,
    pub description: String,
    /// Why it is recommended. Only the first has one.
    pub reason: Option<String>,
}

fn alternative(choice: &'static str, description: impl Into<String>) -> Alternative {
    Alternative {
        choice,
        description: description.into(),
        reason: None,
    }
}

fn recommending(
    mut options: Vec<Alternative>,
    (choice, reason): (&str, String),
) -> Vec<Alternative> {
    options.sort_by_key(|option| option.choice != choice);
    options[0].reason = Some(reason);
    options
}

pub fn for_hunk(
    hunk: &Hunk,
    has_base: bool,
    sides: &[Authorship; 2],
    operation: &Operation,
) -> Vec<Alternative> {
    let name = |side| &operation.party(side).name;
    let proposal = match &hunk.verdict {
        Verdict::Settled(resolution) | Verdict::Suggested(resolution) => Some(resolution),
        Verdict::Left { .. } => None,
    };
    let mut options = Vec::from_iter(proposal.map(|resolution| {
        alternative("suggestion", format!("the proposal of {}", resolution.rule))
    }));
    options.extend(
        Side::BOTH.map(|side| alternative(side.name(), format!("the lines of {}", name(side)))),
    );
    options.extend([
        alternative("both", "ours, then theirs"),
        alternative(EDIT, "write it yourself"),
    ]);

    let formatter = Side::BOTH
        .into_iter()
        .find(|&side| has_base && hunk.is_formatting(side));
    let advice = match (proposal, formatter) {
        (Some(resolution), _) => ("suggestion", resolution.reason.to_string()),
        (_, Some(side)) => (
            side.other().name(),
            format!(
                "logic before formatting: {} changed only white space",
                name(side)
            ),
        ),
        _ if has_base && hunk.trimmed().1.base.is_empty() && !add_alike(hunk) => (
            "both",
            "each side only added lines; check their order".to_owned(),
        ),
        _ => by_intent(sides, operation).unwrap_or((
            EDIT,
            "neither side outranks the other, so both changes need keeping".to_owned(),
        )),
    };
    recommending(options, advice)
}

/// Two additions that are mostly the same text are rivals, not companions.
fn add_alike(hunk: &Hunk) -> bool {
    let changes =
        mergefix_engine::internal::words::changed_words(&hunk.text.ours, &hunk.text.theirs);
    changes
        .iter()
        .map(|change| change.before.len() + change.after.len())
        .sum::<usize>()
        * 3
        < hunk.text.ours.len() + hunk.text.theirs.len()
}

/// For a conflict that has no hunks.
pub fn for_file(
    file: &FilePlan,
    sides: &[Authorship; 2],
    operation: &Operation,
) -> Vec<Alternative> {
    let mut options = Vec::from_iter(
        file.has_suggestion()
            .then(|| alternative("suggestion", "carry the change to where the code went")),
    );
    options.extend(Side::BOTH.map(|side| {
        let name = &operation.party(side).name;
        alternative(
            side.name(),
            if file.conflict.version(side).is_some() {
                format!("the file as {name} has it")
            } else {
                format!("no file here, as in {name}")
            },
        )
    }));
    options.push(alternative(EDIT, "supply the file yourself"));
    let advice = match file.has_suggestion() {
        true => (
            "suggestion",
            "it keeps both the change and the deletion".to_owned(),
        ),
        false => by_intent(sides, operation).unwrap_or((
            EDIT,
            "neither side outranks the other; see what each was for".to_owned(),
        )),
    };
    recommending(options, advice)
}

fn by_intent(sides: &[Authorship; 2], operation: &Operation) -> Option<(&'static str, String)> {
    let winner = if sides[0].intent > sides[1].intent {
        Side::Ours
    } else {
        Side::Theirs
    };
    let (high, low) = (
        sides[winner as usize].intent,
        sides[winner.other() as usize].intent,
    );
    // Only a security fix outranks a change that nothing is known about.
    let outranks = high > low && (low != Intent::Unknown || high == Intent::Security);
    let (name, other) = (
        &operation.party(winner).name,
        &operation.party(winner.other()).name,
    );
    outranks.then(|| {
        (
            winner.name(),
            format!(
                "{} ({name}) comes before {} ({other}); redo that on top if it still matters",
                high.noun(),
                low.noun()
            ),
        )
    })
}
