//! Judging what a package manager made of a seed, or the seed itself when it could not run.

use std::sync::OnceLock;

use bstr::ByteSlice;

use super::managers::{Manager, Run};
use super::project::ManifestTexts;
use super::{command_line, wording};
use crate::merge::Sides;
use crate::merge::lock::{self, Lock, Manifests, Pins};
use crate::path::RepoPath;
use crate::plan::jobs::Review;
use crate::policy::CommandLine;

#[derive(Debug)]
pub struct LockReview {
    pub manager: &'static Manager,
    pub folder: RepoPath,
    pub dialect: String,
    /// Of ours and theirs.
    pub names: [String; 2],
    pub pins: Sides<Pins>,
    pub fallback: Option<Fallback>,
    pub by_hand: String,
}

/// What it takes to let the seed stand.
#[derive(Debug)]
pub struct Fallback {
    pub seed: Vec<u8>,
    pub doubts: Vec<String>,
    pub manifests: ManifestTexts,
    /// What moved, once the seed has been found to stand.
    pub movements: OnceLock<Vec<String>>,
}

impl LockReview {
    fn vouch(&self, fallback: &Fallback) -> Result<(), String> {
        if let Some(doubt) = fallback.doubts.first() {
            return Err(doubt.clone());
        }
        let manifests = fallback.manifests.iter().filter_map(|(folder, text)| {
            Some((
                folder.relative_to(&self.folder).to_lossy().into_owned(),
                text.to_str().ok()?,
            ))
        });
        let seed =
            Lock::read(self.manager.format, &fallback.seed).ok_or("it is not well-formed")?;
        let (agreement, movements) = rayon::join(
            || seed.vouch(&Manifests(manifests.collect())),
            || self.movements(&seed),
        );
        agreement?;
        let movements = movements.map_err(|setbacks| format!("it {setbacks}"))?;
        fallback.movements.get_or_init(|| movements);
        Ok(())
    }

    /// What differs between `result` and its parents, or the objection to that.
    fn movements(&self, result: &Lock) -> Result<Vec<String>, String> {
        let pins = result.pins();
        let comparison = lock::compare(self.pins.as_ref(), &pins);
        match &comparison.setbacks[..] {
            [] => Ok(wording::movements(&comparison, &self.names)),
            setbacks => Err(wording::setbacks(setbacks, &self.names)),
        }
    }
}

impl Review for LockReview {
    fn judge(&self, path: &RepoPath, result: &[u8]) -> Result<Vec<String>, String> {
        let standing = self
            .fallback
            .as_ref()
            .filter(|fallback| fallback.seed == result);
        if let Some(movements) = standing.and_then(|fallback| fallback.movements.get()) {
            return Ok(movements.clone());
        }
        let result = Lock::read(self.manager.format, result)
            .ok_or_else(|| format!("left {path} in a form that mergefix cannot check"))?;
        let mut notes = Vec::new();
        if result.dialect != self.dialect {
            notes.push(format!(
                "it changed the format of {path} from {} to {}",
                self.dialect, result.dialect
            ));
        }
        if let Some(defect) = result.defect() {
            return Err(format!("left a contradiction in {path}: {defect}"));
        }
        notes.extend(self.movements(&result)?);
        Ok(notes)
    }

    fn excuse(&self, output: Option<&str>) -> Option<Result<String, String>> {
        let (offline, fallback) = self.manager.offline.as_ref().zip(self.fallback.as_ref())?;
        let cause = match output {
            None => "",
            Some(output) if offline.explains(output) => "it found no network, but ",
            Some(_) => return None,
        };
        Some(match self.vouch(fallback) {
            Ok(()) => Ok(format!(
                "{cause}the entry-by-entry merge is complete and agrees with the manifests, so it stands"
            )),
            Err(why) => Err(format!(
                "the entry-by-entry merge cannot stand by itself: {why}"
            )),
        })
    }

    fn may_leave_seed(&self) -> bool {
        !self.manager.always_writes
    }

    fn version_query(&self) -> Option<CommandLine> {
        let program = self.manager.command.split(' ').next()?;
        (!self.manager.versions.is_empty()).then(|| command_line(&format!("{program} --version")))
    }

    fn command_for(&self, version: &str) -> Result<CommandLine, String> {
        let mut versions = self.manager.versions.iter();
        let fitting =
            versions.find(|(start, _)| version.lines().any(|line| line.starts_with(start)));
        match fitting.map(|(_, run)| run) {
            None | Some(Run::AsPlanned) => Ok(command_line(self.manager.command)),
            Some(Run::Instead(command)) => Ok(command_line(command)),
            Some(Run::Nothing) => Err(format!(
                "was not run: the file is of {}, but the installed version is {}",
                self.dialect,
                version.lines().last().unwrap_or_default(),
            )),
        }
    }

    fn advice(&self) -> String {
        format!(
            "mend the cause and run `mergefix resolve` again, or {}",
            self.by_hand
        )
    }
}
