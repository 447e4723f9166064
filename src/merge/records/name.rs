//! The number in a record's path.

use super::padded_like;

/// A longer number is a time stamp, which two people do not pick by accident.
const MOST_DIGITS: usize = 7;

/// `docs/adr/ADR-0012-use-queues.md`, or `migrations/0012_users/up.sql`, taken apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordName<'a> {
    /// All before the number. Records that share it are counted together.
    pub series: &'a str,
    pub digits: &'a str,
    pub number: u64,
    rest: &'a str,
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
            .find_map(|start| Self::parse_name(path, start))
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
        })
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
            "notes/1.2.0.md",
            "db/utf8mb4.sql",
        ] {
            assert_eq!(RecordName::parse(path), None, "{path}");
        }
    }
}
