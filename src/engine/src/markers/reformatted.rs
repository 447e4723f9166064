//! Finds markers that a formatter has changed.
//!
//! ```text
//!     <<<<<<< HEAD                        indented
//! == == == =                              spaced out as operators
//! > > > > > > > topic                     spaced out as a quotation
//! # <<<<<<< HEAD                          made a heading
//! Text. <<<<<<< HEAD One. ======= Two.    wrapped into a paragraph
//! ```
//!
//! Docs and tests show markers in much the same forms. So a marker counts here only if it names a
//! side, and is outside code blocks, strings and comments.

use std::borrow::Cow;

use bstr::ByteSlice;

use super::heading::WritingKind;
use super::leftover::Leftover;
use super::marker::{DEFAULT_MARKER_SIZE, MarkerKind, names_a_side};
use super::quoting::QuoteTracker;

/// After one of these words, a marker is something that a sentence talks about.
const WORDS_BEFORE_A_MENTION: [&str; 10] = [
    "the", "a", "and", "or", "with", "between", "like", "as", "from", "to",
];

/// Something in a line that may once have been a marker.
struct FoundMarker {
    kind: MarkerKind,
    size: usize,
    /// Counted from 1.
    line: usize,
    form: MarkerForm,
}

/// How far a marker is from what git wrote.
#[derive(Clone, Copy, PartialEq, Eq)]
enum MarkerForm {
    Intact,
    /// It is changed, but still has a line of its own.
    OwnLine,
    /// It starts a line, and other words follow its label. It counts only with a start or an end.
    Leading,
    /// It is among other words. An end of this form counts only if there is a divider too.
    Wrapped,
}

/// A row of one sign, with any spaces and backslashes in it, and the rest of its line.
struct SignRow<'a> {
    kind: MarkerKind,
    /// The number of signs.
    size: usize,
    before: &'a [u8],
    /// The row itself, with the spaces after its last sign.
    signs: &'a [u8],
    after: &'a [u8],
}

/// The conflicts in `text` of which at least one marker was reformatted.
pub fn find(text: &[u8], path: &str) -> Vec<Leftover> {
    // A patch indents whatever it quotes.
    let is_patch = path.ends_with(".patch") || path.ends_with(".diff");
    if is_patch || !has_row_of_angle_brackets(text) {
        return Vec::new();
    }
    let markers = markers_in(text, WritingKind::of(path));
    let mut leftovers = Vec::new();
    let mut rest = markers.as_slice();
    while let Some(first) = rest.first() {
        let whole_length = whole_conflict_length(rest);
        let (group, later) = rest.split_at(whole_length.unwrap_or(1));
        let is_whole = whole_length.is_some();
        let is_leftover = if is_whole {
            group.iter().any(|marker| marker.form != MarkerForm::Intact)
        } else {
            first.form == MarkerForm::OwnLine && first.kind != MarkerKind::Divider
        };
        if is_leftover {
            leftovers.push(Leftover {
                lines: first.line..=group[group.len() - 1].line,
                is_whole,
                size: first.size,
            });
        }
        rest = later;
    }
    leftovers
}

/// Whether `text` has something like `<<<<`, `<< <<` or `< < <`, or the same with `>`.
///
/// Nearly every file's search ends here. It has no branches, so that it compiles to vector code.
fn has_row_of_angle_brackets(text: &[u8]) -> bool {
    let from = |offset: usize| text.get(offset..).unwrap_or_default();
    let windows = text.iter().zip(from(2)).zip(from(3).iter().zip(from(4)));
    windows.fold(false, |found, ((&first, &third), (&fourth, &fifth))| {
        let is_bracket = (first == b'<') | (first == b'>');
        found | (is_bracket & (third == first) & ((fourth == first) | (fifth == first)))
    })
}

/// If `markers` begin with a whole conflict, the number of markers in it.
fn whole_conflict_length(markers: &[FoundMarker]) -> Option<usize> {
    let (start, rest) = markers.split_first()?;
    if start.kind != MarkerKind::Start {
        return None;
    }
    let dividers = rest
        .iter()
        .take_while(|marker| marker.kind == MarkerKind::Divider)
        .count();
    let end = rest.get(dividers)?;
    let is_matching_end = end.kind == MarkerKind::End && end.size == start.size;
    // The divider may be missing: Markdown reads it as an underline, and a formatter then drops it.
    let is_certain = dividers > 0 || end.form != MarkerForm::Wrapped;
    (is_matching_end && is_certain).then_some(dividers + 2)
}

/// The possible markers in all lines that are not quoted.
fn markers_in(text: &[u8], writing: WritingKind) -> Vec<FoundMarker> {
    let mut markers = Vec::new();
    let mut quotes = QuoteTracker::new(writing);
    let mut previous: &[u8] = b"";
    for (number, line) in (1..).zip(text.lines()) {
        if !quotes.next_line_is_quoted(line) {
            for row in sign_rows(&rejoin(previous, line)) {
                markers.extend(row.form(writing).map(|form| FoundMarker {
                    kind: row.kind,
                    size: row.size,
                    line: number,
                    form,
                }));
            }
        }
        previous = line;
    }
    markers
}

