//! The part of a language's table that says how it writes lists, and which of them are sets.

/// What is known about the lists of a language.
///
/// A pattern names a key, a variable or a call, such as `needs`. It may name its parents too, as in
/// `workspace.members`. A `*` stands for any one name, and a `#` for Rust's `#[…]`.
#[derive(Clone, Copy)]
pub struct Lists {
    /// Patterns for the lists whose order has no meaning.
    pub sets: &'static [&'static str],
    /// Patterns for the sets whose items are packages with their versions, such as `flask>=3`.
    pub requirements: &'static [&'static str],
    /// Functions whose last argument is a set of dependencies, such as React's `useEffect`.
    pub hooks: &'static [&'static str],
    /// Words after which a set follows without brackets, such as `implements`. A `:` stands for the
    /// one between a class and its supertypes.
    pub keywords: &'static [&'static str],
    /// The marks that join a set of types, such as `|`.
    pub type_operators: &'static [&'static str],
    /// The marks between the name and the value of a keyword argument.
    pub argument_marks: &'static [&'static str],
    /// The marks between a key and its value in a map or an object.
    pub pair_marks: &'static [&'static str],
    /// Whether plain values between braces have no order, as in `{ name, size }`.
    pub has_unordered_braces: bool,
    /// Whether it can have tags with attributes, as XML and JSX do.
    pub has_tags: bool,
    /// Whether square brackets at the start of a line hold attributes, as in C#.
    pub has_bracketed_attributes: bool,
    /// Whether a parameter is written as `name Type`.
    pub has_type_after_name: bool,
}

/// What the items of a set are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SetKind {
    /// Values that are identified by their whole text.
    Values,
    /// Packages, which are identified by their name whatever their version is.
    Requirements,
}

impl Lists {
    /// A language in which every list is ordered, and no item has a name.
    pub const ORDERED: Self = Self {
        sets: &[],
        requirements: &[],
        hooks: &[],
        keywords: &[],
        type_operators: &[],
        argument_marks: &[],
        pair_marks: &[],
        has_unordered_braces: false,
        has_tags: false,
        has_bracketed_attributes: false,
        has_type_after_name: false,
    };

    /// The kind of set that a list is, if it is one. `path` has the names of the keys, variables or
    /// calls that the list is in, outermost first.
    pub fn set_at(&self, path: &[impl AsRef<str>]) -> Option<SetKind> {
        let fits = |pattern: &&str| ends_with_pattern(path, pattern);
        if self.requirements.iter().any(fits) {
            Some(SetKind::Requirements)
        } else if self.sets.iter().any(fits) {
            Some(SetKind::Values)
        } else {
            None
        }
    }
}

fn ends_with_pattern(path: &[impl AsRef<str>], pattern: &str) -> bool {
    // One name can be a path itself, as in TOML's `[tool.uv]`.
    let mut names = path.iter().rev().flat_map(|name| name.as_ref().rsplit('.'));
    pattern.rsplit('.').all(|wanted| match names.next() {
        None | Some("") => false,
        Some(name) => wanted == "*" || wanted == name,
    })
}
