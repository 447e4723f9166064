//! From the bytes of a policy file to a validated [`Policy`], with errors that name their line.

use std::sync::OnceLock;

use serde_json::Value;
use serde_path_to_error::Segment;

use super::DEFAULT_TIMEOUT;
use super::encoding::{decode, first_gap};
use super::indentation::{self, section_of};
use super::schema::{self, Document};
use super::strategy::Keywords;
use super::values::{Cwd, GlobList, HINT_SEPARATOR, Names, Run, Timeout};
use super::yaml::{self, Position, Step};
use super::{
    AutoFix, Checks, EngineSwitches, Folder, Globs, OnChange, Origin, Pick, Policy, PolicyCommand,
    Rule, Scope, Source, Strategy,
};
use crate::error::{Error, Result, closest, unknown};
use crate::path::RepoPath;

/// The largest policy that is read, in bytes.
pub const LARGEST_POLICY: usize = 1 << 20;
const FORMAT_VERSION: u32 = 1;

impl Policy {
    /// Reads the policy called `name`. `engine_rules` are the names that it may switch.
    pub fn load(name: &str, bytes: &[u8], engine_rules: &[&str]) -> Result<Self> {
        if bytes.len() > LARGEST_POLICY {
            return Err(Error::new("the policy is larger than 1 MB")
                .with_hint("use globs in place of long lists of paths")
                .within(name));
        }
        let decoded = decode(bytes);
        if let Some(text) = decoded.with_gaps {
            require_no_gaps(name, text)?;
        }
        let (source, data, ignored) = Source::read(name, decoded.text)?;
        if data.is_null() {
            return Ok(Self {
                source: Some(source),
                ..Self::default()
            });
        }
        let document: Document =
            serde_path_to_error::deserialize(&data).map_err(|cause| source.shape_error(&cause))?;
        if let Some(version) = document
            .mergefix_version
            .filter(|&version| version != FORMAT_VERSION)
        {
            let error = Error::new(format!(
                "this mergefix reads policy format {FORMAT_VERSION}, not {version}"
            ))
            .with_hint("upgrade mergefix");
            return Err(source.error_at(&["mergefix_version".into()], error));
        }
        let (checks, fixes) = (
            document.checks.unwrap_or_default(),
            document.auto_fix.unwrap_or_default(),
        );
        let section = document.conflict_resolution.unwrap_or_default();
        let is_on =
            |flag: Option<super::values::Flag>, default| flag.map_or(default, |flag| flag.0);
        let default = section
            .default
            .map_or(Strategy::Auto, |strategy| strategy.0);
        if matches!(default, Strategy::Regenerate | Strategy::Renumber) {
            let error = Error::new(format!("{default} cannot be the default"))
                .with_hint("give it a rule, with the paths that it is for");
            return Err(source.error_at(&in_section(["default".into()]), error));
        }
        Ok(Self {
            checks: Checks {
                typecheck: checks.typecheck.and_then(|check| check.0),
                lint: checks.lint.and_then(|check| check.0),
                test: checks.test.and_then(|check| check.0),
                build: checks.build.and_then(|check| check.0),
                timeout: checks.timeout.map(|timeout| timeout.0),
            },
            auto_fix: AutoFix {
                ts2540_readonly_env: is_on(fixes.ts2540_readonly_env, false),
                eslint_autofix: is_on(fixes.eslint_autofix, false),
            },
            deploy_targets: listed(document.deploy_targets),
            resolves_lock_files: is_on(section.auto_resolve_lock_files, true)
                && is_on(fixes.lock_file_conflicts, true),
            resolves_generated: is_on(section.auto_resolve_generated, true),
            require_manual: globs(section.require_manual),
            default,
            rules: source.each("rules", section.rules, rule)?,
            on_change: source.each("on_change", section.on_change, |entry, origin| {
                Ok(on_change(entry, origin))
            })?,
            engine: source.each("engine", section.engine, |entry, _| {
                engine_switches(entry, engine_rules)
            })?,
            accept_deletions: globs(section.accept_deletions),
            allow_markers: globs(section.allow_markers),
            warnings: source.warnings(&ignored),
            source: Some(source),
        })
    }
}

/// Refuses a policy in which a byte that is not UTF-8 would change what mergefix does.
fn require_no_gaps(name: &str, text_with_gaps: String) -> Result<()> {
    let (source, data, _) = Source::read(name, text_with_gaps)?;
    let Some(place) = first_gap(&data) else {
        return Ok(());
    };
    let line = source.locate(&place).line;
    Err(Error::new(format!("line {line} is not valid UTF-8"))
        .with_hint("save the file as UTF-8")
        .within(name))
}

