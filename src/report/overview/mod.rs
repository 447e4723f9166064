//! The report on a set of conflicted files, which `plan`, `resolve`, `continue`, `predict` and
//! `sync` share. It leads with what needs a person, and sums up the rest:
//!
//! ```text
//! Needs you (1)
//!   src/client.ts:118   feature edited `retry`, which main deleted
//!                       suggestion: drop feature's edit here
//!
//! mergefix resolves (18)
//!   package.json        keeps the higher version of `msw`, `2.1.4`
//!   17 more             imports (13), neighbouring edits (4); see --long
//! ```

mod describe;
mod layout;
mod long;

use std::cmp::Reverse;
use std::collections::BTreeMap;

pub use describe::describe;
pub use long::{assessment_in_words, status_in_words};

use super::screen::Screen;
use super::style::{FAINT, PLAIN, STRONG};
use crate::plan::reason::Impact;
use crate::record::{FileRecord, Interest, OpenConflict};
use crate::words::count;
use layout::{ListRow, TitledRows};

/// A terminal of the usual size has 24 lines. The heading, the advice and the next prompt take six.
const LINES_FOR_LISTS: usize = 18;
/// How many kinds of resolution the line for the remaining files names.
const SHOWN_GROUPS: usize = 3;

/// Whether the files are described before or after they were changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tense {
    Planned,
    /// The merge has not even been started.
    Predicted,
    Done,
}

/// How much is listed.
#[derive(Clone, Copy)]
struct ListLimits {
    hunks_per_file: usize,
    resolved_files: usize,
}

/// The first of these that fits on the screen is used. Every file that needs a person is listed
/// even if none does.
const LIMITS: [ListLimits; 5] = [
    ListLimits::new(usize::MAX, 6),
    ListLimits::new(usize::MAX, 3),
    ListLimits::new(3, 3),
    ListLimits::new(1, 3),
    ListLimits::new(1, 1),
];

impl ListLimits {
    const fn new(hunks_per_file: usize, resolved_files: usize) -> Self {
        Self {
            hunks_per_file,
            resolved_files,
        }
    }
}

/// Each list starts with a blank line.
pub fn lists(files: &[FileRecord], tense: Tense, screen: &Screen) -> String {
    let mut files: Vec<&FileRecord> = files.iter().collect();
    files.sort_by_key(|file| (file.is_resolved(), file.overview.priority));
    if screen.is_long {
        return long::lists(&files, screen);
    }
    let (mut resolved, open): (Vec<_>, Vec<_>) = files.iter().partition(|file| file.is_resolved());
    resolved.sort_by_key(|file: &&FileRecord| file.overview.interest);
    let render = |limits: ListLimits| {
        let needs = needs_list(&open, tense, limits, screen);
        let resolved = resolved_list(&resolved, &open, tense, limits, screen);
        layout::render(&[needs, resolved], screen)
    };
    let mut renderings = LIMITS.into_iter().map(render);
    let fitting = renderings.find(|text| text.lines().count() <= LINES_FOR_LISTS);
    fitting.unwrap_or_else(|| render(ListLimits::new(1, 3)))
}

fn needs_list(
    files: &[&FileRecord],
    tense: Tense,
    limits: ListLimits,
    screen: &Screen,
) -> TitledRows {
    let mut rows = Vec::new();
    for file in files {
        let all = &file.overview.needs;
        let mut shown: Vec<&OpenConflict> = all.iter().collect();
        shown.sort_by_key(|need| need.impact);
        shown.truncate(limits.hunks_per_file);
        let hidden = all.len() - shown.len();
        for (index, need) in shown.iter().enumerate() {
            let more = if index + 1 == shown.len() { hidden } else { 0 };
            rows.push((need.impact, need_row(file, need, more, tense, screen)));
        }
    }
    let title = match tense {
        Tense::Predicted => "Would need you",
        Tense::Planned | Tense::Done => "Needs you",
    };
    TitledRows {
        title: format!("{title} ({})", files.len()),
        rows: without_repetition(rows),
    }
}

