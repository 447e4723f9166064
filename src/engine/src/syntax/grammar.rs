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
    /// Blanks out what the format allows and the parser does not.
    pub mask: fn(&mut [u8]),
    /// The offset of an error that the parser lets pass and the format does not.
    pub hidden_error: fn(&[u8]) -> Option<usize>,
}

impl Grammar {
    /// A grammar whose tables are empty.
    pub const fn of(parser: fn() -> tree_sitter::Language) -> Self {
        Self {
            parser,
            rows: &[],
            attributes: &[],
            wrappers: &[],
            strings: &[],
            mask: |_| {},
            hidden_error: |_| None,
        }
    }
}

pub struct Row {
    /// Kinds of node, apart by spaces. `parent>kind` also asks for a parent.
    pub kinds: &'static str,
    pub role: Role,
    /// What identifies the node: paths apart by spaces, of which the first is its name.
    ///
    /// A path is `.` for the node itself, or steps apart by `/`. A step is a field, a kind of
    /// child, `first` or `..`; `step*` repeats as long as it can, `step[a,b]` takes only a child whose
    /// first word is listed, and `^step` looks among the attributes above the node.
    ///
    /// The row fits only if every path leads somewhere, but for those that start with `?`. A path
    /// with `!` is only such a condition, and one with `~` leaves out the names of parameters.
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
            let steps = path.trim_start_matches(['?', '!', '~']);
            let has = |mark| path[..path.len() - steps.len()].contains(mark);
            match follow(node, steps, source) {
                Some(_) if has('!') => {}
                Some(found) if has('~') => parts.extend(around_names(found, source)),
                Some(found) => parts.push(source.get(found.byte_range())?),
                None if has('?') => {}
                None => return None,
            }
        }
        Some(parts)
    }
}

/// The text of a list of parameters, in the pieces between their names.
fn around_names<'a>(list: Node, source: &'a [u8]) -> Vec<&'a [u8]> {
    let (mut names, mut pending) = (Vec::new(), vec![list]);
    while let Some(node) = pending.pop() {
        let declares = ["parameter", "parameter_declaration", "declarator"]
            .iter()
            .any(|end| node.kind().ends_with(end));
        let named_type = node.child_by_field_name("type");
        for child in node.named_children(&mut node.walk()) {
            if declares && child.kind() == "identifier" && Some(child) != named_type {
                names.push(child.byte_range());
            } else {
                pending.push(child);
            }
        }
    }
    names.sort_by_key(|name| name.start);
    let starts = [list.start_byte()]
        .into_iter()
        .chain(names.iter().map(|name| name.end));
    let ends = names.iter().map(|name| name.start).chain([list.end_byte()]);
    starts
        .zip(ends)
        .filter_map(|(start, end)| source.get(start..end))
        .collect()
}

fn follow<'tree>(node: Node<'tree>, path: &str, source: &[u8]) -> Option<Node<'tree>> {
    path.split('/')
        .try_fold(node, |node, step| match step.strip_suffix('*') {
            _ if step == "." => Some(node),
            _ if step == "first" => node.named_child(0),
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
    if let Some(kind) = name.strip_prefix('^') {
        let above = std::iter::successors(node.prev_named_sibling(), Node::prev_named_sibling);
        return above
            .take_while(|above| above.kind() == kind || above.is_extra())
            .find(is_listed);
    }
    node.child_by_field_name(name)
        .filter(is_listed)
        .or_else(|| {
            node.children(&mut node.walk())
                .find(|child| child.kind() == name && is_listed(child))
        })
}
