//! A log in one file, whose entries are numbered headings, rows or items.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use bstr::ByteSlice;

use super::references::follow_line;
use super::{Renumbering, next_free, padded_like};
use crate::merge::{Change, Side, Sides, changed_lines};

/// The line that opens an entry, such as `## D-042: Use queues`.
struct Opening<'a> {
    /// All before the number.
    lead: &'a str,
    digits: &'a str,
    number: u64,
}

impl<'a> Opening<'a> {
    fn parse(line: &'a [u8]) -> Option<Self> {
        let start = line.iter().take(24).position(u8::is_ascii_digit)?;
        let length = line[start..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        let (lead, digits) = (
            line[..start].to_str().ok()?,
            line[start..start + length].to_str().ok()?,
        );
        let word = lead.trim_matches(|character| "#|-*[_ ".contains(character));
        let is_date_or_version = matches!(
            line[start + length..],
            [b'.' | b'-' | b'/', b'0'..=b'9', ..]
        );
        let is_opening = word.chars().all(char::is_alphabetic)
            && !lead.starts_with(' ')
            && !is_date_or_version
            && length < 8;
        Some(Self {
            lead,
            digits,
            number: digits.parse().ok().filter(|_| is_opening)?,
        })
    }

    fn label(&self) -> &'a str {
        self.lead
            .trim_start_matches(|character: char| !character.is_alphabetic())
    }
}

/// If both sides gave one number to different entries: three texts that no longer clash, and the
/// numbers that moved.
pub fn renumber_log(
    texts: Sides<&[u8]>,
    branch: Side,
) -> Option<(Sides<Vec<u8>>, Vec<Renumbering>)> {
    let lines = texts.map(|text| text.lines_with_terminator().collect::<Vec<_>>());
    let (own, upstream) = (lines.side(branch), lines.side(branch.other()));
    let old: HashSet<&[u8]> = lines
        .base
        .iter()
        .chain(upstream)
        .map(|line| line.trim_end())
        .collect();
    let is_added = |line: &[u8]| !old.contains(line.trim_end());
    let numbers = |lines: &[&[u8]], lead: &str| -> Vec<u64> {
        lines
            .iter()
            .filter_map(|line| Opening::parse(line))
            .filter(|opening| opening.lead == lead)
            .map(|opening| opening.number)
            .collect()
    };

    // Lists inside entries count from 1 again and again; the log's own numbers never repeat.
    let leads: BTreeSet<&str> = own
        .iter()
        .filter(|line| is_added(line))
        .filter_map(|line| Some(Opening::parse(line)?.lead))
        .collect();
    let clashing = leads.into_iter().filter_map(|lead| {
        let (in_base, in_upstream, in_branch) = (
            numbers(&lines.base, lead),
            numbers(upstream, lead),
            numbers(own, lead),
        );
        let taken: BTreeSet<u64> = in_upstream.iter().copied().collect();
        let new_lines: Vec<&[u8]> = own.iter().copied().filter(|line| is_added(line)).collect();
        let added: BTreeSet<u64> = numbers(&new_lines, lead)
            .into_iter()
            .filter(|number| !in_base.contains(number))
            .collect();
        let is_log = taken.len() == in_upstream.len()
            && BTreeSet::from_iter(&in_branch).len() == in_branch.len();
        let moves = next_free(&taken, &added);
        (is_log && !moves.is_empty())
            .then(|| (lead, moves, in_upstream.first() > in_upstream.last()))
    });
    // Headings before the items under them.
    let (lead, moves, is_newest_first): (_, BTreeMap<u64, u64>, _) =
        clashing.max_by_key(|(lead, ..)| (lead.starts_with('#'), !lead.is_empty()))?;

    let openings = own
        .iter()
        .filter_map(|line| Opening::parse(line))
        .filter(|opening| opening.lead == lead);
    let renumberings: Vec<Renumbering> = openings
        .filter_map(|opening| {
            let (label, digits) = (opening.label().to_owned(), opening.digits.to_owned());
            Some(Renumbering {
                from: opening.number,
                to: *moves.get(&opening.number)?,
                label,
                digits,
                title: String::new(),
                rival_titles: Vec::new(),
            })
        })
        .collect();
    let renumbered = own.iter().map(|line| {
        let mut new = Vec::new();
        match Opening::parse(line)
            .filter(|opening| opening.lead == lead)
            .and_then(|opening| Some((moves.get(&opening.number)?, opening.digits)))
        {
            _ if !is_added(line) => new.extend_from_slice(line),
            Some((&to, digits)) => {
                new.extend([lead, &padded_like(digits, to)].concat().bytes());
                follow_line(
                    &line[lead.len() + digits.len()..],
                    &renumberings,
                    None,
                    &mut new,
                );
            }
            None => follow_line(line, &renumberings, None, &mut new),
        }
        new
    });
    let is_entry = |line: &[u8]| Opening::parse(line).is_some_and(|opening| opening.lead == lead);
    let (own, upstream) = hand_over(
        texts.base,
        renumbered.collect(),
        upstream,
        is_newest_first,
        is_entry,
    );
    let united = Sides::new(texts.base.to_vec(), own, upstream);
    Some((
        if branch == Side::Ours {
            united
        } else {
            united.swapped()
        },
        renumberings,
    ))
}

/// Where both sides add entries at one place, moves the branch's whole into upstream's text, on
/// the newer side of upstream's. No merge then has to guess which repeated lines belong to which.
fn hand_over(
    base: &[u8],
    mut own: Vec<Vec<u8>>,
    upstream: &[&[u8]],
    is_newest_first: bool,
    is_entry: impl Fn(&[u8]) -> bool,
) -> (Vec<u8>, Vec<u8>) {
    let mut upstream: Vec<Vec<u8>> = upstream.iter().map(|line| line.to_vec()).collect();
    let insertions = |lines: &[Vec<u8>]| -> Vec<Change> {
        let adds_entry = |change: &Change| {
            change.before.is_empty()
                && lines[change.after.clone()]
                    .iter()
                    .any(|line| is_entry(line))
        };
        changed_lines(base, &lines.concat())
            .into_iter()
            .filter(adds_entry)
            .collect()
    };
    let theirs = insertions(&upstream);
    for added in insertions(&own).into_iter().rev() {
        let Some(rival) = theirs.iter().find(|rival| rival.before == added.before) else {
            continue;
        };
        let at = if is_newest_first {
            rival.after.start
        } else {
            rival.after.end
        };
        upstream.splice(at..at, own.drain(added.after));
    }
    let line_end: &[u8] = if base.contains_str("\r\n") {
        b"\r\n"
    } else {
        b"\n"
    };
    for line in upstream
        .iter_mut()
        .rev()
        .skip(1)
        .filter(|line| !line.ends_with(b"\n"))
    {
        line.extend_from_slice(line_end);
    }
    (own.concat(), upstream.concat())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::merge::{Markers, Method, merge};

    fn merged(base: &str, branch: &str, upstream: &str) -> Option<String> {
        let (texts, _) = renumber_log(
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
