//! The `mergefix` executable.

use std::io::Write;
use std::process::ExitCode;

use anstyle::AnsiColor;

/// mergefix could not do its job.
const TROUBLE: u8 = 2;

fn main() -> ExitCode {
    try_main().unwrap_or_else(|error| {
        report(&error);
        ExitCode::from(TROUBLE)
    })
}

fn try_main() -> anyhow::Result<ExitCode> {
    Ok(mergefix::run(std::env::args_os())?)
}

fn report(error: &anyhow::Error) {
    let (alarm, advice) = (
        AnsiColor::Red.on_default().bold(),
        AnsiColor::Cyan.on_default().bold(),
    );
    let mut stderr = anstream::stderr();
    // With standard error gone, the exit status is all that can be said.
    let _ = writeln!(stderr, "{alarm}error:{alarm:#} {error:#}");
    if let Some(hint) = error.downcast_ref().and_then(mergefix::Error::hint) {
        let _ = writeln!(stderr, "{advice}hint:{advice:#} {hint}");
    }
}
