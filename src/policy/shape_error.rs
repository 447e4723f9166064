//! Rewords serde's errors about the shape of a policy, which speak of Rust's types, into errors that
//! speak of YAML and say how to fix the file.

use serde_path_to_error::Segment;

use super::source::PolicySource;
use super::values::HINT_SEPARATOR;
use super::yaml::YamlStep;
use crate::error::{Error, unknown};

/// The error for the user, with its place in `source`.
pub fn reword(
    cause: &serde_path_to_error::Error<serde_json::Error>,
    source: &PolicySource,
) -> Error {
    let mut place: Vec<YamlStep> = cause.path().iter().filter_map(step_of).collect();
    let message = cause.inner().to_string();
    // Serde has its facts only in its message: "unknown field `a`, expected `b` or `c`".
    let quoted_names: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    let error = match quoted_names.split_first() {
        Some((&key, known_keys)) if message.starts_with("unknown field") => {
            // Point at the key, and not at its value.
            place.pop_if(|last| *last == YamlStep::from(key));
            place.push(YamlStep::KeyName(key.to_owned()));
            unknown("key", "keys here", key, known_keys)
        }
        Some((key, _)) if message.starts_with("missing field") => {
            Error::new(format!("this entry has no \"{key}\""))
                .with_hint(format!("add a line `{key}: …` to it"))
        }
        _ => reword_bad_value(&message),
    };
    source.error_at(&place, error)
}

fn step_of(segment: &Segment) -> Option<YamlStep> {
    match segment {
        Segment::Seq { index } => Some(YamlStep::Item(*index)),
        Segment::Map { key } => Some(YamlStep::Key(key.clone())),
        _ => None,
    }
}

fn reword_bad_value(message: &str) -> Error {
    if let Some((own_message, hint)) = message.split_once(HINT_SEPARATOR) {
        Error::new(own_message).with_hint(hint)
    } else if message.ends_with("expected a sequence") {
        Error::new("expected a list").with_hint("start each entry with `- `")
    } else if message.ends_with("expected u32") {
        Error::new("expected a whole number").with_hint("write it without quotes")
    } else {
        Error::new(
            message
                .replace("invalid type: ", "found ")
                .replace("sequence", "a list"),
        )
    }
}
