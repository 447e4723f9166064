//! Carrying the edits of a deleted file to wherever its code went.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use bstr::ByteSlice;

use crate::diff::Change;
use crate::diff::changed_lines;

/// Lines of context above and below an edit, tried from the most telling down. The uneven ones
/// are for an edit at the edge of a piece that moved alone.
const CONTEXTS: [(usize, usize); 7] = [(3, 3), (2, 2), (1, 1), (3, 0), (0, 3), (1, 0), (0, 1)];
/// With fewer letters and digits than this, a match may be chance.
const LEAST_SUBSTANCE: usize = 24;

/// A file that the deleting side added or changed.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    /// What it held before; nothing that stood there already has moved there.
    pub before: &'a [u8],
    pub now: &'a [u8],
}

fn substance(line: &[u8]) -> usize {
    line.iter()
        .filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii())
        .count()
}

/// The lines that say something, by which a piece of code can be recognised elsewhere.
pub fn telling_lines(text: &[u8]) -> HashSet<&[u8]> {
    text.lines()
        .map(|line| line.trim())
        .filter(|line| substance(line) >= 6)
        .collect()
}

fn bare_lines(text: &[u8]) -> Vec<&[u8]> {
    text.lines().map(|line| line.trim()).collect()
}

fn indent_of(line: &[u8]) -> &[u8] {
    &line[..line.len() - line.trim_start().len()]
}

fn places(lines: &[&[u8]], pattern: &[&[u8]]) -> Vec<usize> {
    lines
        .windows(pattern.len())
        .enumerate()
        .filter(|(_, window)| *window == pattern)
        .map(|(at, _)| at)
        .collect()
}

/// The new text of each destination that receives one of the edits from `base` to `changed`, by its
/// position, or why they cannot all be carried.
pub fn carry(
    base: &[u8],
    changed: &[u8],
    destinations: &[Destination],
) -> Result<BTreeMap<usize, Vec<u8>>, String> {
    let (old, new): (Vec<&[u8]>, Vec<&[u8]>) = (base.lines().collect(), changed.lines().collect());
    let bare_base = bare_lines(base);
    let bare: Vec<[Vec<&[u8]>; 2]> = destinations
        .iter()
        .map(|destination| [destination.before, destination.now].map(bare_lines))
        .collect();
    let mut edits = BTreeMap::<usize, Vec<(Range<usize>, Vec<Vec<u8>>)>>::new();
    for Change { before, after } in changed_lines(base, changed) {
        let at = format!("the edit at line {}", after.start + 1);
        let (destination, context, found) = locate(&bare_base, &before, &bare)
            .map_err(|problem| format!("the surroundings of {at} {problem}"))?;
        let there: Vec<&[u8]> = destinations[destination]
            .now
            .lines()
            .skip(found)
            .take(context.len())
            .collect();
        let lines = reindent(&old[context.clone()], &there, &new[after])
            .ok_or_else(|| format!("the code around {at} was indented differently"))?;
        let start = found + before.start - context.start;
        edits
            .entry(destination)
            .or_default()
            .push((start..start + before.len(), lines));
    }
    let results: BTreeMap<usize, Vec<u8>> = edits
        .into_iter()
        .map(|(destination, edits)| {
            Some((destination, splice(destinations[destination].now, edits)?))
        })
        .collect::<Option<_>>()
        .ok_or("two edits lead to the same lines")?;
    let pairs = results
        .iter()
        .map(|(&destination, result)| (destinations[destination].now, &result[..]));
    if balance([(base, changed)]) == balance(pairs) {
        Ok(results)
    } else {
        Err("the audit found that the carried edit differs from the original".to_owned())
    }
}

/// The destination, the lines of the base that were matched, and where they stand there.
fn locate(
    base: &[&[u8]],
    edited: &Range<usize>,
    destinations: &[[Vec<&[u8]>; 2]],
) -> Result<(usize, Range<usize>, usize), &'static str> {
    for (above, below) in CONTEXTS {
        let context = edited.start.saturating_sub(above)..(edited.end + below).min(base.len());
        let pattern = &base[context.clone()];
        if pattern.iter().map(|line| substance(line)).sum::<usize>() < LEAST_SUBSTANCE
            || places(base, pattern).len() > 1
        {
            continue;
        }
        let arrivals = destinations
            .iter()
            .enumerate()
            .map(|(number, [before, now])| (number, places(now, pattern), before));
        let arrivals: Vec<_> = arrivals
            .filter(|(_, found, before)| {
                !found.is_empty() && found.len() > places(before, pattern).len()
            })
            .collect();
        match &arrivals[..] {
            [] => {}
            [(number, found, _)] if found.len() == 1 => return Ok((*number, context, found[0])),
            _ => return Err("stand in more than one place"),
        }
    }
    Err("stand nowhere unchanged")
}

