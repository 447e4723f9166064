//! `mergefix explain` as JSON.

use std::ops::Range;

use bstr::ByteSlice;
use mergefix_engine::Side;
use serde_json::{Value, json};

use super::{changed_in_base, changed_in_side, proposal};
use crate::history::{ExplainedFile, ExplainedHunk, Explanation};
use crate::report::describe;
use crate::report::json::{add_fields, document};

pub fn json(explanation: &Explanation) -> String {
    document(json!({
        "operation": describe::operation(&explanation.plan.operation),
        "files": explanation.files.iter().map(file).collect::<Value>(),
        "notes": explanation.notes,
    }))
}

/// The file as `plan` shows it, with more about each hunk.
fn file(explained: &ExplainedFile) -> Value {
    let mut file = json!(describe::file(explained.file));
    file["hunks"] = explained.hunks.iter().map(hunk).collect();
    file
}

fn hunk(explained: &ExplainedHunk) -> Value {
    json!({
        "id": explained.id,
        "whole_file": explained.hunk.is_none(),
        "within": explained.within,
        "status": explained.status.name(),
        "reason": explained.reason.to_string(),
        "relation": explained.relation,
        "base": base(explained),
        "ours": side(explained, Side::Ours),
        "theirs": side(explained, Side::Theirs),
        "proposal": explained.hunk.and_then(proposal).map(|text| text.to_str_lossy()),
        "options": explained.options,
    })
}

/// The base version. The two changes have a relation exactly when that version is known.
fn base(explained: &ExplainedHunk) -> Value {
    match (explained.hunk, explained.relation) {
        (Some(hunk), Some(_)) => version(&hunk.text.base, &hunk.lines.base, changed_in_base(hunk)),
        _ => Value::Null,
    }
}

/// One side's version, if the conflict has lines, and who wrote it.
fn side(explained: &ExplainedHunk, side: Side) -> Value {
    let mut fields = match explained.hunk {
        Some(hunk) => version(
            hunk.text.side(side),
            hunk.lines.side(side),
            changed_in_side(hunk, side),
        ),
        None => json!({}),
    };
    add_fields(&mut fields, &explained.sides[side as usize]);
    fields
}

fn version(text: &[u8], lines: &Range<usize>, changed: Vec<Range<usize>>) -> Value {
    let changed_words: Vec<_> = changed
        .into_iter()
        .filter(|range| !range.is_empty())
        .map(|range| text[range].to_str_lossy())
        .collect();
    json!({
        "text": text.to_str_lossy(),
        "line": lines.start + 1,
        "line_count": lines.len(),
        "changed_words": changed_words,
    })
}
