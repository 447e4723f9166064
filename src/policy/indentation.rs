//! Keys at the top level of a policy that belong further in.
//!
//! Pasted text often loses its indentation and is still valid YAML. To ignore such keys would
//! switch off what the policy protects. But other tools may share the file, and `test` or `default`
//! may well be theirs. So each key is judged by its name, its value and the key above it.

use serde_json::{Map, Value};

use super::schema::Document;
use super::yaml::Step;
use super::{Pick, Scope, Strategy};
use crate::error::{Error, closest};

const CONFLICTS: &str = "conflict_resolution";

/// The keys of each section.
const KEYS: [(&str, &[&str]); 3] = [
    ("checks", &["typecheck", "lint", "test", "build", "timeout"]),
    (
        "auto_fix",
        &[
            "ts2540_readonly_env",
            "eslint_autofix",
            "lock_file_conflicts",
        ],
    ),
    (
        CONFLICTS,
        &[
            "auto_resolve_lock_files",
            "auto_resolve_generated",
            "require_manual",
            "default",
            "rules",
            "on_change",
            "engine",
            "accept_deletions",
            "allow_markers",
        ],
    ),
];

/// A policy's data with its keys where they were meant to be.
pub struct Repaired {
    /// Only mergefix's own sections.
    pub sections: Value,
    pub moved: Vec<MovedKey>,
    /// The top-level keys that are left to other tools.
    pub ignored: Vec<String>,
}

/// A key that is written at the top level, and read as if it were indented.
#[derive(Debug)]
pub struct MovedKey {
    pub key: String,
    /// The section or list entry that it belongs to.
    pub parent: Vec<Step>,
}

impl MovedKey {
    /// "checks", or "the last entry of rules".
    pub fn parent_name(&self) -> String {
        parent_name(&self.parent)
    }
}

fn parent_name(parent: &[Step]) -> String {
    match parent {
        [Step::Key(section)] => format!("{section:?}"),
        [_, Step::Key(list), ..] => format!("the last entry of {list:?}"),
        _ => "its section".to_owned(),
    }
}

/// What a top-level key is, if it is none of mergefix's sections.
enum Verdict {
    /// It can only be meant for this section or list entry.
    BelongsTo(Vec<Step>),
    /// It may be meant for this section or list entry, or for another tool.
    Ambiguous(Vec<Step>),
    OtherTool,
}

/// How much a key and its value look like mergefix's.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Likeness {
    /// No other tool would write this.
    Unmistakable,
    /// It is valid for mergefix, but in words that any tool uses.
    Plausible,
    /// It is valid for mergefix, and to ignore it would switch nothing off.
    Harmless,
    Foreign,
}

/// The section that the lines above a key belong to.
#[derive(Clone, Copy)]
struct Above<'a> {
    section: &'a str,
    /// Whether the line above is the section's name alone, or a key that lost its indentation.
    is_flat: bool,
}

/// The section that has a key of this name.
pub fn section_of(key: &str) -> Option<&'static str> {
    let found = KEYS.iter().find(|(_, keys)| keys.contains(&key));
    found.map(|(section, _)| *section)
}

/// Fails with the key whose meaning is unclear.
pub fn repair(data: Value) -> Result<Repaired, (String, Error)> {
    let Value::Object(written) = data else {
        return Ok(Repaired {
            sections: data,
            moved: Vec::new(),
            ignored: Vec::new(),
        });
    };
    let own = written.iter().filter(|(key, _)| is_section(key));
    let mut repaired = Repaired {
        sections: own
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect(),
        moved: Vec::new(),
        ignored: Vec::new(),
    };
    let file = FileSigns::of(&written);
    let mut above = None;
    for (key, value) in &written {
        if is_section(key) {
            above = Some(Above {
                section: key,
                is_flat: value.is_null(),
            });
            continue;
        }
        match classify(key, value, above, file, &repaired.sections) {
            Verdict::BelongsTo(parent) => {
                insert(&mut repaired.sections, &parent, key, value)
                    .map_err(|error| (key.clone(), error))?;
                above = section_name(&parent).map(|section| Above {
                    section,
                    is_flat: true,
                });
                repaired.moved.push(MovedKey {
                    key: key.clone(),
                    parent,
                });
            }
            Verdict::Ambiguous(parent) => return Err((key.clone(), ambiguous(key, &parent))),
            Verdict::OtherTool => {
                above = None;
                repaired.ignored.push(key.clone());
            }
        }
    }
    Ok(repaired)
}

