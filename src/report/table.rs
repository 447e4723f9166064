//! Aligned columns that fit the terminal.

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::style::paint;
use crate::words::one_line;

const GAP: usize = 2;
/// With less room than this, the last column moves below its row.
const NARROWEST_PROSE: usize = 36;
const INDENT: usize = 4;

pub type Cell = (Style, String);

/// The last column is prose, and is wrapped to `width`.
pub fn table(rows: &[Vec<Cell>], width: Option<usize>) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(1) - 1;
    let width_of = |cell: &Cell| one_line(&cell.1).width();
    let mut widths: Vec<usize> = (0..columns)
        .map(|column| {
            rows.iter()
                .filter_map(|row| row.get(column))
                .map(width_of)
                .max()
                .unwrap_or(0)
                + GAP
        })
        .collect();
    // One very long name must not push every other row off the screen.
    if let (Some(width), Some(widest)) = (width, (0..columns).max_by_key(|&column| widths[column]))
    {
        let others = widths.iter().sum::<usize>() - widths[widest];
        widths[widest] = widths[widest].min(width.saturating_sub(others).max(NARROWEST_PROSE));
    }
    let start: usize = widths.iter().sum();
    let mut text = String::new();
    for row in rows {
        let Some(((style, prose), cells)) = row.split_last() else {
            continue;
        };
        let mut line = String::new();
        for (cell, column_width) in cells.iter().zip(&widths) {
            line += &paint(cell.0, &cell.1);
            line += &" ".repeat(column_width.saturating_sub(width_of(cell)).max(GAP));
        }
        let prose = one_line(prose);
        let room = width.map_or(usize::MAX, |width| width.saturating_sub(start));
        let fits_beside = room >= NARROWEST_PROSE || prose.width() <= room;
        let indent = if fits_beside { start } else { INDENT };
        for (number, part) in wrap(
            &prose,
            width.map_or(usize::MAX, |width| width.saturating_sub(indent)),
        )
        .into_iter()
        .enumerate()
        {
            if number > 0 || !fits_beside {
                line = format!("{}\n{}", line.trim_end(), " ".repeat(indent));
            }
            line += &paint(*style, part);
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}

pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ').filter(|_| !text.is_empty()) {
        match lines.last_mut() {
            Some(line) if width == usize::MAX || line.width() + 1 + word.width() <= width => {
                line.extend([" ", word])
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn render(width: Option<usize>) -> String {
        let row = |name: &str, prose: &str| {
            vec![
                (Style::new(), name.to_owned()),
                (Style::new(), prose.to_owned()),
            ]
        };
        table(
            &[
                row("日本.txt", "short"),
                row(
                    "a",
                    "a reason that is a good deal longer than the room left for it",
                ),
            ],
            width,
        )
    }

    #[test]
    fn columns_align_by_what_the_terminal_shows() {
        assert_eq!(
            render(None),
            "日本.txt  short\na         a reason that is a good deal longer than the room left for it\n"
        );
        assert_eq!(
            render(Some(50)),
            "日本.txt  short\na         a reason that is a good deal longer than\n          the room left for it\n"
        );
        assert_eq!(
            render(Some(40)),
            "日本.txt  short\na\n    a reason that is a good deal longer\n    than the room left for it\n"
        );
    }
}
