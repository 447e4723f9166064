//! Tells when it does not matter whose new statements or items come first.
//!
//! In general it does, so this knows only a few kinds of addition that cannot affect each other.

use bstr::ByteSlice;

use super::additions::Additions;
use super::members::{Member, Members};
use crate::Side;
use crate::syntax::scope::{Mention, Scopes};
use crate::syntax::{Role, has_words, is_one_of, name_parts, words};

/// A function whose name starts with one of these words enters something in a table, or only checks.
const REGISTERING_VERBS: &[&str] = &[
    "add", "register", "bind", "put", "set", "define", "assert", "expect", "require", "given",
    "when", "then",
];

/// What is registered under one of these words runs or is shown in the order of the calls.
const SEQUENCE_WORDS: &[&str] = &[
    "middleware",
    "filter",
    "handler",
    "interceptor",
    "listener",
    "hook",
    "plugin",
    "step",
    "stage",
    "pipeline",
    "chain",
    "migration",
    "layer",
    "task",
    "rule",
    "route",
    "path",
    "widget",
    "child",
    "view",
    "column",
    "row",
    "line",
    "item",
    "first",
    "last",
    "next",
    "all",
];

/// A `case` that ends with one of these does not run into the next.
const CASE_ENDS: [&[u8]; 4] = [b"break", b"return", b"throw", b"continue"];

/// Whether the additions of both sides mean the same in either order.
pub fn are_independent<'a>(members: &Members<'a>, additions: &Additions<'a>) -> bool {
    let Some(scopes) = members.scopes else {
        return false;
    };
    let [ours, theirs] =
        Side::BOTH.map(|side| statements(members, additions, side, *scopes.side(side)));
    ours.iter()
        .all(|our| theirs.iter().all(|their| our.commutes_with(their)))
}

/// One added entry, as far as it matters for the order.
struct Statement<'a> {
    kind: StatementKind<'a>,
    names: Vec<Mention<'a>>,
}

/// What an added entry does.
enum StatementKind<'a> {
    /// It is a function, a type or the like, whose place has no meaning.
    Declaration,
    /// It gives a value to a variable or a field, and calls nothing but constructors.
    Assignment,
    /// It calls the same registering function as its neighbours, with this first argument.
    Registration(&'a [u8]),
    /// It is a `case` or a match arm for this constant, and does not run into the next.
    Case(&'a [u8]),
    /// Anything else.
    Other,
}

fn statements<'a>(
    members: &Members<'a>,
    additions: &Additions<'a>,
    side: Side,
    scopes: Scopes<'a>,
) -> Vec<Statement<'a>> {
    let text = members.texts.side(side);
    let added = additions
        .by(side)
        .iter()
        .filter(|member| member.entry.role != Role::Comment);
    let read = added.map(|member| {
        let lines = member.entry.head..member.entry.lines.end;
        let code = text.slice(lines.clone()).trim_ascii();
        let names = scopes.mentions_in(text.bytes_of(lines));
        let kind = if member.is_unordered {
            StatementKind::Declaration
        } else if let Some(constant) = case_constant(member, code) {
            StatementKind::Case(constant)
        } else if member.entry.key.is_empty() && is_plain_assignment(code, &names, text.bytes) {
            StatementKind::Assignment
        } else if let Some(argument) = registered_by(members, code) {
            StatementKind::Registration(argument)
        } else {
            StatementKind::Other
        };
        Statement { kind, names }
    });
    read.collect()
}

impl Statement<'_> {
    fn commutes_with(&self, other: &Self) -> bool {
        use StatementKind::{Assignment, Case, Declaration, Other, Registration};
        match (&self.kind, &other.kind) {
            (Case(one), Case(other)) | (Registration(one), Registration(other)) => one != other,
            (Case(_) | Other, _) | (_, Case(_) | Other) => false,
            (Assignment | Declaration | Registration(_), _) => {
                !self.sets_a_name_of(other) && !other.sets_a_name_of(self)
            }
        }
    }

    fn sets_a_name_of(&self, other: &Self) -> bool {
        // What a function declares inside is its own.
        let own_count = if matches!(self.kind, StatementKind::Declaration) {
            1
        } else {
            usize::MAX
        };
        let mut set = self
            .names
            .iter()
            .filter(|name| name.definition().is_some())
            .take(own_count);
        set.any(|set| other.names.iter().any(|name| name.name == set.name))
    }
}

