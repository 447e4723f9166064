//! What each tool takes, and which workflow it calls. Doc comments on the fields of an input are its
//! description in the tool's schema.

use std::ffi::OsStr;
use std::sync::Arc;

use mergefix_engine::internal::Chooser;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::apply::{Interrupt, LaterEdits};
use crate::error::{Error, Result, unknown};
use crate::history::explain;
use crate::path::RepoPath;
use crate::plan::{Choice, PolicyChoice, Request};
use crate::policy::StrategySource;
use crate::record::Warnings;
use crate::repo::{Repo, Situation};
use crate::report::hunk_view::Folding;
use crate::report::{self, ReportRenderer};
use crate::verify::Subject;
use crate::workflow::predict::{PredictOptions, predict};
use crate::workflow::resolve::{self, ResolveOptions, Resolver};
use crate::workflow::verify::{VerifyOptions, verify};
use crate::workflow::{FrontEnd, OpenedRepo, undo};

/// The input of `plan`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PlanInput {
    /// Only these files and folders, from the repository's root.
    #[serde(default)]
    paths: Vec<String>,
}

/// The input of `resolve`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ResolveInput {
    /// Only these files and folders, from the repository's root.
    #[serde(default)]
    paths: Vec<String>,
    /// Also apply the suggestions, of which mergefix is not sure.
    #[serde(default)]
    accept_suggestions: bool,
    /// Give each file's diff, and change nothing.
    #[serde(default)]
    dry_run: bool,
}

/// The input of `open_hunks`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OpenHunksInput {
    /// Only these files and folders, from the repository's root.
    #[serde(default)]
    paths: Vec<String>,
    /// How many lines to give before and after each hunk. The default is 3.
    context: Option<u16>,
}

/// The input of `submit_hunk`. It needs either `text` or `choice`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SubmitHunkInput {
    /// The hunk's id, from `open_hunks`.
    id: String,
    /// The lines that replace the hunk, without its context. If `whole_file` is true, the whole file.
    text: Option<String>,
    /// ours, theirs, both, both-reversed or suggestion.
    choice: Option<String>,
}

/// The input of `verify`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct VerifyInput {
    /// Only these files and folders, from the repository's root.
    #[serde(default)]
    paths: Vec<String>,
    /// Also run the typecheck, lint, build and test that the policy names.
    #[serde(default)]
    checks: bool,
}

/// The input of `undo`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UndoInput {
    /// Reopen only these files and folders, from the repository's root.
    #[serde(default)]
    paths: Vec<String>,
}

/// The input of `predict`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PredictInput {
    /// The branches to compare HEAD with. The default is the policy's, or the default branch.
    #[serde(default)]
    refs: Vec<String>,
}

/// The tools. Each opens the repository anew, since the agent may have run git in between.
pub struct Tools {
    pub policy_choice: PolicyChoice,
    pub interrupt: Arc<Interrupt>,
}

impl Tools {
    pub fn plan(&self, input: PlanInput, warnings: &Warnings) -> Result<String> {
        let OpenedRepo {
            repo,
            situation,
            policy,
        } = self.open(repo_from_root()?, warnings)?;
        let mut request = request_for(&repo, &situation, &input.paths)?;
        request.names_missing_commits = true;
        let plan = resolve::plan(&repo, situation, &policy, &request, None)?;
        Ok(report::plan::json(&plan, &request))
    }

    pub fn resolve(&self, input: ResolveInput, warnings: &Warnings) -> Result<String> {
        let repo = repo_from_root()?;
        let lock = (!input.dry_run)
            .then(|| resolve::lock_and_recover(&repo, warnings))
            .transpose()?;
        let OpenedRepo {
            repo,
            situation,
            policy,
        } = self.open(repo, warnings)?;
        let mut request = request_for(&repo, &situation, &input.paths)?;
        request.accept_suggestions = input.accept_suggestions;
        let plan = resolve::plan(&repo, situation, &policy, &request, lock.as_ref())?;
        let result = match &lock {
            Some(lock) => {
                let resolver = Resolver {
                    repo: &repo,
                    lock,
                    policy: &policy,
                    front_end: self.front_end(warnings),
                };
                resolver.resolve(&plan, ResolveOptions::default())?
            }
            None => resolve::preview(&plan, ResolveOptions::default(), &ReportRenderer),
        };
        Ok(report::resolve::json(&plan, &result))
    }

