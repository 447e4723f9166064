//! Finds names that one side imports and the other side declares.

use std::collections::BTreeMap;

use super::{AuditFinding, OutlinedText};
use crate::reason::{Excerpt, FileFault};
use crate::syntax::Role;
use crate::syntax::imports::imported_names;
use crate::{Side, Sides};

pub fn find(inputs: Sides<OutlinedText>, result: OutlinedText) -> Vec<AuditFinding> {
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
