//! Turning the parts of a plan into records, with their reasons put into words. The records are
//! what JSON output shows, and what is stored for `mergefix report`.

use super::operation::headline;
use super::overview;
use super::reason::hunks;
use crate::plan::{Assessment, FilePlan, Plan};
use crate::record::{
    AssessmentRecord, CommandRecord, DescribedFile, DescribedPlan, EditRecord, FileRecord,
    HunkRecord, OperationRecord,
};
use crate::repo::Operation;

pub fn plan(plan: &Plan) -> DescribedPlan {
    DescribedPlan {
        operation: operation(&plan.operation),
        files: plan.files.iter().map(|own| file(own, plan)).collect(),
        edits: edits(plan),
        commands: commands(plan),
        notes: notes(plan),
    }
}

pub fn operation(operation: &Operation) -> OperationRecord {
    OperationRecord::new(operation, headline(operation))
}

pub fn file(file: &FilePlan, plan: &Plan) -> FileRecord {
    let hunks = file.merge.as_ref().map(|merge| {
        HunkRecord::all(file.path(), merge, &file.decisions, |hunk| {
            hunks::verdict(hunk, &file.side_names)
        })
    });
    let described = DescribedFile {
        reason: file.reason().to_string(),
        strategy_source: file.source.to_string(),
        assessment: assessment(&file.assessment),
        hunks: hunks.unwrap_or_default(),
        overview: overview::describe(file, &plan.blobs),
    };
    FileRecord::planned(file, described)
}

pub fn assessment(assessment: &Assessment) -> AssessmentRecord {
    AssessmentRecord {
        category: assessment.category,
        impact: assessment.impact,
        impact_reason: assessment.impact_reason.to_string(),
        risk: assessment.risk,
        complexity: assessment.complexity,
        factors: assessment.factors.iter().map(ToString::to_string).collect(),
    }
}

/// The files, with those that need a person first.
pub fn files_by_priority(plan: &Plan) -> Vec<FileRecord> {
    plan.by_priority()
        .into_iter()
        .map(|own| file(own, plan))
        .collect()
}

pub fn edits(plan: &Plan) -> Vec<EditRecord> {
    let edits = plan.edits.iter().map(|edit| EditRecord {
        path: edit.path.clone(),
        reason: edit.reason().to_string(),
        diff: None,
    });
    edits.collect()
}

pub fn commands(plan: &Plan) -> Vec<CommandRecord> {
    let commands = plan.jobs.iter().map(|job| CommandRecord {
        line: job.line.to_string(),
        folder: job.folder.to_string(),
        files: job.files.clone(),
        source: job.source.to_string(),
    });
    commands.collect()
}

pub fn notes(plan: &Plan) -> Vec<String> {
    plan.notes.iter().map(ToString::to_string).collect()
}
