//! The merge screen: a full-screen front end for `--interactive`.
//!
//! It only collects answers. Nothing is written while it is open, so any way of leaving it is safe.
//!
//! `choosing` and `reviewing` are its two modes. Each turns its state into a `view::View`, which
//! `draw` puts on the `terminal`, and then acts on one of the `keys`.

mod answers;
mod choosing;
mod draw;
mod help;
mod keys;
mod line_picker;
mod pane;
mod reviewing;
mod terminal;
mod view;

use std::io::IsTerminal;

pub use choosing::choose;
pub use reviewing::review;

/// How many lines around a hunk the screen may show, and the editor gets.
pub const CONTEXT_LINES: usize = 20;

/// Whether the user is at a terminal that can move its cursor.
pub fn is_available() -> bool {
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    std::io::stdin().is_terminal() && std::io::stdout().is_terminal() && !is_dumb
}
