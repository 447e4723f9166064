//! The table of package managers. It has a row for each lock file, or for each dialect that needs
//! its own command. Every command changes as little as its tool allows, and runs no install scripts.

use mergefix_engine::internal::lock::LockFormat;
use mergefix_engine::internal::lock::formats::{
    bun, bundler, cargo, composer, go, npm, pnpm, python, yarn,
};

use super::manager::{ForVersion, Manager, OfflineSigns, RunLocation, Scratch, WorkspaceRules};
use crate::path::RepoPath;

/// A package manager that needs nothing but its command.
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

static MANAGERS: &[Manager] = &[
    Manager {
        also_reads: &[".cargo/config.toml", "rust-toolchain.toml"],
        environment: &[("RUSTC_WRAPPER", ""), ("RUSTC_WORKSPACE_WRAPPER", "")],
        offline: Some(OfflineSigns {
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
        offline: Some(OfflineSigns {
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
        versions: &[
            ("1.", ForVersion::UsualCommand),
            ("", ForVersion::Unsuitable),
        ],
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
            ("1.", ForVersion::Unsuitable),
            (
                "2.",
                ForVersion::OtherCommand(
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
        workspace: Some(WorkspaceRules {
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
            ("Poetry (version 1.", ForVersion::UsualCommand),
            ("Poetry version 1.", ForVersion::UsualCommand),
            ("", ForVersion::Unsuitable),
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
        // Poetry 1 would take this command as a request to upgrade everything.
        versions: &[
            ("Poetry (version 1.", ForVersion::Unsuitable),
            ("Poetry version 1.", ForVersion::Unsuitable),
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
        offline: Some(OfflineSigns {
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
