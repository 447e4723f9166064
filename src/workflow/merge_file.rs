//! `merge-file`: merging three versions of one file, as a merge driver or outside a repository.

use std::collections::BTreeMap;
use std::path::Path;

use mergefix_engine::internal::{Evidence, is_text, merge_with_evidence};
use mergefix_engine::{
    ConflictStyle, Hunk, Markers, Merge, Method, RuleSettings, Side, Sides, Verdict,
};

use super::front_end::Renderer;
use super::opened_repo::OpenedRepo;
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::{
    NotForEngine, PolicyChoice, engine_settings, evidence_for_driver, load_policy_file,
};
use crate::policy::{Policy, Scope, Strategy};
use crate::record::driver_log::{self, DriverEntry};
use crate::record::{ResolutionRecord, Warning, Warnings};
use crate::repo::{Attributes, Mode, ObjectId, Repo, SideNames, Stages, TreeEntry};

/// The strategies that need nothing but the three texts.
#[derive(Clone, Copy)]
pub enum TextStrategy {
    Auto,
    Union,
    /// Git's plain line merge.
    Lines,
    Prefer(Side),
}

impl TryFrom<Strategy> for TextStrategy {
    type Error = Error;

    fn try_from(strategy: Strategy) -> Result<Self> {
        match strategy {
            Strategy::Auto => Ok(Self::Auto),
            Strategy::Union => Ok(Self::Union),
            Strategy::Manual => Ok(Self::Lines),
            Strategy::Ours => Ok(Self::Prefer(Side::Ours)),
            Strategy::Theirs => Ok(Self::Prefer(Side::Theirs)),
            other => {
                let hint = "merge-file has auto, union, ours, theirs and manual; \
                    `mergefix resolve` has the rest";
                let message = format!("strategy {other} needs more than three files");
                Err(Error::new(message).with_hint(hint))
            }
        }
    }
}

/// Three versions of a file, and how to merge them.
pub struct FileToMerge<'a> {
    pub texts: Sides<&'a [u8]>,
    /// The file's name, which tells its language and which rules of the policy apply.
    pub path: &'a Path,
    /// `None` leaves it to the policy.
    pub strategy: Option<TextStrategy>,
    pub scope: Scope,
    pub accepts_suggestions: bool,
    /// The markers for conflicts that remain. Git's configuration decides their style.
    pub markers: Markers,
    pub policy_choice: &'a PolicyChoice,
    /// Whether git has asked for the merge. What is resolved is then recorded for `review`.
    pub is_for_git: bool,
}

/// The outcome of `merge-file`.
pub struct MergeFileResult {
    /// The merged file, with markers around any conflicts.
    pub text: Vec<u8>,
    pub is_resolved: bool,
    /// `None` if one version was taken whole.
    pub merge: Option<Merge>,
    pub limitation: Option<MergeLimitation>,
    pub side_names: SideNames,
}

/// Why the engine's rules were not used.
pub enum MergeLimitation {
    /// The file is binary, so our version stays.
    NotText,
    /// The policy gives the file to something else, for this reason. Only lines were merged.
    NotForEngine(NotForEngine),
    /// The policy is broken, so only lines were merged. Giving up is no option for a merge driver:
    /// git would keep our version, with no markers to show the conflict.
    PolicyUnusable(Error),
}

pub fn merge_file(
    file: &FileToMerge,
    renderer: &dyn Renderer,
    warnings: &Warnings,
) -> MergeFileResult {
    let whole_version = match (file.strategy, file.scope) {
        (Some(TextStrategy::Prefer(side)), Scope::File) => Some(*file.texts.side(side)),
        _ => file.texts.trivial(),
    };
    if let Some(text) = whole_version {
        return MergeFileResult {
            text: text.to_vec(),
            is_resolved: true,
            merge: None,
            limitation: None,
            side_names: file.side_names(),
        };
    }
    if !file.texts.into_array().into_iter().all(is_text) {
        return MergeFileResult {
            text: file.texts.ours.to_vec(),
            is_resolved: false,
            merge: None,
            limitation: Some(MergeLimitation::NotText),
            side_names: file.side_names(),
        };
    }
    let result = file.merge_texts(warnings);
    if file.is_for_git
        && let Err(error) = file.record(&result, renderer)
    {
        warnings.add(Warning::RecordNotSaved(error));
    }
    result
}

