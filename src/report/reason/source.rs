//! Names what chose a file's strategy. It is shown in square brackets after a reason.

use std::fmt::{self, Display, Formatter};

use mergefix_engine::internal::Chooser;

use crate::plan::NotForEngine;
use crate::policy::{GeneratedSign, PolicyEntry, StrategySource};

impl Display for StrategySource {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::CommandLine => write!(out, "--strategy"),
            Self::RequireManual { glob, policy } => {
                write!(out, "require_manual {glob} in {policy}")
            }
            Self::AcceptDeletions { glob, policy } => {
                write!(out, "accept_deletions {glob} in {policy}")
            }
            Self::Rule { glob, entry } => write!(out, "{glob} at {entry}"),
            Self::OnChangeOutput { glob, entry } => write!(out, "output {glob} at {entry}"),
            Self::OnChange(entry) => write!(out, "on_change at {entry}"),
            Self::BinaryAttribute => write!(out, "git attribute binary or -merge"),
            Self::DriverAttribute(driver) => write!(out, "git attribute merge={driver}"),

            Self::LockFile => write!(out, "built in: lock file"),
            Self::LockFilesOff => write!(out, "auto_resolve_lock_files is off"),
            Self::NumberedRecords => write!(out, "built in: numbered records"),
            Self::Generated(GeneratedSign::Attribute) => {
                write!(out, "git attribute linguist-generated")
            }
            Self::Generated(GeneratedSign::Header) => {
                write!(out, "built in: its header says that it is generated")
            }
            Self::GeneratedOff => write!(out, "generated, and auto_resolve_generated is off"),
            Self::PolicyDefault(policy) => write!(out, "default in {policy}"),
            Self::Default => write!(out, "default"),

            Self::SavedPlan => write!(out, "the saved plan"),
            Self::NotInSavedPlan => write!(out, "not in the saved plan"),
            Self::Chosen {
                chooser,
                is_remembered,
            } => {
                let when = if *is_remembered { " earlier" } else { "" };
                write!(out, "chosen{when}{}", chosen_by(*chooser))
            }
            Self::Reopened => write!(out, "reopened with `mergefix undo`"),
            Self::HandEdit => write!(out, "edited in the work tree"),
            Self::Disagreement(sources) => {
                let [one, other] = &**sources;
                write!(out, "the rules for its names disagree: {one}; {other}")
            }
            Self::Rerere => write!(out, "rerere.autoUpdate"),
            Self::NoStage => write!(out, "--no-stage"),
        }
    }
}

/// Follows the word "chosen". Nobody knows who typed a command, so that is not said.
pub fn chosen_by(chooser: Chooser) -> &'static str {
    match chooser {
        Chooser::Person => " by a person",
        Chooser::Agent => " by an agent",
        Chooser::Unknown => "",
    }
}

impl Display for PolicyEntry {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(&self.location)?;
        if let Some(reason) = &self.reason {
            // The reason may take several lines in the policy.
            let words: Vec<&str> = reason.split_whitespace().collect();
            write!(out, ": {}", words.join(" "))?;
        }
        Ok(())
    }
}

impl Display for NotForEngine {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "its strategy is {} [{}]", self.strategy, self.source)
    }
}
