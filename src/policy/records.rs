//! Recognises numbered records by where projects usually keep them, so that they need no rule.

use crate::path::RepoPath;

const DECISION_FOLDERS: [&str; 6] = [
    "adr",
    "adrs",
    "decisions",
    "decision-records",
    "decision-log",
    "architecture-decisions",
];
const DECISION_EXTENSIONS: [&str; 5] = [".md", ".mdx", ".rst", ".adoc", ".txt"];
const MIGRATION_FOLDERS: [&str; 3] = ["migrations", "migration", "migrate"];
/// Files that hold all the decisions of a project.
const LOGS: [&str; 3] = ["decisions.md", "decision-log.md", "decision_log.md"];
/// A record may have a folder of its own, as in `migrations/0012_users/up.sql`.
const MAX_FOLDERS_UP: usize = 2;

/// Whether `path` is a decision log, a decision record or an SQL migration in a usual place.
pub fn is_usual_record(path: &RepoPath) -> bool {
    let path = path.to_lossy().to_lowercase();
    let mut names = path.rsplit('/');
    let file_name = names.next().unwrap_or_default();
    let mut folders = names.take(MAX_FOLDERS_UP);
    if LOGS.contains(&file_name) {
        true
    } else if DECISION_EXTENSIONS
        .iter()
        .any(|extension| file_name.ends_with(extension))
    {
        folders.any(|folder| DECISION_FOLDERS.contains(&folder))
    } else if file_name.ends_with(".sql") {
        folders.any(|folder| MIGRATION_FOLDERS.contains(&folder))
    } else {
        false
    }
}
