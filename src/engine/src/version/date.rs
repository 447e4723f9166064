//! Finds the date in a heading, for changelogs that name or order their releases by date.

use crate::syntax::words;

use super::qualifier::parse_number;
use super::{DAYS, YEARS};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// The name of a month may be shortened to this many letters.
const MIN_MONTH_LETTERS: usize = 3;

/// A day in the calendar. Later ones compare as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date {
    year: u64,
    month: u64,
    /// 0 if only the month is given.
    day: u64,
}

impl Date {
    /// The first date in `text`: `2024-05-03`, `3.5.2024`, `May 3, 2024`, `3 May 2024` or `May 2024`.
    /// `5/3/2024` is none, because it is read differently around the world.
    pub fn find(text: &[u8]) -> Option<Self> {
        let mut fields = text.split(|byte| !byte.is_ascii_digit() && !b"-/.".contains(byte));
        fields
            .find_map(Self::in_digits)
            .or_else(|| Self::with_named_month(text))
    }

    fn in_digits(field: &[u8]) -> Option<Self> {
        let numbers: Vec<u64> = words(field).map(parse_number).collect::<Option<_>>()?;
        match numbers[..] {
            [year, month, day] if YEARS.contains(&year) => Self::new(year, month, day),
            [year, month] => Self::new(year, month, 0),
            [day, month, year] if field.contains(&b'.') => Self::new(year, month, day),
            _ => None,
        }
    }

    fn with_named_month(text: &[u8]) -> Option<Self> {
        let words: Vec<&[u8]> = words(text).collect();
        // The digits of a day can be followed by letters, as in `3rd`.
        let number =
            |at: usize| parse_number(words.get(at)?.split(u8::is_ascii_alphabetic).next()?);
        words.iter().enumerate().find_map(|(at, word)| {
            let month = month_number(word)?;
            let next = number(at + 1)?;
            if YEARS.contains(&next) {
                let day = at
                    .checked_sub(1)
                    .and_then(number)
                    .filter(|day| DAYS.contains(day));
                Self::new(next, month, day.unwrap_or(0))
            } else {
                Self::new(number(at + 2)?, month, next)
            }
        })
    }

    fn new(year: u64, month: u64, day: u64) -> Option<Self> {
        let is_valid = YEARS.contains(&year) && (1..=12).contains(&month) && DAYS.contains(&day);
        is_valid.then_some(Self { year, month, day })
    }
}

fn month_number(word: &[u8]) -> Option<u64> {
    if word.len() < MIN_MONTH_LETTERS {
        return None;
    }
    let word = word.to_ascii_lowercase();
    let mut months = (1..).zip(MONTHS);
    let (number, _) = months.find(|(_, name)| name.as_bytes().starts_with(&word))?;
    Some(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_usual_ways_to_write_a_date() {
        for text in [
            "[1.2.0] - 2024-05-03",
            "3.5.2024",
            "May 3rd, 2024",
            "v2 (3 May 2024)",
        ] {
            assert_eq!(Date::find(text.as_bytes()), Date::new(2024, 5, 3), "{text}");
        }
        for text in ["1.2.3", "5/3/2024", "Build 2024", "You may 3"] {
            assert_eq!(Date::find(text.as_bytes()), None, "{text}");
        }
    }
}
