//! Changes the references to records that got new numbers.
//!
//! Only lines that the branch added are changed. In any other line, the old number means the record
//! that upstream has under it.

use std::collections::HashSet;

use bstr::ByteSlice;

use super::mention::{Closeness, NumberInLine};
use super::numbers::padded_like;
use super::renumbering::Renumbering;

/// Applies `moves` to the references in `text`, which is the merged file at `path`.
///
/// A line is changed only if the `branch` version of the file has it, and neither of the `others`
/// does, which are the base's and upstream's versions. If the file is itself one of the renumbered
/// records, `own` is its move.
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
    let mut result = Vec::with_capacity(text.len());
    let mut is_in_header = true;
    for line in text.lines_with_terminator() {
        let without_line_end = line.lines().next().unwrap_or_default();
        if added.contains(without_line_end) {
            result.extend(renumber_line(line, moves, |record| {
                if is_in_header && own == Some(record) {
                    Closeness::OwnHeader
                } else {
                    Closeness::of(record, path, line)
                }
            }));
        } else {
            result.extend_from_slice(line);
        }
        // The numbers in later headings are those of the record's sections.
        if line.starts_with(b"#") {
            is_in_header = false;
        }
    }
    result
}

/// Applies `moves` to a log whose own entries were already renumbered. Only whole file names are
/// changed, and only in lines that the `upstream` version does not have.
pub fn follow_names(text: &[u8], upstream: &[u8], moves: &[Renumbering]) -> Vec<u8> {
    let old: HashSet<&[u8]> = upstream.lines_with_terminator().collect();
    let mut result = Vec::with_capacity(text.len());
    for line in text.lines_with_terminator() {
        if old.contains(line) {
            result.extend_from_slice(line);
        } else {
            result.extend(renumber_line(line, moves, |_| Closeness::RenumberedLog));
        }
    }
    result
}

/// Changes the references in one line. Each number is looked at once, so that the moves from 3 to 4
/// and from 4 to 5 do not turn 3 into 5.
pub(super) fn renumber_line(
    line: &[u8],
    moves: &[Renumbering],
    closeness_to: impl Fn(&Renumbering) -> Closeness,
) -> Vec<u8> {
    let mut result = Vec::with_capacity(line.len());
    let mut start = 0;
    for chunk in line.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let end = start + chunk.len();
        let mut new_digits = None;
        if chunk[0].is_ascii_digit()
            && let Ok(digits) = chunk.to_str()
        {
            let number = NumberInLine {
                before: &line[..start],
                digits,
                after: &line[end..],
            };
            new_digits = renumbered(&number, moves, &closeness_to);
        }
        result.extend_from_slice(new_digits.as_ref().map_or(chunk, String::as_bytes));
        start = end;
    }
    result
}

/// The new digits for `number`, if it refers to a record that moved.
fn renumbered(
    number: &NumberInLine,
    moves: &[Renumbering],
    closeness_to: impl Fn(&Renumbering) -> Closeness,
) -> Option<String> {
    let value: u64 = number.digits.parse().ok()?;
    let record = moves
        .iter()
        .find(|record| record.from == value && number.refers_to(record, closeness_to(record)))?;
    Some(padded_like(number.digits, record.to))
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
            (path == OWN).then_some(&moves[0]),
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
