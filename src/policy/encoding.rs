//! From the bytes of a policy file to its text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde_json::Value;

use super::yaml::Step;

/// The text of a policy file.
pub struct Decoded {
    /// Bytes that are not UTF-8 are read as Windows-1252, the most common legacy code page.
    pub text: String,
    /// If there are such bytes: the same text with U+FFFD in their place, which shows where
    /// `text` is a guess.
    pub with_gaps: Option<String>,
}

/// Reads UTF-8, or UTF-16 with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> Decoded {
    let unmarked: &Encoding = match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    let (lossy, encoding, had_errors) = unmarked.decode(bytes);
    let text = if had_errors && encoding == UTF_8 {
        with_legacy_bytes(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes))
    } else {
        lossy.to_string()
    };
    // Some old editors end a file with Ctrl-Z.
    let trimmed = |text: &str| text.trim_end_matches('\u{1a}').to_owned();
    Decoded {
        text: trimmed(&text),
        with_gaps: had_errors.then(|| trimmed(&lossy)),
    }
}

fn with_legacy_bytes(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        let (guess, _) = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
        // YAML forbids the control characters that this code page has in its unused places.
        text += &guess.replace(char::is_control, "\u{fffd}");
    }
    text
}

/// The place in `value` of the first text with a gap in it. A `reason` is only ever shown, so it
/// may have gaps; a guessed glob or command would silently mean something else.
pub fn first_gap(value: &Value) -> Option<Vec<Step>> {
    let below = |step: Step, value| Some([vec![step], first_gap(value)?].concat());
    match value {
        Value::String(text) if text.contains(char::REPLACEMENT_CHARACTER) => Some(Vec::new()),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .find_map(|(number, item)| below(Step::Item(number), item)),
        Value::Object(entries) => entries
            .iter()
            .filter(|(key, _)| *key != "reason")
            .find_map(|(key, value)| below(Step::Key(key.clone()), value)),
        _ => None,
    }
}
