//! The command line. Each command has a file that turns its arguments into a call of a workflow,
//! and hands the result to `report`.
//!
//! Doc comments on the argument structs and their fields are the text of `--help`.

mod choose;
mod continuation;
mod env;
mod explain;
mod fixme;
mod folding;
mod init;
mod interactive;
mod logging;
mod manuals;
mod mcp;
mod merge_file;
mod output;
mod pager;
mod plan;
mod predict;
mod replay;
mod report;
mod request;
mod resolve;
mod review;
mod sync;
mod undo;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::Error;
use crate::report::json;
use env::{CommandEnv, GlobalArgs};
use output::{OutputFormat, write_out};

/// The exit status for arguments that cannot be parsed, as for any other error.
const USAGE_ERROR: u8 = 2;

/// Resolves the routine conflicts of a git merge or rebase, and leaves you the rest.
#[derive(Parser)]
#[command(
    name = "mergefix",
    version,
    max_term_width = 100,
    after_help = "\
Example, in a merge that stopped with conflicts:
  mergefix plan        what needs you, and what mergefix would resolve
  mergefix resolve     resolve that; `mergefix undo` takes it back
  mergefix review      look at what was resolved
  mergefix continue    resolve, verify and commit, until you are needed or git is done

Exit status: 0 done or clean, 1 conflicts or findings remain, 2 mergefix could not do its job."
)]
struct Cli {
    #[command(subcommand)]
    command: CliCommand,
    #[command(flatten)]
    global: GlobalArgs,
}

/// A command with its arguments.
#[derive(Subcommand)]
enum CliCommand {
    Plan(plan::PlanArgs),
    Resolve(resolve::ResolveArgs),
    Continue(continuation::ContinueArgs),
    Explain(explain::ExplainArgs),
    Review(review::ReviewArgs),
    Verify(verify::VerifyArgs),
    Undo(undo::UndoArgs),
    Report(report::ReportArgs),
    Predict(predict::PredictArgs),
    Sync(sync::SyncArgs),
    Replay(replay::ReplayArgs),
    Init(init::InitArgs),
    Fixme(fixme::FixmeArgs),
    MergeFile(merge_file::MergeFileArgs),
    Mcp(mcp::McpArgs),
    Completions(manuals::CompletionsArgs),
    Man(manuals::ManArgs),
    Schema(manuals::SchemaArgs),
}

/// How a command that did its job ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Completion {
    /// Exit status 0.
    Done,
    /// Conflicts or findings remain: exit status 1.
    Remaining,
}

impl Completion {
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
            // clap also reports `--help` and `--version` this way.
            let is_mistake = usage.use_stderr();
            return Ok(ExitCode::from(if is_mistake { USAGE_ERROR } else { 0 }));
        }
    };
    let wants_json = global.format == Some(OutputFormat::Json);
    match run_with_options(global, command) {
        Ok(Completion::Done) => Ok(ExitCode::SUCCESS),
        Ok(Completion::Remaining) => Ok(ExitCode::FAILURE),
        Err(error) => {
            if wants_json {
                write_out(&json::error(&error))?;
            }
            Err(error)
        }
    }
}

fn run_with_options(global: GlobalArgs, command: CliCommand) -> Result<Completion, Error> {
    let env = CommandEnv::enter(global)?;
    let completion = run_command(&env, command);
    // A command that failed has printed nothing, so its warnings are still waiting.
    env.show_warnings();
    completion.map_err(|error| env.with_usable_hint(error))
}

fn run_command(env: &CommandEnv, command: CliCommand) -> Result<Completion, Error> {
    match command {
        CliCommand::Plan(args) => plan::run(env, args),
        CliCommand::Resolve(args) => resolve::run(env, args),
        CliCommand::Continue(args) => continuation::run(env, args),
        CliCommand::Review(args) => review::run(env, args),
        CliCommand::Verify(args) => verify::run(env, args),
        CliCommand::Undo(args) => undo::run(env, args),
        CliCommand::Explain(args) => explain::run(env, args),
        CliCommand::Report(args) => report::run(env, args),
        CliCommand::Replay(args) => replay::run(env, args),
        CliCommand::Init(args) => init::run(env, args),
        CliCommand::Predict(args) => predict::run(env, args),
        CliCommand::Sync(args) => sync::run(env, args),
        CliCommand::Fixme(args) => fixme::run(env, args),
        CliCommand::MergeFile(args) => merge_file::run(env, args),
        CliCommand::Mcp(args) => mcp::run(env, args),
        CliCommand::Completions(args) => manuals::completions(args),
        CliCommand::Man(args) => manuals::man(args),
        CliCommand::Schema(args) => manuals::schema(args),
    }
}
