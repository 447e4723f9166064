//! What must stand above or below the other side's additions, whatever order they have otherwise.

use bstr::ByteSlice;

use super::members::{Member, Members};
use crate::Side;
use crate::syntax::{Entry, Language, Role};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Shebang,
    /// A licence, a docstring, `"use client"`: what has its meaning only at the top of a file.
    Header,
    Usual,
    /// A heading, a table, a label, a fallback: it would claim or miss whatever is put below it.
    Last,
}

pub fn precedence(
    language: &Language,
    members: &Members,
    member: &Member,
    side: Side,
) -> Precedence {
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
            starts_with(language.fixed_lines.last)
                || language
                    .fixed_lines
                    .labels
                    .iter()
                    .any(|label| head == label.as_bytes())
        }
        _ => false,
    };
    if entry.lines.start == 0 && member.text.starts_with(b"#!/") {
        Precedence::Shebang
    } else if is_last {
        Precedence::Last
    } else if opens_file || starts_with(language.fixed_lines.first) {
        Precedence::Header
    } else {
        Precedence::Usual
    }
}
