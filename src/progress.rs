//! Shows on standard error that a slow step is still running.
//!
//! A terminal gets a spinner or a progress bar. Anything else, such as a CI log, gets a line of text
//! now and then. With `--quiet`, nothing is shown.

use std::fmt::Display;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// How often a log gets a "still running" line: often enough to show that the job has not hung.
const LOG_INTERVAL: Duration = Duration::from_secs(30);

/// The spinner or bar of one slow step. Dropping it clears it from the terminal.
pub struct ProgressIndicator {
    /// What is going on, such as "redoing merges".
    activity: String,
    bar: ProgressBar,
    started: Instant,
    /// How many "still running" lines have been logged.
    lines_logged: u32,
}

impl ProgressIndicator {
    /// A spinner for a command that is running. Call [`Self::tick`] to keep it moving.
    pub fn for_command(line: impl Display) -> Self {
        Self::for_event(&format!("running `{line}`"))
    }

    /// A spinner for a wait of unknown length. Call [`Self::tick`] to keep it moving.
    pub fn for_event(activity: &str) -> Self {
        let activity = crate::words::one_line(activity);
        tracing::info!("{activity}");
        Self::new(activity, ProgressBar::new_spinner(), "{spinner} {elapsed}")
    }

    /// A bar for a known number of steps. Call [`Self::advance`] as they are done.
    pub fn for_steps(activity: &str, steps: usize) -> Self {
        let bar = ProgressBar::new(steps as u64).with_message(activity.to_owned());
        Self::new(activity.to_owned(), bar, "{msg} {wide_bar} {pos}/{len}")
    }

    fn new(activity: String, bar: ProgressBar, template: &str) -> Self {
        let is_quiet = !tracing::enabled!(tracing::Level::INFO);
        if is_quiet {
            bar.set_draw_target(ProgressDrawTarget::hidden());
        }
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style);
        }
        Self {
            activity,
            bar,
            started: Instant::now(),
            lines_logged: 0,
        }
    }

    /// Records that `steps` more steps are done.
    pub fn advance(&mut self, steps: usize) {
        self.bar.inc(steps as u64);
        if self.bar.is_hidden() {
            let done = self.bar.position();
            let total = self.bar.length().unwrap_or_default();
            tracing::info!("{}: {done} of {total}", self.activity);
        }
    }

    /// Moves the spinner, or logs a line if there is no terminal and one is due.
    pub fn tick(&mut self) {
        self.bar.tick();
        let elapsed = self.started.elapsed();
        let is_line_due = elapsed > LOG_INTERVAL * (self.lines_logged + 1);
        if self.bar.is_hidden() && is_line_due {
            self.lines_logged += 1;
            tracing::info!("still {} ({} s)", self.activity, elapsed.as_secs());
        }
    }
}

impl Drop for ProgressIndicator {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
