//! Tells when a version is a label, which says what a text is about or when something happened.
//!
//! `## 1.2.0` heads the changes of that release, and `@since 1.2.0` states a fact. If the sides
//! disagree about such a version, the higher one is no more likely to be true.

use bstr::ByteSlice;

use super::recognise::{VersionInLine, is_manifest};
use crate::rules::LineConflict;
use crate::syntax::{Family, Role, words};

/// After one of these, in lower case, a version is the one in which something happened.
const NOTES: &[&str] = &[
    "since",
    "deprecated",
    "obsolete",
    "introduced",
    "versionadded",
    "versionchanged",
    "versionremoved",
    "added in",
    "changed in",
    "fixed in",
    "new in",
    "released in",
    "removed in",
    "as of",
];

/// `found` is a version in the base's line.
pub fn is_label(conflict: &LineConflict, found: &VersionInLine) -> bool {
    is_heading(conflict, found) || is_link_label(conflict, found) || is_note(conflict, found)
}

fn is_heading(conflict: &LineConflict, found: &VersionInLine) -> bool {
    let file = conflict.file;
    match (file.language.family, file.outlines) {
        (Family::Prose, Some(outlines)) => {
            let innermost = outlines.base.around(conflict.span.base.start).last();
            innermost.is_some_and(|entry| entry.role == Role::Section)
        }
        // AsciiDoc, RDoc and HTML.
        (Family::Unknown, _) => matches!(
            found.before().trim_ascii_start(),
            [b'=', b'=' | b' ', ..] | [b'<', b'h', b'1'..=b'6', ..]
        ),
        _ => false,
    }
}

/// `[1.2.0]: …` and `.. _v1.2.0:` are labels. A version in the link's target is not.
fn is_link_label(conflict: &LineConflict, found: &VersionInLine) -> bool {
    let before = found.before();
    let is_in_brackets = before.starts_with(b"[") && before.find_byteset(b"]!").is_none();
    let is_in_target_name = before.starts_with(b".. _") && !before.contains(&b':');
    conflict.file.language.family == Family::Prose && (is_in_brackets || is_in_target_name)
}

fn is_note(conflict: &LineConflict, found: &VersionInLine) -> bool {
    // A package can be called `deprecated`.
    if is_manifest(conflict.file.path) || matches!(found.operator(), [_, _, ..] | b"^" | b"~") {
        return false;
    }
    let before = found.before().to_ascii_lowercase().replace("_", " ");
    let sentence = format!(" {} ", bstr::join(" ", words(&before)).as_bstr());
    NOTES
        .iter()
        .any(|note| sentence.contains(&format!(" {note} ")))
}
