//! After the commit: push, open a pull request, comment, watch.

use super::github::{GitHub, PullRequest};
use super::source::require_plain;
use super::{Wishes, record, watch};
use crate::apply::Interrupt;
use crate::error::{Error, Result};
use crate::policy::Policy;
use crate::repo::{ObjectId, Repo};
use crate::report::sync::SyncReport;

/// Where the result goes.
pub struct Destination {
    /// A remote's name, or a fork's address.
    remote: String,
    branch: String,
    /// The branch there, as it was last seen.
    seen_at: Option<ObjectId>,
    /// The main remote, and the deploy targets on it.
    targets: (String, Vec<String>),
}

impl Destination {
    pub fn find(
        repo: &Repo,
        policy: &Policy,
        wishes: &Wishes,
        branch: Option<&str>,
        pull: Option<&PullRequest>,
    ) -> Result<Self> {
        let branch = branch.ok_or_else(|| {
            Error::new("there is no branch to push, since HEAD is detached")
                .with_hint("switch to a branch, or use --into BASE")
        })?;
        let main = repo.main_remote()?.ok_or_else(|| {
            Error::new("there is no remote to push to")
                .with_hint("add one with `git remote add origin URL`")
        })?;
        let targets = if wishes.pushes_targets {
            policy.deploy_targets.clone()
        } else {
            Vec::new()
        };
        if wishes.pushes_targets && targets.is_empty() {
            return Err(
                Error::new("--to-targets needs deploy_targets, and the policy has none").with_hint(
                    "list the branches in ci-config.yml, as in `deploy_targets: [main]`",
                ),
            );
        }
        targets
            .iter()
            .try_for_each(|target| require_plain(target))?;
        if pull.is_none()
            && (wishes.opens_pull_request || wishes.comments || wishes.watches_for.is_some())
        {
            GitHub::new(repo).require_access()?;
        }
        if let Some(pull) = pull.filter(|pull| pull.is_from_fork()) {
            let fork = pull
                .head
                .repo
                .as_ref()
                .filter(|_| pull.maintainer_can_modify);
            let fork = fork.ok_or_else(|| {
                Error::new(format!(
                    "pull request #{} comes from a fork that does not allow pushes",
                    pull.number
                ))
                .with_hint("ask its author to allow edits by maintainers, or leave out --push")
            })?;
            return Ok(Self {
                remote: fork.clone_url.clone(),
                branch: pull.head.branch.clone(),
                seen_at: ObjectId::parse(&pull.head.sha),
                targets: (main, targets),
            });
        }
        let configured = [
            &*format!("branch.{branch}.pushremote"),
            "remote.pushdefault",
        ]
        .into_iter()
        .find_map(|key| repo.config().get(key))
        .filter(|_| pull.is_none());
        let remote = configured.map_or(main.clone(), str::to_owned);
        let [seen_at] = repo.lookup([&format!("refs/remotes/{remote}/{branch}")])?;
        Ok(Self {
            remote,
            branch: branch.to_owned(),
            seen_at,
            targets: (main, targets),
        })
    }
}

/// `started_at` is where the branch stood before the sync.
pub fn publish(
    repo: &Repo,
    to: &Destination,
    base: &str,
    started_at: &ObjectId,
    wishes: &Wishes,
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
        .filter(|_| wishes.rebases)
        .filter(was_ours);
    repo.push(&to.remote, &head, &[&to.branch], lease)?
        .map_err(|said| rejected(&to.branch, said))?;
    report.pushed.push(to.branch.clone());
    let (main, targets) = &to.targets;
    let names = targets.iter().map(String::as_str);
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
    on_github(repo, &to.branch, base, &head, wishes, interrupt, report)
        .map_err(|error| error.within(format!("{} is pushed, but", to.branch)))
}

fn on_github(
    repo: &Repo,
    branch: &str,
    base: &str,
    head: &ObjectId,
    wishes: &Wishes,
    interrupt: &Interrupt,
    report: &mut SyncReport,
) -> Result<()> {
    let github = GitHub::new(repo);
    let record = (!report.files.is_empty())
        .then(|| record::load(repo))
        .transpose()?;
    if report.pull_request.is_none()
        && (wishes.opens_pull_request || wishes.comments || wishes.watches_for.is_some())
    {
        report.pull_request = github
            .pull_request_of(branch)?
            .as_ref()
            .map(PullRequest::summary);
    }
    if report.pull_request.is_none() && wishes.opens_pull_request {
        let merged = if wishes.into.is_some() || wishes.in_worktree {
            &report.source
        } else {
            branch
        };
        let body = record
            .as_ref()
            .map_or("No file conflicted.".to_owned(), |record| record.markdown());
        let opened = github
            .open_pull_request(branch, base, &format!("Merge {merged} into {base}"), &body)?
            .summary();
        report.steps.push(format!(
            "opened pull request #{}: {}",
            opened.number, opened.url
        ));
        report.pull_request = Some(opened);
    }
    let number = report.pull_request.as_ref().map(|pull| pull.number);
    match (wishes.comments, number, &record) {
        (false, ..) => {}
        (_, None, _) => {
            return Err(Error::new("it has no open pull request to comment on")
                .with_hint("add --open-pr, or name one with --pr N"));
        }
        (_, _, None) => report
            .steps
            .push("posted no review, as nothing conflicted".to_owned()),
        (_, Some(number), Some(record)) => {
            let is_inline = github.post_review(number, head, &record::review(repo, record)?)?;
            report.steps.push(format!(
                "posted a review on #{number}{}",
                if is_inline {
                    ""
                } else {
                    ", with its comments in the body, as some lines are outside the diff"
                }
            ));
        }
    }
    if let Some(limit) = wishes.watches_for {
        let (lines, trouble) = watch::watch(&github, head, number, limit, interrupt)?;
        report.steps.extend(lines);
        if trouble.is_some() {
            report.conclude(trouble);
        }
    }
    Ok(())
}
