//! The part of a language's table that says what the nodes of its tree-sitter grammar mean.

use tree_sitter::Node;

use super::outline::Role;
use super::tokens::words;

#[derive(Clone, Copy)]
pub struct Grammar {
    pub parser: fn() -> tree_sitter::Language,
    /// Nodes with an identity. The first row that fits counts; a node in no row is ordered and
    /// known only by its text.
    pub rows: &'static [Row],
    /// Nodes that belong to what follows them, as comments always do.
    pub attributes: &'static [&'static str],
    /// Nodes that merely wrap their children, with no bracket or keyword of their own.
    pub wrappers: &'static [&'static str],
    /// Nodes in which white space is content.
    pub strings: &'static [&'static str],
}

pub struct Row {
    /// Kinds of node, apart by spaces. `parent>kind` also asks for a parent.
    pub kinds: &'static str,
    pub role: Role,
    /// What identifies the node: paths apart by spaces, of which the first is its name.
    ///
    /// A path is `.` for the node itself, or steps apart by `/`. A step is a field, a kind of
    /// child or `..`; `step*` repeats as long as it can, and `step[a,b]` takes only a child whose
    /// first word is listed. The row fits only if every path leads somewhere, but for those that
    /// start with `?`.
    pub identity: &'static str,
}

pub const fn import(kinds: &'static str, identity: &'static str) -> Row {
    Row {
        kinds,
        role: Role::Import,
        identity,
    }
}

pub const fn declaration(kinds: &'static str, identity: &'static str) -> Row {
    Row {
        kinds,
        role: Role::Declaration,
        identity,
    }
}

pub const fn key(kinds: &'static str, identity: &'static str) -> Row {
    Row {
        kinds,
        role: Role::Key,
        identity,
    }
}

pub const fn ordered(kinds: &'static str, identity: &'static str) -> Row {
    Row {
        kinds,
        role: Role::Ordered,
        identity,
    }
}

impl Row {
    /// The parts of the node's identity, if this row fits it.
    pub fn identify<'a>(&self, node: Node, source: &'a [u8]) -> Option<Vec<&'a [u8]>> {
        let mut parts = Vec::new();
        for path in self.identity.split(' ') {
            let optional = path.strip_prefix('?');
            match follow(node, optional.unwrap_or(path), source) {
                Some(found) => parts.push(source.get(found.byte_range())?),
                None if optional.is_some() => {}
                None => return None,
            }
        }
        Some(parts)
    }
}

fn follow<'tree>(node: Node<'tree>, path: &str, source: &[u8]) -> Option<Node<'tree>> {
    path.split('/')
        .try_fold(node, |node, step| match step.strip_suffix('*') {
            _ if step == "." => Some(node),
            _ if step == ".." => node.parent(),
            Some(step) => {
                std::iter::successors(Some(node), |&node| child(node, step, source)).last()
            }
            None => child(node, step, source),
        })
}

fn child<'tree>(node: Node<'tree>, step: &str, source: &[u8]) -> Option<Node<'tree>> {
    let (name, listed) = match step.trim_end_matches(']').split_once('[') {
        Some((name, listed)) => (name, Some(listed)),
        None => (step, None),
    };
    let is_listed = |child: &Node| {
        listed.is_none_or(|listed| {
            let first = source
                .get(child.byte_range())
                .and_then(|text| words(text).next());
            listed.split(',').any(|word| Some(word.as_bytes()) == first)
        })
    };
    node.child_by_field_name(name)
        .filter(is_listed)
        .or_else(|| {
            node.children(&mut node.walk())
                .find(|child| child.kind() == name && is_listed(child))
        })
}
