//! Catching Ctrl-C, so that a run can stop its command and put files back before it exits.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Context, Result};

/// A flag that says whether the user has asked mergefix to stop.
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// From now on, Ctrl-C and requests to terminate raise the flag, and no longer end the process.
    pub fn catch() -> Result<Self> {
        let flag = Arc::new(AtomicBool::new(false));
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGHUP, flag.clone())
            .cannot("catch signals")?;
        for &signal in signal_hook::consts::TERM_SIGNALS {
            signal_hook::flag::register(signal, flag.clone()).cannot("catch Ctrl-C")?;
        }
        Ok(Self(flag))
    }

    /// A flag that is never raised, for a front end that leaves signals alone.
    pub fn never() -> Self {
        Self(Arc::default())
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
