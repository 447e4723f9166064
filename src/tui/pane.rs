//! Draws one pane: its title, its commits, and its lines, which wrap and scroll.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Paragraph};
use unicode_width::UnicodeWidthChar;

use super::view::{Pane, Tone};
use crate::report::hunk_view::{LineKind, ShownLine, UNCHANGED};
use crate::words::one_line;

/// The columns for a line's `+` or `-`, and the space after it.
const SIGN_WIDTH: usize = 2;

pub fn style_of(tone: Tone) -> Style {
    match tone {
        Tone::Plain => Style::new(),
        Tone::Good => Style::new().green(),
        Tone::Open => Style::new().yellow(),
        Tone::Bad => Style::new().red().bold(),
    }
}

/// A pane whose lines are broken into the rows of the screen.
pub struct PaneRows {
    title: Line<'static>,
    /// These stay in place while the others scroll.
    commits: Vec<Line<'static>>,
    rows: Vec<Line<'static>>,
    cursor_row: Option<usize>,
}

impl PaneRows {
    pub fn new(pane: &Pane, width: u16, most_commits: usize) -> Self {
        let mut commits: Vec<String> = pane.commits.iter().take(most_commits).cloned().collect();
        let older = pane.commits.len() - commits.len();
        if let Some(last) = commits.last_mut().filter(|_| older > 0) {
            let note = format!(" (+{older} older)");
            *last = shortened(last, usize::from(width).saturating_sub(note.len())) + &note;
        }
        let mut rows = Vec::new();
        let mut cursor_row = None;
        for (index, line) in pane.lines.iter().enumerate() {
            let has_cursor = pane.cursor == Some(index);
            if has_cursor {
                cursor_row = Some(rows.len());
            }
            let own = wrapped(line, usize::from(width)).into_iter();
            rows.extend(own.map(|row| if has_cursor { row.reversed() } else { row }));
        }
        if rows.is_empty() {
            rows.push(Line::from(format!("  {UNCHANGED}")).dim());
        }
        let (tone, title) = &pane.title;
        Self {
            title: Line::styled(format!(" {} ", one_line(title)), style_of(*tone).bold()),
            commits: commits
                .into_iter()
                .map(|commit| Line::from(commit).dim())
                .collect(),
            rows,
            cursor_row,
        }
    }

    /// The rows that it takes to show all of it, with its title.
    pub fn height(&self) -> usize {
        1 + self.commits.len() + self.rows.len()
    }

    /// Returns how far it can be scrolled.
    pub fn draw(self, frame: &mut Frame, area: Rect, scroll: usize) -> usize {
        let room = usize::from(area.height).saturating_sub(1 + self.commits.len());
        let farthest = self.rows.len().saturating_sub(room);
        let first = match self.cursor_row {
            Some(row) => (row + 1).saturating_sub(room),
            None => scroll.min(farthest),
        };
        let mut block = Block::new()
            .borders(Borders::TOP)
            .border_style(Style::new().dim())
            .title(self.title);
        let hidden = [("↑", first), ("↓", farthest.saturating_sub(first))];
        for (arrow, rows) in hidden.into_iter().filter(|&(_, rows)| rows > 0) {
            block = block.title(Line::from(format!(" {arrow} {rows} more ")).right_aligned());
        }
        let shown = self
            .commits
            .into_iter()
            .chain(self.rows.into_iter().skip(first).take(room));
        frame.render_widget(Paragraph::new(shown.collect::<Vec<_>>()).block(block), area);
        farthest
    }
}

/// Code is broken at the edge and not at spaces, so that every character keeps its column.
fn wrapped(line: &ShownLine, width: usize) -> Vec<Line<'static>> {
    let colour = match line.kind {
        LineKind::Unchanged => Color::Reset,
        LineKind::Deleted => Color::Red,
        LineKind::Added => Color::Green,
    };
    let plain = Style::new().fg(colour);
    let mut rows = Vec::new();
    let mut row = Line::from(Span::styled(format!("{} ", line.kind.sign()), plain));
    let mut column = SIGN_WIDTH;
    for piece in &line.pieces {
        let style = match piece.is_changed {
            _ if line.is_fold => Style::new().dim(),
            true => plain.add_modifier(Modifier::REVERSED),
            false => plain,
        };
        let mut text = String::new();
        for character in piece.text.chars() {
            let own_width = character.width().unwrap_or(0);
            if column + own_width > width && column > SIGN_WIDTH {
                row.push_span(Span::styled(std::mem::take(&mut text), style));
                rows.push(std::mem::replace(&mut row, Line::from(" ↪".dim())));
                column = SIGN_WIDTH;
            }
            text.push(character);
            column += own_width;
        }
        row.push_span(Span::styled(text, style));
    }
    rows.push(row);
    rows
}

/// `text`, cut at its end to fit `width` columns.
pub fn shortened(text: &str, width: usize) -> String {
    fit(text.chars(), width).into_iter().collect()
}

/// `path`, cut at its start to fit `width` columns, since the file's name matters most.
pub fn shortened_path(path: &str, width: usize) -> String {
    fit(path.chars().rev(), width).into_iter().rev().collect()
}

fn fit(characters: impl Iterator<Item = char>, width: usize) -> Vec<char> {
    let mut kept = Vec::new();
    let mut used = 0;
    for character in characters {
        used += character.width().unwrap_or(0);
        if used > width {
            kept.pop();
            kept.push('…');
            break;
        }
        kept.push(character);
    }
    kept
}
