//! The way from the root of a syntax tree down to one position, and what it says about the name
//! that stands there.

use std::ops::Range;

use tree_sitter::{Node, Tree};

use super::mention::{Access, Declaration, DeclarationKind, Function, Mention, Owner};
use super::table::{ScopeTable, lists, lists_place};
use crate::syntax::characters::words;
use crate::syntax::limits::MAX_DEPTH;

/// The words by which a method refers to its own object or class.
const SELF_WORDS: [&[u8]; 5] = [b"self", b"this", b"Self", b"cls", b"static"];

/// A node, and the field of its parent that it is in.
#[derive(Clone, Copy)]
struct Step<'a> {
    node: Node<'a>,
    field: Option<&'a str>,
}

/// The nodes around a position, outermost first.
pub struct NodePath<'a> {
    table: &'static ScopeTable,
    source: &'a [u8],
    steps: Vec<Step<'a>>,
}

impl<'a> NodePath<'a> {
    pub fn to(offset: usize, tree: &'a Tree, table: &'static ScopeTable, source: &'a [u8]) -> Self {
        let mut cursor = tree.walk();
        let mut steps = vec![Step {
            node: cursor.node(),
            field: None,
        }];
        while steps.len() < MAX_DEPTH
            && cursor.goto_first_child_for_byte(offset).is_some()
            && cursor.node().byte_range().contains(&offset)
        {
            steps.push(Step {
                node: cursor.node(),
                field: cursor.field_name(),
            });
        }
        Self {
            table,
            source,
            steps,
        }
    }

