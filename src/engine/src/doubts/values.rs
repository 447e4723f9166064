//! Finds code of one side that relies on a variable or a function which the other side changed.
//!
//! For example, one side converts `delay` to milliseconds where it is set, and the other where it
//! is used. Or one side gives a function another parameter, and the other adds a call of it.

use std::collections::BTreeSet;
use std::ops::Range;

use bstr::ByteSlice;

use super::edit::Edit;
use super::interfaces::{breaks_use, changes_type};
use super::merged_file::{MergedFile, Part, PlacedChange, SegmentDoubt};
use crate::Side;
use crate::reason::{Doubt, Excerpt};
use crate::syntax::scope::{DeclarationKind, Mention, Owner, Scopes};
use crate::syntax::{is_compound_name, words};

/// Each name is looked up in the whole file, so only this many are.
const MAX_NAMES: usize = 300;

/// A longer value is a table or a block of code. A change of one of its entries leaves the
/// variable what it was.
const MAX_VALUE_LINES: usize = 3;

/// Any change of a value counts if it is this close to the use. From further away, only a change
/// of its type does, since git merges such lines all the time and that seldom goes wrong.
const MAX_LINES_APART: usize = 6;

pub fn changed_values(file: &MergedFile) -> Vec<SegmentDoubt> {
    let Some(scopes) = file.scopes else {
        return Vec::new();
    };
    let mut doubts = Vec::new();
    let own_types = constructions_of_self(file, scopes);
    let mut names = names_in_hunks(file, scopes);
    names.extend(own_types.iter().map(|(_, type_name)| *type_name));
    for name in names.into_iter().take(MAX_NAMES) {
        let mut namesakes = scopes.mentions_of(name);
        namesakes.extend(
            own_types
                .iter()
                .filter(|(_, type_name)| *type_name == name)
                .map(|(mention, _)| mention.clone()),
        );
        let name = Name {
            file,
            scopes,
            namesakes: &namesakes,
        };
        for used in namesakes.iter().filter(|mention| mention.is_use()) {
            for (part, edit) in file.edits_at(used.bytes.start) {
                doubts.extend(name.doubts_about_use(used, part, edit));
            }
        }
        doubts.extend(name.declared_by_both());
    }
    doubts
}

/// The names on the lines that a side changed in a resolved hunk, and the name of a function whose
/// parameters are on such a line.
fn names_in_hunks<'a>(file: &MergedFile<'a>, scopes: Scopes<'a>) -> BTreeSet<&'a [u8]> {
    let edits = file.resolved_hunks().flat_map(|hunk| file.edits(hunk));
    let mut names = BTreeSet::new();
    for edit in edits.filter(|edit| !edit.changes.is_empty()) {
        let function = scopes
            .function_at(edit.bytes.start)
            .filter(|function| function.parameters.contains(&edit.bytes.start));
        let start = function.map_or(edit.bytes.start, |function| function.whole.start);
        let mentions = scopes.mentions_in(start..edit.bytes.end).into_iter();
        let is_import = |mention: &Mention| {
            mention
                .declaration()
                .is_some_and(|own| own.kind == DeclarationKind::Import)
        };
        names.extend(
            mentions
                .filter(|mention| !is_import(mention))
                .map(|mention| mention.name),
        );
    }
    names
}

/// Each `Self { … }` that a side wrote, with the name of the type that it stands for.
fn constructions_of_self<'a>(
    file: &MergedFile<'a>,
    scopes: Scopes<'a>,
) -> Vec<(Mention<'a>, &'a [u8])> {
    let text = file.text();
    let mut found = Vec::new();
    for part in &file.parts {
        for mention in
            scopes.mentions_where(text.bytes_of(part.lines.clone()), |word| word == b"Self")
        {
            let is_in_body = scopes
                .function_at(mention.bytes.start)
                .is_some_and(|function| function.body.contains(&mention.bytes.start));
            let around = file
                .result
                .outline
                .around(text.line_at(mention.bytes.start));
            let type_name = around
                .map(|entry| text.line(entry.head))
                .find_map(implemented_type);
            found.extend(
                type_name
                    .filter(|_| is_in_body)
                    .map(|type_name| (mention, type_name)),
            );
        }
    }
    found
}

/// `Pool` for a line such as `impl<T> Default for Pool<T> {`.
fn implemented_type(line: &[u8]) -> Option<&[u8]> {
    let rest = line.trim_ascii().strip_prefix(b"impl")?;
    let rest = rest
        .rsplit_once_str(" for ")
        .map_or(rest, |(_, implemented)| implemented);
    words(rest).find(|word| word.len() > 1)
}

/// Every mention of one name in the merged file.
struct Name<'f, 'a> {
    file: &'f MergedFile<'a>,
    scopes: Scopes<'a>,
    namesakes: &'f [Mention<'a>],
}

