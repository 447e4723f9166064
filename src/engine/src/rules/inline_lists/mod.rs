//! The rule `inline-lists`: both sides changed a list that is written on one line, or that one of
//! them wrapped. The list is merged item by item.
//!
//! ```text
//! lib.rs: settled by inline-lists
//! base             | ours                   | theirs               | result
//! #[derive(Debug)] | #[derive(Debug, Copy)] | #[derive(Debug, Eq)] | #[derive(Debug, Copy, Eq)]
//! struct Point;    | struct Point;          | struct Point;        | struct Point;
//! ```
//!
//! `find.rs` finds the list, `items.rs` names its items, `order.rs` matches and orders them,
//! `checks.rs` judges the merged items, and `writing.rs` joins them again.

mod checks;
mod context;
mod find;
mod items;
mod kind;
mod order;
mod split;
mod writing;

use super::{Declined, LineConflict, Proposal, RuleResult, higher_version};
use crate::audit::Waiver;
use crate::reason::{Excerpt, RuleAction, Unsolved};
use crate::syntax::{Family, SetKind};
use crate::text::is_blank;
use crate::{RuleId, Side, Sides};
use checks::{breaks_order_of_arguments, edits_may_interact, is_too_short};
use context::ListContext;
use find::find_list;
use items::{has_distinct_keys, read_items};
use kind::ListKind;
use order::ItemVersions;
use split::TokenizedText;
use writing::MergedItem;

/// Each token can start a list, and each item is compared with each other, so a text with more
/// tokens would take too long.
const MAX_TOKENS: usize = 600;
/// How many lists deep the merge goes, when both sides changed a list inside an item.
const MAX_NESTING: usize = 4;

pub fn apply(conflict: &LineConflict) -> RuleResult {
    let text = conflict.text();
    if matches!(conflict.file.language.family, Family::Prose | Family::Lock)
        || text.into_array().into_iter().any(is_blank)
        || is_in_import(conflict)
        || conflict.is_verbatim()
        || conflict.has_overlong_line()
    {
        return Err(Declined::NotApplicable);
    }
    let merger = ListMerger {
        conflict,
        around: ListContext::of(conflict),
        nesting: 0,
    };
    merger.merge(text)
}

/// The rule `imports` merges the names in an import, and knows when that is not safe.
fn is_in_import(conflict: &LineConflict) -> bool {
    conflict
        .file
        .outlines
        .is_some_and(|outlines| outlines.base.is_in_import(conflict.span.base.start))
}

/// Merges one level of lists.
struct ListMerger<'a> {
    conflict: &'a LineConflict<'a>,
    around: ListContext,
    /// How many lists the text is inside.
    nesting: usize,
}

impl ListMerger<'_> {
    /// Merges texts that differ in one list.
    fn merge(&self, text: Sides<&[u8]>) -> RuleResult {
        let texts = text.map(|text| TokenizedText::new(self.conflict.file.language, text));
        let counts = texts.as_ref().map(|text| text.tokens.len()).into_array();
        if self.nesting > MAX_NESTING || counts.iter().any(|&count| count > MAX_TOKENS) {
            return Err(Declined::NotApplicable);
        }
        let list = find_list(&texts, &self.around).ok_or(Declined::NotApplicable)?;
        let items = texts
            .as_ref()
            .zip(list.tokens.as_ref())
            .try_map(|(text, tokens)| read_items(text, tokens, list.kind, list.notation))
            .ok_or(Declined::NotApplicable)?;
        let ordered = order::merge(items.as_slices(), list.kind).ok_or(Declined::NotApplicable)?;

        let inner = ListMerger {
            conflict: self.conflict,
            around: list.inner.clone(),
            nesting: self.nesting + 1,
        };
        let template = writing::template_side(&texts, &list);
        let mut proposal =
            Proposal::new(RuleAction::MergedInlineList, "").with_doubt(ordered.doubt);
        let mut merged = Vec::new();
        for &versions in &ordered.items {
            merged.extend(inner.merge_item(versions, list.kind, template, &mut proposal)?);
        }

        if breaks_order_of_arguments(&items, &merged, list.kind) {
            return Err(Unsolved::PositionalAfterNamed.into());
        }
        if edits_may_interact(&ordered.items, list.kind)
            || is_too_short(&items, &merged)
            || !has_distinct_keys(merged.iter().map(|item| item.source))
        {
            return Err(Declined::NotApplicable);
        }
        proposal.text = writing::write(&texts, &list, &items, &merged, template)
            .ok_or(Declined::NotApplicable)?;
        Ok(proposal)
    }

    /// The merged item, or `None` if a side deleted it. What the rules did goes into `proposal`.
    fn merge_item<'i>(
        &self,
        versions: ItemVersions<'i>,
        kind: ListKind,
        template: Side,
        proposal: &mut Proposal,
    ) -> Result<Option<MergedItem<'i>>, Declined> {
        let compared = versions.map(|item| item.map(|item| &item.words));
        if let Some(words) = compared.trivial() {
            let side = if *compared.side(template) == words {
                template
            } else {
                template.other()
            };
            if let (None, Some(_), Some(theirs)) = (versions.base, versions.ours, versions.theirs) {
                // Both sides added it, perhaps in different places.
                proposal.waivers.push(Waiver::Moved(theirs.text.to_vec()));
            }
            return Ok(versions.side(side).map(|source| MergedItem {
                source,
                text: source.text.to_vec(),
            }));
        }
        if let (None, Some(ours)) = (versions.base, versions.ours) {
            let name = Excerpt::of(&ours.key);
            return Err(Unsolved::EntryAddedDifferently { name }.into());
        }

        let items = versions
            .try_map(|item| item)
            .ok_or(Declined::NotApplicable)?;
        let text = items.map(|item| item.text);
        let has_versions =
            kind == ListKind::Set(SetKind::Requirements) && items.ours.key == items.theirs.key;
        let part = if has_versions && self.conflict.file.settings.allows(RuleId::HigherVersion) {
            higher_version::merge_within_line(self.conflict, text)?
        } else {
            self.merge(text)?
        };
        Ok(Some(MergedItem {
            source: items.ours,
            text: proposal.absorb(part),
        }))
    }
}
