//! Findings: as `path:line: message` for editors, as JSON, and as annotations for CI.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::finding::{kind_name, kind_summary};
use super::json::{bare, document};
use super::resolution::CheckJson;
use super::style::{BAD, DOUBTFUL, FAINT, GOOD, PLAIN, STRONG, paint};
use super::{Screen, plan_text};
use crate::path::RepoPath;
use crate::verify::{Finding, FindingKind, Subject, Verification};
use crate::words::{count, printable};

/// What `--fix` did.
#[derive(Default)]
pub struct Fixes {
    /// Each file that changed, with the switch that changed it.
    pub files: Vec<(RepoPath, &'static str)>,
    pub notes: Vec<String>,
}

pub struct VerifyReport {
    pub verification: Verification,
    pub checks: Vec<CheckJson>,
    pub fixes: Fixes,
}

fn severity(kind: FindingKind) -> &'static str {
    if kind.is_error() { "error" } else { "warning" }
}

pub fn finding_lines(findings: &[Finding], screen: &Screen) -> String {
    let lines = findings.iter().map(|finding| {
        let place = if finding.path.is_root() {
            String::new()
        } else {
            paint(
                STRONG,
                format!("{}:{}", screen.path(&finding.path), finding.line),
            ) + ": "
        };
        let warning = if finding.kind().is_error() {
            String::new()
        } else {
            paint(DOUBTFUL, "warning: ")
        };
        format!("{place}{warning}{}\n", paint(PLAIN, &finding.problem))
    });
    lines.collect()
}

pub(super) fn check_lines(checks: &[CheckJson]) -> String {
    let lines = checks.iter().map(|check| {
        let verdict = if check.passed {
            paint(GOOD, "passed")
        } else {
            paint(BAD, "failed")
        };
        let output: String = check
            .output
            .lines()
            .map(|line| format!("  {} {}\n", paint(FAINT, "|"), printable(line)))
            .collect();
        format!(
            "{verdict} {}\n{output}",
            paint(PLAIN, format!("{}: `{}`", check.name, check.run))
        )
    });
    lines.collect()
}

pub(super) fn finding_json(finding: &Finding) -> Value {
    json!({
        "kind": kind_name(finding.kind()),
        "severity": severity(finding.kind()),
        "path": finding.path,
        "line": finding.line,
        "message": finding.problem.to_string(),
    })
}

fn uri(path: &RepoPath) -> String {
    let encode = |&byte: &u8| {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    if path.is_root() {
        ".".to_owned()
    } else {
        path.as_bytes().iter().map(encode).collect()
    }
}

/// In a SARIF message, `{0}` is a placeholder, and a brace that is meant as such is written twice.
fn sarif_text(message: &str) -> String {
    message.replace('{', "{{").replace('}', "}}")
}

impl VerifyReport {
    fn notes(&self) -> Vec<String> {
        [&self.fixes.notes[..], &self.verification.notes].concat()
    }

    pub fn text(&self, screen: &Screen) -> String {
        let Verification {
            subject,
            files_read,
            findings,
            ..
        } = &self.verification;
        let place = match subject {
            Subject::WorkTree => "the work tree".to_owned(),
            Subject::Staged => "the index".to_owned(),
            Subject::Commit(commit) => format!("commit {}", commit.short()),
        };
        let mut text: String = self
            .fixes
            .files
            .iter()
            .map(|(path, switch)| {
                format!(
                    "{} {} [{switch}]\n",
                    paint(GOOD, "fixed"),
                    screen.path(path)
                )
            })
            .collect();
        text += &(check_lines(&self.checks) + &finding_lines(findings, screen));
        let errors = findings
            .iter()
            .filter(|finding| finding.kind().is_error())
            .count();
        let warnings = findings.len() - errors + self.verification.policy_warnings;
        let files = count(*files_read, "file");
        text += if text.is_empty() { "" } else { "\n" };
        text += &match (errors, warnings) {
            (0, 0) if self.verification.notes.is_empty() => format!(
                "{} nothing is wrong in the {files} of {place}.\n",
                paint(GOOD, "Clean:")
            ),
            (0, 0) => format!("No findings in the {files} of {place}, but see below.\n"),
            (0, _) => format!(
                "{}, and no errors, in the {files} of {place}.\n",
                paint(DOUBTFUL, count(warnings, "warning"))
            ),
            (_, 0) => format!("{} in {place}.\n", paint(BAD, count(errors, "finding"))),
            (_, _) => format!(
                "{} in {place}; {}.\n",
                paint(BAD, count(errors, "finding")),
                count(warnings, "warning")
            ),
        };
        if errors > 0
            && findings
                .iter()
                .all(|finding| finding.kind() == FindingKind::Marker)
        {
            text += "If a file shows markers on purpose, list it under conflict_resolution.allow_markers in ci-config.yml.\n";
        }
        text + &plan_text::notes(&self.notes())
    }

    pub fn json(&self) -> String {
        let verification = &self.verification;
        let subject = match &verification.subject {
            Subject::WorkTree => "work-tree",
            Subject::Staged => "staged",
            Subject::Commit(commit) => commit.as_str(),
        };
        document(json!({
            "success": verification.is_clean(),
            "subject": subject,
            "files_read": verification.files_read,
            "findings": verification.findings.iter().map(finding_json).collect::<Vec<_>>(),
            "checks": self.checks,
            "fixed": self.fixes.files.iter().map(|(path, switch)| json!({
                "path": path,
                "fix": switch,
            })).collect::<Vec<_>>(),
            "notes": self.notes(),
        }))
    }

    /// GitHub Actions workflow commands. Escaping keeps a file's name from starting one of its own.
    pub fn github(&self) -> String {
        let data = |text: &str| printable(text).replace('%', "%25").replace('\n', "%0A");
        let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
        let lines = self.verification.findings.iter().map(|finding| {
            let place = if finding.path.is_root() {
                String::new()
            } else {
                format!(
                    "file={},line={},",
                    property(&finding.path.to_lossy()),
                    finding.line
                )
            };
            format!(
                "::{} {place}title=mergefix {}::{}\n",
                severity(finding.kind()),
                kind_name(finding.kind()),
                data(&finding.problem.to_string())
            )
        });
        let notes = self.verification.notes.iter();
        lines
            .chain(notes.map(|note| format!("::notice title=mergefix::{}\n", data(note))))
            .collect()
    }

    /// SARIF 2.1.0.
    pub fn sarif(&self) -> String {
        let findings = &self.verification.findings;
        let kinds: BTreeSet<FindingKind> = findings.iter().map(|finding| finding.kind()).collect();
        let rules = kinds.iter().map(|kind| {
            json!({
                "id": kind_name(*kind),
                "shortDescription": { "text": kind_summary(*kind) },
            })
        });
        let results = findings.iter().map(|finding| {
            let uri = uri(&finding.path);
            let location = json!({
                "artifactLocation": { "uri": uri, "uriBaseId": "%SRCROOT%" },
                "region": { "startLine": finding.line },
            });
            json!({
                "ruleId": kind_name(finding.kind()),
                "level": severity(finding.kind()),
                "message": { "text": sarif_text(&finding.problem.to_string()) },
                "locations": [{ "physicalLocation": location }],
            })
        });
        let driver = json!({
            "name": "mergefix",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": rules.collect::<Vec<_>>(),
        });
        bare(json!({
            "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
            "version": "2.1.0",
            "runs": [{ "tool": { "driver": driver }, "results": results.collect::<Vec<_>>() }],
        }))
    }
}
