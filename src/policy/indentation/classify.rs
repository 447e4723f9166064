//! Decides whether a top-level key is one of mergefix's that has lost its indentation.
//!
//! There are three kinds of evidence: the key with its value, the lines right above it, and the rest
//! of the file.

use std::str::FromStr;

use serde_json::{Map, Value};

use super::keys::{KeyHome, is_section, keys_of, section_of};
use crate::error::closest;
use crate::policy::schema::CONFLICT_RESOLUTION;
use crate::policy::strategy::{Pick, Scope, Strategy};

/// What a top-level key means, if it is none of mergefix's sections.
pub enum KeyMeaning {
    /// It can only be meant for this section or list entry.
    BelongsTo(KeyHome),
    /// It may be meant for this section or list entry, or for another tool.
    Ambiguous(KeyHome),
    OtherTool,
}

/// How much a key and its value look like mergefix's.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Likeness {
    /// No other tool would write this.
    Unmistakable,
    /// It is valid for mergefix, but in words that any tool uses.
    Plausible,
    /// It is valid for mergefix, and ignoring it would switch nothing off.
    Harmless,
    /// It is not valid for mergefix.
    Foreign,
}

/// The section that the lines right above a key belong to.
pub struct SectionAbove {
    pub name: String,
    /// Whether the last of those lines is the section's name alone, or another key that has lost its
    /// indentation. Either suggests that the next key has lost its indentation too.
    pub is_unindented: bool,
}

/// What the file as a whole suggests about its top-level keys.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileEvidence {
    /// Nothing is indented under a section, and no key is another tool's.
    OnlyOwnKeys,
    /// Some key of mergefix's has certainly lost its indentation.
    LostIndentation,
    /// Every key could be mergefix's, so nothing suggests that another tool reads the file.
    NoOtherTool,
    Nothing,
}

impl FileEvidence {
    pub fn of(top_level: &Map<String, Value>) -> Self {
        let has_only_own_keys = top_level.iter().all(|(key, value)| {
            !value.is_object() && (is_section(key) || likeness(key, value) != Likeness::Foreign)
        });
        let has_unmistakable_key = top_level
            .iter()
            .any(|(key, value)| likeness(key, value) == Likeness::Unmistakable);
        let has_other_tools_key = top_level
            .iter()
            .any(|(key, value)| !is_section(key) && likeness(key, value) == Likeness::Foreign);
        if has_only_own_keys {
            Self::OnlyOwnKeys
        } else if has_unmistakable_key {
            Self::LostIndentation
        } else if has_other_tools_key {
            Self::Nothing
        } else {
            Self::NoOtherTool
        }
    }
}

/// Classifies one top-level key. `sections` are mergefix's sections, as repaired so far.
pub fn classify(
    key: &str,
    value: &Value,
    above: Option<&SectionAbove>,
    evidence: FileEvidence,
    sections: &Value,
) -> KeyMeaning {
    let likeness = likeness(key, value);
    // None of mergefix's keys takes a mapping.
    if value.is_object() && likeness != Likeness::Unmistakable {
        return KeyMeaning::OtherTool;
    }
    if let Some(meaning) = above.and_then(|above| as_entry_key(key, value, above, sections)) {
        return meaning;
    }
    let Some(section) = section_of(key) else {
        return as_misspelt_key(key, above);
    };

    let home = KeyHome::Section(section.to_owned());
    if likeness == Likeness::Unmistakable {
        return KeyMeaning::BelongsTo(home);
    }
    let is_set_already = sections[section].get(key).is_some();
    if is_set_already {
        return KeyMeaning::OtherTool;
    }
    let own_section_above = above.filter(|above| above.name == section);
    if own_section_above.is_some_and(|above| above.is_unindented) {
        // Even a wrong value is moved, so that it gets the error that it would get if indented.
        return KeyMeaning::BelongsTo(home);
    }
    let is_suspicious = own_section_above.is_some() || evidence == FileEvidence::LostIndentation;
    match likeness {
        Likeness::Plausible | Likeness::Harmless if evidence == FileEvidence::OnlyOwnKeys => {
            KeyMeaning::BelongsTo(home)
        }
        Likeness::Plausible if is_suspicious => KeyMeaning::Ambiguous(home),
        Likeness::Plausible if evidence == FileEvidence::NoOtherTool => KeyMeaning::BelongsTo(home),
        _ => KeyMeaning::OtherTool,
    }
}

