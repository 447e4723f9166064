//! The single values of a policy, read as people type them.

use std::borrow::Cow;
use std::time::Duration;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, de};
use serde_json::Value;

use super::strategy::Keywords;
use super::{Check, CommandLine, Folder, Globs};
use crate::error::{Error, Result};
use crate::path::RepoPath;

/// Serde's errors are one string, so a hint travels behind this.
pub const HINT_SEPARATOR: &str = "\nhint: ";

fn read<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    convert: impl FnOnce(Value) -> Result<T>,
) -> std::result::Result<T, D::Error> {
    convert(Value::deserialize(deserializer)?).map_err(|error| match error.hint() {
        Some(hint) => de::Error::custom(format!("{error}{HINT_SEPARATOR}{hint}")),
        None => de::Error::custom(error),
    })
}

/// Declares a value with the function that reads it, and the form that editors should ask for.
macro_rules! value {
    ($name:ident($inner:ty) = $convert:expr, $schema:tt) => {
        pub struct $name(pub $inner);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(
                deserializer: D,
            ) -> std::result::Result<Self, D::Error> {
                read(deserializer, $convert).map(Self)
            }
        }

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    };
}

value!(Flag(bool) = flag, { "type": "boolean" });
value!(Names(Vec<String>) = names, { "type": ["string", "array"], "items": { "type": "string" } });
value!(GlobList(Globs) = globs, { "type": ["string", "array"], "items": { "type": "string" } });
value!(Run(CommandLine) = command_line, { "type": ["string", "array"], "minItems": 1 });
value!(Cwd(Folder) = folder, { "type": "string" });
value!(Timeout(Duration) = timeout, { "type": ["number", "string"] });
value!(CheckSetting(Option<Check>) = check, { "type": ["boolean", "string", "array"] });

pub struct Keyword<T>(pub T);

impl<'de, T: Keywords> Deserialize<'de> for Keyword<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        read(deserializer, |value| text(value, "one word")?.parse()).map(Self)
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

fn flag(value: Value) -> Result<bool> {
    as_flag(&value).ok_or_else(|| expected("true or false", &value))
}

fn globs(value: Value) -> Result<Globs> {
    Globs::new(names(value)?)
}

fn check(value: Value) -> Result<Option<Check>> {
    match as_flag(&value) {
        Some(is_on) => Ok(is_on.then_some(Check::Detect)),
        None => Ok(Some(Check::Run(command_line(value)?))),
    }
}

fn expected(what: &str, found: &Value) -> Error {
    Error::new(format!(
        "expected {what}, found {}",
        if found.is_null() {
            "nothing".to_owned()
        } else {
            found.to_string()
        }
    ))
}

/// YAML 1.1 spellings too, which other tools accept.
fn as_flag(value: &Value) -> Option<bool> {
    value
        .as_bool()
        .or_else(|| match &*value.as_str()?.to_lowercase() {
            "true" | "yes" | "on" => Some(true),
            "false" | "no" | "off" => Some(false),
            _ => None,
        })
}

fn text(value: Value, what: &str) -> Result<String> {
    match value {
        Value::String(text) if !text.trim().is_empty() => Ok(text),
        Value::Bool(flag) => Ok(flag.to_string()),
        Value::Number(number) if !number.is_f64() => Ok(number.to_string()),
        // The digits as written are gone by now: 1.10 has become 1.1.
        Value::Number(_) => Err(expected(what, &value).with_hint("put it in quotes")),
        _ => Err(expected(what, &value)),
    }
}

fn names(value: Value) -> Result<Vec<String>> {
    let items = if let Value::Array(items) = value {
        items
    } else {
        vec![value]
    };
    items
        .into_iter()
        .map(|item| text(item, "a name or a list of names"))
        .collect()
}

fn command_line(value: Value) -> Result<CommandLine> {
    const WHAT: &str = "a shell command or a list of arguments";
    let argument = |word: Value| {
        if word == "" {
            Ok(String::new())
        } else {
            text(word, WHAT)
        }
    };
    match value {
        Value::Array(words) if !words.is_empty() => words
            .into_iter()
            .map(argument)
            .collect::<Result<_>>()
            .map(CommandLine::Words),
        other => text(other, WHAT).map(CommandLine::Shell),
    }
}

fn folder(value: Value) -> Result<Folder> {
    // With a space after the colon, YAML reads `nearest: X` as a mapping.
    let written = match value.get("nearest") {
        Some(glob) => format!("nearest:{}", text(glob.clone(), "a glob")?),
        None => text(value, "a folder or nearest:GLOB")?,
    };
    if let Some(glob) = written.strip_prefix("nearest:") {
        return Globs::new(vec![glob.trim().to_owned()]).map(Folder::Nearest);
    }
    let folder = RepoPath::default().resolve(written.replace('\\', "/").as_bytes());
    let is_absolute = written.starts_with(['/', '\\']) || written.get(1..2) == Some(":");
    folder
        .filter(|folder| !is_absolute && (folder.is_root() || folder.is_safe()))
        .map(Folder::Fixed)
        .ok_or_else(|| {
            Error::new(format!(
                "cwd {written:?} is not a folder inside the work tree"
            ))
            .with_hint(
                "write it from the repository's root, as in packages/web, or use nearest:GLOB",
            )
        })
}

fn timeout(value: Value) -> Result<Duration> {
    let seconds = value.as_f64().or_else(|| value.as_str()?.parse().ok());
    let duration = match seconds {
        Some(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        None => value
            .as_str()
            .and_then(|written| humantime::parse_duration(written).ok()),
    };
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| {
            expected("a time above zero", &value)
                .with_hint("write seconds, or a time such as 90s or 15m")
        })
}
