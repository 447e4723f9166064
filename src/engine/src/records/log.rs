//! Renumbers the entries of a log that is kept in one file, as headings, table rows or list items.
//!
//! ```text
//! base           branch            upstream          result
//! ## D-01: A     ## D-01: A        ## D-01: A        ## D-01: A
//!                ## D-02: Mine     ## D-02: Theirs   ## D-02: Theirs
//!                                                    ## D-03: Mine
//! ```

use std::collections::{BTreeMap, BTreeSet, HashSet};

use bstr::ByteSlice;

use super::mention::Closeness;
use super::numbers::{MAX_DIGITS, next_free, padded_like};
use super::references::renumber_line;
use super::renumbering::Renumbering;
use crate::diff::{Change, changed_lines};
use crate::{Side, Sides};

/// An entry's number is near the start of its line, after no more than some markup and one word.
const MAX_PREFIX_BYTES: usize = 24;

/// Renumbers the entries that `branch` added, if upstream has used any of their numbers.
///
/// Returns three texts that no longer clash and are ready to be merged, and the numbers that moved.
pub fn renumber_log(
    path: &str,
    texts: Sides<&[u8]>,
    branch: Side,
) -> Option<(Sides<Vec<u8>>, Vec<Renumbering>)> {
    let upstream = branch.other();
    let log = LogLines::new(texts.base, texts.side(branch), texts.side(upstream));
    let clash = NumberClash::find(&log)?;
    let renumberings: Vec<Renumbering> = log
        .branch
        .iter()
        .filter_map(|line| clash.renumbering(path, line))
        .collect();

    let mut branch_lines = Vec::new();
    for line in &log.branch {
        if log.is_added_by_branch(line) {
            branch_lines.push(clash.rewrite(line, &renumberings));
        } else {
            branch_lines.push(line.to_vec());
        }
    }
    let mut upstream_lines = log.upstream.iter().map(|line| line.to_vec()).collect();
    clash.move_entries_upstream(texts.base, &mut branch_lines, &mut upstream_lines);
    end_inner_lines(&mut upstream_lines, texts.base);

    let mut result = Sides::new(texts.base.to_vec(), Vec::new(), Vec::new());
    *result.side_mut(branch) = branch_lines.concat();
    *result.side_mut(upstream) = upstream_lines.concat();
    Some((result, renumberings))
}

/// The lines of the three versions of a log, with their line ends.
struct LogLines<'a> {
    base: Vec<&'a [u8]>,
    branch: Vec<&'a [u8]>,
    upstream: Vec<&'a [u8]>,
    /// The lines of the base and of upstream, without trailing space.
    not_added: HashSet<&'a [u8]>,
}

impl<'a> LogLines<'a> {
    fn new(base: &'a [u8], branch: &'a [u8], upstream: &'a [u8]) -> Self {
        let others = base.lines().chain(upstream.lines());
        Self {
            base: base.lines_with_terminator().collect(),
            branch: branch.lines_with_terminator().collect(),
            upstream: upstream.lines_with_terminator().collect(),
            not_added: others.map(|line| line.trim_end()).collect(),
        }
    }

    fn is_added_by_branch(&self, line: &[u8]) -> bool {
        !self.not_added.contains(line.trim_end())
    }
}

/// The line that opens an entry, such as `## D-042: Use queues`.
struct NumberedLine<'a> {
    /// All that comes before the number: `## D-`. The entries of one log have the same prefix.
    prefix: &'a str,
    digits: &'a str,
    number: u64,
}