/// The constant that a `case` or a match arm is for. `None` if it can overlap with another.
fn case_constant<'a>(member: &Member, code: &'a [u8]) -> Option<&'a [u8]> {
    let first_line = code.lines().next()?;
    let pattern = match first_line.strip_prefix(b"case ") {
        Some(rest) => {
            let last_line = code.lines().rfind(|line| has_words(line))?;
            let falls_through = code.ends_with(b":")
                || (code.contains(&b';')
                    && !words(last_line).any(|word| CASE_ENDS.contains(&word)));
            rest.split_once_str(":").filter(|_| !falls_through)?.0
        }
        None => first_line.split_once_str("=>")?.0,
    };
    let constant = pattern[..pattern.find_byteset(b"({").unwrap_or(pattern.len())].trim_ascii();
    let name = words(constant).last()?;
    let is_constant =
        constant.find_byteset(b"\"'").is_some() || (!name[0].is_ascii_lowercase() && name != b"_");
    let can_overlap = pattern.find_byteset(b"<>=|,!").is_some()
        || constant.contains_str("..")
        || words(pattern).any(|word| word == b"if");
    (!member.entry.key.is_empty() && is_constant && !can_overlap).then_some(constant)
}

fn is_plain_assignment(code: &[u8], names: &[Mention], source: &[u8]) -> bool {
    let calls_function = |name: &Mention| {
        source
            .get(name.bytes.end)
            .is_some_and(|next| b"(!".contains(next))
            && !name.name[0].is_ascii_uppercase()
    };
    // The assignment must be the whole statement, and not a part of an `if`, say. An item of a list
    // of parameters looks the same, but its place matters.
    let assignment = names
        .iter()
        .find_map(Mention::definition)
        .and_then(|bytes| source.get(bytes.clone()));
    let is_whole =
        assignment.is_some_and(|assignment| code.starts_with(assignment)) && !code.ends_with(b",");
    is_whole
        && code.contains_str("= ")
        && !names.iter().any(calls_function)
        && !words(code).any(|word| matches!(word, b"await" | b"yield"))
}

/// The first argument, if `code` calls a registering function that an old sibling calls too.
fn registered_by<'a>(members: &Members, code: &'a [u8]) -> Option<&'a [u8]> {
    let (callee, arguments) = code.split_at(code.find_byteset(b"( ")?);
    let is_listed =
        |list: &[&str], part: &Vec<u8>| is_one_of(part.strip_suffix(b"s").unwrap_or(part), list);
    let function = name_parts(words(callee).last()?);
    // A bare `add` appends to a list, and an argument without a dash is a positional one.
    let is_in_sequence = name_parts(callee)
        .iter()
        .any(|part| is_listed(SEQUENCE_WORDS, part))
        || function == [b"add"]
        || (function.last()? == b"argument" && !arguments.contains_str("-"));
    let registers = is_listed(REGISTERING_VERBS, function.first()?) && !is_in_sequence;

    let base = &members.texts.base;
    let mut old_siblings = members
        .runs
        .base
        .siblings
        .iter()
        .map(|entry| base.line(entry.head).trim_ascii());
    let has_old_sibling = old_siblings.any(|line| {
        line.strip_prefix(callee)
            .is_some_and(|rest| rest.first() == arguments.first())
    });
    let first_argument =
        arguments[..arguments.find_byteset(b",\n").unwrap_or(arguments.len())].trim_ascii();
    (registers && has_old_sibling && first_argument.len() > 1).then_some(first_argument)
}
