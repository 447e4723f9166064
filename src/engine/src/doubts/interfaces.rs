//! Tells which changes to a declaration matter to the code that uses it, or that is inside it.

use bstr::ByteSlice;

use super::edit::{Edit, TokenChange, code_tokens};
use super::merged_file::{MergedFile, PlacedChange, SegmentDoubt};
use crate::reason::{Doubt, Excerpt};
use crate::syntax::calls::CONSTRUCTORS;
use crate::syntax::scope::{Function, Mention, Owner, Scopes};
use crate::syntax::{is_one_of, words};

/// Keywords that say who may use a declaration or override it, and not how it is used.
const HARMLESS_KEYWORDS: &[&str] = &[
    "pub",
    "crate",
    "super",
    "public",
    "protected",
    "private",
    "internal",
    "export",
    "inline",
    "override",
    "virtual",
    "open",
    "sealed",
    "(",
    ")",
];

/// Whether a change inside the function or the type `declared` can break the new use `used`.
pub fn breaks_use(
    file: &MergedFile,
    scopes: Scopes,
    declared: &Mention,
    used: &Mention,
    placed: &PlacedChange,
) -> bool {
    let Some(declaration) = declared.declaration() else {
        return false;
    };
    let change = placed.change;
    if change.touches(&declared.bytes) && !change.bytes.is_empty() {
        // The declaration is new or renamed, so the use was not written for an older form of it.
        return false;
    }
    let source = file.text().bytes;
    let after_use = source
        .get(used.bytes.end..)
        .unwrap_or_default()
        .trim_ascii_start();
    let function = scopes.function_at(change.bytes.start);

    if change.bytes.start < declaration.head.end {
        let is_attribute =
            file.text().line_at(change.bytes.start) < file.text().line_at(declared.bytes.start);
        let is_called = matches!(after_use, [b'(' | b'<' | b'!', ..]) || function.is_some();
        return is_called && !is_attribute && alters_signature(scopes, change);
    }
    let is_constructed = matches!(after_use, [b'(' | b'{', ..] | [b'=', b' ', b'{', ..])
        || after_use.starts_with(b".new");
    match function.filter(|function| function.whole.start >= declaration.whole.start) {
        Some(function) if function.whole.start == declaration.whole.start => {
            changes_shape_of_result(file, placed.edit)
        }
        Some(method) => {
            is_constructed
                && is_constructor(source, &method, declared.name)
                && change.touches(&method.parameters)
                && alters_signature(scopes, change)
        }
        None => {
            let line = file.text().line(file.text().line_at(used.bytes.start));
            let is_matched =
                line.contains_str("=>") || line.trim_ascii_start().starts_with(b"case ");
            (is_constructed || is_matched) && adds_required_member(scopes, change)
        }
    }
}

/// Whether the change is to the type or the keywords of a variable, and not to its value.
pub fn changes_type(file: &MergedFile, defined: &Mention, placed: &PlacedChange) -> bool {
    let change = placed.change;
    let Some(code) = defined.definition() else {
        return false;
    };
    let before_change = file
        .text()
        .bytes
        .get(code.start..change.bytes.start)
        .unwrap_or_default();
    let is_in_value =
        before_change.contains(&b'=') || change.added.first().is_some_and(|first| *first == b"=");
    placed.edit.is_in_place()
        && !is_in_value
        && !is_harmless(change)
        && !change.touches(&defined.bytes)
}

/// Finds a new `return`, `await` or `this` in a function whose head the other side changed so that
/// it may no longer fit.
pub fn changed_function_heads(file: &MergedFile) -> Vec<SegmentDoubt> {
    let Some(scopes) = file.scopes else {
        return Vec::new();
    };
    let edits = file.resolved_hunks().flat_map(|hunk| file.edits(hunk));
    let changes = edits.flat_map(|edit| &edit.changes);
    let mut functions: Vec<Function> = changes
        .filter_map(|change| scopes.function_at(change.bytes.start))
        .collect();
    functions.dedup();

    let mut doubts = Vec::new();
    for function in &functions {
        for in_head in file.changes_in(&(function.whole.start..function.body.start)) {
            let Some(keywords) = keywords_that_depend_on(file, scopes, function, &in_head) else {
                continue;
            };
            for in_body in file.changes_in(&function.body) {
                let keyword = in_body
                    .change
                    .added
                    .iter()
                    .flat_map(|token| words(token))
                    .find(|word| keywords.contains(word));
                if let Some(keyword) = keyword
                    && in_body.change.side != in_head.change.side
                    && scopes.function_at(in_body.change.bytes.start).as_ref() == Some(function)
                {
                    let doubt = Doubt::FunctionHeadChanged {
                        changer: in_head.change.side,
                        keyword: Excerpt::of(keyword),
                    };
                    doubts.extend(in_head.part.doubted(doubt.clone()));
                    doubts.extend(in_body.part.doubted(doubt));
                }
            }
        }
    }
    doubts
}

