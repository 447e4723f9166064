//! Lists the ways in which a person can resolve a conflict, and recommends one of them.
//!
//! A recommendation is only advice. Nothing is ever resolved because of it.

use mergefix_engine::internal::words::{HunkWords, changed_words};
use mergefix_engine::{Hunk, RuleId, Side, Solution, Verdict};
use serde::Serialize;

use super::intent::Intent;
use super::provenance::Authorship;
use crate::plan::{Choice, FilePlan};
use crate::repo::SideNames;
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
    /// False if it is recommended only because nothing speaks for another option.
    #[serde(skip)]
    pub has_specific_reason: bool,
}

impl Alternative {
    fn new(choice: &'static str, description: impl Into<String>) -> Self {
        Self {
            choice,
            description: description.into(),
            reason: None,
            has_specific_reason: false,
        }
    }
}

/// The option to recommend, and why.
struct Recommendation {
    choice: &'static str,
    reason: String,
    is_specific: bool,
}

impl Recommendation {
    fn new(choice: &'static str, reason: impl Into<String>) -> Self {
        Self {
            choice,
            reason: reason.into(),
            is_specific: true,
        }
    }

    fn none_in_particular() -> Self {
        Self {
            is_specific: false,
            ..Self::new(EDIT, "nothing shows that either change can be dropped")
        }
    }

    /// Moves the recommended option to the front of `options`, and gives it the reason.
    fn apply_to(self, options: &mut [Alternative]) {
        options.sort_by_key(|option| option.choice != self.choice);
        options[0].reason = Some(self.reason);
        options[0].has_specific_reason = self.is_specific;
    }
}

/// The options for one hunk of `file`. `sides` says who changed ours and who changed theirs.
pub fn for_hunk(
    file: &FilePlan,
    hunk: &Hunk,
    has_base: bool,
    sides: &[Authorship; 2],
) -> Vec<Alternative> {
    let names = &file.side_names;
    let mut options = Vec::new();
    if let Some(solution) = suggestion_for(hunk) {
        let description = names.word(&solution.reason).suggestion();
        options.push(Alternative::new(SUGGESTION, description));
    }
    for side in Side::BOTH {
        let description = format!("take {}'s lines", names.of(side));
        options.push(Alternative::new(side.name(), description));
    }
    let both = |first| {
        let (first, second) = names.pair(first);
        format!("take {first}'s lines, then {second}'s")
    };
    options.push(Alternative::new(BOTH, both(Side::Ours)));
    options.push(Alternative::new(EDIT, "write it yourself"));
    options.push(Alternative::new(
        Choice::BothReversed.name(),
        both(Side::Theirs),
    ));
    recommend_for_hunk(file, hunk, has_base, sides).apply_to(&mut options);
    options
}

/// What a rule made of the hunk. The text of an earlier choice is not that.
fn suggestion_for(hunk: &Hunk) -> Option<&Solution> {
    match &hunk.verdict {
        Verdict::Settled(solution) | Verdict::Suggested(solution) => {
            (solution.rule != RuleId::Chosen).then_some(solution)
        }
        Verdict::Left { .. } => None,
    }
}

fn recommend_for_hunk(
    file: &FilePlan,
    hunk: &Hunk,
    has_base: bool,
    sides: &[Authorship; 2],
) -> Recommendation {
    let names = &file.side_names;
    if let Some(solution) = suggestion_for(hunk) {
        return Recommendation::new(SUGGESTION, format!("it {}", names.word(&solution.reason)));
    }
    if matches!(&hunk.verdict, Verdict::Left { reason } if reason.missing_line().is_some()) {
        return recommend_for_missing_commit(file, names);
    }
    // Without the base, there is no telling what each side changed.
    if has_base && let Some(recommendation) = recommend_by_changes(hunk, names) {
        return recommendation;
    }
    recommend_by_intent(sides, names).unwrap_or_else(Recommendation::none_in_particular)
}

/// Looks at what the two sides did to the lines.
fn recommend_by_changes(hunk: &Hunk, names: &SideNames) -> Option<Recommendation> {
    if let Some(side) = Side::BOTH
        .into_iter()
        .find(|&side| hunk.is_formatting(side))
    {
        let name = names.of(side);
        let reason = format!("{name} changed only white space");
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
pub fn for_file(file: &FilePlan, sides: &[Authorship; 2]) -> Vec<Alternative> {
    let names = &file.side_names;
    let mut options = Vec::new();
    // Any choice would overwrite what the person has written.
    if file.is_in_users_hands() {
        return options;
    }
    if file.has_suggestion() {
        let description = "make the edit where the code moved, and delete this file";
        options.push(Alternative::new(SUGGESTION, description));
    }
    for side in Side::BOTH {
        let name = names.of(side);
        let description = match file.conflict.version(side) {
            Some(_) => format!("take the file as {name} has it"),
            None => format!("leave the file out, as {name} does"),
        };
        options.push(Alternative::new(side.name(), description));
    }
    options.push(Alternative::new(EDIT, "supply the file yourself"));
    recommend_for_file(file, sides, names).apply_to(&mut options);
    options
}

fn recommend_for_file(
    file: &FilePlan,
    sides: &[Authorship; 2],
    names: &SideNames,
) -> Recommendation {
    if file.has_suggestion() {
        return Recommendation::new(SUGGESTION, "it keeps both the change and the deletion");
    }
    if file.is_missing_from_target {
        return recommend_for_missing_commit(file, names);
    }
    recommend_by_intent(sides, names).unwrap_or_else(Recommendation::none_in_particular)
}

/// Neither side will do. The target's drops the picked change, and the other brings in a part of a
/// commit that nobody picked.
fn recommend_for_missing_commit(file: &FilePlan, names: &SideNames) -> Recommendation {
    let ids = file.missing_commits.iter().map(|commit| commit.id.short());
    let missing = if file.missing_commits.is_empty() {
        "a commit".to_owned()
    } else {
        some_of(ids)
    };
    let target = names.of(Side::Ours);
    let has_backport = file
        .missing_commits
        .iter()
        .any(|commit| commit.backport.is_some());
    let reason = if has_backport {
        format!("the change builds on {missing}; adapt it to what {target} has of that")
    } else {
        format!(
            "the change builds on {missing}, which {target} lacks; adapt it, or pick that first"
        )
    };
    Recommendation::new(EDIT, reason)
}

/// Recommends the side whose commits had the more important purpose, if one did.
fn recommend_by_intent(sides: &[Authorship; 2], names: &SideNames) -> Option<Recommendation> {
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
        "by their messages, {}'s commits are {} and {}'s are {}; redo that on top if it still matters",
        names.of(side),
        higher.noun(),
        names.of(side.other()),
        lower.noun()
    );
    Some(Recommendation::new(side.name(), reason))
}
