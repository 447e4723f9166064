//! What `apply` needs to have a package manager write a lock file: the command, and the checks that
//! its result must pass.

use std::collections::BTreeSet;

use bstr::ByteSlice;
use mergefix_engine::Sides;
use mergefix_engine::internal::lock::{LockFile, Manifests, Pins, SeedDoubt};

use super::manager::{ForVersion, Manager, RunLocation, command_line};
use super::pins;
use super::project::ManifestTexts;
use crate::path::RepoPath;
use crate::plan::reason::{ManualRelock, PinChanges, Refusal, SeedFault};
use crate::policy::{CommandLine, StrategySource};
use crate::repo::SideNames;

/// All that the plan knows about one lock file. `apply` needs nothing else to lock it again.
#[derive(Debug)]
pub struct Relock {
    pub manager: &'static Manager,
    pub path: RepoPath,
    pub command: CommandLine,
    /// The command's program, if that was not installed when the plan was made.
    pub missing_program: Option<&'static str>,
    /// The conflicted files that the command reads.
    pub sources: BTreeSet<RepoPath>,
    /// The rule that it comes from.
    pub source: StrategySource,
    /// The version of the format that the result must have.
    pub format_version: String,
    /// The variant of the format, for a tool whose generations write different ones.
    pub dialect: String,
    pub by_hand: ManualRelock,
    pub(super) side_names: SideNames,
    /// The package versions in the base and on both sides.
    pub(super) pins: Sides<Pins>,
    /// This is set if the seed may be the result when the tool cannot do its work.
    pub(super) offline_check: Option<OfflineCheck>,
}

/// What it takes to check a seed without its package manager.
#[derive(Debug)]
pub(super) struct OfflineCheck {
    /// Why the merge of the entries is not complete, if it is not.
    pub doubts: Vec<SeedDoubt>,
    pub manifests: ManifestTexts,
}

/// A lock file that passed the checks, and may be staged.
#[derive(Debug)]
pub struct Locked {
    pub bytes: Vec<u8>,
    pub changes: PinChanges,
}

impl Relock {
    /// What to ask the tool first, if the command depends on its version.
    pub fn version_query(&self) -> Option<CommandLine> {
        if self.manager.versions.is_empty() {
            return None;
        }
        Some(command_line(&format!(
            "{} --version",
            self.manager.program()
        )))
    }

    /// What to run, and where, for the tool that printed this `version`.
    pub fn command_for(&self, version: &str) -> Result<(CommandLine, RunLocation), Refusal> {
        match self.manager.for_version(version) {
            ForVersion::UsualCommand => Ok((self.command.clone(), self.manager.place)),
            ForVersion::OtherCommand(command, place) => Ok((command_line(command), place)),
            ForVersion::Unsuitable => Err(Refusal::OtherGeneration {
                installed: version.lines().last().unwrap_or_default().to_owned(),
            }),
        }
    }

    /// `seed` in a form that the tool has to write again. That shows whether the tool did any work.
    pub fn input_for_tool(&self, seed: &[u8]) -> Vec<u8> {
        match LockFile::read(self.manager.format, seed) {
            Some(lock) => lock.with_harmless_flaw(),
            None => [seed, b"\n"].concat(),
        }
    }

    /// Checks what the tool wrote.
    pub fn accept(&self, written: &[u8]) -> Result<Locked, Refusal> {
        let result = LockFile::read(self.manager.format, written).ok_or(Refusal::Unreadable)?;
        let bytes = self.in_own_format_version(&result, written)?;
        if let Some(defect) = result.defect() {
            return Err(Refusal::Contradiction(defect));
        }
        let changes = pins::compare(&self.pins, &result, &self.side_names);
        Ok(Locked {
            bytes,
            changes: changes.map_err(Refusal::UndoesPins)?,
        })
    }

    /// Takes back a change of the format version, where that is only a number.
    fn in_own_format_version(&self, result: &LockFile, written: &[u8]) -> Result<Vec<u8>, Refusal> {
        if result.format_version() == self.format_version {
            return Ok(written.to_vec());
        }
        let restored = result.with_format_version(&self.format_version);
        restored.ok_or_else(|| Refusal::OtherFormat {
            written: result.format_version().to_owned(),
        })
    }

    /// Whether the tool's output shows that it failed only because it had no network.
    pub fn lacked_network(&self, output: &str) -> bool {
        let signs = self.manager.offline.as_ref();
        signs.is_some_and(|signs| signs.are_in(output))
    }

    /// The seed as the result, or why it cannot be that. Returns `None` if only the tool can check
    /// this format.
    pub fn without_tool(&self, seed: &[u8]) -> Option<Result<Locked, SeedFault>> {
        Some(self.check_seed(seed, self.offline_check.as_ref()?))
    }

    fn check_seed(&self, bytes: &[u8], check: &OfflineCheck) -> Result<Locked, SeedFault> {
        if let Some(doubt) = check.doubts.first() {
            return Err(SeedFault::Incomplete(doubt.clone()));
        }
        let seed = LockFile::read(self.manager.format, bytes).ok_or(SeedFault::Malformed)?;
        let (agreement, changes) = rayon::join(
            || seed.check_against(&self.by_relative_folder(&check.manifests)),
            || pins::compare(&self.pins, &seed, &self.side_names),
        );
        agreement.map_err(SeedFault::DisagreesWithManifests)?;
        Ok(Locked {
            bytes: bytes.to_vec(),
            changes: changes.map_err(SeedFault::UndoesPins)?,
        })
    }

    /// The manifests as the lock file names them, by the way to them from its own folder.
    fn by_relative_folder<'a>(&self, manifests: &'a ManifestTexts) -> Manifests<'a> {
        let own_folder = self.path.folder();
        let texts = manifests.iter().filter_map(|manifest| {
            let folder = manifest.folder.relative_to(&own_folder);
            Some((folder.to_lossy().into_owned(), manifest.text.to_str().ok()?))
        });
        Manifests(texts.collect())
    }
}
