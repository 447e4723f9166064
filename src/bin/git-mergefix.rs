//! What `git mergefix` runs: it starts the `mergefix` that lies beside it.

use std::process::{Command, ExitCode};

use anyhow::Context;

fn main() -> ExitCode {
    start().unwrap_or_else(|error| {
        eprintln!("error: {error:#}\nhint: install mergefix and git-mergefix in one folder");
        ExitCode::from(2)
    })
}

fn start() -> anyhow::Result<ExitCode> {
    let program = std::env::current_exe()?
        .with_file_name(format!("mergefix{}", std::env::consts::EXE_SUFFIX));
    let mut command = Command::new(&program);
    command.args(std::env::args_os().skip(1));
    #[cfg(unix)]
    let ending: std::io::Result<std::process::ExitStatus> =
        Err(std::os::unix::process::CommandExt::exec(&mut command));
    #[cfg(not(unix))]
    let ending = command.status();
    let status = ending.with_context(|| format!("cannot run {}", program.display()))?;
    Ok(ExitCode::from(
        status
            .code()
            .and_then(|code| u8::try_from(code).ok())
            .unwrap_or(2),
    ))
}
