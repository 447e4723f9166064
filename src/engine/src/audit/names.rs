//! Finds uses of a name whose declaration the merge removed.
//!
//! For example, one side renames a function or drops an import, and the other side adds a call of
//! it. Each side declares every use of the name, and the result does not.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::{AuditFinding, OutlinedText};
use crate::diff::changed_lines;
use crate::reason::{Excerpt, FileFault};
use crate::syntax::scope::{DeclarationKind, Mention, Owner, Scopes};
use crate::syntax::{Language, is_compound_name, words};
use crate::{Side, Sides};

/// Each name is looked up in the whole file, so only this many are.
const MAX_NAMES: usize = 200;

/// A declaration of the base that the result lacks.
struct RemovedDeclaration {
    remover: Side,
    kind: DeclarationKind,
    owner: Owner,
}

pub fn find(
    language: &Language,
    inputs: Sides<OutlinedText>,
    result: OutlinedText,
) -> Vec<AuditFinding> {
    let (Some(before), Some(after)) = (
        inputs.try_map(|version| version.scopes(language)),
        result.scopes(language),
    ) else {
        return Vec::new();
    };
    let mut findings = Vec::new();
    for (name, removed) in removed_declarations(inputs, result, before.base, after)
        .into_iter()
        .take(MAX_NAMES)
    {
        let uses = undeclared_uses(after, name, &removed);
        if uses.is_empty() || may_come_from_elsewhere(name, &removed, before, after) {
            continue;
        }
        findings.push(AuditFinding {
            fault: FileFault::RemovedName {
                remover: removed.remover,
                name: Excerpt::of(name),
            },
            lines: uses
                .iter()
                .map(|used| result.text.line_at(used.bytes.start))
                .collect(),
        });
    }
    findings
}

/// The declarations that one side removed, and that the other side's lines may need.
fn removed_declarations<'a>(
    inputs: Sides<OutlinedText<'a>>,
    result: OutlinedText,
    in_base: Scopes<'a>,
    in_result: Scopes,
) -> BTreeMap<&'a [u8], RemovedDeclaration> {
    let base = inputs.base.text;
    let changes = changed_lines(base.bytes, result.text.bytes);
    let mut removed = BTreeMap::new();
    for remover in Side::BOTH {
        let own_lines: HashSet<_> = inputs.side(remover).text.lines().collect();
        // The other side may rely on a name in the lines that it adds. It may also have removed a
        // second import of the name, which it took for needless.
        let added = result.text.lines().filter(|line| !own_lines.contains(line));
        let dropped = changes
            .iter()
            .flat_map(|change| change.before.clone())
            .map(|line| base.line(line));
        let of_other_side = added.chain(dropped.filter(|line| own_lines.contains(line)));
        let mut at_stake: HashSet<_> = of_other_side.flat_map(words).collect();
        at_stake.extend(imports_dropped_from(*inputs.side(remover), result));

        for change in &changes {
            let old_lines = change
                .before
                .clone()
                .filter(|&line| !own_lines.contains(base.line(line)));
            let old = old_lines.flat_map(|line| {
                in_base.mentions_where(base.bytes_of(line..line + 1), |word| {
                    at_stake.contains(word)
                })
            });
            for mention in old {
                let Some(declaration) = mention.declaration() else {
                    continue;
                };
                let new = in_result
                    .mentions_where(result.text.bytes_of(change.after.clone()), |word| {
                        mention.name.ends_with(word)
                    });
                let is_only_edited = declaration.kind != DeclarationKind::Local
                    && new.iter().any(|new| new.declaration().is_some());
                if !is_only_edited && !is_override(&base.bytes[declaration.whole.clone()], &mention)
                {
                    let (kind, owner) = (declaration.kind, mention.owner);
                    removed.entry(mention.name).or_insert(RemovedDeclaration {
                        remover,
                        kind,
                        owner,
                    });
                }
            }
        }
    }
    removed
}

/// A method that overrides another leaves the inherited one when it is removed.
fn is_override(code: &[u8], declared: &Mention) -> bool {
    declared.owner == Owner::OwnClass
        && words(code).any(|word| matches!(word, b"Override" | b"override" | b"super" | b"parent"))
}

/// The words of the imports that `side` has and the result lacks.
fn imports_dropped_from<'a>(side: OutlinedText<'a>, result: OutlinedText) -> Vec<&'a [u8]> {
    let kept: HashSet<_> = result.imports().collect();
    side.imports()
        .filter(|import| !kept.contains(import))
        .flat_map(words)
        .collect()
}

/// The uses of `name` that could have meant the removed declaration, and that now mean none.
fn undeclared_uses<'a>(
    scopes: Scopes<'a>,
    name: &[u8],
    removed: &RemovedDeclaration,
) -> Vec<Mention<'a>> {
    let could_mean_it = |used: &Mention| match (used.owner, removed.owner) {
        (Owner::Nothing, Owner::Nothing) => true,
        (Owner::Nothing, _) => scopes.table.has_implicit_self,
        (_, Owner::Nothing) => false,
        (Owner::OwnClass, _) => true,
        // Many types have a `close` or a `size`, but few have a `close_idle_sockets`.
        (Owner::Unknown, _) => is_compound_name(name),
    };
    let namesakes = scopes.mentions_of(name);
    let uses = namesakes
        .iter()
        .filter(|used| used.is_use() && could_mean_it(used));
    // JavaScript's `var` is visible outside its block, so any local of the function may be meant.
    let may_mean_a_local = |used: &Mention| {
        let function = scopes
            .function_at(used.bytes.start)
            .map_or(0..0, |function| function.whole);
        removed.kind != DeclarationKind::Local
            && namesakes
                .iter()
                .any(|other| other.declaration().is_some() && function.contains(&other.bytes.start))
    };
    uses.filter(|used| scopes.declaration_of(used, &namesakes).is_none() && !may_mean_a_local(used))
        .cloned()
        .collect()
}

/// Whether the file can have the name without declaring it.
fn may_come_from_elsewhere(
    name: &[u8],
    removed: &RemovedDeclaration,
    before: Sides<Scopes>,
    after: Scopes,
) -> bool {
    let old_wildcards = before.base.wildcard_imports();
    let wildcards = after.wildcard_imports();
    let may_be_in_wildcard = match removed.kind {
        DeclarationKind::Local => false,
        DeclarationKind::Import => !wildcards.is_empty(),
        DeclarationKind::Item | DeclarationKind::Variable => wildcards
            .iter()
            .any(|import| !old_wildcards.contains(import)),
    };
    let a_side_does_so = Side::BOTH
        .iter()
        .any(|&side| !undeclared_uses(*before.side(side), name, removed).is_empty());
    may_be_in_wildcard
        || a_side_does_so
        || (after.is_built_in(name) && removed.kind != DeclarationKind::Local)
}
