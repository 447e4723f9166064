//! The JSON that programs read. Fields may be added; none may be renamed, removed or reinterpreted.

use mergefix_engine::{Merge, Side, Verdict};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::reason::AssessmentJson;
use crate::apply::Undone;
use crate::error::Error;
use crate::path::RepoPath;
use crate::plan::{FilePlan, Job, Plan, RelatedEdit, Request, WrittenBy, file_id, hunk_ids};
use crate::policy::{Scope, Strategy};
use crate::repo::{Conflict, ObjectId, Operation, OperationKind, Stages, digest};

pub const SCHEMA_VERSION: u32 = 1;

/// One document, with its `schema_version` first.
pub fn document(body: impl Serialize) -> String {
    #[derive(Serialize)]
    struct Versioned<T> {
        schema_version: u32,
        #[serde(flatten)]
        body: T,
    }
    bare(Versioned {
        schema_version: SCHEMA_VERSION,
        body,
    })
}

/// A document in another program's schema.
pub fn bare(body: impl Serialize) -> String {
    // Every key here is a string, which is all that serialising can trip over.
    let json = serde_json::to_string_pretty(&body).unwrap_or_default();
    // JSON allows these in a string as they are, but a terminal may act on them.
    let is_unsafe = |character: char| character > '~' && character.is_control();
    if json.contains(is_unsafe) {
        return json
            .chars()
            .map(|character| {
                if is_unsafe(character) {
                    format!("\\u{:04x}", u32::from(character))
                } else {
                    character.to_string()
                }
            })
            .collect::<String>()
            + "\n";
    }
    json + "\n"
}

#[derive(Clone, Serialize, Deserialize)]
pub struct OperationJson {
    pub kind: OperationKind,
    pub description: String,
    pub ours: PartyJson,
    pub theirs: PartyJson,
    /// Where the operation fixes it; in a merge it is the merge base.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub base: Option<ObjectId>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PartyJson {
    pub name: String,
    pub commit: Option<ObjectId>,
    /// `branch` or `upstream`, where that can be told.
    pub role: Option<String>,
}

