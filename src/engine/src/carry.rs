//! Applies one side's edits to code that the other side moved into other files.
//!
//! Suppose that ours split `shapes.py` into `area.py` and `speed.py`, while theirs edited
//! `shapes.py`. Each edit is then applied like a patch: its old lines, with some lines of context,
//! must appear in exactly one new place. Their indentation may differ, because a function may have
//! become a method. Either all of the edits are carried over, or none is.

use std::collections::{BTreeMap, HashSet};

use std::ops::Range;

use bstr::ByteSlice;

use crate::diff::{Change, changed_lines};
use crate::text::LineEnd;

/// The numbers of context lines above and below an edit that are tried, from the most reliable to
/// the least. The one-sided ones are for an edit at the start or the end of the code that moved.
const CONTEXTS: [(usize, usize); 7] = [(3, 3), (2, 2), (1, 1), (3, 0), (0, 3), (1, 0), (0, 1)];

/// An edit and its context may match by chance if they have fewer letters and digits than this.
const MIN_LETTERS_IN_MATCH: usize = 24;

/// A line with fewer letters and digits than this, such as `} else {`, occurs in any file.
const MIN_LETTERS_IN_LINE: usize = 6;

/// A file to which the code may have moved: one that the moving side added or changed.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    /// Its text in the base. Code that was already there has not moved there.
    pub before: &'a [u8],
    /// The text to which the edits are applied.
    pub now: &'a [u8],
}

/// Why the edits cannot be carried over. A `line` is in the edited file, and is counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CarryError {
    /// No destination has the code around this edit unchanged.
    NotFound { line: usize },
    /// A destination has the code around this edit, but so little could be there by chance.
    TooShort { line: usize },
    /// The code around this edit is in more than one place.
    Ambiguous { line: usize },
    /// The lines around this edit were not all indented by the same amount.
    Reindented { line: usize },
    /// Two edits would change the same lines of a destination.
    Overlap,
    /// The results do not gain and lose the same lines as the edited file.
    FailedAudit,
}

/// The trimmed lines of a text that are distinctive enough to recognise it in another file.
pub fn telling_lines(text: &[u8]) -> HashSet<&[u8]> {
    text.lines()
        .map(|line| line.trim())
        .filter(|line| count_letters(line) >= MIN_LETTERS_IN_LINE)
        .collect()
}

/// Carries over the edits that lead from `base` to `edited`. It returns the new text of each
/// destination that changes, by its index in `destinations`.
pub fn carry(
    base: &[u8],
    edited: &[u8],
    destinations: &[Destination],
) -> Result<BTreeMap<usize, Vec<u8>>, CarryError> {
    let mut results = BTreeMap::new();
    for (index, edits) in place_edits(base, edited, destinations)? {
        results.insert(index, apply_edits(destinations[index].now, edits)?);
    }

    // Counting lines shares no logic with placing the edits, so it can catch a mistake there.
    let carried = results
        .iter()
        .map(|(&index, result)| (destinations[index].now, result.as_slice()));
    if net_line_changes(carried) != net_line_changes([(base, edited)]) {
        return Err(CarryError::FailedAudit);
    }
    Ok(results)
}

/// An edit, translated to the line numbers and the indentation of a destination.
struct PlacedEdit {
    replaced: Range<usize>,
    /// The new lines, without line ends.
    new_lines: Vec<Vec<u8>>,
}

/// The edits for each destination that gets any, by its index.
fn place_edits(
    base: &[u8],
    edited: &[u8],
    destinations: &[Destination],
) -> Result<BTreeMap<usize, Vec<PlacedEdit>>, CarryError> {
    let base_lines: Vec<&[u8]> = base.lines().collect();
    let edited_lines: Vec<&[u8]> = edited.lines().collect();
    let trimmed_base = trimmed_lines(base);
    let trimmed_destinations: Vec<_> = destinations.iter().map(TrimmedDestination::new).collect();

    let mut edits = BTreeMap::<usize, Vec<PlacedEdit>>::new();
    for change in changed_lines(base, edited) {
        let found = find_new_place(&change, &trimmed_base, &trimmed_destinations)?;
        let moved_lines: Vec<&[u8]> = destinations[found.destination]
            .now
            .lines()
            .skip(found.first_line)
            .take(found.base_lines.len())
            .collect();
        let new_lines = IndentChange::between(&base_lines[found.base_lines.clone()], &moved_lines)
            .and_then(|indent| indent.apply_to_all(&edited_lines[change.after.clone()]))
            .ok_or(CarryError::Reindented {
                line: change.after.start + 1,
            })?;
        let start = found.first_line + (change.before.start - found.base_lines.start);
        edits
            .entry(found.destination)
            .or_default()
            .push(PlacedEdit {
                replaced: start..start + change.before.len(),
                new_lines,
            });
    }
    Ok(edits)
}

