//! A plan that was saved as JSON and reviewed. Only its strategies are taken from it: results are
//! worked out again, and commands come from the policy.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::policy::{Scope, Strategy};
use crate::repo::{Repo, Stages};
use crate::words::some_of;

const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Debug)]
pub struct SavedPlan {
    /// The paths that it was made for; none means all.
    pub paths: Vec<RepoPath>,
    pub accept_suggestions: bool,
    /// The ids of the remembered choices that the plan shows.
    pub choices: BTreeSet<String>,
    pub(in crate::plan) files: BTreeMap<RepoPath, SavedFile>,
}

#[derive(Clone, Debug)]
pub(in crate::plan) struct SavedFile {
    pub strategy: Strategy,
    pub scope: Scope,
    stages: Stages,
}

#[derive(Deserialize)]
struct Document {
    #[serde(default)]
    paths: Vec<RepoPath>,
    #[serde(default)]
    accept_suggestions: bool,
    files: Vec<WrittenFile>,
}

#[derive(Deserialize)]
struct WrittenFile {
    path: RepoPath,
    strategy: String,
    scope: Option<String>,
    stages: Stages,
    #[serde(default)]
    choices: Vec<WrittenChoice>,
}

#[derive(Deserialize)]
struct WrittenChoice {
    id: String,
}

impl SavedPlan {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let unreadable = |cause: serde_json::Error| {
            Error::new(format!("not a plan: {cause}"))
                .with_hint("save one with `mergefix plan --format json --out FILE`")
        };
        // Windows shells redirect into UTF-16.
        let (text, ..) = encoding_rs::UTF_8.decode(bytes);
        let json: serde_json::Value = serde_json::from_str(&text).map_err(unreadable)?;
        if let Some(version) = json["schema_version"]
            .as_u64()
            .filter(|&version| version > FORMAT_VERSION.into())
        {
            return Err(Error::new(format!(
                "this mergefix reads plans of format {FORMAT_VERSION}, not {version}"
            ))
            .with_hint("upgrade mergefix"));
        }
        let document: Document = serde_json::from_str(&text).map_err(unreadable)?;
        let mut named = document
            .files
            .iter()
            .map(|file| &file.path)
            .chain(document.paths.iter().filter(|path| !path.is_root()));
        if let Some(path) = named.find(|path| !path.is_safe()) {
            return Err(
                Error::new(format!("{path} is not a path inside the work tree"))
                    .with_hint("save the plan again, and change only its strategies"),
            );
        }
        let choices = document.files.iter().flat_map(|file| &file.choices);
        let choices = choices.map(|choice| choice.id.clone()).collect();
        let files = document.files.into_iter().map(|file| {
            let words = file.strategy.parse::<Strategy>().and_then(|strategy| {
                Ok((
                    strategy,
                    file.scope.as_deref().map_or(Ok(Scope::File), str::parse)?,
                ))
            });
            let (strategy, scope) = words.map_err(|error| error.within(&file.path))?;
            Ok((
                file.path,
                SavedFile {
                    strategy,
                    scope,
                    stages: file.stages,
                },
            ))
        });
        Ok(Self {
            paths: document.paths,
            accept_suggestions: document.accept_suggestions,
            choices,
            files: files.collect::<Result<_>>()?,
        })
    }

    /// Fails unless the index holds just what was reviewed.
    pub(in crate::plan) fn require_current(&self, repo: &Repo) -> Result<()> {
        let current = repo.stages_of(&self.files.keys().collect::<Vec<_>>())?;
        let stale: Vec<&RepoPath> = self
            .files
            .iter()
            .filter(|(path, file)| current.get(*path).unwrap_or(&Stages::default()) != &file.stages)
            .map(|(path, _)| path)
            .collect();
        if stale.is_empty() {
            return Ok(());
        }
        Err(Error::new(format!(
            "the plan is out of date: the stages of {} no longer match; nothing was changed",
            some_of(stale)
        ))
        .with_hint("save a new plan with `mergefix plan --out FILE.json`, and review that"))
    }
}
