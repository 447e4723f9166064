//! The entries of the policy's three lists (`rules`, `on_change` and `engine`), and the checks that
//! the keys of an entry fit together.

use super::command::{DEFAULT_TIMEOUT, Folder, PolicyCommand};
use super::glob::Globs;
use super::schema::{WrittenEngineSwitches, WrittenOnChange, WrittenRule};
use super::source::Origin;
use super::strategy::{Keywords, Pick, Scope, Strategy};
use super::values::{Cwd, GlobList, Keyword, Names, RunSetting, Timeout};
use crate::error::{Error, unknown};

/// An error in an entry, with the key that it is about.
pub struct InvalidEntry {
    pub key: &'static str,
    pub error: Error,
}

/// An entry of `rules`, which gives a strategy to some paths.
#[derive(Debug)]
pub struct PolicyRule {
    pub paths: Globs,
    pub strategy: Strategy,
    /// If the strategy is a side: how much of the file that side decides.
    pub scope: Scope,
    /// With `auto`: the side to take in the hunks that the engine leaves.
    pub otherwise: Option<Pick>,
    /// The author's explanation, which is shown with each file that the rule decides.
    pub reason: Option<String>,
    /// With `regenerate`: the command that writes the files.
    pub command: Option<PolicyCommand>,
    /// With `regenerate`: the side whose version is in the work tree when the command starts.
    pub start_from: Pick,
    pub origin: Origin,
}

impl PolicyRule {
    pub(super) fn validate(written: WrittenRule, origin: Origin) -> Result<Self, InvalidEntry> {
        check_keys_fit_strategy(&written)?;
        let command = written.run.map(|RunSetting(line)| PolicyCommand {
            line,
            folder: written
                .cwd
                .map_or_else(Folder::default, |Cwd(folder)| folder),
            outputs: GlobList::or_empty(written.outputs),
            sources: GlobList::or_empty(written.sources),
            timeout: written
                .timeout
                .map_or(DEFAULT_TIMEOUT, |Timeout(duration)| duration),
        });
        Ok(Self {
            paths: written.paths.0,
            strategy: written.strategy.0,
            scope: written.scope.map_or(Scope::File, |Keyword(scope)| scope),
            otherwise: written.otherwise.map(|Keyword(side)| side),
            reason: written.reason,
            command,
            start_from: written.start_from.map_or(Pick::Ours, |Keyword(side)| side),
            origin,
        })
    }
}

/// A key that the strategy would ignore is an error, since its author expects it to do something.
fn check_keys_fit_strategy(rule: &WrittenRule) -> Result<(), InvalidEntry> {
    let Keyword(strategy) = rule.strategy;
    if rule.scope.is_some() && strategy.pick().is_none() {
        let hint = format!("remove it; it is for {}", Pick::NAMES.join(", "));
        return Err(misplaced_key("scope", strategy, &hint));
    }
    if rule.otherwise.is_some() && strategy != Strategy::Auto {
        return Err(misplaced_key(
            "otherwise",
            strategy,
            "remove it, or use strategy: auto",
        ));
    }
    if strategy != Strategy::Regenerate
        && let Some(key) = first_command_key(rule)
    {
        return Err(misplaced_key(
            key,
            strategy,
            "remove it, or use strategy: regenerate",
        ));
    }
    if strategy == Strategy::Regenerate && rule.run.is_none() {
        return Err(InvalidEntry {
            key: "strategy",
            error: Error::new("strategy regenerate needs a command")
                .with_hint("add `run:` with the command that writes these files"),
        });
    }
    Ok(())
}

/// The first key in `rule` that only makes sense with `regenerate`.
fn first_command_key(rule: &WrittenRule) -> Option<&'static str> {
    let keys = [
        ("run", rule.run.is_some()),
        ("cwd", rule.cwd.is_some()),
        ("start_from", rule.start_from.is_some()),
        ("outputs", rule.outputs.is_some()),
        ("sources", rule.sources.is_some()),
        ("timeout", rule.timeout.is_some()),
    ];
    keys.into_iter()
        .find(|(_, is_given)| *is_given)
        .map(|(key, _)| key)
}

fn misplaced_key(key: &'static str, strategy: Strategy, hint: &str) -> InvalidEntry {
    let message = format!("\"{key}\" does not go with strategy {strategy}");
    InvalidEntry {
        key,
        error: Error::new(message).with_hint(hint),
    }
}

/// An entry of `on_change`: a command that runs when the merge touches its sources.
#[derive(Debug)]
pub struct OnChange {
    pub command: PolicyCommand,
    /// The author's explanation, which is shown with the command.
    pub reason: Option<String>,
    pub origin: Origin,
}

impl OnChange {
    pub(super) fn new(written: WrittenOnChange, origin: Origin) -> Self {
        let command = PolicyCommand {
            line: written.run.0,
            folder: written
                .cwd
                .map_or_else(Folder::default, |Cwd(folder)| folder),
            outputs: GlobList::or_empty(written.outputs),
            sources: written.paths.0,
            timeout: written
                .timeout
                .map_or(DEFAULT_TIMEOUT, |Timeout(duration)| duration),
        };
        Self {
            command,
            reason: written.reason,
            origin,
        }
    }
}

/// An entry of `engine`, which changes how the engine's rules are used for some paths.
#[derive(Debug)]
pub struct EngineSwitches {
    /// `None` means every file.
    pub paths: Option<Globs>,
    /// The rules that are not used.
    pub disable: Vec<String>,
    /// The rules whose suggestions are applied.
    pub promote: Vec<String>,
}

impl EngineSwitches {
    pub(super) fn validate(
        written: WrittenEngineSwitches,
        known_rules: &[&str],
    ) -> Result<Self, InvalidEntry> {
        Ok(Self {
            paths: written.paths.map(|GlobList(globs)| globs),
            disable: rule_names("disable", written.disable, known_rules)?,
            promote: rule_names("promote", written.promote, known_rules)?,
        })
    }
}

/// The names under `key`, as the engine spells them. The policy may use capitals, and `_` for `-`.
fn rule_names(
    key: &'static str,
    written: Option<Names>,
    known_rules: &[&str],
) -> Result<Vec<String>, InvalidEntry> {
    let mut names = Vec::new();
    for name in Names::or_empty(written) {
        let name = name.to_lowercase().replace('_', "-");
        if !known_rules.contains(&name.as_str()) {
            let error = unknown("rule", "rules", &name, known_rules);
            return Err(InvalidEntry { key, error });
        }
        names.push(name);
    }
    Ok(names)
}