/// The lines of a [`Destination`], without white space at their ends.
struct TrimmedDestination<'a> {
    before: Vec<&'a [u8]>,
    now: Vec<&'a [u8]>,
}

impl<'a> TrimmedDestination<'a> {
    fn new(destination: &Destination<'a>) -> Self {
        Self {
            before: trimmed_lines(destination.before),
            now: trimmed_lines(destination.now),
        }
    }

    /// Every line at which `pattern` starts, if the file has it more often than it did before.
    fn find_if_new(&self, pattern: &[&[u8]]) -> Vec<usize> {
        let found = find_all(&self.now, pattern);
        if !found.is_empty() && found.len() > find_all(&self.before, pattern).len() {
            found
        } else {
            Vec::new()
        }
    }
}

/// Where the code around an edit has moved to.
struct NewPlace {
    /// The lines of the base that were found: the edited ones and their context.
    base_lines: Range<usize>,
    /// The index of the destination that has them.
    destination: usize,
    /// The line at which they start there.
    first_line: usize,
}

fn find_new_place(
    change: &Change,
    base: &[&[u8]],
    destinations: &[TrimmedDestination],
) -> Result<NewPlace, CarryError> {
    let line = change.after.start + 1;
    let mut failure = CarryError::NotFound { line };
    for (above, below) in CONTEXTS {
        let start = change.before.start.saturating_sub(above);
        let end = (change.before.end + below).min(base.len());
        let pattern = &base[start..end];
        if !is_distinctive(pattern, base) {
            let has_pattern = |own: &TrimmedDestination| !own.find_if_new(pattern).is_empty();
            let has_context_around = above > 0 && below > 0;
            if has_context_around && !pattern.is_empty() && destinations.iter().any(has_pattern) {
                failure = CarryError::TooShort { line };
            }
            continue;
        }
        let mut places = Vec::new();
        for (index, destination) in destinations.iter().enumerate() {
            for first_line in destination.find_if_new(pattern) {
                places.push(NewPlace {
                    base_lines: start..end,
                    destination: index,
                    first_line,
                });
            }
        }
        if places.len() > 1 {
            return Err(CarryError::Ambiguous { line });
        }
        if let Some(place) = places.pop() {
            return Ok(place);
        }
    }
    Err(failure)
}

/// Whether `pattern` is long enough not to match by chance, and occurs only once in the base.
fn is_distinctive(pattern: &[&[u8]], base: &[&[u8]]) -> bool {
    let letters: usize = pattern.iter().map(|line| count_letters(line)).sum();
    letters >= MIN_LETTERS_IN_MATCH && find_all(base, pattern).len() == 1
}

/// Every line at which `pattern` starts. The pattern must not be empty.
fn find_all(lines: &[&[u8]], pattern: &[&[u8]]) -> Vec<usize> {
    lines
        .windows(pattern.len())
        .enumerate()
        .filter(|(_, window)| *window == pattern)
        .map(|(line, _)| line)
        .collect()
}

/// The number of letters and digits in a line. Every byte outside ASCII counts as a letter.
fn count_letters(line: &[u8]) -> usize {
    line.iter()
        .filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii())
        .count()
}

fn trimmed_lines(text: &[u8]) -> Vec<&[u8]> {
    text.lines().map(|line| line.trim()).collect()
}

/// How a move changed the indentation: each line lost one prefix and gained another.
struct IndentChange<'a> {
    removed: &'a [u8],
    added: &'a [u8],
}

impl<'a> IndentChange<'a> {
    /// The change from the `old` lines to the `moved` ones, if it is the same for all of them.
    fn between(old: &[&'a [u8]], moved: &[&'a [u8]]) -> Option<Self> {
        let indents: Vec<(&[u8], &[u8])> = old
            .iter()
            .zip(moved)
            .filter(|(old, _)| !old.trim().is_empty())
            .map(|(old, moved)| (leading_space(old), leading_space(moved)))
            .collect();
        let &(from, to) = indents.iter().min_by_key(|(from, _)| from.len())?;
        let kept = common_suffix_length(from, to);
        let change = Self {
            removed: &from[..from.len() - kept],
            added: &to[..to.len() - kept],
        };
        let fits_all = indents
            .iter()
            .all(|(from, to)| change.apply(from).as_deref() == Some(to));
        fits_all.then_some(change)
    }

    /// The line with its new indentation, or `None` if it lacks the prefix that must be removed.
    fn apply(&self, line: &[u8]) -> Option<Vec<u8>> {
        Some([self.added, line.strip_prefix(self.removed)?].concat())
    }

    /// The lines with their new indentation. Blank lines become empty.
    fn apply_to_all(&self, lines: &[&[u8]]) -> Option<Vec<Vec<u8>>> {
        lines
            .iter()
            .map(|line| {
                if line.trim().is_empty() {
                    Some(Vec::new())
                } else {
                    self.apply(line)
                }
            })
            .collect()
    }
}

