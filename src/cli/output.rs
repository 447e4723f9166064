//! The formats that a command can print in, and writing to standard output.

use std::io::{ErrorKind, Write};

use clap::ValueEnum;

use crate::error::{Context as _, Result};

/// A value of `--format`. Every command has text and JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum OutputFormat {
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    Commit,
    Review,
    Github,
    Sarif,
}

impl OutputFormat {
    pub fn name(self) -> String {
        let value = self.to_possible_value();
        value
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
    }
}

/// Whether `--quiet` may drop a command's text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Importance {
    /// It says only that all went well.
    Routine,
    Needed,
}

impl Importance {
    pub fn routine_if(all_went_well: bool) -> Self {
        if all_went_well {
            Self::Routine
        } else {
            Self::Needed
        }
    }
}

/// Writes `text`, without its colours if they are not wanted. A reader that has seen enough and
/// closed the pipe, such as `head`, is no error.
pub fn write_out(text: &str) -> Result<()> {
    let mut stdout = anstream::AutoStream::auto(std::io::stdout().lock());
    let written = if stdout.current_choice() == anstream::ColorChoice::Never {
        // Stripping as it writes would cost a system call for each line.
        stdout
            .into_inner()
            .write_all(without_colours(text).as_bytes())
    } else {
        stdout.write_all(text.as_bytes())
    };
    match written {
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.cannot("write to standard output"),
    }
}

pub fn wants_colour() -> bool {
    anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never
}

pub fn without_colours(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}
