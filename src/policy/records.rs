//! The places where numbered records are recognised without a rule.

use crate::path::RepoPath;

const DECISION_FOLDERS: [&str; 6] = [
    "adr",
    "adrs",
    "decisions",
    "decision-records",
    "decision-log",
    "architecture-decisions",
];
const MIGRATION_FOLDERS: [&str; 3] = ["migrations", "migration", "migrate"];
const LOGS: [&str; 3] = ["decisions.md", "decision-log.md", "decision_log.md"];

/// Whether `path` lies where projects usually keep numbered records.
pub fn is_usual_record(path: &RepoPath) -> bool {
    let path = path.to_lossy().to_lowercase();
    let mut names = path.rsplit('/');
    let name = names.next().unwrap_or_default();
    let folders: Vec<&str> = names.take(2).collect();
    let lies_in = |usual: &[&str]| folders.iter().any(|folder| usual.contains(folder));
    let is_prose = [".md", ".mdx", ".rst", ".adoc", ".txt"]
        .iter()
        .any(|extension| name.ends_with(extension));
    LOGS.contains(&name)
        || (is_prose && lies_in(&DECISION_FOLDERS))
        || (name.ends_with(".sql") && lies_in(&MIGRATION_FOLDERS))
}
