//! A lock file on its way to its package manager: the command, and what the result is held to.

use std::collections::BTreeSet;

use bstr::ByteSlice;
use mergefix_engine::Sides;
use mergefix_engine::internal::lock::{self, LockFile, Manifests, Pins, SeedDoubt};

use super::managers::{Manager, Run, RunLocation, command_line};
use super::project::ManifestTexts;
use super::wording;
use crate::path::RepoPath;
use crate::policy::CommandLine;

/// All that the plan knows about one lock file. `apply` needs nothing else to lock it again.
#[derive(Debug)]
pub struct Relock {
    pub manager: &'static Manager,
    pub path: RepoPath,
    pub command: CommandLine,
    /// The conflicted files that the command reads.
    pub sources: BTreeSet<RepoPath>,
    /// The rule that it comes from.
    pub rule: String,
    pub format_version: String,
    pub(super) dialect: String,
    /// Of ours and theirs.
    pub(super) names: [String; 2],
    pub(super) pins: Sides<Pins>,
    /// Set if the seed may stand when the tool cannot do its work.
    pub(super) fallback: Option<Fallback>,
    /// How a person resolves the file, starting with "run".
    pub(super) by_hand: String,
}

/// What it takes to check a seed without its package manager.
#[derive(Debug)]
pub(super) struct Fallback {
    pub doubts: Vec<SeedDoubt>,
    pub manifests: ManifestTexts,
}

/// A lock file that may be staged.
#[derive(Debug)]
pub struct Locked {
    pub bytes: Vec<u8>,
    /// What each side brought, and what else moved.
    pub notes: Vec<String>,
}

/// Why what a package manager did is not staged.
#[derive(Debug)]
pub enum Refusal {
    /// It reported success and left the file alone.
    NotWritten,
    /// The installed version of the tool would write another format.
    OtherGeneration {
        installed: String,
    },
    OtherFormat {
        written: String,
    },
    /// It failed, or its result is wrong. The text completes "`COMMAND` …".
    Failed(String),
}

impl Relock {
    /// What to ask the tool first, if the command depends on its version.
    pub fn version_query(&self) -> Option<CommandLine> {
        let query = format!("{} --version", self.manager.program());
        (!self.manager.versions.is_empty()).then(|| command_line(&query))
    }

    /// What to run, and where, for the tool that gave this answer.
    pub fn command_for(&self, version: &str) -> Result<(CommandLine, RunLocation), Refusal> {
        let mut versions = self.manager.versions.iter();
        let fitting =
            versions.find(|(start, _)| version.lines().any(|line| line.starts_with(start)));
        match fitting.map(|(_, run)| run) {
            None | Some(Run::AsPlanned) => Ok((self.command.clone(), self.manager.place)),
            Some(Run::Instead(command, place)) => Ok((command_line(command), *place)),
            Some(Run::Nothing) => Err(Refusal::OtherGeneration {
                installed: version.lines().last().unwrap_or_default().to_owned(),
            }),
        }
    }

    /// `seed` in a form that the tool has to write again.
    pub fn input_for_tool(&self, seed: &[u8]) -> Vec<u8> {
        match LockFile::read(self.manager.format, seed) {
            Some(lock) => lock.with_harmless_flaw(),
            None => [seed, b"\n"].concat(),
        }
    }

    /// Checks what the tool wrote, and gives it back its format version.
    pub fn accept(&self, written: &[u8]) -> Result<Locked, Refusal> {
        let path = &self.path;
        let result = LockFile::read(self.manager.format, written).ok_or_else(|| {
            Refusal::Failed(format!("left {path} in a form that mergefix cannot check"))
        })?;
        let bytes = if result.format_version() == self.format_version {
            written.to_vec()
        } else {
            result
                .with_format_version(&self.format_version)
                .ok_or_else(|| Refusal::OtherFormat {
                    written: result.format_version().to_owned(),
                })?
        };
        if let Some(defect) = result.defect() {
            return Err(Refusal::Failed(format!(
                "left a contradiction in {path}: {defect}"
            )));
        }
        let notes = self.movements(&result).map_err(Refusal::Failed)?;
        Ok(Locked { bytes, notes })
    }

    /// Whether the tool's output shows that it failed for want of a network, and of nothing else.
    pub fn lacked_network(&self, output: &str) -> bool {
        let offline = self.manager.offline.as_ref();
        offline.is_some_and(|offline| offline.explains(output))
    }

    /// The seed as the result, or why it cannot be. `None` if only the tool can check this format.
    pub fn without_tool(&self, seed: &[u8]) -> Option<Result<Locked, String>> {
        let checked = self.check_seed(seed, self.fallback.as_ref()?);
        Some(checked.map_err(|why| wording::seed_cannot_stand(&why)))
    }

    fn check_seed(&self, bytes: &[u8], fallback: &Fallback) -> Result<Locked, String> {
        if let Some(doubt) = fallback.doubts.first() {
            return Err(doubt.to_string());
        }
        let own_folder = self.path.folder();
        let manifests = fallback.manifests.iter().filter_map(|(folder, text)| {
            Some((
                folder.relative_to(&own_folder).to_lossy().into_owned(),
                text.to_str().ok()?,
            ))
        });
        let seed = LockFile::read(self.manager.format, bytes).ok_or("it is not well-formed")?;
        let (agreement, movements) = rayon::join(
            || seed.check_against(&Manifests(manifests.collect())),
            || self.movements(&seed),
        );
        agreement.map_err(|mismatch| mismatch.to_string())?;
        Ok(Locked {
            bytes: bytes.to_vec(),
            notes: movements.map_err(|downgrades| format!("it {downgrades}"))?,
        })
    }

    /// What differs between `result` and its parents, or the objection to that.
    fn movements(&self, result: &LockFile) -> Result<Vec<String>, String> {
        let pins = result.pins();
        let comparison = lock::compare(self.pins.as_ref(), &pins);
        match &comparison.downgrades[..] {
            [] => Ok(wording::movements(&comparison, &self.names)),
            downgrades => Err(wording::downgrades(downgrades, &self.names)),
        }
    }

    /// Completes "`COMMAND` …".
    pub fn describe(&self, refusal: &Refusal) -> String {
        let path = &self.path;
        match refusal {
            Refusal::NotWritten => format!("succeeded without writing {path}"),
            Refusal::OtherGeneration { installed } => format!(
                "was not run: the file is of {}, but the installed version is {installed}",
                self.dialect
            ),
            Refusal::OtherFormat { written } => format!(
                "would change the format version of {path} from {} to {}",
                wording::format_version(&self.format_version),
                wording::format_version(written)
            ),
            Refusal::Failed(objection) => objection.clone(),
        }
    }

    /// What to do about a refusal. Typing the command is advised only where that would do better.
    pub fn advice(&self, refusal: &Refusal) -> String {
        let program = self.manager.program();
        match refusal {
            Refusal::NotWritten => format!(
                "a setting keeps {program} from writing this file, or {program} locks an enclosing \
                 workspace instead; change that and run `mergefix resolve` again"
            ),
            Refusal::OtherGeneration { .. } | Refusal::OtherFormat { .. } => format!(
                "install the version of {program} that the project uses, and run `mergefix resolve` again"
            ),
            Refusal::Failed(_) => format!(
                "fix the error above and run `mergefix resolve` again, or {}",
                self.by_hand
            ),
        }
    }
}