fn is_section(key: &str) -> bool {
    Document::SECTIONS.contains(&key)
}

fn section_name(parent: &[Step]) -> Option<&'static str> {
    let mut sections = KEYS.iter().map(|(section, _)| *section);
    sections.find(|section| parent.first() == Some(&Step::from(*section)))
}

/// What the file as a whole says about a key that does not follow its section.
#[derive(Clone, Copy)]
enum FileSigns {
    /// Nothing is indented under a section, and no key is another tool's.
    OnlyOwnKeys,
    /// Some key of mergefix's has certainly lost its indentation.
    LostIndentation,
    None,
}

impl FileSigns {
    fn of(written: &Map<String, Value>) -> Self {
        let is_own_and_flat = |(key, value): (&String, &Value)| {
            !value.is_object() && (is_section(key) || likeness(key, value) != Likeness::Foreign)
        };
        let is_unmistakable =
            |(key, value): (&String, &Value)| likeness(key, value) == Likeness::Unmistakable;
        if written.iter().all(is_own_and_flat) {
            Self::OnlyOwnKeys
        } else if written.iter().any(is_unmistakable) {
            Self::LostIndentation
        } else {
            Self::None
        }
    }
}

fn classify(
    key: &str,
    value: &Value,
    above: Option<Above>,
    file: FileSigns,
    sections: &Value,
) -> Verdict {
    // None of mergefix's keys takes a mapping.
    if value.is_object() && likeness(key, value) != Likeness::Unmistakable {
        return Verdict::OtherTool;
    }
    if let Some(verdict) = above.and_then(|above| as_entry_key(key, value, above, sections)) {
        return verdict;
    }
    let Some(section) = section_of(key) else {
        return as_misspelt_key(key, above);
    };
    let parent = vec![Step::from(section)];
    let own_section_above = above.filter(|above| above.section == section);
    let is_set_already = sections[section].get(key).is_some();
    match (likeness(key, value), own_section_above, file) {
        (Likeness::Unmistakable, ..) => Verdict::BelongsTo(parent),
        _ if is_set_already => Verdict::OtherTool,
        // A wrong value then gets the same error as it would if it were indented.
        (_, Some(Above { is_flat: true, .. }), _) => Verdict::BelongsTo(parent),
        (Likeness::Foreign, ..) => Verdict::OtherTool,
        (_, _, FileSigns::OnlyOwnKeys) => Verdict::BelongsTo(parent),
        (Likeness::Harmless, ..) | (_, None, FileSigns::None) => Verdict::OtherTool,
        (Likeness::Plausible, ..) => Verdict::Ambiguous(parent),
    }
}

/// How much a key of a section looks like mergefix's, with this value.
fn likeness(key: &str, value: &Value) -> Likeness {
    let has_entry_with = |keys: &[&str]| {
        let mut entries = value.as_array().into_iter().flatten();
        entries.any(|entry| keys.iter().all(|key| entry.get(key).is_some()))
    };
    let is_scalar = |value: &Value| value.is_string() || value.is_boolean() || value.is_number();
    let is_check = match value {
        Value::Array(words) => !words.is_empty() && words.iter().all(is_scalar),
        other => other.is_string() || other.is_boolean(),
    };
    match key {
        "typecheck" | "lint" | "test" | "build" if is_check => Likeness::Plausible,
        "timeout" if is_scalar(value) => Likeness::Harmless,
        "default" if is_word::<Strategy>(value) => Likeness::Plausible,
        "rules" if has_entry_with(&["paths", "strategy"]) => Likeness::Unmistakable,
        "engine" if has_entry_with(&["disable"]) || has_entry_with(&["promote"]) => {
            Likeness::Unmistakable
        }
        "rules" | "on_change" | "engine" if has_entry_with(&["paths"]) => Likeness::Plausible,
        "typecheck" | "lint" | "test" | "build" | "timeout" | "default" | "rules" | "on_change"
        | "engine" => Likeness::Foreign,
        _ if section_of(key).is_some() => Likeness::Unmistakable,
        _ => Likeness::Foreign,
    }
}

fn is_word<T: std::str::FromStr>(value: &Value) -> bool {
    value.as_str().is_some_and(|word| word.parse::<T>().is_ok())
}

