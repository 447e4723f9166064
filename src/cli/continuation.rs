//! `mergefix continue`: takes a stopped merge or rebase as far as it goes without a person.

use super::Completion;
use super::env::CommandEnv;
use super::interactive::Interview;
use super::output::{Importance, OutputFormat};
use crate::apply::Interrupt;
use crate::error::Result;
use crate::plan::Request;
use crate::record::PassedStop;
use crate::repo::Repo;
use crate::report;
use crate::workflow::continuation::{self, ContinueOptions, StopListener};
use crate::workflow::resolve::{self, Resolver};
use crate::workflow::{OpenedRepo, checks};

/// Resolve, verify and have git go on, until the operation is finished or needs you; it commits
#[derive(clap::Args)]
#[command(after_help = "\
It works in a merge, a rebase, a cherry-pick, a revert and `git am`, and picks up a stopped sync.
When it needs you, edit the files and type it again. It stages the files that you have resolved.

Examples:
  mergefix continue
  mergefix continue --interactive --checks")]
pub struct ContinueArgs {
    /// Decide what is left at each stop, on the merge screen
    #[arg(long, short)]
    interactive: bool,
    /// Run the policy's checks at each stop; a resolution that a failure points to is reopened
    #[arg(long)]
    checks: bool,
    /// Also apply the suggestions, of which mergefix is not sure
    #[arg(long)]
    accept_suggestions: bool,
    /// Go on from this stop even if errors are found in it; later stops are still verified
    #[arg(long)]
    no_audit: bool,
}

/// Asks the user and shows the progress, while the workflow goes from stop to stop.
struct TerminalListener<'a> {
    env: &'a CommandEnv,
    interview: Interview<'a>,
    is_interactive: bool,
}

impl StopListener for TerminalListener<'_> {
    fn can_ask(&self) -> bool {
        self.is_interactive
    }

    fn ask(&mut self, request: &mut Request) -> Result<bool> {
        self.interview.conduct(request)
    }

    fn passed(&mut self, stop: &PassedStop) -> Result<()> {
        if self.interview.prints_json {
            return Ok(());
        }
        let text = report::continuation::passed_stop(stop, self.interview.screen);
        self.env
            .print(&text, Importance::routine_if(!stop.was_dropped))
    }
}

pub fn run(env: &CommandEnv, args: ContinueArgs) -> Result<Completion> {
    let format = env.format([OutputFormat::Text, OutputFormat::Json])?;
    let repo = Repo::discover()?;
    let lock = resolve::lock_and_recover(&repo, &env.warnings)?;
    let OpenedRepo { repo, policy, .. } = env.open(repo)?;
    if args.checks {
        checks::require_some(&repo, &policy)?;
    }
    let screen = env.screen(&repo);
    let mut listener = TerminalListener {
        env,
        interview: Interview {
            repo: &repo,
            policy: &policy,
            screen: &screen,
            scratch: lock.scratch(),
            prints_json: format == OutputFormat::Json,
        },
        is_interactive: args.interactive,
    };
    let interrupt = Interrupt::catch()?;
    let resolver = Resolver {
        repo: &repo,
        lock: &lock,
        policy: &policy,
        front_end: env.front_end(&interrupt),
    };
    let options = ContinueOptions {
        accepts_suggestions: args.accept_suggestions,
        runs_checks: args.checks,
        skips_first_audit: args.no_audit,
    };
    let result = continuation::run(resolver, options, &mut listener)?;

    let text = match format {
        OutputFormat::Json => report::continuation::json(&result),
        _ => report::continuation::text(&result, &screen),
    };
    env.print(
        &text,
        Importance::routine_if(result.is_finished() && result.findings.is_empty()),
    )?;
    Ok(Completion::done_if(result.is_finished()))
}
