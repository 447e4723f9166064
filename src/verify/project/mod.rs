//! Works out the command for a check that the policy sets to `true`, such as `cargo test` for
//! `test: true`.
//!
//! The files at the root of the work tree show which ecosystems the project uses. Each ecosystem has
//! a file in this folder that knows its usual commands.

mod cargo;
mod dotnet;
mod go;
mod jvm;
mod node;
mod python;
#[cfg(test)]
mod tests;

use std::path::Path;

use crate::policy::{Check, CheckKind, CommandLine};

/// The folder at the root of a project.
pub struct ProjectRoot<'a>(pub &'a Path);

/// A language or build tool whose usual commands are known.
struct BuildEcosystem {
    name: &'static str,
    /// A project uses the ecosystem if it has a file with one of these names at its root.
    file_names: &'static [&'static str],
    /// It also does if it has a file with one of these endings there.
    file_endings: &'static [&'static str],
    /// The command for a kind of check, if the project has one.
    command: fn(&ProjectRoot, CheckKind) -> Option<String>,
}

/// If a project uses several, their commands run in this order.
const ECOSYSTEMS: [BuildEcosystem; 7] = [
    cargo::CARGO,
    node::NODE,
    python::PYTHON,
    go::GO,
    jvm::MAVEN,
    jvm::GRADLE,
    dotnet::DOTNET,
];

impl BuildEcosystem {
    fn is_shown_by(&self, file_name: &str) -> bool {
        let mut endings = self.file_endings.iter();
        self.file_names.contains(&file_name) || endings.any(|ending| file_name.ends_with(ending))
    }
}

impl ProjectRoot<'_> {
    /// The names of the ecosystems that the project uses.
    pub fn ecosystems(&self) -> impl Iterator<Item = &'static str> {
        self.used_ecosystems().map(|ecosystem| ecosystem.name)
    }

    /// The command for `check`: the one that the policy gives, or else the usual one. `None` if the
    /// project has no usual one.
    pub fn command(&self, kind: CheckKind, check: &Check) -> Option<CommandLine> {
        match check {
            Check::Run(line) => Some(line.clone()),
            Check::Detect => self.usual_command(kind),
        }
    }

    fn usual_command(&self, kind: CheckKind) -> Option<CommandLine> {
        let mut commands: Vec<String> = self
            .used_ecosystems()
            .filter_map(|ecosystem| (ecosystem.command)(self, kind))
            .collect();
        if commands.is_empty() {
            return None;
        }
        if cfg!(windows) {
            commands = commands.iter().map(|line| for_windows(line)).collect();
        }
        Some(CommandLine::Shell(commands.join(" && ")))
    }

    fn used_ecosystems(&self) -> impl Iterator<Item = BuildEcosystem> {
        let names = self.file_names();
        ECOSYSTEMS
            .into_iter()
            .filter(move |ecosystem| names.iter().any(|name| ecosystem.is_shown_by(name)))
    }

    /// The names of the files and folders at the root.
    fn file_names(&self) -> Vec<String> {
        let Ok(entries) = std::fs::read_dir(self.0) else {
            return Vec::new();
        };
        entries
            .flatten()
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
            .collect()
    }

    /// Whether there is a file or folder at `path`, counted from the root.
    pub fn has(&self, path: &str) -> bool {
        self.0.join(path).exists()
    }

    fn has_any(&self, paths: &[&str]) -> bool {
        paths.iter().any(|path| self.has(path))
    }

    /// The text of a file, which is empty if the file cannot be read.
    fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.0.join(path)).unwrap_or_default()
    }
}

/// Rewrites a command for Windows. There, `cmd` reads a `/` in the name of a program as the start
/// of an option, and Python's installer provides no `python3`.
fn for_windows(command: &str) -> String {
    let mut words: Vec<String> = command.split(' ').map(str::to_owned).collect();
    if let Some(program) = words.first_mut() {
        *program = program.replace('/', "\\").replace("python3", "python");
    }
    words.join(" ").replace("/dev/null", "NUL")
}
