//! Finds the parts of a syntax node that identify it, by following the paths in a grammar's row.
//!
//! A path is a list of steps separated by `/`, such as `declarator/name`:
//!
//! | step | leads to |
//! |---|---|
//! | `name` | the field called `name`, or else the first child of the kind `name` |
//! | `name[a,b]` | the same, but only if its first word is `a` or `b` |
//! | `name*` | the result of taking that step as often as possible, which may be not at all |
//! | `^name` | the nearest of the attributes of the kind `name` above the node |
//! | `first` | the first named child |
//! | `.` | the node itself |
//! | `..` | its parent |
//!
//! A row fits a node only if each of its paths leads somewhere. The texts at the ends of the paths
//! are then the node's identity. Marks at the start of a path change that:
//!
//! | mark | meaning |
//! |---|---|
//! | `?` | The path is optional. |
//! | `!` | The path is only a condition, and its text is not part of the identity. |
//! | `~` | The path leads to a list of parameters, whose names are left out. |

use std::iter::successors;
use std::ops::Range;

use tree_sitter::Node;

use super::characters::words;

const OPTIONAL: char = '?';
const CONDITION_ONLY: char = '!';
const WITHOUT_PARAMETER_NAMES: char = '~';

/// The texts that identify `node`, or `None` if one of the required `paths` leads nowhere.
pub fn identify<'a>(node: Node, paths: &str, source: &'a [u8]) -> Option<Vec<&'a [u8]>> {
    let mut parts = Vec::new();
    for path in paths.split(' ') {
        let steps = path.trim_start_matches([OPTIONAL, CONDITION_ONLY, WITHOUT_PARAMETER_NAMES]);
        let marks = &path[..path.len() - steps.len()];
        let found = steps
            .split('/')
            .try_fold(node, |node, step| take_step(node, step, source));
        match found {
            Some(_) if marks.contains(CONDITION_ONLY) => {}
            Some(list) if marks.contains(WITHOUT_PARAMETER_NAMES) => {
                parts.extend(without_parameter_names(list, source));
            }
            Some(found) => parts.push(source.get(found.byte_range())?),
            None if marks.contains(OPTIONAL) => {}
            None => return None,
        }
    }
    Some(parts)
}

fn take_step<'tree>(node: Node<'tree>, step: &str, source: &[u8]) -> Option<Node<'tree>> {
    match step {
        "." => Some(node),
        ".." => node.parent(),
        "first" => node.named_child(0),
        _ => match step.strip_suffix('*') {
            Some(step) => successors(Some(node), |&node| find_named(node, step, source)).last(),
            None => find_named(node, step, source),
        },
    }
}

/// Takes a step of the form `name` or `^name`, with or without a list of first words.
fn find_named<'tree>(node: Node<'tree>, step: &str, source: &[u8]) -> Option<Node<'tree>> {
    let (name, first_words) = match step.trim_end_matches(']').split_once('[') {
        Some((name, first_words)) => (name, Some(first_words)),
        None => (step, None),
    };
    let is_wanted =
        |found: &Node| first_words.is_none_or(|list| starts_with_one_of(*found, list, source));
    if let Some(kind) = name.strip_prefix('^') {
        return successors(node.prev_named_sibling(), Node::prev_named_sibling)
            .take_while(|above| above.kind() == kind || above.is_extra())
            .find(is_wanted);
    }
    if let Some(field) = node.child_by_field_name(name)
        && is_wanted(&field)
    {
        return Some(field);
    }
    node.children(&mut node.walk())
        .find(|child| child.kind() == name && is_wanted(child))
}

/// Whether the first word of `node` is in the comma-separated `list`.
fn starts_with_one_of(node: Node, list: &str, source: &[u8]) -> bool {
    let text = source.get(node.byte_range()).unwrap_or_default();
    let first_word = words(text).next();
    list.split(',')
        .any(|word| Some(word.as_bytes()) == first_word)
}

/// The text of a parameter list, in the pieces between the parameters' names. Overloads differ in
/// their types, so renaming a parameter does not make a different function.
fn without_parameter_names<'a>(list: Node, source: &'a [u8]) -> Vec<&'a [u8]> {
    let mut pieces = Vec::new();
    let mut start = list.start_byte();
    for name in parameter_names(list) {
        pieces.extend(source.get(start..name.start));
        start = name.end;
    }
    pieces.extend(source.get(start..list.end_byte()));
    pieces
}

/// The byte ranges of the names in a parameter list, in order.
fn parameter_names(list: Node) -> Vec<Range<usize>> {
    /// How the grammars end the names of the kinds of node that declare a parameter.
    const DECLARING_KINDS: [&str; 3] = ["parameter", "parameter_declaration", "declarator"];

    let mut names = Vec::new();
    let mut pending = vec![list];
    while let Some(node) = pending.pop() {
        let declares_parameter = DECLARING_KINDS.iter().any(|end| node.kind().ends_with(end));
        let its_type = node.child_by_field_name("type");
        for child in node.named_children(&mut node.walk()) {
            if declares_parameter && child.kind() == "identifier" && Some(child) != its_type {
                names.push(child.byte_range());
            } else {
                pending.push(child);
            }
        }
    }
    names.sort_by_key(|name| name.start);
    names
}
