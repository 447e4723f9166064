//! Hunks laid out for a person, or for a program, to decide.

use std::ops::Range;

use anstyle::Style;
use bstr::ByteSlice;
use mergefix_engine::internal::words::{HunkWords, Relation};
use mergefix_engine::{Hunk, Side, Verdict};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::json::{FileJson, OperationJson, document};
use super::style::{BAD, COMMAND, DOUBTFUL, FAINT, GOOD, PLAIN, STRONG, paint};
use super::table::table;
use super::{Screen, next_steps, plan_text};
use crate::history::{Authorship, ExplainedFile, ExplainedHunk, Explanation, HunkStatus};
use crate::repo::Operation;
use crate::words::printable;

const MOST_COMMITS: usize = 3;

pub fn text(explanation: &Explanation, screen: &Screen) -> String {
    let plan = explanation.plan;
    if explanation.files.is_empty() {
        return plan_text::nothing_to_do(plan, screen);
    }
    let mut text = plan_text::heading(plan);
    for file in &explanation.files {
        text += &file_heading(file, screen);
        text.extend(
            (0..file.hunks.len()).map(|number| hunk(file, number, &plan.operation, screen)),
        );
        text.push('\n');
    }
    let mut steps = vec![("mergefix resolve".to_owned(), "apply what is settled")];
    if let Some(open) = explanation
        .files
        .iter()
        .flat_map(|file| &file.hunks)
        .find(|hunk| hunk.status != HunkStatus::Settled)
    {
        let choice = open.options.first().map_or("ours", |option| {
            if option.choice == "edit" {
                "@FILE"
            } else {
                option.choice
            }
        });
        steps = vec![
            (
                "mergefix resolve --interactive".to_owned(),
                "decide hunk by hunk",
            ),
            (
                format!("mergefix resolve --choose {}={choice}", open.id),
                "decide one by its id",
            ),
        ];
    }
    text.trim_end().to_owned()
        + "\n"
        + &plan_text::notes(&explanation.notes)
        + &next_steps::render(&steps, screen)
}

pub fn file_heading(ExplainedFile { file, .. }: &ExplainedFile, screen: &Screen) -> String {
    let facts = format!(
        "{} conflict, {}",
        file.conflict.kind.name(),
        plan_text::assessment(&file.assessment)
    );
    let lines = [facts, format!("{}: {}", file.strategy, file.reason())]
        .map(|line| vec![(PLAIN, String::new()), (FAINT, line)]);
    format!(
        "{}\n{}",
        paint(STRONG.underline(), screen.path(file.path())),
        table(&lines, screen.width)
    )
}

/// Hunk `number` of `file`, with its numbered options.
pub fn hunk(file: &ExplainedFile, number: usize, operation: &Operation, screen: &Screen) -> String {
    let explained = &file.hunks[number];
    let mut title = match explained.hunk {
        Some(hunk) => format!(
            "Hunk {} of {}, line {}",
            number + 1,
            file.hunks.len(),
            hunk.lines.ours.start + 1
        ),
        None => "The whole file".to_owned(),
    };
    title.extend(explained.within.iter().map(|place| format!(", in {place}")));
    let id = format!("id {}", explained.id);
    let fits = screen
        .width
        .is_none_or(|width| title.width() + 2 + id.len() <= width);
    let gap = if fits { "  " } else { "\n" };
    let mut text = format!("\n{}{gap}{}\n", paint(STRONG, title), paint(COMMAND, id));
    let changes = explained
        .hunk
        .map(|hunk| Side::BOTH.map(|side| hunk.changed_words(side)));
    if let (Some(hunk), Some(changes), Some(_)) = (explained.hunk, &changes, explained.relation) {
        let touched: Vec<_> = changes
            .iter()
            .flatten()
            .map(|change| change.before.clone())
            .collect();
        text += &format!(
            "  {}\n{}",
            paint(STRONG, "base"),
            block(&hunk.text.base, &touched, BAD, screen)
        );
    }
    for (side, authorship) in Side::BOTH.into_iter().zip(&explained.sides) {
        text += &side_heading(side, authorship, operation, screen);
        if let (Some(hunk), Some(changes)) = (explained.hunk, &changes) {
            let touched: Vec<_> = changes[side as usize]
                .iter()
                .map(|change| change.after.clone())
                .filter(|_| explained.relation.is_some())
                .collect();
            text += &block(hunk.text.side(side), &touched, GOOD, screen);
        }
    }
    if let Some(proposal) = explained.hunk.and_then(proposal) {
        text += &format!(
            "  {}\n{}",
            paint(STRONG, "proposal"),
            block(proposal, &[], PLAIN, screen)
        );
    }
    text + &verdict(explained, screen)
}

fn proposal(hunk: &Hunk) -> Option<&[u8]> {
    match &hunk.verdict {
        Verdict::Settled(resolution) | Verdict::Suggested(resolution) => Some(&resolution.text),
        Verdict::Left { .. } => None,
    }
}

fn side_heading(
    side: Side,
    authorship: &Authorship,
    operation: &Operation,
    screen: &Screen,
) -> String {
    let mut text = format!(
        "  {} {}",
        paint(STRONG, side.name()),
        paint(PLAIN, format!("({})", operation.party(side).name))
    );
    if !authorship.commits.is_empty() {
        text += &format!(
            ": intent {}, {} tests",
            authorship.intent.name(),
            if authorship.has_tests { "with" } else { "no" }
        );
    }
    let shown = authorship.commits.iter().take(MOST_COMMITS).map(|commit| {
        let pull_request = commit
            .pull_request
            .map(|number| format!("#{number}"))
            .filter(|number| !commit.subject.contains(number));
        format!(
            "{} {}, {}: {}{}",
            commit.id.short(),
            commit.author,
            commit.date,
            commit.subject,
            pull_request
                .map(|number| format!(" ({number})"))
                .unwrap_or_default()
        )
    });
    let more = authorship
        .commits
        .len()
        .checked_sub(MOST_COMMITS)
        .filter(|&more| more > 0)
        .map(|more| format!("and {more} older"));
    let rows: Vec<_> = shown
        .chain(more)
        .map(|line| vec![(PLAIN, "  ".to_owned()), (FAINT, line)])
        .collect();
    format!("{text}\n{}", table(&rows, screen.width))
}

