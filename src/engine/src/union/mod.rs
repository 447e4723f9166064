//! The `union` strategy: what each side added, whole and once, less what either deleted.

mod entries;

use std::collections::HashSet;

use bstr::ByteSlice;

use super::diff::{Change, changes};
use super::text::{LineEnd, is_blank, lines, without_line_end};
use super::{RuleId, Sides, Solution, Verdict};
use entries::{Layout, entries, is_bullet};

/// `base` is the whole file before either side changed it.
pub fn judge(hunk: Sides<&[u8]>, base: &[u8], line_end: LineEnd) -> Verdict {
    let Some(united) = unite(hunk.map(lines).as_slices(), base) else {
        return Verdict::left("both sides changed the same line in different ways");
    };
    let mut text = Vec::new();
    for line in united {
        line_end.close(&mut text);
        text.extend_from_slice(line);
    }
    let is_open = hunk.map(|text| text.last().is_some_and(|&last| last != b'\n'));
    if is_open.trivial() == Some(true) {
        text.truncate(without_line_end(&text).len());
    } else {
        line_end.close(&mut text);
    }
    let reason = "kept what each side added, and dropped what either deleted".into();
    Verdict::Settled(Solution {
        rule: RuleId::Union,
        reason,
        text,
    })
}

fn unite<'a>(hunk: Sides<&[&'a [u8]]>, base: &[u8]) -> Option<Vec<&'a [u8]>> {
    let bare = hunk.map(|lines| {
        lines
            .iter()
            .map(|line| without_line_end(line))
            .collect::<Vec<_>>()
    });
    let (ours, theirs) = (
        changes(&bare.base, &bare.ours),
        changes(&bare.base, &bare.theirs),
    );

    // What each side puts before each line of the base, and which of those lines survive.
    let mut added = vec![[&hunk.base[..0]; 2]; hunk.base.len() + 1];
    let mut kept = vec![true; hunk.base.len()];
    let mut rewritten: Vec<Option<&[&[u8]]>> = vec![None; hunk.base.len()];
    let sides = [
        (&ours, hunk.ours, &bare.ours),
        (&theirs, hunk.theirs, &bare.theirs),
    ];
    for (side, (changes, lines, bare)) in sides.into_iter().enumerate() {
        for Change { before, after } in changes {
            added[before.start][side] = &lines[after.clone()];
            kept[before.clone()].fill(false);
            let new = &bare[after.clone()];
            if new.is_empty() {
                continue;
            }
            let rivals = &mut rewritten[before.clone()];
            let mut earlier: Vec<_> = rivals.iter().flatten().collect();
            earlier.dedup_by_key(|rival| rival.as_ptr());
            if !earlier
                .iter()
                .all(|rival| holds(rival, new) || holds(new, rival))
            {
                return None;
            }
            rivals.fill(Some(new));
        }
    }

    let mut united = Vec::new();
    for (at, [ours, theirs]) in added.into_iter().enumerate() {
        united.extend(both_once(ours, theirs, base));
        united.extend(hunk.base.get(at).filter(|_| kept[at]));
    }
    Some(united)
}

/// Whether all of `part` stands in `whole`, in order.
fn holds(whole: &[&[u8]], part: &[&[u8]]) -> bool {
    let mut rest = whole.iter().map(|line| without_line_end(line));
    part.iter()
        .all(|line| rest.any(|other| other == without_line_end(line)))
}

/// Two additions at one place, ours first. An entry that both hold stands once.
fn both_once<'a>(ours: &[&'a [u8]], theirs: &[&'a [u8]], base: &[u8]) -> Vec<&'a [u8]> {
    if holds(ours, theirs) {
        return ours.to_vec();
    } else if holds(theirs, ours) {
        return theirs.to_vec();
    }
    let key = |entry: &[&'a [u8]]| {
        entry
            .iter()
            .map(|line| line.trim_ascii_end())
            .filter(|line| !line.is_empty())
            .collect::<Vec<_>>()
    };
    let layout = Layout {
        in_paragraphs: ours.iter().chain(theirs).any(|line| is_blank(line)),
        closing_line: closing_line(ours, theirs, base),
    };
    let known: HashSet<_> = entries(ours, layout).into_iter().map(key).collect();
    // Under a heading that only theirs has, a line means something else than it does in ours.
    let mut is_in_own_section = false;
    let new = entries(theirs, layout).into_iter().filter(|entry| {
        let is_new = is_blank(&entry.concat()) || !known.contains(&key(entry));
        is_in_own_section |= is_new && is_heading(entry);
        is_new || is_in_own_section
    });
    ours.iter().chain(new.flatten()).copied().collect()
}

/// The line that both additions end with, if the file had it before. A list does not get an entry
/// twice, so such a line ends a block, in whatever language. A setting may well repeat.
fn closing_line<'a>(ours: &[&'a [u8]], theirs: &[&[u8]], base: &[u8]) -> Option<&'a [u8]> {
    let last = ours.last()?.trim_ascii();
    let is_setting = last.contains(&b'=') || last.contains_str(": ");
    if last != theirs.last()?.trim_ascii() || is_setting || is_bullet(last) {
        return None;
    }
    base.lines()
        .any(|line| line.trim_ascii() == last)
        .then_some(last)
}

fn is_heading(entry: &[&[u8]]) -> bool {
    let is_underline = |line: &&[u8]| {
        matches!(
            line,
            [b'=', b'=', b'=', ..] | [b'-', b'-', b'-', ..] | [b'~', b'~', b'~', ..]
        )
    };
    entry
        .first()
        .is_some_and(|line| matches!(line.trim_ascii(), [b'#' | b'[', ..] | [.., b':']))
        || entry.get(1).is_some_and(is_underline)
}