/// A formatter may take the first signs of a marker for an operator, and leave them at the end of
/// the `previous` line. This puts them back in front of `line`.
fn rejoin<'a>(previous: &[u8], line: &'a [u8]) -> Cow<'a, [u8]> {
    let unindented = line.trim_ascii_start();
    for operator in ["<<", "===", ">>>"].map(str::as_bytes) {
        if unindented.starts_with(operator) && last_word(previous.trim_ascii()) == operator {
            return Cow::Owned([operator, b" ", unindented].concat());
        }
    }
    Cow::Borrowed(line)
}

/// The rows in `line` that have enough signs to be a marker.
fn sign_rows(line: &[u8]) -> Vec<SignRow<'_>> {
    let mut rows = Vec::new();
    let mut end = 0;
    while let Some(offset) = line[end..].find_byteset(b"<=>") {
        let start = end + offset;
        let sign = line[start];
        let row = line[start..]
            .iter()
            .take_while(|byte| [sign, b' ', b'\\'].contains(byte));
        end = start + row.count();
        let signs = &line[start..end];
        let size = signs.iter().filter(|&&byte| byte == sign).count();
        if size >= DEFAULT_MARKER_SIZE
            && let Some(kind) = MarkerKind::of_sign(sign)
        {
            let before = &line[..start];
            rows.push(SignRow {
                kind,
                size,
                // A Markdown formatter may escape the first sign too.
                before: before.strip_suffix(b"\\").unwrap_or(before),
                signs,
                after: &line[end..],
            });
        }
    }
    rows
}

impl SignRow<'_> {
    /// Returns `None` if this row is no marker.
    fn form(&self, writing: WritingKind) -> Option<MarkerForm> {
        let is_in_inline_code = self.before.iter().filter(|&&byte| byte == b'`').count() % 2 == 1;
        let continues_word = self
            .before
            .last()
            .is_some_and(|byte| !byte.is_ascii_whitespace());
        if is_in_inline_code || continues_word {
            return None;
        }
        let is_heading = writing == WritingKind::Prose && self.before.trim() == b"#";
        if self.before.trim().is_empty() || is_heading {
            self.form_at_line_start()
        } else {
            self.form_after_words()
        }
    }

    fn form_at_line_start(&self) -> Option<MarkerForm> {
        // Longer rows of signs are common as decoration, so they need more evidence.
        let has_usual_size = self.size == DEFAULT_MARKER_SIZE;
        if self.is_last_in_line() {
            let is_unchanged = self.before.is_empty() && self.signs.trim_end().len() == self.size;
            if is_unchanged {
                return Some(MarkerForm::Intact);
            }
            if has_usual_size {
                return Some(MarkerForm::OwnLine);
            }
        }
        if self.lacks_label() {
            None
        } else if has_usual_size && self.is_set_off() {
            Some(MarkerForm::Leading)
        } else {
            Some(MarkerForm::Wrapped)
        }
    }

    fn form_after_words(&self) -> Option<MarkerForm> {
        let is_mentioned = self.kind != MarkerKind::Divider && introduces_mention(self.before);
        if self.lacks_label() || !self.is_set_off() || is_mentioned {
            return None;
        }
        Some(MarkerForm::Wrapped)
    }

    /// Whether the signs are followed by a space or by the end of the line.
    fn is_set_off(&self) -> bool {
        self.after.is_empty() || self.signs.ends_with(b" ")
    }

    /// Whether the line ends with this marker and its label.
    fn is_last_in_line(&self) -> bool {
        match self.kind {
            MarkerKind::Divider => self.after.trim().is_empty(),
            _ => self.is_set_off() && is_label(self.after.trim()),
        }
    }

    /// Whether this is a start or an end, and the next word is not the name of a side.
    fn lacks_label(&self) -> bool {
        self.kind != MarkerKind::Divider && !self.after.fields().next().is_some_and(is_label)
    }
}

/// Whether `text` is the name of a side, and not a word with punctuation after it.
fn is_label(text: &[u8]) -> bool {
    names_a_side(text) && !matches!(text, [.., b',' | b'.' | b':' | b'!' | b'?' | b'"' | b'\''])
}

/// Whether the words `before` a marker show that a sentence talks about it.
fn introduces_mention(before: &[u8]) -> bool {
    let word = last_word(before.trim_end());
    WORDS_BEFORE_A_MENTION
        .iter()
        .any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
}

fn last_word(text: &[u8]) -> &[u8] {
    text.rsplit_str(" ").next().unwrap_or_default()
}
