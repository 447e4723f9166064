//! The output of `mergefix verify`: for the terminal, as JSON, and in two formats for CI.

mod github_actions;
mod sarif;

use serde_json::json;

pub use github_actions::github_actions;
pub use sarif::sarif;

use super::json::{self, document};
use super::screen::Screen;
use super::sections;
use super::style::{BAD, DOUBTFUL, GOOD, paint};
use crate::record::VerifyResult;
use crate::verify::{Finding, FindingKind, Subject};
use crate::words::count;

pub fn text(result: &VerifyResult, screen: &Screen) -> String {
    let findings = &result.verification.findings;
    let mut text = sections::fixed_files(&result.fixes.files, screen);
    text += &sections::checks(&result.checks);
    text += &sections::findings(findings, screen);
    if !text.is_empty() {
        text.push('\n');
    }
    text += &format!("{}\n", summary(result));
    if are_only_markers(findings) {
        text += "If a file shows markers on purpose, list it under \
            conflict_resolution.allow_markers in ci-config.yml.\n";
    }
    text + &sections::notes(&notes(result), screen)
}

fn summary(result: &VerifyResult) -> String {
    let verification = &result.verification;
    let place = match &verification.subject {
        Subject::WorkTree => "the work tree".to_owned(),
        Subject::Staged => "the index".to_owned(),
        Subject::Commit(commit) => format!("commit {}", commit.short()),
    };
    let findings = &verification.findings;
    let errors = findings
        .iter()
        .filter(|finding| finding.kind().is_error())
        .count();
    let warnings = findings.len() - errors + verification.other_warnings;
    let files = count(verification.files_read, "file");
    match (errors, warnings) {
        (0, 0) if notes(result).is_empty() => {
            format!(
                "{} nothing is wrong in the {files} of {place}.",
                paint(GOOD, "Clean:")
            )
        }
        (0, 0) => format!("No findings in the {files} of {place}, but see below."),
        (0, _) => format!(
            "{}, and no errors, in the {files} of {place}.",
            paint(DOUBTFUL, count(warnings, "warning"))
        ),
        (_, 0) => format!("{} in {place}.", paint(BAD, count(errors, "finding"))),
        (_, _) => format!(
            "{} in {place}; {}.",
            paint(BAD, count(errors, "finding")),
            count(warnings, "warning")
        ),
    }
}

fn are_only_markers(findings: &[Finding]) -> bool {
    !findings.is_empty()
        && findings
            .iter()
            .all(|finding| finding.kind() == FindingKind::Marker)
}

fn notes(result: &VerifyResult) -> Vec<String> {
    let mut notes = result.fixes.notes.clone();
    notes.extend(result.verification.notes.iter().cloned());
    notes
}

pub fn json(result: &VerifyResult) -> String {
    let verification = &result.verification;
    let subject = match &verification.subject {
        Subject::WorkTree => "work-tree",
        Subject::Staged => "staged",
        Subject::Commit(commit) => commit.as_str(),
    };
    document(json!({
        "success": verification.is_clean(),
        "subject": subject,
        "files_read": verification.files_read,
        "findings": json::findings(&verification.findings),
        "checks": result.checks,
        "fixed": json::fixed_files(&result.fixes.files),
        "notes": notes(result),
    }))
}
