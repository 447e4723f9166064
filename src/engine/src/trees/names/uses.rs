//! Finds the new lines of a merged file that may refer to what the other side removed.

use std::ops::Range;

use bstr::ByteSlice;
use foldhash::HashSet;

use super::module::{Module, folder_of, may_lead_to, module_name};
use super::removal::{Removal, RemovalKind};
use super::source::{Source, package_of};
use super::suspect::{Need, NeededName, Reach};
use crate::reason::{Excerpt, StaleName};
use crate::syntax::imports::imported_names;
use crate::syntax::scope::{DeclarationKind, Ecosystem, Mention, Owner, Scopes};
use crate::syntax::{Role, words};
use crate::trees::heads::is_compound;

/// A merged file, and the lines in it that one side added.
pub struct UserFile<'a> {
    pub path: &'a str,
    pub source: &'a Source<'a>,
    pub scopes: Scopes<'a>,
    /// Without white space at their ends.
    pub new_lines: &'a HashSet<&'a [u8]>,
}

/// A new line, and what it needs that may be gone.
pub struct NewUse {
    /// Counted from 0.
    pub line: usize,
    pub need: Need,
    pub name: StaleName,
}

impl<'a> UserFile<'a> {
    /// The first new use of the removed name that can have meant it.
    pub fn use_of(&self, removal: &Removal) -> Option<NewUse> {
        let mentions = self.scopes.mentions_of(removal.name);
        let mut new = mentions.iter().filter(|mention| {
            self.new_lines
                .contains(self.source.line_around(mention.bytes.start))
        });
        new.find_map(|mention| {
            let (name, path) = (
                Excerpt::of(removal.name),
                Excerpt::of_path(&removal.file.path),
            );
            let (call, stale_name) = match &removal.change {
                RemovalKind::Gone => (None, StaleName::Removed { name, path }),
                RemovalKind::Parameters { old, new } => {
                    let call = self.source.calls()?.call(mention)?;
                    let is_broken = old.iter().any(|old| old.accepts(&call))
                        && !new.iter().any(|new| new.accepts(&call));
                    if !is_broken {
                        return None;
                    }
                    (Some(call), StaleName::OtherParameters { name, path })
                }
            };
            let needed = NeededName {
                name: removal.name.to_vec(),
                is_member: removal.is_member,
                call,
                reach: self.reach(mention, &mentions, removal)?,
                new_lines: Vec::new(),
            };
            let line = self.source.text.line_at(mention.bytes.start);
            Some(NewUse {
                line,
                need: Need::Name(needed),
                name: stale_name,
            })
        })
    }

    /// The new imports of the files at the paths `deleted`.
    pub fn imports_of(&self, deleted: &[&str]) -> Vec<NewUse> {
        let mut found = Vec::new();
        for lines in self.imports() {
            let Some(line) = lines.clone().find(|&line| {
                self.new_lines
                    .contains(self.source.text.line(line).trim_ascii())
            }) else {
                continue;
            };
            let mut modules = self.modules_of(self.source.text.slice(lines)).into_iter();
            found.extend(modules.find_map(|module| {
                let path = Excerpt::of_path(deleted.iter().find(|path| module.is(path))?);
                Some(NewUse {
                    line,
                    need: Need::File(module),
                    name: StaleName::DeletedFile { path },
                })
            }));
        }
        found
    }

    /// The lines of each import. One that runs only for its side effects has no role of its own.
    fn imports(&self) -> Vec<Range<usize>> {
        let entries = self.source.outline.all().filter(|entry| {
            let is_for_effect = self.source.text.line(entry.head).starts_with(b"import ")
                && entry.lines.end == entry.head + 1;
            entry.role == Role::Import || is_for_effect
        });
        entries.map(|entry| entry.head..entry.lines.end).collect()
    }

    /// Every module that an import needs or may need.
    fn modules_of(&self, statement: &[u8]) -> Vec<Module> {
        let Some(module) = self.module_of(statement) else {
            return Vec::new();
        };
        // There, what is imported from a module can be a module itself.
        let has_submodules =
            self.ecosystem() == Ecosystem::Rust || statement.trim_ascii().starts_with(b"from ");
        let names = if has_submodules {
            imported_names(statement)
        } else {
            Vec::new()
        };
        let children: Vec<Module> = names.into_iter().map(|name| module.child(name)).collect();
        [module].into_iter().chain(children).collect()
    }

