//! Finds resolved hunks in which the two sides' changes may not go together.
//!
//! A rule sees only the text of its own hunk. These checks see the whole merged file, know which
//! side wrote each token, and know what the code declares and reads. They are the same for every
//! rule. A hunk that they doubt becomes a suggestion. They never touch a change that merged
//! cleanly, because a doubt is not proof of damage.

mod claims;
mod counts;
mod deletions;
mod edit;
mod effects;
mod expression;
mod flow;
mod hunk_code;
mod interfaces;
mod merged_file;
mod moved_lines;
mod named_items;
mod needed_imports;
mod references;
mod repeated_edits;
mod replaced;
mod rows;
mod same_fix;
mod values;

pub use merged_file::{MergedFile, Part, PartOrigin};
pub use needed_imports::needed_imports;

use crate::reason::Doubt;
use merged_file::SegmentDoubt;

/// A check that looks at one resolved hunk.
type HunkCheck = for<'a> fn(&MergedFile<'a>, &Part<'a>) -> Option<Doubt>;

/// A check that relates the resolved hunks to changes anywhere in the file.
type FileCheck = fn(&MergedFile) -> Vec<SegmentDoubt>;

const HUNK_CHECKS: &[HunkCheck] = &[
    flow::line_below_exit,
    flow::reversed_condition,
    same_fix::changed_unit,
    expression::one_expression,
    named_items::plain_item_after_named,
    effects::use_after_effect,
    rows::reordered_items,
    same_fix::same_key_set_twice,
    same_fix::same_word_added_twice,
    same_fix::changed_variable,
    same_fix::replaced_value,
    rows::new_row_lacks_column,
    deletions::emptied_block,
    deletions::both_copies_deleted,
    deletions::addition_among_deleted_lines,
];

const FILE_CHECKS: &[FileCheck] = &[
    replaced::whole_file,
    values::changed_values,
    interfaces::changed_function_heads,
    references::removed_definitions,
    replaced::names,
    repeated_edits::new_lines_in_old_form,
    claims::same_identity,
    counts::raised_alike,
    moved_lines::moved_lines,
];

/// Every doubt about the resolved hunks. Of several about one hunk, the first says the most.
pub fn doubts(file: &MergedFile) -> Vec<SegmentDoubt> {
    let mut found = Vec::new();
    for hunk in file.resolved_hunks() {
        let doubt = HUNK_CHECKS.iter().find_map(|check| check(file, hunk));
        found.extend(doubt.and_then(|doubt| hunk.doubted(doubt)));
    }
    found.extend(FILE_CHECKS.iter().flat_map(|check| check(file)));
    found
}
