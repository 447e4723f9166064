//! A log in one file, whose entries are numbered headings, rows or items.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use bstr::ByteSlice;

use super::references::Closeness;
use super::references::follow_line;
use super::{Renumbering, next_free, padded_like};
use crate::diff::Change;
use crate::diff::changed_lines;
use crate::{Side, Sides};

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

    fn with_lead(line: &'a [u8], lead: &str) -> Option<Self> {
        Self::parse(line).filter(|opening| opening.lead == lead)
    }

    fn label(&self) -> &'a str {
        self.lead
            .trim_start_matches(|character: char| !character.is_alphabetic())
    }
}

/// The numbered lines in which the two sides clash.
struct Clash<'a> {
    lead: &'a str,
    /// From the branch's numbers to the next free ones.
    moves: BTreeMap<u64, u64>,
    is_newest_first: bool,
}

impl<'a> Clash<'a> {
    /// In `lines`, ours is the branch. `added` are the lines that only it has.
    fn find(lines: Sides<&[&[u8]]>, added: &[&'a [u8]]) -> Option<Self> {
        let openings = added.iter().filter_map(|line| Opening::parse(line));
        let leads: BTreeSet<&str> = openings.map(|opening| opening.lead).collect();
        let clashes = leads.into_iter().filter_map(|lead| {
            let numbers = |lines: &[&[u8]]| -> Vec<u64> {
                let openings = lines
                    .iter()
                    .filter_map(|line| Opening::with_lead(line, lead));
                openings.map(|opening| opening.number).collect()
            };
            let Sides {
                base,
                ours: own,
                theirs: upstream,
            } = lines.map(numbers);
            let new = numbers(added)
                .into_iter()
                .filter(|number| !base.contains(number));
            let moves = next_free(&upstream.iter().copied().collect(), &new.collect());
            // Lists inside entries count from 1 again and again; the log's own numbers never repeat.
            let is_log = [&own, &upstream]
                .iter()
                .all(|numbers| BTreeSet::from_iter(*numbers).len() == numbers.len());
            (is_log && !moves.is_empty()).then(|| Self {
                lead,
                moves,
                is_newest_first: upstream.first() > upstream.last(),
            })
        });
        // Headings before the items under them.
        clashes.max_by_key(|clash| (clash.lead.starts_with('#'), !clash.lead.is_empty()))
    }

    fn renumbering(&self, line: &[u8]) -> Option<Renumbering> {
        let opening = Opening::with_lead(line, self.lead)?;
        Some(Renumbering {
            from: opening.number,
            to: *self.moves.get(&opening.number)?,
            home: String::new(),
            label: opening.label().to_owned(),
            digits: opening.digits.to_owned(),
            title: String::new(),
            rival_titles: Vec::new(),
        })
    }

    /// An added line with its own number, and those that it refers to, moved.
    fn rewrite(&self, line: &[u8], renumberings: &[Renumbering]) -> Vec<u8> {
        let (mut new, rest) = match self.renumbering(line) {
            Some(Renumbering { digits, to, .. }) => (
                [self.lead, &padded_like(&digits, to)].concat().into_bytes(),
                &line[self.lead.len() + digits.len()..],
            ),
            None => (Vec::new(), line),
        };
        follow_line(rest, renumberings, |_| Closeness::Near, &mut new);
        new
    }
}

/// If both sides gave one number to different entries: three texts that no longer clash, and the
/// numbers that moved.
pub fn renumber_log(
    path: &str,
    texts: Sides<&[u8]>,
    branch: Side,
) -> Option<(Sides<Vec<u8>>, Vec<Renumbering>)> {
    let turned = texts.with_theirs(branch.other());
    let lines = turned.map(|text| text.lines_with_terminator().collect::<Vec<_>>());
    let (own, upstream) = (&lines.ours, &lines.theirs);
    let old = lines.base.iter().chain(upstream);
    let old: HashSet<&[u8]> = old.map(|line| line.trim_end()).collect();
    let is_added = |line: &&[u8]| !old.contains(line.trim_end());
    let added: Vec<&[u8]> = own.iter().copied().filter(is_added).collect();

    let clash = Clash::find(lines.as_slices(), &added)?;
    let renumberings: Vec<_> = own
        .iter()
        .filter_map(|line| clash.renumbering(line))
        .map(|moved| Renumbering {
            home: path.to_owned(),
            ..moved
        })
        .collect();
    let renumbered = own.iter().map(|line| match is_added(line) {
        true => clash.rewrite(line, &renumberings),
        false => line.to_vec(),
    });
    let (own, upstream) = hand_over(
        texts.base,
        renumbered.collect(),
        upstream,
        clash.is_newest_first,
        |line| Opening::with_lead(line, clash.lead).is_some(),
    );
    let united = Sides::new(texts.base.to_vec(), own, upstream);
    Some((united.with_theirs(branch.other()), renumberings))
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
