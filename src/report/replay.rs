//! How a policy did on past merges.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::style::{FAINT, PLAIN, STRONG, paint};
use super::table::table;
use super::{diff, json::document, plan_text};
use crate::history::{Disagreement, Replay, ScoreCounts};
use crate::words::count;

/// The text shows only the largest groups; JSON has them all.
const MOST_ROWS: usize = 20;

fn largest_first(groups: &BTreeMap<String, ScoreCounts>) -> Vec<(&String, &ScoreCounts)> {
    let mut groups: Vec<_> = groups.iter().collect();
    groups.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.files));
    groups
}

fn diff_of(disagreement: &Disagreement) -> Option<String> {
    disagreement.texts.as_ref().map(|[planned, committed]| {
        diff::unified(&disagreement.path, planned.as_deref(), committed.as_deref())
    })
}

fn percent(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.1}%"))
}

fn disagreement_text(found: &Disagreement) -> Option<String> {
    Some(format!(
        "{} {}\n{}\n{}\n",
        paint(STRONG, format!("{} {}", found.merge.short(), found.path)),
        paint(FAINT, "(- mergefix, + committed)"),
        paint(PLAIN, &found.reason),
        diff::coloured(&diff_of(found)?)
    ))
}

fn tally_table(title: &str, groups: &BTreeMap<String, ScoreCounts>) -> String {
    let titles = [title, "FILES", "SETTLED", "AGREES", "DIFFERS", "PRECISION"];
    let mut rows = vec![titles.map(|title| (FAINT, title.to_owned())).to_vec()];
    for (name, tally) in largest_first(groups).into_iter().take(MOST_ROWS) {
        let numbers = [tally.files, tally.settled, tally.agrees, tally.differs];
        let mut cells = vec![name.clone()];
        cells.extend(numbers.map(|number| number.to_string()));
        cells.push(percent(tally.precision()));
        rows.push(cells.into_iter().map(|cell| (PLAIN, cell)).collect());
    }
    table(&rows, None)
}

pub fn text(replay: &Replay) -> String {
    let mut text: String = replay
        .disagreements
        .iter()
        .filter_map(disagreement_text)
        .collect();
    let total = &replay.total;
    text += &format!(
        "Redid {}; {} had conflicts, in {}.\n",
        count(replay.merges, "merge"),
        replay.conflicted_merges,
        count(total.files, "file")
    );
    for (title, groups) in [("RULE", &replay.by_rule), ("GLOB", &replay.by_glob)] {
        if !groups.is_empty() {
            text += &format!("\n{}", tally_table(title, groups));
        }
    }
    if total.files > 0 {
        let summary = format!(
            "{} agree with what was committed ({} of all; precision {})",
            total.agrees,
            percent(total.agreement()),
            percent(total.precision())
        );
        text += &format!(
            "\nThe policy settles {}: {}.\n",
            count(total.settled, "file"),
            paint(STRONG, summary)
        );
    }
    let mut notes = replay.notes.clone();
    notes.extend((total.needs_command > 0).then(|| {
        format!(
            "{} would be regenerated; replay runs no commands, so they are not scored",
            count(total.needs_command, "file")
        )
    }));
    notes.extend(
        replay
            .disagreements
            .first()
            .filter(|first| first.texts.is_none())
            .map(|_| "`mergefix replay --diff` shows each disagreement".to_owned()),
    );
    text + &plan_text::notes(&notes)
}

pub fn json(replay: &Replay) -> String {
    let scored = |tally: &ScoreCounts, extra: Value| {
        let mut row = extra.as_object().cloned().unwrap_or_default();
        row.extend(json!(tally).as_object().cloned().unwrap_or_default());
        row.extend([
            ("agrees_percent".to_owned(), json!(tally.agreement())),
            ("precision_percent".to_owned(), json!(tally.precision())),
        ]);
        row
    };
    let groups = |key: &str, groups| {
        largest_first(groups)
            .into_iter()
            .map(|(name, tally)| scored(tally, json!({ key: name })))
            .collect::<Vec<_>>()
    };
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
        "total": scored(&replay.total, Value::Null),
        "by_rule": groups("rule", &replay.by_rule),
        "by_glob": groups("glob", &replay.by_glob),
        "disagreements": disagreements.collect::<Vec<_>>(),
        "notes": replay.notes,
    }))
}