/// The verdict on a key that would complete the list entry right above it.
fn as_entry_key(key: &str, value: &Value, above: Above, sections: &Value) -> Option<Verdict> {
    let (list, entries) = sections[above.section].as_object()?.iter().next_back()?;
    let entries = entries.as_array()?;
    let entry = entries.last()?.as_object()?;
    if above.section != CONFLICTS || entry.contains_key(key) {
        return None;
    }
    let regenerates = entry
        .get("strategy")
        .is_some_and(|name| name == "regenerate");
    let has_command = list == "on_change" || regenerates;
    let likeness = match (list.as_str(), key) {
        // The entry is not valid without these.
        ("rules", "strategy") | ("rules" | "on_change", "paths") => Likeness::Unmistakable,
        (_, "run") if has_command => Likeness::Unmistakable,
        ("rules", "scope") if is_word::<Scope>(value) => Likeness::Unmistakable,
        ("rules", "otherwise" | "start_from") if is_word::<Pick>(value) => Likeness::Unmistakable,
        (_, "cwd" | "outputs" | "sources") if has_command => Likeness::Plausible,
        ("engine", "paths" | "disable" | "promote") => Likeness::Plausible,
        (_, "timeout") if has_command => Likeness::Harmless,
        ("rules" | "on_change", "reason") => Likeness::Harmless,
        _ => return None,
    };
    let parent = vec![
        CONFLICTS.into(),
        list.as_str().into(),
        Step::Item(entries.len() - 1),
    ];
    Some(match (likeness, above.is_flat) {
        (Likeness::Unmistakable, _) | (_, true) => Verdict::BelongsTo(parent),
        (Likeness::Plausible, false) => Verdict::Ambiguous(parent),
        (Likeness::Harmless | Likeness::Foreign, false) => Verdict::OtherTool,
    })
}

/// Among unindented keys, a misspelt one is moved too, so that it gets the usual error.
fn as_misspelt_key(key: &str, above: Option<Above>) -> Verdict {
    let Some(Above {
        section,
        is_flat: true,
    }) = above
    else {
        return Verdict::OtherTool;
    };
    let keys = KEYS.iter().filter(|(name, _)| *name == section);
    match closest(key, keys.flat_map(|(_, keys)| keys.iter().copied())) {
        Some(known) if strsim::damerau_levenshtein(key, known) == 1 => {
            Verdict::BelongsTo(vec![section.into()])
        }
        _ => Verdict::OtherTool,
    }
}

fn insert(sections: &mut Value, parent: &[Step], key: &str, value: &Value) -> Result<(), Error> {
    let mut target = Some(sections);
    for step in parent {
        target = match (target, step) {
            (Some(Value::Object(keys)), Step::Key(name)) => {
                Some(keys.entry(name).or_insert(Value::Null))
            }
            (Some(Value::Array(items)), Step::Item(number)) => items.get_mut(*number),
            _ => None,
        };
    }
    match target {
        Some(empty @ Value::Null) => *empty = [(key, value.clone())].into_iter().collect(),
        Some(Value::Object(keys)) => {
            let earlier = keys.insert(key.to_owned(), value.clone());
            if earlier.is_some_and(|earlier| !earlier.is_null() && earlier != *value) {
                let parent = parent_name(parent);
                return Err(Error::new(format!(
                    "{key:?} is given twice: here, without indentation, and under {parent}"
                ))
                .with_hint(format!("keep one, indented under {parent}")));
            }
        }
        // The section is no mapping, which is reported when it is read.
        _ => {}
    }
    Ok(())
}

fn ambiguous(key: &str, parent: &[Step]) -> Error {
    let parent = parent_name(parent);
    Error::new(format!(
        "{key:?} is not indented, so it may belong to {parent} or to another tool"
    ))
    .with_hint(format!(
        "indent it under {parent}; if it is another tool's, move it to the top of the file, \
         and indent all of mergefix's keys"
    ))
}

#[cfg(test)]
mod tests {
    use super::KEYS;

    #[test]
    fn the_keys_are_those_of_the_schema() {
        let schema = crate::policy::json_schema().to_value();
        let definitions = ["Checks", "AutoFix", "ConflictResolution"];
        for ((_, keys), definition) in KEYS.iter().zip(definitions) {
            let properties = schema["$defs"][definition]["properties"].as_object();
            let mut in_schema: Vec<&str> = properties.unwrap().keys().map(|key| &**key).collect();
            let mut keys = keys.to_vec();
            keys.sort_unstable();
            in_schema.sort_unstable();
            assert_eq!(keys, in_schema);
        }
    }
}
