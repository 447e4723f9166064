//! The end of a `sync`: the push, and what follows it on GitHub.

use super::SyncOptions;
use super::after_push::AfterPush;
use super::push::PushDestination;
use super::target::SyncTarget;
use crate::error::Result;
use crate::record::SyncResult;
use crate::repo::{ObjectId, Repo};
use crate::workflow::front_end::FrontEnd;

/// A branch that is up to date, and where it goes.
pub struct Push<'a> {
    pub destination: &'a PushDestination,
    pub target: &'a SyncTarget,
    /// Where the branch stood before the sync.
    pub old_tip: &'a ObjectId,
    pub options: &'a SyncOptions,
}

impl Push<'_> {
    pub fn publish(&self, repo: &Repo, front_end: FrontEnd, result: &mut SyncResult) -> Result<()> {
        let destination = self.destination;
        let commit = destination.push(repo, self.old_tip, self.options, result)?;
        let Some(repositories) = &destination.on_github else {
            return Ok(());
        };
        let after_push = AfterPush {
            repo,
            repositories,
            branch: &destination.branch,
            base_branch: &self.target.base_branch,
            commit: &commit,
            options: self.options,
            front_end,
        };
        after_push
            .run(result)
            .map_err(|error| error.within(format!("{} is pushed, but", destination.branch)))
    }
}
