//! Lists of globs that read as in `.gitignore`.

use globset::{Candidate, GlobBuilder, GlobSet, GlobSetBuilder};

use crate::error::{Error, Result};
use crate::path::RepoPath;

/// A list of globs, of which those that start with `!` take paths out again.
#[derive(Clone, Debug, Default)]
pub struct Globs {
    patterns: Vec<String>,
    /// Two globs for each pattern: the name itself, and whatever lies under that name.
    set: GlobSet,
}

/// The patterns that match one path, by their place in the list.
#[derive(Default)]
struct Hits {
    itself: Vec<usize>,
    folder_above: Vec<usize>,
}

impl Globs {
    pub fn new(patterns: Vec<String>) -> Result<Self> {
        let mut set = GlobSetBuilder::new();
        for pattern in &patterns {
            let itself = translate(pattern)?;
            for glob in [&itself, &format!("{itself}/**")] {
                let built = GlobBuilder::new(glob)
                    .literal_separator(true)
                    .backslash_escape(true)
                    .build();
                set.add(built.map_err(|cause| bad_glob(pattern, cause.kind()))?);
            }
        }
        let set = set.build().map_err(|cause| {
            Error::new(format!("these globs are too complex: {}", cause.kind()))
        })?;
        Ok(Self { patterns, set })
    }

    /// The last pattern that selects the file `path`, by its own name or by that of a folder above.
    ///
    /// This differs from git in one way. Git cannot take a file out of a folder that is selected,
    /// nor take a folder's files out by naming the folder. Here a later `!` does both.
    pub fn matching(&self, path: &RepoPath) -> Option<&str> {
        if self.patterns.is_empty() {
            return None;
        }
        let hits = self.hits(path);
        let last_hit = *hits.itself.iter().chain(&hits.folder_above).max()?;
        for (number, pattern) in self.patterns[..=last_hit].iter().enumerate().rev() {
            let names_file = hits.itself.contains(&number) && !pattern.ends_with('/');
            let names_folder = hits.folder_above.contains(&number);
            if is_negated(pattern) {
                if names_file || (names_folder && !ends_in_wildcard(pattern)) {
                    return None;
                }
            } else if names_file || (names_folder && self.selects_folder_of(path, number)) {
                return Some(pattern);
            }
        }
        None
    }

    /// Whether pattern `number`, which matches a folder above `path`, matches one that no later `!`
    /// matches too.
    fn selects_folder_of(&self, path: &RepoPath, number: usize) -> bool {
        if !self.patterns[number..]
            .iter()
            .any(|later| is_negated(later))
        {
            return true;
        }
        let is_later_negation =
            |&other: &usize| other > number && is_negated(&self.patterns[other]);
        let mut folders = path.folders().filter(|folder| !folder.is_root());
        folders.any(|folder| {
            let hits = self.hits(&folder).itself;
            hits.contains(&number) && !hits.iter().any(is_later_negation)
        })
    }