impl FileToMerge<'_> {
    fn merge_texts(&self, warnings: &Warnings) -> MergeFileResult {
        let strategy = self.strategy.unwrap_or(TextStrategy::Auto);
        let no_evidence = Evidence::default();
        let mut merge = self.merge(strategy, RuleSettings::default(), &no_evidence);
        let mut markers = self.markers.clone();
        let mut limitation = None;

        // Asking git takes longer than most merges, so it is done only where there are conflicts.
        if merge.hunks().next().is_some() {
            let repo = surrounding_repository();
            let style = repo
                .as_ref()
                .and_then(|repo| repo.config().get("merge.conflictstyle"));
            markers.style = ConflictStyle::from_config(style);
            let evidence = match (&repo, strategy) {
                (Some(repo), TextStrategy::Auto) => self.evidence(repo, &merge),
                _ => None,
            };
            match self.rule_settings(repo, warnings) {
                Ok(settings) if settings == RuleSettings::default() && evidence.is_none() => {}
                Ok(settings) => {
                    merge = self.merge(TextStrategy::Auto, settings, &evidence.unwrap_or_default());
                }
                Err(why) => {
                    merge = self.merge(TextStrategy::Lines, RuleSettings::default(), &no_evidence);
                    limitation = Some(why);
                }
            }
        }
        MergeFileResult {
            text: merge.render(&markers),
            is_resolved: merge.is_settled(),
            merge: Some(merge),
            limitation,
            side_names: self.side_names(),
        }
    }

    fn side_names(&self) -> SideNames {
        let labels = &self.markers.labels;
        SideNames::new(&labels.ours, &labels.theirs)
    }

    fn record(&self, result: &MergeFileResult, renderer: &dyn Renderer) -> Result<()> {
        let is_resolved = |hunk: &Hunk| matches!(hunk.verdict, Verdict::Settled(_));
        let Some(merge) = result
            .merge
            .as_ref()
            .filter(|merge| merge.hunks().any(is_resolved))
        else {
            return Ok(());
        };
        let Some(repo) = surrounding_repository() else {
            return Ok(());
        };
        let operation = repo.operation_calling_driver(&self.markers.labels)?;
        let Sides { base, ours, theirs } = self.texts;
        let [base_id, our_id, their_id, result_id] =
            &repo.store_blobs(&[base, ours, theirs, &result.text])?[..]
        else {
            return Ok(());
        };
        let path = repo.path_from_user(self.path.as_os_str())?;
        let in_head = operation
            .ours
            .commit
            .as_ref()
            .map(|head| repo.entry_in(head, &path))
            .transpose()?;
        let mode = in_head.flatten().map_or(Mode::File, |entry| entry.mode);
        let entry = |id: &ObjectId| {
            Some(TreeEntry {
                mode,
                id: id.clone(),
            })
        };
        let stages = Stages {
            merged: None,
            // Git gives a driver an empty base for a file that both sides added.
            base: entry(base_id).filter(|_| !base.is_empty()),
            ours: entry(our_id),
            theirs: entry(their_id),
        };
        let (conflicts, _) = repo.conflicts(BTreeMap::from([(path, stages)]), &operation)?;
        let names = operation.side_names();
        let mut record =
            ResolutionRecord::empty(&operation, renderer.describe_operation(&operation));
        record.add_files(
            conflicts
                .iter()
                .map(|conflict| renderer.describe_driver_merge(conflict, merge, &names)),
        );
        driver_log::append(
            &repo,
            &DriverEntry {
                record,
                result: result_id.clone(),
            },
        )
    }

    /// A driver that fails leaves no markers, so it does without evidence that it cannot read.
    fn evidence(&self, repo: &Repo, merge: &Merge) -> Option<Evidence> {
        let path = repo.path_from_user(self.path.as_os_str()).ok()?;
        evidence_for_driver(repo, &path, self.texts, merge).ok()?
    }

    fn merge(&self, strategy: TextStrategy, settings: RuleSettings, evidence: &Evidence) -> Merge {
        let settings = settings.accepting_suggestions(self.accepts_suggestions);
        let method = match strategy {
            TextStrategy::Auto => Method::Auto(&settings),
            TextStrategy::Union => Method::Union,
            TextStrategy::Lines => Method::Lines,
            TextStrategy::Prefer(side) => Method::Prefer(side),
        };
        merge_with_evidence(self.texts, &self.path.to_string_lossy(), method, evidence)
    }

    /// Which of the engine's rules the policy switches on for this file, or why none may be used.
    fn rule_settings(
        &self,
        repo: Option<Repo>,
        warnings: &Warnings,
    ) -> std::result::Result<RuleSettings, MergeLimitation> {
        if self.strategy.is_some() {
            return Ok(RuleSettings::default());
        }
        match self.find_policy(repo, warnings) {
            Ok(Some(found)) => {
                engine_settings(&found.policy, found.path, found.attributes, self.texts)
                    .map_err(MergeLimitation::NotForEngine)
            }
            Ok(None) => Ok(RuleSettings::default()),
            Err(error) => Err(MergeLimitation::PolicyUnusable(error)),
        }
    }

    /// Outside a repository, there is a policy only if `--config` names one.
    fn find_policy(
        &self,
        repo: Option<Repo>,
        warnings: &Warnings,
    ) -> Result<Option<PolicyForFile>> {
        let mut path = RepoPath::new(self.path.as_os_str().as_encoded_bytes());
        let mut attributes = Attributes::default();
        let policy = match (repo, &self.policy_choice.file) {
            (Some(repo), _) => {
                if let Ok(path_in_repo) = repo.path_from_user(self.path.as_os_str()) {
                    path = path_in_repo;
                    attributes = repo.attributes(&[&path])?.pop().unwrap_or_default();
                }
                OpenedRepo::load(repo, self.policy_choice, warnings)?.policy
            }
            (None, Some(policy_file)) => load_policy_file(policy_file)?,
            (None, None) => return Ok(None),
        };
        Ok(Some(PolicyForFile {
            policy,
            path,
            attributes,
        }))
    }
}

/// A policy, and what it needs to know about a file to choose its strategy.
struct PolicyForFile {
    policy: Policy,
    path: RepoPath,
    attributes: Attributes,
}

/// Looks for `.git` first, which saves starting git where there is no repository.
fn surrounding_repository() -> Option<Repo> {
    let here = std::env::current_dir().ok()?;
    let is_in_repository = here.ancestors().any(|folder| folder.join(".git").exists());
    if !is_in_repository {
        return None;
    }
    Repo::discover().ok()
}
