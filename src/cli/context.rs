//! The options that every command takes, and what follows from them.

use std::ffi::OsString;
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::PathBuf;

use clap::ValueEnum;
use tracing::Level;

use crate::error::{Context as _, Error, Result};
use crate::path::RepoPath;
use crate::plan::{PolicyChoice, load_policy, load_policy_file};
use crate::policy::Policy;
use crate::repo::{Repo, Situation};
use crate::report::Screen;
use crate::report::invocation::Invocation;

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
    pub format: Option<Format>,
    /// When to use colour; `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: clap::ColorChoice,
    /// Log every git command
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
    /// No progress or warnings, and no text when all went well
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    quiet: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    Commit,
    Review,
    Github,
    Sarif,
}

impl Format {
    fn name(self) -> String {
        self.to_possible_value()
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
    }
}

pub struct Context(GlobalArgs);

/// A repository, the operation that is stopped in it, and the policy that applies.
pub struct Workspace {
    pub repo: Repo,
    pub situation: Situation,
    pub policy: Policy,
}

impl Context {
    pub fn enter(args: GlobalArgs) -> Result<Self> {
        match args.color {
            clap::ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
            clap::ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
            clap::ColorChoice::Auto => {}
        }
        super::logging::start(match (args.quiet, args.verbose) {
            (true, _) => Level::ERROR,
            (false, 0) => Level::INFO,
            (false, _) => Level::DEBUG,
        });
        if let Some(directory) = &args.directory {
            std::env::set_current_dir(directory)
                .cannot(format_args!("change to {}", directory.display()))
                .map_err(|error| error.with_hint("check the folder given to -C"))?;
        }
        Ok(Self(args))
    }

    /// The format that was asked for, or the first of `supported`.
    pub fn format<const N: usize>(&self, supported: [Format; N]) -> Result<Format> {
        match self.0.format {
            Some(format) if !supported.contains(&format) => {
                Err(
                    Error::new(format!("this command has no format {}", format.name())).with_hint(
                        format!("its formats are {}", supported.map(Format::name).join(", ")),
                    ),
                )
            }
            format => Ok(format.unwrap_or(supported[0])),
        }
    }

    pub fn format_if_given(&self) -> Option<Format> {
        self.0.format
    }

    pub fn workspace(&self, repo: Repo) -> Result<Workspace> {
        let situation = Situation::current_or_about_to_commit(&repo)?;
        let policy = load_policy(
            &repo,
            &situation,
            &PolicyChoice {
                file: self.0.config.clone(),
                revision: self.0.config_ref.clone(),
            },
        )?;
        for warning in &policy.warnings {
            tracing::warn!("{warning}");
        }
        Ok(Workspace {
            repo,
            situation,
            policy,
        })
    }

    /// The policy that `--config` names, for where there is no repository.
    pub fn named_policy(&self) -> Result<Option<Policy>> {
        self.0.config.as_deref().map(load_policy_file).transpose()
    }

    pub fn screen(&self, repo: &Repo) -> Screen {
        let width = terminal_size::terminal_size()
            .filter(|_| std::io::stdout().is_terminal())
            .map(|(width, _)| usize::from(width.0));
        let width = width
            .or_else(|| std::env::var("COLUMNS").ok()?.parse().ok())
            .filter(|&width| width >= 20);
        Screen {
            folder: repo.prefix().clone(),
            has_colour: anstream::AutoStream::choice(&std::io::stdout())
                != anstream::ColorChoice::Never,
            width,
            invocation: Invocation {
                directory: self.0.directory.clone(),
                config: self.0.config.clone(),
                config_ref: self.0.config_ref.clone(),
            },
        }
    }

    /// Makes the commands in the error's hint work from where the user's shell is.
    pub fn with_usable_hint(&self, error: Error) -> Error {
        // The policy that was named may be the very cause of the error, so only -C is repeated.
        let invocation = Invocation {
            directory: self.0.directory.clone(),
            ..Invocation::default()
        };
        match error.hint().map(|hint| invocation.in_sentence(hint)) {
            Some(hint) => error.with_hint(hint),
            None => error,
        }
    }

    /// Prints a result. `--quiet` drops text that only says that all went well.
    pub fn print(&self, text: &str, is_routine: bool) -> Result<()> {
        if is_routine && self.0.quiet && self.0.format.is_none_or(|format| format == Format::Text) {
            Ok(())
        } else {
            write_out(text)
        }
    }
}

/// A reader that has seen enough, such as `head`, is no error.
pub fn write_out(text: &str) -> Result<()> {
    let mut stdout = anstream::AutoStream::auto(std::io::stdout().lock());
    let written = if stdout.current_choice() == anstream::ColorChoice::Never {
        // Stripping as it writes would cost a system call for each line.
        stdout
            .into_inner()
            .write_all(anstream::adapter::strip_str(text).to_string().as_bytes())
    } else {
        stdout.write_all(text.as_bytes())
    };
    match written {
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.cannot("write to standard output"),
    }
}

pub fn repo_paths(repo: &Repo, typed: &[OsString]) -> Result<Vec<RepoPath>> {
    typed.iter().map(|path| repo.path_from_user(path)).collect()
}
