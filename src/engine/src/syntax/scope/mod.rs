//! What code declares, assigns and reads, and which declaration a name refers to.
//!
//! Nothing is worked out in advance. Each question walks from the root of the syntax tree to the
//! words that it is about, so the cost depends on the size of a change and not on that of the file.

mod mention;
mod path;
pub(super) mod table;
#[cfg(test)]
mod tests;

use std::ops::Range;

use bstr::ByteSlice;
use tree_sitter::Tree;

pub use mention::{Access, Declaration, DeclarationKind, Function, Mention, Owner};
pub use table::{Ecosystem, ScopeTable};

use super::characters::{is_word_byte, word_ranges};
use super::imports::imported_names;
use super::language::{Language, Structure};
use super::outline::{Entry, Outline, Role};
use crate::text::Text;
use path::NodePath;

/// Answers questions about the names in one version of a file.
#[derive(Clone, Copy)]
pub struct Scopes<'a> {
    pub table: &'static ScopeTable,
    tree: &'a Tree,
    text: &'a Text<'a>,
    outline: &'a Outline,
}

impl<'a> Scopes<'a> {
    /// `None` unless the file is code, and the outline has kept its syntax tree.
    pub fn of(language: &Language, text: &'a Text<'a>, outline: &'a Outline) -> Option<Self> {
        let Structure::Parsed(grammar) = &language.structure else {
            return None;
        };
        Some(Self {
            table: grammar.scope?,
            tree: outline.tree.as_ref()?,
            text,
            outline,
        })
    }

    /// Every name in `bytes` of the text, in order.
    pub fn mentions_in(&self, bytes: Range<usize>) -> Vec<Mention<'a>> {
        self.mentions_where(bytes, |_| true)
    }

    /// The names in `bytes` of the text that have a word that `is_wanted`. It saves the time for
    /// looking up the others.
    pub fn mentions_where(
        &self,
        bytes: Range<usize>,
        is_wanted: impl Fn(&[u8]) -> bool,
    ) -> Vec<Mention<'a>> {
        let part = self.text.bytes.get(bytes.clone()).unwrap_or_default();
        word_ranges(part)
            .filter(|word| is_wanted(&part[word.clone()]))
            .filter_map(|word| self.mention_at(bytes.start + word.start..bytes.start + word.end))
            .collect()
    }

    /// Every mention of `name` in the file, in order.
    pub fn mentions_of(&self, name: &[u8]) -> Vec<Mention<'a>> {
        // A name can have marks around its word, as `$size`, `@size` and `empty?` do.
        let Some(word) = word_ranges(name).next().map(|word| &name[word]) else {
            return Vec::new();
        };
        let source = self.text.bytes;
        let is_boundary = |offset: Option<usize>| {
            !offset
                .and_then(|offset| source.get(offset))
                .is_some_and(|&byte| is_word_byte(byte))
        };
        source
            .find_iter(word)
            .filter(|&start| {
                is_boundary(start.checked_sub(1)) && is_boundary(Some(start + word.len()))
            })
            .filter_map(|start| self.mention_at(start..start + word.len()))
            .filter(|mention| mention.name == name)
            .collect()
    }

    /// The declaration that `used` refers to. `namesakes` are the mentions of its name.
    ///
    /// That is the innermost declaration that is visible. If a scope has several, it is the last
    /// one above the use. A member is matched by its name alone, because types are not known.
    pub fn declaration_of<'m>(
        &self,
        used: &Mention,
        namesakes: &'m [Mention<'a>],
    ) -> Option<&'m Mention<'a>> {
        let visible = namesakes.iter().filter_map(|namesake| {
            let scope = &namesake.declaration()?.visible_in;
            let fits_owner = match (used.owner, namesake.owner) {
                (Owner::Nothing, Owner::Nothing) => true,
                // Even in Python, the body of a class sees its members outside the methods.
                (Owner::Nothing, _) => {
                    self.table.has_implicit_self || self.function_at(used.bytes.start).is_none()
                }
                (_, owner) => owner != Owner::Nothing,
            };
            (fits_owner && scope.contains(&used.bytes.start)).then_some((scope.len(), namesake))
        });
        let nearest = visible.min_by_key(|(scope_size, namesake)| {
            let start = namesake.bytes.start;
            (
                *scope_size,
                start > used.bytes.start,
                start.abs_diff(used.bytes.start),
            )
        });
        nearest.map(|(_, namesake)| namesake)
    }

    /// Whether `used` refers to a parameter or a local variable.
    pub fn is_local(&self, used: &Mention, namesakes: &[Mention<'a>]) -> bool {
        self.declaration_of(used, namesakes)
            .and_then(Mention::declaration)
            .is_some_and(|declaration| declaration.kind == DeclarationKind::Local)
    }

    /// The innermost function that has the byte at `offset`.
    pub fn function_at(&self, offset: usize) -> Option<Function> {
        self.path_to(offset).function()
    }

    /// Whether the language provides `name` without an import.
    pub fn is_built_in(&self, name: &[u8]) -> bool {
        name.to_str()
            .is_ok_and(|name| table::lists(self.table.built_in, name))
    }

    /// The text of each import at the top level that brings in every name of a module.
    pub fn wildcard_imports(&self) -> Vec<&'a [u8]> {
        let imports = self
            .outline
            .entries
            .iter()
            .filter(|entry| entry.role == Role::Import);
        imports
            .map(|import| self.text.slice(import.head..import.lines.end).trim_ascii())
            .filter(|import| import.contains(&b'*') && !import.contains_str("* as "))
            .collect()
    }

    fn mention_at(&self, word: Range<usize>) -> Option<Mention<'a>> {
        let line = self.text.line_at(word.start);
        match self.outline.around(line).last() {
            Some(entry) if entry.role == Role::Import => self.imported(entry, word),
            _ => self.path_to(word.start).mention(word),
        }
    }

    /// The declaration of `word`, if it is one of the names that `import` brings in.
    fn imported(&self, import: &Entry, word: Range<usize>) -> Option<Mention<'a>> {
        let name = self.text.bytes.get(word.clone())?;
        let statement = self.text.bytes_of(import.head..import.lines.end);
        let code = self.text.bytes.get(statement.clone())?;
        // The same word can stand in the module's path too, so places are compared.
        let is_imported = imported_names(code)
            .iter()
            .any(|own| std::ptr::eq(*own, name));
        // `export { a } from "b"` passes a name on, and does not bring it into this file.
        if code.starts_with(b"export") || !statement.contains(&word.start) || !is_imported {
            return None;
        }
        let declaration = Declaration {
            kind: DeclarationKind::Import,
            head: statement.clone(),
            whole: statement,
            visible_in: 0..self.text.bytes.len(),
        };
        Some(Mention {
            name,
            bytes: word,
            owner: Owner::Nothing,
            access: Access::Declares(declaration),
        })
    }

    fn path_to(&self, offset: usize) -> NodePath<'a> {
        NodePath::to(offset, self.tree, self.table, self.text.bytes)
    }
}
