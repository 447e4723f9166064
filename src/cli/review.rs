//! `mergefix review`: shows what was resolved in the last operation, least certain first.

use std::ffi::OsString;

use super::Completion;
use super::env::CommandEnv;
use super::folding::FoldingArgs;
use super::interactive::Interview;
use super::output::{Importance, OutputFormat};
use super::request::repo_paths;
use crate::apply::{Interrupt, LaterEdits};
use crate::error::Result;
use crate::path::RepoPath;
use crate::record::Warning;
use crate::repo::Repo;
use crate::report::{self, ReportRenderer};
use crate::tui;
use crate::workflow::resolve::{self, ResolveOptions, Resolver};
use crate::workflow::review::{self, ReviewItem};
use crate::workflow::{OpenedRepo, undo};

/// Show each resolved hunk with both sides' changes, the result and the reason, least certain first
#[derive(clap::Args)]
#[command(after_help = "\
Formats: text, markdown, json.

Examples:
  mergefix review
  mergefix review src/app.py && mergefix undo src/app.py
  mergefix review --format markdown > review.md")]
pub struct ReviewArgs {
    /// Only these files and folders
    #[arg(value_name = "PATH")]
    paths: Vec<OsString>,
    /// Look through them on the merge screen, and decide any of them again
    #[arg(long, short)]
    interactive: bool,
    #[command(flatten)]
    folding: FoldingArgs,
}

pub fn run(env: &CommandEnv, args: ReviewArgs) -> Result<Completion> {
    let format = env.format([
        OutputFormat::Text,
        OutputFormat::Markdown,
        OutputFormat::Json,
    ])?;
    let repo = Repo::discover()?;
    let paths = repo_paths(&repo, &args.paths)?;
    if args.interactive && format == OutputFormat::Text && tui::is_available() {
        return look_through(env, &repo, &paths);
    }
    let record = review::load_record(&repo, &ReportRenderer)?;
    let items = review::items(&repo, &record, &paths)?;
    let folding = args.folding.to_folding();
    let text = match format {
        OutputFormat::Json => report::review::json(&record, &items, folding.context),
        OutputFormat::Markdown => report::review::markdown(&record, &items, folding),
        _ => {
            let can_reopen = undo::can_reopen(&repo, &record)?;
            report::review::text(&record, &items, can_reopen, folding, &env.screen(&repo))
        }
    };
    env.page(&repo, &text, Importance::Needed)?;
    Ok(Completion::Done)
}

/// Goes back to the list after each hunk that the user has decided again.
fn look_through(env: &CommandEnv, repo: &Repo, paths: &[RepoPath]) -> Result<Completion> {
    let screen = env.screen(repo);
    loop {
        let record = review::load_record(repo, &ReportRenderer)?;
        let items = review::items(repo, &record, paths)?;
        if items.is_empty() {
            env.print(
                &format!("{}.\n", report::review::heading(&record, &items)),
                Importance::Needed,
            )?;
            return Ok(Completion::Done);
        }
        let can_reopen = undo::can_reopen(repo, &record)?;
        let Some(item) = tui::review(&record, &items, can_reopen, &screen)? else {
            return Ok(Completion::Done);
        };
        if decide_again(env, item)? == Completion::Remaining {
            return Ok(Completion::Remaining);
        }
    }
}

/// Reopens the file of `item`, and resolves it again with the user's new answers.
fn decide_again(env: &CommandEnv, item: &ReviewItem) -> Result<Completion> {
    let repo = Repo::discover()?;
    let lock = resolve::lock_and_recover(&repo, &env.warnings)?;
    let interrupt = Interrupt::catch()?;
    let front_end = env.front_end(&interrupt);
    let path = &item.file.path;
    let earlier_choices = resolve::request_for_new_operation(&repo)?.choices;
    let reopened = undo::reopen(
        &repo,
        &lock,
        std::slice::from_ref(path),
        LaterEdits::BackUp,
        front_end,
    )?;
    for backup in reopened.backups() {
        env.warnings.add(Warning::FileReplaced(backup.clone()));
    }

    let OpenedRepo {
        repo,
        situation,
        policy,
    } = env.open(repo)?;
    let screen = env.screen(&repo);
    let mut request = resolve::default_request(&repo, &situation.operation)?;
    request.paths = reopened.restored().to_vec();
    // The other hunks of the file stay as they were resolved.
    request.choices = earlier_choices;
    request.choices.left_open.extend(item.hunk_ids());
    if request.choices.left_open.is_empty() {
        request.choices.remembered.clear();
        request.reopened.insert(path.clone());
    }
    let interview = Interview {
        repo: &repo,
        policy: &policy,
        screen: &screen,
        scratch: lock.scratch(),
        prints_json: false,
    };
    if !interview.conduct(&mut request)? {
        env.print(&report::undo::text(&reopened, &screen), Importance::Needed)?;
        return Ok(Completion::Remaining);
    }
    let resolver = Resolver {
        repo: &repo,
        lock: &lock,
        policy: &policy,
        front_end,
    };
    let plan = resolver.plan_anew(&request)?;
    let result = resolver.resolve(&plan, ResolveOptions::default())?;
    if !result.is_success() {
        env.print(
            &report::resolve::text(&plan, &result, &screen, ""),
            Importance::Needed,
        )?;
    }
    Ok(Completion::done_if(result.is_success()))
}
