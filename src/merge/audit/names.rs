//! Finds uses, new on one side, of a name that the other side removed or renamed.

use std::collections::{BTreeMap, HashSet};

use super::{DamageKind, Document, Finding};
use crate::merge::syntax::imports::imported_names;
use crate::merge::syntax::{Family, Language, Role, TokenKind, words};
use crate::merge::text::quoted;
use crate::merge::{Side, Sides};

pub fn removed_names(
    language: &Language,
    inputs: Sides<Document>,
    result: Document,
) -> Vec<Finding> {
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
        findings.extend(dangling.into_iter().map(|(name, lines)| {
            let message = format!(
                "{} uses {}, which {} removed or renamed",
                side.other().name(),
                quoted(name),
                side.name()
            );
            Finding {
                kind: DamageKind::RemovedName,
                lines,
                message,
            }
        }));
    }
    findings
}

fn declared_names(document: Document<'_>) -> HashSet<&[u8]> {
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
    document: Document<'a>,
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
    let used = tokens.filter(|(token, _)| token.kind == TokenKind::Word && !token.in_comment);
    used.map(|(token, at)| (token.text.strip_prefix(b"$").unwrap_or(token.text), at))
        .filter(|(name, _)| names.contains(name))
        .collect()
}
