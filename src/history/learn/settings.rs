//! The settings that can be learned, and the policies with which they are tried on past conflicts.

use crate::error::Result;
use crate::policy::{Pick, Policy, Strategy};

/// A setting of the policy that changes how some files are resolved.
///
/// Those that change the least come first. If two would help equally, the earlier one is proposed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LearnedSetting {
    /// Apply the suggestions of the engine's rule with this name.
    Promote(&'static str),
    /// Delete a file that one side deleted and the other changed.
    AcceptDeletions,
    /// Take this side in the hunks that the engine cannot resolve.
    Otherwise(Pick),
    /// Use this strategy instead of the engine.
    Strategy(Strategy),
}

/// Leave the files to a person. This helps where the engine is usually wrong.
pub const MANUAL: LearnedSetting = LearnedSetting::Strategy(Strategy::Manual);

/// Each setting, with the `conflict_resolution` section that applies it to every file. `Promote` is
/// not listed, because it is tried with `--accept-suggestions`.
const SECTIONS: [(LearnedSetting, &str); 7] = [
    (LearnedSetting::AcceptDeletions, "accept_deletions: '**'"),
    (
        LearnedSetting::Otherwise(Pick::Branch),
        "rules: [{paths: '**', strategy: auto, otherwise: branch}]",
    ),
    (
        LearnedSetting::Otherwise(Pick::Upstream),
        "rules: [{paths: '**', strategy: auto, otherwise: upstream}]",
    ),
    (
        LearnedSetting::Strategy(Strategy::Union),
        "rules: [{paths: '**', strategy: union}]",
    ),
    (
        LearnedSetting::Strategy(Strategy::Branch),
        "rules: [{paths: '**', strategy: branch}]",
    ),
    (
        LearnedSetting::Strategy(Strategy::Upstream),
        "rules: [{paths: '**', strategy: upstream}]",
    ),
    (MANUAL, "default: manual"),
];

/// A policy that applies one setting to every file.
pub struct TrialPolicy {
    pub setting: LearnedSetting,
    pub policy: Policy,
}

pub fn trial_policies() -> Result<Vec<TrialPolicy>> {
    let mut trials = Vec::new();
    for (setting, section) in SECTIONS {
        let text = format!("conflict_resolution: {{{section}}}");
        let policy = Policy::load("learned", text.as_bytes(), &[])?;
        trials.push(TrialPolicy { setting, policy });
    }
    Ok(trials)
}

impl LearnedSetting {
    /// Whether it is used instead of the engine. The other settings only deal with what the engine
    /// leaves unresolved.
    pub(super) fn replaces_engine(self) -> bool {
        matches!(self, Self::Strategy(_))
    }

    /// What happened in the merges that support it. The evidence adds "41 of 43 times" to this.
    pub(super) fn observation(self) -> String {
        match self {
            Self::Promote(rule) => format!("the team did as {rule} suggests"),
            Self::AcceptDeletions => "the deletion won".to_owned(),
            Self::Otherwise(side) => format!("where the engine gave up, {side} won"),
            Self::Strategy(Strategy::Manual) => "the engine disagreed with the team".to_owned(),
            Self::Strategy(Strategy::Union) => "both sides were kept".to_owned(),
            Self::Strategy(side) => format!("{side} won"),
        }
    }
}
