//! The middle of a `sync`: merge or rebase, resolve, verify, check and commit.

use std::collections::BTreeSet;

use super::source::Source;
use super::{SyncOptions, checks, fixes, record};
use crate::apply::{self, Interrupt, Lock, Options};
use crate::error::{Error, Result};
use crate::plan::{Choices, Plan, Request};
use crate::policy::Policy;
use crate::repo::{ObjectId, OperationKind, Repo, Situation, TreeChange};
use crate::report::resolution::Resolution;
use crate::report::sync::SyncReport;
use crate::verify::{Subject, Verification};
use crate::words::count;

const AS_IT_WAS: &str = "everything is as it was; fix that, and run it again";

pub struct Integration<'a> {
    pub repo: &'a Repo,
    pub lock: &'a Lock,
    pub policy: &'a Policy,
    pub options: &'a SyncOptions,
    pub interrupt: &'a Interrupt,
    pub report: &'a mut SyncReport,
}

/// Why a sync stops short of its goal.
pub struct Stop {
    pub why: String,
    /// Whether the starting state comes back even without `--abort-on-failure`.
    pub always_aborts: bool,
}

/// The parts of a sync that can each stop it, in their order.
enum Stage {
    Integrate,
    Fix,
    Verify,
    Check,
    Commit,
}

/// `Ok(None)` means that the next step can go ahead.
type Step = Result<Option<Stop>>;

fn stop(why: impl Into<String>) -> Step {
    Ok(Some(Stop {
        why: why.into(),
        always_aborts: false,
    }))
}

