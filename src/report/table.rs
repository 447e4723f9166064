//! Tables for the terminal: aligned columns, of which the last is prose that wraps.

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::screen::Screen;
use super::style::{PLAIN, paint};
use crate::words::one_line;

/// The spaces between two columns.
const GAP: usize = 2;
/// Prose that is wrapped narrower than this is hard to read, so it moves below its row instead.
const NARROWEST_PROSE: usize = 36;
/// How far prose is indented when it is below its row.
const INDENT_BELOW_ROW: usize = 4;

/// A text, and the style to paint it in.
pub type Cell = (Style, String);

/// A row that starts one gap from the left edge.
pub fn indented(cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
    [(PLAIN, String::new())].into_iter().chain(cells).collect()
}

/// Lays `rows` out for a screen of `screen_width` columns. With `None`, nothing is wrapped.
pub fn table(rows: impl IntoIterator<Item = Vec<Cell>>, screen_width: Option<usize>) -> String {
    let rows: Vec<Vec<Cell>> = rows.into_iter().collect();
    let screen_width = screen_width.unwrap_or(usize::MAX);
    let widths = column_widths(&rows, screen_width);
    rows.iter()
        .map(|row| row_lines(row, &widths, screen_width))
        .collect()
}

/// The width of each column but the last, with its gap.
fn column_widths(rows: &[Vec<Cell>], screen_width: usize) -> Vec<usize> {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(1) - 1;
    let mut widths = vec![GAP; columns];
    for row in rows {
        for (width, (_, text)) in widths.iter_mut().zip(row) {
            *width = (*width).max(shown_width(text) + GAP);
        }
    }
    // One very long name must not push every other row off the screen.
    let total: usize = widths.iter().sum();
    if let Some(widest) = widths.iter_mut().max() {
        let room = screen_width.saturating_sub(total - *widest);
        *widest = (*widest).min(room.max(NARROWEST_PROSE));
    }
    widths
}

fn row_lines(row: &[Cell], widths: &[usize], screen_width: usize) -> String {
    let Some(((prose_style, prose), cells)) = row.split_last() else {
        return String::new();
    };
    let mut lines = String::new();
    for ((style, text), width) in cells.iter().zip(widths) {
        lines += &paint(*style, text);
        lines += &" ".repeat(width.saturating_sub(shown_width(text)).max(GAP));
    }

    let prose = one_line(prose);
    let prose_column: usize = widths.iter().sum();
    let room = screen_width.saturating_sub(prose_column);
    let fits_beside = prose_column <= GAP || room >= NARROWEST_PROSE || prose.width() <= room;
    let indent = if fits_beside {
        prose_column
    } else {
        INDENT_BELOW_ROW
    };
    for (index, part) in wrap(&prose, screen_width.saturating_sub(indent))
        .iter()
        .enumerate()
    {
        if index > 0 || !fits_beside {
            lines = format!("{}\n{}", lines.trim_end(), " ".repeat(indent));
        }
        lines += &paint(*prose_style, part);
    }
    format!("{}\n", lines.trim_end())
}

fn shown_width(text: &str) -> usize {
    one_line(text).width()
}

/// `text` in `style`, wrapped to the screen, with a line end.
pub fn paragraph(style: Style, text: &str, screen: &Screen) -> String {
    table([vec![(style, text.to_owned())]], screen.width)
}

/// Breaks `text` at spaces into lines of at most `width` columns. A longer word is not broken.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    if text.is_empty() {
        return lines;
    }
    let mut line_width = 0;
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line_width + 1 + word.width() <= width => {
                line.extend([" ", word]);
                line_width += 1 + word.width();
            }
            _ => {
                lines.push(word.to_owned());
                line_width = word.width();
            }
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
            [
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
