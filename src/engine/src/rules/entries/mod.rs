//! The rules that merge the entries of one container by what identifies them, instead of by lines.
//!
//! `imports` matches imports by what they import:
//!
//! ```text
//! app.py: settled by imports
//! base      | ours       | theirs    | result
//! import os | import os  | import os | import os
//!           | import sys | import re | import re
//!           |            |           | import sys
//! ```
//!
//! `declarations` matches functions, types and constants by name:
//!
//! ```text
//! lib.rs: settled by declarations
//! base        | ours         | theirs       | result
//! fn new() {} | fn new() {}  | fn new() {}  | fn new() {}
//!             | fn area() {} | fn name() {} | fn area() {}
//!             |              |              | fn name() {}
//! ```
//!
//! `keys` matches the entries of a map or a table by key:
//!
//! ```text
//! app.json: settled by keys
//! base       | ours        | theirs      | result
//! {          | {           | {           | {
//!   "x": 1   |   "x": 1,   |   "x": 1,   |   "x": 1,
//! }          |   "y": 2    |   "z": 3    |   "y": 2,
//!            | }           | }           |   "z": 3
//!            |             |             | }
//! ```
//!
//! `sections` matches the sections of a document by heading, and its bullets by their text:
//!
//! ```text
//! README.md: settled by sections
//! base     | ours     | theirs   | result
//! - Search | - Search | - Search | - Search
//!          | - Export | - Themes | - Export
//!          |          |          | - Themes
//! ```
//!
//! `list-items` takes the entries whose order has a meaning, such as statements and arguments. It
//! only suggests when both sides added some at the same place:
//!
//! ```text
//! app.json: suggested by list-items
//! base | ours | theirs | result
//! [    | [    | [      | [
//!   1  |   1, |   1,   |   1,
//! ]    |   2  |   3    |   2,
//!      | ]    | ]      |   3
//!      |      |        | ]
//! ```
//!
//! All five take the same steps. `members.rs` tells which entries of the three versions are the
//! same, `order.rs` puts them in order, `one_entry.rs` merges the text of each, and `layout.rs`
//! joins them.

mod additions;
mod commas;
mod gaps;
mod heading_comment;
mod identity;
mod import_list;
mod import_waivers;
mod independence;
mod layout;
mod members;
mod one_entry;
mod order;
mod precedence;
mod release_order;
mod runs;
mod sorting;

use std::collections::HashSet;

use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::reason::{Doubt, RuleAction, Unsolved};
use crate::syntax::{Family, Role, SiblingRun, has_words};
use crate::{RuleId, Side, Sides};
use import_waivers::import_waivers;
use layout::MergedEntry;
use members::Members;
use runs::sibling_runs;
pub use runs::towards_whole_entries;

pub fn imports(conflict: &LineConflict) -> RuleResult {
    merge_if(conflict, |rule| rule == RuleId::Imports)
}

pub fn declarations(conflict: &LineConflict) -> RuleResult {
    merge_if(conflict, |rule| rule == RuleId::Declarations)
}

pub fn keys(conflict: &LineConflict) -> RuleResult {
    merge_if(conflict, |rule| rule == RuleId::Keys)
}

pub fn sections(conflict: &LineConflict) -> RuleResult {
    merge_if(conflict, |rule| rule == RuleId::Sections)
}

pub fn list_items(conflict: &LineConflict) -> RuleResult {
    merge_if(conflict, |rule| rule == RuleId::ListItems)
}

/// Offers a conflict to these five rules and no others.
pub fn any_enabled_rule(conflict: &LineConflict) -> RuleResult {
    conflict.check_mergeable()?;
    merge_if(conflict, |rule| conflict.file.settings.allows(rule))
}

