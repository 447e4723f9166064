//! Lists the ways in which a person can resolve a conflict, and recommends one of them.
//!
//! A recommendation is only advice. Nothing is ever resolved because of it.

use mergefix_engine::internal::words::{HunkWords, changed_words};
use mergefix_engine::{Hunk, Side, Verdict};
use serde::Serialize;

use super::intent::Intent;
use super::provenance::Authorship;
use crate::plan::FilePlan;
use crate::repo::Operation;
use crate::words::some_of;

const SUGGESTION: &str = "suggestion";
const BOTH: &str = "both";
/// The person writes the text. For `--choose`, that is `@FILE`.
const EDIT: &str = "edit";

/// Two additions count as versions of the same text if less than one part in this many differs.
/// Keeping both would then probably repeat it.
const SIMILAR_IF_ONE_PART_IN: usize = 3;

/// One way to resolve a hunk or a file.
#[derive(Clone, Debug, Serialize)]
pub struct Alternative {
    /// The word that `--choose` takes, or `edit`.
    pub choice: &'static str,
    pub description: String,
    /// Why it is recommended; `None` for the options that are not.
    pub reason: Option<String>,
}

impl Alternative {
    fn new(choice: &'static str, description: impl Into<String>) -> Self {
        Self {
            choice,
            description: description.into(),
            reason: None,
        }
    }
}

/// The option to recommend, and why.
struct Recommendation {
    choice: &'static str,
    reason: String,
}

impl Recommendation {
    fn new(choice: &'static str, reason: impl Into<String>) -> Self {
        Self {
            choice,
            reason: reason.into(),
        }
    }

    /// Moves the recommended option to the front of `options`, and gives it the reason.
    fn apply_to(self, options: &mut [Alternative]) {
        options.sort_by_key(|option| option.choice != self.choice);
        options[0].reason = Some(self.reason);
    }
}

/// The options for one hunk of `file`. `sides` says who changed ours and who changed theirs.
pub fn for_hunk(
    file: &FilePlan,
    hunk: &Hunk,
    sides: &[Authorship; 2],
    operation: &Operation,
) -> Vec<Alternative> {
    let mut options = Vec::new();
    if let Verdict::Settled(solution) | Verdict::Suggested(solution) = &hunk.verdict {
        let description = format!("the proposal of {}", solution.rule);
        options.push(Alternative::new(SUGGESTION, description));
    }
    for side in Side::BOTH {
        let description = format!("the lines of {}", operation.party(side).name);
        options.push(Alternative::new(side.name(), description));
    }
    options.push(Alternative::new(BOTH, "ours, then theirs"));
    options.push(Alternative::new(EDIT, "write it yourself"));
    recommend_for_hunk(file, hunk, sides, operation).apply_to(&mut options);
    options
}

fn recommend_for_hunk(
    file: &FilePlan,
    hunk: &Hunk,
    sides: &[Authorship; 2],
    operation: &Operation,
) -> Recommendation {
    if let Verdict::Settled(solution) | Verdict::Suggested(solution) = &hunk.verdict {
        return Recommendation::new(SUGGESTION, solution.reason.to_string());
    }
    if matches!(&hunk.verdict, Verdict::Left { reason } if reason.missing_line().is_some()) {
        return recommend_for_missing_commit(file, operation);
    }
    // Without the base, there is no telling what each side changed.
    if file.conflict.has_base_text
        && let Some(recommendation) = recommend_by_changes(hunk, operation)
    {
        return recommendation;
    }
    recommend_by_intent(sides, operation).unwrap_or_else(|| {
        let reason = "neither side outranks the other, so both changes need keeping";
        Recommendation::new(EDIT, reason)
    })
}

/// Looks at what the two sides did to the lines.
fn recommend_by_changes(hunk: &Hunk, operation: &Operation) -> Option<Recommendation> {
    if let Some(side) = Side::BOTH
        .into_iter()
        .find(|&side| hunk.is_formatting(side))
    {
        let name = &operation.party(side).name;
        let reason = format!("logic before formatting: {name} changed only white space");
        return Some(Recommendation::new(side.other().name(), reason));
    }
    let differing_lines = hunk.trimmed().middle;
    let both_only_added = differing_lines.base.is_empty();
    if both_only_added && !sides_are_similar(hunk) {
        let reason = "each side only added lines; check their order";
        return Some(Recommendation::new(BOTH, reason));
    }
    None
}

fn sides_are_similar(hunk: &Hunk) -> bool {
    let differing_bytes: usize = changed_words(&hunk.text.ours, &hunk.text.theirs)
        .iter()
        .map(|change| change.before.len() + change.after.len())
        .sum();
    let all_bytes = hunk.text.ours.len() + hunk.text.theirs.len();
    differing_bytes * SIMILAR_IF_ONE_PART_IN < all_bytes
}

/// The options for a conflict that has no hunks, such as a file that one side deleted.
pub fn for_file(
    file: &FilePlan,
    sides: &[Authorship; 2],
    operation: &Operation,
) -> Vec<Alternative> {
    let mut options = Vec::new();
    if file.has_suggestion() {
        let description = "carry the change to where the code went";
        options.push(Alternative::new(SUGGESTION, description));
    }
    for side in Side::BOTH {
        let name = &operation.party(side).name;
        let description = match file.conflict.version(side) {
            Some(_) => format!("the file as {name} has it"),
            None => format!("no file here, as in {name}"),
        };
        options.push(Alternative::new(side.name(), description));
    }
    options.push(Alternative::new(EDIT, "supply the file yourself"));
    recommend_for_file(file, sides, operation).apply_to(&mut options);
    options
}

fn recommend_for_file(
    file: &FilePlan,
    sides: &[Authorship; 2],
    operation: &Operation,
) -> Recommendation {
    if file.has_suggestion() {
        return Recommendation::new(SUGGESTION, "it keeps both the change and the deletion");
    }
    if file.is_missing_from_target {
        return recommend_for_missing_commit(file, operation);
    }
    recommend_by_intent(sides, operation).unwrap_or_else(|| {
        let reason = "neither side outranks the other; see what each was for";
        Recommendation::new(EDIT, reason)
    })
}

/// Neither side will do. The target's drops the picked change, and the other brings in a part of a
/// commit that nobody picked.
fn recommend_for_missing_commit(file: &FilePlan, operation: &Operation) -> Recommendation {
    let ids = file.missing_commits.iter().map(|commit| commit.id.short());
    let missing = if file.missing_commits.is_empty() {
        "a commit".to_owned()
    } else {
        some_of(ids)
    };
    let target = &operation.ours.name;
    let reason = format!(
        "the change builds on {missing}, which {target} lacks; adapt it, or pick that first"
    );
    Recommendation::new(EDIT, reason)
}

/// Recommends the side whose commits had the more important purpose, if one did.
fn recommend_by_intent(sides: &[Authorship; 2], operation: &Operation) -> Option<Recommendation> {
    let [ours, theirs] = sides;
    let higher = ours.intent.max(theirs.intent);
    let lower = ours.intent.min(theirs.intent);
    // A change of unknown intent may be important, so only a security fix is put before it.
    let is_uncertain = lower == Intent::Unknown && higher != Intent::Security;
    if higher == lower || is_uncertain {
        return None;
    }
    let side = if ours.intent == higher {
        Side::Ours
    } else {
        Side::Theirs
    };
    let reason = format!(
        "{} ({}) comes before {} ({}); redo that on top if it still matters",
        higher.noun(),
        operation.party(side).name,
        lower.noun(),
        operation.party(side.other()).name
    );
    Some(Recommendation::new(side.name(), reason))
}
