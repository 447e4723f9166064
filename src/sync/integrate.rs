//! The middle of a `sync`: merge or rebase, resolve, verify, check and commit.

use super::source::Source;
use super::{Wishes, checks, record};
use crate::apply::{self, Interrupt, Lock, Options};
use crate::error::{Error, Result};
use crate::plan::{Choices, Plan, Request};
use crate::policy::Policy;
use crate::repo::{OperationKind, Repo, Situation, TreeChange};
use crate::report::resolution::Resolution;
use crate::report::sync::SyncReport;
use crate::verify::{Subject, Verification};
use crate::words::count;

const AS_IT_WAS: &str = "everything is as it was; mend that, and run it again";

pub struct Integration<'a> {
    pub repo: &'a Repo,
    pub lock: &'a Lock,
    pub policy: &'a Policy,
    pub wishes: &'a Wishes,
    pub interrupt: &'a Interrupt,
    pub report: &'a mut SyncReport,
}

/// Why a sync stops short of its goal.
pub struct Stop {
    pub why: String,
    /// Whether the starting state comes back even without `--abort-on-failure`.
    pub always_aborts: bool,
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
        if self
            .repo
            .is_ancestor(&source.commit, &self.repo.commit("HEAD")?)?
        {
            self.report
                .steps
                .push(format!("already up to date with {}", source.revision));
            // What is about to be published is checked all the same.
            return if self.wishes.pushes {
                self.check()
            } else {
                Ok(None)
            };
        }
        let steps: [&dyn Fn(&mut Self) -> Step; 4] = [
            &|this| {
                if this.wishes.rebases {
                    this.rebase(source)
                } else {
                    this.merge(source)
                }
            },
            &|this| this.verify(source),
            &Self::check,
            &Self::commit,
        ];
        for step in steps {
            let stopped = step(self)?;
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

    fn resolve(&mut self, situation: Situation) -> Step {
        let conflicts = self.report.files.len() + situation.unmerged.len();
        if let Some(most) = self.wishes.most_conflicts.filter(|&most| conflicts > most) {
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
        let plan = Plan::build(
            self.repo,
            situation,
            self.policy,
            &Request {
                accept_suggestions: self.wishes.accepts_suggestions,
                choices,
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

    /// Only what this sync brought counts: a finding that was there before is not its doing.
    fn verify(&mut self, source: &Source) -> Step {
        let situation = Situation::current(self.repo)?;
        let touched = self.repo.staged_paths()?;
        // Git does not stop a rebase for two records with one number.
        let has_rebased = self.wishes.rebases && situation.operation.kind == OperationKind::None;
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
                || (finding.kind.spans_files()
                    && (!touched.is_empty() || rebased.iter().any(is_beside)))
        });
        let errors = findings
            .iter()
            .filter(|finding| finding.kind.is_error())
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
        self.report.checks = checked.results;
        if failed.is_empty() {
            Ok(None)
        } else {
            stop(format!("the {} check failed", failed.join(" and ")))
        }
    }

    fn commit(&mut self) -> Step {
        let is_merging = Situation::current(self.repo)?.operation.kind == OperationKind::Merge;
        if is_merging && !self.wishes.commits {
            return Ok(None);
        }
        if is_merging {
            let mut record = record::load(self.repo)?;
            record.pull_request = self
                .report
                .pull_request
                .as_ref()
                .map(|pull| format!("Pull request #{}: {}", pull.number, pull.title));
            if let Err(said) = self.repo.make_commit(&record.commit_message())? {
                return stop(format!("git commit failed: {said}"));
            }
            self.report
                .steps
                .push(format!("committed {}", self.repo.commit("HEAD")?.short()));
        }
        self.report.commit = Some(self.repo.commit("HEAD")?);
        Ok(None)
    }
}

fn refusal(command: &str, said: &str) -> Error {
    Error::new(format!("git {command} refused: {said}")).with_hint(AS_IT_WAS)
}
