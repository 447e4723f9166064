//! The keys that mergefix knows, and the places where they belong.

use std::fmt;

use crate::policy::schema::{CONFLICT_RESOLUTION, WrittenPolicy};
use crate::policy::yaml::YamlStep;

/// The sections that have keys of their own, each with those keys.
const SECTION_KEYS: [(&str, &[&str]); 3] = [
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
        CONFLICT_RESOLUTION,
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

/// Whether `key` is one of mergefix's own top-level keys.
pub fn is_section(key: &str) -> bool {
    WrittenPolicy::SECTIONS.contains(&key)
}

/// The section that has a key of this name.
pub fn section_of(key: &str) -> Option<&'static str> {
    let (section, _) = SECTION_KEYS.iter().find(|(_, keys)| keys.contains(&key))?;
    Some(section)
}

pub fn keys_of(section: &str) -> &'static [&'static str] {
    let found = SECTION_KEYS.iter().find(|(name, _)| *name == section);
    found.map_or(&[], |(_, keys)| keys)
}

/// The mapping that a key belongs in. It displays as messages name it.
#[derive(Debug)]
pub enum KeyHome {
    Section(String),
    /// The last entry so far of a list under `conflict_resolution`, such as `rules`.
    LastEntry {
        list: String,
        index: usize,
    },
}

impl KeyHome {
    /// The section that this is, or that this is in.
    pub fn section(&self) -> &str {
        match self {
            Self::Section(section) => section,
            Self::LastEntry { .. } => CONFLICT_RESOLUTION,
        }
    }

    /// The steps that lead here from the top of the file.
    pub fn place(&self) -> Vec<YamlStep> {
        let mut place = vec![self.section().into()];
        if let Self::LastEntry { list, index } = self {
            place.extend([list.as_str().into(), YamlStep::Item(*index)]);
        }
        place
    }
}

impl fmt::Display for KeyHome {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Section(section) => write!(out, "{section:?}"),
            Self::LastEntry { list, .. } => write!(out, "the last entry of {list:?}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::SECTION_KEYS;

    #[test]
    fn the_keys_are_those_of_the_schema() {
        let schema = crate::policy::json_schema().to_value();
        let definitions = ["Checks", "AutoFix", "ConflictResolution"];
        for ((_, keys), definition) in SECTION_KEYS.iter().zip(definitions) {
            let properties = schema["$defs"][definition]["properties"].as_object();
            let mut in_schema: Vec<&str> = properties.unwrap().keys().map(|key| &**key).collect();
            let mut keys = keys.to_vec();
            keys.sort_unstable();
            in_schema.sort_unstable();
            assert_eq!(keys, in_schema);
        }
    }
}
