//! What mergefix needs to know about a package manager. `managers` has the table of them.

use mergefix_engine::internal::lock::LockFormat;

use crate::policy::CommandLine;

/// A package manager, and how to make it write its lock file and do nothing else.
#[derive(Debug)]
pub struct Manager {
    /// The name of its lock file.
    pub lock_file: &'static str,
    pub format: &'static dyn LockFormat,
    /// This is set if the row is only for one dialect of the format. It must then come before the
    /// row for all other dialects.
    pub dialect: Option<&'static str>,
    /// The name of the manifest, which lies beside the lock file and in each workspace member.
    pub manifest: &'static str,
    /// How the paths of the other files that the command reads end.
    pub also_reads: &'static [&'static str],
    /// The words of the command, separated by single spaces.
    pub command: &'static str,
    /// For a tool that changes no version unless it is asked to: the command that a person runs
    /// after checking out one side. `PACKAGES` stands for those that differ between the sides.
    pub unpinning_command: Option<&'static str>,
    /// If the command depends on the version of the tool: how a line of what `--version` prints
    /// begins, and what to do then. The first that fits applies.
    pub versions: &'static [(&'static str, ForVersion)],
    /// Environment variables that override settings which would keep the tool from writing.
    pub environment: &'static [(&'static str, &'static str)],
    /// The variable that tells the tool which format version to write.
    pub format_variable: Option<&'static str>,
    pub place: RunLocation,
    pub scratch: Option<Scratch>,
    /// The tool's record of what is installed, if it rewrites that although it installs nothing.
    pub install_record: Option<&'static str>,
    pub rewrites_manifest: bool,
    pub workspace: Option<WorkspaceRules>,
    /// The files and folders whose code the tool runs, and which it cannot be told to ignore.
    pub runs: &'static [&'static str],
    /// This is set if mergefix can check the seed itself, so that the seed may be the result when
    /// the tool is missing or has no network.
    pub offline: Option<OfflineSigns>,
}

impl Manager {
    pub fn program(&self) -> &'static str {
        self.command.split(' ').next().unwrap_or_default()
    }

    /// What to do with the version of the tool whose `--version` printed `output`.
    pub(super) fn for_version(&self, output: &str) -> ForVersion {
        for &(start, action) in self.versions {
            if output.lines().any(|line| line.starts_with(start)) {
                return action;
            }
        }
        ForVersion::UsualCommand
    }
}

/// What to do with one version of a tool.
#[derive(Clone, Copy, Debug)]
pub enum ForVersion {
    UsualCommand,
    OtherCommand(&'static str, RunLocation),
    /// Do not run it. It would rewrite the file in another dialect, or misread the command.
    Unsuitable,
}

/// Where a command runs.
#[derive(Clone, Copy, Debug)]
pub enum RunLocation {
    WorkTree,
    /// In a copy of the project. This is for a tool that cannot lock without installing, which would
    /// change the user's packages.
    Copy {
        /// The name of a settings file beside the lock file, and the lines that the copy adds to it.
        settings: Option<(&'static str, &'static str)>,
    },
}

/// How a command is given a temporary path for what it would otherwise leave in the work tree.
/// Nothing exists at that path yet, and whatever the command puts there is deleted afterwards.
#[derive(Clone, Copy, Debug)]
pub enum Scratch {
    /// As the value of this command-line option.
    Option(&'static str),
    /// In this environment variable.
    Variable(&'static str),
}

/// How to deal with a tool that works on an enclosing workspace, even from a project that is no
/// member of it.
#[derive(Debug)]
pub struct WorkspaceRules {
    /// The file that marks the root of a workspace.
    pub root_file: &'static str,
    /// The spellings of the setting that gives each member a lock file of its own.
    pub member_lock_settings: &'static [&'static str],
    /// The option that makes the tool ignore the workspace.
    pub ignoring_option: &'static str,
}

/// How to tell from a tool's output that it failed only because it had no network.
#[derive(Debug)]
pub struct OfflineSigns {
    /// The output must hold one of these phrases.
    pub signs: &'static [&'static str],
    /// It must hold none of these.
    pub other_faults: &'static [&'static str],
}

impl OfflineSigns {
    pub fn are_in(&self, output: &str) -> bool {
        self.signs.iter().any(|sign| output.contains(sign))
            && !self.other_faults.iter().any(|fault| output.contains(fault))
    }
}

/// Splits a command of the table into its words.
pub fn command_line(words: &str) -> CommandLine {
    CommandLine::Words(words.split(' ').map(str::to_owned).collect())
}
