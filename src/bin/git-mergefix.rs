//! Makes `git mergefix` work. Git runs the program named `git-mergefix` for that command, and this
//! program passes its arguments on to the `mergefix` in the same folder.

use std::io;
use std::process::{Command, ExitCode};

use anyhow::Context;

/// The exit status with which mergefix says that it could not do its job.
const EXIT_ERROR: u8 = 2;

fn main() -> ExitCode {
    run_mergefix().unwrap_or_else(|error| {
        eprintln!("error: {error:#}\nhint: install mergefix and git-mergefix in one folder");
        ExitCode::from(EXIT_ERROR)
    })
}

fn run_mergefix() -> anyhow::Result<ExitCode> {
    let file_name = format!("mergefix{}", std::env::consts::EXE_SUFFIX);
    let program = std::env::current_exe()?.with_file_name(file_name);
    let mut command = Command::new(&program);
    command.args(std::env::args_os().skip(1));
    run(command).with_context(|| format!("cannot run {}", program.display()))
}

/// Replaces this process with `command`, so that signals reach it directly. Returns only if that
/// fails.
#[cfg(unix)]
fn run(mut command: Command) -> io::Result<ExitCode> {
    use std::os::unix::process::CommandExt;

    Err(command.exec())
}

/// Runs `command` as a child process, and returns its exit status.
#[cfg(not(unix))]
fn run(mut command: Command) -> io::Result<ExitCode> {
    let code = command.status()?.code();
    let code = code.and_then(|code| u8::try_from(code).ok());
    Ok(ExitCode::from(code.unwrap_or(EXIT_ERROR)))
}
