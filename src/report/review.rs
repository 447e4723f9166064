//! The output of `mergefix review`: each resolved hunk with both sides' changes, the result and the
//! reason. It is for the terminal, as Markdown and as JSON.

use bstr::ByteSlice;
use mergefix_engine::Side;
use serde_json::{Value, json};

use super::hunk_view::{self, Folding, TitledLines, UNCHANGED};
use super::json::document;
use super::markdown;
use super::next_steps::NextStep;
use super::operation::{activity, commit_line};
use super::screen::Screen;
use super::style::{BAD, DOUBTFUL, FAINT, GOOD, PLAIN, STRONG, paint};
use super::table::{indented, paragraph, table};
use crate::plan::reason::Certainty;
use crate::record::ResolutionRecord;
use crate::repo::SideNames;
use crate::words::{count, some_of};
use crate::workflow::review::{ResolvedBy, ReviewItem};

/// `can_reopen` says whether the operation is still in progress.
pub fn text(
    record: &ResolutionRecord,
    items: &[ReviewItem],
    can_reopen: bool,
    folding: Folding,
    screen: &Screen,
) -> String {
    let mut text = paragraph(STRONG, &heading(record, items), screen);
    for item in items {
        let style = match item.certainty() {
            Certainty::Doubtful => BAD,
            Certainty::Likely => DOUBTFUL,
            Certainty::Routine | Certainty::Decided => GOOD,
        };
        let place = paint(STRONG.underline(), screen.place(&item.file.path, item.line));
        let mut rows = vec![indented([(
            style,
            format!("{}: {}", certainty_in_words(item.certainty()), reason(item)),
        )])];
        rows.extend(
            item.operation
                .commit
                .iter()
                .map(|commit| indented([(FAINT, commit_line(commit))])),
        );
        text += &format!("\n{place}\n{}", table(rows, screen.width));
        text += &hunk_view::render(&blocks(item, folding));
    }
    let edits = record
        .steps()
        .flat_map(|step| &step.edits)
        .map(|edit| screen.path(&edit.path));
    let edits: Vec<_> = edits.collect();
    if !edits.is_empty() {
        let sentence = format!(
            "These files had no conflict, and were changed too: {}.",
            some_of(edits)
        );
        text += &format!("\n{}", paragraph(PLAIN, &sentence, screen));
    }
    if let Some(item) = items
        .iter()
        .find(|item| can_reopen && item.is_of_last_step(record))
    {
        let undo = format!(
            "mergefix undo {}",
            screen.path(&item.file.path).shell_word()
        );
        let step = if record.operation.kind.ends_in_commit() {
            NextStep::new(
                "mergefix continue",
                format!("or reopen a file first, as in `{undo}`"),
            )
        } else {
            NextStep::new(undo, "reopens a file, if its resolution is wrong")
        };
        text += &step.render(screen);
    }
    text
}

/// "Merging topic into main: 3 resolutions, least certain first".
pub fn heading(record: &ResolutionRecord, items: &[ReviewItem]) -> String {
    let activity = activity(&record.operation.to_operation());
    match items.len() {
        0 => format!("{activity}: nothing was resolved"),
        1 => format!("{activity}: 1 resolution"),
        number => format!(
            "{activity}: {}, least certain first",
            count(number, "resolution")
        ),
    }
}

pub fn certainty_in_words(certainty: Certainty) -> &'static str {
    match certainty {
        Certainty::Doubtful => "check this",
        Certainty::Likely => "probably right",
        Certainty::Routine => "routine",
        Certainty::Decided => "decided",
    }
}

pub fn reason(item: &ReviewItem) -> String {
    match &item.resolved_by {
        ResolvedBy::Hunks(hunks) => {
            let mut reasons: Vec<&str> = hunks.iter().map(|hunk| &*hunk.reason).collect();
            reasons.dedup();
            reasons.join("; ")
        }
        ResolvedBy::File => item.file.reason.clone(),
        ResolvedBy::Hand => "resolved by hand".to_owned(),
        ResolvedBy::LaterEdit => "changed by hand after mergefix had resolved the file".to_owned(),
        ResolvedBy::ResultUnknown => {
            format!(
                "{}; the result is not shown, since its commit was dropped or rewritten",
                item.file.reason
            )
        }
    }
}

