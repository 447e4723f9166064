//! The columns of a language's table that say how names are declared and where they are visible.
//!
//! Each column is a list separated by spaces. A *place* is where a node stands in its parent:
//! `assignment.left` is the field `left` of an `assignment`, and `parameters` is any child of a
//! `parameters` node that is in no field.

/// Languages whose files can use each other's names, and that find an imported file in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ecosystem {
    C,
    DotNet,
    Go,
    JavaScript,
    Jvm,
    Php,
    Python,
    Ruby,
    Rust,
}

/// What a grammar's nodes mean for the names in them.
pub struct ScopeTable {
    pub ecosystem: Ecosystem,
    /// Kinds of node that name a variable, a function or a type.
    pub names: &'static str,
    /// Kinds of node that always name a field or a method.
    pub members: &'static str,
    /// The marks between a value and its member, such as `.`.
    pub member_marks: &'static str,
    /// Places where a name only labels the value after it, as in a keyword argument.
    pub labels: &'static str,
    /// Places that declare a function or a type.
    pub items: &'static str,
    /// Places that declare a variable, a parameter or a field.
    pub variables: &'static str,
    /// Places that give a new value to a name that is declared elsewhere.
    pub assignments: &'static str,
    /// Places that pass their parent's role on, as the tuple does in `(a, b) = f()`.
    pub patterns: &'static str,
    /// Kinds of node that are functions.
    pub functions: &'static str,
    /// Kinds of node whose declarations are members.
    pub classes: &'static str,
    /// Other kinds of node that limit where a variable is visible.
    pub blocks: &'static str,
    /// Kinds of string in which `{name}` or `$name` reads a name, though the grammar does not say so.
    pub templates: &'static str,
    /// Names that need no import, but that files also import or declare.
    pub built_in: &'static str,
    /// Whether a class can use its members without `self` or `this`.
    pub has_implicit_self: bool,
    /// Whether a file sees the declarations of other files without importing each by name.
    pub sees_other_files: bool,
}

impl ScopeTable {
    /// What holds unless a language says otherwise.
    pub const COMMON: Self = Self {
        ecosystem: Ecosystem::C,
        names: "identifier type_identifier",
        members: "",
        member_marks: ".",
        labels: "",
        items: "",
        variables: "",
        assignments: "",
        patterns: "",
        functions: "",
        classes: "",
        blocks: "",
        templates: "",
        built_in: "",
        has_implicit_self: false,
        sees_other_files: false,
    };
}

/// Whether `column` lists `word`.
pub fn lists(column: &str, word: &str) -> bool {
    column.split_ascii_whitespace().any(|listed| listed == word)
}

/// Whether `column` lists the place `field` of a node of the kind `parent`.
pub fn lists_place(column: &str, parent: &str, field: Option<&str>) -> bool {
    let mut rests = column
        .split_ascii_whitespace()
        .filter_map(|place| place.strip_prefix(parent));
    rests.any(|rest| match field {
        Some(field) => rest.strip_prefix('.') == Some(field),
        None => rest.is_empty(),
    })
}
