//! The colours of text on a terminal. They are always written, and the output stream strips them
//! where they are not wanted.

use std::fmt::Display;

use anstyle::{AnsiColor, Style};

use crate::words::one_line;

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default();
pub const BAD: Style = AnsiColor::Red.on_default();
pub const COMMAND: Style = AnsiColor::Cyan.on_default();

/// `text` on one line, in `style`, with any escapes of its own made harmless.
pub fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{}{style:#}", one_line(&text.to_string()))
}