    pub fn open_hunks(&self, input: OpenHunksInput, warnings: &Warnings) -> Result<String> {
        let OpenedRepo {
            repo,
            situation,
            policy,
        } = self.open(repo_from_root()?, warnings)?;
        let request = request_for(&repo, &situation, &input.paths)?;
        let plan = resolve::plan_to_explain(&repo, situation, &policy, &request)?;
        let context = input
            .context
            .map_or(Folding::default().context, usize::from);
        let mut explanation = explain(&repo, &plan, context)?;
        explanation.keep_only_open();
        Ok(report::explain::json(&explanation))
    }

    pub fn submit_hunk(&self, input: SubmitHunkInput, warnings: &Warnings) -> Result<String> {
        let choice = input.to_choice()?;
        let repo = repo_from_root()?;
        let lock = resolve::lock_and_recover(&repo, warnings)?;
        let OpenedRepo {
            repo,
            situation,
            policy,
        } = self.open(repo, warnings)?;
        let mut request = request_for(&repo, &situation, &[])?;

        let everything = resolve::plan_to_explain(&repo, situation, &policy, &request)?;
        if let Some(file) = everything.file_with_id(&input.id) {
            if let StrategySource::RequireManual { .. } = file.source {
                return Err(Error::new(format!(
                    "the policy keeps {} for a person [{}]",
                    file.path(),
                    file.source
                ))
                .with_hint("leave it in conflict, and tell the user"));
            }
            request.paths = [std::slice::from_ref(file.path()), &file.conflict.related].concat();
        }
        request.choices.chooser = Chooser::Agent;
        request.choices.made.insert(input.id, choice);
        let resolver = Resolver {
            repo: &repo,
            lock: &lock,
            policy: &policy,
            front_end: self.front_end(warnings),
        };
        let plan = resolver.plan_anew(&request)?;
        let result = resolver.resolve(&plan, ResolveOptions::default())?;
        Ok(report::resolve::choice_json(&plan, &result))
    }

    pub fn verify(&self, input: VerifyInput, warnings: &Warnings) -> Result<String> {
        let opened = self.open(repo_from_root()?, warnings)?;
        let options = VerifyOptions {
            subject: Subject::WorkTree,
            paths: repo_paths(&opened.repo, &input.paths)?,
            applies_fixes: false,
            runs_checks: input.checks,
        };
        Ok(report::verify::json(&verify(
            &opened,
            options,
            self.front_end(warnings),
        )?))
    }

    pub fn undo(&self, input: UndoInput, warnings: &Warnings) -> Result<String> {
        let repo = repo_from_root()?;
        let paths = repo_paths(&repo, &input.paths)?;
        Ok(report::undo::json(&undo::undo(
            &repo,
            &paths,
            LaterEdits::Refuse,
            self.front_end(warnings),
        )?))
    }

    pub fn predict(&self, input: PredictInput, warnings: &Warnings) -> Result<String> {
        let OpenedRepo { repo, policy, .. } = self.open(Repo::discover_any()?, warnings)?;
        let options = PredictOptions {
            refs: input.refs,
            fetches: false,
        };
        Ok(report::predict::json(&predict(repo, &policy, &options)?))
    }

    fn open(&self, repo: Repo, warnings: &Warnings) -> Result<OpenedRepo> {
        OpenedRepo::load(repo, &self.policy_choice, warnings)
    }

    fn front_end<'a>(&'a self, warnings: &'a Warnings) -> FrontEnd<'a> {
        FrontEnd {
            interrupt: &self.interrupt,
            renderer: &ReportRenderer,
            warnings,
        }
    }
}

impl SubmitHunkInput {
    fn to_choice(&self) -> Result<Choice> {
        match (&self.text, &self.choice) {
            (Some(text), None) => Choice::of_text(text.clone().into_bytes(), "text"),
            (None, Some(word)) => Choice::named(word).ok_or_else(|| {
                unknown(
                    "choice",
                    "choices",
                    word,
                    &Choice::NAMED.each_ref().map(Choice::name),
                )
            }),
            _ => Err(Error::new("submit_hunk needs either text or choice")
                .with_hint("give exactly one of them")),
        }
    }
}

/// An agent passes back the paths that it was given, and those are from the root, wherever the server
/// was started.
fn repo_from_root() -> Result<Repo> {
    let repo = Repo::discover()?;
    if repo.prefix().is_root() {
        Ok(repo)
    } else {
        Repo::open_at(repo.root())
    }
}

fn repo_paths(repo: &Repo, paths: &[String]) -> Result<Vec<RepoPath>> {
    paths
        .iter()
        .map(|path| repo.path_from_user(OsStr::new(path)))
        .collect()
}

fn request_for(repo: &Repo, situation: &Situation, paths: &[String]) -> Result<Request> {
    Ok(Request {
        paths: repo_paths(repo, paths)?,
        ..resolve::default_request(repo, &situation.operation)?
    })
}
