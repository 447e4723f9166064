//! The policy that `init` writes.

use crate::history::{LearnedSetting, Lessons};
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
        Some(lessons) => text += &learned(lessons),
        None => {
            text += "  # rules:  # the first match decides; `mergefix init --learn` finds some in \
             your history\n  #   - paths: AUTHORS\n  #     strategy: union\n"
        }
    }
    text
}

fn learned(
    Lessons {
        lessons,
        conflicts,
        merges,
        ..
    }: &Lessons,
) -> String {
    let basis = format!(
        "{} in {}",
        count(*conflicts, "conflicted file"),
        count(*merges, "merge")
    );
    if lessons.is_empty() {
        return format!("  # The {basis} support no further rule.\n");
    }
    let (mut rules, mut engine, mut deletions) = (String::new(), String::new(), String::new());
    for lesson in lessons {
        let (glob, evidence) = (quoted(&lesson.glob), &lesson.evidence);
        match lesson.setting {
            LearnedSetting::Strategy(strategy) => {
                rules += &format!(
                    "    - paths: {glob}\n      strategy: {strategy}\n      reason: {evidence}\n"
                )
            }
            LearnedSetting::Otherwise(side) => {
                rules += &format!(
                    "    - paths: {glob}\n      strategy: auto\n      otherwise: {side}\n      reason: {evidence}\n"
                )
            }
            LearnedSetting::Promote(rule) => {
                engine += &format!("    - paths: {glob}\n      promote: [{rule}]  # {evidence}\n")
            }
            LearnedSetting::AcceptDeletions => {
                deletions += &format!("    - {glob}  # {evidence}\n")
            }
        }
    }
    let sections = [
        ("rules:  # the first match decides", rules),
        ("engine:", engine),
        ("accept_deletions:", deletions),
    ];
    let sections: String = sections
        .iter()
        .filter(|(_, entries)| !entries.is_empty())
        .map(|(key, entries)| format!("  {key}\n{entries}"))
        .collect();
    format!("  # Learned from {basis}. Read each entry before you rely on it.\n{sections}")
}
