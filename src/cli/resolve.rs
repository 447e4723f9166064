//! `mergefix resolve`.

use std::path::PathBuf;

use mergefix_engine::internal::markers::leftovers;

use super::Status;
use super::context::{Context, Format, Workspace};
use super::interactive::{self, Interview};
use super::request::RequestArgs;
use crate::apply::{self, Interrupt, Lock, Options};
use crate::error::{Context as _, Error, Result, unknown};
use crate::path::RepoPath;
use crate::plan::{Choice, Plan, Request, SavedPlan};
use crate::policy::Policy;
use crate::repo::{Repo, Situation};
use crate::report::resolution::Resolution;
use crate::report::{json, resolve_text};
use crate::workflow::{checks, record, unfinished};

/// Apply the plan, and stage what is settled; never commits
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix resolve --dry-run
  mergefix resolve
  mergefix resolve --strategy theirs assets/logo.png
  mergefix resolve --choose 3f9c2a71b0de=ours --choose 81d0c4e6aa52=@fixed.txt")]
pub struct Args {
    #[command(flatten)]
    request: RequestArgs,
    /// Show the diffs and the commands, and change nothing
    #[arg(long, short = 'n')]
    dry_run: bool,
    /// Write the files, but leave them unmerged, for you to read and `git add`
    #[arg(long)]
    no_stage: bool,
    /// Then run the policy's checks; a resolution that a failure points to becomes a conflict again
    #[arg(long)]
    checks: bool,
    /// Decide what is left, hunk by hunk
    #[arg(long, short, conflicts_with_all = ["dry_run", "plan"])]
    interactive: bool,
    /// Decide one hunk: ID=ours, theirs, both, suggestion or @FILE. `mergefix explain` gives the ids
    #[arg(long, value_name = "ID=CHOICE")]
    choose: Vec<String>,
    /// Stage the result of a choice even if the audit finds an error in it
    #[arg(long)]
    no_audit: bool,
    /// Forget the choices of earlier runs
    #[arg(long)]
    forget: bool,
    /// Apply a plan that was saved as JSON, with any strategies that were changed in it
    #[arg(long, value_name = "FILE", conflicts_with_all = ["paths", "strategy"])]
    plan: Option<PathBuf>,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    if args.interactive {
        interactive::require_terminal()?;
    }
    let repo = Repo::discover()?;
    repo.require_unlocked_index()?;
    let lock = (!args.dry_run).then(|| Lock::take(&repo)).transpose()?;
    if let Some(lock) = &lock {
        apply::recover(&repo, lock)?;
    }
    let workspace = context.workspace(repo)?;
    let mut request = args.request(&workspace)?;
    let Workspace {
        repo,
        mut situation,
        policy,
    } = workspace;
    if args.checks {
        checks::require_some(&repo, &policy)?;
    }
    if let Some(lock) = lock.as_ref().filter(|_| args.interactive) {
        let interview = Interview {
            repo: &repo,
            screen: context.screen(&repo),
            scratch: lock.scratch(),
        };
        interview.conduct(&policy, &mut request)?;
        situation = Situation::current(&repo)?;
    }
    let mut plan = Plan::build(&repo, situation, &policy, &request)?;
    plan.notes
        .extend(unfinished::note(&repo, &plan.operation, lock.as_ref()));
    let resolution = match &lock {
        Some(lock) => apply_plan(&repo, lock, &plan, &policy, &args)?,
        None => Resolution::new(&plan, None, !args.no_stage),
    };
    let text = match format {
        Format::Json => json::document(&resolution),
        _ => resolve_text::render(&plan, &resolution, &context.screen(&repo), &args.repeated()),
    };
    context.print(&text, resolution.success && !args.dry_run)?;
    Ok(Status::done_if(resolution.success))
}

