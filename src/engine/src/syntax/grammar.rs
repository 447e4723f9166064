//! The part of a language's table that says what the nodes of its tree-sitter grammar mean.

use super::outline::Role;
use super::scope::table::ScopeTable;

/// Loads a tree-sitter grammar. It is `None` if the grammar's cargo feature is off.
pub type GrammarLoader = Option<fn() -> tree_sitter::Language>;

/// Makes the [`GrammarLoader`] for a grammar that is compiled in only with the cargo feature `$feature`.
macro_rules! loader {
    ($feature:literal, $grammar:path) => {{
        #[cfg(feature = $feature)]
        let loader: $crate::syntax::grammar::GrammarLoader = Some(|| $grammar.into());
        #[cfg(not(feature = $feature))]
        let loader: $crate::syntax::grammar::GrammarLoader = None;
        loader
    }};
}
pub(super) use loader;

/// A tree-sitter grammar, and what its kinds of node mean to a merge.
#[derive(Clone, Copy)]
pub struct Grammar {
    pub loader: GrammarLoader,
    /// The nodes that have a name. The first row that fits a node counts. A node that fits no row
    /// is [`Role::Ordered`], and can be recognised only by its text.
    pub rows: &'static [Row],
    /// Kinds of node that belong to the node after them, such as `#[test]` in Rust. Comments
    /// always do, and need not be listed.
    pub attributes: &'static [&'static str],
    /// Kinds of node that only group their children. Their children become entries in their place.
    pub wrappers: &'static [&'static str],
    /// Kinds of node in which white space is content.
    pub strings: &'static [&'static str],
    /// The kind of node of which a file can have several, each with keys of its own. A file's only
    /// one is a wrapper.
    pub document: Option<&'static str>,
    /// How names are declared, if the format is code.
    pub scope: Option<&'static ScopeTable>,
    /// Overwrites with spaces whatever the format allows but the parser rejects.
    pub mask: fn(&mut [u8]),
    /// Finds the offset of an error that the format forbids but the parser accepts.
    pub hidden_error: fn(&[u8]) -> Option<usize>,
}

impl Grammar {
    /// A grammar whose tables are empty.
    pub const fn of(loader: GrammarLoader) -> Self {
        Self {
            loader,
            rows: &[],
            attributes: &[],
            wrappers: &[],
            strings: &[],
            document: None,
            scope: None,
            mask: |_| {},
            hidden_error: |_| None,
        }
    }
}

/// Gives some kinds of node a role, and says how to recognise one of them in another version.
///
/// For example, `declaration("method_declaration", "name ~parameters")` says that a method is a
/// declaration, and that two methods are the same one if their names and parameter types are equal.
pub struct Row {
    /// Kinds of node, separated by spaces. `parent>kind` fits only under that kind of parent.
    pub kinds: &'static str,
    pub role: Role,
    /// Paths from the node to the parts that identify it, separated by spaces. The first leads to
    /// its name. [`super::node_identity`] describes the notation.
    pub identity: &'static str,
}

/// A row for nodes that are a [`Role::Import`].
pub const fn import(kinds: &'static str, identity: &'static str) -> Row {
    row(Role::Import, kinds, identity)
}

/// A row for nodes that are a [`Role::Declaration`].
pub const fn declaration(kinds: &'static str, identity: &'static str) -> Row {
    row(Role::Declaration, kinds, identity)
}

/// A row for nodes that are a [`Role::Key`].
pub const fn key(kinds: &'static str, identity: &'static str) -> Row {
    row(Role::Key, kinds, identity)
}

/// A row for nodes that have a name but are [`Role::Ordered`].
pub const fn ordered(kinds: &'static str, identity: &'static str) -> Row {
    row(Role::Ordered, kinds, identity)
}

const fn row(role: Role, kinds: &'static str, identity: &'static str) -> Row {
    Row {
        kinds,
        role,
        identity,
    }
}
