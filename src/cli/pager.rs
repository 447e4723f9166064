//! Showing long text through the user's pager, which is started as git starts it.

use std::io::Write;
use std::process::{Command, Stdio};

use super::output::{wants_colour, without_colours, write_out};
use crate::apply::Interrupt;
use crate::error::{Context as _, Result};

/// What a shell exits with if it does not find a command.
const NOT_FOUND: i32 = 127;

pub fn show(command: &str, text: &str) -> Result<()> {
    let mut pager = Command::new("sh");
    pager.args(["-c", command]).stdin(Stdio::piped());
    // These keep the colours, and quit at once if the text fits on the screen.
    for (variable, value) in [("LESS", "FRX"), ("LV", "-c")] {
        if std::env::var_os(variable).is_none() {
            pager.env(variable, value);
        }
    }
    // A pager has its own use for Ctrl-C, and would be left behind on the terminal.
    Interrupt::catch()?;
    let Ok(mut pager) = pager.spawn() else {
        return write_out(text);
    };
    if let Some(mut input) = pager.stdin.take() {
        let shown = if wants_colour() {
            text.to_owned()
        } else {
            without_colours(text)
        };
        // The user may quit before they have read it all.
        let _ = input.write_all(shown.as_bytes());
    }
    if pager.wait().cannot("wait for the pager")?.code() == Some(NOT_FOUND) {
        return write_out(text);
    }
    Ok(())
}
