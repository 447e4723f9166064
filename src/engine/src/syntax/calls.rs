//! What a function takes and what a call passes, which is enough to say whether the two fit.
//!
//! Every grammar has a node for a list in brackets, with the word "parameter" or "argument" in its
//! kind and with commas between its items. So this needs no column in the languages' tables.

use std::ops::Range;

use bstr::ByteSlice;
use tree_sitter::Node;

use super::characters::{word_ranges, words};
use super::outline::Outline;
use super::scope::{Declaration, Mention};

/// The names of constructors, where they are not named after their class.
pub const CONSTRUCTORS: [&[u8]; 4] = [b"__init__", b"constructor", b"__construct", b"initialize"];

/// The parameters of a function, without the object that it is called on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    required: usize,
    optional: usize,
    /// Whether it takes any number of further arguments.
    is_variadic: bool,
    /// The words of the list, among which are the parameters' names.
    words: Vec<Vec<u8>>,
}

/// The arguments of a call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallArguments {
    count: usize,
    /// The names of its keyword arguments.
    labels: Vec<Vec<u8>>,
}

impl Signature {
    pub fn accepts(&self, call: &CallArguments) -> bool {
        let has_room = call.count <= self.required + self.optional
            && call.labels.iter().all(|label| self.words.contains(label));
        call.count >= self.required && (has_room || self.is_variadic)
    }
}

/// Reads parameters and arguments from one version of a file.
#[derive(Clone, Copy)]
pub struct Calls<'a> {
    root: Node<'a>,
    source: &'a [u8],
}

impl<'a> Calls<'a> {
    /// `None` unless the outline has kept its syntax tree.
    pub fn of(outline: &'a Outline, source: &'a [u8]) -> Option<Self> {
        let root = outline.tree.as_ref()?.root_node();
        Some(Self { root, source })
    }

    /// The ways to call what `name` declares: one for a function, and one for each constructor of a
    /// class. There are none if that is not known.
    pub fn signatures(&self, name: &Mention, declaration: &Declaration) -> Vec<Signature> {
        let rest_of_head = name.bytes.end..declaration.head.end;
        let own = self
            .list_in(rest_of_head.clone(), "parameter")
            .map(|list| self.signature(list));
        // Ruby needs no brackets: `def close`.
        let head = self.text(declaration.head.clone());
        if own.is_none()
            && head.starts_with(b"def ")
            && self.text(rest_of_head).trim_ascii().is_empty()
        {
            return vec![Signature::default()];
        }
        let body = declaration.head.end..declaration.whole.end;
        let constructors = word_ranges(self.text(body.clone())).filter_map(|word| {
            let word = body.start + word.start..body.start + word.end;
            let text = self.text(word.clone());
            if text != name.name && !CONSTRUCTORS.contains(&text) {
                return None;
            }
            self.list_in(word.end..word.end + 1, "parameter")
        });
        own.into_iter()
            .chain(constructors.map(|list| self.signature(list)))
            .collect()
    }

    /// The call of `name`, if it is called with arguments that can be counted.
    pub fn call(&self, name: &Mention) -> Option<CallArguments> {
        // In Ruby, a constructor is called as `Name.new(…)`.
        let is_new = self
            .text(name.bytes.end..self.source.len())
            .starts_with(b".new(");
        let start = name.bytes.end + if is_new { ".new".len() } else { 0 };
        let bracket = start..start + 1;
        // The arguments of a macro in Rust are not parsed, but still have their brackets and commas.
        let list = self
            .list_in(bracket.clone(), "argument")
            .or_else(|| self.list_in(bracket, "token_tree"))?;
        // In Kotlin, a block after the brackets is one more argument.
        let is_followed_by_block = self
            .text(list.end_byte()..self.source.len())
            .starts_with(b" {");
        if is_followed_by_block && list.kind() == "value_arguments" {
            return None;
        }
        let items = items_of(list);
        let mut labels = Vec::new();
        for item in &items {
            let text = self.text_of(item);
            let has_dots = text.starts_with(b"...") || text.ends_with(b"...");
            if has_dots || (text.starts_with(b"*") && is_splat(item)) {
                return None;
            }
            labels.extend(self.label_of(item).map(<[u8]>::to_vec));
        }
        Some(CallArguments {
            count: items.len(),
            labels,
        })
    }

