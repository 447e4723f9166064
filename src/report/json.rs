//! The JSON that programs read. Fields may be added; none may be renamed, removed or reinterpreted.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::apply::Undone;
use crate::error::Error;
use crate::merge::Side;
use crate::path::RepoPath;
use crate::plan::{Edit, FilePlan, Job, Plan};
use crate::repo::{ObjectId, Operation, OperationKind, Stages};
use crate::verify::{Subject, Verification};

pub const SCHEMA_VERSION: u32 = 1;

/// One document, with its `schema_version` first.
pub fn document(body: impl Serialize) -> String {
    #[derive(Serialize)]
    struct Versioned<T> {
        schema_version: u32,
        #[serde(flatten)]
        body: T,
    }
    // Every key here is a string, which is all that serialising can trip over.
    serde_json::to_string_pretty(&Versioned {
        schema_version: SCHEMA_VERSION,
        body,
    })
    .unwrap_or_default()
        + "\n"
}

#[derive(Clone, Serialize, Deserialize)]
pub struct OperationJson {
    pub kind: OperationKind,
    pub description: String,
    pub ours: PartyJson,
    pub theirs: PartyJson,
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
    /// `settled`, `partly`, `waits`, `edited` or `left`; after `resolve` also `failed`.
    pub result: String,
    pub reason: String,
    pub stages: Stages,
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

/// A change to a file that is not in conflict.
#[derive(Clone, Serialize, Deserialize)]
pub struct EditJson {
    pub path: RepoPath,
    pub reason: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diff: Option<String>,
}

impl From<&Edit> for EditJson {
    fn from(edit: &Edit) -> Self {
        Self {
            path: edit.path.clone(),
            reason: edit.reason.clone(),
            diff: None,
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
            reason: file.reason(),
            stages: file.conflict.stages.clone(),
            diff: None,
            has_suggestion: file.has_suggestion(),
            deleted_by: file
                .whereabouts
                .as_ref()
                .and_then(|found| Some(found.deleted_by.as_ref()?.id.clone())),
            candidates: file
                .whereabouts
                .iter()
                .flat_map(|found| &found.candidates)
                .map(|(path, _)| path.clone())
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
            source: job.source.clone(),
        }
    }
}

pub fn plan(plan: &Plan) -> String {
    document(json!({
        "operation": OperationJson::from(&plan.operation),
        "files": plan.files.iter().map(FileJson::from).collect::<Vec<_>>(),
        "edits": plan.edits.iter().map(EditJson::from).collect::<Vec<_>>(),
        "notes": plan.notes,
        "commands": plan.jobs.iter().map(CommandJson::from).collect::<Vec<_>>(),
    }))
}

pub fn verification(verification: &Verification) -> String {
    let findings = verification.findings.iter().map(|finding| json!({ "kind": finding.kind, "path": finding.path, "line": finding.line, "message": finding.message }));
    let subject = match &verification.subject {
        Subject::WorkTree => "work-tree",
        Subject::Staged => "staged",
        Subject::Commit(commit) => commit.as_str(),
    };
    document(
        json!({ "success": verification.findings.is_empty(), "subject": subject, "files_read": verification.files_read, "findings": findings.collect::<Vec<_>>() }),
    )
}

pub fn undone(undone: &Undone, message: &str) -> String {
    let backups: Vec<Value> = undone
        .backups
        .iter()
        .map(|(path, backup)| json!({ "path": path, "backup": backup }))
        .collect();
    document(
        json!({ "success": true, "message": message, "files_restored": undone.restored, "backups": backups }),
    )
}

pub fn error(error: &Error) -> String {
    document(
        json!({ "success": false, "message": error.to_string(), "error": { "message": error.to_string(), "hint": error.hint() } }),
    )
}
