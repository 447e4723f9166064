//! Reads the single values of a policy, in all the forms in which people type them.
//!
//! Each kind of value has a type of its own here. That lets serde report a bad value with its place,
//! and lets the JSON Schema tell editors which forms are allowed.

use std::borrow::Cow;
use std::time::Duration;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, de};
use serde_json::Value;

use super::checks::Check;
use super::command::{CommandLine, Folder};
use super::glob::Globs;
use super::strategy::Keywords;
use crate::error::{Error, Result};
use crate::path::RepoPath;

/// A serde error is a single string, so our message and its hint are joined with this to pass through.
pub const HINT_SEPARATOR: &str = "\nhint: ";

/// Declares a wrapper that is deserialized by the function `read`, and has the given JSON Schema.
macro_rules! policy_value {
    ($(#[$doc:meta])* $name:ident($inner:ty), read: $read:expr, schema: $schema_name:literal $schema:tt) => {
        $(#[$doc])*
        pub struct $name(pub $inner);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(
                deserializer: D,
            ) -> std::result::Result<Self, D::Error> {
                deserialize_with(deserializer, $read).map(Self)
            }
        }

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                $schema_name.into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    };
}

policy_value! {
    /// A switch, such as `true` or `off`.
    Flag(bool),
    read: read_flag,
    schema: "Flag" { "type": "boolean" }
}

policy_value! {
    /// One name, or a list of names.
    Names(Vec<String>),
    read: read_names,
    schema: "Names" { "type": ["string", "array"], "items": { "type": "string" } }
}

policy_value! {
    /// One glob, or a list of globs.
    GlobList(Globs),
    read: read_globs,
    schema: "GlobList" { "type": ["string", "array"], "items": { "type": "string" } }
}

policy_value! {
    /// A shell command, or a list of a program and its arguments.
    RunSetting(CommandLine),
    read: read_command_line,
    schema: "Run" { "type": ["string", "array"], "minItems": 1 }
}

policy_value! {
    /// A folder such as `packages/web`, or `nearest:package.json`.
    Cwd(Folder),
    read: read_folder,
    schema: "Cwd" { "type": "string" }
}

policy_value! {
    /// A number of seconds, or a time such as `90s` or `15m`.
    Timeout(Duration),
    read: read_timeout,
    schema: "Timeout" { "type": ["number", "string"] }
}

policy_value! {
    /// A switch, or the command for a check. It holds `None` if the check is switched off.
    CheckSetting(Option<Check>),
    read: read_check,
    schema: "CheckSetting" { "type": ["boolean", "string", "array"] }
}

impl Names {
    /// The names under a key that may be absent.
    pub fn or_empty(names: Option<Self>) -> Vec<String> {
        names.map(|Self(names)| names).unwrap_or_default()
    }
}

impl GlobList {
    /// The globs under a key that may be absent.
    pub fn or_empty(globs: Option<Self>) -> Globs {
        globs.map(|Self(globs)| globs).unwrap_or_default()
    }
}

/// One word from a fixed set, such as the name of a strategy.
pub struct Keyword<T>(pub T);

impl<'de, T: Keywords> Deserialize<'de> for Keyword<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserialize_with(deserializer, |value| read_text(value, "one word")?.parse()).map(Self)
    }
}

impl<T: Keywords> JsonSchema for Keyword<T> {
    fn schema_name() -> Cow<'static, str> {
        T::SINGULAR.into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "enum": T::NAMES })
    }
}

/// Deserializes any value, passes it to `read`, and turns an error from that into serde's.
fn deserialize_with<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    read: impl FnOnce(Value) -> Result<T>,
) -> std::result::Result<T, D::Error> {
    read(Value::deserialize(deserializer)?).map_err(|error| match error.hint() {
        Some(hint) => de::Error::custom(format!("{error}{HINT_SEPARATOR}{hint}")),
        None => de::Error::custom(error),
    })
}

fn read_flag(value: Value) -> Result<bool> {
    as_flag(&value).ok_or_else(|| expected("true or false", &value))
}