/// The keywords of a function's body whose meaning depends on what a change to its head touches.
fn keywords_that_depend_on(
    file: &MergedFile,
    scopes: Scopes,
    function: &Function,
    placed: &PlacedChange,
) -> Option<&'static [&'static [u8]]> {
    let change = placed.change;
    let removes = |word: &[u8]| change.removed.contains(&word);
    if !placed.edit.is_in_place() {
        None
    } else if removes(b"async") || removes(b"suspend") {
        Some(&[b"await"])
    } else if change.added.contains(&&b"static"[..]) || removes(b"self") {
        Some(&[b"this", b"self"])
    } else {
        let line = file.text().line_at(change.bytes.start);
        let is_attribute = line < file.text().line_at(function.parameters.start);
        let is_in_parameters = change.bytes.start > function.parameters.start
            && change.bytes.start < function.parameters.end;
        // The type of the result stands after the parameters, or else before the name.
        let after_parameters = file
            .text()
            .bytes
            .get(function.parameters.end..function.body.start)
            .unwrap_or_default();
        let is_receiver = change.bytes.start < function.parameters.start
            && words(after_parameters)
                .next()
                .is_some_and(|word| !matches!(word, b"throws" | b"const"));
        let changes_result =
            !is_attribute && !is_receiver && !is_in_parameters && alters_signature(scopes, change);
        changes_result.then_some(&[b"return"])
    }
}

/// Whether a change to the head of a function can make an old call of it wrong.
fn alters_signature(scopes: Scopes, change: &TokenChange) -> bool {
    let is_optional = change.removed.is_empty()
        && change
            .added
            .iter()
            .any(|token| matches!(*token, b"=" | b"?" | b"*" | b"."));
    let renames = change.removed.len() == 1
        && change.added.len() == 1
        && scopes
            .mentions_in(change.bytes.clone())
            .iter()
            .any(|name| name.declaration().is_some());
    !is_optional && !renames && !is_harmless(change)
}

/// Whether a change only says who may use a declaration, or writes down a type that was implied.
fn is_harmless(change: &TokenChange) -> bool {
    let adds_annotation =
        change.removed.is_empty() && matches!(change.added[..], [b":", ..] | [b"-", b">", ..]);
    adds_annotation
        || change
            .tokens()
            .all(|token| is_one_of(token, HARMLESS_KEYWORDS))
}

/// Whether the edit makes a `return` give several values, a list or an object where it did not.
fn changes_shape_of_result(file: &MergedFile, edit: &Edit) -> bool {
    let shape = |line| {
        let tokens: Vec<&[u8]> = code_tokens(file.language, line, 0)
            .iter()
            .map(|code| code.token.text)
            .collect();
        let [b"return", first, ..] = tokens[..] else {
            return None;
        };
        let mut depth = 0;
        let values = tokens.split(|token| {
            depth += i32::from(matches!(*token, b"(" | b"[" | b"{"))
                - i32::from(matches!(*token, b")" | b"]" | b"}"));
            depth == 0 && *token == b","
        });
        Some((
            values.count(),
            matches!(first, b"[" | b"{").then_some(first),
        ))
    };
    matches!((shape(edit.old), shape(edit.new)), (Some(old), Some(new)) if old != new)
}

fn is_constructor(source: &[u8], method: &Function, class: &[u8]) -> bool {
    let head = source
        .get(method.whole.start..method.parameters.start)
        .unwrap_or_default();
    words(head)
        .last()
        .is_some_and(|name| name == class || CONSTRUCTORS.contains(&name))
}

/// Whether the change adds a field that has no default, or a variant.
fn adds_required_member(scopes: Scopes, change: &TokenChange) -> bool {
    let has_default = change
        .added
        .iter()
        .any(|token| matches!(*token, b"=" | b"?" | b"private"));
    let mut names = scopes.mentions_in(change.bytes.clone()).into_iter();
    !has_default
        && change.removed.is_empty()
        && names.any(|name| {
            name.owner == Owner::OwnClass
                && name.declaration().is_some()
                && scopes.function_at(name.bytes.start).is_none()
        })
}
