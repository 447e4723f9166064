//! One side moved code to another file, and the other side edited that code in its old place.
//!
//! Git sees only a deletion against an edit, of a whole file (`deleted_file`) or of some lines
//! (`deleted_lines`). In both cases `candidates` finds the files to which the code went, and `carry`
//! makes the edit there. That is only suggested, unless the user or the policy accepts it.

mod candidates;
mod carry;
mod deleted_file;
mod deleted_lines;

use mergefix_engine::Side;

use super::decide::Decider;
use super::edits::RelatedEdits;
use super::evidence::context::MergeContext;
use super::file_plan::FilePlan;
use crate::error::Result;

/// Follows the moved code of `files`, and adds the edits that are carried to `edits`.
pub fn plan(
    files: &mut [FilePlan],
    edits: &mut RelatedEdits,
    context: &MergeContext,
    decider: &Decider,
) -> Result<()> {
    for deleter in Side::BOTH {
        deleted_file::plan(files, edits, deleter, context, decider)?;
    }
    for deleter in Side::BOTH {
        deleted_lines::plan(files, edits, deleter, context, decider)?;
    }
    Ok(())
}
