//! Says what identifies each item of a list, and whether its position matters.

use std::collections::HashSet;
use std::ops::Range;

use bstr::ByteSlice;

use super::kind::ListKind;
use super::split::{ListTokens, Notation, OpenBrackets, TokenizedText};
use crate::syntax::{SetKind, TokenKind};

/// One version of an item.
pub struct Item<'a> {
    /// The same for every version of the item.
    pub key: Vec<u8>,
    pub text: &'a [u8],
    /// Its tokens, by which its versions are compared.
    pub words: Vec<&'a [u8]>,
    pub class: ItemClass,
    /// The separator and the white space between the item before it and this one.
    pub gap: Option<&'a [u8]>,
}

/// How an item is addressed. Arguments and parameters must come in the order of the variants.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ItemClass {
    Positional,
    /// A positional parameter that has a default value.
    Optional,
    /// A parameter that takes all further positional arguments, such as `*args`.
    Variadic,
    /// A keyword argument, a key with its value, or an item of a set.
    Named,
    /// Something that ends a list of arguments, such as `**kwargs`.
    Final,
}

impl Item<'_> {
    pub fn is_positional(&self) -> bool {
        self.class < ItemClass::Named
    }
}

/// The items of one version of a list. `None` if two have the same key, because those cannot be
/// followed from one version to the next.
pub fn read_items<'a>(
    text: &TokenizedText<'a>,
    list: &ListTokens,
    kind: ListKind,
    notation: Notation,
) -> Option<Vec<Item<'a>>> {
    let mut items: Vec<Item> = Vec::new();
    let mut previous_end = None;
    for tokens in &list.items {
        let (key, class) = match kind {
            ListKind::Parameters => parameter(text, tokens, items.last()),
            ListKind::Arguments => argument(text, tokens),
            ListKind::Set(set) => (set_key(text, tokens, set)?, ItemClass::Named),
            ListKind::Supertypes if items.is_empty() => by_position(text, tokens),
            ListKind::Supertypes => (text.words(tokens.clone()).concat(), ItemClass::Named),
            ListKind::Collection { .. } if notation == Notation::Attributes => {
                attribute(text, tokens)
            }
            ListKind::Collection {
                has_unordered_values,
            } => element(text, list, tokens, has_unordered_values),
        };
        // Semicolons separate the members of a type, but more often statements.
        let is_member = name_before(text, tokens, &[":"]).is_some();
        if notation == Notation::Brackets && text.word(tokens.end) == b";" && !is_member {
            return None;
        }
        items.push(Item {
            key,
            text: text.slice(tokens),
            words: text.words(tokens.clone()),
            class,
            gap: previous_end.map(|end| &text.bytes[end..text.start_of(tokens.start)]),
        });
        previous_end = Some(text.end_before(tokens.end));
    }
    has_distinct_keys(items.iter()).then_some(items)
}

pub fn has_distinct_keys<'a>(mut items: impl Iterator<Item = &'a Item<'a>>) -> bool {
    let mut seen = HashSet::new();
    items.all(|item| seen.insert(&item.key))
}

fn by_position(text: &TokenizedText, tokens: &Range<usize>) -> (Vec<u8>, ItemClass) {
    (text.words(tokens.clone()).concat(), ItemClass::Positional)
}

fn set_key(text: &TokenizedText, tokens: &Range<usize>, set: SetKind) -> Option<Vec<u8>> {
    name_before(text, tokens, text.language.lists.argument_marks)
        .or_else(|| set.key(text.slice(tokens)))
}

fn argument(text: &TokenizedText, tokens: &Range<usize>) -> (Vec<u8>, ItemClass) {
    match name_before(text, tokens, text.language.lists.argument_marks) {
        Some(name) => (name, ItemClass::Named),
        None if text.slice(tokens).starts_with(b"**") => {
            (text.slice(tokens).to_vec(), ItemClass::Final)
        }
        None => by_position(text, tokens),
    }
}