/// An error about one key of a list entry.
type EntryResult<T> = std::result::Result<T, (Option<&'static str>, Error)>;

fn in_section<const N: usize>(steps: [Step; N]) -> Vec<Step> {
    [Step::from("conflict_resolution")]
        .into_iter()
        .chain(steps)
        .collect()
}

impl Source {
    /// Also returns the data of mergefix's sections, and the names of the other top-level keys.
    fn read(name: &str, text: String) -> Result<(Self, Value, Vec<String>)> {
        let data = yaml::parse(&text)
            .map_err(|(position, error)| error.within(format!("{name}:{position}")))?;
        let mut source = Self {
            name: name.to_owned(),
            text,
            moved: Vec::new(),
        };
        let repaired = indentation::repair(data)
            .map_err(|(key, error)| source.error_at(&[Step::KeyName(key)], error))?;
        source.moved = repaired.moved;
        Ok((source, repaired.sections, repaired.ignored))
    }

    /// Where `place` is written, which for a key that lost its indentation is at the top level.
    pub(super) fn locate(&self, place: &[Step]) -> Position {
        let as_written = self.moved.iter().rev().find_map(|moved| {
            let rest = place.strip_prefix(&moved.parent[..])?;
            match rest.first()? {
                Step::Key(key) | Step::KeyName(key) if *key == moved.key => Some(rest),
                _ => None,
            }
        });
        yaml::locate(&self.text, as_written.unwrap_or(place))
    }

    fn error_at(&self, place: &[Step], error: Error) -> Error {
        error.within(format!("{}:{}", self.name, self.locate(place)))
    }

    fn each<E, T>(
        &self,
        list: &str,
        entries: Option<Vec<E>>,
        validate: impl Fn(E, Origin) -> EntryResult<T>,
    ) -> Result<Vec<T>> {
        let validated = entries
            .into_iter()
            .flatten()
            .enumerate()
            .map(|(number, entry)| {
                let place = in_section([list.into(), Step::Item(number)]);
                validate(
                    entry,
                    Origin {
                        place: place.clone(),
                        line: OnceLock::new(),
                    },
                )
                .map_err(|(key, error)| {
                    self.error_at(
                        &[place, Vec::from_iter(key.map(Step::from))].concat(),
                        error,
                    )
                })
            });
        validated.collect()
    }

    /// Rewords serde's complaint about the shape of the document.
    fn shape_error(&self, cause: &serde_path_to_error::Error<serde_json::Error>) -> Error {
        let steps = cause.path().iter().filter_map(|segment| match segment {
            Segment::Seq { index } => Some(Step::Item(*index)),
            Segment::Map { key } => Some(Step::Key(key.clone())),
            _ => None,
        });
        let mut place: Vec<Step> = steps.collect();
        let complaint = cause.inner().to_string();
        let quoted: Vec<&str> = complaint.split('`').skip(1).step_by(2).collect();
        let error = match quoted.split_first() {
            Some((key, known)) if complaint.starts_with("unknown field") => {
                place.pop_if(|last| *last == Step::from(*key));
                place.push(Step::KeyName((*key).to_owned()));
                unknown("key", "keys here", key, known)
            }
            Some((key, _)) if complaint.starts_with("missing field") => {
                Error::new(format!("this entry has no \"{key}\""))
                    .with_hint(format!("add a line `{key}: …` to it"))
            }
            _ => match complaint.split_once(HINT_SEPARATOR) {
                Some((message, hint)) => Error::new(message).with_hint(hint),
                None if complaint.ends_with("expected a sequence") => {
                    Error::new("expected a list").with_hint("start each entry with `- `")
                }
                None if complaint.ends_with("expected u32") => {
                    Error::new("expected a whole number").with_hint("write it without quotes")
                }
                None => Error::new(
                    complaint
                        .replace("invalid type: ", "found ")
                        .replace("sequence", "a list"),
                ),
            },
        };
        self.error_at(&place, error)
    }

    /// One warning for each key that lost its indentation, and for each of the `ignored` ones.
    fn warnings(&self, ignored: &[String]) -> Vec<String> {
        /// Each position costs one reading of the file.
        const MOST_WARNINGS: usize = 20;
        let moved = self.moved.iter().map(|moved| {
            let (key, parent) = (&moved.key, moved.parent_name());
            let message = format!("{key:?} is not indented; reading it as part of {parent}");
            (key, message)
        });
        let unknown = ignored.iter().map(|key| {
            let advice = match (section_of(key), closest(key, Document::SECTIONS)) {
                (Some(section), _) => format!("; did you mean to put it under {section:?}?"),
                (None, Some(guess)) => format!("; did you mean {guess:?}?"),
                (None, None) => String::new(),
            };
            (key, format!("ignoring unknown section {key:?}{advice}"))
        });
        let warnings = moved.chain(unknown).take(MOST_WARNINGS);
        warnings
            .map(|(key, message)| self.error_at(&[Step::KeyName(key.clone())], Error::new(message)))
            .map(|warning| warning.to_string())
            .collect()
    }
}

fn globs(list: Option<GlobList>) -> Globs {
    list.map(|list| list.0).unwrap_or_default()
}

fn listed(names: Option<Names>) -> Vec<String> {
    names.map(|names| names.0).unwrap_or_default()
}

fn command(
    run: Run,
    cwd: Option<Cwd>,
    outputs: Option<GlobList>,
    sources: Globs,
    timeout: Option<Timeout>,
) -> PolicyCommand {
    PolicyCommand {
        line: run.0,
        folder: cwd.map_or(Folder::Fixed(RepoPath::default()), |cwd| cwd.0),
        outputs: globs(outputs),
        sources,
        timeout: timeout.map_or(DEFAULT_TIMEOUT, |timeout| timeout.0),
    }
}

fn rule(written: schema::Rule, origin: Origin) -> EntryResult<Rule> {
    let strategy = written.strategy.0;
    if written.scope.is_some() && strategy.pick().is_none() {
        let error = Error::new(format!("\"scope\" does not go with strategy {strategy}"));
        return Err((
            Some("scope"),
            error.with_hint(format!("remove it; it is for {}", Pick::NAMES.join(", "))),
        ));
    }
    if written.otherwise.is_some() && strategy != Strategy::Auto {
        let error = Error::new(format!(
            "\"otherwise\" does not go with strategy {strategy}"
        ));
        return Err((
            Some("otherwise"),
            error.with_hint("remove it, or use strategy: auto"),
        ));
    }
    let command_keys = [
        ("run", written.run.is_some()),
        ("cwd", written.cwd.is_some()),
        ("start_from", written.start_from.is_some()),
        ("outputs", written.outputs.is_some()),
        ("sources", written.sources.is_some()),
        ("timeout", written.timeout.is_some()),
    ];
    if let Some((key, _)) = command_keys
        .into_iter()
        .find(|(_, is_given)| *is_given && strategy != Strategy::Regenerate)
    {
        let error = Error::new(format!("\"{key}\" does not go with strategy {strategy}"));
        return Err((
            Some(key),
            error.with_hint("remove it, or use strategy: regenerate"),
        ));
    }
    if strategy == Strategy::Regenerate && written.run.is_none() {
        let error = Error::new("strategy regenerate needs a command");
        return Err((
            Some("strategy"),
            error.with_hint("add `run:` with the command that writes these files"),
        ));
    }
    Ok(Rule {
        paths: written.paths.0,
        strategy,
        scope: written.scope.map_or(Scope::File, |scope| scope.0),
        otherwise: written.otherwise.map(|side| side.0),
        reason: written.reason,
        command: written.run.map(|run| {
            command(
                run,
                written.cwd,
                written.outputs,
                globs(written.sources),
                written.timeout,
            )
        }),
        start_from: written.start_from.map_or(Pick::Ours, |side| side.0),
        origin,
    })
}

fn on_change(written: schema::OnChange, origin: Origin) -> OnChange {
    OnChange {
        command: command(
            written.run,
            written.cwd,
            written.outputs,
            written.paths.0,
            written.timeout,
        ),
        reason: written.reason,
        origin,
    }
}

fn engine_switches(written: schema::EngineSwitches, known: &[&str]) -> EntryResult<EngineSwitches> {
    let checked = |key, names: Option<Names>| {
        let names: Vec<String> = listed(names)
            .iter()
            .map(|name| name.to_lowercase().replace('_', "-"))
            .collect();
        match names.iter().find(|name| !known.contains(&name.as_str())) {
            Some(name) => Err((Some(key), unknown("rule", "rules", name, known))),
            None => Ok(names),
        }
    };
    Ok(EngineSwitches {
        paths: written.paths.map(|paths| paths.0),
        disable: checked("disable", written.disable)?,
        promote: checked("promote", written.promote)?,
    })
}
