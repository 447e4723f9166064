//! The texts that a workflow needs while it runs, to store, commit or post them.

use mergefix_engine::Merge;

use super::reason::{applied, hunks};
use super::{commit_message, describe, pull_request_review, resolution};
use crate::apply::{ApplyOutcome, FixFailure};
use crate::plan::Plan;
use crate::record::{
    DescribedOutcome, DescribedPlan, FileRecord, FixedFile, HunkRecord, OperationRecord,
    PullRequestSummary, ReopenCause, ResolutionRecord, ResolveNote,
};
use crate::repo::{Conflict, Operation, SideNames};
use crate::workflow::review::ReviewItem;
use crate::workflow::{PullRequestReview, Renderer};

/// The [`Renderer`] that front ends hand to workflows.
pub struct ReportRenderer;

impl Renderer for ReportRenderer {
    fn describe(&self, plan: &Plan) -> DescribedPlan {
        describe::plan(plan)
    }

    fn describe_operation(&self, operation: &Operation) -> OperationRecord {
        describe::operation(operation)
    }

    fn describe_driver_merge(
        &self,
        conflict: &Conflict,
        merge: &Merge,
        names: &SideNames,
    ) -> FileRecord {
        let hunks = HunkRecord::all(&conflict.path, merge, &[], |hunk| {
            hunks::verdict(hunk, names)
        });
        FileRecord::by_driver(
            conflict,
            hunks,
            format!("{} [merge driver]", hunks::summary(merge, names)),
        )
    }

    fn describe_outcome(&self, outcome: &ApplyOutcome, files: &[FileRecord]) -> DescribedOutcome {
        applied::describe(outcome, files)
    }

    fn reopened_reason(&self, file: &FileRecord, cause: ReopenCause) -> String {
        applied::reopened_reason(file, cause)
    }

    fn resolve_note(&self, note: &ResolveNote) -> String {
        note.to_string()
    }

    fn fix_failure(&self, failure: &FixFailure) -> String {
        failure.to_string()
    }

    fn merge_commit_message(
        &self,
        record: &ResolutionRecord,
        pull_request: Option<&PullRequestSummary>,
    ) -> String {
        commit_message::for_resolution(record, pull_request)
    }

    fn fixes_commit_message(&self, fixed: &[FixedFile]) -> String {
        commit_message::for_fixes(fixed)
    }

    fn pull_request_body(&self, record: Option<&ResolutionRecord>) -> String {
        match record {
            Some(record) => resolution::markdown(record),
            None => resolution::NO_CONFLICTS.to_owned(),
        }
    }

    fn pull_request_review(
        &self,
        record: &ResolutionRecord,
        items: &[ReviewItem],
    ) -> PullRequestReview {
        pull_request_review::render(record, items)
    }
}