    fn signature(&self, list: Node<'a>) -> Signature {
        let mut signature = Signature {
            words: words(self.text(list.byte_range()))
                .map(<[u8]>::to_vec)
                .collect(),
            ..Signature::default()
        };
        for (index, item) in items_of(list).iter().enumerate() {
            match self.classify(item, index) {
                Parameter::NotPassed => {}
                Parameter::Variadic => signature.is_variadic = true,
                Parameter::Optional => signature.optional += 1,
                // Go has `a, b int` in one node.
                Parameter::Required => {
                    signature.required +=
                        1 + parts_of(item).filter(|part| part.kind() == ",").count()
                }
            }
        }
        signature
    }

    fn classify(&self, item: &[Node<'a>], index: usize) -> Parameter {
        let text = self.text_of(item);
        let has_kind = |kind: &str| item.iter().any(|node| node.kind() == kind);
        let first_word = words(text).find(|word| *word != b"mut").unwrap_or_default();
        let is_self =
            matches!(first_word, b"self" | b"cls" | b"this") || has_kind("self_parameter");
        let is_mark = matches!(text, b"void" | b"/" | b"*") || has_kind("block_parameter");
        let is_variadic = text.contains_str("...")
            || ["*", "params ", "vararg "]
                .iter()
                .any(|start| text.starts_with_str(start));
        let mut nodes = item.iter().copied().chain(parts_of(item));
        let has_default = nodes.any(|node| matches!(node.kind(), "=" | "?"))
            || item
                .iter()
                .any(|node| node.child_by_field_name("value").is_some());
        if (is_self && index == 0) || is_mark {
            Parameter::NotPassed
        } else if is_variadic {
            Parameter::Variadic
        } else if has_default {
            Parameter::Optional
        } else {
            Parameter::Required
        }
    }

    /// The name in `name=value` or `name: value`.
    fn label_of(&self, item: &[Node<'a>]) -> Option<&'a [u8]> {
        let mut parts = parts_of(item);
        let (name, mark) = (parts.next()?, parts.next()?);
        let is_assignment = item.iter().any(|node| node.kind().contains("assignment"));
        (matches!(mark.kind(), "=" | ":") && !is_assignment).then(|| self.text(name.byte_range()))
    }

    /// The list that the first round bracket in `bytes` opens, if its kind has the word `kind`.
    fn list_in(&self, mut bytes: Range<usize>, kind: &str) -> Option<Node<'a>> {
        // The bounds of type parameters can have brackets of their own.
        if self.text(bytes.clone()).starts_with(b"<") {
            bytes.start = self.opened_at(bytes.start)?.end_byte();
        }
        let offset = self.text(bytes.clone()).find_byte(b'(')?;
        self.opened_at(bytes.start + offset)
            .filter(|list| list.kind().contains(kind))
    }

    fn opened_at(&self, bracket: usize) -> Option<Node<'a>> {
        let token = self.root.descendant_for_byte_range(bracket, bracket + 1)?;
        token.parent().filter(|list| list.start_byte() == bracket)
    }

    fn text(&self, bytes: Range<usize>) -> &'a [u8] {
        self.source.get(bytes).unwrap_or_default()
    }

    fn text_of(&self, item: &[Node]) -> &'a [u8] {
        match (item.first(), item.last()) {
            (Some(first), Some(last)) => self.text(first.start_byte()..last.end_byte()),
            _ => b"",
        }
    }
}

/// What one item of a list of parameters asks of a call.
enum Parameter {
    /// The object that a method is called on, or a mark such as C's `void`.
    NotPassed,
    Required,
    Optional,
    Variadic,
}

/// The nodes between each two commas of a list, without comments.
fn items_of(list: Node) -> Vec<Vec<Node>> {
    let mut nodes: Vec<Node> = list.children(&mut list.walk()).collect();
    nodes.retain(|node| !matches!(node.kind(), "(" | ")") && !node.kind().contains("comment"));
    let items = nodes.split(|node| node.kind() == ",");
    items
        .filter(|item| !item.is_empty())
        .map(<[Node]>::to_vec)
        .collect()
}

/// The children of an item's nodes.
fn parts_of<'a>(item: &[Node<'a>]) -> impl Iterator<Item = Node<'a>> {
    item.iter()
        .flat_map(|node| node.children(&mut node.walk()).collect::<Vec<_>>())
}

/// Whether a `*` before an argument spreads it, and does not follow a pointer.
fn is_splat(item: &[Node]) -> bool {
    item.iter()
        .any(|node| node.kind().contains("splat") || node.kind() == "value_argument")
}