impl<'f, 'a> Name<'f, 'a> {
    /// `edit`, which is in `part`, wrote the line that `used` is on.
    fn doubts_about_use(&self, used: &Mention, part: &Part, edit: &Edit) -> Vec<SegmentDoubt> {
        let Some(changed) = self.change_behind(used, part, edit) else {
            return Vec::new();
        };
        let doubt = Doubt::UsesChangedValue {
            user: edit.side,
            name: Excerpt::of(used.name),
        };
        [part.doubted(doubt.clone()), changed.part.doubted(doubt)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// The other side's change to what `used` refers to.
    fn change_behind(
        &self,
        used: &Mention,
        part: &Part,
        edit: &Edit,
    ) -> Option<PlacedChange<'f, 'a>> {
        if edit.changes.is_empty() {
            return None;
        }
        let declared = self.scopes.declaration_of(used, self.namesakes)?;
        let declaration = declared.declaration()?;
        let is_new_use = edit
            .changes
            .iter()
            .any(|change| change.touches(&used.bytes) && !change.bytes.is_empty());
        let changer = edit.side.other();

        match declaration.kind {
            DeclarationKind::Import => None,
            // Many types have a `get` or a `close`, so this is seldom the one that is declared here.
            DeclarationKind::Item
                if used.owner == Owner::Unknown && !is_compound_name(used.name) =>
            {
                None
            }
            DeclarationKind::Item => {
                let changes = self.changes_by(changer, &declaration.whole);
                changes.into_iter().find(|placed| {
                    is_new_use && breaks_use(self.file, self.scopes, declared, used, placed)
                })
            }
            DeclarationKind::Variable | DeclarationKind::Local => {
                let definitions = [Some(declared), self.last_assignment_before(used, declared)];
                definitions.into_iter().flatten().find_map(|defined| {
                    let changes = self.changes_by(changer, &self.value_of(defined)?);
                    changes.into_iter().find(|placed| {
                        let is_near = placed.part.segment == part.segment
                            && (is_new_use || placed.edit.lines != edit.lines)
                            && edit.lines.start.abs_diff(placed.edit.lines.end) <= MAX_LINES_APART;
                        is_near || (is_new_use && changes_type(self.file, defined, placed))
                    })
                })
            }
        }
    }

    fn changes_by(&self, side: Side, bytes: &Range<usize>) -> Vec<PlacedChange<'f, 'a>> {
        let mut changes = self.file.changes_in(bytes);
        changes.retain(|placed| placed.change.side == side);
        changes
    }

    /// The assignment whose value `used` most likely reads.
    fn last_assignment_before(
        &self,
        used: &Mention,
        declared: &Mention,
    ) -> Option<&'f Mention<'a>> {
        let function = self
            .scopes
            .function_at(used.bytes.start)
            .map_or(0, |function| function.whole.start);
        self.namesakes.iter().rfind(|other| {
            other.bytes.start >= function
                && other.owner == used.owner
                && other
                    .definition()
                    .is_some_and(|code| code.end <= used.bytes.start)
                && self
                    .scopes
                    .declaration_of(other, self.namesakes)
                    .is_some_and(|own| own.bytes == declared.bytes || used.owner != Owner::Nothing)
        })
    }

    /// The code that says what a variable is. For a long value, that is its first line.
    fn value_of(&self, defined: &Mention) -> Option<Range<usize>> {
        let code = defined.definition()?;
        let text = self.file.text();
        let first_line = text.line_at(defined.bytes.start);
        if text.line_at(code.end) < first_line + MAX_VALUE_LINES {
            Some(code.clone())
        } else {
            Some(code.start..text.offset(first_line + 1) - 1)
        }
    }

    /// Finds a variable that both sides introduced in one function.
    fn declared_by_both(&self) -> Vec<SegmentDoubt> {
        let mut new = Vec::new();
        let mut old = Vec::new();
        for mention in self
            .namesakes
            .iter()
            .filter(|mention| mention.definition().is_some())
        {
            let Some(function) = self.scopes.function_at(mention.bytes.start) else {
                continue;
            };
            let visible_in = match mention.declaration() {
                Some(declaration) if mention.owner == Owner::Nothing => {
                    declaration.visible_in.clone()
                }
                _ => function.whole,
            };
            match self
                .file
                .changes_in(&mention.bytes)
                .into_iter()
                .find(|placed| !placed.change.bytes.is_empty())
            {
                Some(placed) => new.push((mention, visible_in, placed)),
                None => old.push(visible_in),
            }
        }
        let mut doubts = Vec::new();
        for (mention, scope, placed) in &new {
            let clashes = new.iter().any(|(other, its_scope, its_change)| {
                its_change.change.side != placed.change.side
                    && other.owner == mention.owner
                    && other.owner != Owner::Unknown
                    && (scope.contains(&other.bytes.start)
                        || its_scope.contains(&mention.bytes.start))
            });
            if clashes
                && mention.name != b"_"
                && !old.iter().any(|scope| scope.contains(&mention.bytes.start))
            {
                doubts.extend(placed.part.doubted(Doubt::SetTwice {
                    name: Excerpt::of(mention.name),
                }));
            }
        }
        doubts
    }
}
