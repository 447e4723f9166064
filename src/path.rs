//! Paths as git stores them: bytes, relative to the root of the work tree, with `/` between names.
//!
//! A file name need not be valid UTF-8, and `std::path::Path` differs between systems. So paths stay
//! in this form until a file is opened or a path is printed.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A path inside a repository. The empty path is the root.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RepoPath(Vec<u8>);

impl RepoPath {
    pub fn new(bytes: impl Into<Vec<u8>>) -> Self {
        Self(bytes.into())
    }

    /// Resolves `.` and `..` in `relative` against this folder; `None` if it climbs out of the root.
    pub fn resolve(&self, relative: &[u8]) -> Option<Self> {
        let mut names: Vec<&[u8]> = self.names().collect();
        for name in relative.split(|&byte| byte == b'/' || (cfg!(windows) && byte == b'\\')) {
            match name {
                b"" | b"." => {}
                b".." => {
                    names.pop()?;
                }
                name => names.push(name),
            }
        }
        Some(Self(names.join(&b'/')))
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The path as text, for matching names and extensions. Invalid UTF-8 is replaced, so the result
    /// may not name the file any more. To show a path, use `Display`.
    pub fn to_lossy(&self) -> Cow<'_, str> {
        self.0.to_str_lossy()
    }

    pub fn is_root(&self) -> bool {
        self.0.is_empty()
    }

    /// The names of the folders and of the file: `a`, `b` and `c.rs` for `a/b/c.rs`.
    pub fn names(&self) -> impl DoubleEndedIterator<Item = &[u8]> {
        self.0
            .split(|&byte| byte == b'/')
            .filter(|name| !name.is_empty())
    }

    pub fn file_name(&self) -> &[u8] {
        self.names().next_back().unwrap_or_default()
    }

    /// What follows the last dot of the file name. A name such as `.gitignore` has no extension.
    pub fn extension(&self) -> Option<&[u8]> {
        let (stem, extension) = self.file_name().rsplit_once_str(".")?;
        (!stem.is_empty()).then_some(extension)
    }

    /// The folder that holds this path. The root is its own folder.
    pub fn folder(&self) -> Self {
        match self.0.rsplit_once_str("/") {
            Some((folder, _)) => Self::new(folder),
            None => Self::default(),
        }
    }

    /// The folders that hold this path, from the nearest up to the root.
    pub fn folders(&self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self.folder()), |folder| {
            (!folder.is_root()).then(|| folder.folder())
        })
    }

    pub fn join(&self, name: impl AsRef<[u8]>) -> Self {
        if self.is_root() {
            Self::new(name.as_ref())
        } else {
            Self([&self.0, &b"/"[..], name.as_ref()].concat())
        }
    }

    /// Whether this is `folder` or lies in it.
    pub fn is_within(&self, folder: &Self) -> bool {
        match self.0.strip_prefix(folder.as_bytes()) {
            Some(rest) => folder.is_root() || rest.is_empty() || rest.starts_with(b"/"),
            None => false,
        }
    }

    /// This path as it would be typed in `folder`, such as `../c/d`.
    pub fn relative_to(&self, folder: &Self) -> Self {
        let shared = self
            .names()
            .zip(folder.names())
            .take_while(|(own, other)| own == other)
            .count();
        let levels_up = folder.names().count() - shared;
        let mut names: Vec<&[u8]> = vec![b".."; levels_up];
        names.extend(self.names().skip(shared));
        Self(names.join(&b'/'))
    }

    /// Whether writing here stays inside the work tree and out of the git directory.
    pub fn is_safe(&self) -> bool {
        let is_plain = |name: &[u8]| {
            !matches!(name, b"" | b"." | b"..") && !name.eq_ignore_ascii_case(b".git")
        };
        let has_windows_syntax = cfg!(windows) && self.0.find_byteset(b"\\:").is_some();
        !self.0.contains(&0)
            && !has_windows_syntax
            && self.0.split(|&byte| byte == b'/').all(is_plain)
    }

    /// The path in the system's form, still relative to the root.
    pub fn to_path(&self) -> Cow<'_, Path> {
        self.0.to_path_lossy()
    }

    /// Where the file is on disk, if the work tree is at `root`.
    pub fn under(&self, root: &Path) -> PathBuf {
        root.join(self.to_path())
    }

    /// The path in double quotes with C-style escapes, as git prints unusual names. Git's commands
    /// that read one path on each line accept this form.
    pub fn quoted(&self) -> String {
        let mut quoted = String::from('"');
        for (start, end, character) in self.0.char_indices() {
            match character {
                '"' | '\\' => quoted.extend(['\\', character]),
                '\n' => quoted.push_str("\\n"),
                '\t' => quoted.push_str("\\t"),
                _ if character.is_control() || character == char::REPLACEMENT_CHARACTER => {
                    for byte in &self.0[start..end] {
                        let _ = write!(quoted, "\\{byte:03o}");
                    }
                }
                _ => quoted.push(character),
            }
        }
        quoted + "\""
    }

    /// The reverse of [`Self::quoted`]; `None` if `text` is not in that form.
    fn unquote(text: &str) -> Option<Self> {
        let mut rest = text.strip_prefix('"')?.strip_suffix('"')?.bytes();
        let mut bytes = Vec::new();
        while let Some(byte) = rest.next() {
            if byte == b'\\' {
                bytes.push(read_escape(&mut rest)?);
            } else {
                bytes.push(byte);
            }
        }
        Some(Self(bytes))
    }

    /// The path as one word for a POSIX shell, for commands that the user is told to type.
    pub fn shell_word(&self) -> String {
        let shown = self.to_string();
        if shown.starts_with('"') {
            // The name has escapes, which a shell understands only in `$'…'`.
            let inner = &shown[1..shown.len() - 1];
            format!("$'{}'", inner.replace('\'', "\\'"))
        } else {
            crate::words::shell_word(&shown)
        }
    }
}

