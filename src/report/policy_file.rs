//! The policy that `init` writes.

use crate::history::Lessons;
use crate::policy::CheckKind;
use crate::words::{count, one_line};

/// What `init` found out about the project.
pub struct Findings {
    pub ecosystems: Vec<&'static str>,
    /// Each check, with the command that `true` stands for.
    pub checks: Vec<(CheckKind, Option<String>)>,
    pub default_branch: Option<String>,
    pub lessons: Option<Lessons>,
}

/// JSON's quoting is YAML's too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub fn render(findings: &Findings) -> String {
    let project = if findings.ecosystems.is_empty() {
        String::new()
    } else {
        format!(" ({})", findings.ecosystems.join(", "))
    };
    let mut text = format!(
        "# How mergefix settles this project's conflicts{project}. Every key is optional.\n\nmergefix_version: 1\n\n"
    );
    text += "checks:  # what --checks runs: true for the usual command, or a command of your own\n";
    for (kind, command) in &findings.checks {
        // Building is slow, and the other checks imply most of it.
        let is_on = command.is_some() && *kind != CheckKind::Build;
        text += &format!(
            "  {kind}: {is_on}  # {}\n",
            command
                .as_deref()
                .map_or("no usual command was found".to_owned(), one_line)
        );
    }
    if let Some(branch) = &findings.default_branch {
        text += &format!(
            "\ndeploy_targets: [{}]  # what `predict` compares with\n",
            quoted(branch)
        );
    }
    text += "\nconflict_resolution:\n  # Lock files, generated files and numbered records need no rule.\n";
    text += "  require_manual: []  # globs that always go to a person\n";
    match &findings.lessons {
        Some(lessons) => {
            let basis = format!(
                "{} in {}",
                count(lessons.conflicts, "conflicted file"),
                count(lessons.merges, "merge")
            );
            text += &if lessons.rules.is_empty() {
                format!("  # The {basis} support no further rule.\n")
            } else {
                format!(
                    "  # Learned from {basis}. Read each before you rely on it; the first match decides.\n  rules:\n"
                )
            };
            for lesson in &lessons.rules {
                text += &format!("    - paths: {}\n", quoted(&lesson.glob));
                text.extend(lesson.keys.iter().map(|key| format!("      {key}\n")));
                text += &format!("      reason: {}\n", lesson.evidence);
            }
        }
        None => {
            text += "  # rules:  # the first match decides; `mergefix init --learn` finds some in your history\n  #   - paths: AUTHORS\n  #     strategy: union\n"
        }
    }
    text
}
