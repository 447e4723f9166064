//! The `mergefix` executable. It runs the command line, and prints the error if there is one.

use std::io::Write;
use std::process::ExitCode;

use anstyle::AnsiColor;

/// The exit status when mergefix could not do its job. Status 1 means that conflicts remain.
const EXIT_ERROR: u8 = 2;

fn main() -> ExitCode {
    try_main().unwrap_or_else(|error| {
        print_error(&error);
        ExitCode::from(EXIT_ERROR)
    })
}

fn try_main() -> anyhow::Result<ExitCode> {
    Ok(mergefix::run(std::env::args_os())?)
}

fn print_error(error: &anyhow::Error) {
    let red = AnsiColor::Red.on_default().bold();
    let cyan = AnsiColor::Cyan.on_default().bold();
    let mut stderr = anstream::stderr();
    // If standard error is closed, there is nowhere to report that. The exit status still shows.
    let _ = writeln!(stderr, "{red}error:{red:#} {error:#}");
    if let Some(hint) = error.downcast_ref().and_then(mergefix::Error::hint) {
        let _ = writeln!(stderr, "{cyan}hint:{cyan:#} {hint}");
    }
}