/// Accepts the spellings of YAML 1.1 too, since other tools do.
fn as_flag(value: &Value) -> Option<bool> {
    if let Value::Bool(flag) = value {
        return Some(*flag);
    }
    match value.as_str()?.to_lowercase().as_str() {
        "true" | "yes" | "on" => Some(true),
        "false" | "no" | "off" => Some(false),
        _ => None,
    }
}

fn read_check(value: Value) -> Result<Option<Check>> {
    match as_flag(&value) {
        Some(true) => Ok(Some(Check::Detect)),
        Some(false) => Ok(None),
        None => Ok(Some(Check::Run(read_command_line(value)?))),
    }
}

/// Reads a scalar as text that is not blank. An error says that `wanted` was expected.
fn read_text(value: Value, wanted: &str) -> Result<String> {
    match value {
        Value::String(text) if !text.trim().is_empty() => Ok(text),
        Value::Bool(flag) => Ok(flag.to_string()),
        Value::Number(number) if !number.is_f64() => Ok(number.to_string()),
        // The digits as they were written are gone by now: 1.10 has become 1.1.
        Value::Number(_) => Err(expected(wanted, &value).with_hint("put it in quotes")),
        _ => Err(expected(wanted, &value)),
    }
}

fn read_names(value: Value) -> Result<Vec<String>> {
    let items = match value {
        Value::Array(items) => items,
        single => vec![single],
    };
    items
        .into_iter()
        .map(|item| read_text(item, "a name or a list of names"))
        .collect()
}

fn read_globs(value: Value) -> Result<Globs> {
    Globs::new(read_names(value)?)
}

fn read_command_line(value: Value) -> Result<CommandLine> {
    const WANTED: &str = "a shell command or a list of arguments";
    match value {
        Value::Array(words) if !words.is_empty() => {
            let words = words.into_iter().map(|word| match word.as_str() {
                // Unlike other texts, an argument may be empty.
                Some("") => Ok(String::new()),
                _ => read_text(word, WANTED),
            });
            Ok(CommandLine::Words(words.collect::<Result<_>>()?))
        }
        other => Ok(CommandLine::Shell(read_text(other, WANTED)?)),
    }
}

fn read_folder(value: Value) -> Result<Folder> {
    // With a space after the colon, YAML reads `nearest: GLOB` as a mapping.
    let written = match value.get("nearest") {
        Some(glob) => format!("nearest:{}", read_text(glob.clone(), "a glob")?),
        None => read_text(value, "a folder or nearest:GLOB")?,
    };
    if let Some(glob) = written.strip_prefix("nearest:") {
        return Globs::new(vec![glob.trim().to_owned()]).map(Folder::Nearest);
    }
    match folder_in_work_tree(&written) {
        Some(folder) => Ok(Folder::Fixed(folder)),
        None => {
            let message = format!("cwd {written:?} is not a folder inside the work tree");
            Err(Error::new(message).with_hint(
                "write it from the repository's root, as in packages/web, or use nearest:GLOB",
            ))
        }
    }
}

/// Returns `None` if `written` is absolute, or leads out of the work tree.
fn folder_in_work_tree(written: &str) -> Option<RepoPath> {
    let has_drive_letter = written.get(1..2) == Some(":");
    if written.starts_with(['/', '\\']) || has_drive_letter {
        return None;
    }
    RepoPath::default()
        .resolve(written.replace('\\', "/").as_bytes())
        .filter(|folder| folder.is_root() || folder.is_safe())
}

fn read_timeout(value: Value) -> Result<Duration> {
    match as_duration(&value) {
        Some(duration) if !duration.is_zero() => Ok(duration),
        _ => Err(expected("a time above zero", &value)
            .with_hint("write seconds, or a time such as 90s or 15m")),
    }
}

fn as_duration(value: &Value) -> Option<Duration> {
    let seconds = value.as_f64().or_else(|| value.as_str()?.parse().ok());
    match seconds {
        Some(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        None => humantime::parse_duration(value.as_str()?).ok(),
    }
}

fn expected(wanted: &str, found: &Value) -> Error {
    match found {
        Value::Null => Error::new(format!("expected {wanted}, found nothing")),
        _ => Error::new(format!("expected {wanted}, found {found}")),
    }
}
