//! The caller's control over the rules of [`Method::Auto`](crate::Method::Auto).

use crate::RuleId;

/// Which rules are used, and whose suggestions are applied. By default, every rule is used and no
/// suggestion is applied.
///
/// Rules are given by their [names](crate::rule_names). A name that is unknown has no effect.
///
/// ```
/// use mergefix_engine::RuleSettings;
///
/// let mut settings = RuleSettings::default();
/// settings.disabled.push("higher-version".into());
/// settings.promoted.push("both-added".into());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleSettings {
    /// The rules that are not used.
    pub disabled: Vec<String>,
    /// The rules whose suggestions are applied as if the rule were sure.
    pub promoted: Vec<String>,
    /// Whether the suggestions of all rules are applied.
    pub accept_suggestions: bool,
}

impl RuleSettings {
    /// The same settings, with [`Self::accept_suggestions`] set to `accept`.
    #[must_use]
    pub fn accepting_suggestions(mut self, accept: bool) -> Self {
        self.accept_suggestions = accept;
        self
    }

    /// Whether `rule` is used.
    pub fn allows(&self, rule: RuleId) -> bool {
        !self.disables(rule.name())
    }

    /// Whether the rule called `name` is switched off. It may be a rule of the caller's own.
    pub fn disables(&self, name: &str) -> bool {
        self.disabled.iter().any(|disabled| disabled == name)
    }

    /// Whether the suggestions of the rule called `name` are applied.
    pub fn applies_suggestions_of(&self, name: &str) -> bool {
        self.accept_suggestions || self.promoted.iter().any(|promoted| promoted == name)
    }
}
