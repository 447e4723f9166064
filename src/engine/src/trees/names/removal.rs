//! Finds the declarations that one side removed from a file, or gave other parameters.
//!
//! Parsing every changed file would take too long. So [`guess`] first goes by the look of the lines,
//! and only a file that may have lost a name that someone uses is parsed.

use std::collections::BTreeSet;

use foldhash::HashSet;

use super::source::{Source, lines_with};
use crate::Side;
use crate::syntax::calls::{CONSTRUCTORS, Signature};
use crate::syntax::scope::{Declaration, DeclarationKind, Mention, Owner};
use crate::syntax::{Language, words};
use crate::trees::ChangedFile;
use crate::trees::heads::{Head, heads};

/// A declaration that other files can no longer use as they did.
pub struct Removal<'a> {
    pub name: &'a [u8],
    pub file: &'a ChangedFile<'a>,
    /// Whether it is a method or a field.
    pub is_member: bool,
    pub change: RemovalKind,
}

/// What became of a declaration.
pub enum RemovalKind {
    Gone,
    /// It has other parameters now. A name has several signatures if it is overloaded.
    Parameters {
        old: Vec<Signature>,
        new: Vec<Signature>,
    },
}

/// The names that a file may have lost, judging by the look of its lines.
#[derive(Default)]
pub struct Guess<'a> {
    /// Those that no line of code has any more.
    pub gone: BTreeSet<&'a [u8]>,
    /// Those with other parameters.
    pub changed: BTreeSet<&'a [u8]>,
    /// The wanted names that the side's version seems to declare.
    pub kept: HashSet<&'a [u8]>,
}

/// What `remover` may have done to the `wanted` names in `file`.
pub fn guess<'a>(file: &ChangedFile<'a>, remover: Side, wanted: &HashSet<&[u8]>) -> Guess<'a> {
    let language = Language::of(&file.path);
    let old_heads = heads(language, file.base());
    let new_heads: HashSet<Head> = heads(language, file.text(remover)).into_iter().collect();
    let mut guess = Guess::default();
    let kept = new_heads.iter().flat_map(|head| head.words());
    guess.kept = kept.filter(|word| wanted.contains(word)).collect();

    for head in old_heads.iter().filter(|head| !new_heads.contains(head)) {
        for word in head.words().filter(|word| wanted.contains(word)) {
            if !guess.kept.contains(word) && !is_still_provided(file, remover, word) {
                guess.gone.insert(word);
            }
        }
        match head.function_name() {
            Some(name) if CONSTRUCTORS.contains(&name) => {
                let classes = old_heads.iter().filter_map(|head| head.class_name());
                guess
                    .changed
                    .extend(classes.filter(|name| guess.kept.contains(name)));
            }
            Some(name) if guess.kept.contains(name) => {
                guess.changed.insert(name);
            }
            Some(_) | None => {}
        }
    }
    guess
}

/// Parses the file, to see which of the guesses are true.
pub fn confirm<'a>(
    file: &'a ChangedFile<'a>,
    remover: Side,
    guess: &Guess<'a>,
) -> Option<Vec<Removal<'a>>> {
    let old = Source::parse(&file.path, file.base())?;
    let mut new = None;
    let mut removals = Vec::new();
    for &name in guess.gone.union(&guess.changed) {
        let mentions = old.scopes()?.mentions_of(name);
        let shared: Vec<&Mention> = mentions
            .iter()
            .filter(|mention| is_shared(mention, &old, &file.path))
            .collect();
        if shared.is_empty() {
            continue;
        }
        let change = if guess.gone.contains(name) {
            RemovalKind::Gone
        } else {
            if new.is_none() {
                new = Source::parse(&file.path, file.text(remover));
            }
            match (signatures(&old, name), signatures(new.as_ref()?, name)) {
                (Some(old), Some(new)) if old != new => RemovalKind::Parameters { old, new },
                _ => continue,
            }
        };
        let is_member = shared.iter().all(|mention| mention.owner != Owner::Nothing);
        // The loss of the whole class is reported, or else it went to a library with its members.
        if is_member && file.texts.side(remover).is_none() {
            continue;
        }
        removals.push(Removal {
            name,
            file,
            is_member,
            change,
        });
    }
    Some(removals)
}

/// The signatures of all that `source` declares as `name`. `None` if one of them is not known, or
/// there is none.
pub fn signatures(source: &Source, name: &[u8]) -> Option<Vec<Signature>> {
    let calls = source.calls()?;
    let mut all = Vec::new();
    for mention in source.scopes()?.mentions_of(name) {
        if let Some(declaration) = mention
            .declaration()
            .filter(|found| is_outside_functions(found, source))
        {
            let own = calls.signatures(&mention, declaration);
            if own.is_empty() {
                return None;
            }
            all.extend(own);
        }
    }
    (!all.is_empty()).then_some(all)
}

/// Whether a declaration is the file's own, and is not inside a function.
pub fn is_outside_functions(declaration: &Declaration, source: &Source) -> bool {
    matches!(
        declaration.kind,
        DeclarationKind::Item | DeclarationKind::Variable
    ) && declaration.visible_in.len() == source.text.bytes.len()
}

/// Whether a mention declares something that other files can use.
fn is_shared(mention: &Mention, source: &Source, path: &str) -> bool {
    let Some(declaration) = mention.declaration() else {
        return false;
    };
    let modifiers = source
        .text
        .bytes
        .get(declaration.head.start..mention.bytes.start)
        .unwrap_or_default();
    let is_own_business = words(modifiers).any(|word| match word {
        // What is overridden is still declared by the parent, which may be a library's.
        b"private" | b"override" | b"Override" => true,
        b"static" => path.ends_with(".c"),
        _ => false,
    });
    is_outside_functions(declaration, source) && !is_own_business
}

/// A name that is left anywhere in the file's code may be passed on, inherited or made by a macro.
fn is_still_provided(file: &ChangedFile, remover: Side, name: &[u8]) -> bool {
    let language = Language::of(&file.path);
    lines_with(language, file.text(remover), name)
        .next()
        .is_some()
}
