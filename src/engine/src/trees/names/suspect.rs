//! A new use that seems to refer to something that is gone, until a file is found that still has it.

use bstr::ByteSlice;

use super::module::{Module, folder_of};
use super::removal::{is_outside_functions, signatures};
use super::source::{Source, ecosystem_of, lines_with, package_of};
use crate::evidence::StaleUse;
use crate::syntax::calls::CallArguments;
use crate::syntax::scope::{DeclarationKind, Ecosystem, Mention, Owner, Scopes};
use crate::syntax::{Language, words};
use crate::trees::heads::heads;

/// A name that is in more files than this is declared or used somewhere, so they are not parsed.
const MAX_FILES_PARSED: usize = 12;

/// A use that is stale unless some file clears it.
pub struct Suspect {
    pub found: StaleUse,
    pub ecosystem: Ecosystem,
    pub need: Need,
}

/// What a use needs the merged tree to have.
pub enum Need {
    Name(NeededName),
    /// A file that is this module.
    File(Module),
}

/// A name, and what is known of the declaration that is meant.
pub struct NeededName {
    pub name: Vec<u8>,
    pub is_member: bool,
    /// The arguments, if it is they that no longer fit.
    pub call: Option<CallArguments>,
    pub reach: Reach,
    /// The lines with the name that the same side added, in any file. They prove nothing.
    pub new_lines: Vec<Vec<u8>>,
}

/// Where the declaration that a use means has to be.
pub enum Reach {
    /// In the module that is imported.
    Module(Module),
    /// In a file of this folder.
    Folder(String),
    /// In a file that declares this package or namespace.
    Package(Vec<u8>),
    Anywhere,
}

impl Suspect {
    /// Whether the file at `path` could clear the use, whatever its text.
    pub fn concerns(&self, path: &str) -> bool {
        match &self.need {
            Need::File(module) => {
                self.is_or_holds(module, path) || self.parent_of(module, path).is_some()
            }
            Need::Name(needed) => match &needed.reach {
                Reach::Module(module) => module.is(path) || module.child(&needed.name).is(path),
                Reach::Folder(folder) => folder_of(path).join("/") == *folder,
                Reach::Package(_) | Reach::Anywhere => ecosystem_of(path) == Some(self.ecosystem),
            },
        }
    }

    /// A quick look at a file that the use [`concerns`](Self::concerns). It rules out most of them.
    pub fn may_be_cleared_by(&self, path: &str, text: &[u8]) -> bool {
        let has_word = |word: &[u8]| lines_with(Language::of(path), text, word).next().is_some();
        match &self.need {
            Need::File(module) => match self.parent_of(module, path) {
                Some(name) => has_word(name.as_bytes()) || passes_on_all_names(text),
                None => true,
            },
            Need::Name(needed) => match &needed.reach {
                Reach::Module(module) => {
                    !module.is(path) || has_word(&needed.name) || passes_on_all_names(text)
                }
                Reach::Package(package) => {
                    has_word(&needed.name)
                        && (package_of(text) == Some(package)
                            || needed.has_old_import(package, text))
                }
                Reach::Folder(_) | Reach::Anywhere => has_word(&needed.name),
            },
        }
    }

    /// Whether one of `files`, each a path and a text, has what the use needs.
    pub fn is_cleared_by(&self, files: &[(&str, &[u8])]) -> bool {
        let mut files = files.to_vec();
        files.retain(|(path, text)| self.concerns(path) && self.may_be_cleared_by(path, text));
        match &self.need {
            Need::Name(needed)
                if needed.call.is_some() || !matches!(needed.reach, Reach::Module(_)) =>
            {
                needed.is_in_one_of(files)
            }
            Need::Name(_) | Need::File(_) => !files.is_empty(),
        }
    }

    fn is_or_holds(&self, module: &Module, path: &str) -> bool {
        // Python takes any folder for a package.
        module.is(path) || (self.ecosystem == Ecosystem::Python && module.contains(path))
    }

    /// The module's own name, if `path` is the module around it and could declare that name itself.
    fn parent_of<'m>(&self, module: &'m Module, path: &str) -> Option<&'m str> {
        let (parent, name) = module.split_last()?;
        let can_declare = matches!(self.ecosystem, Ecosystem::Python | Ecosystem::Rust);
        (can_declare && parent.is(path)).then_some(name)
    }
}