impl<'a> NumberedLine<'a> {
    fn parse(line: &'a [u8]) -> Option<Self> {
        let start = line
            .iter()
            .take(MAX_PREFIX_BYTES)
            .position(u8::is_ascii_digit)?;
        let (prefix, rest) = line.split_at(start);
        let length = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = rest.split_at(length);
        let prefix = prefix.to_str().ok()?;
        let digits = digits.to_str().ok()?;

        let without_markup = prefix.trim_matches(|character| "#|-*[_ ".contains(character));
        let has_one_word_at_most = without_markup.chars().all(char::is_alphabetic);
        let is_indented = prefix.starts_with(' ');
        let is_date_or_version = matches!(rest, [b'.' | b'-' | b'/', b'0'..=b'9', ..]);
        if !has_one_word_at_most || is_indented || is_date_or_version || length > MAX_DIGITS {
            return None;
        }
        Some(Self {
            prefix,
            digits,
            number: digits.parse().ok()?,
        })
    }

    fn with_prefix(line: &'a [u8], prefix: &str) -> Option<Self> {
        Self::parse(line).filter(|numbered| numbered.prefix == prefix)
    }

    /// The prefix without its markup: `D-`.
    fn label(&self) -> &'a str {
        self.prefix
            .trim_start_matches(|character: char| !character.is_alphabetic())
    }
}

/// The series of numbered lines in which the branch and upstream used the same numbers.
struct NumberClash<'a> {
    /// See [`NumberedLine::prefix`].
    prefix: &'a str,
    /// The new number for each of the branch's numbers that has to move.
    moves: BTreeMap<u64, u64>,
    is_newest_first: bool,
}

impl<'a> NumberClash<'a> {
    /// If several series clash, headings are preferred to the items under them.
    fn find(log: &LogLines<'a>) -> Option<Self> {
        let mut added = log.branch.clone();
        added.retain(|line| log.is_added_by_branch(line));
        let prefixes: BTreeSet<&str> = added
            .iter()
            .filter_map(|line| Some(NumberedLine::parse(line)?.prefix))
            .collect();
        prefixes
            .into_iter()
            .filter_map(|prefix| Self::in_series(prefix, log, &added))
            .max_by_key(|clash| (clash.prefix.starts_with('#'), !clash.prefix.is_empty()))
    }

    fn in_series(prefix: &'a str, log: &LogLines, added_lines: &[&[u8]]) -> Option<Self> {
        let upstream = numbers_in(&log.upstream, prefix);
        // Lists inside the entries count from 1 again and again. The log's own numbers never repeat.
        if has_repeats(&upstream) || has_repeats(&numbers_in(&log.branch, prefix)) {
            return None;
        }
        // An added line with a number from the base is an edit of an old entry.
        let base = numbers_in(&log.base, prefix);
        let added = numbers_in(added_lines, prefix).into_iter();
        let new = added.filter(|number| !base.contains(number)).collect();
        let moves = next_free(&upstream.iter().copied().collect(), &new);
        if moves.is_empty() {
            return None;
        }
        Some(Self {
            prefix,
            moves,
            is_newest_first: upstream.first() > upstream.last(),
        })
    }

    /// The move of the entry that `line` opens in the log at `path`, if it moves.
    fn renumbering(&self, path: &str, line: &[u8]) -> Option<Renumbering> {
        let entry = NumberedLine::with_prefix(line, self.prefix)?;
        Some(Renumbering {
            from: entry.number,
            to: *self.moves.get(&entry.number)?,
            home: path.to_owned(),
            label: entry.label().to_owned(),
            digits: entry.digits.to_owned(),
            title: String::new(),
            rival_titles: Vec::new(),
        })
    }

    /// Changes the number of the entry that `line` opens, if any, and the references in the line.
    fn rewrite(&self, line: &[u8], renumberings: &[Renumbering]) -> Vec<u8> {
        let mut result = Vec::new();
        let mut rest = line;
        if let Some(entry) = NumberedLine::with_prefix(line, self.prefix)
            && let Some(&new_number) = self.moves.get(&entry.number)
        {
            result.extend(self.prefix.bytes());
            result.extend(padded_like(entry.digits, new_number).bytes());
            rest = &line[self.prefix.len() + entry.digits.len()..];
        }
        result.extend(renumber_line(rest, renumberings, |_| Closeness::Near));
        result
    }