impl Integration<'_> {
    pub fn run(&mut self, source: &Source) -> Step {
        let is_up_to_date = self
            .repo
            .is_ancestor(&source.commit, &self.repo.commit("HEAD")?)?;
        if is_up_to_date {
            self.report
                .steps
                .push(format!("already up to date with {}", source.revision));
        }
        let steps: &[Stage] = match (is_up_to_date, self.options.pushes || self.options.fixes) {
            (false, _) => &[
                Stage::Integrate,
                Stage::Fix,
                Stage::Verify,
                Stage::Check,
                Stage::Commit,
            ],
            // What is about to be published is checked all the same.
            (true, true) => &[Stage::Fix, Stage::Check, Stage::Commit],
            (true, false) => &[],
        };
        for step in steps {
            let stopped = match step {
                Stage::Integrate if self.options.rebases => self.rebase(source)?,
                Stage::Integrate => self.merge(source)?,
                Stage::Fix => self.fix()?,
                Stage::Verify => self.verify(source)?,
                Stage::Check => self.check()?,
                Stage::Commit => self.commit(is_up_to_date)?,
            };
            if self.interrupt.is_raised() && self.report.commit.is_none() {
                return Ok(Some(Stop {
                    why: "interrupted".to_owned(),
                    always_aborts: true,
                }));
            } else if stopped.is_some() {
                return Ok(stopped);
            }
        }
        Ok(None)
    }

    fn merge(&mut self, source: &Source) -> Step {
        let attempt = self.repo.start_merge(&source.revision)?;
        let situation = Situation::current(self.repo)?;
        match (attempt, situation.operation.kind) {
            (Err(said), _)
                if situation.unmerged.is_empty()
                    && situation.operation.kind != OperationKind::Merge =>
            {
                Err(refusal("merge", &said))
            }
            (_, OperationKind::Merge) => {
                self.report
                    .steps
                    .push(format!("merged {}", source.revision));
                self.resolve(situation)
            }
            _ => {
                self.report
                    .steps
                    .push(format!("fast-forwarded to {}", source.revision));
                Ok(None)
            }
        }
    }

    fn rebase(&mut self, source: &Source) -> Step {
        let mut attempt = self.repo.start_rebase(&source.commit)?;
        let mut last_stop = None;
        while let Err(said) = attempt {
            let situation = Situation::current(self.repo)?;
            // The same stop twice is no conflict: a hook or a signature is in the way.
            if situation.operation.kind != OperationKind::Rebase
                || last_stop.replace(situation.operation.identity())
                    == Some(situation.operation.identity())
            {
                return Err(refusal("rebase", &said));
            }
            let commit = situation.operation.theirs.commit.clone();
            if let Some(stopped) = self
                .resolve(situation)?
                .map_or_else(|| self.verify(source), |stopped| Ok(Some(stopped)))?
            {
                if !self.options.aborts_on_failure && !stopped.always_aborts {
                    self.warn_of_comment_lines(commit.as_ref())?;
                }
                return Ok(Some(stopped));
            }
            if let Some(commit) = commit
                && self.repo.staged_paths()?.is_empty()
            {
                self.report.notes.push(format!(
                    "commit {} is dropped, since its resolution leaves no change",
                    commit.short()
                ));
            }
            attempt = self.repo.continue_rebase()?;
        }
        self.report
            .steps
            .push(format!("rebased onto {}", source.revision));
        Ok(None)
    }

    fn warn_of_comment_lines(&mut self, stopped_at: Option<&ObjectId>) -> Result<()> {
        if let Some(commit) = stopped_at
            && self.repo.has_comment_lines(commit)?
        {
            self.report.notes.push(format!(
                "git takes some lines in the message of {} for comments. To keep them, run \
                 `git commit -C REBASE_HEAD --cleanup=verbatim` before `git rebase --continue`",
                commit.short()
            ));
        }
        Ok(())
    }

    fn resolve(&mut self, situation: Situation) -> Step {
        let conflicts = self.report.files.len() + situation.unmerged.len();
        if let Some(most) = self.options.most_conflicts.filter(|&most| conflicts > most) {
            return Ok(Some(Stop {
                why: format!(
                    "{}, and --max-conflicts allows {most}",
                    count(conflicts, "conflicted file")
                ),
                always_aborts: true,
            }));
        }
        let choices = Choices {
            remembered: apply::memory::remembered(self.repo)?,
            ..Choices::default()
        };
        // Without this setting, git leaves a replayed resolution for the user to look at too.
        let replayed_by_rerere = if self.repo.config().is_on("rerere.autoupdate", false) {
            self.repo.replayed_by_rerere(situation.unmerged.keys())?
        } else {
            BTreeSet::new()
        };
        let plan = Plan::build(
            self.repo,
            situation,
            self.policy,
            &Request {
                accept_suggestions: self.options.accepts_suggestions,
                choices,
                replayed_by_rerere,
                ..Request::default()
            },
        )?;
        let applied = apply::apply(
            self.repo,
            self.lock,
            &plan,
            Options {
                stages: true,
                forgets: false,
                interrupt: self.interrupt,
            },
        )?;
        let is_regenerated = |path| plan.jobs.iter().any(|job| job.files.contains(path));
        if let Some((path, why)) = applied
            .failures
            .iter()
            .find(|(path, _)| !is_regenerated(path))
        {
            return Err(
                Error::new(format!("{path} could not be settled: {why}")).with_hint(AS_IT_WAS)
            );
        }
        let resolution = Resolution::new(&plan, Some(&applied), true);
        record::add(self.repo, &plan.operation, &resolution);
        let failure =
            (!resolution.success).then(|| resolution.message.trim_end_matches('.').to_lowercase());
        self.report.add(resolution);
        failure.map_or(Ok(None), stop)
    }

    /// The fixes become part of an open merge, or else get a commit of their own.
    fn fix(&mut self) -> Step {
        if !self.options.fixes {
            return Ok(None);
        }
        let situation = Situation::current(self.repo)?;
        let (repo, lock, policy) = (self.repo, self.lock, self.policy);
        let fixes = fixes::apply(repo, lock, &situation, policy, true, self.interrupt)?;
        self.report.fixed = fixes.files;
        self.report.notes.extend(fixes.notes);
        Ok(None)
    }

    /// Only what this sync brought counts: a finding that was there before is not its doing.
    fn verify(&mut self, source: &Source) -> Step {
        let situation = Situation::current(self.repo)?;
        let touched = self.repo.staged_paths()?;
        // Git does not stop a rebase for two records with one number.
        let has_rebased = self.options.rebases && situation.operation.kind == OperationKind::None;
        let rebased = match has_rebased {
            true => self
                .repo
                .changes(&source.commit, &self.repo.commit("HEAD")?)?,
            false => Vec::new(),
        };
        let Verification { mut findings, .. } =
            record::verify(self.repo, &situation, self.policy, Subject::WorkTree, &[])?;
        findings.retain(|finding| {
            let is_beside = |change: &TreeChange| change.path.is_within(&finding.path.folder());
            touched.contains(&finding.path)
                || (finding.kind().spans_files()
                    && (!touched.is_empty() || rebased.iter().any(is_beside)))
        });
        let errors = findings
            .iter()
            .filter(|finding| finding.kind().is_error())
            .count();
        self.report.findings.extend(findings);
        if errors > 0 {
            stop(format!("verify has {}", count(errors, "finding")))
        } else {
            Ok(None)
        }
    }

    fn check(&mut self) -> Step {
        let situation = Situation::current(self.repo)?;
        let checked = checks::run(self.repo, &situation, self.policy, self.interrupt)?;
        if situation.operation.kind == OperationKind::Merge {
            record::add_checks(self.repo, &situation.operation, &checked.results);
        }
        let failed: Vec<String> = checked
            .results
            .iter()
            .filter(|check| !check.passed)
            .map(|check| check.name.clone())
            .collect();
        self.report.findings.extend(checked.findings);
        self.report.notes.extend(checked.notes);
        self.report.checks = checked.results;
        if failed.is_empty() {
            Ok(None)
        } else {
            stop(format!("the {} check failed", failed.join(" and ")))
        }
    }

    fn commit(&mut self, was_up_to_date: bool) -> Step {
        let is_merging = Situation::current(self.repo)?.operation.kind == OperationKind::Merge;
        let message = if is_merging {
            Some(self.merge_message()?)
        } else if !self.report.fixed.is_empty() && !self.repo.staged_paths()?.is_empty() {
            Some(fixes::commit_message(&self.report.fixed))
        } else {
            None
        };
        match message {
            Some(_) if !self.options.commits => {
                if !is_merging {
                    let note = "the fixes are staged, and not committed".to_owned();
                    self.report.notes.push(note);
                }
                return Ok(None);
            }
            Some(message) => {
                if let Err(said) = self.repo.make_commit(&message)? {
                    return stop(format!("git commit failed: {said}"));
                }
                let commit = self.repo.commit("HEAD")?;
                self.report
                    .steps
                    .push(format!("committed {}", commit.short()));
            }
            None if was_up_to_date => return Ok(None),
            None => {}
        }
        self.report.commit = Some(self.repo.commit("HEAD")?);
        Ok(None)
    }

    fn merge_message(&self) -> Result<String> {
        let mut record = record::load(self.repo)?;
        let pull_request = self.report.pull_request.as_ref();
        record.pull_request =
            pull_request.map(|pull| format!("Pull request #{}: {}", pull.number, pull.title));
        Ok(record.commit_message())
    }
}

fn refusal(command: &str, said: &str) -> Error {
    Error::new(format!("git {command} refused: {said}")).with_hint(AS_IT_WAS)
}
