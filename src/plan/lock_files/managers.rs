//! The package managers: a row for each lock file, or for each dialect that needs its own command.
//! Every command changes as little as its tool allows, and runs no install scripts.

use mergefix_engine::internal::lock::LockFormat;
use mergefix_engine::internal::lock::formats::{
    bun, bundler, cargo, composer, go, npm, pnpm, python, yarn,
};

use crate::path::RepoPath;
use crate::policy::CommandLine;

/// A package manager, and how to make it write its lock file and do nothing else.
#[derive(Debug)]
pub struct Manager {
    pub lock_file: &'static str,
    pub format: &'static dyn LockFormat,
    /// The one dialect that this row is for, ahead of a row for all the others.
    pub dialect: Option<&'static str>,
    /// Lies beside the lock file, and in each workspace member.
    pub manifest: &'static str,
    /// The endings of the names of the other files that the command reads.
    pub also_reads: &'static [&'static str],
    /// Words, with a space between each two.
    pub command: &'static str,
    /// For a tool that moves no pin unasked: the command that a person runs, which starts from one
    /// side. `PACKAGES` stands for those that the other side has at another version.
    pub unpinning_command: Option<&'static str>,
    /// If the command depends on the version of the tool: how a line of what `--version` prints
    /// begins, and what to run then. The first that fits applies.
    pub versions: &'static [(&'static str, Run)],
    /// Overrides the settings that would keep the tool from writing, where a variable can.
    pub environment: &'static [(&'static str, &'static str)],
    /// The variable that tells the tool which format version to write.
    pub format_variable: Option<&'static str>,
    pub place: RunLocation,
    /// Takes what the command would otherwise leave in the work tree.
    pub scratch: Option<Scratch>,
    /// The tool's record of what is installed, if it rewrites that although it installs nothing.
    pub install_record: Option<&'static str>,
    pub rewrites_manifest: bool,
    pub workspace: Option<Workspace>,
    /// Files and folders whose code the tool runs, and cannot do its work without.
    pub runs: &'static [&'static str],
    /// Set if the seed may stand when the tool cannot do its work.
    pub offline: Option<Offline>,
}

impl Manager {
    pub fn program(&self) -> &'static str {
        self.command.split(' ').next().unwrap_or_default()
    }
}

/// What to do with one version of a tool.
#[derive(Debug)]
pub enum Run {
    AsPlanned,
    Instead(&'static str, RunLocation),
    /// This version would rewrite the file in another dialect, or read the command wrongly.
    Nothing,
}

/// Where a command runs.
#[derive(Clone, Copy, Debug)]
pub enum RunLocation {
    WorkTree,
    /// For a tool that cannot lock without installing, which would change the user's packages.
    Copy {
        /// The name of a settings file beside the lock file, and the lines that the copy adds to it.
        settings: Option<(&'static str, &'static str)>,
    },
}

/// How a command is given a path for what it would otherwise leave in the work tree. Nothing exists
/// there yet, and whatever comes to is deleted afterwards.
#[derive(Clone, Copy, Debug)]
pub enum Scratch {
    Option(&'static str),
    Variable(&'static str),
}

/// For a tool that works on an enclosing workspace even from a project that is no member of it.
#[derive(Debug)]
pub struct Workspace {
    /// The file that marks the root of a workspace.
    pub root_file: &'static str,
    /// The spellings of the setting that gives each member a lock file of its own.
    pub member_lock_settings: &'static [&'static str],
    /// Makes the tool pass over the workspace.
    pub ignoring_option: &'static str,
}

/// How to tell from a tool's output that it failed for want of a network, and of nothing else.
#[derive(Debug)]
pub struct Offline {
    signs: &'static [&'static str],
    other_faults: &'static [&'static str],
}

impl Offline {
    pub fn explains(&self, output: &str) -> bool {
        let has_any = |phrases: &[&str]| phrases.iter().any(|phrase| output.contains(phrase));
        has_any(self.signs) && !has_any(self.other_faults)
    }
}

