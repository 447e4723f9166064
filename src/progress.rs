//! Signs of life on standard error: a spinner on a terminal, an occasional line in a log.

use std::fmt::Display;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const LINE_EVERY: Duration = Duration::from_secs(30);

pub struct ProgressIndicator {
    what: String,
    bar: ProgressBar,
    started: Instant,
    lines: u32,
}

impl ProgressIndicator {
    pub fn for_command(line: impl Display) -> Self {
        Self::for_event(&format!("running `{line}`"))
    }

    pub fn for_event(what: &str) -> Self {
        let what = crate::words::one_line(what);
        tracing::info!("{what}");
        Self::new(what, ProgressBar::new_spinner(), "{spinner} {elapsed}")
    }

    pub fn for_steps(what: &str, steps: usize) -> Self {
        Self::new(
            what.to_owned(),
            ProgressBar::new(steps as u64).with_message(what.to_owned()),
            "{msg} {wide_bar} {pos}/{len}",
        )
    }

    pub fn advance(&mut self, steps: usize) {
        self.bar.inc(steps as u64);
        if self.bar.is_hidden() {
            tracing::info!(
                "{}: {} of {}",
                self.what,
                self.bar.position(),
                self.bar.length().unwrap_or_default()
            );
        }
    }

    fn new(what: String, bar: ProgressBar, template: &str) -> Self {
        let bar = if tracing::enabled!(tracing::Level::INFO) {
            bar
        } else {
            ProgressBar::with_draw_target(bar.length(), indicatif::ProgressDrawTarget::hidden())
        };
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style);
        }
        Self {
            what,
            bar,
            started: Instant::now(),
            lines: 0,
        }
    }

    pub fn tick(&mut self) {
        self.bar.tick();
        if self.bar.is_hidden() && self.started.elapsed() > LINE_EVERY * (self.lines + 1) {
            self.lines += 1;
            tracing::info!(
                "still {} ({} s)",
                self.what,
                self.started.elapsed().as_secs()
            );
        }
    }
}

impl Drop for ProgressIndicator {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
