//! Parses YAML into plain data, and finds the line at which a piece of that data is written.
//!
//! `serde_yaml` is no longer maintained. This is the only file that uses it, so that it is easy to
//! replace.

mod explain;
mod limits;
mod place;
mod seek;

use serde::de::DeserializeSeed;
use serde_json::Value;
use serde_yaml::{Deserializer, Value as Yaml};

pub use place::{Position, YamlStep};

use crate::error::Error;
use limits::SizeBudget;
use seek::FailAt;

/// Why a text cannot be read as YAML, and where.
pub struct InvalidYaml {
    pub position: Position,
    pub error: Error,
}

/// Parses `text`, and expands its aliases and `<<` keys.
pub fn parse(text: &str) -> Result<Value, InvalidYaml> {
    limits::check_brackets(text).map_err(|error| InvalidYaml {
        position: Position::START,
        error,
    })?;
    let document = parse_within_budget(text).map_err(|cause| {
        let position = position_of(&cause).unwrap_or(Position::START);
        let error = explain::explain(&cause.to_string(), text, position);
        InvalidYaml { position, error }
    })?;
    Ok(to_json(document))
}

fn parse_within_budget(text: &str) -> Result<Yaml, serde_yaml::Error> {
    // The document is measured first, because building it would already take the memory.
    SizeBudget::full().deserialize(Deserializer::from_str(text))?;
    let mut document: Yaml = serde_yaml::from_str(text)?;
    document.apply_merge()?;
    Ok(document)
}

fn to_json(value: Yaml) -> Value {
    match value {
        Yaml::Null => Value::Null,
        Yaml::Bool(flag) => flag.into(),
        Yaml::Number(number) => match number.as_i64() {
            Some(whole) => whole.into(),
            None => number.as_f64().into(),
        },
        Yaml::String(text) => text.into(),
        Yaml::Sequence(items) => items.into_iter().map(to_json).collect(),
        // A tag belongs to another tool, or it is a `!glob` that lost its quotes.
        Yaml::Tagged(tagged) => tagged.tag.to_string().into(),
        Yaml::Mapping(entries) => entries
            .into_iter()
            .map(|(key, value)| (to_json_key(key), to_json(value)))
            .collect(),
    }
}

/// YAML allows any value as a key, and JSON allows only strings.
fn to_json_key(key: Yaml) -> String {
    match to_json(key) {
        Value::String(text) => text,
        // If it were written out, a key within a key would double its escapes at each level.
        Value::Array(_) | Value::Object(_) => "(a list or a mapping)".to_owned(),
        scalar => scalar.to_string(),
    }
}

/// Where `place` is written in `text`, or else where the nearest thing that holds it is.
pub fn locate(text: &str, place: &[YamlStep]) -> Position {
    for length in (1..=place.len()).rev() {
        if let Err(error) = FailAt(&place[..length]).deserialize(Deserializer::from_str(text))
            && let Some(position) = position_of(&error)
        {
            return position;
        }
    }
    Position::START
}

fn position_of(error: &serde_yaml::Error) -> Option<Position> {
    let location = error.location()?;
    Some(Position {
        line: location.line(),
        column: location.column(),
    })
}
