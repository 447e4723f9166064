//! Finds markers that are as git wrote them, at the start of a line.
//!
//! Such lines also occur in ordinary text: `=======` underlines a title, and `>>>` is Python's
//! prompt. So the lines are grouped into conflicts, and each group is judged as a whole.

use bstr::ByteSlice;

use super::heading::{WritingKind, is_heading_rule};
use super::leftover::Leftover;
use super::marker::{DEFAULT_MARKER_SIZE, MarkerKind, MarkerLine, names_a_side};

/// Fewer signs than this are common in ordinary text, so they count only if git was told to use them.
const MIN_UNDECLARED_SIZE: usize = 3;

/// A line that has the form of a marker.
#[derive(Clone, Debug)]
pub struct SuspectLine {
    /// Counted from 1.
    line: usize,
    kind: MarkerKind,
    size: usize,
    /// Whether its label looks like a branch or a commit, which decoration does not have.
    names_a_side: bool,
    /// Whether it is a row of `=` that belongs to a title.
    is_heading_rule: bool,
}

/// Every line of `text` that has the form of a marker, with at least two signs.
pub fn find(text: &[u8], writing: WritingKind) -> Vec<SuspectLine> {
    if !any_line_starts_with_sign(text) {
        return Vec::new();
    }
    let line_starts = std::iter::once(0).chain(memchr::memchr_iter(b'\n', text).map(|end| end + 1));
    let mut suspects = Vec::new();
    for (number, start) in (1..).zip(line_starts) {
        let (before, rest) = text.split_at(start);
        if rest.first().copied().is_some_and(is_marker_sign)
            && let Some(marker) = rest.lines().next().and_then(MarkerLine::parse)
            && marker.size > 1
        {
            suspects.push(SuspectLine {
                line: number,
                kind: marker.kind,
                size: marker.size,
                names_a_side: names_a_side(marker.label),
                is_heading_rule: marker.kind == MarkerKind::Divider
                    && is_heading_rule(before, rest, marker.size, writing),
            });
        }
    }
    suspects
}

/// Nearly every file's search ends here. It has no branches, so that it compiles to vector code.
fn any_line_starts_with_sign(text: &[u8]) -> bool {
    let Some((&first, rest)) = text.split_first() else {
        return false;
    };
    let pairs = text.iter().zip(rest);
    pairs.fold(is_marker_sign(first), |found, (&before, &byte)| {
        found | ((before == b'\n') & is_marker_sign(byte))
    })
}

/// Whether `byte` is `<`, `=`, `>` or `|`. The first three are neighbours in ASCII, so one
/// comparison tests them all.
fn is_marker_sign(byte: u8) -> bool {
    (byte.wrapping_sub(b'<') <= b'>' - b'<') | (byte == b'|')
}

/// Groups the `suspects` of each size into conflicts, and keeps those that are real.
pub fn leftovers(suspects: &[SuspectLine], declared_size: Option<usize>) -> Vec<Leftover> {
    let min_size = declared_size.unwrap_or(MIN_UNDECLARED_SIZE);
    let expected_size = declared_size.unwrap_or(DEFAULT_MARKER_SIZE);
    let mut suspects = suspects.to_vec();
    suspects.retain(|suspect| suspect.size >= min_size);
    suspects.sort_by_key(|suspect| suspect.size);

    let mut leftovers = Vec::new();
    for mut rest in suspects.chunk_by(|one, next| one.size == next.size) {
        while !rest.is_empty() {
            let (group, later) = rest.split_at(group_length(rest));
            leftovers.extend(judge(group, expected_size));
            rest = later;
        }
    }
    leftovers
}

/// How many of `suspects`, which must not be empty, belong to the same conflict as the first.
fn group_length(suspects: &[SuspectLine]) -> usize {
    let first = &suspects[0];
    if first.kind == MarkerKind::Start {
        // Everything up to the matching end belongs to the conflict, even a heading's rule.
        for (position, suspect) in suspects.iter().enumerate().skip(1) {
            match suspect.kind {
                MarkerKind::End => return position + 1,
                MarkerKind::Start => break,
                MarkerKind::Base | MarkerKind::Divider => {}
            }
        }
    }
    if first.is_heading_rule {
        return 1;
    }
    // The conflict is incomplete, and goes on as long as the markers are in the right order.
    let following = suspects
        .windows(2)
        .take_while(|pair| pair[0].kind < pair[1].kind && !pair[1].is_heading_rule);
    1 + following.count()
}

/// Decides whether a group is a leftover. The less usual its size, the more evidence it takes.
fn judge(group: &[SuspectLine], expected_size: usize) -> Option<Leftover> {
    let first = group.first()?;
    let last = group.last()?;
    let is_whole = first.kind == MarkerKind::Start
        && last.kind == MarkerKind::End
        && group
            .iter()
            .any(|suspect| suspect.kind == MarkerKind::Divider);
    let is_leftover = if first.size == expected_size {
        !first.is_heading_rule
    } else if first.size > DEFAULT_MARKER_SIZE {
        is_whole || group.iter().any(|suspect| suspect.names_a_side)
    } else {
        is_whole && first.names_a_side && last.names_a_side
    };
    is_leftover.then_some(Leftover {
        lines: first.line..=last.line,
        size: first.size,
        is_whole,
    })
}