impl NeededName {
    fn is_in_one_of(&self, files: Vec<(&str, &[u8])>) -> bool {
        let (mut declaring, mut others): (Vec<_>, Vec<_>) = files
            .into_iter()
            .partition(|(path, text)| self.seems_declared_in(path, text));
        // A function with new parameters has many callers. A few of them show how it is called now.
        if self.call.is_some() || !matches!(self.reach, Reach::Anywhere) {
            others.truncate(MAX_FILES_PARSED.saturating_sub(declaring.len()));
        }
        declaring.append(&mut others);
        declaring.len() > MAX_FILES_PARSED
            || declaring
                .iter()
                .any(|(path, text)| self.is_in(path, text).unwrap_or(true))
    }

    fn seems_declared_in(&self, path: &str, text: &[u8]) -> bool {
        heads(Language::of(path), text)
            .into_iter()
            .any(|head| match self.call {
                Some(_) => head.function_name().or(head.class_name()) == Some(&self.name),
                None => head.words().any(|word| word == self.name),
            })
    }

    /// Whether the file declares the name, or used it in the same way before. An old use that the
    /// remover left alone means something else of that name, such as a library's. `None` if the file
    /// cannot be parsed.
    fn is_in(&self, path: &str, text: &[u8]) -> Option<bool> {
        let source = Source::parse(path, text)?;
        let scopes = source.scopes()?;
        let mentions = scopes.mentions_of(&self.name);
        let is_hidden_by_error = source.outline.errors.iter().any(|lines| {
            let mut broken = lines_with(
                source.language,
                source.text.slice(lines.clone()),
                &self.name,
            );
            broken.any(|line| !self.is_new(line))
        });
        if is_hidden_by_error && self.call.is_none() {
            return None;
        }
        let mut candidates = mentions
            .iter()
            .filter(|mention| self.could_be(mention, &scopes));
        Some(candidates.any(|mention| match mention.declaration() {
            Some(declaration) if is_outside_functions(declaration, &source) => {
                self.fits_declaration_in(&source)
            }
            Some(declaration) if declaration.kind != DeclarationKind::Import => false,
            _ => self.is_old_use(mention, &source) && !scopes.is_local(mention, &mentions),
        }))
    }

    fn could_be(&self, mention: &Mention, scopes: &Scopes) -> bool {
        let is_label = !mention.is_use() && mention.declaration().is_none();
        let is_bare = mention.owner == Owner::Nothing;
        match (self.is_member, is_label) {
            // A key of an object is a member too.
            (true, _) => !is_bare || is_label || scopes.table.has_implicit_self,
            (false, is_label) => !is_label,
        }
    }

    fn fits_declaration_in(&self, source: &Source) -> bool {
        match (&self.call, signatures(source, &self.name)) {
            (Some(call), Some(signatures)) => {
                signatures.iter().any(|signature| signature.accepts(call))
            }
            _ => true,
        }
    }

    fn is_old_use(&self, mention: &Mention, source: &Source) -> bool {
        let is_alike = match &self.call {
            Some(call) => {
                source
                    .calls()
                    .and_then(|calls| calls.call(mention))
                    .as_ref()
                    == Some(call)
            }
            // Where the name must be in a known place, a namesake in a library cannot be meant.
            None => matches!(self.reach, Reach::Anywhere) || mention.owner == Owner::Nothing,
        };
        is_alike && !self.is_new(source.line_around(mention.bytes.start))
    }

    /// A class that went to a library is still imported from its package.
    fn has_old_import(&self, package: &[u8], text: &[u8]) -> bool {
        let is_import = |line: &[u8]| {
            let path = line
                .strip_prefix(b"import ")
                .or_else(|| line.strip_prefix(b"use "));
            path.and_then(|path| path.strip_prefix(package))
                .is_some_and(|rest| words(rest).eq([&self.name[..]]))
        };
        text.lines()
            .any(|line| is_import(line) && !self.is_new(line.trim_ascii()))
    }

    fn is_new(&self, line: &[u8]) -> bool {
        self.new_lines.iter().any(|new| new == line)
    }
}

/// Whether a module may have names that its text does not spell out.
fn passes_on_all_names(text: &[u8]) -> bool {
    let is_wildcard = |line: &[u8]| {
        ["import *", "export *", "def __getattr__", "include!"]
            .iter()
            .any(|mark| line.contains_str(mark) && !line.contains_str("* as "))
            || (line.starts_with(b"pub") && line.contains_str("::*"))
            || line.starts_with(b"module.exports = require")
    };
    text.lines().any(is_wildcard)
}