/// `text` behind a bar, with `changed` highlighted. With no colour, a row of carets does it.
fn block(text: &[u8], changed: &[Range<usize>], colour: Style, screen: &Screen) -> String {
    let bar = paint(FAINT, "    |");
    if text.is_empty() {
        return format!("{bar} {}\n", paint(FAINT, "(nothing)"));
    }
    let mut is_changed = vec![false; text.len()];
    changed
        .iter()
        .for_each(|range| is_changed[range.clone()].fill(true));
    let (mut shown, mut start) = (String::new(), 0);
    for line in text.lines_with_terminator() {
        let (mut painted, mut carets, mut at) = (String::new(), String::new(), 0);
        let flags = &is_changed[start
            ..start
                + line
                    .trim_end_with(|character| "\r\n".contains(character))
                    .len()];
        for run in flags.chunk_by(|a, b| a == b) {
            let piece = printable(&line[at..at + run.len()].to_str_lossy()).replace('\t', "    ");
            carets += &if run[0] { "^" } else { " " }
                .repeat(unicode_width::UnicodeWidthStr::width(&*piece));
            painted += &paint(
                if run[0] {
                    colour.bold().underline()
                } else {
                    PLAIN
                },
                piece,
            );
            at += run.len();
        }
        shown += &format!("{bar} {painted}\n");
        // A line that is new from end to end needs no pointing at.
        if !screen.has_colour
            && carets.contains('^')
            && flags
                .iter()
                .zip(line)
                .any(|(is_changed, byte)| !is_changed && !byte.is_ascii_whitespace())
        {
            shown += &format!("      {}\n", carets.trim_end());
        }
        start += line.len();
    }
    shown
}

fn verdict(explained: &ExplainedHunk, screen: &Screen) -> String {
    let relation = explained.relation.map(|relation| match relation {
        Relation::Independent => "The changes are independent: they touch different lines.",
        Relation::Overlapping => "The changes overlap: the same lines, but different words.",
        Relation::Contradictory => "The changes contradict each other.",
    });
    let (style, lead) = if explained.status == HunkStatus::Settled {
        (GOOD, "Settled")
    } else {
        (DOUBTFUL, "Held back")
    };
    let lines = relation
        .map(|relation| (PLAIN, relation.to_owned()))
        .into_iter()
        .chain([(style, format!("{lead}: {}", explained.reason))]);
    let options = explained.options.iter().zip(1..).map(|(option, number)| {
        let description = option
            .reason
            .as_ref()
            .map_or(option.description.clone(), |reason| {
                format!("{}. Recommended: {reason}", option.description)
            });
        vec![
            (PLAIN, String::new()),
            (COMMAND, format!("{number}. {}", option.choice)),
            (PLAIN, description),
        ]
    });
    table(
        &lines
            .map(|line| vec![(PLAIN, String::new()), line])
            .collect::<Vec<_>>(),
        screen.width,
    ) + &table(&options.collect::<Vec<_>>(), screen.width)
}

pub fn json(explanation: &Explanation) -> String {
    let files = explanation.files.iter().map(|explained| {
        let mut file = json!(FileJson::from(explained.file));
        file["hunks"] = explained.hunks.iter().map(hunk_json).collect();
        file
    });
    document(json!({
        "operation": OperationJson::from(&explanation.plan.operation),
        "files": files.collect::<Vec<_>>(),
        "notes": explanation.notes,
    }))
}

fn hunk_json(explained: &ExplainedHunk) -> Value {
    let version = |text: &[u8], lines: &Range<usize>, changed: Vec<Range<usize>>| {
        let words: Vec<_> = changed
            .into_iter()
            .filter(|range| !range.is_empty())
            .map(|range| text[range].to_str_lossy())
            .collect();
        json!({
            "text": text.to_str_lossy(),
            "line": lines.start + 1,
            "line_count": lines.len(),
            "changed_words": words,
        })
    };
    let [ours, theirs] = Side::BOTH.map(|side| {
        let changed = |hunk: &Hunk| {
            hunk.changed_words(side)
                .into_iter()
                .map(|change| change.after)
                .collect()
        };
        let mut fields = explained.hunk.map_or(json!({}), |hunk| {
            version(hunk.text.side(side), hunk.lines.side(side), changed(hunk))
        });
        for (key, value) in json!(explained.sides[side as usize])
            .as_object()
            .into_iter()
            .flatten()
        {
            fields[key] = value.clone();
        }
        fields
    });
    let base = explained
        .hunk
        .filter(|_| explained.relation.is_some())
        .map(|hunk| {
            version(
                &hunk.text.base,
                &hunk.lines.base,
                Side::BOTH
                    .into_iter()
                    .flat_map(|side| hunk.changed_words(side))
                    .map(|change| change.before)
                    .collect(),
            )
        });
    json!({
        "id": explained.id,
        "whole_file": explained.hunk.is_none(),
        "within": explained.within,
        "status": explained.status,
        "reason": explained.reason,
        "relation": explained.relation,
        "base": base,
        "ours": ours,
        "theirs": theirs,
        "proposal": explained.hunk.and_then(proposal).map(|text| text.to_str_lossy()),
        "options": explained.options,
    })
}
