//! Making the references that a branch added follow its renumbered records.

use std::collections::HashSet;

use bstr::ByteSlice;

use super::padded_like;

/// Words that make a number after them a record's, each with what the records' path must hold for
/// that to be so in any file. Among the records themselves, all count.
const NOUNS: [(&str, &[&str]); 5] = [
    ("adr", &["adr", "decision"]),
    ("decision", &["adr", "decision"]),
    ("migration", &["migrat"]),
    ("record", &[]),
    ("entry", &[]),
];

/// How close to the record a number stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Closeness {
    /// Its numbers are dealt with, so only the record's whole name counts.
    Done,
    Elsewhere,
    /// In the records' folder or log, or on a line that has the record's name.
    Near,
    /// In the record itself, up to its first heading.
    Own,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Renumbering {
    pub from: u64,
    pub to: u64,
    /// The folder of the record, or the log that holds it.
    pub home: String,
    /// What stands before the number in the record's name: `ADR-`, `V`, or nothing.
    pub label: String,
    /// The number as its name writes it.
    pub digits: String,
    /// What follows the number in its name, up to the extension.
    pub title: String,
    /// Those of upstream's records that have the old number, which a reference may name instead.
    pub rival_titles: Vec<String>,
}

impl Renumbering {
    /// Whether `digits`, between `before` and `after`, names this record.
    fn is_named(&self, before: &[u8], digits: &str, after: &[u8], closeness: Closeness) -> bool {
        let is_titled = |title: &str| {
            after.strip_prefix(title.as_bytes()).is_some_and(|rest| {
                !rest
                    .first()
                    .is_some_and(|&next| is_word(next) || next == b'-')
            })
        };
        let starts_name = before
            .strip_suffix(self.label.as_bytes())
            .is_some_and(|lead| !lead.last().is_some_and(u8::is_ascii_alphanumeric));
        if starts_name && self.is_in_another_folder(&before[..before.len() - self.label.len()]) {
            return false;
        }
        let is_as_written = starts_name && digits == self.digits;
        if is_as_written && !self.title.is_empty() && is_titled(&self.title) {
            return true;
        }
        let goes_on = matches!(after, [next, ..] if is_word(*next))
            || matches!(after, [b'.' | b'-' | b':' | b',', b'0'..=b'9', ..]);
        if goes_on
            || closeness == Closeness::Done
            || self
                .rival_titles
                .iter()
                .any(|title| !title.is_empty() && is_titled(title))
        {
            return false;
        }
        let lead = before.trim_end_with(|character| " -_#".contains(character));
        let word = lead[lead.len()
            - lead
                .iter()
                .rev()
                .take_while(|byte| byte.is_ascii_alphabetic())
                .count()..]
            .to_ascii_lowercase();
        let label = self.label.trim_end_matches(['-', '_', ' ', '#']);
        let is_near = closeness >= Closeness::Near;
        let fits = |signs: &[&str]| {
            is_near
                || signs
                    .iter()
                    .any(|sign| self.home.to_lowercase().contains(sign))
        };
        // `adr2` and `decision_2` are names in code.
        let is_apart = before.ends_with(b" ") || before.ends_with(b"-") || before.ends_with(b"#");
        let follows_noun = NOUNS
            .iter()
            .any(|(noun, signs)| word == noun.as_bytes() && is_apart && fits(signs))
            || (label.len() > 1 && word.eq_ignore_ascii_case(label.as_bytes()));
        let is_own_heading =
            closeness == Closeness::Own && lead.is_empty() && before.starts_with(b"#");
        // Alone, a number is a reference only if its padding or label sets it apart from a quantity.
        let is_distinct = self.label.len() > 1
            || is_near
                && (!self.label.is_empty() || (digits.len() >= 3 && digits.starts_with('0')));
        let stands_alone = before[..before.len().saturating_sub(self.label.len())]
            .last()
            .is_none_or(|byte| b" \t[(|/#`*".contains(byte));
        follows_noun
            || is_own_heading
            || (is_as_written && is_distinct && stands_alone && !is_operand(before))
    }

    /// Whether `before` ends in the folders of a path, and they are not the record's.
    fn is_in_another_folder(&self, before: &[u8]) -> bool {
        let Some(folders) = before.strip_suffix(b"/") else {
            return false;
        };
        let is_in_path = |byte: &u8| is_word(*byte) || b"-./".contains(byte);
        let path = folders
            .rsplit(|byte| !is_in_path(byte))
            .next()
            .unwrap_or_default();
        let written = path
            .rsplit_str("/")
            .take_while(|name| !matches!(*name, b"" | b"." | b".."));
        written
            .zip(self.home.rsplit('/'))
            .any(|(name, own)| name != own.as_bytes())
    }

