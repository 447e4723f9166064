//! Decides whether a number in a line of text refers to a record.
//!
//! For the record `docs/adr/0003-queues.md`:
//!
//! | text | is it a reference? |
//! |---|---|
//! | `0003-queues`, `ADR 3`, `decision #3` | yes, in any file |
//! | `[0003]`, `record 3` | only near the record |
//! | `# 3. Queues` | only as the record's own heading |
//! | `3 workers`, `mask = 0003`, `ADR 3.1`, `api/adr/0003-queues.md` | no |

use bstr::ByteSlice;

use super::renumbering::Renumbering;

/// The words after which a number is a record's. Near the record, all of them count. Elsewhere, a
/// word counts only if the record's folder has one of the texts beside it in its path.
const NOUNS: [(&str, &[&str]); 5] = [
    ("adr", &["adr", "decision"]),
    ("decision", &["adr", "decision"]),
    ("migration", &["migrat"]),
    ("record", &[]),
    ("entry", &[]),
];

/// A number with a leading zero and this many digits is no ordinary quantity, nor a day or a month.
const MIN_PADDED_DIGITS: usize = 3;

/// How close a number is to the record. The closer it is, the less evidence it takes to be a reference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Closeness {
    /// In a log whose own numbers were already changed. Only the record's whole name counts there.
    RenumberedLog,
    Elsewhere,
    /// In the record's folder or log, or on a line that has the record's name.
    Near,
    /// In the record itself, up to and including its first heading.
    OwnHeader,
}

impl Closeness {
    /// For a `line` of the file at `path`.
    pub fn of(record: &Renumbering, path: &str, line: &[u8]) -> Self {
        let is_in_home = path
            .strip_prefix(&record.home)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
        let line_has_name = !record.title.is_empty()
            && line.contains_str([record.digits.as_str(), &record.title].concat());
        if is_in_home || line_has_name {
            Self::Near
        } else {
            Self::Elsewhere
        }
    }
}

/// A number in a line, with the text on each side of it.
pub struct NumberInLine<'a> {
    pub before: &'a [u8],
    pub digits: &'a str,
    pub after: &'a [u8],
}

impl NumberInLine<'_> {
    /// Whether this number, whose value is the old number of `record`, is a reference to it.
    pub fn refers_to(&self, record: &Renumbering, closeness: Closeness) -> bool {
        let before_name = self.before_label(record);
        if before_name.is_some_and(|before| ends_in_other_folder(before, &record.home)) {
            return false;
        }
        let is_written_as_in_name = before_name.is_some() && self.digits == record.digits;
        if is_written_as_in_name && self.is_followed_by(&record.title) {
            return true;
        }

        let names_rival = record
            .rival_titles
            .iter()
            .any(|title| self.is_followed_by(title));
        if closeness == Closeness::RenumberedLog || names_rival || self.is_part_of_longer_word() {
            return false;
        }
        self.follows_noun(record, closeness)
            || (closeness == Closeness::OwnHeader && self.opens_heading())
            || (is_written_as_in_name && self.is_clear_without_noun(record, closeness))
    }

    /// The text before the record's label, if the label is right before the number and starts a word.
    fn before_label(&self, record: &Renumbering) -> Option<&[u8]> {
        self.before
            .strip_suffix(record.label.as_bytes())
            .filter(|before| !before.last().is_some_and(u8::is_ascii_alphanumeric))
    }

    /// Whether `title` comes next, and is not just the start of a longer one.
    fn is_followed_by(&self, title: &str) -> bool {
        match self.after.strip_prefix(title.as_bytes()) {
            _ if title.is_empty() => false,
            Some([next, ..]) => !is_word_byte(*next) && *next != b'-',
            Some([]) => true,
            None => false,
        }
    }

    /// As in `3rd`, `3.1` or `3:30`.
    fn is_part_of_longer_word(&self) -> bool {
        match self.after {
            [b'.' | b'-' | b':' | b',', b'0'..=b'9', ..] => true,
            [next, ..] => is_word_byte(*next),
            [] => false,
        }
    }

    /// As in `decision 3`, or in `RFC 3` for a record whose label is `RFC-`.
    fn follows_noun(&self, record: &Renumbering, closeness: Closeness) -> bool {
        let mut words = self
            .before_separators()
            .rsplit(|byte| !byte.is_ascii_alphabetic());
        let word = words.next().unwrap_or_default();
        let label = record.label.trim_end_matches(['-', '_', ' ', '#']);
        if label.len() > 1 && word.eq_ignore_ascii_case(label.as_bytes()) {
            return true;
        }
        // `adr2` and `decision_2` are names in code.
        if !matches!(self.before, [.., b' ' | b'-' | b'#']) {
            return false;
        }
        let noun = NOUNS
            .iter()
            .find(|(noun, _)| word.eq_ignore_ascii_case(noun.as_bytes()));
        let Some((_, folder_texts)) = noun else {
            return false;
        };
        let home = record.home.to_lowercase();
        closeness >= Closeness::Near || folder_texts.iter().any(|text| home.contains(text))
    }

    /// As in `# 3. Queues`.
    fn opens_heading(&self) -> bool {
        self.before.starts_with(b"#") && self.before_separators().is_empty()
    }

    /// Whether the label or the padding is enough to tell this number from a quantity.
    fn is_clear_without_noun(&self, record: &Renumbering, closeness: Closeness) -> bool {
        let is_near = closeness >= Closeness::Near;
        let is_padded = self.digits.len() >= MIN_PADDED_DIGITS && self.digits.starts_with('0');
        let is_distinctive = match record.label.len() {
            0 => is_near && is_padded,
            // A single letter, as in `V3`, is common in other senses.
            1 => is_near,
            _ => true,
        };
        let byte_before_name = self.before_label(record).and_then(<[u8]>::last);
        let stands_alone = byte_before_name.is_none_or(|byte| b" \t[(|/#`*".contains(byte));
        is_distinctive && stands_alone && !self.is_operand()
    }

    /// As in `mode = 0644` or `umask(0022)`.
    fn is_operand(&self) -> bool {
        let follows_operator = matches!(
            self.before.trim_end(),
            [.., b'=' | b'<' | b'>' | b'+' | b',']
        );
        let is_argument = matches!(self.before, [.., name, b'('] if is_word_byte(*name));
        follows_operator || is_argument
    }

    fn before_separators(&self) -> &[u8] {
        self.before
            .trim_end_with(|character| " -_#".contains(character))
    }
}

/// Whether `text` ends in the folders of a path, and those are not the last folders of `home`.
fn ends_in_other_folder(text: &[u8], home: &str) -> bool {
    let Some(text) = text.strip_suffix(b"/") else {
        return false;
    };
    let mut words = text.rsplit(|&byte| !is_word_byte(byte) && !b"-./".contains(&byte));
    let path = words.next().unwrap_or_default();
    path.rsplit_str("/")
        .take_while(|name| !matches!(*name, b"" | b"." | b".."))
        .zip(home.rsplit('/'))
        .any(|(written, expected)| written != expected.as_bytes())
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}
