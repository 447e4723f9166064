//! What a policy and the built-in rules say about a path that is not in conflict.

use super::{Policy, Scope, Strategy};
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

impl Policy {
    /// Whether one side's version of `path` is taken whole, dropping the other's changes on purpose.
    pub fn takes_whole_side_at(&self, path: &RepoPath) -> bool {
        let rule = self.rules.iter().find(|rule| rule.paths.matches(path));
        !self.require_manual.matches(path)
            && rule.map_or(self.default.pick().is_some(), |rule| {
                rule.strategy.pick().is_some() && rule.scope == Scope::File
            })
    }

    /// Whether two files like `path` must not share a number. Any other rule for them says no.
    pub fn numbers_records_at(&self, path: &RepoPath) -> bool {
        let rule = self.rules.iter().find(|rule| rule.paths.matches(path));
        rule.map_or_else(
            || is_usual_record(path),
            |rule| rule.strategy == Strategy::Renumber,
        )
    }
}
