//! Decodes the bytes of a policy file, whichever editor saved it.
//!
//! Bytes that are not valid UTF-8 are read as Windows-1252, the most common legacy code page. That
//! is only a guess. It does no harm in a comment or a `reason`, but a guessed glob or command could
//! silently mean something else. So the caller can find out which values had to be guessed.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde_json::Value;

use super::yaml::YamlStep;

const UTF_8_BOM: &[u8] = b"\xef\xbb\xbf";
/// Some old editors end a file with this character.
const CTRL_Z: char = '\u{1a}';

/// The text of a policy file.
pub struct DecodedPolicy {
    /// The text, with a guess for each invalid byte.
    pub text: String,
    /// If there are invalid bytes, the same text with U+FFFD in place of the guesses.
    pub lossy_text: Option<String>,
}

/// Reads UTF-8, or UTF-16 with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> DecodedPolicy {
    // A byte-order mark overrules this.
    let likely_encoding: &Encoding = match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    let (lossy, encoding, has_invalid_bytes) = likely_encoding.decode(bytes);
    let text = if has_invalid_bytes && encoding == UTF_8 {
        decode_with_guesses(bytes.strip_prefix(UTF_8_BOM).unwrap_or(bytes))
    } else {
        lossy.to_string()
    };
    DecodedPolicy {
        text: tidy(&text),
        lossy_text: has_invalid_bytes.then(|| tidy(&lossy)),
    }
}

/// Text that is pasted from a web page is often indented with no-break spaces. To YAML those are
/// part of the key, so every indented key would become an unknown section.
fn tidy(text: &str) -> String {
    let is_space =
        |character: char| character == ' ' || (character.is_whitespace() && !character.is_ascii());
    let mut tidied = String::new();
    for line in text.trim_end_matches(CTRL_Z).split_inclusive('\n') {
        let content = line.trim_start_matches(is_space);
        let indentation = &line[..line.len() - content.len()];
        tidied.extend(indentation.chars().map(|_| ' '));
        tidied += content;
    }
    tidied
}

fn decode_with_guesses(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        let (guess, _) = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
        // YAML forbids the control characters that this code page has in its unused places.
        text += &guess.replace(char::is_control, "\u{fffd}");
    }
    text
}

/// The place of the first string in `value` that has U+FFFD in it and is not a `reason`. The value
/// must come from [`DecodedPolicy::lossy_text`].
pub fn first_guessed_value(value: &Value) -> Option<Vec<YamlStep>> {
    let (step, mut place) = match value {
        Value::String(text) if text.contains(char::REPLACEMENT_CHARACTER) => {
            return Some(Vec::new());
        }
        Value::Array(items) => items
            .iter()
            .enumerate()
            .find_map(|(index, item)| Some((YamlStep::Item(index), first_guessed_value(item)?)))?,
        Value::Object(entries) => entries
            .iter()
            .filter(|(key, _)| *key != "reason")
            .find_map(|(key, value)| {
                Some((YamlStep::Key(key.clone()), first_guessed_value(value)?))
            })?,
        _ => return None,
    };
    place.insert(0, step);
    Some(place)
}
