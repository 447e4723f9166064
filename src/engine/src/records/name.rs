//! Finds the number in the path of a record.
//!
//! | path | series | digits | rest |
//! |---|---|---|---|
//! | `adr/ADR-0012-queues.md` | `adr/ADR-` | `0012` | `-queues.md` |
//! | `db/0012_users/up.sql` | `db/` | `0012` | `_users/up.sql` |
//! | `db/V1.9__users.sql` | `db/V1.` | `9` | `__users.sql` |
//! | `log/2031-03-04-run-02.md` | `log/2031-03-04-run-` | `02` | `.md` |

use std::ops::RangeInclusive;

use super::numbers::{MAX_DIGITS, padded_like};

const SEPARATORS: [char; 2] = ['-', '_'];
/// A label is one short word, such as `ADR` or `migration`.
const MAX_LABEL_LETTERS: usize = 10;
/// Four digits after a date are a time of day, not a counter.
const MAX_COUNTER_DIGITS: usize = 3;
/// Before a title, a single digit is more likely a part of it, as in `python-3-upgrade`.
const COUNTER_DIGITS_BEFORE_TITLE: RangeInclusive<usize> = 2..=MAX_COUNTER_DIGITS;
const YEAR_DIGITS: usize = 4;
/// The ways to write a date, with `0` for any digit.
const DATE_SHAPES: [&str; 3] = ["0000-00-00", "0000_00_00", "00000000"];
/// The last words that tell the files of one migration apart.
const DIRECTIONS: [&str; 4] = ["up", "down", "undo", "rollback"];

/// The path of a record, split around its number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordName<'a> {
    /// All that comes before the number. Records that have the same series are counted together.
    pub series: &'a str,
    /// The number as it is written.
    pub digits: &'a str,
    pub number: u64,
    /// All that follows the number.
    rest: &'a str,
    /// The date at the start of a name such as `2031-03-04-run-02`. It is empty for other names.
    date: &'a str,
}

impl<'a> RecordName<'a> {
    /// Finds the number in the name of the file, or else in that of the folder that holds it.
    pub fn parse(path: &'a str) -> Option<Self> {
        let after_slashes = path.rmatch_indices('/').map(|(slash, _)| slash + 1);
        let mut file_and_folder = after_slashes.chain([0]).take(2);
        file_and_folder.find_map(|start| {
            Self::parse_dated(path, start).or_else(|| Self::parse_labelled(path, start))
        })
    }

    /// Reads the name at the offset `start` as a date, any words, and then a counter. Examples are
    /// `2031-03-04-run-02` and `20310304_02_title`.
    fn parse_dated(path: &'a str, start: usize) -> Option<Self> {
        let name = path[start..].split('/').next()?;
        let (stem, extension) = name.split_once('.').unwrap_or((name, ""));
        // A name such as `2031-03-04-release-1.2.md` ends in a version, not in a counter.
        if extension.starts_with(is_digit) {
            return None;
        }
        let date = leading_date(stem)?;
        let after_date = stem[date.len()..].strip_prefix(SEPARATORS)?;
        let (words, from_digits) = after_date.split_at(after_date.find(is_digit)?);
        let (digits, after_digits) = split_digits(from_digits);
        if !is_counter(words, digits, after_digits) {
            return None;
        }
        let number_start = start + stem.len() - from_digits.len();
        Some(Self {
            date,
            ..Self::with_number_at(path, number_start)?
        })
    }

    /// Reads the name at the offset `start` as a number that may have a label before it. Examples
    /// are `0012-queues` and `ADR-12`.
    fn parse_labelled(path: &'a str, start: usize) -> Option<Self> {
        let name = path[start..].split('/').next()?;
        let (label, from_digits) = name.split_at(name.find(is_digit)?);
        let word = label.trim_end_matches(SEPARATORS);
        if word.len() > MAX_LABEL_LETTERS || !word.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return None;
        }
        let number_start = start + label.len() + flyway_number_offset(label, from_digits);
        Self::with_number_at(path, number_start).filter(Self::is_plain_number)
    }

    fn with_number_at(path: &'a str, offset: usize) -> Option<Self> {
        let (series, from_digits) = path.split_at(offset);
        let (digits, rest) = split_digits(from_digits);
        Some(Self {
            series,
            digits,
            number: digits.parse().ok()?,
            rest,
            date: "",
        })
    }

    /// Whether the digits are a number of their own, and not a time stamp or a part of a word, a
    /// version or a date.
    fn is_plain_number(&self) -> bool {
        let Some(after_separator) = self.rest.strip_prefix(['-', '_', '.', ' ', '/']) else {
            return false;
        };
        let more_digits_follow = after_separator.starts_with(is_digit);
        let is_version = more_digits_follow && self.rest.starts_with('.');
        let is_year =
            more_digits_follow && self.digits.len() == YEAR_DIGITS && !self.digits.starts_with('0');
        self.digits.len() <= MAX_DIGITS && !is_version && !is_year
    }

    /// Whether the name starts with a date, so that the numbers start again each day.
    pub fn is_dated(&self) -> bool {
        !self.date.is_empty()
    }

    /// What the records of all days have in common: their folder, and their label without the date.
    pub fn family(&self) -> (&'a str, &'a str) {
        let (folder, label) = self.series.split_at(self.series.len() - self.label().len());
        (folder, &label[self.date.len()..])
    }

    /// The path with another number, padded like the old one.
    pub fn with_number(&self, number: u64) -> String {
        [self.series, &padded_like(self.digits, number), self.rest].concat()
    }

    /// What comes before the number in the name: `ADR-`, `V`, or nothing.
    pub fn label(&self) -> &'a str {
        self.series.rsplit('/').next().unwrap_or_default()
    }

    /// What follows the number, up to the extension.
    pub fn title(&self) -> &'a str {
        self.rest.split(['.', '/']).next().unwrap_or_default()
    }

    /// The title without a last word such as `up` or `down`. All files of one record share this.
    pub fn subject(&self) -> &'a str {
        match self.title().rsplit_once(SEPARATORS) {
            Some((subject, last)) if DIRECTIONS.contains(&last.to_lowercase().as_str()) => subject,
            _ => self.title(),
        }
    }
}

