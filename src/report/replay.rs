//! How a policy did on past merges.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::style::{FAINT, PLAIN, STRONG, paint};
use super::table::table;
use super::{diff, json::document, plan_text};
use crate::history::{Disagreement, Replay, Tally};
use crate::words::count;

/// The text shows only the largest groups; JSON has them all.
const MOST_ROWS: usize = 20;

fn largest_first(groups: &BTreeMap<String, Tally>) -> Vec<(&String, &Tally)> {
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

pub fn text(replay: &Replay) -> String {
    let mut text = String::new();
    for (disagreement, changes) in replay
        .disagreements
        .iter()
        .filter_map(|disagreement| Some((disagreement, diff_of(disagreement)?)))
    {
        text += &format!(
            "{} {}\n",
            paint(
                STRONG,
                format!("{} {}", disagreement.merge.short(), disagreement.path)
            ),
            paint(FAINT, "(- mergefix, + committed)")
        );
        text += &format!(
            "{}\n{}\n",
            paint(PLAIN, &disagreement.reason),
            diff::coloured(&changes)
        );
    }
    let total = &replay.total;
    text += &format!(
        "Redid {}; {} had conflicts, in {}.\n",
        count(replay.merges, "merge"),
        replay.conflicted_merges,
        count(total.files, "file")
    );
    for (title, groups) in [("RULE", &replay.by_rule), ("GLOB", &replay.by_glob)]
        .into_iter()
        .filter(|(_, groups)| !groups.is_empty())
    {
        let header = [title, "FILES", "SETTLED", "AGREES", "DIFFERS", "PRECISION"]
            .map(|title| (FAINT, title.to_owned()))
            .to_vec();
        let rows = largest_first(groups)
            .into_iter()
            .take(MOST_ROWS)
            .map(|(name, tally)| {
                let numbers = [tally.files, tally.settled, tally.agrees, tally.differs]
                    .map(|number| number.to_string());
                [name.clone()]
                    .into_iter()
                    .chain(numbers)
                    .chain([percent(tally.precision())])
                    .map(|cell| (PLAIN, cell))
                    .collect()
            });
        text += &format!(
            "\n{}",
            table(&[header].into_iter().chain(rows).collect::<Vec<_>>(), None)
        );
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
    let scored = |tally: &Tally, extra: Value| {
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
    let disagreements = replay.disagreements.iter().map(|found| json!({ "merge": found.merge, "path": found.path, "reason": found.reason, "diff": diff_of(found) }));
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
