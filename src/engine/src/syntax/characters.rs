//! Tells letters from punctuation, in any language and in any encoding that keeps ASCII as it is.

use std::ops::Range;

/// Whether a byte is part of a word. Every byte outside ASCII counts as a letter.
pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The runs of letters, digits and underscores in a text.
pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| !is_word_byte(byte))
        .filter(|word| !word.is_empty())
}

/// Whether a text has more than white space and punctuation.
pub fn has_words(text: &[u8]) -> bool {
    words(text).next().is_some()
}

/// The [`words`] of a text that are whole numbers.
pub fn numbers(text: &[u8]) -> impl Iterator<Item = u64> {
    words(text).filter_map(|word| std::str::from_utf8(word).ok()?.parse().ok())
}

/// Whether `word` is in a list of known words.
pub fn is_one_of(word: &[u8], known: &[&str]) -> bool {
    known.iter().any(|listed| listed.as_bytes() == word)
}

/// Where each of the [`words`] of a text is.
pub fn word_ranges(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    text.split(|&byte| !is_word_byte(byte))
        .filter_map(move |word| {
            let range = start..start + word.len();
            start = range.end + 1;
            (!range.is_empty()).then_some(range)
        })
}

/// The words that a name is made of, in lower case: `max` and `size` for `maxSize` or `MAX_SIZE`.
pub fn name_parts(name: &[u8]) -> Vec<Vec<u8>> {
    name.split(|byte| !byte.is_ascii_alphanumeric())
        .flat_map(|word| word.chunk_by(|a, b| a.is_ascii_uppercase() || !b.is_ascii_uppercase()))
        .map(<[u8]>::to_ascii_lowercase)
        .collect()
}

/// Whether a name has several words. Two people seldom choose such a name for different things.
pub fn is_compound_name(name: &[u8]) -> bool {
    name_parts(name).len() > 1
}

/// Overwrites each non-ASCII character of a text that is not UTF-8 with ASCII letters, so that
/// every byte keeps its offset.
///
/// In Shift-JIS, the second byte of a character can be that of a backslash or a bracket. A parser
/// would take it for syntax.
pub fn mask_legacy_characters(text: &mut [u8]) {
    /// In the two-byte encodings, the second byte of a character is never lower than this.
    const LOWEST_SECOND_BYTE: u8 = 0x40;

    let mut follows_first_byte = false;
    for byte in text {
        let is_second_byte = follows_first_byte && *byte >= LOWEST_SECOND_BYTE;
        let is_first_byte = !is_second_byte && !byte.is_ascii();
        if is_first_byte || is_second_byte {
            *byte = b'a' + *byte % 26;
        }
        follows_first_byte = is_first_byte;
    }
}
