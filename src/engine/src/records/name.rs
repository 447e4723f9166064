//! The number in a record's path.

use super::padded_like;

/// A longer number is a time stamp, which two people do not pick by accident.
const MOST_DIGITS: usize = 7;

const SEPARATORS: [char; 2] = ['-', '_'];

/// `docs/adr/ADR-0012-use-queues.md`, or `migrations/0012_users/up.sql`, taken apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordName<'a> {
    /// All before the number. Records that share it are counted together.
    pub series: &'a str,
    pub digits: &'a str,
    pub number: u64,
    rest: &'a str,
    /// The date that opens a name such as `2031-03-04-run-02`; otherwise empty.
    date: &'a str,
}

impl<'a> RecordName<'a> {
    /// The number of the file, or else of the folder that holds it.
    pub fn parse(path: &'a str) -> Option<Self> {
        let starts = [0]
            .into_iter()
            .chain(path.match_indices('/').map(|(slash, _)| slash + 1));
        starts
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .take(2)
            .find_map(|start| {
                Self::parse_dated(path, start).or_else(|| Self::parse_name(path, start))
            })
    }

    /// A date, any words, and then a counter: `2031-03-04-run-02`, `20310304_02_title`.
    fn parse_dated(path: &'a str, start: usize) -> Option<Self> {
        let name = path[start..].split('/').next()?;
        let (stem, extension) = name.split_once('.').unwrap_or((name, ""));
        // `release-1.2.md` ends in a version.
        if extension.starts_with(|character: char| character.is_ascii_digit()) {
            return None;
        }
        let date = leading_date(stem)?;
        let after_date = stem[date.len()..].strip_prefix(SEPARATORS)?;
        let (words, counted) = after_date.split_at(after_date.find(|c: char| c.is_ascii_digit())?);
        let title = counted.trim_start_matches(|character: char| character.is_ascii_digit());
        let digits = &counted[..counted.len() - title.len()];
        // Four digits after a date are a time, and the `3` of `python-3-upgrade` is part of a title.
        let is_counter = match title.strip_prefix(SEPARATORS) {
            None => title.is_empty() && digits.len() <= 3,
            Some(title) => {
                (2..=3).contains(&digits.len())
                    && words.matches(SEPARATORS).count() <= 1
                    && title.starts_with(char::is_alphabetic)
            }
        };
        if !is_counter {
            return None;
        }
        let first = start + stem.len() - counted.len();
        Some(Self {
            series: &path[..first],
            digits,
            number: digits.parse().ok()?,
            rest: &path[first + digits.len()..],
            date,
        })
    }

    fn parse_name(path: &'a str, start: usize) -> Option<Self> {
        let name = path[start..].split('/').next()?;
        let label = name.find(|character: char| character.is_ascii_digit())?;
        let label_word = name[..label].trim_end_matches(['-', '_']);
        if label_word.len() > 10 || !label_word.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return None;
        }
        // In Flyway's V1.2__name and V1_2__name, the last part counts.
        let version = name[label..]
            .split_once("__")
            .map(|(version, _)| version)
            .filter(|version| label == 1 && !version.contains(char::is_alphabetic));
        let first = start
            + label
            + version
                .and_then(|version| version.rfind(['.', '_']))
                .map_or(0, |separator| separator + 1);
        let (digits, rest) =
            path[first..].split_at(path[first..].bytes().take_while(u8::is_ascii_digit).count());
        let goes_on_with_digits = rest
            .get(1..2)
            .is_some_and(|next| next.starts_with(|character: char| character.is_ascii_digit()));
        // 2024-01-05 is a date, and 1.2 a version.
        let is_part_of_more = goes_on_with_digits
            && (rest.starts_with('.') || (digits.len() == 4 && !digits.starts_with('0')));
        let is_number = digits.len() <= MOST_DIGITS
            && rest.starts_with(['-', '_', '.', ' ', '/'])
            && !is_part_of_more;
        Some(Self {
            series: &path[..first],
            digits,
            number: digits.parse().ok().filter(|_| is_number)?,
            rest,
            date: "",
        })
    }

    pub fn is_dated(&self) -> bool {
        !self.date.is_empty()
    }

    /// The series without its date: what the records of all days have in common.
    pub fn family(&self) -> (&'a str, &'a str) {
        let (folder, label) = self.series.split_at(self.series.len() - self.label().len());
        (folder, &label[self.date.len()..])
    }

    pub fn with_number(&self, number: u64) -> String {
        format!(
            "{}{}{}",
            self.series,
            padded_like(self.digits, number),
            self.rest
        )
    }

    /// What stands before the number in the name: `ADR-`, `V`, or nothing.
    pub fn label(&self) -> &'a str {
        self.series.rsplit('/').next().unwrap_or_default()
    }

    /// What follows the number, up to the extension.
    pub fn title(&self) -> &'a str {
        self.rest.split(['.', '/']).next().unwrap_or_default()
    }

    /// Equal for the files of one record, such as a migration's `up` and `down`.
    pub fn subject(&self) -> &'a str {
        let title = self.title();
        let direction = title.rsplit_once(['-', '_']).filter(|(_, last)| {
            matches!(&*last.to_lowercase(), "up" | "down" | "undo" | "rollback")
        });
        direction.map_or(title, |(subject, _)| subject)
    }
}

/// The `2031-03-04`, `2031_03_04` or `20310304` that `name` begins with.
fn leading_date(name: &str) -> Option<&str> {
    let fits = |shape: &str| {
        let start = name.get(..shape.len())?;
        let mut pairs = start.bytes().zip(shape.bytes());
        let is_date = pairs.all(|(byte, wanted)| match wanted {
            b'0' => byte.is_ascii_digit(),
            separator => byte == separator,
        });
        (is_date && (start.starts_with("19") || start.starts_with("20"))).then_some(start)
    };
    ["0000-00-00", "0000_00_00", "00000000"]
        .into_iter()
        .find_map(fits)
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