/// How much `key` with this value looks like a key of one of mergefix's sections.
fn likeness(key: &str, value: &Value) -> Likeness {
    match key {
        "typecheck" | "lint" | "test" | "build" if is_check(value) => Likeness::Plausible,
        "timeout" if is_scalar(value) => Likeness::Harmless,
        "default" if parses_as::<Strategy>(value) => Likeness::Plausible,
        "rules" if has_entry_with(value, &["paths", "strategy"]) => Likeness::Unmistakable,
        "engine" if has_entry_with(value, &["disable"]) => Likeness::Unmistakable,
        "engine" if has_entry_with(value, &["promote"]) => Likeness::Unmistakable,
        "rules" | "on_change" | "engine" if has_entry_with(value, &["paths"]) => {
            Likeness::Plausible
        }
        // These are common words, and the value is not one that mergefix takes.
        "typecheck" | "lint" | "test" | "build" | "timeout" | "default" | "rules" | "on_change"
        | "engine" => Likeness::Foreign,
        // The remaining keys, such as `require_manual`, are special to mergefix.
        _ if section_of(key).is_some() => Likeness::Unmistakable,
        _ => Likeness::Foreign,
    }
}

/// Classifies a key that could complete the list entry right above it. `None` if it could not.
fn as_entry_key(
    key: &str,
    value: &Value,
    above: &SectionAbove,
    sections: &Value,
) -> Option<KeyMeaning> {
    if above.name != CONFLICT_RESOLUTION {
        return None;
    }
    let (list, entries) = sections[CONFLICT_RESOLUTION]
        .as_object()?
        .iter()
        .next_back()?;
    let entries = entries.as_array()?;
    let last_entry = entries.last()?.as_object()?;
    if last_entry.contains_key(key) {
        return None;
    }
    let home = KeyHome::LastEntry {
        list: list.clone(),
        index: entries.len() - 1,
    };
    match likeness_in_entry(key, value, list, last_entry) {
        Likeness::Foreign => None,
        Likeness::Unmistakable => Some(KeyMeaning::BelongsTo(home)),
        _ if above.is_unindented => Some(KeyMeaning::BelongsTo(home)),
        Likeness::Plausible => Some(KeyMeaning::Ambiguous(home)),
        Likeness::Harmless => Some(KeyMeaning::OtherTool),
    }
}

/// How much `key` with this value looks like a key of `entry`, which is in the list called `list`.
fn likeness_in_entry(key: &str, value: &Value, list: &str, entry: &Map<String, Value>) -> Likeness {
    let regenerates = entry
        .get("strategy")
        .is_some_and(|name| name == "regenerate");
    let has_command = list == "on_change" || regenerates;
    match (list, key) {
        // The entry is not valid without these.
        ("rules", "strategy") | ("rules" | "on_change", "paths") => Likeness::Unmistakable,
        (_, "run") if has_command => Likeness::Unmistakable,

        ("rules", "scope") if parses_as::<Scope>(value) => Likeness::Unmistakable,
        ("rules", "otherwise" | "start_from") if parses_as::<Pick>(value) => Likeness::Unmistakable,
        (_, "cwd" | "outputs" | "sources") if has_command => Likeness::Plausible,
        ("engine", "paths" | "disable" | "promote") => Likeness::Plausible,
        (_, "timeout") if has_command => Likeness::Harmless,
        ("rules" | "on_change", "reason") => Likeness::Harmless,
        _ => Likeness::Foreign,
    }
}

/// Among unindented keys, one with a single typo is moved too, so that it gets the usual error.
fn as_misspelt_key(key: &str, above: Option<&SectionAbove>) -> KeyMeaning {
    if let Some(above) = above
        && above.is_unindented
        && let Some(known) = closest(key, keys_of(&above.name).iter().copied())
        && strsim::damerau_levenshtein(key, known) == 1
    {
        return KeyMeaning::BelongsTo(KeyHome::Section(above.name.clone()));
    }
    KeyMeaning::OtherTool
}

/// Whether `value` is a switch, a shell command or a list of arguments.
fn is_check(value: &Value) -> bool {
    match value {
        Value::Array(words) => !words.is_empty() && words.iter().all(is_scalar),
        _ => value.is_string() || value.is_boolean(),
    }
}

fn is_scalar(value: &Value) -> bool {
    value.is_string() || value.is_boolean() || value.is_number()
}

fn parses_as<T: FromStr>(value: &Value) -> bool {
    value.as_str().is_some_and(|word| word.parse::<T>().is_ok())
}

/// Whether `list` has an entry with all of these `keys`.
fn has_entry_with(list: &Value, keys: &[&str]) -> bool {
    let mut entries = list.as_array().into_iter().flatten();
    entries.any(|entry| keys.iter().all(|key| entry.get(key).is_some()))
}
