//! Writing JSON documents, and the parts that several commands' documents share.
//!
//! Programs read this output. Fields may be added, but none may be renamed, removed or given
//! another meaning.

use serde::Serialize;
use serde_json::{Value, json};

use super::finding::{kind_name, severity_name};
use crate::error::Error;
use crate::record::FixedFile;
use crate::verify::Finding;

const SCHEMA_VERSION: u32 = 1;

/// A document of mergefix's own, with its `schema_version` first.
#[derive(Serialize)]
struct VersionedDocument<T> {
    schema_version: u32,
    #[serde(flatten)]
    body: T,
}

/// The fields of `body`, after `schema_version`.
pub fn document(body: impl Serialize) -> String {
    unversioned(VersionedDocument {
        schema_version: SCHEMA_VERSION,
        body,
    })
}

/// A document in another program's schema.
pub fn unversioned(body: impl Serialize) -> String {
    // Serialising fails only on a key that is no string, and there is none.
    let json = serde_json::to_string_pretty(&body).unwrap_or_default();
    escape_upper_controls(json) + "\n"
}

/// JSON allows the control characters from DEL upwards in a string, but a terminal may act on them.
fn escape_upper_controls(json: String) -> String {
    if !json.contains(is_upper_control) {
        return json;
    }
    let mut escaped = String::with_capacity(json.len());
    for character in json.chars() {
        if is_upper_control(character) {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

fn is_upper_control(character: char) -> bool {
    character > '~' && character.is_control()
}

/// The document that any command prints if it cannot do its job.
pub fn error(error: &Error) -> String {
    document(json!({
        "success": false,
        "message": error.to_string(),
        "error": { "message": error.to_string(), "hint": error.hint() },
    }))
}

pub(super) fn findings(findings: &[Finding]) -> Value {
    let objects = findings.iter().map(|finding| {
        json!({
            "kind": kind_name(finding.kind()),
            "severity": severity_name(finding.kind()),
            "path": finding.path,
            "line": finding.line,
            "message": finding.problem.to_string(),
        })
    });
    objects.collect()
}

pub(super) fn fixed_files(files: &[FixedFile]) -> Value {
    let objects = files
        .iter()
        .map(|file| json!({ "path": file.path, "fix": file.fix.name() }));
    objects.collect()
}

/// Adds the fields of `more` to `object`, after those that it has.
pub(super) fn add_fields(object: &mut Value, more: impl Serialize) {
    if let Value::Object(fields) = json!(more) {
        for (key, value) in fields {
            object[key] = value;
        }
    }
}
