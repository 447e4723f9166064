//! Lays out lists in which a label, such as a path, has a few sentences beside it or below it.

use unicode_width::UnicodeWidthStr;

use crate::report::screen::Screen;
use crate::report::style::{PLAIN, STRONG, paint};
use crate::report::table::{Cell, wrap};
use crate::words::one_line;

const MARGIN: usize = 2;
const GAP: usize = 3;
/// If the labels leave less room than this, the sentences go below them.
const NARROWEST_SENTENCE: usize = 44;
const INDENT_BELOW_LABEL: usize = 6;

/// A list, which is left out if it has no rows.
pub struct TitledRows {
    pub title: String,
    pub rows: Vec<ListRow>,
}

/// A label, and the sentences about it. Each of those starts on a line of its own.
pub struct ListRow {
    pub label: Cell,
    pub lines: Vec<Cell>,
}

impl ListRow {
    pub fn new(label: String, sentence: String) -> Self {
        Self {
            label: (PLAIN, label),
            lines: vec![(PLAIN, sentence)],
        }
    }

    fn label_end(&self) -> usize {
        MARGIN + one_line(&self.label.1).width()
    }
}

/// The sentences of all the lists start in the same column beside the labels, unless that would
/// take more lines than putting them below.
pub fn render(lists: &[TitledRows], screen: &Screen) -> String {
    let width = screen.width.unwrap_or(usize::MAX);
    let below = render_with(lists, |row| sentences_below(row, width));
    let rows = lists.iter().flat_map(|list| &list.rows);
    let column = rows.map(ListRow::label_end).max().unwrap_or(0) + GAP;
    if width.saturating_sub(column) < NARROWEST_SENTENCE {
        return below;
    }
    let beside = render_with(lists, |row| {
        sentences(row, column, width, Some(column - row.label_end()))
    });
    if beside.lines().count() <= below.lines().count() {
        beside
    } else {
        below
    }
}

fn render_with(lists: &[TitledRows], sentences_of: impl Fn(&ListRow) -> String) -> String {
    let mut text = String::new();
    for list in lists.iter().filter(|list| !list.rows.is_empty()) {
        text += &format!("\n{}\n", paint(STRONG, &list.title));
        for row in &list.rows {
            text += &format!("{:MARGIN$}{}", "", paint(row.label.0, &row.label.1));
            text += &sentences_of(row);
        }
    }
    text
}

/// A single short sentence stays on the label's line even so.
fn sentences_below(row: &ListRow, width: usize) -> String {
    let fits = match &row.lines[..] {
        [(_, only)] => row.label_end() + GAP + one_line(only).width() <= width,
        _ => false,
    };
    sentences(row, INDENT_BELOW_LABEL, width, fits.then_some(GAP))
}

/// `gap` is the space between the label and the first line, if those share a line.
fn sentences(row: &ListRow, column: usize, width: usize, mut gap: Option<usize>) -> String {
    let mut text = String::new();
    for (style, sentence) in &row.lines {
        for line in wrap(&one_line(sentence), width.saturating_sub(column)) {
            text += &match gap.take() {
                Some(gap) => format!("{:gap$}", ""),
                None => format!("\n{:column$}", ""),
            };
            text += &paint(*style, line);
        }
    }
    text + "\n"
}
