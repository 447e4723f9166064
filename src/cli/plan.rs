//! `mergefix plan`: plans, and prints the plan or writes it to a file.

use std::path::{Path, PathBuf};

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat, without_colours};
use super::request::RequestArgs;
use crate::error::{Context as _, Error, Result};
use crate::path::RepoPath;
use crate::repo::Repo;
use crate::report::{self, Screen};
use crate::workflow::{OpenedRepo, checks, resolve};

/// Show which conflicts need you and why, and what mergefix would resolve; changes nothing
#[derive(clap::Args)]
#[command(after_help = "\
Formats: text, json, markdown.

Examples:
  mergefix plan
  mergefix plan src/ --format json
  mergefix plan --out plan.md")]
pub struct PlanArgs {
    #[command(flatten)]
    request: RequestArgs,
    /// Write the plan to FILE. Without --format, a name ending in .json or .md chooses the format
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(env: &CommandEnv, args: PlanArgs) -> Result<Completion> {
    let format = choose_format(env, args.out.as_deref())?;
    let opened = env.open(Repo::discover()?)?;
    let mut request = args.request.to_request(&opened)?;
    request.names_missing_commits = true;
    if let Some(file) = &args.out {
        require_not_in_conflict(&opened, file)?;
    }
    let OpenedRepo {
        repo,
        situation,
        policy,
    } = opened;
    let plan = resolve::plan(&repo, situation, &policy, &request, None)?;

    let screen = match args.out {
        Some(_) => Screen {
            folder: RepoPath::default(),
            width: None,
            is_terminal: false,
            ..env.screen(&repo)
        },
        None => env.screen(&repo),
    };
    let text = match format {
        OutputFormat::Json => report::plan::json(&plan, &request),
        OutputFormat::Markdown => {
            report::plan_markdown::render(&plan, &checks::enabled(&repo, &policy))
        }
        _ => report::plan::text(&plan, &screen, &args.request.as_typed()),
    };
    match &args.out {
        Some(file) => {
            std::fs::write(file, without_colours(&text))
                .cannot(format_args!("write {}", file.display()))?;
            tracing::info!("wrote the plan to {}", file.display());
        }
        None => env.print(&text, Importance::routine_if(plan.is_empty()))?,
    }
    Ok(Completion::Done)
}

/// `--format` decides, or else the extension of `--out`.
fn choose_format(env: &CommandEnv, out: Option<&Path>) -> Result<OutputFormat> {
    match out.and_then(format_by_extension) {
        Some(format) if !env.was_format_given() => Ok(format),
        _ => env.format([
            OutputFormat::Text,
            OutputFormat::Json,
            OutputFormat::Markdown,
        ]),
    }
}

fn format_by_extension(file: &Path) -> Option<OutputFormat> {
    match file.extension()?.to_str()?.to_lowercase().as_str() {
        "json" => Some(OutputFormat::Json),
        "md" | "markdown" => Some(OutputFormat::Markdown),
        _ => None,
    }
}

/// `plan -o FILE` is an easy slip for `plan FILE`, and would overwrite the conflict.
fn require_not_in_conflict(opened: &OpenedRepo, out: &Path) -> Result<()> {
    match opened.repo.path_from_user(out.as_os_str()) {
        Ok(path) if opened.situation.unmerged.contains_key(&path) => Err(Error::new(format!(
            "--out names {path}, which is in conflict"
        ))
        .with_hint("to plan for that file, name it without --out")),
        _ => Ok(()),
    }
}
