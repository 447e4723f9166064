//! The text that a policy was read from. It is kept so that errors, warnings and plans can name the
//! line of a setting.

use std::sync::OnceLock;

use serde_json::Value;

use super::indentation::{self, MovedKey, section_of};
use super::schema::WrittenPolicy;
use super::yaml::{self, Position, YamlStep};
use crate::error::{Error, Result, closest};

/// Finding the line for a warning takes one reading of the file, so their number is limited.
const MAX_WARNINGS: usize = 20;

/// The file that a policy was read from.
#[derive(Debug)]
pub struct PolicySource {
    name: String,
    text: String,
    /// The top-level keys that are read as if they were indented.
    moved_keys: Vec<MovedKey>,
    /// The top-level keys that are left to other tools.
    ignored_keys: Vec<String>,
}

/// Where an entry of a list is written in the policy.
#[derive(Debug)]
pub struct Origin {
    place: Vec<YamlStep>,
    /// Finding the line takes a reading of the file, so it is only done once the entry is cited.
    line: OnceLock<usize>,
}

impl Origin {
    pub(super) fn new(place: Vec<YamlStep>) -> Self {
        Self {
            place,
            line: OnceLock::new(),
        }
    }
}

impl PolicySource {
    /// Parses the `text` of the file `name`. Also returns the data of mergefix's own sections.
    pub fn parse(name: &str, text: String) -> Result<(Self, Value)> {
        let data = yaml::parse(&text)
            .map_err(|invalid| invalid.error.within(format!("{name}:{}", invalid.position)))?;
        let mut source = Self {
            name: name.to_owned(),
            text,
            moved_keys: Vec::new(),
            ignored_keys: Vec::new(),
        };
        let repaired = indentation::repair(data)
            .map_err(|unclear| source.error_at_top_level_key(&unclear.key, unclear.error))?;
        source.moved_keys = repaired.moved;
        source.ignored_keys = repaired.ignored;
        Ok((source, repaired.sections))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file and the line of an entry, such as "ci-config.yml:12".
    pub fn cite(&self, origin: &Origin) -> String {
        let line = origin.line.get_or_init(|| self.locate(&origin.place).line);
        format!("{}:{line}", self.name)
    }

    /// Puts the file, the line and the column of `place` in front of `error`.
    pub fn error_at(&self, place: &[YamlStep], error: Error) -> Error {
        error.within(format!("{}:{}", self.name, self.locate(place)))
    }

    fn error_at_top_level_key(&self, key: &str, error: Error) -> Error {
        self.error_at(&[YamlStep::KeyName(key.to_owned())], error)
    }

    /// Where `place` is written. For a key that lost its indentation, that is at the top level.
    pub fn locate(&self, place: &[YamlStep]) -> Position {
        let mut moved_keys = self.moved_keys.iter().rev();
        let as_written = moved_keys.find_map(|moved| moved.written_place(place));
        yaml::locate(&self.text, as_written.unwrap_or(place))
    }

    /// A warning for each key that lost its indentation, and for each that is ignored.
    pub fn warnings(&self) -> Vec<String> {
        let moved = self
            .moved_keys
            .iter()
            .map(|moved| self.moved_key_warning(moved));
        let ignored = self
            .ignored_keys
            .iter()
            .map(|key| self.ignored_key_warning(key));
        moved.chain(ignored).take(MAX_WARNINGS).collect()
    }

    fn moved_key_warning(&self, MovedKey { key, home }: &MovedKey) -> String {
        let message = format!("{key:?} is not indented; reading it as part of {home}");
        self.error_at_top_level_key(key, Error::new(message))
            .to_string()
    }

    fn ignored_key_warning(&self, key: &str) -> String {
        let mut message = format!("ignoring unknown section {key:?}");
        if let Some(section) = section_of(key) {
            message += &format!("; did you mean to put it under {section:?}?");
        } else if let Some(guess) = closest(key, WrittenPolicy::SECTIONS) {
            message += &format!("; did you mean {guess:?}?");
        }
        self.error_at_top_level_key(key, Error::new(message))
            .to_string()
    }
}
