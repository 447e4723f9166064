//! Checks that nothing needs the names that the deleted lines declare.

use std::collections::BTreeSet;

use super::deletion::{Deletion, Stretch};
use crate::evidence::TreeAdditions;
use crate::reason::{DeletionDoubt, Excerpt};
use crate::syntax::scope::{DeclarationKind, Mention, Scopes};
use crate::syntax::{Family, Language, Role, words};
use crate::trees::heads::{heads, is_compound};

/// Who can use a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NameUsers {
    ThisFile,
    OtherFiles,
}

/// A name that the dropped lines declare, and that the rest of the merged file would still have.
pub fn used_in_file(deletion: &Deletion) -> Option<DeletionDoubt> {
    let changes = deletion.changes;
    let old_words: BTreeSet<&[u8]> = words(deletion.old.slice()).collect();
    let names = declared(deletion, &deletion.edited, NameUsers::ThisFile).into_iter();
    let mut names =
        names.filter(|name| is_gone(deletion, name) || is_new(deletion, name, &old_words));
    let needed = names.find(|name| words(name).all(|word| changes.surviving_words.contains(word)));
    match needed {
        Some(name) => Some(DeletionDoubt::NameUsedByEditor {
            name: Excerpt::of(name),
            path: None,
        }),
        None => still_called(deletion).map(|name| DeletionDoubt::NameRemains(Excerpt::of(name))),
    }
}

/// A name that the dropped lines declare, and that either side's new lines have in another file.
/// The editor would miss it there. The deleter has probably declared it there.
pub fn used_in_other_files(
    deletion: &Deletion,
    additions: &TreeAdditions,
) -> Option<DeletionDoubt> {
    let file = deletion.file;
    let mut names = declared(deletion, &deletion.edited, NameUsers::OtherFiles);
    names.extend(declared(deletion, &deletion.old, NameUsers::OtherFiles));
    names.retain(|name| is_gone(deletion, name));
    names.into_iter().find_map(|name| {
        let is_wanted =
            |path: &str| path != file.path && can_refer_to(name, Language::of(path), file.language);
        let used_by = |side| {
            additions
                .of(side)
                .file_naming(name, is_wanted)
                .map(Excerpt::of_path)
        };
        let name = Excerpt::of(name);
        match used_by(deletion.deleter) {
            Some(path) => Some(DeletionDoubt::NameRemainsIn { name, path }),
            None => {
                let path = Some(used_by(deletion.deleter.other())?);
                Some(DeletionDoubt::NameUsedByEditor { name, path })
            }
        }
    })
}

/// Whether `name` in a file of the language `user` is likely to mean the one that `declarer` has.
fn can_refer_to(name: &[u8], user: &Language, declarer: &Language) -> bool {
    if user.family == declarer.family {
        return true;
    }
    // Release notes name what was removed, and nothing breaks. Between code and settings, a plain
    // word is most often chance.
    user.family != Family::Prose && is_compound(name)
}

/// Whether the deleter's version of the file no longer has the name.
fn is_gone(deletion: &Deletion, name: &[u8]) -> bool {
    !words(name).all(|word| deletion.changes.kept_words.contains(word))
}

/// Whether the editor is known to have declared the name anew. A guess would take any new word.
fn is_new(deletion: &Deletion, name: &[u8], old_words: &BTreeSet<&[u8]>) -> bool {
    deletion.edited.scopes.is_some() && !words(name).all(|word| old_words.contains(word))
}

/// An edited function or type that the deleter still uses, so that it must come from somewhere else.
fn still_called<'a>(deletion: &Deletion<'a>) -> Option<&'a [u8]> {
    let (file, old) = (deletion.file, &deletion.old);
    let kept = Scopes::of(
        file.language,
        file.texts.side(deletion.deleter),
        file.outlines?.side(deletion.deleter),
    )?;
    if deletion.edits_only_comments() {
        return None;
    }
    let mentions = old.scopes?.mentions_in(old.bytes()).into_iter();
    let mut edited_items = mentions.filter(|mention| {
        mention.declaration().is_some_and(|item| {
            let has_edit = deletion.edits.iter().any(|edit| {
                let bytes = old.text.bytes_of(edit.before.clone());
                bytes.start < item.whole.end && item.whole.start < bytes.end
            });
            item.kind == DeclarationKind::Item && has_edit
        })
    });
    let found = edited_items.find(|item| {
        let namesakes = kept.mentions_of(item.name);
        let mut declarations = namesakes.iter().filter_map(Mention::declaration);
        !namesakes.is_empty() && declarations.all(|found| found.kind == DeclarationKind::Import)
    });
    found.map(|item| item.name)
}

/// The names that a stretch declares, from the best source that its language has.
fn declared<'a>(
    deletion: &Deletion,
    stretch: &Stretch<'a>,
    reach: NameUsers,
) -> BTreeSet<&'a [u8]> {
    let language = deletion.file.language;
    if let Some(scopes) = stretch.scopes {
        let mentions = scopes.mentions_in(stretch.bytes()).into_iter();
        let whole_file = 0..stretch.text.bytes.len();
        let wanted = mentions.filter(|mention| {
            mention.declaration().is_some_and(|declaration| {
                let is_shared = declaration.kind != DeclarationKind::Import
                    && declaration.visible_in == whole_file;
                match reach {
                    NameUsers::ThisFile => {
                        declaration.visible_in.end > stretch.bytes().end || is_shared
                    }
                    NameUsers::OtherFiles => is_shared,
                }
            })
        });
        return wanted.map(|mention| mention.name).collect();
    }
    match (language.family, stretch.outline) {
        (Family::Prose | Family::Lock, _) => BTreeSet::new(),
        (Family::Data, Some(outline)) => {
            let run = outline.run(&stretch.lines, stretch.text);
            let keys = run
                .entries()
                .iter()
                .filter(|entry| entry.role == Role::Key && stretch.lines.contains(&entry.head));
            keys.map(|entry| entry.name.as_bytes()).collect()
        }
        _ => {
            let heads = heads(language, stretch.slice()).into_iter();
            heads.flat_map(|head| head.words()).collect()
        }
    }
}
