//! Turning the parts of a plan into records, with their reasons put into words. The records are
//! what JSON output shows, and what is stored for `mergefix report`.

use super::operation::headline;
use crate::plan::{Assessment, FilePlan, Plan};
use crate::record::{
    AssessmentRecord, CommandRecord, DescribedPlan, EditRecord, FileRecord, OperationRecord,
};
use crate::repo::Operation;

pub fn plan(plan: &Plan) -> DescribedPlan {
    DescribedPlan {
        operation: operation(&plan.operation),
        files: plan.files.iter().map(file).collect(),
        edits: edits(plan),
        commands: commands(plan),
        notes: notes(plan),
    }
}

pub fn operation(operation: &Operation) -> OperationRecord {
    OperationRecord::new(operation, headline(operation))
}

pub fn file(file: &FilePlan) -> FileRecord {
    let reason = file.reason().to_string();
    FileRecord::planned(
        file,
        reason,
        file.source.to_string(),
        assessment(&file.assessment),
    )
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
    plan.by_priority().into_iter().map(file).collect()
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