fn leading_space(line: &[u8]) -> &[u8] {
    &line[..line.len() - line.trim_start().len()]
}

fn common_suffix_length(one: &[u8], other: &[u8]) -> usize {
    let from_the_end = one.iter().rev().zip(other.iter().rev());
    from_the_end.take_while(|(a, b)| a == b).count()
}

/// The text with the edits applied. It keeps its line ends, and its final newline or lack of one.
fn apply_edits(text: &[u8], mut edits: Vec<PlacedEdit>) -> Result<Vec<u8>, CarryError> {
    let line_end = if text.contains_str("\r\n") {
        LineEnd::CrLf
    } else {
        LineEnd::Lf
    };
    let mut closed_text = text.to_vec();
    line_end.close(&mut closed_text);
    let lines: Vec<&[u8]> = closed_text.lines_with_terminator().collect();

    edits.sort_by_key(|edit| edit.replaced.start);
    let mut result = Vec::new();
    let mut next_line = 0;
    for edit in edits {
        let unchanged = lines
            .get(next_line..edit.replaced.start)
            .ok_or(CarryError::Overlap)?;
        result.extend(unchanged.concat());
        for line in edit.new_lines {
            result.extend(line);
            result.extend(line_end.bytes());
        }
        next_line = edit.replaced.end;
    }
    result.extend(lines.get(next_line..).ok_or(CarryError::Overlap)?.concat());

    if !text.ends_with(b"\n") && result.ends_with(line_end.bytes()) {
        result.truncate(result.len() - line_end.bytes().len());
    }
    Ok(result)
}

/// For each trimmed line, how many more copies of it the new texts have than the old ones. Each
/// pair is an old text and its new version. Lines whose number is unchanged are left out.
fn net_line_changes<'a>(
    pairs: impl IntoIterator<Item = (&'a [u8], &'a [u8])>,
) -> BTreeMap<&'a [u8], isize> {
    let mut changes = BTreeMap::new();
    for (old, new) in pairs {
        for line in old.lines() {
            *changes.entry(line.trim()).or_insert(0) -= 1;
        }
        for line in new.lines() {
            *changes.entry(line.trim()).or_insert(0) += 1;
        }
    }
    changes.retain(|_, change| *change != 0);
    changes
}

#[cfg(test)]
mod tests {
    use super::*;

    const AREA: &str =
        "def area(width, height):\n    check(width, height)\n    return width * height\n";
    const SPEED: &str =
        "def speed(distance, time):\n    check(distance, time)\n    return distance / time\n";

    fn new_file(text: &str) -> Destination<'_> {
        Destination {
            before: b"",
            now: text.as_bytes(),
        }
    }

    /// Carries the edits of a file that had both functions.
    fn carried(
        edited: &str,
        destinations: &[Destination],
    ) -> Result<Vec<(usize, String)>, CarryError> {
        let base = format!("{AREA}\n{SPEED}");
        let results = carry(base.as_bytes(), edited.as_bytes(), destinations)?;
        Ok(results
            .into_iter()
            .map(|(index, text)| (index, String::from_utf8(text).unwrap()))
            .collect())
    }

    /// The function inside a class, and with other line ends.
    fn as_method(function: &str) -> String {
        let body: String = function
            .lines()
            .map(|line| format!("    {line}\r\n"))
            .collect();
        format!("class Motion:\r\n{body}")
    }

    #[test]
    fn each_edit_follows_its_part_of_a_split_file() {
        let area = AREA.replace("width * height", "abs(width * height)");
        let speed = SPEED.replace("/ time", "// time");
        let method = as_method(SPEED);
        assert_eq!(
            carried(
                &format!("{area}\n{speed}"),
                &[new_file(&method), new_file(AREA)]
            ),
            Ok(vec![(0, as_method(&speed)), (1, area)])
        );
    }

    #[test]
    fn an_edit_needs_exactly_one_new_place() {
        let edited = format!("{}\n{SPEED}", AREA.replace("check(", "verify("));
        assert_eq!(
            carried(&edited, &[new_file(AREA), new_file(AREA)]),
            Err(CarryError::Ambiguous { line: 2 })
        );
        assert_eq!(
            carried(&edited, &[new_file(&AREA.replace("check(", "assert("))]),
            Err(CarryError::NotFound { line: 2 })
        );
        let old_copy = Destination {
            before: AREA.as_bytes(),
            now: AREA.as_bytes(),
        };
        assert_eq!(
            carried(&edited, &[old_copy]),
            Err(CarryError::NotFound { line: 2 })
        );
    }

    #[test]
    fn code_that_was_indented_unevenly_gets_no_edit() {
        let edited = format!("{}\n{SPEED}", AREA.replace("check(", "verify("));
        assert_eq!(
            carried(&edited, &[new_file(&AREA.replace("    ", "\t"))]),
            Err(CarryError::Reindented { line: 2 })
        );
    }
}
