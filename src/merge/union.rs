//! The `union` strategy: what each side added, whole and once, less what either deleted.

use std::collections::HashSet;

use super::diff::{Change, changes};
use super::text::{LineEnd, is_blank, lines, without_line_end};
use super::{Resolution, Sides, Verdict};

pub fn judge(hunk: Sides<&[u8]>, line_end: LineEnd) -> Verdict {
    let Some(united) = unite(hunk.map(lines).as_slices()) else {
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
    Verdict::Settled(Resolution {
        rule: "union",
        reason,
        text,
    })
}

fn unite<'a>(hunk: Sides<&[&'a [u8]]>) -> Option<Vec<&'a [u8]>> {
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
        united.extend(both_once(ours, theirs));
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
fn both_once<'a>(ours: &[&'a [u8]], theirs: &[&'a [u8]]) -> Vec<&'a [u8]> {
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
    let in_paragraphs = ours.iter().chain(theirs).any(|line| is_blank(line));
    let known: HashSet<_> = entries(ours, in_paragraphs).into_iter().map(key).collect();
    // Under a heading that only theirs has, a line means something else than it does in ours.
    let mut is_in_own_section = false;
    let new = entries(theirs, in_paragraphs).into_iter().filter(|entry| {
        let is_new = is_blank(&entry.concat()) || !known.contains(&key(entry));
        is_in_own_section |= is_new && is_heading(entry);
        is_new || is_in_own_section
    });
    ours.iter().chain(new.flatten()).copied().collect()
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

/// Cuts lines into the entries that must stay whole: a line with those indented under it, a
/// fenced block, and whatever has no word in it (a brace, an underline) with the line before.
/// `in_paragraphs`, only a blank line or a bullet ends an entry.
fn entries<'a, 'b>(lines: &'b [&'a [u8]], in_paragraphs: bool) -> Vec<&'b [&'a [u8]]> {
    let indent = |line: &[u8]| line.len() - line.trim_ascii_start().len();
    let margin = lines
        .iter()
        .filter(|line| !is_blank(line))
        .map(|line| indent(line))
        .min();
    let mut entries = Vec::new();
    let (mut start, mut is_fenced) = (0, false);
    for (at, line) in lines.iter().enumerate() {
        let text = line.trim_ascii();
        let is_fence = text.starts_with(b"```") || text.starts_with(b"~~~");
        let has_word = text
            .iter()
            .any(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
        let closes = text.starts_with(b"</") || text == b"end";
        let is_bullet = matches!(text, [b'-' | b'*' | b'+', b' ', ..]);
        if at > start
            && !is_fenced
            && !is_fence
            && has_word
            && !closes
            && Some(indent(line)) == margin
            && (!in_paragraphs || is_bullet || is_blank(lines[at - 1]))
        {
            entries.push(&lines[start..at]);
            start = at;
        }
        is_fenced ^= is_fence;
    }
    entries.push(&lines[start..]);
    entries
}
