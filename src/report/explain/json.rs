//! `mergefix explain` as JSON.

use std::ops::Range;

use bstr::ByteSlice;
use mergefix_engine::Side;
use serde_json::{Value, json};

use super::{changed_in_base, changed_in_side, proposal, whole_texts};
use crate::history::{ExplainedFile, ExplainedHunk, Explanation};
use crate::plan::Plan;
use crate::report::json::{add_fields, document};
use crate::report::{describe, diff};

pub fn json(explanation: &Explanation) -> String {
    document(json!({
        "operation": describe::operation(&explanation.plan.operation),
        "files": explanation.files.iter().map(|own| file(own, explanation.plan)).collect::<Value>(),
        "notes": explanation.notes,
    }))
}

/// The file as `plan` shows it, with more about each hunk.
fn file(explained: &ExplainedFile, plan: &Plan) -> Value {
    let mut file = json!(describe::file(explained.file, plan));
    file["hunks"] = explained.hunks.iter().map(hunk).collect();
    if let [ExplainedHunk { hunk: None, .. }] = explained.hunks[..] {
        for side in Side::BOTH {
            let diff = whole_texts(plan, explained.file, side)
                .map(|[base, text]| diff::unified(explained.file.path(), Some(&base), Some(&text)));
            file["hunks"][0][side.name()]["diff"] = json!(diff);
        }
    }
    file
}

fn hunk(explained: &ExplainedHunk) -> Value {
    json!({
           "id": explained.id,
           "whole_file": explained.hunk.is_none(),
           "within": explained.within,
    "file_line": explained.line,
           "status": explained.status.name(),
           "reason": explained.reason.to_string(),
           "relation": explained.relation,
           "base": base(explained),
           "ours": side(explained, Side::Ours),
           "theirs": side(explained, Side::Theirs),
           "proposal": explained.hunk.and_then(proposal).map(|text| text.to_str_lossy()),
           "options": explained.options,
    "context_before": explained.context[0].to_str_lossy(),
    "context_after": explained.context[1].to_str_lossy(),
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
