//! What a commit was for, from the words of its message. This orders options, and settles nothing.

use serde::Serialize;

/// From the least pressing to the most.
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

const SECURITY: &str = "security vulnerability vulnerabilities cve ghsa xss csrf ssrf rce exploit";
const STYLE: &str = "style format formatting reformat fmt rustfmt gofmt prettier lint linting clippy whitespace typo typos indentation";
const FIX: &str = "fix fixes fixed bugfix hotfix bug crash regression repair correct prevent avoid";
const REFACTOR: &str = "refactor refactoring refactored rename renamed move moved extract simplify cleanup clean tidy reorganize restructure";
const FEATURE: &str =
    "feat feature add adds added implement implements introduce support allow enable new";

impl Intent {
    pub fn of(subject: &str, body: &str) -> Self {
        let (subject, body) = (subject.to_lowercase(), body.to_lowercase());
        let words: Vec<&str> = subject
            .split(|character: char| !character.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let is_in = |list: &str, word: &str| list.split(' ').any(|listed| listed == word);
        if words.iter().any(|word| is_in(SECURITY, word))
            || body.contains("cve-")
            || body.contains("ghsa-")
        {
            return Self::Security;
        }
        let meaning = |word: &&str| {
            [
                (STYLE, Self::Style),
                (FIX, Self::Fix),
                (REFACTOR, Self::Refactor),
                (FEATURE, Self::Feature),
            ]
            .into_iter()
            .find(|(list, _)| is_in(list, word))
            .map(|(_, intent)| intent)
        };
        // The first telling word is the verb, or the type of a conventional commit.
        let mut meanings = words.iter().filter_map(meaning);
        match (meanings.next(), meanings.next()) {
            (Some(Self::Fix), Some(Self::Style)) if !subject.contains(':') && words.len() <= 4 => {
                Self::Style
            }
            (first, _) => first.unwrap_or_default(),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Unknown => "unknown",
            Self::Style => "style",
            Self::Refactor => "refactor",
            Self::Feature => "feature",
            Self::Fix => "fix",
            Self::Security => "security",
        }
    }

    /// As in "a fix comes before a feature".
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

#[cfg(test)]
mod tests {
    use super::Intent::{self, *};

    #[test]
    fn intent_comes_from_the_first_telling_word() {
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
