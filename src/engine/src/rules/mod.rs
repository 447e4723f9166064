//! The rules that solve conflicts, and the order in which they are tried.
//!
//! A conflict is offered to each rule in turn. A rule can answer in three ways:
//!
//! - It proposes a text. If it has a doubt about that text, the proposal is only a suggestion.
//! - It recognises the conflict, but finds it unsafe to merge. No later rule is asked.
//! - It does not apply, and the next rule is asked.
//!
//! Before all that, `later_state` looks in the file's history for a better base.
//!
//! `pipeline.rs` runs the rules over a whole file. Each rule's file opens with an example, and a
//! test runs these examples.

mod added_twice;
mod both_added;
mod changelog;
mod conflict;
mod contained_edit;
mod copyright_year;
mod deletion_wins;
mod deletions;
mod entries;
#[cfg(test)]
mod examples;
mod formatting;
mod higher_version;
mod inline_lists;
mod input;
mod later_state;
mod line_numbers;
pub mod missing_lines;
mod moved_code;
mod neighbours;
mod pipeline;
mod proposal;
mod same_line;
mod segment;
mod stale_uses;
mod token_merge;
mod translation;
mod wrapped_code;

pub use input::MergeInput;
pub use later_state::BetterBase;
pub use proposal::Declined;
pub use segment::Segment;

use crate::RuleId;
use conflict::LineConflict;
use proposal::{Proposal, RuleResult};
use segment::Replacement;

/// A rule that looks at one conflict.
type ConflictRule = fn(&LineConflict) -> RuleResult;

/// A rule that looks at the whole file, because a change may have to go somewhere else in it.
type FileRule = fn(&MergeInput, &[Segment]) -> Vec<Replacement>;

/// In the order in which they are tried. The rules that usually only suggest come last.
const CONFLICT_RULES: &[(RuleId, ConflictRule)] = &[
    (RuleId::Formatting, formatting::apply),
    (RuleId::Deletions, deletions::apply),
    (RuleId::HigherVersion, higher_version::apply),
    (RuleId::CopyrightYear, copyright_year::apply),
    (RuleId::LineNumbers, line_numbers::apply),
    (RuleId::Translation, translation::apply),
    (RuleId::ContainedEdit, contained_edit::apply),
    (RuleId::WrappedCode, wrapped_code::apply),
    (RuleId::Imports, entries::imports),
    (RuleId::Declarations, entries::declarations),
    (RuleId::Keys, entries::keys),
    (RuleId::Sections, entries::sections),
    (RuleId::InlineLists, inline_lists::apply),
    (RuleId::Neighbours, neighbours::apply),
    (RuleId::SameLine, same_line::apply),
    (RuleId::ListItems, entries::list_items),
    (RuleId::BothAdded, both_added::apply),
    (RuleId::DeletionWins, deletion_wins::apply),
];

/// These run after the rules above, and can replace what those proposed.
const FILE_RULES: &[(RuleId, FileRule)] = &[
    (RuleId::AddedTwice, added_twice::apply),
    (RuleId::Changelog, changelog::apply),
    (RuleId::MovedCode, moved_code::apply),
];

/// The names by which a policy can switch a rule off or promote its suggestions.
pub fn rule_names() -> impl Iterator<Item = &'static str> {
    let conflict_rules = CONFLICT_RULES.iter().map(|(rule, _)| rule.name());
    let file_rules = FILE_RULES.iter().map(|(rule, _)| rule.name());
    std::iter::once(RuleId::LaterState.name())
        .chain(conflict_rules)
        .chain(file_rules)
}
