//! After the commit: where the result goes, and the push.

use super::SyncOptions;
use super::follow_up::{OnGitHub, Pushed};
use super::source::require_plain;
use super::target::{FetchedPullRequest, SyncTarget};
use crate::apply::Interrupt;
use crate::error::{Error, Result};
use crate::policy::Policy;
use crate::repo::{ObjectId, Repo};
use crate::report::sync::SyncReport;

/// Where the result goes.
pub struct Destination {
    /// A remote's name, or a URL.
    remote: String,
    branch: String,
    /// The branch there, as it was last seen.
    seen_at: Option<ObjectId>,
    /// The remote that holds the deploy targets.
    targets_remote: String,
    targets: Vec<String>,
    /// `None` if nothing is to be done on GitHub after the push.
    on_github: Option<OnGitHub>,
}

impl Destination {
    pub fn find(
        repo: &Repo,
        policy: &Policy,
        options: &SyncOptions,
        sync_target: &SyncTarget,
    ) -> Result<Self> {
        let branch = sync_target.branch.as_deref().ok_or_else(|| {
            Error::new("there is no branch to push, since HEAD is detached")
                .with_hint("switch to a branch, or use --into BASE")
        })?;
        let targets = deploy_targets(policy, options)?;
        match &sync_target.pull_request {
            Some(pull) => Self::of_pull_request(repo, pull, targets),
            None => Self::of_branch(repo, options, branch, targets),
        }
    }

    fn of_pull_request(
        repo: &Repo,
        pull: &FetchedPullRequest,
        targets: Vec<String>,
    ) -> Result<Self> {
        let located = &pull.located;
        Ok(Self {
            remote: located.head_for_push(repo)?.as_str().to_owned(),
            branch: located.details.head.branch.clone(),
            seen_at: Some(pull.tip.clone()),
            targets_remote: located.base_for_push(repo)?.as_str().to_owned(),
            targets,
            on_github: Some(OnGitHub::of_pull_request(located)),
        })
    }

    fn of_branch(
        repo: &Repo,
        options: &SyncOptions,
        branch: &str,
        targets: Vec<String>,
    ) -> Result<Self> {
        let main = repo.main_remote()?.ok_or_else(|| {
            Error::new("there is no remote to push to")
                .with_hint("add one with `git remote add origin URL`")
        })?;
        let remote = repo
            .configured_push_remote(branch)
            .unwrap_or(&main)
            .to_owned();
        let [seen_at] = repo.lookup([&format!("refs/remotes/{remote}/{branch}")])?;
        let needs_github =
            options.opens_pull_request || options.comments || options.watches_for.is_some();
        let on_github = if needs_github {
            Some(OnGitHub::of_remote(repo, &remote)?)
        } else {
            None
        };
        Ok(Self {
            remote,
            branch: branch.to_owned(),
            seen_at,
            targets_remote: main,
            targets,
            on_github,
        })
    }
}

fn deploy_targets(policy: &Policy, options: &SyncOptions) -> Result<Vec<String>> {
    if !options.pushes_targets {
        return Ok(Vec::new());
    }
    if policy.deploy_targets.is_empty() {
        return Err(
            Error::new("--to-targets needs deploy_targets, and the policy has none")
                .with_hint("list the branches in ci-config.yml, as in `deploy_targets: [main]`"),
        );
    }
    for target in &policy.deploy_targets {
        require_plain(target)?;
    }
    Ok(policy.deploy_targets.clone())
}

/// `started_at` is where the branch stood before the sync.
pub fn publish(
    repo: &Repo,
    to: &Destination,
    base: &str,
    started_at: &ObjectId,
    options: &SyncOptions,
    interrupt: &Interrupt,
    report: &mut SyncReport,
) -> Result<()> {
    let head = repo.commit("HEAD")?;
    let rejected = |what: &str, said: String| {
        Error::new(format!("the push to {what} was rejected: {said}")).with_hint(format!(
            "commit {} is safe on your branch; \
             if the remote has moved on, sync with it and push again",
            head.short()
        ))
    };
    // A rebase, this one or an earlier one, may replace only commits that the branch has had.
    let was_ours = |seen: &&ObjectId| {
        repo.is_ancestor(seen, started_at).unwrap_or(false)
            || repo.was_on_this_branch(seen).unwrap_or(false)
    };
    let lease = to
        .seen_at
        .as_ref()
        .filter(|_| options.rebases)
        .filter(was_ours);
    repo.push(&to.remote, &head, &[&to.branch], lease)?
        .map_err(|said| rejected(&to.branch, said))?;
    report.pushed.push(to.branch.clone());
    let main = &to.targets_remote;
    let names = to.targets.iter().map(String::as_str);
    let names: Vec<&str> = names
        .filter(|name| (main, *name) != (&to.remote, &to.branch))
        .collect();
    if !names.is_empty() {
        repo.push(main, &head, &names, None)?.map_err(|said| {
            rejected(
                &format!("{} ({} itself is pushed)", names.join(", "), to.branch),
                said,
            )
        })?;
        report.pushed.extend(names.into_iter().map(str::to_owned));
    }
    report
        .steps
        .push(format!("pushed to {}", report.pushed.join(", ")));
    let Some(on_github) = &to.on_github else {
        return Ok(());
    };
    let pushed = Pushed {
        branch: &to.branch,
        base,
        commit: &head,
    };
    on_github
        .follow_up(repo, &pushed, options, interrupt, report)
        .map_err(|error| error.within(format!("{} is pushed, but", to.branch)))
}
