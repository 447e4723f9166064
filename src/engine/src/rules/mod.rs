//! The named rules. Each is offered a conflict, and is sure, has a suggestion, holds back with a
//! reason, or passes. The first that does not pass decides.

mod added_twice;
mod both_added;
mod changelog;
mod conflict;
mod contained_edit;
mod copyright_year;
mod deletion_wins;
mod deletions;
mod doubts;
mod entries;
mod formatting;
mod higher_version;
mod moved_code;
mod neighbours;
mod proposal;
mod same_line;
mod segments;
mod translation;

pub use conflict::{Conflict, File};
pub use proposal::{Attempt, Pass, Proposal};
pub use segments::Segment;

use super::diff3::Span;

/// A rule that looks at one conflict.
struct Rule {
    name: crate::RuleId,
    apply: fn(&Conflict) -> Attempt,
}

/// A rule that looks at the whole file, since a change may have to go somewhere else in it.
struct FileRule {
    name: crate::RuleId,
    apply: fn(&File, &[Segment]) -> Vec<Placed>,
}

/// A proposal, and the lines that it stands for.
type Placed = (Span, Proposal);

const RULES: &[Rule] = &[
    formatting::RULE,
    deletions::RULE,
    higher_version::RULE,
    copyright_year::RULE,
    translation::RULE,
    contained_edit::RULE,
    entries::IMPORTS,
    entries::DECLARATIONS,
    entries::KEYS,
    entries::SECTIONS,
    neighbours::RULE,
    same_line::RULE,
    entries::LIST_ITEMS,
    both_added::RULE,
    deletion_wins::RULE,
];

const FILE_RULES: &[FileRule] = &[added_twice::RULE, changelog::RULE, moved_code::RULE];

/// The names by which a policy can switch a rule off or promote its suggestions.
pub fn rule_names() -> impl Iterator<Item = &'static str> {
    RULES
        .iter()
        .map(|rule| rule.name.name())
        .chain(FILE_RULES.iter().map(|rule| rule.name.name()))
}
