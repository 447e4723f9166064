//! Guesses what a commit was for, from the English words in its message.
//!
//! The guess only affects which option `explain` recommends. No conflict is resolved because of it.

use serde::Serialize;

/// The purpose of a commit, from the least important to the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Intent {
    #[default]
    Unknown,
    Style,
    Refactor,
    Feature,
    Fix,
    Security,
}

// The words that show each intent, separated by spaces.
const SECURITY: &str = "security vulnerability vulnerabilities cve ghsa xss csrf ssrf rce exploit";
const STYLE: &str = "style format formatting reformat fmt rustfmt gofmt prettier lint linting \
                     clippy whitespace typo typos indentation";
const FIX: &str = "fix fixes fixed bugfix hotfix bug crash regression repair correct prevent avoid";
const REFACTOR: &str = "refactor refactoring refactored rename renamed move moved extract \
                        simplify cleanup clean tidy reorganize restructure";
const FEATURE: &str =
    "feat feature add adds added implement implements introduce support allow enable new";

const KEYWORDS: [(Intent, &str); 5] = [
    (Intent::Security, SECURITY),
    (Intent::Style, STYLE),
    (Intent::Fix, FIX),
    (Intent::Refactor, REFACTOR),
    (Intent::Feature, FEATURE),
];

/// "Fix typo" is a change of style, but "Fix the parser for the new format" is a fix. A subject with
/// both kinds of keyword counts as style only if it has at most this many words.
const LONGEST_STYLE_FIX: usize = 4;

impl Intent {
    /// The intent of the commit with this message.
    pub fn of(subject: &str, body: &str) -> Self {
        let subject = subject.to_lowercase();
        let words: Vec<&str> = subject
            .split(|character: char| !character.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let intents: Vec<Self> = words.iter().copied().filter_map(Self::of_word).collect();
        if intents.contains(&Self::Security) || mentions_advisory(body) {
            return Self::Security;
        }
        // A conventional commit, such as "fix: the format", states its type before the colon.
        let is_conventional = subject.contains(':');
        match intents[..] {
            [Self::Fix, Self::Style, ..]
                if !is_conventional && words.len() <= LONGEST_STYLE_FIX =>
            {
                Self::Style
            }
            // The first keyword is usually the verb, or the type of a conventional commit.
            [first, ..] => first,
            [] => Self::Unknown,
        }
    }

    fn of_word(word: &str) -> Option<Self> {
        KEYWORDS
            .into_iter()
            .find(|(_, keywords)| keywords.split(' ').any(|keyword| keyword == word))
            .map(|(intent, _)| intent)
    }

    /// The intent as part of a sentence.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Unknown => "a change of unknown intent",
            Self::Style => "a change of style",
            Self::Refactor => "a refactoring",
            Self::Feature => "a feature",
            Self::Fix => "a fix",
            Self::Security => "a security fix",
        }
    }
}

/// Whether `body` has the id of a security advisory, such as CVE-2024-0001.
fn mentions_advisory(body: &str) -> bool {
    let body = body.to_lowercase();
    body.contains("cve-") || body.contains("ghsa-")
}

#[cfg(test)]
mod tests {
    use super::Intent::{self, *};

    #[test]
    fn intent_comes_from_the_first_keyword() {
        for (subject, intent) in [
            ("fix(parser): handle the new format", Fix),
            ("feat: retry after a crash", Feature),
            ("Fix typo", Style),
            ("Rename the prefix option", Refactor),
            ("Escape titles against XSS", Security),
            ("Prefixes are longer now", Unknown),
        ] {
            assert_eq!(Intent::of(subject, ""), intent, "{subject}");
        }
        assert_eq!(
            Intent::of("Bump the parser", "Closes CVE-2024-0001."),
            Security
        );
    }
}
