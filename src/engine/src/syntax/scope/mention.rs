//! One appearance of a name in code, and what the code does with the name there.

use std::ops::Range;

/// A name at one place in a file. All positions are byte offsets.
#[derive(Clone, Debug)]
pub struct Mention<'a> {
    pub name: &'a [u8],
    pub bytes: Range<usize>,
    pub owner: Owner,
    pub access: Access,
}

/// What a name is a member of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// It is no member: `size`.
    Nothing,
    /// The class that the code is in: `self.size`, or the declaration of a method.
    OwnClass,
    /// A value whose type is not known: `file.size`.
    Unknown,
}

/// What code does with a name.
#[derive(Clone, Debug)]
pub enum Access {
    Declares(Declaration),
    /// It gives the name a new value, in the statement at these bytes.
    Assigns(Range<usize>),
    Reads,
    /// It labels a value with the name, as a keyword argument does.
    Labels,
}

/// What a mention declares.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    /// The code that declares the name, without the body if it is a function, a class or a loop.
    pub head: Range<usize>,
    /// The same code with its body.
    pub whole: Range<usize>,
    /// The part of the file that can use the name.
    pub visible_in: Range<usize>,
}

/// The kinds of declaration that differ in who can use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclarationKind {
    Import,
    /// A function, a method or a type.
    Item,
    /// A variable, a constant or a field outside any function.
    Variable,
    /// A parameter, or a variable inside a function.
    Local,
}

impl Mention<'_> {
    pub fn declaration(&self) -> Option<&Declaration> {
        match &self.access {
            Access::Declares(declaration) => Some(declaration),
            Access::Assigns(_) | Access::Reads | Access::Labels => None,
        }
    }

    /// Whether the name must be declared somewhere else for this to work.
    pub fn is_use(&self) -> bool {
        matches!(self.access, Access::Reads | Access::Assigns(_))
    }

    /// The code that gives the name a value or a meaning, if this does.
    pub fn definition(&self) -> Option<&Range<usize>> {
        match &self.access {
            Access::Declares(declaration) => Some(&declaration.head),
            Access::Assigns(statement) => Some(statement),
            Access::Reads | Access::Labels => None,
        }
    }
}

/// The parts of a function, as byte offsets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub whole: Range<usize>,
    /// With their brackets. It is empty if the function has no list of parameters.
    pub parameters: Range<usize>,
    pub body: Range<usize>,
}
