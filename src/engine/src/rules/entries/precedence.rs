//! Tells which new entries must go above or below the other side's additions, whatever order the
//! list has otherwise.

use bstr::ByteSlice;

use super::members::{Member, Members};
use crate::Side;
use crate::syntax::{Entry, Language, Role, SiblingRun};

/// How far up an entry must go. An earlier variant goes above a later one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// The `#!` line, which works only as the first line.
    Shebang,
    /// Something that works only at the top of a file, such as a licence, a docstring or
    /// `"use client"`.
    Header,
    Usual,
    /// Something that changes the meaning of entries that are put below it, such as a heading, a
    /// table, a label or a fallback.
    Last,
}

pub fn precedence(members: &Members, member: &Member, side: Side) -> Precedence {
    let entry = member.entry;
    let run = members.runs.side(side);
    let first_line = members.texts.side(side).line(entry.head).trim_ascii();
    if member.lines.start == 0 && member.text.starts_with(b"#!/") {
        Precedence::Shebang
    } else if must_be_last(members.language, entry, first_line, run) {
        Precedence::Last
    } else if opens_file(member, run)
        || starts_with_any(first_line, members.language.fixed_lines.first)
    {
        Precedence::Header
    } else {
        Precedence::Usual
    }
}

fn must_be_last(language: &Language, entry: &Entry, first_line: &[u8], run: &SiblingRun) -> bool {
    match entry.role {
        Role::Section => true,
        // The `exports` of a package.json are tried in order, and `default` always matches.
        Role::Key if entry.name == "default" => {
            run.parents.iter().any(|parent| parent.name == "exports")
        }
        // `[table]` starts a table, but `[key]: value` is an ordinary key.
        Role::Key => first_line.starts_with(b"[") && !first_line.contains_str("]:"),
        Role::Ordered => {
            let is_label = language
                .fixed_lines
                .labels
                .iter()
                .any(|label| first_line == label.as_bytes());
            is_label || starts_with_any(first_line, language.fixed_lines.last)
        }
        Role::Import | Role::Declaration | Role::Bullet | Role::Comment => false,
    }
}

/// Whether the entry is among the comments and statements that a file starts with, or has the
/// file's first comment attached to it.
fn opens_file(member: &Member, run: &SiblingRun) -> bool {
    let entry = member.entry;
    let has_first_comment = member.lines.start == 0 && entry.head > 0;
    let mut above = run
        .siblings
        .iter()
        .take_while(|above| above.lines.start < entry.lines.start);
    run.parents.is_empty()
        && above.all(is_comment_or_statement)
        && (is_comment_or_statement(entry) || has_first_comment)
}

fn is_comment_or_statement(entry: &Entry) -> bool {
    matches!(entry.role, Role::Comment | Role::Ordered)
}

fn starts_with_any(line: &[u8], starts: &[&str]) -> bool {
    starts.iter().any(|start| line.starts_with_str(start))
}
