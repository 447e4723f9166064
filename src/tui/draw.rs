//! Lays a view out for the size of the terminal.
//!
//! A wide terminal has the list of files at the left, and the two sides beside each other. A narrow
//! one has the list in one line, and the sides above each other. The result is always at the bottom.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Paragraph};
use unicode_width::UnicodeWidthStr;

use super::CONTEXT_LINES;
use super::help::KeyHint;
use super::pane::{PaneRows, shortened, shortened_path, style_of};
use super::view::{ListedFile, Scroll, Tone, View};
use crate::report::hunk_view::Folding;
use crate::report::wrap;
use crate::words::one_line;

/// From this many columns on, each side has room for a line of ordinary code beside the other.
const SIDE_BY_SIDE_WIDTH: u16 = 110;
/// From this many on, the list of files fits beside both.
const FILE_COLUMN_FROM_WIDTH: u16 = 140;
const FILE_COLUMN_WIDTH: u16 = 30;
/// The numbers of context lines that are tried. The last is used even if the panes then scroll.
const CONTEXTS: [usize; 4] = [6, 3, 2, 1];
/// A reason or a message gets at most this many rows.
const MOST_TEXT_ROWS: usize = 3;
/// With this many rows, there is room for several commits of each side.
const TALL: u16 = 36;

pub fn view(frame: &mut Frame, view: &View, scroll: &mut Scroll) {
    let width = usize::from(frame.area().width);
    let mut footer = match &view.message {
        Some((tone, message)) => text_rows(message, style_of(*tone), width),
        None => Vec::new(),
    };
    footer.extend(hint_rows(view.hints, width));
    let [header, body, bottom] = Layout::vertical([
        Constraint::Length(1),
        Constraint::Fill(1),
        length(footer.len()),
    ])
    .areas(frame.area());
    frame.render_widget(header_row(view, width), header);
    frame.render_widget(Paragraph::new(footer), bottom);
    if let Some(help) = &view.help {
        return frame.render_widget(help_page(help), body);
    }

    let hunk_area = if body.width >= FILE_COLUMN_FROM_WIDTH {
        let [files, hunk] =
            Layout::horizontal([Constraint::Length(FILE_COLUMN_WIDTH), Constraint::Fill(1)])
                .spacing(1)
                .areas(body);
        frame.render_widget(file_column(&view.files, files), files);
        hunk
    } else {
        let [files, hunk] =
            Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).areas(body);
        frame.render_widget(file_row(&view.files, width), files);
        hunk
    };
    let width = usize::from(hunk_area.width);
    let mut heading = vec![Line::from(shortened_path(&one_line(&view.place), width)).bold()];
    heading.extend(text_rows(&view.reason, Style::new(), width));
    let [top, panes_area] =
        Layout::vertical([length(heading.len()), Constraint::Fill(1)]).areas(hunk_area);
    frame.render_widget(Paragraph::new(heading), top);
    panes(frame, view, panes_area, scroll);
}

fn length(rows: usize) -> Constraint {
    Constraint::Length(u16::try_from(rows).unwrap_or(u16::MAX))
}

fn header_row(view: &View, width: usize) -> Line<'static> {
    let room = width.saturating_sub(view.progress.width() + 3);
    let title = shortened(&one_line(&view.title), room);
    let gap = " ".repeat(room.saturating_sub(title.width()) + 1);
    Line::from(format!(" {title}{gap}{} ", view.progress)).reversed()
}

fn text_rows(text: &str, style: Style, width: usize) -> Vec<Line<'static>> {
    let mut rows = wrap(&one_line(text), width);
    if rows.len() > MOST_TEXT_ROWS {
        let rest = rows.split_off(MOST_TEXT_ROWS - 1).join(" ");
        rows.push(shortened(&rest, width));
    }
    rows.into_iter()
        .map(|row| Line::styled(row, style))
        .collect()
}

fn hint_rows(hints: &[KeyHint], width: usize) -> Vec<Line<'static>> {
    let mut rows: Vec<Line> = Vec::new();
    for (key, action) in hints {
        let spans = [
            Span::from(*key).cyan().bold(),
            Span::from(format!(" {action}  ")),
        ];
        match rows.last_mut() {
            Some(row) if row.width() + key.width() + 1 + action.width() <= width => {
                row.spans.extend(spans)
            }
            _ => rows.push(Line::from(spans.to_vec())),
        }
    }
    rows
}

fn help_page(help: &[KeyHint]) -> Paragraph<'static> {
    let rows = help.iter().map(|(key, action)| {
        Line::from(vec![
            Span::from(format!(" {key:<9}")).cyan().bold(),
            Span::from(*action),
        ])
    });
    let block = Block::new()
        .borders(Borders::TOP)
        .title(" Keys (press any key to go back) ");
    Paragraph::new(rows.collect::<Vec<_>>()).block(block)
}

