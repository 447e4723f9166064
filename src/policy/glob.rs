//! Lists of globs that read as in `.gitignore`.

use globset::{Candidate, GlobBuilder, GlobSet, GlobSetBuilder};

use crate::error::{Error, Result};
use crate::path::RepoPath;

#[derive(Clone, Debug, Default)]
pub struct Globs {
    patterns: Vec<String>,
    set: GlobSet,
    /// For each glob in the set, the pattern that it came from.
    pattern_of: Vec<usize>,
}

impl Globs {
    pub fn new(patterns: Vec<String>) -> Result<Self> {
        let (mut set, mut pattern_of) = (GlobSetBuilder::new(), Vec::new());
        for (number, pattern) in patterns.iter().enumerate() {
            for glob in expand(pattern)? {
                let built = GlobBuilder::new(&glob)
                    .literal_separator(true)
                    .backslash_escape(true)
                    .build();
                set.add(built.map_err(|cause| bad_glob(pattern, cause.kind()))?);
                pattern_of.push(number);
            }
        }
        let set = set.build().map_err(|cause| {
            Error::new(format!("these globs are too complex: {}", cause.kind()))
        })?;
        Ok(Self {
            patterns,
            set,
            pattern_of,
        })
    }

    /// The pattern that selects `path`. The last one that matches decides, and `!` deselects.
    pub fn matching(&self, path: &RepoPath) -> Option<&str> {
        if self.patterns.is_empty() {
            return None;
        }
        let last = self
            .set
            .matches_candidate(&Candidate::from_bytes(path.as_bytes()))
            .into_iter()
            .max()?;
        Some(self.patterns[self.pattern_of[last]].as_str())
            .filter(|pattern| !pattern.starts_with('!'))
    }

    pub fn matches(&self, path: &RepoPath) -> bool {
        self.matching(path).is_some()
    }

    pub fn patterns(&self) -> &[String] {
        &self.patterns
    }
}

/// A glob that matches just `name`.
pub fn literal_glob(name: &str) -> String {
    let escape = |character| match character {
        '*' | '?' | '[' | '{' | '}' => format!("[{character}]"),
        '!' => "\\!".to_owned(),
        // A policy has no way to write a backslash.
        '\\' | char::REPLACEMENT_CHARACTER => "*".to_owned(),
        control if is_yaml_escape(control) => "*".to_owned(),
        plain => plain.to_string(),
    };
    name.chars().map(escape).collect()
}

/// The `globset` globs that say what one `.gitignore` pattern says.
fn expand(pattern: &str) -> Result<Vec<String>> {
    reject_windows_separators(pattern)?;
    let body = pattern.strip_prefix('!').unwrap_or(pattern);
    let is_folder = body.ends_with('/');
    let body = body.trim_end_matches('/');
    let anchor = if body.contains('/') { "" } else { "**/" };
    let body = body.trim_start_matches("./").trim_start_matches('/');
    if body.is_empty() || body.split('/').any(|name| name == "..") {
        return Err(Error::new(format!(
            "the glob {pattern:?} names nothing inside the repository"
        ))
        .with_hint(
            "write it from the repository's root, as in \"docs/**\"; \"**\" means every file",
        ));
    }
    let (itself, contents) = (format!("{anchor}{body}"), format!("{anchor}{body}/**"));
    // A plain name covers the folder of that name, but `*` stops at a slash.
    let ends_in_wildcard = body
        .rsplit('/')
        .next()
        .is_some_and(|name| name.contains(['*', '?']));
    Ok(match (is_folder, ends_in_wildcard) {
        (true, _) => vec![contents],
        (false, true) => vec![itself],
        (false, false) => vec![itself, contents],
    })
}

/// What YAML makes of a backslash and a letter in double quotes, such as the `\a` of `src\auth`.
fn is_yaml_escape(character: char) -> bool {
    character.is_control() || matches!(character, '\u{a0}' | '\u{2028}' | '\u{2029}')
}

/// `docs\*.md` is a valid glob for the one file `docs*.md`, but is almost surely a Windows path.
fn reject_windows_separators(pattern: &str) -> Result<()> {
    if pattern.contains(is_yaml_escape) {
        return Err(Error::new(format!(
            "the glob {pattern:?} holds a control character, as a backslash in double quotes makes"
        ))
        .with_hint(
            "separate folders with /, on Windows too; * matches such a character in a name",
        ));
    }
    let is_escape = |rest: &str| rest.starts_with(['[', ']', '{', '}', '!', '#', ' ', '?']);
    if pattern.split('\\').skip(1).all(is_escape) {
        return Ok(());
    }
    Err(Error::new(format!(
        "the backslash in the glob {pattern} could be a folder separator or an escape"
    ))
    .with_hint(format!(
        "did you mean \"{}\"? For a literal * write [*]",
        pattern.replace('\\', "/")
    )))
}

fn bad_glob(pattern: &str, cause: &globset::ErrorKind) -> Error {
    use globset::ErrorKind::{UnclosedAlternates, UnclosedClass};
    let hint = match cause {
        UnclosedClass => format!("did you mean \"{pattern}]\"? For a literal [ write [[]"),
        UnclosedAlternates => format!("did you mean \"{pattern}}}\"? For a literal {{ write [{{]"),
        _ => "globs read as in .gitignore: *, **, ?, [a-z], and also {one,other}".to_owned(),
    };
    Error::new(format!("bad glob {pattern:?}: {cause}")).with_hint(hint)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn globs_read_as_in_gitignore() {
        let cases: [(&[&str], &[&str], &[&str]); 8] = [
            (
                &["*.lock"],
                &["a.lock", "x/y/a.lock", "new\nline.lock"],
                &["a.locks", "a.lock/b"],
            ),
            (&["/AUTHORS"], &["AUTHORS"], &["docs/AUTHORS"]),
            (
                &["docs/*.md"],
                &["docs/a.md"],
                &["docs/x/a.md", "x/docs/a.md"],
            ),
            (&["docs/*"], &["docs/a"], &["docs/x/a"]),
            (
                &["src/**/*.ts"],
                &["src/a.ts", "src/x/y/a.ts"],
                &["lib/src/a.ts"],
            ),
            (
                &["vendor"],
                &["vendor", "vendor/a/b", "x/vendor/a"],
                &["vendors"],
            ),
            (&["gen/"], &["gen/a", "x/gen/a"], &["gen"]),
            (&["docs/**", "!docs/api/**"], &["docs/a"], &["docs/api/a"]),
        ];
        for (patterns, selected, passed_over) in cases {
            let globs = Globs::new(patterns.iter().map(ToString::to_string).collect()).unwrap();
            for path in selected.iter().chain(passed_over) {
                assert_eq!(
                    globs.matches(&RepoPath::new(*path)),
                    selected.contains(path),
                    "{patterns:?} on {path}"
                );
            }
        }
    }
}
