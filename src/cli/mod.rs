//! The command line: a thin file for each command, with arguments in, a library call, and a report out.

mod context;
mod explain;
mod fixme;
mod init;
mod interactive;
mod logging;
mod manuals;
mod merge_file;
mod plan;
mod predict;
mod replay;
mod report;
mod request;
mod resolve;
mod sync;
mod undo;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::Error;
use crate::report::json;
use context::{Context, Format, GlobalArgs};

/// Settles the mechanical conflicts of a git merge, and hands you the rest.
#[derive(Parser)]
#[command(
    name = "mergefix",
    version,
    max_term_width = 100,
    after_help = "\
Example, in a merge that stopped with conflicts:
  mergefix plan                 what would happen to each file, and why
  mergefix resolve --dry-run    the same, with diffs
  mergefix resolve              do it; `mergefix undo` takes it back
  mergefix verify               check that nothing is left

Exit status: 0 done or clean, 1 conflicts or findings remain, 2 mergefix could not do its job."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArgs,
}

#[derive(Subcommand)]
enum Command {
    Plan(plan::Args),
    Resolve(resolve::Args),
    Verify(verify::Args),
    Undo(undo::Args),
    Explain(explain::Args),
    Report(report::Args),
    Predict(predict::Args),
    Sync(sync::Args),
    Replay(replay::Args),
    Init(init::Args),
    Fixme(fixme::Args),
    MergeFile(merge_file::Args),
    Completions(manuals::CompletionsArgs),
    Man(manuals::ManArgs),
    Schema(manuals::SchemaArgs),
}

/// How a command that did its job ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Done,
    /// Conflicts or findings remain.
    Remaining,
}

impl Status {
    fn done_if(is_done: bool) -> Self {
        if is_done { Self::Done } else { Self::Remaining }
    }
}

/// Runs a mergefix command line, the program's name first, and gives its exit status.
///
/// Like the executable, it prints to the standard streams, changes the current folder for `-C`,
/// and catches Ctrl-C once it starts to change files.
///
/// # Errors
///
/// When mergefix cannot do its job. The executable prints the error and exits with status 2.
pub fn run(
    arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
) -> Result<ExitCode, Error> {
    let Cli { command, global } = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(usage) => {
            let _ = usage.print();
            return Ok(ExitCode::from(if usage.use_stderr() { 2 } else { 0 }));
        }
    };
    let wants_json = global.format == Some(Format::Json);
    let status = Context::enter(global).and_then(|context| {
        run_command(&context, command).map_err(|error| context.with_usable_hint(error))
    });
    match status {
        Ok(Status::Done) => Ok(ExitCode::SUCCESS),
        Ok(Status::Remaining) => Ok(ExitCode::FAILURE),
        Err(error) => {
            if wants_json {
                context::write_out(&json::error(&error))?;
            }
            Err(error)
        }
    }
}

fn run_command(context: &Context, command: Command) -> Result<Status, Error> {
    match command {
        Command::Plan(args) => plan::run(context, args),
        Command::Resolve(args) => resolve::run(context, args),
        Command::Verify(args) => verify::run(context, args),
        Command::Undo(args) => undo::run(context, args),
        Command::Explain(args) => explain::run(context, args),
        Command::Report(args) => report::run(context, args),
        Command::Replay(args) => replay::run(context, args),
        Command::Init(args) => init::run(context, args),
        Command::Predict(args) => predict::run(context, args),
        Command::Sync(args) => sync::run(context, args),
        Command::Fixme(args) => fixme::run(context, args),
        Command::MergeFile(args) => merge_file::run(context, args),
        Command::Completions(args) => manuals::completions(args),
        Command::Man(args) => manuals::man(args),
        Command::Schema(args) => manuals::schema(args),
    }
}
