//! Lowers the format version of Cargo.lock.
//!
//! Cargo raises the version whenever it writes the file, and an older cargo cannot read the result.
//! Versions 2, 3 and 4 differ only in how they write a git source, so the raise can be undone.

use super::file::{GIT_SOURCE, PACKAGE};
use crate::lock::outline::first_value;

/// The version at the top of the file. Version 2 states none.
pub fn stated_in(text: &str) -> Option<&str> {
    first_value(text.split(PACKAGE).next()?, "version")
}

/// Converts `text` from version 3 or 4 to the lower `version`. `None` if only cargo could.
pub fn lowered(text: &str, version: &str) -> Option<String> {
    let written = stated_in(text)?;
    let statement = format!("version = {written}\n\n");
    match (written, version) {
        ("4", "3") => {
            let text = text.replacen(&statement, "version = 3\n\n", 1);
            text.split_inclusive('\n')
                .map(with_plain_git_reference)
                .collect()
        }
        // Version 2 leaves out `branch=master`, so its git sources cannot be derived from the text.
        ("3" | "4", "2") if !text.contains(GIT_SOURCE) => Some(text.replacen(&statement, "", 1)),
        _ => None,
    }
}

/// Version 4 writes the branch `fix/a` as `?branch=fix%2Fa`, and version 3 writes it as it is.
fn with_plain_git_reference(line: &str) -> Option<String> {
    match line.split_once('?') {
        Some((address, query)) if line.contains(GIT_SOURCE) => {
            Some(format!("{address}?{}", percent_decoded(query)?))
        }
        _ => Some(line.to_owned()),
    }
}

/// Returns `None` if a `%` has no two hex digits after it, or if the result is not UTF-8.
fn percent_decoded(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut decoded = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        decoded.push(u8::from_str_radix(digits, 16).ok()?);
        decoded.extend(rest.bytes());
    }
    String::from_utf8(decoded).ok()
}

#[cfg(test)]
mod tests {
    use super::lowered;

    fn lock(version: &str, branch: &str) -> String {
        let source = format!("git+https://example.com/a%20b?branch={branch}#1f");
        format!("version = {version}\n\n[[package]]\nname = \"a\"\nsource = \"{source}\"\n")
    }

    #[test]
    fn version_3_spells_a_branch_as_it_is() {
        assert_eq!(
            lowered(&lock("4", "fix%2Fa"), "3"),
            Some(lock("3", "fix/a"))
        );
    }

    #[test]
    fn what_only_cargo_can_convert_is_refused() {
        assert_eq!(lowered(&lock("4", "master"), "2"), None);
        assert_eq!(lowered(&lock("4", "a"), "1"), None);
        assert_eq!(lowered(&lock("5", "a"), "4"), None);
    }
}
