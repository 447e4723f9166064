//! FIXME comments: listing them whole, and noticing those that a resolution added or dropped.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;

use bstr::ByteSlice;
use mergefix_engine::Sides;
use mergefix_engine::internal::{decoded, is_binary};

use super::subject::{Files, Subject};
use super::{Finding, Problem};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::Repo;

const TAG: &str = "FIXME";
const CONTEXT_LINES: usize = 2;
/// Longer ones first, so that `///` is not read as `//`.
const LINE_COMMENTS: [&str; 7] = ["///", "//!", "//", "#", "--", ";", "%"];
const BLOCK_COMMENTS: [(&str, &str); 4] = [
    ("/*", "*/"),
    ("<!--", "-->"),
    ("\"\"\"", "\"\"\""),
    ("(*", "*)"),
];

#[derive(Clone, Debug)]
pub struct Fixme {
    pub path: RepoPath,
    /// The line of the tag, and the first line of `comment`, counted from 1.
    pub line: usize,
    pub first_line: usize,
    pub comment: Vec<String>,
    pub before: Vec<String>,
    pub after: Vec<String>,
    pub identifiers: BTreeSet<String>,
}

/// FIXMEs that name the same identifiers, directly or through one another.
pub struct Group {
    pub shared: BTreeSet<String>,
    pub fixmes: Vec<Fixme>,
}

/// In every file within `named` that git tracks or would track.
pub fn list(repo: &Repo, named: &[RepoPath]) -> Result<Vec<Group>> {
    let known: BTreeSet<RepoPath> = Files::list(repo, &Subject::WorkTree, &[])?
        .paths()
        .cloned()
        .chain(repo.untracked_paths()?)
        .collect();
    super::subject::require_existing(repo, named)?;
    let files = Files::OnDisk(
        known
            .into_iter()
            .filter(|path| named.is_empty() || named.iter().any(|named| path.is_within(named)))
            .map(|path| (path, None))
            .collect(),
    );
    let found = files.scan(repo, |path, text| {
        let text = decoded(text);
        (text.contains_str(TAG) && !is_binary(&text)).then(|| in_text(path, &text.to_str_lossy()))
    })?;
    Ok(grouped(
        found.into_iter().flat_map(|(_, fixmes)| fixmes).collect(),
    ))
}

fn tag_in(line: &str) -> Option<usize> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    line.match_indices(TAG)
        .map(|(at, _)| at)
        .find(|&at| !line[..at].ends_with(is_word) && !line[at + TAG.len()..].starts_with(is_word))
}

fn in_text(path: &RepoPath, text: &str) -> Vec<Fixme> {
    let lines: Vec<&str> = text.lines().collect();
    let owned = |range: Range<usize>| {
        lines[range.start..range.end.min(lines.len())]
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
    };
    let mut fixmes = Vec::new();
    let mut done = 0;
    for (number, at) in lines
        .iter()
        .enumerate()
        .filter_map(|(number, line)| Some((number, tag_in(line)?)))
    {
        let Some(block) = comment_around(&lines, number, at, done).filter(|_| number >= done)
        else {
            continue;
        };
        done = block.end;
        // Of a line that starts with code, only the comment names what is to be fixed.
        let words = if block.len() == 1 {
            lines[number][at..].to_owned()
        } else {
            lines[block.clone()].join("\n")
        };
        let (before, after) = (
            owned(block.start.saturating_sub(CONTEXT_LINES)..block.start),
            owned(block.end..block.end + CONTEXT_LINES),
        );
        fixmes.push(Fixme {
            path: path.clone(),
            line: number + 1,
            first_line: block.start + 1,
            identifiers: identifiers(&words),
            comment: owned(block),
            before,
            after,
        });
    }
    fixmes
}

/// The comment that holds the tag at `at` in line `number`, starting no earlier than `floor`.
fn comment_around(lines: &[&str], number: usize, at: usize, floor: usize) -> Option<Range<usize>> {
    const LONGEST_BLOCK: usize = 200;
    let marker_of = |line: &str| {
        LINE_COMMENTS
            .into_iter()
            .find(|marker| line.trim_start().starts_with(marker))
    };
    let lead = &lines[number][..at];
    if let Some(marker) = marker_of(lead) {
        let belongs = |line: &&&str| marker_of(line) == Some(marker) && tag_in(line).is_none();
        let above = lines[floor.min(number)..number]
            .iter()
            .rev()
            .take_while(belongs)
            .count();
        return Some(
            number - above..number + 1 + lines[number + 1..].iter().take_while(belongs).count(),
        );
    }
    let in_block = BLOCK_COMMENTS.into_iter().find_map(|(open, close)| {
        let text_of = |line: usize| if line == number { lead } else { lines[line] };
        let start = (number.saturating_sub(LONGEST_BLOCK)..=number)
            .rev()
            .find(|&line| text_of(line).contains(open) || text_of(line).contains(close))?;
        let (outside, inside) = text_of(start).rsplit_once(open)?;
        let is_open = if open == close {
            lines[..start]
                .iter()
                .chain([&outside])
                .map(|line| line.matches(open).count())
                .sum::<usize>()
                % 2
                == 0
        } else {
            !inside.contains(close) && !is_in_string(outside)
        };
        let end = (number..lines.len().min(number + LONGEST_BLOCK))
            .find(|&line| lines[line][if line == number { at } else { 0 }..].contains(close))?;
        is_open.then_some(start..end + 1)
    });
    let trails_code = ["//", "#", "-- "].iter().any(|marker| {
        lead.match_indices(marker).any(|(start, _)| {
            !is_in_string(&lead[..start]) && lead[..start].ends_with([' ', '\t', ';'])
        })
    });
    // In prose, a paragraph that opens with the tag.
    let opens_paragraph = lead
        .trim_matches(|character| " \t-*>.".contains(character))
        .is_empty();
    let paragraph = || {
        number
            ..number
                + 1
                + lines[number + 1..]
                    .iter()
                    .take_while(|line| !line.trim().is_empty() && tag_in(line).is_none())
                    .count()
    };
    in_block
        .or(trails_code.then_some(number..number + 1))
        .or_else(|| opens_paragraph.then(paragraph))
}