const fn row(
    lock_file: &'static str,
    format: &'static dyn LockFormat,
    manifest: &'static str,
    command: &'static str,
) -> Manager {
    Manager {
        lock_file,
        format,
        dialect: None,
        manifest,
        also_reads: &[],
        command,
        unpinning_command: None,
        versions: &[],
        environment: &[],
        format_variable: None,
        place: RunLocation::WorkTree,
        scratch: None,
        install_record: None,
        rewrites_manifest: false,
        workspace: None,
        runs: &[],
        offline: None,
    }
}

/// A `.yarnrc` can add these options to every command, and only a later line takes one back.
const YARN_1_WRITES: &str = "
--frozen-lockfile false
--pure-lockfile false
--no-lockfile false
--install.frozen-lockfile false
--install.pure-lockfile false
--install.no-lockfile false
";

pub static MANAGERS: &[Manager] = &[
    Manager {
        also_reads: &[".cargo/config.toml", "rust-toolchain.toml"],
        environment: &[("RUSTC_WRAPPER", ""), ("RUSTC_WORKSPACE_WRAPPER", "")],
        offline: Some(Offline {
            signs: &[
                "resolve host",
                "resolve proxy",
                "connect to server",
                "Timeout was reached",
                "network failure",
                "offline mode",
                "--offline was specified",
            ],
            other_faults: &[
                "failed to select a version",
                "checksum for",
                "failed to parse",
            ],
        }),
        ..row(
            "Cargo.lock",
            &cargo::Cargo,
            "Cargo.toml",
            "cargo update --workspace",
        )
    },
    Manager {
        also_reads: &[".npmrc"],
        environment: &[
            ("npm_config_save", "true"),
            ("npm_config_package_lock", "true"),
            ("npm_config_dry_run", "false"),
        ],
        install_record: Some("node_modules/.package-lock.json"),
        format_variable: Some("npm_config_lockfile_version"),
        offline: Some(Offline {
            signs: &[
                "ENOTFOUND",
                "EAI_AGAIN",
                "ECONNREFUSED",
                "ECONNRESET",
                "ENETUNREACH",
                "EHOSTUNREACH",
                "ETIMEDOUT",
                "ENOTCACHED",
            ],
            other_faults: &["ERESOLVE", "ETARGET", "EINTEGRITY"],
        }),
        ..row(
            "package-lock.json",
            &npm::Npm,
            "package.json",
            "npm install --package-lock-only --ignore-scripts --no-audit --no-fund",
        )
    },
    Manager {
        dialect: Some(yarn::CLASSIC),
        also_reads: &[".npmrc", ".yarnrc"],
        environment: &[("YARN_IGNORE_PATH", "1")],
        place: RunLocation::Copy {
            settings: Some((".yarnrc", YARN_1_WRITES)),
        },
        scratch: Some(Scratch::Option("--modules-folder")),
        versions: &[("1.", Run::AsPlanned), ("", Run::Nothing)],
        ..row(
            "yarn.lock",
            &yarn::Yarn,
            "package.json",
            "yarn install --ignore-scripts --ignore-engines --non-interactive",
        )
    },
    Manager {
        also_reads: &[".yarnrc.yml"],
        environment: &[
            ("YARN_ENABLE_IMMUTABLE_INSTALLS", "false"),
            ("YARN_ENABLE_SCRIPTS", "false"),
        ],
        scratch: Some(Scratch::Variable("YARN_INSTALL_STATE_PATH")),
        versions: &[
            ("1.", Run::Nothing),
            (
                "2.",
                Run::Instead(
                    "yarn install --skip-builds",
                    RunLocation::Copy { settings: None },
                ),
            ),
        ],
        runs: &[".yarnrc.yml", ".yarnrc", ".yarn/releases", ".yarn/plugins"],
        ..row(
            "yarn.lock",
            &yarn::Yarn,
            "package.json",
            "yarn install --mode=update-lockfile",
        )
    },
    Manager {
        also_reads: &[".npmrc", "pnpm-workspace.yaml"],
        // Otherwise pnpm may go by the dates of the files, and find nothing to do.
        environment: &[
            ("npm_config_optimistic_repeat_install", "false"),
            ("pnpm_config_optimistic_repeat_install", "false"),
        ],
        workspace: Some(Workspace {
            root_file: "pnpm-workspace.yaml",
            member_lock_settings: &["sharedWorkspaceLockfile", "shared-workspace-lockfile"],
            ignoring_option: "--ignore-workspace",
        }),
        // With `--ignore-pnpmfile` the result would be one that a frozen install refuses.
        runs: &[".pnpmfile.cjs", ".pnpmfile.mjs"],
        ..row(
            "pnpm-lock.yaml",
            &pnpm::Pnpm,
            "package.json",
            "pnpm install --lockfile-only --ignore-scripts --no-frozen-lockfile --no-prefer-frozen-lockfile",
        )
    },
    Manager {
        also_reads: &[".npmrc", "bunfig.toml"],
        ..row(
            "bun.lock",
            &bun::Bun,
            "package.json",
            "bun install --lockfile-only --ignore-scripts",
        )
    },
    Manager {
        also_reads: &["uv.toml", ".python-version"],
        environment: &[("UV_FROZEN", "0"), ("UV_LOCKED", "0")],
        ..row("uv.lock", &python::Uv, "pyproject.toml", "uv lock")
    },
    Manager {
        dialect: Some(python::POETRY_1),
        also_reads: &["poetry.toml"],
        versions: &[
            ("Poetry (version 1.", Run::AsPlanned),
            ("Poetry version 1.", Run::AsPlanned),
            ("", Run::Nothing),
        ],
        environment: &[("POETRY_VIRTUALENVS_CREATE", "false")],
        ..row(
            "poetry.lock",
            &python::Poetry,
            "pyproject.toml",
            "poetry lock --no-update --no-interaction",
        )
    },
    Manager {
        also_reads: &["poetry.toml"],
        environment: &[("POETRY_VIRTUALENVS_CREATE", "false")],
        // Poetry 1 would take the command for a wish to upgrade everything.
        versions: &[
            ("Poetry (version 1.", Run::Nothing),
            ("Poetry version 1.", Run::Nothing),
        ],
        ..row(
            "poetry.lock",
            &python::Poetry,
            "pyproject.toml",
            "poetry lock --no-interaction",
        )
    },
    Manager {
        also_reads: &[".gemspec", ".ruby-version"],
        unpinning_command: Some("bundle lock --conservative --update PACKAGES"),
        environment: &[
            ("BUNDLE_FROZEN", "false"),
            ("BUNDLE_DEPLOYMENT", "false"),
            ("BUNDLE_GEMFILE", "Gemfile"),
        ],
        ..row("Gemfile.lock", &bundler::Bundler, "Gemfile", "bundle lock")
    },
    Manager {
        unpinning_command: Some("composer update PACKAGES --no-install --no-scripts --no-plugins"),
        // An update of no real package holds every pin. Unlike `--lock`, it checks them against
        // composer.json and drops what nothing needs; unlike `--minimal-changes`, it works before 2.7.
        ..row(
            "composer.lock",
            &composer::Composer,
            "composer.json",
            "composer update mergefix/nothing --no-install --no-scripts --no-plugins --no-audit --no-interaction",
        )
    },
    Manager {
        rewrites_manifest: true,
        offline: Some(Offline {
            signs: &[
                "dial tcp",
                "module lookup disabled",
                "Could not resolve host",
                "TLS handshake timeout",
            ],
            other_faults: &["checksum mismatch", "errors parsing"],
        }),
        ..row("go.sum", &go::Go, "go.mod", "go mod tidy")
    },
];

/// The rows for lock files of this name.
pub fn named(name: &[u8]) -> impl Iterator<Item = &'static Manager> {
    MANAGERS
        .iter()
        .filter(move |manager| manager.lock_file.as_bytes() == name)
}

/// Whether mergefix knows the package manager that writes `path`.
pub fn has_manager(path: &RepoPath) -> bool {
    named(path.file_name()).next().is_some()
}

/// A command of the table, whose words have a space between each two.
pub fn command_line(words: &str) -> CommandLine {
    CommandLine::Words(words.split(' ').map(str::to_owned).collect())
}
