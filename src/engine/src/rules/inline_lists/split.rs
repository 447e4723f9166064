//! Cuts the tokens of a list into its items, and finds where the list ends.

use std::ops::Range;

use crate::syntax::{Family, Language, Token, TokenKind, is_one_of};

/// A text with its tokens.
pub struct TokenizedText<'a> {
    pub language: &'static Language,
    pub bytes: &'a [u8],
    pub tokens: Vec<Token<'a>>,
    /// The offset at which each token ends.
    ends: Vec<usize>,
}

/// How a list is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// `(a, b)`, `[a, b]` or `{a, b}`.
    Brackets,
    /// `A, B`, as after `implements`.
    Commas,
    /// `A | B`, with this operator.
    Operator(&'static str),
    /// `a="1" b="2"`, inside a tag.
    Attributes,
}

/// Where a list is, counted in tokens.
pub struct ListTokens {
    /// All that is between the tokens that open and close it.
    pub inside: Range<usize>,
    pub items: Vec<Range<usize>>,
}

/// What a token means to a list, if it is not inside the brackets of an item.
enum TokenUse {
    Separates,
    StartsItem,
    ContinuesItem,
    EndsList,
}

/// The brackets that are open, as the indexes of their tokens.
#[derive(Default)]
pub struct OpenBrackets(pub Vec<usize>);

impl OpenBrackets {
    /// Takes note of the token at `index`.
    pub fn pass(&mut self, text: &TokenizedText, index: usize) {
        let is_in_angles = self.0.last().is_some_and(|&open| text.word(open) == b"<");
        match text.word(index) {
            b"(" | b"[" | b"{" => self.0.push(index),
            b"<" if text.opens_type_arguments(index) => self.0.push(index),
            b">" if is_in_angles && !matches!(text.word_before(index), b"-" | b"=") => {
                self.0.pop();
            }
            b")" | b"]" | b"}" => {
                self.0.pop();
            }
            _ => {}
        }
    }
}

impl<'a> TokenizedText<'a> {
    pub fn new(language: &'static Language, bytes: &'a [u8]) -> Self {
        let tokens = language.tokens(bytes);
        let mut ends = Vec::new();
        let mut end = 0;
        for token in &tokens {
            end += token.space.len() + token.text.len();
            ends.push(end);
        }
        Self {
            language,
            bytes,
            tokens,
            ends,
        }
    }

    /// The text of a token, which is empty past the last one.
    pub fn word(&self, index: usize) -> &'a [u8] {
        self.tokens.get(index).map_or(b"", |token| token.text)
    }

    pub fn word_before(&self, index: usize) -> &'a [u8] {
        index.checked_sub(1).map_or(b"", |before| self.word(before))
    }

    pub fn words(&self, tokens: Range<usize>) -> Vec<&'a [u8]> {
        tokens.map(|index| self.word(index)).collect()
    }

    pub fn is(&self, index: usize, kind: TokenKind) -> bool {
        self.tokens
            .get(index)
            .is_some_and(|token| token.kind == kind)
    }

    /// Whether the token directly follows the one before it.
    pub fn is_attached(&self, index: usize) -> bool {
        index > 0
            && self
                .tokens
                .get(index)
                .is_some_and(|token| token.space.is_empty())
    }

    /// The offset of a token, or the length of the text past the last one.
    pub fn start_of(&self, index: usize) -> usize {
        match self.ends.get(index) {
            Some(end) => end - self.word(index).len(),
            None => self.bytes.len(),
        }
    }

    /// The offset at which the token before this one ends.
    pub fn end_before(&self, index: usize) -> usize {
        self.ends[..index].last().copied().unwrap_or(0)
    }

    /// The text of some tokens, of which there must be at least one.
    pub fn slice(&self, tokens: &Range<usize>) -> &'a [u8] {
        &self.bytes[self.start_of(tokens.start)..self.end_before(tokens.end)]
    }

    /// The brackets that are open before the token at `index`.
    pub fn open_before(&self, index: usize) -> Vec<usize> {
        let mut open = OpenBrackets::default();
        for before in 0..index {
            open.pass(self, before);
        }
        open.0
    }

    /// `Map<K, V>` has no space before its `<`, and a comparison nearly always has.
    fn opens_type_arguments(&self, index: usize) -> bool {
        self.language.family == Family::Code
            && self.is_attached(index)
            && (self.is(index - 1, TokenKind::Word) || self.word_before(index) == b":")
    }

    /// The list whose first item is at `start`. `None` if it does not end here, or has a comment.
    pub fn list_from(&self, start: usize, notation: Notation) -> Option<ListTokens> {
        let mut open = OpenBrackets::default();
        let mut items = Vec::new();
        let mut item_start = start;
        let mut index = start;
        while let Some(token) = self.tokens.get(index) {
            if token.in_comment {
                let ends_text = self.tokens[index..].iter().all(|rest| rest.in_comment);
                if ends_text {
                    break;
                }
                return None;
            }
            if open.0.is_empty() {
                match self.use_of(index, notation, index == item_start) {
                    TokenUse::EndsList => break,
                    TokenUse::ContinuesItem => {}
                    TokenUse::StartsItem => {
                        items.push(item_start..index);
                        item_start = index;
                    }
                    TokenUse::Separates => {
                        items.push(item_start..index);
                        item_start = index + 1;
                    }
                }
            }
            open.pass(self, index);
            index += 1;
        }
        let is_closed = matches!(self.word(index), b")" | b"]" | b"}");
        if !open.0.is_empty() || (notation == Notation::Brackets && !is_closed) {
            return None;
        }
        items.push(item_start..index);

        // A separator may follow the last item, or lead the first. Any other gap is a hole.
        items.pop_if(|last| last.start == last.end);
        if notation != Notation::Brackets && items.first().is_some_and(Range::is_empty) {
            items.remove(0);
        }
        if items.iter().any(Range::is_empty) {
            return None;
        }
        Some(ListTokens {
            inside: start..index,
            items,
        })
    }

    fn use_of(&self, index: usize, notation: Notation, starts_item: bool) -> TokenUse {
        let word = self.word(index);
        let follows_item_on_new_line = !starts_item && self.tokens[index].space.contains(&b'\n');
        let is_keyword = word != b":" && is_one_of(word, self.language.lists.keywords);
        match (notation, word) {
            (_, b")" | b"]" | b"}") => TokenUse::EndsList,
            (Notation::Brackets, b"," | b";") | (Notation::Commas, b",") => TokenUse::Separates,
            (Notation::Commas, b"{" | b";" | b"where") => TokenUse::EndsList,
            (Notation::Commas, _) if is_keyword || follows_item_on_new_line => TokenUse::EndsList,
            (Notation::Operator(operator), _) if word == operator.as_bytes() => TokenUse::Separates,
            (Notation::Operator(_), _) if !starts_item && self.ends_a_type(index) => {
                TokenUse::EndsList
            }
            (Notation::Attributes, b">" | b"/") => TokenUse::EndsList,
            (Notation::Attributes, _)
                if !self.is_attached(index) && word != b"=" && self.word_before(index) != b"=" =>
            {
                TokenUse::StartsItem
            }
            _ => TokenUse::ContinuesItem,
        }
    }

    /// Whether the token cannot be part of the type before it.
    fn ends_a_type(&self, index: usize) -> bool {
        match self.word(index) {
            b"," | b";" | b"=" | b">" => true,
            b":" => self.word(index + 1) != b":" && self.word_before(index) != b":",
            _ => !self.is_attached(index),
        }
    }
}
