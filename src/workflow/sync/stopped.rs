//! A `sync` that has stopped with its merge or rebase in progress, for `continue` to pick up.

use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::SyncOptions;
use super::integrate::Integration;
use super::publish::Push;
use super::pull_request::LocatedPullRequest;
use super::push::PushDestination;
use super::target::{FetchedPullRequest, SyncTarget};
use crate::apply::memory;
use crate::error::{Error, Result};
use crate::record::SyncResult;
use crate::repo::{ObjectId, Repo};
use crate::workflow::resolve::Resolver;
use crate::workflow::source::MergeSource;

const FILE_NAME: &str = "stopped-sync.json";

/// What the sync had yet to do. It is stored, so fields may be added but not renamed or removed.
#[derive(Serialize, Deserialize)]
pub struct StoppedSync {
    /// When git started the operation. If the user aborts it and merges again by themselves, the
    /// commits are the same, but they have not asked for a push.
    started: SystemTime,
    /// Where the branch stood before the sync.
    old_tip: ObjectId,
    source_revision: String,
    source_commit: ObjectId,
    base_branch: String,
    /// The URL of the pull request, and its head as it was fetched.
    pull_request: Option<(String, ObjectId)>,
    rebases: bool,
    pub accepts_suggestions: bool,
    applies_fixes: bool,
    pushes: bool,
    pushes_targets: bool,
    opens_pull_request: bool,
    posts_review: bool,
    watches_for: Option<Duration>,
}

impl StoppedSync {
    /// Does nothing unless a merge or a rebase is in progress.
    pub(super) fn save(
        repo: &Repo,
        target: &SyncTarget,
        old_tip: &ObjectId,
        options: &SyncOptions,
    ) -> Result<()> {
        let Some(started) = repo.operation_start() else {
            return Ok(());
        };
        let pull_request = target.pull_request.as_ref();
        let stopped = Self {
            started,
            old_tip: old_tip.clone(),
            source_revision: target.source.revision.clone(),
            source_commit: target.source.commit.clone(),
            base_branch: target.base_branch.clone(),
            pull_request: pull_request
                .map(|pull| (pull.located.details.summary().url, pull.tip.clone())),
            rebases: options.rebases,
            accepts_suggestions: options.accepts_suggestions,
            applies_fixes: options.applies_fixes,
            pushes: options.pushes,
            pushes_targets: options.pushes_targets,
            opens_pull_request: options.opens_pull_request,
            posts_review: options.posts_review,
            watches_for: options.watches_for,
        };
        memory::write(repo, FILE_NAME, stopped)
    }

    /// The sync that started the operation in progress, if one did.
    pub fn find(repo: &Repo) -> Result<Option<Self>> {
        let stored: Option<Self> = memory::read(repo, FILE_NAME)?;
        Ok(stored.filter(|stopped| Some(stopped.started) == repo.operation_start()))
    }

    /// Fixes, checks, commits and pushes, as far as the sync was asked to. A rebase must be finished,
    /// and a merge resolved but not committed.
    pub fn resume(&self, resolver: Resolver) -> Result<SyncResult> {
        let Resolver {
            repo,
            policy,
            front_end,
            ..
        } = resolver;
        let options = self.options();
        let target = self.target(repo)?;
        let destination = if options.pushes {
            Some(PushDestination::find(repo, policy, &options, &target)?)
        } else {
            None
        };
        let mut result = target.empty_result();
        let mut integration = Integration {
            resolver,
            source: &target.source,
            options: &options,
            result: &mut result,
        };
        result.stop_reason = integration.resume(&self.old_tip)?;
        if repo.operation_start().is_none() {
            memory::remove(repo, FILE_NAME)?;
        }
        if let Some(destination) = destination.filter(|_| result.is_success()) {
            let push = Push {
                destination: &destination,
                target: &target,
                old_tip: &self.old_tip,
                options: &options,
            };
            push.publish(repo, front_end, &mut result)?;
        }
        Ok(result)
    }

    fn options(&self) -> SyncOptions {
        SyncOptions {
            rebases: self.rebases,
            applies_fixes: self.applies_fixes,
            // Whoever types `continue` asks for the commit.
            commits: true,
            pushes: self.pushes,
            pushes_targets: self.pushes_targets,
            opens_pull_request: self.opens_pull_request,
            posts_review: self.posts_review,
            watches_for: self.watches_for,
            ..SyncOptions::default()
        }
    }

    fn target(&self, repo: &Repo) -> Result<SyncTarget> {
        let pull_request = match &self.pull_request {
            Some((url, tip)) => Some(FetchedPullRequest {
                located: LocatedPullRequest::find(repo, &url.parse().map_err(Error::new)?)?,
                tip: tip.clone(),
            }),
            None => None,
        };
        Ok(SyncTarget {
            source: MergeSource::local(&self.source_revision, self.source_commit.clone()),
            branch: repo.current_branch()?,
            start: None,
            base_branch: self.base_branch.clone(),
            pull_request,
        })
    }
}