fn file_spans(file: &ListedFile, name: String) -> [Span<'static>; 2] {
    let (tone, state) = &file.state;
    let name = if file.is_current {
        Span::from(name).reversed()
    } else {
        Span::from(name)
    };
    [Span::styled(format!("{state:>2} "), style_of(*tone)), name]
}

fn file_column(files: &[ListedFile], area: Rect) -> Paragraph<'static> {
    let room = usize::from(area.height);
    let current = files.iter().position(|file| file.is_current).unwrap_or(0);
    let first = current
        .saturating_sub(room / 2)
        .min(files.len().saturating_sub(room));
    let rows = files[first..].iter().map(|file| {
        let name = shortened_path(
            &one_line(&file.path),
            usize::from(area.width).saturating_sub(4),
        );
        Line::from(file_spans(file, name).to_vec())
    });
    let block = Block::new()
        .borders(Borders::RIGHT)
        .border_style(Style::new().dim());
    Paragraph::new(rows.collect::<Vec<_>>()).block(block)
}

/// The files' names from the one before the current one on, as far as they fit.
fn file_row(files: &[ListedFile], width: usize) -> Line<'static> {
    /// The room that the note on the files that do not fit needs.
    const NOTE_WIDTH: usize = 10;
    let current = files.iter().position(|file| file.is_current).unwrap_or(0);
    let mut row = Line::default();
    let mut shown = 0;
    for (index, file) in files.iter().enumerate().skip(current.saturating_sub(1)) {
        let name = file.path.rsplit('/').next().unwrap_or_default();
        let name = shortened_path(&one_line(name), width / 3);
        if index > current && row.width() + name.width() + 4 + NOTE_WIDTH > width {
            break;
        }
        row.spans.extend(file_spans(file, name));
        row.push_span(" ");
        shown += 1;
    }
    if shown < files.len() {
        row.push_span(Span::styled(
            format!(" +{} more", files.len() - shown),
            style_of(Tone::Plain).dim(),
        ));
    }
    row
}

fn panes(frame: &mut Frame, view: &View, area: Rect, scroll: &mut Scroll) {
    let foldings: Vec<Folding> = if scroll.is_unfolded {
        vec![Folding {
            context: CONTEXT_LINES,
            folds_long_blocks: false,
        }]
    } else {
        CONTEXTS
            .map(|context| Folding {
                context,
                folds_long_blocks: true,
            })
            .to_vec()
    };
    let mut bands = Vec::new();
    for folding in foldings {
        bands = self::bands(view, folding, area);
        if bands.iter().map(|band| band_height(band)).sum::<usize>() <= usize::from(area.height) {
            break;
        }
    }
    let heights = shares(
        bands.iter().map(|band| band_height(band)).collect(),
        usize::from(area.height),
    );
    let areas = Layout::vertical(heights.into_iter().map(length)).split(area);
    let mut farthest = 0;
    for (band, &band_area) in bands.into_iter().zip(areas.iter()) {
        let columns = columns(band_area, band.len());
        for (pane, column) in band.into_iter().zip(columns) {
            farthest = farthest.max(pane.draw(frame, column, scroll.rows));
        }
    }
    scroll.rows = scroll.rows.min(farthest);
}

/// The panes from top to bottom. Those of one band are beside each other.
fn bands(view: &View, folding: Folding, area: Rect) -> Vec<Vec<PaneRows>> {
    let panes = (view.panes)(folding);
    let most_commits = if area.height >= TALL { 3 } else { 1 };
    let per_band = if area.width >= SIDE_BY_SIDE_WIDTH {
        2
    } else {
        1
    };
    let bands = panes
        .sides
        .chunks(per_band)
        .chain(panes.result.as_slice().chunks(1));
    let bands = bands.map(|band| {
        let panes = band.iter().zip(columns(area, band.len()));
        panes
            .map(|(pane, column)| PaneRows::new(pane, column.width, most_commits))
            .collect()
    });
    bands.collect()
}

fn columns(area: Rect, count: usize) -> Vec<Rect> {
    Layout::horizontal(vec![Constraint::Fill(1); count])
        .spacing(2)
        .split(area)
        .to_vec()
}

fn band_height(band: &[PaneRows]) -> usize {
    band.iter().map(PaneRows::height).max().unwrap_or(0)
}

/// Shares `room` out evenly, but gives no band more than it `wants`.
fn shares(wants: Vec<usize>, mut room: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..wants.len()).collect();
    order.sort_by_key(|&index| wants[index]);
    let mut shares = vec![0; wants.len()];
    for (served, index) in order.into_iter().enumerate() {
        shares[index] = wants[index].min(room / (wants.len() - served));
        room -= shares[index];
    }
    shares
}