    /// Where the declaration is that `used` means. `None` if it cannot be the removed one.
    fn reach(
        &self,
        used: &Mention<'a>,
        namesakes: &[Mention<'a>],
        removal: &Removal,
    ) -> Option<Reach> {
        let declared = match used.declaration() {
            Some(_) => Some(used),
            None if used.is_use() => self.scopes.declaration_of(used, namesakes),
            None => return None,
        };
        match (declared.and_then(Mention::declaration), used.owner) {
            (Some(found), _) if found.kind == DeclarationKind::Import => {
                self.reach_of_import(self.bytes(&found.whole), removal)
            }
            (Some(_), _) => None,
            (None, Owner::Nothing) => self.reach_of_bare_name(removal),
            (None, Owner::OwnClass) => {
                (removal.is_member && self.names_file_of(removal)).then_some(Reach::Anywhere)
            }
            (None, Owner::Unknown) => self.reach_of_member(used, removal),
        }
    }

    fn reach_of_import(&self, statement: &[u8], removal: &Removal) -> Option<Reach> {
        let path = &removal.file.path;
        if matches!(self.ecosystem(), Ecosystem::Jvm | Ecosystem::Php) {
            let package = package_of(removal.file.base())?;
            let is_of_package = [b".", b"\\"]
                .iter()
                .any(|mark| statement.contains_str([b" ", package, &mark[..]].concat()));
            return is_of_package.then(|| Reach::Package(package.to_vec()));
        }
        // With `a as b`, and with a default import, the name is the importer's own choice.
        let is_chosen = statement.contains_str([b"as ", removal.name].concat())
            || (self.ecosystem() == Ecosystem::JavaScript
                && !is_in_braces(removal.name, statement));
        match self.module_of(statement) {
            _ if is_chosen || self.ecosystem() == Ecosystem::Go => None,
            _ if removal.is_member && self.ecosystem() != Ecosystem::Rust => None,
            Some(module) if module.is(path) && !removal.is_member => Some(Reach::Module(module)),
            _ => may_lead_to(statement, path).then_some(Reach::Anywhere),
        }
    }

    /// A name that the file neither declares nor imports.
    fn reach_of_bare_name(&self, removal: &Removal) -> Option<Reach> {
        let table = self.scopes.table;
        let has_wildcards = !self.scopes.wildcard_imports().is_empty();
        if self.scopes.is_built_in(removal.name) || !(table.sees_other_files || has_wildcards) {
            return None;
        }
        if self.ecosystem() == Ecosystem::Jvm
            && let Some(statement) = self.import_of_function(removal.name)
        {
            return self.reach_of_import(statement, removal);
        }
        if removal.is_member {
            return (table.has_implicit_self && self.is_likely_meant(removal))
                .then_some(Reach::Anywhere);
        }
        let folder = folder_of(self.path);
        match self.ecosystem() {
            Ecosystem::Go => {
                (folder == folder_of(&removal.file.path)).then(|| Reach::Folder(folder.join("/")))
            }
            Ecosystem::Jvm if !has_wildcards => {
                let package = package_of(self.source.text.bytes);
                let reach =
                    package.map_or(Reach::Anywhere, |package| Reach::Package(package.to_vec()));
                (package == package_of(removal.file.base())).then_some(reach)
            }
            _ => Some(Reach::Anywhere),
        }
    }

    /// Kotlin's `import a.b.name` looks like the import of a module, so it declares no name.
    fn import_of_function(&self, name: &[u8]) -> Option<&'a [u8]> {
        let mut statements = self
            .imports()
            .into_iter()
            .map(|lines| self.source.text.slice(lines));
        statements.find(|statement| words(statement).last() == Some(name))
    }

    /// A name after a module, a type or a value: `name` in `owner.name`.
    fn reach_of_member(&self, used: &Mention, removal: &Removal) -> Option<Reach> {
        let path = &removal.file.path;
        let line_start = self
            .source
            .text
            .offset(self.source.text.line_at(used.bytes.start));
        let owner = words(self.bytes(&(line_start..used.bytes.start)))
            .last()
            .unwrap_or_default();
        let owners = self.scopes.mentions_of(owner);
        let mut imports = owners
            .iter()
            .filter_map(Mention::declaration)
            .filter(|found| found.kind == DeclarationKind::Import);
        let import = imports.next().map(|found| self.bytes(&found.whole));

        if removal.is_member {
            let is_of_library = import.is_some_and(|statement| !may_lead_to(statement, path));
            return (!is_of_library && self.is_likely_meant(removal)).then_some(Reach::Anywhere);
        }
        let modules = import
            .map(|statement| self.modules_of(statement))
            .unwrap_or_default();
        let is_named_so = owner.eq_ignore_ascii_case(module_name(path).as_bytes());
        match (
            self.ecosystem(),
            modules.into_iter().find(|module| module.is(path)),
        ) {
            (Ecosystem::Go, module) => module.map(|_| Reach::Folder(folder_of(path).join("/"))),
            (_, Some(module))
                if is_named_so || import.is_some_and(|import| import.contains_str(" as ")) =>
            {
                Some(Reach::Module(module))
            }
            // An extension function of Kotlin is called like a method.
            _ if is_named_so
                || (self.scopes.table.sees_other_files && self.is_likely_meant(removal)) =>
            {
                Some(Reach::Anywhere)
            }
            _ => None,
        }
    }

    /// The type of a value is not known, and libraries have methods such as `close` too.
    fn is_likely_meant(&self, removal: &Removal) -> bool {
        is_compound(removal.name) || self.names_file_of(removal)
    }

    /// Whether this file has the name of the file that declared it, as `LineItem` is that of
    /// `line_item.rb`.
    fn names_file_of(&self, removal: &Removal) -> bool {
        let file_name = removal.file.path.rsplit('/').next().unwrap_or_default();
        let stem = file_name.split('.').next().unwrap_or_default();
        let names: Vec<Vec<u8>> = [stem, module_name(&removal.file.path)]
            .iter()
            .map(|name| name.replace(['_', '-'], "").into_bytes())
            .collect();
        words(self.source.text.bytes).any(|word| {
            let letters = word
                .iter()
                .filter(|&&byte| byte != b'_')
                .map(u8::to_ascii_lowercase);
            names
                .iter()
                .any(|name| letters.clone().eq(name.iter().map(u8::to_ascii_lowercase)))
        })
    }

    fn module_of(&self, statement: &[u8]) -> Option<Module> {
        Module::of(self.ecosystem(), statement, self.path)
    }

    fn ecosystem(&self) -> Ecosystem {
        self.scopes.table.ecosystem
    }

    fn bytes(&self, range: &Range<usize>) -> &'a [u8] {
        self.source
            .text
            .bytes
            .get(range.clone())
            .unwrap_or_default()
    }
}

fn is_in_braces(name: &[u8], statement: &[u8]) -> bool {
    let inside = statement
        .split_once_str("{")
        .and_then(|(_, rest)| rest.split_once_str("}"));
    inside.is_some_and(|(names, _)| words(names).any(|word| word == name))
}
