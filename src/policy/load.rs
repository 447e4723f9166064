//! Turns the bytes of a policy file into a validated [`Policy`].
//!
//! The bytes are decoded, parsed as YAML, and read into a [`WrittenPolicy`], which checks each value
//! by itself. Then the values are checked against each other, and the defaults are filled in.

use super::Policy;
use super::checks::{AutoFix, Checks};
use super::encoding::{decode, first_guessed_value};
use super::entries::{EngineSwitches, InvalidEntry, OnChange, PolicyRule};
use super::schema::{CONFLICT_RESOLUTION, WrittenChecks, WrittenPolicy};
use super::shape_error;
use super::source::{Origin, PolicySource};
use super::strategy::Strategy;
use super::values::{CheckSetting, Flag, GlobList, Keyword, Names, Timeout};
use super::yaml::YamlStep;
use crate::error::{Error, Result};

/// The size in bytes of the largest policy that is read. It is far above any that a person writes.
pub const LARGEST_POLICY: usize = 1 << 20;
/// The only value that `mergefix_version` may have.
const FORMAT_VERSION: u32 = 1;

impl Policy {
    /// Reads the policy file `name`. `engine_rules` are the names that its `engine` list may use.
    pub fn load(name: &str, bytes: &[u8], engine_rules: &[&str]) -> Result<Self> {
        if bytes.len() > LARGEST_POLICY {
            return Err(Error::new("the policy is larger than 1 MB")
                .with_hint("use globs in place of long lists of paths")
                .within(name));
        }
        let decoded = decode(bytes);
        if let Some(lossy_text) = decoded.lossy_text {
            reject_guessed_values(name, lossy_text)?;
        }
        let (source, data) = PolicySource::parse(name, decoded.text)?;
        let written = if data.is_null() {
            WrittenPolicy::default()
        } else {
            serde_path_to_error::deserialize(&data)
                .map_err(|cause| shape_error::reword(&cause, &source))?
        };
        check_format_version(&written, &source)?;
        Self::validate(written, source, engine_rules)
    }

    fn validate(
        written: WrittenPolicy,
        source: PolicySource,
        engine_rules: &[&str],
    ) -> Result<Self> {
        let fixes = written.auto_fix.unwrap_or_default();
        let section = written.conflict_resolution.unwrap_or_default();

        let default = default_strategy(section.default, &source)?;
        let rules = validate_list(&source, "rules", section.rules, PolicyRule::validate)?;
        let on_change = validate_list(&source, "on_change", section.on_change, |entry, origin| {
            Ok(OnChange::new(entry, origin))
        })?;
        let engine = validate_list(&source, "engine", section.engine, |entry, _| {
            EngineSwitches::validate(entry, engine_rules)
        })?;

        Ok(Self {
            checks: checks(written.checks.unwrap_or_default()),
            auto_fix: AutoFix {
                ts2540_readonly_env: is_switched_on(fixes.ts2540_readonly_env),
                eslint_autofix: is_switched_on(fixes.eslint_autofix),
            },
            deploy_targets: Names::or_empty(written.deploy_targets),
            resolves_lock_files: !is_switched_off(section.auto_resolve_lock_files)
                && !is_switched_off(fixes.lock_file_conflicts),
            resolves_generated: !is_switched_off(section.auto_resolve_generated),
            require_manual: GlobList::or_empty(section.require_manual),
            default,
            rules,
            on_change,
            engine,
            accept_deletions: GlobList::or_empty(section.accept_deletions),
            allow_markers: GlobList::or_empty(section.allow_markers),
            warnings: source.warnings(),
            source: Some(source),
        })
    }
}

/// Refuses a policy in which a byte that is not UTF-8 would change what mergefix does.
fn reject_guessed_values(name: &str, lossy_text: String) -> Result<()> {
    let (source, data) = PolicySource::parse(name, lossy_text)?;
    let Some(place) = first_guessed_value(&data) else {
        return Ok(());
    };
    let line = source.locate(&place).line;
    Err(Error::new(format!("line {line} is not valid UTF-8"))
        .with_hint("save the file as UTF-8")
        .within(name))
}

fn check_format_version(written: &WrittenPolicy, source: &PolicySource) -> Result<()> {
    let version = written.mergefix_version.unwrap_or(FORMAT_VERSION);
    if version == FORMAT_VERSION {
        return Ok(());
    }
    let message = format!("this mergefix reads policy format {FORMAT_VERSION}, not {version}");
    let error = Error::new(message).with_hint("upgrade mergefix");
    Err(source.error_at(&["mergefix_version".into()], error))
}

fn default_strategy(written: Option<Keyword<Strategy>>, source: &PolicySource) -> Result<Strategy> {
    match written {
        None => Ok(Strategy::Auto),
        Some(Keyword(strategy @ (Strategy::Regenerate | Strategy::Renumber))) => {
            let error = Error::new(format!("{strategy} cannot be the default"))
                .with_hint("give it a rule, with the paths that it is for");
            Err(source.error_at(&[CONFLICT_RESOLUTION.into(), "default".into()], error))
        }
        Some(Keyword(strategy)) => Ok(strategy),
    }
}

/// Validates each entry of the list that has the key `list` under `conflict_resolution`.
fn validate_list<Written, Valid>(
    source: &PolicySource,
    list: &str,
    entries: Option<Vec<Written>>,
    validate: impl Fn(Written, Origin) -> std::result::Result<Valid, InvalidEntry>,
) -> Result<Vec<Valid>> {
    let mut valid_entries = Vec::new();
    for (index, entry) in entries.unwrap_or_default().into_iter().enumerate() {
        let mut place = vec![
            CONFLICT_RESOLUTION.into(),
            list.into(),
            YamlStep::Item(index),
        ];
        match validate(entry, Origin::new(place.clone())) {
            Ok(valid) => valid_entries.push(valid),
            Err(InvalidEntry { key, error }) => {
                place.push(key.into());
                return Err(source.error_at(&place, error));
            }
        }
    }
    Ok(valid_entries)
}

fn checks(written: WrittenChecks) -> Checks {
    Checks {
        typecheck: written.typecheck.and_then(|CheckSetting(check)| check),
        lint: written.lint.and_then(|CheckSetting(check)| check),
        test: written.test.and_then(|CheckSetting(check)| check),
        build: written.build.and_then(|CheckSetting(check)| check),
        timeout: written.timeout.map(|Timeout(duration)| duration),
    }
}

fn is_switched_on(flag: Option<Flag>) -> bool {
    matches!(flag, Some(Flag(true)))
}

fn is_switched_off(flag: Option<Flag>) -> bool {
    matches!(flag, Some(Flag(false)))
}
