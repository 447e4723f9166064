//! What the user reads about a lock file: the plan for it, how to resolve it by hand, why a result
//! is refused, and which versions changed.

use std::fmt::{self, Display, Formatter};

use mergefix_engine::Side;

use crate::path::RepoPath;
use crate::plan::reason::{
    LockEffect, ManualRelock, PinChange, PinChanges, Refusal, SeedFault, SeedStands, UndonePin,
};
use crate::plan::{FilePlan, Relock};
use crate::words::{folder_name, some_of};

/// The changes that a side brought are expected, so a line's worth of them is enough.
const MOST_CARRIED: usize = 12;
/// The changes that neither side made need a look, so more of them are shown.
const MOST_MOVED: usize = 50;

pub fn effect(effect: &LockEffect, file: &FilePlan) -> String {
    let names = &file.side_names;
    let folder = folder_name(file.path().folder());
    match effect {
        LockEffect::Runs { command, only_side } => {
            let start = match only_side {
                Some(side) => format!("starts from {}, which changed the format", names.of(*side)),
                None => "merges its entries".to_owned(),
            };
            format!("{start}, then runs `{command}` in {folder}")
        }
        LockEffect::SeedStands { program } => {
            format!("{program} is not installed, but {SeedStands}")
        }
        LockEffect::Waits {
            awaited,
            command,
            missing_program,
        } => {
            let missing =
                missing_program.map(|program| format!(", but {program} is not installed"));
            format!(
                "waits for {}; once that is resolved, mergefix runs `{command}` in {folder}{}",
                some_of(awaited),
                missing.unwrap_or_default()
            )
        }
        LockEffect::NeitherSideReadable => format!(
            "neither side is a {} that mergefix can read; pick one, and re-lock it",
            file_name(file.path())
        ),
        LockEffect::OneSideUnreadable { side, by_hand } => format!(
            "the version in {} is damaged or in an unknown format; {by_hand}",
            names.of(*side)
        ),
        LockEffect::NoManifest(manifest) => {
            format!("there is no {manifest} beside it to lock from; pick a side")
        }
        LockEffect::UntrustedCode {
            side,
            path,
            by_hand,
        } => format!(
            "{} changed {path}, which decides what code the package manager runs; \
             if you trust it, {by_hand}",
            names.of(*side)
        ),
        LockEffect::NotInstalled {
            program,
            fault,
            by_hand,
        } => {
            let fault = fault.as_ref().map(|fault| format!(", and {fault}"));
            format!(
                "{program} is not installed{}; install it and run `mergefix resolve` again, \
                 or {by_hand}",
                fault.unwrap_or_default()
            )
        }
    }
}

fn file_name(path: &RepoPath) -> RepoPath {
    RepoPath::new(path.file_name())
}

impl Display for ManualRelock {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let lock_file = file_name(&self.path);
        let written = match self.rewritten_manifest {
            Some(manifest) => format!("{lock_file} {manifest}"),
            None => lock_file.to_string(),
        };
        write!(
            out,
            "run `git checkout --{} {lock_file} && {} && git add {written}` in {}",
            self.start.name(),
            self.command,
            folder_name(self.path.folder())
        )?;
        if !self.at_risk.is_empty() {
            let pins = self
                .at_risk
                .iter()
                .map(|pin| format!("{} {}", pin.name, pin.version));
            let other = self.side_names.of(self.start.other());
            write!(
                out,
                ", and see that it keeps {} from {other}",
                some_of(pins)
            )?;
        }
        Ok(())
    }
}

impl Display for SeedStands {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(
            "its entries merge without a conflict and agree with the manifests, so that merge is used",
        )
    }
}

impl Display for SeedFault {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str("merging its entries is not enough: ")?;
        match self {
            Self::Incomplete(doubt) => write!(out, "{doubt}"),
            Self::Malformed => write!(out, "it is not well-formed"),
            Self::DisagreesWithManifests(disagreement) => write!(out, "{disagreement}"),
            Self::UndoesPins(pins) => write!(out, "it would leave {}", some_of(pins)),
        }
    }
}

impl Display for UndonePin {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Self {
            name,
            side_name,
            wanted,
            found,
            was_lowered,
        } = self;
        if *was_lowered {
            write!(
                out,
                "{name} at {found} (above the {wanted} that {side_name} lowered it to)"
            )
        } else {
            write!(
                out,
                "{name} at {found} (below the {wanted} that {side_name} raised it to)"
            )
        }
    }
}

