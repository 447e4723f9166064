//! What must stand above or below the other side's additions, whatever order they have otherwise.

use bstr::ByteSlice;

use super::members::{Member, Members};
use crate::Side;
use crate::syntax::{Entry, Role};

/// How the lines start that work only above the imports.
const HEADERS: [&str; 2] = ["from __future__ ", "#define _"];
/// The lines that apply to all that follows them.
const LABELS: [&str; 4] = ["private", "protected", "public", "module_function"];
/// How the lines start that see only what is above them: a main block, an exception in `.gitignore`.
const CLOSERS: [&str; 2] = ["if __name__ ==", "!"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Shebang,
    /// A licence, a docstring, `"use client"`: what has its meaning only at the top of a file.
    Header,
    Usual,
    /// A heading, a table, a label, a fallback: it would claim or miss whatever is put below it.
    Last,
}

pub fn precedence(members: &Members, member: &Member, side: Side) -> Precedence {
    let (entry, run) = (member.entry, members.runs.side(side));
    let head = members.texts.side(side).line(entry.head).trim_ascii();
    let starts_with = |starts: &[&str]| starts.iter().any(|start| head.starts_with_str(start));
    let is_loose = |entry: &Entry| matches!(entry.role, Role::Comment | Role::Ordered);
    let mut above = run
        .siblings
        .iter()
        .take_while(|above| above.lines.start < entry.lines.start);
    let has_top_comment = entry.lines.start == 0 && entry.head > 0;
    let opens_file =
        run.parents.is_empty() && above.all(is_loose) && (is_loose(entry) || has_top_comment);
    let is_last = match entry.role {
        Role::Section => true,
        Role::Key if entry.name == "default" => {
            run.parents.iter().any(|parent| parent.name == "exports")
        }
        Role::Key => head.starts_with(b"[") && !head.contains_str("]:"),
        Role::Ordered => {
            starts_with(&CLOSERS) || LABELS.iter().any(|label| head == label.as_bytes())
        }
        _ => false,
    };
    if entry.lines.start == 0 && member.text.starts_with(b"#!/") {
        Precedence::Shebang
    } else if is_last {
        Precedence::Last
    } else if opens_file || starts_with(&HEADERS) {
        Precedence::Header
    } else {
        Precedence::Usual
    }
}
