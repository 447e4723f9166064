//! The texts that a workflow needs while it runs, to store, commit or post them.

use super::reason::applied;
use super::{commit_message, describe, resolution, review};
use crate::apply::{ApplyOutcome, FixFailure};
use crate::plan::Plan;
use crate::record::{
    DescribedOutcome, DescribedPlan, FileRecord, FixedFile, PullRequestSummary, ReopenCause,
    ResolutionRecord, ResolveNote,
};
use crate::workflow::Renderer;
use crate::workflow::review::{PullRequestReview, ResolvedHunk};

/// The [`Renderer`] that front ends hand to workflows.
pub struct ReportRenderer;

impl Renderer for ReportRenderer {
    fn describe(&self, plan: &Plan) -> DescribedPlan {
        describe::plan(plan)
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

    fn review(&self, record: &ResolutionRecord, hunks: &[ResolvedHunk]) -> PullRequestReview {
        review::review(record, hunks)
    }
}