    fn hits(&self, path: &RepoPath) -> Hits {
        let mut hits = Hits::default();
        for glob in self
            .set
            .matches_candidate(&Candidate::from_bytes(path.as_bytes()))
        {
            match glob % 2 {
                0 => hits.itself.push(glob / 2),
                _ => hits.folder_above.push(glob / 2),
            }
        }
        hits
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

fn is_negated(pattern: &str) -> bool {
    pattern.starts_with('!')
}

fn ends_in_wildcard(pattern: &str) -> bool {
    let last_name = pattern.rsplit('/').next().unwrap_or_default();
    last_name.contains(['*', '?'])
}

/// The `globset` glob for the files and folders that one `.gitignore` pattern names.
fn translate(pattern: &str) -> Result<String> {
    reject_windows_separators(pattern)?;
    let body = pattern.strip_prefix('!').unwrap_or(pattern);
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
    let mut names: Vec<String> = body.split('/').map(keep_classes_within_name).collect();
    // To git, a last `**` is one name or more. To `globset`, `a/**/**` would also match `a/file`.
    if names.last().is_some_and(|name| name == "**") {
        names.push("*".to_owned());
    }
    Ok(format!("{anchor}{}", names.join("/")))
}

/// In `globset`, a class such as `[!a]` matches a slash too.
fn keep_classes_within_name(name: &str) -> String {
    let mut glob = String::new();
    let mut rest = name;
    while let Some(start) = rest.find('[') {
        let is_escaped = rest[..start].ends_with('\\');
        let is_negated = rest[start + 1..].starts_with(['!', '^']);
        // A class has at least one member, which may be `]`.
        let second_member = start + 2 + usize::from(is_negated);
        let end = rest
            .bytes()
            .skip(second_member)
            .position(|byte| byte == b']');
        let Some(end) = end.map(|end| second_member + end) else {
            break;
        };
        let length = if is_escaped { start + 1 } else { end };
        glob += &rest[..length];
        if is_negated && !is_escaped && !glob.ends_with('-') {
            glob.push('/');
        }
        rest = &rest[length..];
    }
    glob + rest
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
        let cases: [(&[&str], &[&str], &[&str]); 11] = [
            (
                &["*.lock"],
                &["a.lock", "x/y/a.lock", "new\nline.lock", "a.lock/b"],
                &["a.locks"],
            ),
            (&["/AUTHORS"], &["AUTHORS"], &["docs/AUTHORS"]),
            (
                &["docs/*.md"],
                &["docs/a.md"],
                &["docs/x/a.md", "x/docs/a.md"],
            ),
            (&["docs/*"], &["docs/a", "docs/x/a"], &["docs", "x/docs/a"]),
            (&["docs/*", "!docs/p*"], &["docs/x/a"], &["docs/public/a"]),
            (&["*.ts", "!gen/*"], &["gen/x/a.ts"], &["gen/a.ts"]),
            (&["*.ts", "!gen"], &["a.ts"], &["gen/x/a.ts"]),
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

    /// Every path of up to three of a few names.
    fn sample_paths() -> Vec<String> {
        let names = ["a", "b", "ab", "a.c"];
        let mut level: Vec<String> = names.map(str::to_owned).to_vec();
        let mut paths = level.clone();
        for _ in 0..2 {
            let below = |folder: &String| names.map(|name| format!("{folder}/{name}"));
            level = level.iter().flat_map(below).collect();
            paths.extend(level.clone());
        }
        paths
    }

    /// Those of `paths` that git ignores, with `patterns` as its `.gitignore`.
    fn ignored_by_git(patterns: &[String], paths: &[String]) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        git2::Repository::init(folder.path()).unwrap();
        std::fs::write(folder.path().join(".gitignore"), patterns.join("\n")).unwrap();
        let output = std::process::Command::new("git")
            .args([
                "--git-dir=.git",
                "--work-tree=.",
                "-c",
                "core.excludesFile=",
            ])
            .args(["check-ignore", "--no-index", "--"])
            .args(paths)
            .current_dir(folder.path())
            .output()
            .unwrap();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
        let listed = String::from_utf8(output.stdout).unwrap();
        listed.lines().map(str::to_owned).collect()
    }

    const PATTERN: &str = r"/?((a|b|ab|\*|\*\*|a\*|\*\.c|\?|\[ab\]|a\[!b\]\*)/){0,2}(a|b|ab|\*|\*\*|a\*|\*\.c|\?|\[ab\]|a\[!b\]\*)/?";

    proptest::proptest! {
        #[test]
        fn globs_select_what_git_ignores(
            written in proptest::collection::vec((proptest::bool::weighted(0.3), PATTERN), 1..4)
        ) {
            let sign = |is_negated| if is_negated { "!" } else { "" };
            let patterns: Vec<String> =
                written.iter().map(|(is_negated, glob)| format!("{}{glob}", sign(*is_negated))).collect();
            let negated: Vec<String> =
                written.into_iter().filter(|(is_negated, _)| *is_negated).map(|(_, glob)| glob).collect();
            let paths = sample_paths();
            let (ignored, taken_out) = (ignored_by_git(&patterns, &paths), ignored_by_git(&negated, &paths));
            let globs = Globs::new(patterns.clone()).unwrap();
            for path in &paths {
                let is_selected = globs.matches(&RepoPath::new(&**path));
                // The one difference: a `!` glob that covers a path may take it out where git's does not.
                let may_differ = !is_selected && taken_out.contains(path);
                assert!(is_selected == ignored.contains(path) || may_differ, "{patterns:?} on {path}");
            }
        }
    }
}
