//! Takes the terminal over, and gives it back however the screen ends.

use std::io::{Stdout, stdout};
use std::time::Duration;

use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::crossterm::event::{self, Event, KeyEventKind};
use ratatui::crossterm::terminal::{
    EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use ratatui::crossterm::{cursor, execute, style};

use super::draw;
use super::keys::Key;
use super::view::{Scroll, View};
use crate::apply::Interrupt;
use crate::error::{Context as _, Result};

/// How soon a request to terminate is noticed.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// The terminal in full-screen mode. Dropping it restores the terminal, also in a panic.
pub struct FullScreen {
    terminal: Terminal<CrosstermBackend<Stdout>>,
    /// A signal that ended the process at once would leave the terminal in raw mode.
    interrupt: Interrupt,
}

impl FullScreen {
    pub fn enter() -> Result<Self> {
        let wants_colour = anstream::AutoStream::choice(&stdout()) != anstream::ColorChoice::Never;
        style::force_color_output(wants_colour);
        let screen = Self {
            terminal: Terminal::new(CrosstermBackend::new(stdout())).cannot("use the terminal")?,
            interrupt: Interrupt::catch()?,
        };
        take_over()?;
        Ok(screen)
    }

    /// Shows `view` until a key is pressed. It keeps `scroll` within what there is to show.
    pub fn show(&mut self, view: &View, scroll: &mut Scroll) -> Result<Key> {
        loop {
            self.terminal
                .draw(|frame| draw::view(frame, view, scroll))
                .cannot("write to the terminal")?;
            match self.next_event()? {
                None => return Ok(Key::Cancel),
                Some(Event::Key(key)) if key.kind != KeyEventKind::Release => {
                    return Ok(Key::of(key));
                }
                // The window may have another size now.
                Some(_) => {}
            }
        }
    }

    /// `None` if the process was asked to terminate.
    fn next_event(&self) -> Result<Option<Event>> {
        while !self.interrupt.is_raised() {
            if event::poll(POLL_INTERVAL).cannot("read from the terminal")? {
                return event::read().map(Some).cannot("read from the terminal");
            }
        }
        Ok(None)
    }

    /// Lends the terminal to another program, such as an editor.
    pub fn suspended<T>(&mut self, run: impl FnOnce() -> T) -> Result<T> {
        give_back();
        let outcome = run();
        take_over()?;
        // That forgets what was drawn, so that all of it is drawn again.
        let size = self.terminal.size().cannot("use the terminal")?;
        self.terminal
            .resize(size.into())
            .cannot("write to the terminal")?;
        Ok(outcome)
    }
}

impl Drop for FullScreen {
    fn drop(&mut self) {
        give_back();
    }
}

fn take_over() -> Result<()> {
    enable_raw_mode()
        .and_then(|()| execute!(stdout(), EnterAlternateScreen))
        .cannot("use the terminal")
}

fn give_back() {
    // If this fails, the terminal is gone.
    let _ = execute!(stdout(), LeaveAlternateScreen, cursor::Show);
    let _ = disable_raw_mode();
}
