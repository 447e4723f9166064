//! Which merge rules the policy disables or promotes for a path.

use mergefix_engine::RuleSettings;

use super::Policy;
use crate::path::RepoPath;

impl Policy {
    /// The switches of every `engine` entry that applies to `path`, taken together.
    pub fn rule_settings(&self, path: &RepoPath) -> RuleSettings {
        let mut settings = RuleSettings::default();
        for switches in &self.engine {
            let paths = switches.paths.as_ref();
            if paths.is_none_or(|paths| paths.matches(path)) {
                settings.disabled.extend_from_slice(&switches.disable);
                settings.promoted.extend_from_slice(&switches.promote);
            }
        }
        settings
    }
}
