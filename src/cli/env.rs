//! The options that every command takes, and what follows from them: the folder, the policy, the
//! format, and how much is printed.

use std::io::IsTerminal;
use std::path::PathBuf;

use tracing::Level;

use super::output::{Importance, OutputFormat, write_out};
use super::{logging, pager};
use crate::apply::Interrupt;
use crate::error::{Context as _, Error, Result};
use crate::plan::PolicyChoice;
use crate::record::Warnings;
use crate::repo::Repo;
use crate::report::{self, Invocation, ReportRenderer, Screen};
use crate::workflow::{FrontEnd, OpenedRepo};

/// No table fits in fewer columns, so a smaller width is taken to be a mistake.
const NARROWEST_SCREEN: usize = 20;

/// The options that every command takes.
#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub struct GlobalArgs {
    /// Run as if started in DIR
    #[arg(short = 'C', global = true, value_name = "DIR")]
    directory: Option<PathBuf>,
    /// The policy [default: ci-config.yml at the repository's root, if there is one]
    #[arg(long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Read the policy from this commit, not from the work tree
    #[arg(long, global = true, value_name = "REV")]
    config_ref: Option<String>,
    /// Every command has text and json; its help names any others
    #[arg(long, global = true, ignore_case = true, hide_possible_values = true)]
    pub format: Option<OutputFormat>,
    /// When to use colour; `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: clap::ColorChoice,
    /// Log every git command
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
    /// List every file and hunk, with its strategy, rule, risk and complexity
    #[arg(long, global = true)]
    long: bool,
    /// Do not send long output through git's pager
    #[arg(long, global = true)]
    no_pager: bool,
    /// No progress or warnings, and no text when all went well
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    quiet: bool,
}

/// What a command needs besides its own arguments.
pub struct CommandEnv {
    args: GlobalArgs,
    /// The warnings that have not been shown yet.
    pub warnings: Warnings,
}

impl CommandEnv {
    /// Applies the options that affect the whole process: colour, logging and the current folder.
    pub fn enter(args: GlobalArgs) -> Result<Self> {
        match args.color {
            clap::ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
            clap::ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
            clap::ColorChoice::Auto => {}
        }
        logging::start(if args.quiet {
            Level::ERROR
        } else if args.verbose == 0 {
            Level::INFO
        } else {
            Level::DEBUG
        });
        if let Some(directory) = &args.directory {
            std::env::set_current_dir(directory)
                .cannot(format_args!("change to {}", directory.display()))
                .map_err(|error| error.with_hint("check the folder given to -C"))?;
        }
        Ok(Self {
            args,
            warnings: Warnings::default(),
        })
    }

    /// The format that was asked for, or else the first of `supported`.
    pub fn format<const N: usize>(&self, supported: [OutputFormat; N]) -> Result<OutputFormat> {
        match self.args.format {
            None => Ok(supported[0]),
            Some(format) if supported.contains(&format) => Ok(format),
            Some(format) => {
                let names = supported.map(OutputFormat::name).join(", ");
                Err(
                    Error::new(format!("this command has no format {}", format.name()))
                        .with_hint(format!("its formats are {names}")),
                )
            }
        }
    }

    pub fn was_format_given(&self) -> bool {
        self.args.format.is_some()
    }

    pub fn policy_choice(&self) -> PolicyChoice {
        PolicyChoice {
            file: self.args.config.clone(),
            revision: self.args.config_ref.clone(),
        }
    }

    /// Loads the policy, and shows its warnings at once, before any long work.
    pub fn open(&self, repo: Repo) -> Result<OpenedRepo> {
        let opened = OpenedRepo::load(repo, &self.policy_choice(), &self.warnings)?;
        self.show_warnings();
        Ok(opened)
    }

    pub fn front_end<'a>(&'a self, interrupt: &'a Interrupt) -> FrontEnd<'a> {
        FrontEnd {
            interrupt,
            renderer: &ReportRenderer,
            warnings: &self.warnings,
        }
    }

    pub fn screen(&self, repo: &Repo) -> Screen {
        Screen {
            folder: repo.prefix().clone(),
            width: screen_width(),
            is_terminal: std::io::stdin().is_terminal() && std::io::stdout().is_terminal(),
            is_long: self.args.long,
            invocation: self.invocation(),
        }
    }

    pub fn invocation(&self) -> Invocation {
        Invocation {
            directory: self.args.directory.clone(),
            config: self.args.config.clone(),
            config_ref: self.args.config_ref.clone(),
        }
    }

    /// Makes the commands in the error's hint work from where the user's shell is.
    pub fn with_usable_hint(&self, error: Error) -> Error {
        // The policy that was named may be the very cause of the error, so only -C is repeated.
        let invocation = Invocation {
            directory: self.args.directory.clone(),
            ..Invocation::default()
        };
        match error.hint().map(|hint| invocation.in_sentence(hint)) {
            Some(hint) => error.with_hint(hint),
            None => error,
        }
    }

    pub fn show_warnings(&self) {
        for warning in self.warnings.take() {
            tracing::warn!("{}", report::warning::text(&warning));
        }
    }

    /// Prints a command's result, after any warnings. `--quiet` drops only routine text: a program
    /// that asks for another format needs it whatever it says.
    pub fn print(&self, text: &str, importance: Importance) -> Result<()> {
        self.show_warnings();
        let is_text = matches!(self.args.format, None | Some(OutputFormat::Text));
        if self.args.quiet && is_text && importance == Importance::Routine {
            return Ok(());
        }
        write_out(text)
    }

    /// Like [`Self::print`], but text for a terminal goes through git's pager.
    pub fn page(&self, repo: &Repo, text: &str, importance: Importance) -> Result<()> {
        let is_text = matches!(self.args.format, None | Some(OutputFormat::Text));
        let wants_pager = is_text && !self.args.no_pager && importance == Importance::Needed;
        if wants_pager
            && std::io::stdout().is_terminal()
            && let Some(command) = repo.pager()
        {
            self.show_warnings();
            return pager::show(&command, text);
        }
        self.print(text, importance)
    }
}

/// The terminal's width, or else `COLUMNS`.
fn screen_width() -> Option<usize> {
    let width = match terminal_size::terminal_size() {
        Some((width, _)) if std::io::stdout().is_terminal() => usize::from(width.0),
        _ => std::env::var("COLUMNS").ok()?.parse().ok()?,
    };
    (width >= NARROWEST_SCREEN).then_some(width)
}