/// Reads what follows a backslash in a quoted path, and returns the byte that it stands for.
fn read_escape(rest: &mut impl Iterator<Item = u8>) -> Option<u8> {
    match rest.next()? {
        b'n' => Some(b'\n'),
        b't' => Some(b'\t'),
        first @ b'0'..=b'3' => {
            let octal_digits = [first, rest.next()?, rest.next()?];
            u8::from_str_radix(octal_digits.to_str().ok()?, 8).ok()
        }
        other => Some(other),
    }
}

/// Safe for a terminal: a name with control characters or invalid UTF-8 is quoted as git does it.
impl fmt::Display for RepoPath {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.0.to_str() {
            Ok("") => out.pad("."),
            Ok(text) if !text.starts_with('"') && !text.contains(char::is_control) => out.pad(text),
            _ => out.pad(&self.quoted()),
        }
    }
}

impl fmt::Debug for RepoPath {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.quoted())
    }
}

/// A JSON string can hold any UTF-8, so most paths are written as they are. A path is quoted if it is
/// not UTF-8, or if it would be mistaken for a quoted one when it is read back.
impl Serialize for RepoPath {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.to_str() {
            Ok(text) if Self::unquote(text).is_none() => serializer.serialize_str(text),
            _ => serializer.serialize_str(&self.quoted()),
        }
    }
}

impl<'de> Deserialize<'de> for RepoPath {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Ok(Self::unquote(&text).unwrap_or_else(|| Self::new(text)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn any_name_survives_json(bytes in proptest::collection::vec(proptest::sample::select(b"a\"\\\n0\xff\xc3\xa9\x1b".to_vec()), 0..8)) {
            let path = RepoPath::new(bytes);
            let json = serde_json::to_string(&path).unwrap();
            assert_eq!(serde_json::from_str::<RepoPath>(&json).unwrap(), path);
        }
    }

    #[test]
    fn relative_paths_cannot_leave_the_root() {
        let folder = RepoPath::new("a/b");
        assert_eq!(folder.resolve(b"../c/./d"), Some(RepoPath::new("a/c/d")));
        assert_eq!(folder.resolve(b"../../.."), None);
        assert_eq!(
            RepoPath::new("a/c/d").relative_to(&folder),
            RepoPath::new("../c/d")
        );
    }

    #[test]
    fn only_plain_paths_are_safe_to_write() {
        for path in ["", "/etc/x", "a/../b", ".git/config", "a/.GIT/x"] {
            assert!(!RepoPath::new(path).is_safe(), "{path}");
        }
        assert!(RepoPath::new("-a b/.gitignore").is_safe());
    }
}
