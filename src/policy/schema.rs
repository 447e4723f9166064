//! The policy file as it is written, before it is validated. A key with no value counts as absent.
//!
//! The doc comments here become the descriptions in the JSON Schema, so they speak to the author of
//! a policy. After changing one, run `mergefix schema > docs/ci-config.schema.json`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::strategy::{Pick, Scope, Strategy};
use super::values::{CheckSetting, Cwd, Flag, GlobList, Keyword, Names, RunSetting, Timeout};

/// The key of the section that has the rules.
pub const CONFLICT_RESOLUTION: &str = "conflict_resolution";

/// The whole policy. Other tools may share the file, so unknown keys are allowed at this level.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, expecting = "sections such as `conflict_resolution:`")]
#[schemars(title = "mergefix policy")]
pub struct WrittenPolicy {
    /// The version of the policy format. There is only 1.
    pub mergefix_version: Option<u32>,
    /// What `--checks` runs.
    pub checks: Option<WrittenChecks>,
    /// What `verify --fix` may fix.
    pub auto_fix: Option<WrittenAutoFix>,
    /// The branches that `predict` compares with and `sync --to-targets` updates.
    pub deploy_targets: Option<Names>,
    /// How each conflicted file is settled.
    pub conflict_resolution: Option<WrittenConflictResolution>,
}

impl WrittenPolicy {
    /// The top-level keys that belong to mergefix.
    pub const SECTIONS: [&str; 5] = [
        "checks",
        "auto_fix",
        "deploy_targets",
        CONFLICT_RESOLUTION,
        "mergefix_version",
    ];
}

/// The checks to run. Each is a command, or true for the usual command of the project.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "keys such as `test: true`")]
#[schemars(rename = "Checks")]
pub struct WrittenChecks {
    pub typecheck: Option<CheckSetting>,
    pub lint: Option<CheckSetting>,
    pub test: Option<CheckSetting>,
    pub build: Option<CheckSetting>,
    /// How long each check may take.
    pub timeout: Option<Timeout>,
}

/// The fixes that are switched on.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(
    default,
    deny_unknown_fields,
    expecting = "keys such as `eslint_autofix: true`"
)]
#[schemars(rename = "AutoFix")]
pub struct WrittenAutoFix {
    /// Rewrite assignments to `process.env` that tsc reports as TS2540.
    pub ts2540_readonly_env: Option<Flag>,
    /// Run the project's eslint with `--fix`.
    pub eslint_autofix: Option<Flag>,
    /// The same switch as `auto_resolve_lock_files`; false in either turns it off.
    pub lock_file_conflicts: Option<Flag>,
}

/// The rules and switches for conflicted files.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "keys such as `rules:`")]
#[schemars(rename = "ConflictResolution")]
pub struct WrittenConflictResolution {
    /// Settle lock files with their package managers.
    pub auto_resolve_lock_files: Option<Flag>,
    /// Recognise generated files, and never merge them as text.
    pub auto_resolve_generated: Option<Flag>,
    /// Paths that always go to a person, whatever the rules say.
    pub require_manual: Option<GlobList>,
    /// The strategy for text files that no rule applies to.
    pub default: Option<Keyword<Strategy>>,
    /// The first rule that matches a path decides it.
    pub rules: Option<Vec<WrittenRule>>,
    /// Commands that run when the merge touches their paths, in conflict or not.
    pub on_change: Option<Vec<WrittenOnChange>>,
    /// Switches for the engine's rules.
    pub engine: Option<Vec<WrittenEngineSwitches>>,
    /// Paths at which a deletion wins over the other side's changes.
    pub accept_deletions: Option<GlobList>,
    /// Paths that show conflict markers on purpose.
    pub allow_markers: Option<GlobList>,
}

/// Gives a strategy to some paths.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a rule with `paths` and `strategy`")]
#[schemars(rename = "Rule")]
pub struct WrittenRule {
    pub paths: GlobList,
    pub strategy: Keyword<Strategy>,
    /// With a side: take the whole `file`, or only the conflicting `hunks`.
    pub scope: Option<Keyword<Scope>>,
    /// With `auto`: the side to take in the hunks that the engine leaves.
    pub otherwise: Option<Keyword<Pick>>,
    /// Shown with each file that the rule decides.
    pub reason: Option<String>,
    /// With `regenerate`: the command.
    pub run: Option<RunSetting>,
    /// With `regenerate`: where the command runs.
    pub cwd: Option<Cwd>,
    /// With `regenerate`: the side whose version the command starts from.
    pub start_from: Option<Keyword<Pick>>,
    /// With `regenerate`: other files that the command writes.
    pub outputs: Option<GlobList>,
    /// With `regenerate`: files that must be settled first.
    pub sources: Option<GlobList>,
    /// With `regenerate`: how long the command may take.
    pub timeout: Option<Timeout>,
}

/// A command that runs when the merge touches some paths.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an entry with `paths` and `run`")]
#[schemars(rename = "OnChange")]
pub struct WrittenOnChange {
    pub paths: GlobList,
    pub run: RunSetting,
    pub cwd: Option<Cwd>,
    /// The files that the command writes; they are staged.
    pub outputs: Option<GlobList>,
    pub timeout: Option<Timeout>,
    pub reason: Option<String>,
}

/// Changes how the engine's rules are used for some paths.
#[derive(Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = "an entry with `paths` and `disable` or `promote`"
)]
#[schemars(rename = "EngineSwitches")]
pub struct WrittenEngineSwitches {
    /// Every file, if left out.
    pub paths: Option<GlobList>,
    /// Rules that are not used.
    pub disable: Option<Names>,
    /// Rules whose suggestions are applied.
    pub promote: Option<Names>,
}

/// The JSON Schema of the policy file, for editors.
pub fn json_schema() -> schemars::Schema {
    schemars::schema_for!(WrittenPolicy)
}
