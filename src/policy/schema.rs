//! The policy file as it is written. Every key is optional, and may be given with no value.

use schemars::JsonSchema;
use serde::Deserialize;

use super::values::{CheckSetting, Cwd, Flag, GlobList, Keyword, Names, Run, Timeout};
use super::{Pick, Scope, Strategy};

/// Other tools may share the file, so only here are unknown keys allowed.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, expecting = "sections such as `conflict_resolution:`")]
#[schemars(title = "mergefix policy")]
pub struct Document {
    /// The version of the policy format. There is only 1.
    pub mergefix_version: Option<u32>,
    /// What `--checks` runs.
    pub checks: Option<Checks>,
    /// What `verify --fix` may mend.
    pub auto_fix: Option<AutoFix>,
    /// The branches that `predict` compares with and `sync --to-targets` updates.
    pub deploy_targets: Option<Names>,
    /// How each conflicted file is settled.
    pub conflict_resolution: Option<ConflictResolution>,
}

impl Document {
    pub const SECTIONS: [&str; 5] = [
        "checks",
        "auto_fix",
        "deploy_targets",
        "conflict_resolution",
        "mergefix_version",
    ];
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "keys such as `test: true`")]
pub struct Checks {
    pub typecheck: Option<CheckSetting>,
    pub lint: Option<CheckSetting>,
    pub test: Option<CheckSetting>,
    pub build: Option<CheckSetting>,
    /// How long each check may take.
    pub timeout: Option<Timeout>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(
    default,
    deny_unknown_fields,
    expecting = "keys such as `eslint_autofix: true`"
)]
pub struct AutoFix {
    /// Rewrite assignments to `process.env` that tsc reports as TS2540.
    pub ts2540_readonly_env: Option<Flag>,
    /// Run the project's eslint with `--fix`.
    pub eslint_autofix: Option<Flag>,
    /// The same switch as `auto_resolve_lock_files`; false in either turns it off.
    pub lock_file_conflicts: Option<Flag>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "keys such as `rules:`")]
pub struct ConflictResolution {
    /// Settle lock files with their package managers.
    pub auto_resolve_lock_files: Option<Flag>,
    /// Recognise generated files, and never merge them as text.
    pub auto_resolve_generated: Option<Flag>,
    /// Paths that always go to a person, whatever the rules say.
    pub require_manual: Option<GlobList>,
    /// The strategy for text files that nothing else claims.
    pub default: Option<Keyword<Strategy>>,
    /// The first rule that matches a path decides it.
    pub rules: Option<Vec<Rule>>,
    /// Commands that run when the merge touches their paths, in conflict or not.
    pub on_change: Option<Vec<OnChange>>,
    /// Switches for the engine's rules.
    pub engine: Option<Vec<EngineSwitches>>,
    /// Paths at which a deletion wins over the other side's changes.
    pub accept_deletions: Option<GlobList>,
    /// Paths that show conflict markers on purpose.
    pub allow_markers: Option<GlobList>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a rule with `paths` and `strategy`")]
pub struct Rule {
    pub paths: GlobList,
    pub strategy: Keyword<Strategy>,
    /// With a side: take the whole `file`, or only the conflicting `hunks`.
    pub scope: Option<Keyword<Scope>>,
    /// With `auto`: the side to take in the hunks that the engine leaves.
    pub otherwise: Option<Keyword<Pick>>,
    /// Shown with each file that the rule decides.
    pub reason: Option<String>,
    /// With `regenerate`: the command.
    pub run: Option<Run>,
    /// With `regenerate`: where the command runs.
    pub cwd: Option<Cwd>,
    /// With `regenerate`: the side that the file is seeded with.
    pub start_from: Option<Keyword<Pick>>,
    /// With `regenerate`: other files that the command writes.
    pub outputs: Option<GlobList>,
    /// With `regenerate`: files that must be settled first.
    pub sources: Option<GlobList>,
    /// With `regenerate`: how long the command may take.
    pub timeout: Option<Timeout>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an entry with `paths` and `run`")]
pub struct OnChange {
    pub paths: GlobList,
    pub run: Run,
    pub cwd: Option<Cwd>,
    /// The files that the command writes; they are staged.
    pub outputs: Option<GlobList>,
    pub timeout: Option<Timeout>,
    pub reason: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = "an entry with `paths` and `disable` or `promote`"
)]
pub struct EngineSwitches {
    /// Every file, if left out.
    pub paths: Option<GlobList>,
    /// Rules that are not used.
    pub disable: Option<Names>,
    /// Rules whose suggestions are applied.
    pub promote: Option<Names>,
}

pub fn json_schema() -> schemars::Schema {
    schemars::schema_for!(Document)
}