/// Whether `digits` count the records of one day. `words` are between the date and the digits.
fn is_counter(words: &str, digits: &str, after_digits: &str) -> bool {
    match after_digits.strip_prefix(SEPARATORS) {
        None => after_digits.is_empty() && digits.len() <= MAX_COUNTER_DIGITS,
        Some(title) => {
            let follows_one_word_at_most = words.matches(SEPARATORS).count() <= 1;
            COUNTER_DIGITS_BEFORE_TITLE.contains(&digits.len())
                && follows_one_word_at_most
                && title.starts_with(char::is_alphabetic)
        }
    }
}

/// In Flyway's `V1.2__name` and `V1_2__name`, the last part of the version is the number. Returns
/// where that starts in `from_digits`, or 0 for any other name.
fn flyway_number_offset(label: &str, from_digits: &str) -> usize {
    match from_digits.split_once("__") {
        Some((version, _)) if label.len() == 1 && !version.contains(char::is_alphabetic) => version
            .rfind(['.', '_'])
            .map_or(0, |separator| separator + 1),
        _ => 0,
    }
}

/// The `2031-03-04`, `2031_03_04` or `20310304` that `name` begins with.
fn leading_date(name: &str) -> Option<&str> {
    if !name.starts_with("19") && !name.starts_with("20") {
        return None;
    }
    DATE_SHAPES.into_iter().find_map(|shape| {
        name.get(..shape.len())
            .filter(|start| has_shape(start, shape))
    })
}

fn has_shape(text: &str, shape: &str) -> bool {
    text.bytes()
        .zip(shape.bytes())
        .all(|(byte, wanted)| match wanted {
            b'0' => byte.is_ascii_digit(),
            separator => byte == separator,
        })
}

/// Splits `text` after the digits that it starts with.
fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
}

#[cfg(test)]
mod tests {
    use super::RecordName;

    #[test]
    fn a_new_number_keeps_the_padding_and_the_rest() {
        for (path, renumbered) in [
            ("adr/0009-x.md", "adr/0010-x.md"),
            ("adr/ADR-9.md", "adr/ADR-10.md"),
            ("db/V9__x.sql", "db/V10__x.sql"),
            ("db/V1.9__x.sql", "db/V1.10__x.sql"),
            ("db/009_2fa.up.sql", "db/010_2fa.up.sql"),
            ("log/2031-03-04-run-09.json", "log/2031-03-04-run-10.json"),
            (
                "log/2031-03-04-test-run-9.md",
                "log/2031-03-04-test-run-10.md",
            ),
            ("log/20310304_run_009_x.md", "log/20310304_run_010_x.md"),
            ("log/2031-03-04-09/a.md", "log/2031-03-04-10/a.md"),
            ("db/0009_x/up.sql", "db/0010_x/up.sql"),
        ] {
            assert_eq!(RecordName::parse(path).unwrap().with_number(10), renumbered);
        }
    }

    #[test]
    fn dates_and_versions_are_not_record_numbers() {
        for path in [
            "adr/README.md",
            "db/20240105120000_x.sql",
            "log/2024-01-05-x.md",
            "db/2024-01-05-000000_x/up.sql",
            "log/2024-01-05-run-1430.md",
            "log/2024-01-05-14-30.md",
            "log/2024-01-05-python-3-upgrade.md",
            "notes/1.2.0.md",
            "db/utf8mb4.sql",
        ] {
            assert_eq!(RecordName::parse(path), None, "{path}");
        }
    }
}
