//! Moves keys that have lost their indentation back to where they belong.
//!
//! ```yaml
//! conflict_resolution:
//! require_manual: src/auth/**
//! ```
//!
//! Pasted text often ends up like this, and it is still valid YAML. Ignoring the second line would
//! silently switch off a protection. But other tools may share the file, and a top-level `test` or
//! `default` may well be theirs. So each such key is moved, ignored, or reported as unclear.

mod classify;
mod keys;

use serde_json::{Map, Value};

pub use keys::section_of;

use super::yaml::YamlStep;
use crate::error::Error;
use classify::{FileEvidence, KeyMeaning, SectionAbove, classify};
use keys::{KeyHome, is_section};

/// The data of a policy, with its keys where they were meant to be.
#[derive(Default)]
pub struct RepairedPolicy {
    /// Only mergefix's own sections.
    pub sections: Value,
    pub moved: Vec<MovedKey>,
    /// The top-level keys that are left to other tools.
    pub ignored: Vec<String>,
}

/// A key that is written at the top level, and is read as if it were indented.
#[derive(Debug)]
pub struct MovedKey {
    pub key: String,
    pub home: KeyHome,
}

impl MovedKey {
    /// If `place` leads through this key, the shorter place at which it is really written.
    pub fn written_place<'p>(&self, place: &'p [YamlStep]) -> Option<&'p [YamlStep]> {
        let rest = place.strip_prefix(self.home.place().as_slice())?;
        match rest.first()? {
            YamlStep::Key(key) | YamlStep::KeyName(key) if *key == self.key => Some(rest),
            _ => None,
        }
    }
}

/// A top-level key that can be neither moved nor ignored safely.
pub struct UnclearKey {
    pub key: String,
    pub error: Error,
}

/// Sorts the top-level keys of `data` into mergefix's sections and other tools' keys.
pub fn repair(data: Value) -> Result<RepairedPolicy, UnclearKey> {
    let Value::Object(top_level) = data else {
        return Ok(RepairedPolicy {
            sections: data,
            ..RepairedPolicy::default()
        });
    };
    let mut sections: Value = top_level
        .iter()
        .filter(|(key, _)| is_section(key))
        .map(|(key, value)| (key.clone(), value.clone()))
        .collect();
    let mut moved = Vec::new();
    let mut ignored = Vec::new();
    let evidence = FileEvidence::of(&top_level);
    let mut above = None;
    for (key, value) in top_level {
        if is_section(&key) {
            above = Some(SectionAbove {
                name: key,
                is_unindented: value.is_null(),
            });
            continue;
        }
        match classify(&key, &value, above.as_ref(), evidence, &sections) {
            KeyMeaning::BelongsTo(home) => {
                move_key(&mut sections, &home, &key, value)?;
                above = Some(SectionAbove {
                    name: home.section().to_owned(),
                    is_unindented: true,
                });
                moved.push(MovedKey { key, home });
            }
            KeyMeaning::Ambiguous(home) => return Err(UnclearKey::ambiguous(&key, &home)),
            KeyMeaning::OtherTool => {
                above = None;
                ignored.push(key);
            }
        }
    }
    Ok(RepairedPolicy {
        sections,
        moved,
        ignored,
    })
}

/// Adds `key` to its home. It is an error if the key already has another value there.
fn move_key(
    sections: &mut Value,
    home: &KeyHome,
    key: &str,
    value: Value,
) -> Result<(), UnclearKey> {
    // A section that is no mapping is reported later, when it is read.
    let Some(mapping) = mapping_at(sections, home) else {
        return Ok(());
    };
    if mapping
        .get(key)
        .is_some_and(|earlier| !earlier.is_null() && *earlier != value)
    {
        return Err(UnclearKey::given_twice(key, home));
    }
    mapping.insert(key.to_owned(), value);
    Ok(())
}

/// The mapping at `home`. A section that is missing or empty is created.
fn mapping_at<'v>(sections: &'v mut Value, home: &KeyHome) -> Option<&'v mut Map<String, Value>> {
    let section = sections
        .as_object_mut()?
        .entry(home.section())
        .or_insert(Value::Null);
    if section.is_null() {
        *section = Value::Object(Map::new());
    }
    match home {
        KeyHome::Section(_) => section.as_object_mut(),
        KeyHome::LastEntry { list, index } => {
            section.get_mut(list)?.get_mut(index)?.as_object_mut()
        }
    }
}

impl UnclearKey {
    fn given_twice(key: &str, home: &KeyHome) -> Self {
        let message =
            format!("{key:?} is given twice: here, without indentation, and under {home}");
        Self {
            key: key.to_owned(),
            error: Error::new(message).with_hint(format!("keep one, indented under {home}")),
        }
    }

    fn ambiguous(key: &str, home: &KeyHome) -> Self {
        let message =
            format!("{key:?} is not indented, so it may belong to {home} or to another tool");
        let hint = format!(
            "indent it under {home}; if it is another tool's, move it to the top of the file, \
             and indent all of mergefix's keys"
        );
        Self {
            key: key.to_owned(),
            error: Error::new(message).with_hint(hint),
        }
    }
}