    /// Where both sides added entries in the same place, moves the branch's entries into upstream's
    /// text, as the newer ones.
    ///
    /// Entries share many lines, such as `Status: accepted`. After this move, the merge does not have
    /// to guess which of those lines belongs to which entry.
    fn move_entries_upstream(
        &self,
        base: &[u8],
        branch: &mut Vec<Vec<u8>>,
        upstream: &mut Vec<Vec<u8>>,
    ) {
        let upstream_insertions = self.inserted_entries(base, upstream);
        // Going backwards keeps the line numbers of the earlier insertions valid.
        for insertion in self.inserted_entries(base, branch).into_iter().rev() {
            let mut rivals = upstream_insertions.iter();
            let Some(rival) = rivals.find(|rival| rival.before == insertion.before) else {
                continue;
            };
            let position = if self.is_newest_first {
                rival.after.start
            } else {
                rival.after.end
            };
            upstream.splice(position..position, branch.drain(insertion.after));
        }
    }

    /// The changes from `base` to `lines` that remove nothing and add at least one entry.
    fn inserted_entries(&self, base: &[u8], lines: &[Vec<u8>]) -> Vec<Change> {
        let mut changes = changed_lines(base, &lines.concat());
        changes.retain(|change| {
            let mut added = lines[change.after.clone()].iter();
            change.before.is_empty()
                && added.any(|line| NumberedLine::with_prefix(line, self.prefix).is_some())
        });
        changes
    }
}

/// The numbers of the `lines` that have `prefix`, in order.
fn numbers_in(lines: &[&[u8]], prefix: &str) -> Vec<u64> {
    lines
        .iter()
        .filter_map(|line| Some(NumberedLine::with_prefix(line, prefix)?.number))
        .collect()
}

fn has_repeats(numbers: &[u64]) -> bool {
    BTreeSet::from_iter(numbers).len() < numbers.len()
}

/// Gives every line but the last a line end. A side's last line may lack one, and not be last now.
fn end_inner_lines(lines: &mut [Vec<u8>], base: &[u8]) {
    let line_end = if base.contains_str("\r\n") {
        "\r\n"
    } else {
        "\n"
    };
    let Some((_last, inner_lines)) = lines.split_last_mut() else {
        return;
    };
    for line in inner_lines {
        if !line.ends_with(b"\n") {
            line.extend(line_end.bytes());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Markers, Method, merge};

    fn merged(base: &str, branch: &str, upstream: &str) -> Option<String> {
        let (texts, _) = renumber_log(
            "log.md",
            Sides::new(base, branch, upstream).map(str::as_bytes),
            Side::Ours,
        )?;
        String::from_utf8(
            merge(texts.as_slices(), "log.md", Method::Lines).render(&Markers::default()),
        )
        .ok()
    }

    #[test]
    fn the_branchs_entries_follow_upstreams_whole() {
        let entry = |number: u8, title: &str| {
            format!("\n## D-0{number}: {title}\n1. first\n2. {title}\nStatus: accepted\n")
        };
        let base = entry(1, "old");
        let branch = format!("{base}{}{}", entry(2, "mine"), entry(3, "after D-02"));
        let upstream = format!("{base}{}", entry(2, "theirs"));
        assert_eq!(
            merged(&base, &branch, &upstream).unwrap(),
            format!("{upstream}{}{}", entry(3, "mine"), entry(4, "after D-03"))
        );
    }

    #[test]
    fn a_log_with_the_newest_first_stays_so() {
        assert_eq!(
            merged(
                "| 1 | a |\n",
                "| 2 | mine |\n| 1 | a |\n",
                "| 2 | b |\n| 1 | a |\n"
            )
            .unwrap(),
            "| 3 | mine |\n| 2 | b |\n| 1 | a |\n"
        );
    }

    #[test]
    fn two_edits_of_one_entry_are_no_clash() {
        assert_eq!(merged("## 1. a\n", "## 1. b\n", "## 1. c\n"), None);
    }
}