/// Merges a conflict that consists of whole entries, if the rule for their kind `is_wanted`.
fn merge_if(conflict: &LineConflict, is_wanted: impl Fn(RuleId) -> bool) -> RuleResult {
    let mut runs = sibling_runs(conflict).ok_or(Declined::NotApplicable)?;
    let action = action_for(&runs);
    if !is_wanted(action.rule()) || towards_whole_entries(conflict).as_ref() != Some(&conflict.span)
    {
        return Err(Declined::NotApplicable);
    }
    let Some(below) = heading_comment::lines_below_heading(conflict, &mut runs) else {
        return merge_runs(conflict, &runs, action);
    };
    let heading = conflict
        .file
        .texts
        .ours
        .slice(conflict.span.ours.start..below.ours.start);
    let mut proposal = merge_runs(&conflict.part(below), &runs, action)?;
    proposal.text = [heading, &proposal.text].concat();
    Ok(proposal)
}

fn merge_runs(conflict: &LineConflict, runs: &Sides<SiblingRun>, action: RuleAction) -> RuleResult {
    let members = Members::identify(conflict, runs);
    if let Some(proposal) = one_entry::fill_empty_braces(conflict, &members) {
        return Ok(proposal);
    }
    if !identity_helps(action.rule(), &members) {
        return Err(Declined::NotApplicable);
    }
    if Side::BOTH
        .into_iter()
        .any(|side| comments_out_other_addition(conflict, side))
    {
        return Err(Unsolved::AddedAsCommentAndAsCode.into());
    }
    merge_members(conflict, &members, action)
}

/// The first entry that has an identity decides which of the rules it is.
fn action_for(runs: &Sides<SiblingRun>) -> RuleAction {
    for entry in runs
        .as_ref()
        .into_array()
        .into_iter()
        .flat_map(SiblingRun::entries)
    {
        match entry.role {
            Role::Import => return RuleAction::UnitedImports,
            Role::Declaration => return RuleAction::MergedDeclarations,
            Role::Key => return RuleAction::MergedKeys,
            Role::Section | Role::Bullet => return RuleAction::MergedSections,
            Role::Comment | Role::Ordered => {}
        }
    }
    RuleAction::KeptListItems
}

/// Whether matching the entries can solve anything that the rules for lines cannot.
fn identity_helps(rule: RuleId, members: &Members) -> bool {
    let old_entries = &members.lists.base;
    match rule {
        // Even a single import can have a list of names to merge.
        RuleId::Imports => true,
        // Where order matters, only additions are safe to merge.
        RuleId::ListItems => {
            members.count() > 1
                && old_entries
                    .iter()
                    .all(|old| members.is_in_both_sides(old.id))
        }
        // A single entry that the base has too is a conflict inside that entry.
        _ => members.count() > 1 || old_entries.is_empty(),
    }
}

fn merge_members(conflict: &LineConflict, members: &Members, action: RuleAction) -> RuleResult {
    let rule = action.rule();
    let order = order::merge(members)?;
    let mut proposal = Proposal::new(action, "")
        .with_doubt(order.doubt)
        .with_waivers(order.waivers);
    let is_new_file = conflict.file.texts.base.bytes.is_empty();
    if is_new_file && conflict.file.language.family != Family::Data {
        proposal.add_doubt(Doubt::BothCreatedFile);
    }

    let mut merged = Vec::new();
    for id in order.ids {
        let text = proposal.absorb(one_entry::merge(conflict, members, id)?);
        if !text.is_empty() {
            merged.push(MergedEntry { id, text });
        }
    }
    proposal.text = layout::join(conflict, members, merged);

    if rule == RuleId::Imports {
        proposal.waivers.extend(import_waivers(members));
    }
    Ok(proposal)
}

/// Whether `side` added as a comment a line that the other side added as code.
fn comments_out_other_addition(conflict: &LineConflict, side: Side) -> bool {
    let lines = conflict.lines().map(|lines| {
        lines
            .into_iter()
            .map(<[u8]>::trim_ascii)
            .collect::<HashSet<_>>()
    });
    let own = lines.side(side);
    let other = lines.side(side.other());
    own.difference(&lines.base).any(|added| {
        let mut marks = conflict.file.language.comments.iter();
        let Some(comment) = marks.find_map(|mark| added.strip_prefix(mark.as_bytes())) else {
            return false;
        };
        let code = comment.trim_ascii();
        let is_added_by_other =
            other.contains(code) && !lines.base.contains(code) && !own.contains(code);
        is_added_by_other && has_words(code)
    })
}
