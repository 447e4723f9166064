//! The changes that a dry run shows: for each hunk that would be resolved, what the two sides did
//! and what the result is.

use mergefix_engine::internal::is_text;
use mergefix_engine::{Merge, Side, Verdict};

use super::diff;
use super::hunk_view::{self, Folding, HunkFrame};
use super::screen::Screen;
use super::style::{PLAIN, STRONG, paint};
use super::table::{indented, table};
use crate::history::resolved_parts;
use crate::plan::{Content, FilePlan, Outcome, Plan};
use crate::words::printable;

pub fn changes(plan: &Plan, screen: &Screen) -> String {
    let mut text = String::new();
    for file in &plan.files {
        if let Outcome::Resolve(content) | Outcome::WriteUnstaged(content) = &file.outcome {
            text += &of_file(file, content, plan, screen);
        }
    }
    for edit in &plan.edits {
        text += &format!("\n{}", diff::coloured(&diff::of_edit(edit)));
    }
    text
}

fn of_file(file: &FilePlan, content: &Content, plan: &Plan, screen: &Screen) -> String {
    let mut text = match &file.merge {
        Some(merge) if file.renumbered.is_empty() => resolved_hunks(file, merge, screen),
        _ => whole_file(file, content, plan, screen),
    };
    if text.is_empty() {
        text = title(file, None, &file.effect_alone().to_string(), screen);
    }
    if *content != Content::Absent && file.work_file.stored_bytes().is_some() {
        text += &printable(&diff::mode_change(file, content));
    }
    text
}

fn resolved_hunks(file: &FilePlan, merge: &Merge, screen: &Screen) -> String {
    let folding = Folding::default();
    let assembled = merge.assemble(Side::Ours);
    let lines = file.hunk_lines_in(file.work_file.stored_bytes(), merge);
    let mut text = String::new();
    for ((hunk, line), context) in merge
        .hunks()
        .zip(lines)
        .zip(assembled.context(folding.context))
    {
        let Verdict::Settled(solution) = &hunk.verdict else {
            continue;
        };
        let names = &file.side_names;
        let frame = HunkFrame {
            base: &hunk.text.base,
            context,
            folding,
        };
        let blocks =
            hunk_view::changes_and_result(hunk.text.as_slices(), &solution.text, frame, names);
        text += &title(
            file,
            Some(line),
            &names.word(&solution.reason).to_string(),
            screen,
        );
        text += &hunk_view::render(&blocks);
    }
    text
}

/// For a strategy that does not go by hunks. This also shows the clean changes that it drops.
fn whole_file(file: &FilePlan, content: &Content, plan: &Plan, screen: &Screen) -> String {
    let texts = plan.blobs.texts(&file.conflict.stages);
    let (Some(texts), Some(result)) = (texts, content.bytes(&plan.blobs)) else {
        return String::new();
    };
    let is_plain_text =
        file.conflict.kind.is_textual() && file.conflict.attributes.filter.is_none();
    if !is_plain_text || !is_text(result) {
        return String::new();
    }
    let reason = file.effect_alone().to_string();
    let parts = resolved_parts(texts, result, &[]).into_iter().map(|part| {
        let blocks = hunk_view::of_part(&part, Folding::default(), &file.side_names);
        title(file, Some(part.line), &reason, screen) + &hunk_view::render(&blocks)
    });
    parts.collect()
}

fn title(file: &FilePlan, line: Option<usize>, reason: &str, screen: &Screen) -> String {
    format!(
        "\n{}\n{}",
        paint(STRONG.underline(), screen.place(file.path(), line)),
        table([indented([(PLAIN, reason.to_owned())])], screen.width)
    )
}
