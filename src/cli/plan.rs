//! `mergefix plan`.

use std::path::{Path, PathBuf};

use super::Status;
use super::context::{Context, Format, Workspace};
use super::request::RequestArgs;
use crate::error::{Context as _, Error, Result};
use crate::plan::Plan;
use crate::policy::Policy;
use crate::repo::Repo;
use crate::report::{Screen, json, plan_markdown, plan_text};
use crate::verify::ProjectRoot;
use crate::workflow::unfinished;

/// Show what would happen to each conflicted file, and why; changes nothing
#[derive(clap::Args)]
#[command(after_help = "\
Formats: text, json, markdown.

Examples:
  mergefix plan
  mergefix plan src/ --format json
  mergefix plan --out plan.md")]
pub struct Args {
    #[command(flatten)]
    request: RequestArgs,
    /// Write the plan to FILE. Without --format, a name ending in .json or .md chooses the format
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let chosen = context.format([Format::Text, Format::Json, Format::Markdown])?;
    let format = args
        .out
        .as_deref()
        .and_then(format_of)
        .filter(|_| context.format_if_given().is_none())
        .unwrap_or(chosen);
    let workspace = context.workspace(Repo::discover()?)?;
    let request = args.request.validate(&workspace)?;
    let Workspace {
        repo,
        situation,
        policy,
    } = workspace;
    let mut out = args
        .out
        .iter()
        .filter_map(|file| repo.path_from_user(file.as_os_str()).ok());
    if let Some(path) = out.find(|path| situation.unmerged.contains_key(path)) {
        return Err(
            Error::new(format!("--out names {path}, which is in conflict"))
                .with_hint("to plan for that file, name it without --out"),
        );
    }
    let mut plan = Plan::build(&repo, situation, &policy, &request)?;
    plan.notes
        .extend(unfinished::note(&repo, &plan.operation, None));
    let screen = if args.out.is_some() {
        Screen {
            invocation: context.screen(&repo).invocation,
            ..Screen::default()
        }
    } else {
        context.screen(&repo)
    };
    let text = match format {
        Format::Json => json::plan(&plan, &request),
        Format::Markdown => plan_markdown::render(&plan, &checks(&repo, &policy)),
        _ => plan_text::render(&plan, &screen, &args.request.repeated()),
    };
    match &args.out {
        Some(file) => {
            std::fs::write(file, anstream::adapter::strip_str(&text).to_string())
                .cannot(format_args!("write {}", file.display()))?;
            tracing::info!("wrote the plan to {}", file.display());
        }
        None => context.print(&text, plan.is_empty())?,
    }
    Ok(Status::Done)
}

fn format_of(file: &Path) -> Option<Format> {
    match &*file.extension()?.to_str()?.to_lowercase() {
        "json" => Some(Format::Json),
        "md" | "markdown" => Some(Format::Markdown),
        _ => None,
    }
}

fn checks(repo: &Repo, policy: &Policy) -> Vec<(&'static str, String)> {
    let described = policy.checks.enabled().map(|(kind, check)| {
        let command = ProjectRoot(repo.root()).command(kind, check);
        (
            kind.name(),
            command.map_or(
                "no usual command was found; give one in the policy".to_owned(),
                |line| format!("`{line}`"),
            ),
        )
    });
    described.collect()
}