fn apply_plan(
    repo: &Repo,
    lock: &Lock,
    plan: &Plan,
    policy: &Policy,
    args: &Args,
) -> Result<Resolution> {
    let options = Options {
        stages: !args.no_stage,
        forgets: args.forget,
        interrupt: &Interrupt::catch()?,
    };
    let mut resolution = Resolution::new(
        plan,
        Some(&apply::apply(repo, lock, plan, options)?),
        options.stages,
    );
    if !plan.is_empty() {
        record::add(repo, &plan.operation, &resolution);
    }
    if args.checks {
        checks::after_resolving(repo, lock, plan, policy, options.interrupt, &mut resolution)?;
        record::add(
            repo,
            &plan.operation,
            &Resolution {
                edits: Vec::new(),
                ..resolution.clone()
            },
        );
    }
    Ok(resolution)
}

impl Args {
    fn request(&self, workspace: &Workspace) -> Result<Request> {
        let mut request = self.request.validate(workspace)?;
        for written in &self.choose {
            let (id, choice) = parse_choice(written)?;
            let earlier = request.choices.made.insert(id.clone(), choice.clone());
            if earlier.is_some_and(|earlier| earlier != choice) {
                return Err(
                    Error::new(format!("--choose gives {id} two different choices"))
                        .with_hint("keep one of them"),
                );
            }
        }
        if self.no_audit {
            // The root, which covers every file.
            request.unaudited.push(RepoPath::default());
        }
        if self.forget {
            request.choices.remembered.clear();
        }
        if let Some(file) = &self.plan {
            let saved = SavedPlan::parse(
                &std::fs::read(file).cannot(format_args!("read {}", file.display()))?,
            )
            .map_err(|error| error.within(file.display()))?;
            request
                .choices
                .remembered
                .retain(|decision| saved.choices.contains(&decision.id));
            request.paths = saved.paths.clone();
            request.accept_suggestions |= saved.accept_suggestions;
            request.saved = Some(saved);
        }
        Ok(request)
    }

    fn repeated(&self) -> String {
        let choices = self
            .choose
            .iter()
            .map(|choice| ("--choose", choice.clone()));
        let options = choices.chain(
            self.plan
                .iter()
                .map(|file| ("--plan", file.display().to_string())),
        );
        let flags = [
            (self.no_stage, " --no-stage"),
            (self.no_audit, " --no-audit"),
            (self.forget, " --forget"),
            (self.checks, " --checks"),
        ]
        .into_iter()
        .filter(|(is_given, _)| *is_given)
        .map(|(_, flag)| flag.to_owned());
        options
            .map(|(flag, value)| format!(" {flag} {}", crate::words::shell_word(&value)))
            .chain(flags)
            .collect::<String>()
            + &self.request.repeated()
    }
}

fn parse_choice(written: &str) -> Result<(String, Choice)> {
    let (id, word) = written.split_once('=').ok_or_else(|| {
        Error::new(format!("--choose {written} names no choice"))
            .with_hint(format!("write it as --choose {written}=ours"))
    })?;
    let choice = match word.strip_prefix('@') {
        Some(file) => {
            let text = std::fs::read(file)
                .cannot(format_args!("read {file}"))
                .map_err(|error| {
                    error.with_hint("after the @ goes a file that holds the settled lines")
                })?;
            if let Some(leftover) = leftovers(&text, file, None).first() {
                return Err(Error::new(format!(
                    "{file}:{} still has conflict markers",
                    leftover.lines.start()
                ))
                .with_hint("the file must hold only the settled lines"));
            }
            Choice::Text(text)
        }
        None => {
            let known = [
                Choice::Ours,
                Choice::Theirs,
                Choice::Both,
                Choice::Suggestion,
            ];
            let found = known
                .into_iter()
                .find(|choice| choice.name().eq_ignore_ascii_case(word));
            found.ok_or_else(|| {
                unknown(
                    "choice",
                    "choices",
                    word,
                    &["ours", "theirs", "both", "suggestion", "@FILE"],
                )
            })?
        }
    };
    Ok((id.to_owned(), choice))
}