fn is_in_string(lead: &str) -> bool {
    ['"', '`']
        .iter()
        .any(|&quote| lead.matches(quote).count() % 2 == 1)
}

/// Words that prose would not have: in backticks, called, or in snake or camel case.
fn identifiers(comment: &str) -> BTreeSet<String> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let words = comment
        .split(|character| !is_word(character))
        .filter(|word| {
            word.len() > 2
                && *word != TAG
                && word.starts_with(|first: char| !first.is_ascii_digit())
        });
    let is_code = |word: &&str| {
        let has_hump = word
            .as_bytes()
            .windows(2)
            .any(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase());
        has_hump
            || word.trim_matches('_').contains('_')
            || comment.contains(&format!("`{word}`"))
            || comment.contains(&format!("{word}()"))
    };
    words.filter(is_code).map(str::to_owned).collect()
}

fn grouped(fixmes: Vec<Fixme>) -> Vec<Group> {
    let mut naming = BTreeMap::<&String, Vec<usize>>::new();
    for (number, fixme) in fixmes.iter().enumerate() {
        fixme
            .identifiers
            .iter()
            .for_each(|identifier| naming.entry(identifier).or_default().push(number));
    }
    let mut is_placed = vec![false; fixmes.len()];
    let mut groups = Vec::new();
    for first in 0..fixmes.len() {
        let (mut members, mut shared, mut pending) =
            (BTreeSet::new(), BTreeSet::new(), vec![first]);
        while let Some(number) = pending.pop() {
            if !std::mem::replace(&mut is_placed[number], true) {
                members.insert(number);
                for (identifier, others) in fixmes[number]
                    .identifiers
                    .iter()
                    .filter_map(|identifier| naming.remove_entry(identifier))
                    .filter(|(_, others)| others.len() > 1)
                {
                    shared.insert(identifier.clone());
                    pending.extend(others);
                }
            }
        }
        groups.extend((!members.is_empty()).then(|| {
            Group {
                shared,
                fixmes: members
                    .into_iter()
                    .map(|number| fixmes[number].clone())
                    .collect(),
            }
        }));
    }
    groups
}

/// The FIXME lines that `result` has from neither side, or lacks though neither side removed them.
pub(super) fn changed(path: &RepoPath, texts: Sides<&[u8]>, result: &[u8]) -> Vec<Finding> {
    if ![texts.ours, texts.theirs, result]
        .iter()
        .any(|text| text.contains_str(TAG))
    {
        return Vec::new();
    }
    let tagged = |text: &[u8]| -> Vec<(usize, String)> {
        let text = text.to_str_lossy();
        (1..)
            .zip(text.lines())
            .filter_map(|(number, line)| Some((number, line[tag_in(line)?..].trim().to_owned())))
            .collect()
    };
    let (sides, now) = (texts.map(tagged), tagged(result));
    let known = sides
        .as_ref()
        .map(|lines| lines.iter().map(|(_, text)| text).collect::<HashSet<_>>());
    let finding = |line: usize, problem| Finding {
        path: path.clone(),
        line: line.min(result.lines().count()).max(1),
        problem,
    };
    let added = now
        .iter()
        .filter(|(_, text)| !known.ours.contains(text) && !known.theirs.contains(text));
    let mut findings: Vec<Finding> = added
        .map(|(line, text)| finding(*line, Problem::FixmeAdded { text: text.clone() }))
        .collect();
    let mut seen: HashSet<&String> = now.iter().map(|(_, text)| text).collect();
    let should_stay = |text: &String| {
        !known.base.contains(text) || (known.ours.contains(text) && known.theirs.contains(text))
    };
    let dropped = sides
        .ours
        .iter()
        .chain(&sides.theirs)
        .filter(|(_, text)| should_stay(text) && seen.insert(text));
    findings.extend(
        dropped.map(|(line, text)| finding(*line, Problem::FixmeDropped { text: text.clone() })),
    );
    findings
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blocks(text: &str) -> Vec<(usize, usize)> {
        in_text(&RepoPath::new("f"), text)
            .iter()
            .map(|fixme| (fixme.first_line, fixme.comment.len()))
            .collect()
    }

    #[test]
    fn a_fixme_is_its_whole_comment() {
        assert_eq!(
            blocks("a\n// lead\n// FIXME: one\n// more\n// FIXME: two\nb\n"),
            [(2, 3), (5, 1)]
        );
        assert_eq!(
            blocks("/* done */\n/*\n * FIXME: one\n * FIXME: same block\n */\n"),
            [(2, 4)]
        );
        assert_eq!(blocks("x = 1  # FIXME: trailing\n# next\n"), [(1, 1)]);
        assert_eq!(
            blocks(
                "\"\"\"a\"\"\"\ndef f():\n    \"\"\"Doc.\n\n    Note, FIXME later.\n    \"\"\"\n"
            ),
            [(3, 4)]
        );
    }

    #[test]
    fn strings_and_longer_words_are_not_fixmes() {
        assert_eq!(
            blocks("s = \"// FIXME: text\"\n// FIXMES and MY_FIXME\nprint(\"FIXME\")\n"),
            []
        );
    }
}
