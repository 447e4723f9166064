//! Translates a `.gitignore` pattern for the `globset` crate, whose syntax differs in a few details,
//! and explains the mistakes that people make in patterns.

use globset::{ErrorKind, Glob, GlobBuilder};

use crate::error::{Error, Result};

/// The characters that it makes sense to put a backslash before.
const ESCAPABLE: [char; 8] = ['[', ']', '{', '}', '!', '#', ' ', '?'];

/// The globs for one pattern.
pub struct CompiledPattern {
    /// Matches the files and folders that the pattern names.
    pub itself: Glob,
    /// Matches everything inside those folders.
    pub contents: Glob,
}

/// Compiles `pattern`, leaving aside any `!` at its start and any `/` at its end.
pub fn compile(pattern: &str) -> Result<CompiledPattern> {
    reject_windows_separators(pattern)?;
    let glob = translate(pattern)?;
    Ok(CompiledPattern {
        itself: build(&glob, pattern)?,
        contents: build(&format!("{glob}/**"), pattern)?,
    })
}

/// A pattern that matches the file name `name` literally, as far as a policy can express that.
pub fn literal_glob(name: &str) -> String {
    name.chars().map(literal_character).collect()
}

fn literal_character(character: char) -> String {
    match character {
        '*' | '?' | '[' | '{' | '}' => format!("[{character}]"),
        '!' => "\\!".to_owned(),
        // A policy has no way to write these, so only a wildcard matches them.
        '\\' | char::REPLACEMENT_CHARACTER => "*".to_owned(),
        _ if comes_from_yaml_escape(character) => "*".to_owned(),
        _ => character.to_string(),
    }
}

fn translate(pattern: &str) -> Result<String> {
    let path = pattern
        .strip_prefix('!')
        .unwrap_or(pattern)
        .trim_end_matches('/');
    // A pattern without a slash matches at any depth.
    let prefix = if path.contains('/') { "" } else { "**/" };
    let path = path.trim_start_matches("./").trim_start_matches('/');
    if path.is_empty() || path.split('/').any(|name| name == "..") {
        let message = format!("the glob {pattern:?} names nothing inside the repository");
        return Err(Error::new(message).with_hint(
            "write it from the repository's root, as in \"docs/**\"; \"**\" means every file",
        ));
    }
    let mut names: Vec<String> = path.split('/').map(exclude_slash_from_classes).collect();
    // To git, a last `**` is one name or more. To `globset`, `a/**/**` would also match `a/file`.
    if names.last().is_some_and(|name| name == "**") {
        names.push("*".to_owned());
    }
    Ok(format!("{prefix}{}", names.join("/")))
}

/// Turns each class such as `[!a]` into `[!a/]`, since `globset` would let it match a slash.
fn exclude_slash_from_classes(name: &str) -> String {
    let mut glob = String::new();
    let mut rest = name;
    while let Some(open) = rest.find('[') {
        let is_negated = rest[open + 1..].starts_with(['!', '^']);
        let first_member = if is_negated { open + 2 } else { open + 1 };
        // The first member may itself be a `]`.
        let Some(close) = (first_member + 1..rest.len()).find(|&at| rest.as_bytes()[at] == b']')
        else {
            break;
        };
        let is_escaped = rest[..open].ends_with('\\');
        let (done, later) = rest.split_at(if is_escaped { open + 1 } else { close });
        glob += done;
        // After a `-`, the slash would become the end of a range.
        if is_negated && !is_escaped && !glob.ends_with('-') {
            glob.push('/');
        }
        rest = later;
    }
    glob + rest
}

/// Builds `glob`. An error speaks of the `pattern` that the user wrote.
fn build(glob: &str, pattern: &str) -> Result<Glob> {
    let built = GlobBuilder::new(glob)
        .literal_separator(true)
        .backslash_escape(true)
        .build();
    built.map_err(|cause| bad_glob(pattern, cause.kind()))
}

fn bad_glob(pattern: &str, cause: &ErrorKind) -> Error {
    let hint = match cause {
        ErrorKind::UnclosedClass => {
            format!("did you mean \"{pattern}]\"? For a literal [ write [[]")
        }
        ErrorKind::UnclosedAlternates => {
            format!("did you mean \"{pattern}}}\"? For a literal {{ write [{{]")
        }
        _ => "globs read as in .gitignore: *, **, ?, [a-z], and also {one,other}".to_owned(),
    };
    Error::new(format!("bad glob {pattern:?}: {cause}")).with_hint(hint)
}

/// `docs\*.md` is a valid glob for the one file `docs*.md`, but it is almost surely a Windows path.
fn reject_windows_separators(pattern: &str) -> Result<()> {
    if pattern.contains(comes_from_yaml_escape) {
        let message = format!(
            "the glob {pattern:?} holds a control character, as a backslash in double quotes makes"
        );
        return Err(Error::new(message).with_hint(
            "separate folders with /, on Windows too; * matches such a character in a name",
        ));
    }
    let mut after_backslashes = pattern.split('\\').skip(1);
    if after_backslashes.all(|rest| rest.starts_with(ESCAPABLE)) {
        return Ok(());
    }
    let message =
        format!("the backslash in the glob {pattern} could be a folder separator or an escape");
    let with_slashes = pattern.replace('\\', "/");
    let hint = format!("did you mean \"{with_slashes}\"? For a literal * write [*]");
    Err(Error::new(message).with_hint(hint))
}

/// Whether YAML makes `character` from a backslash in double quotes, like the `\a` in `"src\auth"`.
fn comes_from_yaml_escape(character: char) -> bool {
    character.is_control() || matches!(character, '\u{a0}' | '\u{2028}' | '\u{2029}')
}
