//! The output of `mergefix replay`, for the terminal and as JSON: how a policy did on past merges.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::json::{add_fields, document};
use super::screen::Screen;
use super::style::{FAINT, PLAIN, STRONG, paint};
use super::table::table;
use super::{diff, sections};
use crate::history::{Disagreement, Replay, ScoreCounts};
use crate::words::count;

/// The text shows only the largest groups, so that a table fits on a screen. JSON has them all.
const SHOWN_GROUPS: usize = 20;

pub fn text(replay: &Replay) -> String {
    let mut text: String = replay
        .disagreements
        .iter()
        .filter_map(disagreement_text)
        .collect();
    text += &format!(
        "Redid {}; {} had conflicts, in {}.\n",
        count(replay.merges, "merge"),
        replay.conflicted_merges,
        count(replay.total.files, "file")
    );
    text += &group_table("RULE", &replay.by_rule);
    text += &group_table("GLOB", &replay.by_glob);
    if replay.total.files > 0 {
        text += &format!("\n{}\n", summary(&replay.total));
    }
    text + &sections::notes(&notes(replay), &Screen::default())
}

/// `None` without `--diff`.
fn disagreement_text(found: &Disagreement) -> Option<String> {
    let diff = diff_of(found)?;
    Some(format!(
        "{} {}\n{}\n{}\n",
        paint(STRONG, format!("{} {}", found.merge.short(), found.path)),
        paint(FAINT, "(- mergefix, + committed)"),
        paint(PLAIN, &found.reason),
        diff::coloured(&diff)
    ))
}

fn diff_of(found: &Disagreement) -> Option<String> {
    let [planned, committed] = found.texts.as_ref()?;
    Some(diff::unified(
        &found.path,
        planned.as_deref(),
        committed.as_deref(),
    ))
}

fn group_table(title: &str, groups: &BTreeMap<String, ScoreCounts>) -> String {
    if groups.is_empty() {
        return String::new();
    }
    let titles = [title, "FILES", "RESOLVED", "AGREES", "DIFFERS", "PRECISION"];
    let mut rows = vec![titles.map(|title| (FAINT, title.to_owned())).to_vec()];
    for (name, counts) in largest_first(groups).into_iter().take(SHOWN_GROUPS) {
        let cells = [
            name.clone(),
            counts.files.to_string(),
            counts.settled.to_string(),
            counts.agrees.to_string(),
            counts.differs.to_string(),
            percent(counts.precision()),
        ];
        rows.push(cells.map(|cell| (PLAIN, cell)).to_vec());
    }
    format!("\n{}", table(rows, None))
}

fn largest_first(groups: &BTreeMap<String, ScoreCounts>) -> Vec<(&String, &ScoreCounts)> {
    let mut groups: Vec<_> = groups.iter().collect();
    groups.sort_by_key(|(_, counts)| Reverse(counts.files));
    groups
}

fn summary(total: &ScoreCounts) -> String {
    let score = format!(
        "{} agree with what was committed ({} of all; precision {})",
        total.agrees,
        percent(total.agreement()),
        percent(total.precision())
    );
    format!(
        "The policy resolves {}: {}.",
        count(total.settled, "file"),
        paint(STRONG, score)
    )
}

fn percent(value: Option<f64>) -> String {
    match value {
        Some(value) => format!("{value:.1}%"),
        None => "-".to_owned(),
    }
}

fn notes(replay: &Replay) -> Vec<String> {
    let mut notes = replay.notes.clone();
    if replay.total.needs_command > 0 {
        notes.push(format!(
            "{} would be regenerated; replay runs no commands, so they are not scored",
            count(replay.total.needs_command, "file")
        ));
    }
    if replay
        .disagreements
        .iter()
        .any(|found| found.texts.is_none())
    {
        notes.push("`mergefix replay --diff` shows each disagreement".to_owned());
    }
    notes
}

pub fn json(replay: &Replay) -> String {
    let disagreements = replay.disagreements.iter().map(|found| {
        json!({
            "merge": found.merge,
            "path": found.path,
            "reason": found.reason,
            "diff": diff_of(found),
        })
    });
    document(json!({
        "merges": replay.merges,
        "conflicted_merges": replay.conflicted_merges,
        "total": score_json(&replay.total),
        "by_rule": groups_json("rule", &replay.by_rule),
        "by_glob": groups_json("glob", &replay.by_glob),
        "disagreements": disagreements.collect::<Value>(),
        "notes": replay.notes,
    }))
}

/// The score of each group, with its name in the field `name_field`.
fn groups_json(name_field: &str, groups: &BTreeMap<String, ScoreCounts>) -> Value {
    let rows = largest_first(groups).into_iter().map(|(name, counts)| {
        let mut row = json!({ name_field: name });
        add_fields(&mut row, score_json(counts));
        row
    });
    rows.collect()
}

fn score_json(counts: &ScoreCounts) -> Value {
    let mut score = json!(counts);
    score["agrees_percent"] = json!(counts.agreement());
    score["precision_percent"] = json!(counts.precision());
    score
}