pub(super) fn reason_with_rule(item: &ReviewItem) -> String {
    match rule(item) {
        Some(rule) => format!("{rule}: {}", reason(item)),
        None => reason(item),
    }
}

/// The rule of the first hunk, or the file's strategy. A person has neither.
fn rule<'a>(item: &'a ReviewItem) -> Option<&'a str> {
    match &item.resolved_by {
        ResolvedBy::Hunks(hunks) => hunks.first()?.rule.as_deref(),
        ResolvedBy::File | ResolvedBy::ResultUnknown => Some(item.file.strategy.name()),
        ResolvedBy::Hand | ResolvedBy::LaterEdit => None,
    }
}

pub fn side_names(item: &ReviewItem) -> SideNames {
    item.operation.to_operation().side_names()
}

/// Empty for a file that has no lines to show.
pub fn blocks(item: &ReviewItem, folding: Folding) -> Vec<TitledLines> {
    let blocks = item
        .part
        .as_ref()
        .map(|part| hunk_view::of_part(part, folding, &side_names(item)));
    blocks.unwrap_or_default()
}

pub fn markdown(record: &ResolutionRecord, items: &[ReviewItem], folding: Folding) -> String {
    let mut page = format!("# Review\n\n{}.\n", markdown::text(heading(record, items)));
    for item in items {
        let place = Screen::default().place(&item.file.path, item.line);
        page += &format!("\n## {}\n\n", markdown::code(place));
        if let Some(commit) = &item.operation.commit {
            page += &format!("In {}\n\n", markdown::text(commit_line(commit)));
        }
        let certainty = certainty_in_words(item.certainty());
        page += &format!(
            "**{certainty}**: {}\n",
            markdown::text(reason_with_rule(item))
        );
        for block in blocks(item, folding) {
            let lines = block
                .lines
                .iter()
                .map(|line| format!("{} {}", line.kind.sign(), line.text()));
            let lines: Vec<String> = lines.collect();
            let shown = if lines.is_empty() {
                UNCHANGED.to_owned()
            } else {
                lines.join("\n")
            };
            page += &format!(
                "\n{}:\n\n{}",
                markdown::text(&block.title),
                markdown::code_block("diff", &shown)
            );
        }
    }
    page
}

pub fn json(record: &ResolutionRecord, items: &[ReviewItem], context_lines: usize) -> String {
    let hunks = items.iter().map(|item| item_json(item, context_lines));
    document(json!({ "operation": record.operation, "hunks": hunks.collect::<Value>() }))
}

fn item_json(item: &ReviewItem, context_lines: usize) -> Value {
    let part = item.part.as_ref();
    let [ours, theirs] = Side::BOTH.map(|side| {
        json!({
            "text": part.map(|part| part.texts.side(side).to_str_lossy()),
            "commits": item.authors[side as usize].commits,
        })
    });
    let [before, after] = part.map_or([None, None], |part| {
        let [before, after] = part
            .context
            .each_ref()
            .map(|text| text.lines_with_terminator().collect::<Vec<_>>());
        let before = &before[before.len().saturating_sub(context_lines)..];
        let after = &after[..after.len().min(context_lines)];
        [before, after].map(|lines| Some(lines.concat().to_str_lossy().into_owned()))
    });
    json!({
        "path": item.file.path,
        "line": item.line,
        "commit": item.operation.commit,
        "whole_file": part.is_none(),
        "had_conflict": part.is_none_or(|part| part.had_conflict),
        "certainty": item.certainty().name(),
        "by_hand": matches!(item.resolved_by, ResolvedBy::Hand | ResolvedBy::LaterEdit),
        "rule": rule(item),
        "reason": reason(item),
        "base": { "text": part.map(|part| part.texts.base.to_str_lossy()) },
        "ours": ours,
        "theirs": theirs,
        "result": part.map(|part| part.result.to_str_lossy()),
        "context_before": before,
        "context_after": after,
    })
}
