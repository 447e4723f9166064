//! Reads a plan that was saved as JSON and reviewed.
//!
//! Only its strategies are taken from it. Results are worked out again and commands come from the
//! policy, so an edited plan cannot make mergefix write or run anything of its own.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::policy::{Scope, Strategy};
use crate::repo::{Repo, Stages};
use crate::words::some_of;

/// The highest `schema_version` that can be read.
const FORMAT_VERSION: u64 = 1;

/// What a saved plan asks for.
#[derive(Clone, Debug)]
pub struct SavedPlan {
    /// The paths that it was made for. If there are none, that is every conflict.
    pub paths: Vec<RepoPath>,
    pub accept_suggestions: bool,
    /// The ids of the remembered choices that the plan shows.
    pub choices: BTreeSet<String>,
    pub(in crate::plan) files: BTreeMap<RepoPath, ReviewedFile>,
}

/// What a saved plan asks for one file.
#[derive(Clone, Debug)]
pub(in crate::plan) struct ReviewedFile {
    pub strategy: Strategy,
    pub scope: Scope,
    /// The versions that were in conflict when the plan was saved.
    stages: Stages,
}

/// The fields of the JSON document that are read.
#[derive(Deserialize)]
struct WrittenPlan {
    #[serde(default)]
    paths: Vec<RepoPath>,
    #[serde(default)]
    accept_suggestions: bool,
    files: Vec<WrittenFile>,
}

/// One of the document's `files`.
#[derive(Deserialize)]
struct WrittenFile {
    path: RepoPath,
    strategy: String,
    scope: Option<String>,
    stages: Stages,
    #[serde(default)]
    choices: Vec<WrittenChoice>,
}

/// One of a file's `choices`.
#[derive(Deserialize)]
struct WrittenChoice {
    id: String,
}

impl SavedPlan {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let document = WrittenPlan::parse(bytes)?;
        document.require_safe_paths()?;
        let mut choices = BTreeSet::new();
        let mut files = BTreeMap::new();
        for file in document.files {
            let reviewed = file.reviewed().map_err(|error| error.within(&file.path))?;
            choices.extend(file.choices.into_iter().map(|choice| choice.id));
            files.insert(file.path, reviewed);
        }
        Ok(Self {
            paths: document.paths,
            accept_suggestions: document.accept_suggestions,
            choices,
            files,
        })
    }

    /// Fails unless the index holds just the versions that were reviewed.
    pub(in crate::plan) fn require_current(&self, repo: &Repo) -> Result<()> {
        let mut current = repo.stages_of(&Vec::from_iter(self.files.keys()))?;
        let mut stale = Vec::new();
        for (path, file) in &self.files {
            if current.remove(path).unwrap_or_default() != file.stages {
                stale.push(path);
            }
        }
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

impl WrittenPlan {
    fn parse(bytes: &[u8]) -> Result<Self> {
        // Windows shells redirect into UTF-16. This decoder follows the byte-order mark.
        let (text, ..) = encoding_rs::UTF_8.decode(bytes);
        // The version is read first, since a later format may not have the same fields.
        let json: serde_json::Value = serde_json::from_str(&text).map_err(not_a_plan)?;
        if let Some(version) = json["schema_version"].as_u64()
            && version > FORMAT_VERSION
        {
            let message =
                format!("this mergefix reads plans of format {FORMAT_VERSION}, not {version}");
            return Err(Error::new(message).with_hint("upgrade mergefix"));
        }
        serde_json::from_str(&text).map_err(not_a_plan)
    }

    fn require_safe_paths(&self) -> Result<()> {
        let of_files = self.files.iter().map(|file| &file.path);
        let named = self.paths.iter().filter(|path| !path.is_root());
        match of_files.chain(named).find(|path| !path.is_safe()) {
            None => Ok(()),
            Some(path) => Err(
                Error::new(format!("{path} is not a path inside the work tree"))
                    .with_hint("save the plan again, and change only its strategies"),
            ),
        }
    }
}

impl WrittenFile {
    fn reviewed(&self) -> Result<ReviewedFile> {
        Ok(ReviewedFile {
            strategy: self.strategy.parse()?,
            scope: match &self.scope {
                Some(scope) => scope.parse()?,
                None => Scope::File,
            },
            stages: self.stages.clone(),
        })
    }
}

fn not_a_plan(cause: serde_json::Error) -> Error {
    Error::new(format!("not a plan: {cause}"))
        .with_hint("save one with `mergefix plan --format json --out FILE`")
}