impl Relock {
    /// What the package manager did wrong. The words complete "`COMMAND` …".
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
                format_version(&self.format_version),
                format_version(written)
            ),
            Refusal::Unreadable => format!("left {path} in a form that mergefix cannot check"),
            Refusal::Contradiction(defect) => format!("left a contradiction in {path}: {defect}"),
            Refusal::UndoesPins(pins) => format!("would leave {}", some_of(pins)),
        }
    }

    /// What to do about a refusal, or with `None` about a package manager that failed. Typing the
    /// command is advised only where that would do better.
    pub fn advice(&self, refusal: Option<&Refusal>) -> String {
        let program = self.manager.program();
        match refusal {
            Some(Refusal::NotWritten) => format!(
                "a setting keeps {program} from writing this file, or {program} locks an enclosing \
                 workspace instead; change that and run `mergefix resolve` again"
            ),
            Some(Refusal::OtherGeneration { .. } | Refusal::OtherFormat { .. }) => format!(
                "install the version of {program} that the project uses, and run \
                 `mergefix resolve` again"
            ),
            Some(Refusal::Unreadable | Refusal::Contradiction(_) | Refusal::UndoesPins(_))
            | None => format!(
                "fix the error above and run `mergefix resolve` again, or {}",
                self.by_hand
            ),
        }
    }
}

/// A format version may be several lines, or missing.
fn format_version(version: &str) -> String {
    match version {
        "" => "none".to_owned(),
        _ => version.replace('\n', ", "),
    }
}

impl PinChanges {
    /// A line for what each side brought, and one for each package that is not simply that.
    pub fn lines(&self) -> Vec<String> {
        // The lists may be cut short, so the most telling changes come first.
        let mut carried = Vec::from_iter(&self.carried);
        carried.sort_by_key(|change| is_addition_or_removal(change));
        let mut moved = Vec::from_iter(&self.moved);
        moved.sort_by_key(|change| has_only_known_versions(change));

        let mut lines = Vec::new();
        for side in Side::BOTH {
            let brought = carried.iter().filter_map(|change| brought_by(side, change));
            let brought = at_most(MOST_CARRIED, brought.collect());
            if !brought.is_empty() {
                lines.push(format!(
                    "from {}: {}",
                    self.side_names.of(side),
                    brought.join(", ")
                ));
            }
        }
        let moved = moved.iter().map(|change| self.line_for_moved(change));
        lines.extend(at_most(MOST_MOVED, moved.collect()));
        lines
    }

    fn line_for_moved(&self, change: &PinChange) -> String {
        format!(
            "{}: now {}; {} had {}, {} had {}",
            change.name,
            versions(&change.after),
            self.side_names.of(Side::Ours),
            versions(&change.before.ours),
            self.side_names.of(Side::Theirs),
            versions(&change.before.theirs)
        )
    }
}

fn is_addition_or_removal(change: &PinChange) -> bool {
    change.before.base.is_empty() || change.after.is_empty()
}

/// Whether each version in the result is one that a side had.
fn has_only_known_versions(change: &PinChange) -> bool {
    let before = &change.before;
    let mut after = change.after.iter();
    after.all(|version| before.ours.contains(version) || before.theirs.contains(version))
}

/// What `side` did to the package, if anything.
fn brought_by(side: Side, change: &PinChange) -> Option<String> {
    let name = &change.name;
    match (&change.before.base[..], &change.before.side(side)[..]) {
        (base, own) if base == own => None,
        ([], own) => Some(format!("{name} {} added", versions(own))),
        (_, []) => Some(format!("{name} removed")),
        (base, own) => Some(format!("{name} {} -> {}", versions(base), versions(own))),
    }
}

fn versions(versions: &[String]) -> String {
    if versions.is_empty() {
        "none".to_owned()
    } else {
        versions.join(" and ")
    }
}

/// The first `most` items, and then one that says how many more there are.
fn at_most(most: usize, mut items: Vec<String>) -> Vec<String> {
    if items.len() > most {
        let rest = format!("and {} more", items.len() - most);
        items.truncate(most);
        items.push(rest);
    }
    items
}