    /// The name of which the bytes `word` are a part. `None` for a keyword, a number, or a word in
    /// a comment or a string.
    pub fn mention(mut self, word: Range<usize>) -> Option<Mention<'a>> {
        if self.is_in_template(word.start) {
            let name = self.source.get(word.clone())?;
            return Some(Mention {
                name,
                bytes: word,
                owner: Owner::Nothing,
                access: Access::Reads,
            });
        }
        // In PHP, the `name` is inside the `variable_name`, which also has the `$`.
        if let [.., parent, _] = self.steps[..]
            && self.is_name(parent.node)
        {
            self.steps.pop();
        }
        let node = self
            .steps
            .last()
            .map(|step| step.node)
            .filter(|node| self.is_name(*node))?;
        let (access, owner) = self.access(self.written_owner(node));
        let mut name = self.source.get(node.byte_range())?;
        if owner != Owner::Nothing {
            name = name.strip_prefix(b"$").unwrap_or(name);
        }
        Some(Mention {
            name,
            bytes: node.byte_range(),
            owner,
            access,
        })
    }

    /// The innermost function around the position.
    pub fn function(&self) -> Option<Function> {
        let mut nodes = self.steps.iter().rev().map(|step| step.node);
        let function = nodes.find(|node| lists(self.table.functions, node.kind()))?;
        let whole = function.byte_range();
        let body = body_of(function).map_or(whole.clone(), |body| body.byte_range());
        let parameters =
            parameters_of(function).map_or(body.start..body.start, |list| list.byte_range());
        Some(Function {
            whole,
            parameters,
            body,
        })
    }

    fn is_name(&self, node: Node) -> bool {
        node.is_named()
            && (lists(self.table.names, node.kind()) || lists(self.table.members, node.kind()))
    }

    fn is_in_template(&self, offset: usize) -> bool {
        let is_template = self
            .steps
            .last()
            .is_some_and(|step| lists(self.table.templates, step.node.kind()));
        is_template && matches!(self.source.get(..offset), Some([.., b'{' | b'$']))
    }

    /// The owner that the text before the name shows.
    fn written_owner(&self, name: Node) -> Owner {
        let before = self.source.get(..name.start_byte()).unwrap_or_default();
        let mut marks = self.table.member_marks.split(' ');
        let value = marks.find_map(|mark| before.strip_suffix(mark.as_bytes()));
        match value {
            // `a..b` is a range, and `...a` spreads a list.
            Some(value) if !value.ends_with(b".") => {
                let last_word = words(&value[value.len().saturating_sub(8)..]).last();
                match last_word {
                    Some(word) if SELF_WORDS.contains(&word) && value.ends_with(word) => {
                        Owner::OwnClass
                    }
                    _ => Owner::Unknown,
                }
            }
            _ if lists(self.table.members, name.kind()) => Owner::Unknown,
            _ => Owner::Nothing,
        }
    }

    /// Climbs from the name through any patterns, to the place that says what is done with it.
    fn access(&self, owner: Owner) -> (Access, Owner) {
        let table = self.table;
        for depth in (1..self.steps.len()).rev() {
            let parent = self.steps[depth - 1].node;
            let Step { node, field } = self.steps[depth];
            let is_in = |column: &str| lists_place(column, parent.kind(), field);
            // `file.size = 1` declares nothing, even in a language where `size = 1` does.
            let is_foreign = owner == Owner::Unknown && self.is_in_member_access(depth);

            if is_in(table.items) && !is_foreign {
                return self.declared(depth - 1, DeclarationKind::Item, owner);
            } else if is_in(table.variables) && !is_foreign {
                return self.declared(depth - 1, DeclarationKind::Variable, owner);
            } else if is_in(table.assignments) || is_in(table.variables) {
                return (Access::Assigns(head_of(parent)), owner);
            } else if is_in(table.labels) && node.end_byte() < parent.end_byte() {
                return (Access::Labels, owner);
            } else if !is_in(table.patterns) {
                break;
            }
        }
        let access = if self.is_named_item() {
            Access::Labels
        } else {
            Access::Reads
        };
        (access, owner)
    }

    /// Whether the name starts an item such as `size = 1`. A grammar does not look into the
    /// arguments of a macro, say, but nothing else has this form.
    fn is_named_item(&self) -> bool {
        let name = self
            .steps
            .last()
            .map_or(0..0, |step| step.node.byte_range());
        let before = self
            .source
            .get(..name.start)
            .unwrap_or_default()
            .trim_ascii_end();
        let after = self.source.get(name.end..).unwrap_or_default();
        matches!(before, [.., b'(' | b',' | b'{']) && after.starts_with(b" = ")
    }

    /// Whether the node at `depth` has a member mark before the name.
    fn is_in_member_access(&self, depth: usize) -> bool {
        let name_start = self.steps.last().map_or(0, |step| step.node.start_byte());
        let before = self
            .source
            .get(self.steps[depth].node.start_byte()..name_start)
            .unwrap_or_default();
        self.table
            .member_marks
            .split(' ')
            .any(|mark| before.ends_with(mark.as_bytes()))
    }

    /// The declaration that the node at `depth` makes, and the owner of its name.
    fn declared(&self, depth: usize, kind: DeclarationKind, owner: Owner) -> (Access, Owner) {
        let table = self.table;
        // A function's parameters are visible inside it, but its own name is visible around it.
        let enclosing = match kind {
            DeclarationKind::Item => &self.steps[..depth],
            _ => &self.steps[..=depth],
        };
        let scope = enclosing.iter().rev().map(|step| step.node).find(|node| {
            [table.functions, table.classes, table.blocks]
                .iter()
                .any(|column| lists(column, node.kind()))
        });
        let is_member = owner != Owner::Nothing
            || scope.is_some_and(|scope| lists(table.classes, scope.kind()));
        let whole_file = 0..self.source.len();
        let (kind, visible_in) = match scope {
            Some(scope) if !is_member && kind == DeclarationKind::Variable => {
                (DeclarationKind::Local, scope.byte_range())
            }
            Some(scope) if !is_member => (kind, scope.byte_range()),
            _ => (kind, whole_file),
        };
        let statement = self.whole_statement(depth);
        // `const f = () => …` is used as a function is.
        let is_function =
            value_of(statement).is_some_and(|value| lists(table.functions, value.kind()));
        let kind = if is_function && kind == DeclarationKind::Variable {
            DeclarationKind::Item
        } else {
            kind
        };
        let declaration = Declaration {
            kind,
            head: head_of(statement),
            whole: statement.byte_range(),
            visible_in,
        };
        (
            Access::Declares(declaration),
            if is_member {
                Owner::OwnClass
            } else {
                Owner::Nothing
            },
        )
    }

    /// The node at `depth`, with the keyword and the type that stand before it in `final int a = 1`.
    fn whole_statement(&self, depth: usize) -> Node<'a> {
        let mut statement = self.steps[depth].node;
        for parent in self.steps[..depth].iter().rev().map(|step| step.node) {
            let is_part = parent.kind().contains("declaration")
                && parent.start_position().row == statement.start_position().row
                && !lists(self.table.classes, parent.kind())
                && body_of(parent).is_none();
            if !is_part {
                break;
            }
            statement = parent;
        }
        statement
    }
}

/// The bytes of a node up to its body. In `f = (a) => { … }`, that is the body of the value.
fn head_of(node: Node) -> Range<usize> {
    match body_of(node).or_else(|| body_of(value_of(node)?)) {
        Some(body) => node.start_byte()..body.start_byte(),
        None => node.byte_range(),
    }
}

/// The value that a declaration or an assignment gives.
fn value_of(node: Node) -> Option<Node> {
    let declarator = node
        .named_child(0)
        .filter(|child| child.kind().ends_with("declarator"));
    ["value", "right"]
        .iter()
        .find_map(|field| declarator.unwrap_or(node).child_by_field_name(field))
}

/// Not every grammar has a field for the body, but all of them have the word in its kind.
fn body_of(node: Node) -> Option<Node> {
    node.child_by_field_name("body").or_else(|| {
        node.named_children(&mut node.walk())
            .find(|child| child.kind().ends_with("_body"))
    })
}

/// In C, the parameters are inside the declarator.
fn parameters_of(function: Node) -> Option<Node> {
    std::iter::successors(Some(function), |node| {
        node.child_by_field_name("declarator")
    })
    .find_map(|node| node.child_by_field_name("parameters"))
    .or_else(|| {
        function
            .named_children(&mut function.walk())
            .find(|child| child.kind().ends_with("parameters"))
    })
}