/// `lines`, shifted as the code moved from `old` to `there` was; `None` unless all of it shifted alike.
fn reindent(old: &[&[u8]], there: &[&[u8]], lines: &[&[u8]]) -> Option<Vec<Vec<u8>>> {
    let pairs = || {
        old.iter()
            .zip(there)
            .filter(|(line, _)| !line.trim().is_empty())
    };
    let (from, to) = pairs()
        .map(|(old, there)| (indent_of(old), indent_of(there)))
        .min_by_key(|(from, _)| from.len())?;
    let shared = from
        .iter()
        .rev()
        .zip(to.iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let (from, to) = (&from[..from.len() - shared], &to[..to.len() - shared]);
    let shift = |line: &[u8]| {
        if line.trim().is_empty() {
            Some(Vec::new())
        } else {
            Some([to, line.strip_prefix(from)?].concat())
        }
    };
    let moved_alike = pairs().all(|(old, there)| {
        shift(old).is_some_and(|shifted| indent_of(&shifted) == indent_of(there))
    });
    lines
        .iter()
        .map(|line| shift(line))
        .collect::<Option<_>>()
        .filter(|_| moved_alike)
}

fn splice(text: &[u8], mut edits: Vec<(Range<usize>, Vec<Vec<u8>>)>) -> Option<Vec<u8>> {
    let line_end: &[u8] = if text.contains_str("\r\n") {
        b"\r\n"
    } else {
        b"\n"
    };
    let is_unended = !text.ends_with(b"\n");
    let ended = [text, if is_unended { line_end } else { b"" }].concat();
    let lines: Vec<&[u8]> = ended.lines_with_terminator().collect();
    edits.sort_by_key(|(range, _)| range.start);
    let (mut result, mut done) = (Vec::new(), 0);
    for (range, new) in edits {
        result.extend(lines.get(done..range.start)?.concat());
        result.extend(new.iter().flat_map(|line| [&line[..], line_end].concat()));
        done = range.end;
    }
    result.extend(lines.get(done..)?.concat());
    Some(
        result
            .strip_suffix(line_end)
            .filter(|_| is_unended)
            .unwrap_or(&result)
            .to_vec(),
    )
}

/// How many times each line is gained or lost from each first text to its second. Counting shares
/// no logic with placing the edits, so it can audit that.
fn balance<'a>(pairs: impl IntoIterator<Item = (&'a [u8], &'a [u8])>) -> BTreeMap<&'a [u8], isize> {
    let mut balance = BTreeMap::new();
    for (text, step) in pairs
        .into_iter()
        .flat_map(|(before, after)| [(before, -1), (after, 1)])
    {
        text.lines()
            .for_each(|line| *balance.entry(line.trim()).or_insert(0) += step);
    }
    balance.retain(|_, change| *change != 0);
    balance
}

#[cfg(test)]
mod tests {
    use super::*;

    const AREA: &str =
        "def area(width, height):\n    check(width, height)\n    return width * height\n";
    const SPEED: &str =
        "def speed(distance, time):\n    check(distance, time)\n    return distance / time\n";

    fn carried(
        changed: &str,
        destinations: &[(&str, &str)],
    ) -> Result<Vec<(usize, String)>, String> {
        let destinations: Vec<Destination> = destinations
            .iter()
            .map(|(before, now)| Destination {
                before: before.as_bytes(),
                now: now.as_bytes(),
            })
            .collect();
        let results = carry(
            format!("{AREA}\n{SPEED}").as_bytes(),
            changed.as_bytes(),
            &destinations,
        )?;
        Ok(results
            .into_iter()
            .map(|(number, text)| (number, String::from_utf8(text).unwrap()))
            .collect())
    }

    #[test]
    fn each_edit_follows_its_piece_of_a_split_file() {
        let (area, speed) = (
            AREA.replace("width * height", "abs(width * height)"),
            SPEED.replace("/ time", "// time"),
        );
        let as_method = |text: &str| {
            format!(
                "class Motion:\r\n{}",
                text.lines()
                    .map(|line| format!("    {line}\r\n"))
                    .collect::<String>()
            )
        };
        assert_eq!(
            carried(
                &format!("{area}\n{speed}"),
                &[("", &as_method(SPEED)), ("", AREA)]
            ),
            Ok(vec![(0, as_method(&speed)), (1, area)])
        );
    }

    #[test]
    fn it_holds_back_unless_there_is_exactly_one_new_place() {
        let changed = format!("{}\n{SPEED}", AREA.replace("check(", "verify("));
        assert!(
            carried(&changed, &[("", AREA), ("", AREA)])
                .unwrap_err()
                .contains("more than one place")
        );
        assert!(
            carried(&changed, &[("", &AREA.replace("check(", "assert("))])
                .unwrap_err()
                .contains("nowhere")
        );
        assert!(
            carried(&changed, &[(AREA, AREA)])
                .unwrap_err()
                .contains("nowhere")
        );
    }
}