fn attribute(text: &TokenizedText, tokens: &Range<usize>) -> (Vec<u8>, ItemClass) {
    match text.slice(tokens) {
        // `{...props}` overrides the attributes before it.
        [b'{', ..] => by_position(text, tokens),
        written => {
            let name = written.split_str("=").next().unwrap_or_default();
            (name.trim_ascii().to_vec(), ItemClass::Named)
        }
    }
}

fn element(
    text: &TokenizedText,
    list: &ListTokens,
    tokens: &Range<usize>,
    has_unordered_values: bool,
) -> (Vec<u8>, ItemClass) {
    let marks = text.language.lists.pair_marks;
    // Of all the marks, only PHP's and Ruby's arrow also makes a pair between square brackets.
    let can_be_pair = text.word_before(list.inside.start) == b"{" || marks.contains(&"=>");
    match name_before(text, tokens, marks) {
        Some(name) if can_be_pair => (name, ItemClass::Named),
        // A name in a pattern can have a default value, as in `{ size = 1 }`.
        _ if has_unordered_values
            && (tokens.len() == 1 || has_mark(text, tokens.start + 1, "=")) =>
        {
            (unquoted(text.word(tokens.start)), ItemClass::Named)
        }
        _ => by_position(text, tokens),
    }
}

fn parameter(
    text: &TokenizedText,
    tokens: &Range<usize>,
    previous: Option<&Item>,
) -> (Vec<u8>, ItemClass) {
    let mut open = OpenBrackets::default();
    let mut outermost = Vec::new();
    for index in tokens.clone() {
        if open.0.is_empty() {
            outermost.push(index);
        }
        open.pass(text, index);
    }
    let mut names = outermost
        .iter()
        .take_while(|&&index| !has_mark(text, index, ":") && !has_mark(text, index, "="))
        .filter(|&&index| text.is(index, TokenKind::Word));
    let name = if text.language.lists.has_type_after_name {
        names.next()
    } else {
        names.last()
    };

    let written = text.slice(tokens);
    let class = if written.starts_with(b"**") {
        ItemClass::Final
    } else if written.starts_with(b"*") || written.contains_str("...") {
        ItemClass::Variadic
    } else if previous.is_some_and(|previous| previous.class >= ItemClass::Variadic) {
        ItemClass::Named
    } else if outermost.iter().any(|&index| has_mark(text, index, "="))
        || written.contains_str("?:")
    {
        ItemClass::Optional
    } else {
        ItemClass::Positional
    };
    let key = name.map_or(written, |&index| text.word(index));
    (key.to_vec(), class)
}

/// The name that an item starts with, if one of `marks` follows it.
fn name_before(text: &TokenizedText, tokens: &Range<usize>, marks: &[&str]) -> Option<Vec<u8>> {
    for index in tokens.start + 1..tokens.end {
        if marks.iter().any(|mark| has_mark(text, index, mark)) {
            let name = text.slice(&(tokens.start..index));
            // TypeScript's `size?: number` is another version of `size: number`.
            return Some(unquoted(name.strip_suffix(b"?").unwrap_or(name)));
        }
        if !text.is_attached(index) || matches!(text.word(index), b"(" | b"[" | b"{") {
            break;
        }
    }
    None
}

/// Whether `mark` is at this token, and is not part of a longer operator such as `==` or `::`.
fn has_mark(text: &TokenizedText, index: usize, mark: &str) -> bool {
    let (before, rest) = text.bytes.split_at(text.start_of(index));
    let Some(after) = rest.strip_prefix(mark.as_bytes()) else {
        return false;
    };
    let is_operator = |byte: &u8| match mark {
        ":" => *byte == b':',
        _ => b"=<>!".contains(byte),
    };
    !before.last().is_some_and(is_operator) && !after.first().is_some_and(is_operator)
}

fn unquoted(name: &[u8]) -> Vec<u8> {
    name.trim_with(|character| matches!(character, '"' | '\''))
        .to_vec()
}