impl From<&Operation> for OperationJson {
    fn from(operation: &Operation) -> Self {
        let [ours, theirs] = Side::BOTH.map(|side| PartyJson {
            name: operation.party(side).name.clone(),
            commit: operation.party(side).commit.clone(),
            role: operation
                .own_side
                .map(|own| if own == side { "branch" } else { "upstream" }.to_owned()),
        });
        Self {
            kind: operation.kind,
            description: super::headline(operation),
            base: operation.fixed_base.clone(),
            ours,
            theirs,
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct FileJson {
    pub path: RepoPath,
    pub conflict: String,
    pub strategy: String,
    pub scope: String,
    pub resolves: bool,
    /// `settled`, `partly`, `unstaged`, `waits`, `edited` or `left`; after `resolve` also `failed`.
    pub result: String,
    pub reason: String,
    /// For `--choose`, to decide the file as a whole.
    pub id: String,
    #[serde(flatten)]
    pub assessment: AssessmentJson,
    pub stages: Stages,
    pub hunks: Vec<HunkJson>,
    /// The SHA-256 of the result, if all of it is the engine's and passed its audit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub audited_digest: Option<String>,
    /// Whether the resolution is one that `git rerere` replayed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub by_rerere: bool,
    /// What a person chose in it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<ChoiceJson>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diff: Option<String>,
    /// Whether `--accept-suggestions` would settle more of it.
    #[serde(default)]
    pub has_suggestion: bool,
    /// For a deleted file: the commit that deleted it, where its code went, and the copy of its changed version.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deleted_by: Option<ObjectId>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub candidates: Vec<RepoPath>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub backup: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct ChoiceJson {
    pub id: String,
    pub choice: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct HunkJson {
    pub id: String,
    /// `settled`, `suggested` or `left`.
    pub status: String,
    /// The rule that settled it.
    pub rule: Option<String>,
    pub reason: String,
    pub lines: LinesJson,
}

/// Where a hunk starts and ends in each version, counted from 0, the end excluded.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct LinesJson {
    pub base: [usize; 2],
    pub ours: [usize; 2],
    pub theirs: [usize; 2],
}

impl HunkJson {
    pub fn all(path: &RepoPath, merge: &Merge) -> Vec<Self> {
        let hunks = merge.hunks().zip(hunk_ids(path, merge)).map(|(hunk, id)| {
            let (status, rule, reason) = match &hunk.verdict {
                Verdict::Settled(resolution) => (
                    "settled",
                    Some(resolution.rule.to_string()),
                    resolution.reason.to_string(),
                ),
                Verdict::Suggested(resolution) => (
                    "suggested",
                    None,
                    format!("{}: {}", resolution.rule, resolution.reason),
                ),
                Verdict::Left { reason } => ("left", None, reason.to_string()),
            };
            let [base, ours, theirs] = hunk
                .lines
                .as_ref()
                .map(|lines| [lines.start, lines.end])
                .into_array();
            Self {
                id,
                status: status.to_owned(),
                rule,
                reason,
                lines: LinesJson { base, ours, theirs },
            }
        });
        hunks.collect()
    }
}

/// A change to a file that is not in conflict.
#[derive(Clone, Serialize, Deserialize)]
pub struct EditJson {
    pub path: RepoPath,
    pub reason: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diff: Option<String>,
}

impl From<&RelatedEdit> for EditJson {
    fn from(edit: &RelatedEdit) -> Self {
        Self {
            path: edit.path.clone(),
            reason: edit.reason().to_string(),
            diff: None,
        }
    }
}

impl FileJson {
    /// A conflict that no run of `resolve` was asked about.
    pub fn unplanned(conflict: &Conflict) -> Self {
        Self {
            path: conflict.path.clone(),
            conflict: conflict.kind.name().to_owned(),
            strategy: Strategy::Manual.to_string(),
            scope: Scope::File.to_string(),
            resolves: false,
            result: "left".to_owned(),
            reason: "mergefix was not run on it".to_owned(),
            id: file_id(conflict),
            assessment: AssessmentJson::default(),
            stages: conflict.stages.clone(),
            hunks: Vec::new(),
            audited_digest: None,
            by_rerere: false,
            choices: Vec::new(),
            diff: None,
            has_suggestion: false,
            deleted_by: None,
            candidates: Vec::new(),
            backup: None,
        }
    }
}

impl From<&FilePlan> for FileJson {
    fn from(file: &FilePlan) -> Self {
        Self {
            path: file.path().clone(),
            conflict: file.conflict.kind.name().to_owned(),
            strategy: file.strategy.to_string(),
            scope: file.scope.to_string(),
            resolves: file.resolves(),
            result: super::plan_text::result(file).1.to_owned(),
            reason: file.reason().to_string(),
            id: file_id(&file.conflict),
            audited_digest: file.audited_text().map(digest),
            by_rerere: file.written_by == Some(WrittenBy::Rerere),
            assessment: AssessmentJson::from(&file.assessment),
            stages: file.conflict.indexed().clone(),
            hunks: file
                .merge
                .as_ref()
                .map(|merge| HunkJson::all(file.path(), merge))
                .unwrap_or_default(),
            choices: file
                .decisions
                .iter()
                .map(|made| ChoiceJson {
                    id: made.id.clone(),
                    choice: made.choice.name().to_owned(),
                })
                .collect(),
            diff: None,
            has_suggestion: file.has_suggestion(),
            deleted_by: file
                .moved_to()
                .and_then(|found| Some(found.deleted_by.as_ref()?.id.clone())),
            candidates: file
                .moved_to()
                .into_iter()
                .flat_map(|found| &found.candidates)
                .map(|home| home.path.clone())
                .collect(),
            backup: None,
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct CommandJson {
    pub run: String,
    pub cwd: String,
    pub files: Vec<RepoPath>,
    pub source: String,
}

impl From<&Job> for CommandJson {
    fn from(job: &Job) -> Self {
        Self {
            run: job.line.to_string(),
            cwd: job.folder.to_string(),
            files: job.files.clone(),
            source: job.source.to_string(),
        }
    }
}

pub fn plan(plan: &Plan, request: &Request) -> String {
    document(json!({
        "operation": OperationJson::from(&plan.operation),
        "paths": request.paths,
        "accept_suggestions": request.accept_suggestions,
        "files": plan.by_priority().into_iter().map(FileJson::from).collect::<Vec<_>>(),
        "edits": plan.edits.iter().map(EditJson::from).collect::<Vec<_>>(),
        "notes": plan.notes.iter().map(ToString::to_string).collect::<Vec<_>>(),
        "commands": plan.jobs.iter().map(CommandJson::from).collect::<Vec<_>>(),
    }))
}

pub fn undone(undone: &Undone, message: &str) -> String {
    let backups: Vec<Value> = undone
        .backups
        .iter()
        .map(|backup| json!({ "path": backup.path, "backup": backup.place }))
        .collect();
    document(json!({
        "success": true,
        "message": message,
        "files_restored": undone.restored,
        "backups": backups,
    }))
}

pub fn error(error: &Error) -> String {
    document(json!({
        "success": false,
        "message": error.to_string(),
        "error": { "message": error.to_string(), "hint": error.hint() },
    }))
}
