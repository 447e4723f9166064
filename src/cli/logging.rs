//! Writing warnings, progress and debug messages to standard error, in the same form as errors.

use std::fmt;

use anstyle::AnsiColor;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

use crate::words::printable;

/// Shows the events of `level` and above from now on.
pub fn start(level: Level) {
    // A program that embeds mergefix may have a subscriber of its own.
    let _ = tracing_subscriber::fmt()
        .with_max_level(level)
        .log_internal_errors(false)
        .with_writer(anstream::stderr)
        .event_format(LevelPrefix)
        .try_init();
}

/// Formats a log event as its message, after `warning:` or `debug:` if it is of that level.
struct LevelPrefix;

impl<S: Subscriber + for<'a> LookupSpan<'a>, N: for<'a> FormatFields<'a> + 'static>
    FormatEvent<S, N> for LevelPrefix
{
    fn format_event(
        &self,
        context: &FmtContext<S, N>,
        mut out: Writer,
        event: &Event,
    ) -> fmt::Result {
        // What a library logs for its own developers is not for users.
        let is_own = event
            .metadata()
            .target()
            .starts_with(env!("CARGO_CRATE_NAME"));
        if !is_own && *event.metadata().level() > Level::ERROR {
            return Ok(());
        }
        let alarm = AnsiColor::Yellow.on_default().bold();
        match *event.metadata().level() {
            Level::ERROR | Level::WARN => write!(out, "{alarm}warning:{alarm:#} ")?,
            Level::INFO => {}
            _ => write!(out, "debug: ")?,
        }
        let mut message = String::new();
        context.format_fields(Writer::new(&mut message), event)?;
        writeln!(out, "{}", printable(&message))
    }
}
