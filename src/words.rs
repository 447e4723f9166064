//! Small helpers for the sentences that users read.

use std::fmt::Display;

/// How many items [`some_of`] names. More would not fit in a message of one line.
const ITEMS_SHOWN: usize = 3;

/// A number with its noun: "1 file", "2 files".
pub fn count(number: usize, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{number} {noun}{ending}")
}

/// The first few items of a list: "a, b, c and 4 more".
pub fn some_of<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items
        .by_ref()
        .take(ITEMS_SHOWN)
        .map(|item| item.to_string())
        .collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A name or a piece of code in backticks. A long one is cut short.
pub fn quoted(code: &str) -> String {
    /// Enough for most names, and short enough for two in one line.
    const LONGEST: usize = 36;
    let mut shown: String = code.chars().take(LONGEST).collect();
    if shown.len() < code.len() {
        shown.push('…');
    }
    // A backtick inside would end the quotation early.
    format!("`{}`", shown.replace('`', "'"))
}

/// A folder's path for use in a sentence, where "." would be hard to read.
pub fn folder_name(folder: impl Display) -> String {
    match folder.to_string() {
        root if root == "." => "the repository's root".to_owned(),
        other => other,
    }
}

/// `word`, quoted if a POSIX shell would read it as anything else.
pub fn shell_word(word: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "_-./:=@+,".contains(character);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// Escapes the characters that a terminal would act on. Text from files, commits and commands could
/// otherwise move the cursor or hide part of the output. Line breaks and tabs are kept.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if needs_escaping(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

fn needs_escaping(character: char) -> bool {
    match character {
        '\n' | '\t' => false,
        // These change the direction of the text that follows, so it can appear in another order.
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => true,
        _ => character.is_control(),
    }
}

/// Like [`printable`], but line breaks and tabs become spaces.
pub fn one_line(text: &str) -> String {
    printable(text).replace(['\n', '\t'], " ")
}
