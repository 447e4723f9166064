//! Findings as SARIF 2.1.0, the format that code scanning services read.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::path::RepoPath;
use crate::report::finding::{kind_name, kind_summary, severity_name};
use crate::report::json::unversioned;
use crate::verify::{Finding, FindingKind, Verification};

pub fn sarif(verification: &Verification) -> String {
    let findings = &verification.findings;
    let kinds: BTreeSet<FindingKind> = findings.iter().map(Finding::kind).collect();
    let driver = json!({
        "name": "mergefix",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": kinds.into_iter().map(rule).collect::<Value>(),
    });
    let results: Value = findings.iter().map(result).collect();
    let mut run = json!({ "tool": { "driver": driver }, "results": results });
    if !verification.notes.is_empty() {
        run["invocations"] = json!([invocation(&verification.notes)]);
    }
    unversioned(json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [run],
    }))
}

/// A note is about the run and not about a line, so SARIF lists it with the invocation.
fn invocation(notes: &[String]) -> Value {
    let notifications: Value = notes
        .iter()
        .map(|note| json!({ "level": "note", "message": message(note) }))
        .collect();
    json!({ "executionSuccessful": true, "toolExecutionNotifications": notifications })
}

/// In a SARIF message, `{0}` is a placeholder, and a brace that is meant as such is written twice.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn rule(kind: FindingKind) -> Value {
    json!({
        "id": kind_name(kind),
        "shortDescription": { "text": kind_summary(kind) },
    })
}

fn result(finding: &Finding) -> Value {
    let location = json!({
        "artifactLocation": { "uri": uri(&finding.path), "uriBaseId": "%SRCROOT%" },
        "region": { "startLine": finding.line },
    });
    json!({
        "ruleId": kind_name(finding.kind()),
        "level": severity_name(finding.kind()),
        "message": message(&finding.problem.to_string()),
        "locations": [{ "physicalLocation": location }],
    })
}

fn uri(path: &RepoPath) -> String {
    if path.is_root() {
        return ".".to_owned();
    }
    let mut uri = String::new();
    for &byte in path.as_bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(char::from(byte));
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri
}