    fn closeness(&self, path: &str, line: &[u8]) -> Closeness {
        let is_at_home = path
            .strip_prefix(&self.home)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
        let is_on_line =
            !self.title.is_empty() && line.contains_str([&*self.digits, &self.title].concat());
        if is_at_home || is_on_line {
            Closeness::Near
        } else {
            Closeness::Elsewhere
        }
    }
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// In code, `mode = 0644` is a value.
fn is_operand(before: &[u8]) -> bool {
    before
        .trim_end()
        .last()
        .is_some_and(|byte| b"=<>+,".contains(byte))
        || matches!(before, [.., name, b'('] if is_word(*name))
}

/// `text` with `moves` applied to the lines that the branch added: those that `branch` has and
/// none of `others` (the base's and upstream's versions) has. `own` is the record that `text` is.
pub fn follow_references(
    path: &str,
    text: &[u8],
    branch: &[u8],
    others: [&[u8]; 2],
    moves: &[Renumbering],
    own: Option<&Renumbering>,
) -> Vec<u8> {
    let old: HashSet<&[u8]> = others.iter().flat_map(|text| text.lines()).collect();
    let added: HashSet<&[u8]> = branch.lines().filter(|line| !old.contains(line)).collect();
    let mut followed = Vec::with_capacity(text.len());
    let mut seen_heading = false;
    for line in text.lines_with_terminator() {
        // Later headings number the record's own sections.
        let own = own.filter(|_| !seen_heading);
        seen_heading |= line.starts_with(b"#");
        if added.contains(line.lines().next().unwrap_or_default()) {
            let closeness = |moved: &Renumbering| match own == Some(moved) {
                true => Closeness::Own,
                false => moved.closeness(path, line),
            };
            follow_line(line, moves, closeness, &mut followed)
        } else {
            followed.extend_from_slice(line)
        }
    }
    followed
}

/// A log that was renumbered itself, with the names of the files in `moves` changed too.
pub fn follow_names(text: &[u8], upstream: &[u8], moves: &[Renumbering]) -> Vec<u8> {
    let old: HashSet<&[u8]> = upstream.lines_with_terminator().collect();
    let mut followed = Vec::with_capacity(text.len());
    for line in text.lines_with_terminator() {
        let moves = if old.contains(line) { &[] } else { moves };
        follow_line(line, moves, |_| Closeness::Done, &mut followed);
    }
    followed
}

/// All moves apply at once, so that 3 → 4 and 4 → 5 do not chain.
pub(super) fn follow_line(
    line: &[u8],
    moves: &[Renumbering],
    closeness: impl Fn(&Renumbering) -> Closeness,
    out: &mut Vec<u8>,
) {
    let mut start = 0;
    for run in line.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let (before, after) = (&line[..start], &line[start + run.len()..]);
        start += run.len();
        let moved = run
            .to_str()
            .ok()
            .filter(|_| run[0].is_ascii_digit())
            .and_then(|digits| {
                let number: u64 = digits.parse().ok()?;
                let named = moves.iter().find(|moved| {
                    moved.from == number && moved.is_named(before, digits, after, closeness(moved))
                })?;
                Some(padded_like(digits, named.to))
            });
        out.extend_from_slice(moved.as_ref().map_or(run, String::as_bytes));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OWN: &str = "docs/adr/0003-queues.md";

    fn followed(path: &str, text: &str, upstream: &str) -> String {
        let moved = |from: u64, title: &str| Renumbering {
            from,
            to: from + 1,
            home: "docs/adr".to_owned(),
            label: String::new(),
            digits: format!("{from:04}"),
            title: title.to_owned(),
            rival_titles: vec!["-rival".to_owned()],
        };
        let moves = [moved(3, "-queues"), moved(4, "-retries")];
        String::from_utf8(follow_references(
            path,
            text.as_bytes(),
            text.as_bytes(),
            [b"", upstream.as_bytes()],
            &moves,
            moves.first().filter(|_| path == OWN),
        ))
        .unwrap()
    }

    #[test]
    fn references_follow_without_chaining() {
        assert_eq!(
            followed(
                OWN,
                "# 3. Queues\n## 3. Costs\nSee [0004](0004-retries.md), ADR-3 and decision #4.\n",
                ""
            ),
            "# 4. Queues\n## 3. Costs\nSee [0005](0005-retries.md), ADR-4 and decision #5.\n"
        );
    }

    #[test]
    fn other_numbers_and_upstreams_lines_stay() {
        let text = "3 workers, port 10003, 1.0003, mask = 0003, umask(0003), 0003-rival.md, ADR 3.1, x0003\nADR-3\n";
        assert_eq!(followed(OWN, text, "ADR-3\n"), text);
    }

    #[test]
    fn away_from_the_records_a_number_needs_their_name() {
        let text =
            "0003,b\numask 0003\nrecord 3\nmigration 3\nread(ADR3)\napi/adr/0003-queues.md\n";
        assert_eq!(followed("data.csv", text, ""), text);
        assert_eq!(
            followed(
                "README.md",
                "ADR 3\n[0003](./docs/adr/0003-queues.md)\n",
                ""
            ),
            "ADR 4\n[0004](./docs/adr/0004-queues.md)\n"
        );
    }
}
