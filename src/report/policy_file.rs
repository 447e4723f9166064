//! The text of the first `ci-config.yml`, which `init` writes. It is put together by hand and not
//! serialised, because its comments are half of its use.

use crate::history::{LearnedSetting, Lessons};
use crate::setup::{DetectedCheck, ProjectSurvey};
use crate::words::{count, one_line};

const CONFLICT_RESOLUTION: &str = "
conflict_resolution:
  # Lock files, generated files and numbered records need no rule.
  require_manual: []  # globs that always go to a person
";

const EXAMPLE_RULES: &str = "  \
  # rules:  # the first match decides; `mergefix init --learn` finds some in your history
  #   - paths: AUTHORS
  #     strategy: union
";

pub fn render(survey: &ProjectSurvey) -> String {
    let mut text = "# How mergefix resolves this project's conflicts".to_owned();
    if !survey.ecosystems.is_empty() {
        text += &format!(" ({})", survey.ecosystems.join(", "));
    }
    text += ". Every key is optional.\n\nmergefix_version: 1\n\n";
    text += "checks:  # what --checks runs: true for the usual command, or a command of your own\n";
    text.extend(survey.checks.iter().map(check_line));
    if let Some(branch) = &survey.default_branch {
        let branch = quoted(branch);
        text += &format!("\ndeploy_targets: [{branch}]  # what `predict` compares with\n");
    }
    text += CONFLICT_RESOLUTION;
    match &survey.lessons {
        Some(lessons) => text + &learned_settings(lessons),
        None => text + EXAMPLE_RULES,
    }
}

fn check_line(check: &DetectedCheck) -> String {
    let command = match &check.command {
        Some(command) => one_line(&command.to_string()),
        None => "no usual command was found".to_owned(),
    };
    format!(
        "  {}: {}  # {command}\n",
        check.kind,
        check.is_recommended()
    )
}

fn learned_settings(learned: &Lessons) -> String {
    let conflicts = count(learned.conflicts, "conflicted file");
    let basis = format!("{conflicts} in {}", count(learned.merges, "merge"));
    if learned.lessons.is_empty() {
        return format!("  # The {basis} support no further rule.\n");
    }
    let mut rules = String::new();
    let mut engine = String::new();
    let mut deletions = String::new();
    for lesson in &learned.lessons {
        let glob = quoted(&lesson.glob);
        let evidence = &lesson.evidence;
        match lesson.setting {
            LearnedSetting::Strategy(strategy) => {
                rules += &format!("    - paths: {glob}\n");
                rules += &format!("      strategy: {strategy}\n");
                rules += &format!("      reason: {evidence}\n");
            }
            LearnedSetting::Otherwise(side) => {
                rules += &format!("    - paths: {glob}\n");
                rules += "      strategy: auto\n";
                rules += &format!("      otherwise: {side}\n");
                rules += &format!("      reason: {evidence}\n");
            }
            LearnedSetting::Promote(rule) => {
                engine += &format!("    - paths: {glob}\n");
                engine += &format!("      promote: [{rule}]  # {evidence}\n");
            }
            LearnedSetting::AcceptDeletions => {
                deletions += &format!("    - {glob}  # {evidence}\n")
            }
        }
    }
    let mut text = format!("  # Learned from {basis}. Read each entry before you rely on it.\n");
    text += &list_under("rules:  # the first match decides", &rules);
    text += &list_under("engine:", &engine);
    text + &list_under("accept_deletions:", &deletions)
}

/// A key with no entries is left out.
fn list_under(key: &str, entries: &str) -> String {
    if entries.is_empty() {
        return String::new();
    }
    format!("  {key}\n{entries}")
}

/// A string in JSON's quoting is valid YAML too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