/// Moves the rows that are equally important and have the same reason together, and gives that
/// reason once. One change, such as a deleted folder, can be the cause of dozens of conflicts.
fn without_repetition(rows: Vec<(Impact, ListRow)>) -> Vec<ListRow> {
    let mut positions = BTreeMap::new();
    let mut groups: Vec<Vec<ListRow>> = Vec::new();
    for (impact, mut row) in rows {
        let sentences: Vec<String> = row.lines.iter().map(|(_, text)| text.clone()).collect();
        let position = *positions.entry((impact, sentences)).or_insert(groups.len());
        match groups.get_mut(position) {
            Some(group) => {
                row.lines = vec![(FAINT, "same reason as above".to_owned())];
                group.push(row);
            }
            None => groups.push(vec![row]),
        }
    }
    groups.into_iter().flatten().collect()
}

fn need_row(
    file: &FileRecord,
    need: &OpenConflict,
    more: usize,
    tense: Tense,
    screen: &Screen,
) -> ListRow {
    let line = match tense {
        Tense::Done => need.line_after,
        Tense::Planned | Tense::Predicted => need.line_before,
    };
    let mut reason = screen.invocation.in_sentence(&need.reason);
    if more > 0 {
        reason += &format!(" (+{})", count(more, "more hunk"));
    }
    let mut lines = vec![(PLAIN, reason)];
    lines.extend(
        need.suggestion
            .iter()
            .map(|what| (FAINT, format!("suggestion: {what}"))),
    );
    ListRow {
        label: (STRONG, screen.place(&file.path, line)),
        lines,
    }
}

fn resolved_list(
    files: &[&FileRecord],
    open: &[&FileRecord],
    tense: Tense,
    limits: ListLimits,
    screen: &Screen,
) -> TitledRows {
    // A line that sums up a single file would save nothing.
    let shown = if files.len() <= limits.resolved_files + 1 {
        files.len()
    } else {
        let notable = files
            .iter()
            .filter(|file| file.overview.interest < Interest::Routine);
        notable.count().min(limits.resolved_files)
    };
    let mut rows: Vec<ListRow> = files[..shown]
        .iter()
        .map(|file| ListRow::new(screen.place(&file.path, None), file.overview.result.clone()))
        .collect();
    if shown < files.len() {
        let label = match shown {
            0 => count(files.len(), "file"),
            _ => format!("{} more", files.len() - shown),
        };
        rows.push(ListRow::new(label, groups(&files[shown..])));
    }
    let in_open_files: usize = open.iter().map(|file| file.overview.resolved_hunks).sum();
    let mut title = match tense {
        Tense::Planned => "mergefix resolves",
        Tense::Predicted => "mergefix would resolve",
        Tense::Done => "Resolved",
    }
    .to_owned();
    if !files.is_empty() {
        title += &format!(" ({})", files.len());
    }
    if in_open_files > 0 {
        let label = if files.is_empty() { "" } else { "and " };
        let label = format!("{label}{}", count(in_open_files, "hunk"));
        let place = if open.len() == 1 {
            "the file that still has"
        } else {
            "files that still have"
        };
        rows.push(ListRow::new(label, format!("in {place} other conflicts")));
    }
    TitledRows { title, rows }
}

/// "imports (13), neighbouring edits (4); see --long".
fn groups(files: &[&FileRecord]) -> String {
    let mut sizes = BTreeMap::<&str, usize>::new();
    for file in files {
        *sizes.entry(file.overview.group).or_default() += 1;
    }
    let mut sizes = Vec::from_iter(sizes);
    sizes.sort_by_key(|&(_, size)| Reverse(size));
    let others: usize = sizes.iter().skip(SHOWN_GROUPS).map(|(_, size)| size).sum();
    sizes.truncate(SHOWN_GROUPS);
    sizes.extend((others > 0).then_some(("others", others)));
    let groups: Vec<String> = sizes
        .iter()
        .map(|(group, size)| format!("{group} ({size})"))
        .collect();
    format!("{}; see --long", groups.join(", "))
}
