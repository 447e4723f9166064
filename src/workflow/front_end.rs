//! What a workflow needs from the front end that calls it.

use mergefix_engine::Merge;

use super::github::PullRequestReview;
use super::review::ReviewItem;
use crate::apply::{ApplyOutcome, FixFailure, Interrupt};
use crate::plan::Plan;
use crate::record::{
    DescribedOutcome, DescribedPlan, FileRecord, FixedFile, OperationRecord, PullRequestSummary,
    ReopenCause, ResolutionRecord, ResolveNote, Warnings,
};
use crate::repo::{Conflict, Operation, SideNames};

/// The caller's part in a workflow that changes files or runs commands.
#[derive(Clone, Copy)]
pub struct FrontEnd<'a> {
    /// Tells the workflow to stop at the next safe point.
    pub interrupt: &'a Interrupt,
    pub renderer: &'a dyn Renderer,
    /// Where the workflow puts its warnings, for the front end to show.
    pub warnings: &'a Warnings,
}

/// Writes the texts that a workflow stores, commits or posts.
///
/// `report` implements it. It is a trait so that workflows need not import `report`, and so cannot
/// come to depend on how a result is worded.
pub trait Renderer {
    /// The plan with its reasons in words, which is how the record stores them.
    fn describe(&self, plan: &Plan) -> DescribedPlan;

    fn describe_operation(&self, operation: &Operation) -> OperationRecord;

    /// A file in which the merge driver has resolved a hunk.
    fn describe_driver_merge(
        &self,
        conflict: &Conflict,
        merge: &Merge,
        names: &SideNames,
    ) -> FileRecord;

    /// What happened when a plan was applied. `files` are the plan's.
    fn describe_outcome(&self, outcome: &ApplyOutcome, files: &[FileRecord]) -> DescribedOutcome;

    /// The new reason of a resolved file that is a conflict again.
    fn reopened_reason(&self, file: &FileRecord, cause: ReopenCause) -> String;

    fn resolve_note(&self, note: &ResolveNote) -> String;

    fn fix_failure(&self, failure: &FixFailure) -> String;

    fn merge_commit_message(
        &self,
        record: &ResolutionRecord,
        pull_request: Option<&PullRequestSummary>,
    ) -> String;

    /// The message for automatic fixes that get a commit of their own.
    fn fixes_commit_message(&self, fixed: &[FixedFile]) -> String;

    /// `record` is `None` if no file conflicted.
    fn pull_request_body(&self, record: Option<&ResolutionRecord>) -> String;

    fn pull_request_review(
        &self,
        record: &ResolutionRecord,
        items: &[ReviewItem],
    ) -> PullRequestReview;
}
