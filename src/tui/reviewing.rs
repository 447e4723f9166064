//! The merge screen for `review --interactive`: looking through what was resolved.

use std::collections::BTreeMap;

use super::help;
use super::keys::Key;
use super::terminal::FullScreen;
use super::view::{ListedFile, Pane, Panes, Scroll, Tone, View, moved};
use crate::error::Result;
use crate::plan::reason::Certainty;
use crate::record::ResolutionRecord;
use crate::report::explain::commit_line;
use crate::report::hunk_view::Folding;
use crate::report::operation::headline;
use crate::report::{Screen, review};
use crate::workflow::review::ReviewItem;

/// Shows `items`, of which there is at least one. Returns the one that the user wants to reopen, or
/// `None` when they quit. `can_reopen` says whether the last step of `record` is still uncommitted.
pub fn review<'a>(
    record: &ResolutionRecord,
    items: &'a [ReviewItem<'a>],
    can_reopen: bool,
    screen: &Screen,
) -> Result<Option<&'a ReviewItem<'a>>> {
    let mut terminal = FullScreen::enter()?;
    let (mut current, mut scroll) = (0, Scroll::default());
    let (mut shows_help, mut message) = (false, None);
    loop {
        let item = &items[current];
        let view = View {
            title: headline(&item.operation.to_operation()),
            progress: format!("{} of {}, least certain first", current + 1, items.len()),
            files: files(items, item, screen),
            place: screen.place(&item.file.path, item.line),
            reason: format!(
                "{}: {}",
                review::certainty_in_words(item.certainty()),
                review::reason(item)
            ),
            panes: &|folding| panes(item, folding),
            message: message.take(),
            hints: help::REVIEWING_HINTS,
            help: shows_help.then(help::reviewing_page),
        };
        match terminal.show(&view, &mut scroll)? {
            Key::Cancel => return Ok(None),
            _ if shows_help => shows_help = false,
            Key::Help => shows_help = true,
            Key::Quit | Key::Escape => return Ok(None),
            Key::Reopen if can_reopen && item.is_of_last_step(record) => return Ok(Some(item)),
            Key::Reopen => {
                let why =
                    "This is committed already. To change it, edit the file and make a new commit.";
                message = Some((Tone::Open, why.to_owned()));
            }
            key if scroll.follow(key) => {}
            key => {
                let key = if key == Key::Enter { Key::Next } else { key };
                if let Some(place) =
                    moved(key, current, items.len(), |index| &items[index].file.path)
                {
                    (current, scroll) = (place, Scroll::default());
                }
            }
        }
    }
}

/// Each file with its number of items, in the colour of the least certain.
fn files(items: &[ReviewItem], current: &ReviewItem, screen: &Screen) -> Vec<ListedFile> {
    let mut counts = BTreeMap::new();
    for item in items {
        *counts.entry(&item.file.path).or_insert(0_usize) += 1;
    }
    let files = items.iter().filter_map(|item| {
        let tone = match item.certainty() {
            Certainty::Doubtful => Tone::Bad,
            Certainty::Likely => Tone::Open,
            Certainty::Routine | Certainty::Decided => Tone::Good,
        };
        Some(ListedFile {
            path: screen.place(&item.file.path, None),
            state: (tone, counts.remove(&item.file.path)?.to_string()),
            is_current: item.file.path == current.file.path,
        })
    });
    files.collect()
}

fn panes(item: &ReviewItem, folding: Folding) -> Panes {
    let blocks = review::blocks(item, folding).into_iter();
    let mut sides: Vec<Pane> = blocks
        .map(|block| Pane {
            title: (Tone::Plain, block.title),
            lines: block.lines,
            ..Pane::default()
        })
        .collect();
    let result = sides.pop();
    for (pane, authorship) in sides.iter_mut().zip(&item.authors) {
        pane.commits = authorship.commits.iter().map(commit_line).collect();
    }
    Panes { sides, result }
}
