//! Compares the time of a mergefix command with that of a reference command, and prints the result.
//!
//! The two are timed in turns, so a busy machine slows both, and their ratio means the same on
//! any machine.

use std::time::Duration;

/// How often each command is timed. The number is odd, so that the median is one of the times.
const ROUNDS: usize = 7;

/// The times of one round.
pub struct Round {
    pub measured: Duration,
    pub reference: Duration,
}

/// One line of the benchmark's output.
pub struct Benchmark<'a> {
    /// What is measured.
    pub name: &'a str,
    /// What it is compared with.
    pub reference: &'a str,
    /// The highest ratio of the two times that is acceptable.
    pub target: f64,
}

impl Benchmark<'_> {
    /// Calls `round` several times, and prints the median times and their ratio.
    pub fn run(&self, round: impl Fn() -> Round) {
        let rounds: Vec<Round> = (0..ROUNDS).map(|_| round()).collect();
        let measured = median_seconds(rounds.iter().map(|round| round.measured));
        let reference = median_seconds(rounds.iter().map(|round| round.reference));
        println!(
            "{:<34} {:>6.0} ms   {:<24} {:>6.0} ms   ratio {:>5.2} (target: at most {})",
            self.name,
            measured * 1e3,
            self.reference,
            reference * 1e3,
            measured / reference,
            self.target
        );
    }
}

pub fn median_seconds(times: impl IntoIterator<Item = Duration>) -> f64 {
    let mut times = Vec::from_iter(times);
    times.sort();
    times[times.len() / 2].as_secs_f64()
}
