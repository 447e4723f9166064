//! Finds what became of each conflict in a finished file, whoever or whatever wrote it.
//!
//! The file is compared with git's own merge, in which our lines stand in for each conflict. A
//! difference at a conflict is its resolution. Any other is a change to what git had merged.

use std::ops::Range;

use bstr::ByteSlice;
use mergefix_engine::internal::{Change, changed_lines, decoded, line_after};
use mergefix_engine::{Hunk, Method, Side, Sides};

/// A diff can put a change a little beside the conflict that it resolves, where lines repeat.
const NEAR_LINES: usize = 2;
/// Enough for any amount of context that is shown by default.
const CONTEXT_LINES: usize = 20;

/// One or more hunks of a finished file, or a change between them.
pub struct ResolvedPart {
    /// False for lines that git had merged. All three `texts` are git's merge then.
    pub had_conflict: bool,
    pub texts: Sides<Vec<u8>>,
    pub result: Vec<u8>,
    /// The lines of the finished file before and after it.
    pub context: [Vec<u8>; 2],
    /// Where it is in the finished file, counted from 1.
    pub line: usize,
    /// The positions of those `known_hunks` that it covers.
    pub known_hunks: Vec<usize>,
}

/// Some lines of git's merge, and what makes them a part.
#[derive(Default)]
struct PartSpan<'a> {
    lines: Range<usize>,
    conflicts: Vec<(&'a Hunk, Range<usize>)>,
    known_hunks: Vec<usize>,
}

/// The parts of `result`, in order. `known_hunks` are lines of our version that were resolved as one,
/// and so are to stay in one part.
pub fn resolved_parts(
    texts: Sides<&[u8]>,
    result: &[u8],
    known_hunks: &[Range<usize>],
) -> Vec<ResolvedPart> {
    let merge = mergefix_engine::merge(texts, "", Method::Lines);
    let merged = merge.assemble(Side::Ours);
    let mut result = decoded(result).into_owned();
    // Git's merge has been given a last line end, and the lack of one is no change to show.
    if !result.is_empty() && !result.ends_with(b"\n") {
        result.extend(
            if merged.text.ends_with(b"\r\n") {
                "\r\n"
            } else {
                "\n"
            }
            .as_bytes(),
        );
    }
    let changes = changed_lines(&merged.text, &result);

    let mut spans = Vec::new();
    for (hunk, lines) in merge.hunks().zip(&merged.hunk_lines) {
        let conflicts = vec![(hunk, lines.clone())];
        spans.push(PartSpan {
            lines: lines.clone(),
            conflicts,
            ..PartSpan::default()
        });
    }
    let merged_lines: Vec<&[u8]> = merged.text.lines_with_terminator().collect();
    let from_ours = changed_lines(&decoded(texts.ours), &merged.text);
    for (position, lines) in known_hunks.iter().enumerate() {
        let [start, end] = [lines.start, lines.end]
            .map(|line| line_after(&from_ours, line).min(merged_lines.len()));
        let known_hunks = vec![position];
        spans.push(PartSpan {
            lines: start..end.max(start),
            known_hunks,
            ..PartSpan::default()
        });
    }
    spans.extend(changes.iter().map(|change| PartSpan {
        lines: change.before.clone(),
        ..PartSpan::default()
    }));

    let result_lines: Vec<&[u8]> = result.lines_with_terminator().collect();
    let parts = joined(spans).into_iter().map(|span| {
        let place = span.place_in_result(&changes);
        let context_end = result_lines.len().min(place.end + CONTEXT_LINES);
        ResolvedPart {
            had_conflict: !span.conflicts.is_empty(),
            texts: span.texts(&merged_lines),
            result: result_lines[place.clone()].concat(),
            context: [
                result_lines[place.start.saturating_sub(CONTEXT_LINES)..place.start].concat(),
                result_lines[place.end..context_end].concat(),
            ],
            line: (place.start + 1).min(result_lines.len()).max(1),
            known_hunks: span.known_hunks,
        }
    });
    parts
        .filter(|part| part.had_conflict || part.result != part.texts.base)
        .collect()
}

/// Joins the spans that overlap or are close. Two conflicts with a line between them stay apart.
fn joined(mut spans: Vec<PartSpan>) -> Vec<PartSpan> {
    spans.sort_by_key(|span| (span.lines.start, span.conflicts.is_empty()));
    let mut joined: Vec<PartSpan> = Vec::new();
    for span in spans {
        match joined.last_mut() {
            Some(last) if span.lines.start <= last.lines.end + last.reach_to(&span) => {
                last.lines.end = last.lines.end.max(span.lines.end);
                last.conflicts.extend(span.conflicts);
                last.known_hunks.extend(span.known_hunks);
            }
            _ => joined.push(span),
        }
    }
    joined
}

impl PartSpan<'_> {
    fn reach_to(&self, next: &Self) -> usize {
        let starts_new_hunk = !next.conflicts.is_empty() || !next.known_hunks.is_empty();
        if starts_new_hunk && !self.conflicts.is_empty() {
            0
        } else {
            NEAR_LINES
        }
    }

    /// Every one of the `changes` is either inside the span, or has a line between itself and it.
    fn place_in_result(&self, changes: &[Change]) -> Range<usize> {
        let shifted = |line: usize, last_change: Option<&Change>| {
            last_change.map_or(line, |change| line - change.before.end + change.after.end)
        };
        let Range { start, end } = self.lines;
        let above = changes.iter().rfind(|change| change.before.end < start);
        let inside = changes.iter().rfind(|change| change.before.end <= end);
        shifted(start, above)..shifted(end, inside)
    }

    fn texts(&self, merged_lines: &[&[u8]]) -> Sides<Vec<u8>> {
        let mut texts = Sides::<Vec<u8>>::default();
        let mut next = self.lines.start;
        for (hunk, lines) in &self.conflicts {
            let between = merged_lines[next..lines.start].concat();
            texts = texts
                .zip(hunk.text.as_slices())
                .map(|(text, own)| [&text, &between, own].concat());
            next = lines.end;
        }
        let rest = merged_lines[next..self.lines.end].concat();
        texts.map(|text| [text, rest.clone()].concat())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn text() -> impl Strategy<Value = Vec<u8>> {
        let lines = prop::collection::vec(
            prop::sample::select(vec!["a\n", "b\n", "c\n", "d\n", "e"]),
            0..14,
        );
        lines.prop_map(|lines| lines.concat().into_bytes())
    }

    proptest! {
        #[test]
        fn each_part_is_a_piece_of_the_result_at_its_line(
            [base, ours, theirs, result] in [text(), text(), text(), text()],
            known in prop::collection::vec((0..16usize, 0..4usize), 0..3),
        ) {
            let known: Vec<_> = known.into_iter().map(|(start, length)| start..start + length).collect();
            let texts = Sides::new(&base[..], &ours[..], &theirs[..]);
            for part in resolved_parts(texts, &result, &known) {
                let whole = [&part.context[0][..], &part.result, &part.context[1]].concat();
                prop_assert_eq!(whole.trim_end(), result.trim_end());
            }
        }
    }
}
