//! Finds names that one side's new lines rely on, and that the other side removed or gave another
//! meaning.

use std::collections::{BTreeMap, HashSet};

use super::{AuditFinding, OutlinedText};
use crate::reason::{Excerpt, FileFault};
use crate::syntax::imports::imported_names;
use crate::syntax::{Family, Language, Role, TokenKind, words};
use crate::{Side, Sides};

/// Finds uses of names that the base declares or imports, and that the result no longer does.
pub fn removed_names(
    language: &Language,
    inputs: Sides<OutlinedText>,
    result: OutlinedText,
) -> Vec<AuditFinding> {
    if language.family != Family::Code {
        return Vec::new();
    }
    let gone = &declared_names(inputs.base) - &declared_names(result);
    let used = uses(language, result, &gone);
    if used.is_empty() {
        return Vec::new();
    }
    let mut findings = Vec::new();
    for side in Side::BOTH {
        let kept: HashSet<_> = uses(language, *inputs.side(side), &gone)
            .into_iter()
            .map(|(name, _)| name)
            .collect();
        let mut dangling: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &(name, line) in &used {
            if !kept.contains(name) {
                dangling.entry(name).or_default().push(line);
            }
        }
        findings.extend(dangling.into_iter().map(|(name, lines)| AuditFinding {
            fault: FileFault::RemovedName {
                remover: side,
                name: Excerpt::of(name),
            },
            lines,
        }));
    }
    findings
}

fn declared_names(document: OutlinedText<'_>) -> HashSet<&[u8]> {
    let names = document.outline.all().flat_map(|entry| match entry.role {
        Role::Import => imported_names(document.text.slice(entry.head..entry.lines.end)),
        Role::Declaration => vec![entry.name.trim_start_matches('$').as_bytes()],
        _ => Vec::new(),
    });
    names.collect()
}

/// Each use in the code of one of `names`, with its line.
fn uses<'a>(
    language: &Language,
    document: OutlinedText<'a>,
    names: &HashSet<&[u8]>,
) -> Vec<(&'a [u8], usize)> {
    let lines = document
        .text
        .lines()
        .enumerate()
        .filter(|(_, line)| !names.is_empty() && words(line).any(|word| names.contains(word)));
    let code = lines.filter(|(at, line)| {
        !document.outline.is_verbatim(*at) && !line.trim_ascii_start().starts_with(b"* ")
    });
    let tokens = code.flat_map(|(at, line)| {
        language
            .tokens(line)
            .into_iter()
            .map(move |token| (token, at))
    });
    let used = tokens
        .filter(|(token, _)| !token.in_comment)
        .flat_map(|(token, at)| {
            let found = match token.kind {
                TokenKind::Word => vec![token.text.strip_prefix(b"$").unwrap_or(token.text)],
                TokenKind::Quoted => interpolated(token.text).collect(),
                TokenKind::Mark => Vec::new(),
            };
            found.into_iter().map(move |name| (name, at))
        });
    used.filter(|(name, _)| names.contains(name)).collect()
}

/// The names after a `{` or a `$` in a string.
fn interpolated(string: &[u8]) -> impl Iterator<Item = &[u8]> {
    let places = string.split(|byte| b"{$".contains(byte)).skip(1);
    places.filter_map(|rest| words(rest).next().filter(|name| rest.starts_with(name)))
}

/// Finds names that one side imports and the other declares.
pub fn imported_and_declared(
    inputs: Sides<OutlinedText>,
    result: OutlinedText,
) -> Vec<AuditFinding> {
    let mut clashes = import_clashes(result);
    for side in Side::BOTH {
        if !clashes.is_empty() {
            let known = import_clashes(*inputs.side(side));
            clashes.retain(|name, _| !known.contains_key(name));
        }
    }
    let findings = clashes.into_iter().map(|(name, lines)| AuditFinding {
        lines: lines.to_vec(),
        fault: FileFault::ImportedAndDeclared(Excerpt::of(name)),
    });
    findings.collect()
}

/// Each name that a version both imports and declares, with the lines of the two.
fn import_clashes(document: OutlinedText<'_>) -> BTreeMap<&[u8], [usize; 2]> {
    let with_role = |role| {
        document
            .outline
            .entries
            .iter()
            .filter(move |entry| entry.role == role)
    };
    let imports = with_role(Role::Import).flat_map(|entry| {
        let names = imported_names(document.text.slice(entry.head..entry.lines.end));
        names.into_iter().map(|name| (name, entry.head))
    });
    let imports: BTreeMap<_, _> = imports.collect();
    // An `impl` or a method has more in its key than the name, and declares no such name.
    let declarations = with_role(Role::Declaration).filter(|entry| entry.key == entry.name);
    let clashes = declarations.filter_map(|entry| {
        let (name, line) = imports.get_key_value(entry.name.as_bytes())?;
        Some((*name, [*line, entry.head]))
    });
    clashes.collect()
}
