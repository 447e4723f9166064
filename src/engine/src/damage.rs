//! Finds what a merge broke without leaving markers, whoever made it.

use std::collections::HashMap;

use super::audit::{DamageKind, Document, Finding, check_file};
use super::diff::changed_lines;
use super::diff3::RegionKind;
use super::form::decoded;
use super::syntax::{Language, Outliner, words};
use super::text::{Text, is_blank, lines, quoted, without_space};
use super::{Reason, Side, Sides};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Damage {
    pub kind: DamageKind,
    /// In the result, counted from 1.
    pub line: usize,
    pub reason: Reason,
}

/// What is wrong with `result` as a merge of `texts`, in the order of its lines.
pub fn damage(texts: Sides<&[u8]>, result: &[u8], path: &str) -> Vec<Damage> {
    let (texts, result) = (texts.map(decoded), decoded(result));
    let (texts, result) = (
        texts.as_ref().map(|text| Text::new(text)),
        Text::new(&result),
    );
    let language = Language::of(path);
    let mut outliner = Outliner::new(language);
    let outlines = outliner
        .outline_all(&texts)
        .and_then(|outlines| Ok((outliner.outline(&result, Some(&outlines.ours))?, outlines)));
    let (outline, outlines) = outlines.unwrap_or_default();

    let mut findings = check_file(
        language,
        Document::all(&texts, &outlines),
        Document {
            text: &result,
            outline: &outline,
        },
    );
    findings.extend(lost_changes(&texts, &result));
    let damage = findings.into_iter().map(
        |Finding {
             kind,
             lines,
             message,
         }| {
            // Of two copies, the second is the one too many.
            let line = if kind == DamageKind::Doubled {
                lines.last()
            } else {
                lines.first()
            };
            Damage {
                kind,
                line: (line.copied().unwrap_or(0) + 1).min(result.line_count().max(1)),
                reason: message.into(),
            }
        },
    );
    let mut damage: Vec<_> = damage.collect();
    damage.sort_by_key(|damage| damage.line);
    damage
}

/// The changes that conflicted with nothing, where the result still reads as the base does.
fn lost_changes(texts: &Sides<Text>, result: &Text) -> Vec<Finding> {
    let regions = texts.regions(&texts.whole());
    let in_result = line_counts(result.bytes);
    let mut findings = Vec::new();
    for side in Side::BOTH {
        let (in_side, from_other) = (
            line_counts(texts.side(side).bytes),
            changed_lines(texts.side(side.other()).bytes, result.bytes),
        );
        for region in regions
            .iter()
            .filter(|region| region.kind == RegionKind::ChangedBy(side))
        {
            let place = region.lines.side(side.other());
            let next = from_other.partition_point(|change| change.before.end < place.start);
            if from_other
                .get(next)
                .is_some_and(|change| change.before.start <= place.end)
            {
                continue;
            }
            // The change may also have been made somewhere else, or in another layout.
            let surplus = |line: &[u8]| {
                let count = |counts: &HashMap<_, isize>| {
                    counts.get(&without_space(line)).copied().unwrap_or(0)
                };
                count(&in_result) - count(&in_side)
            };
            let text = texts.slices(&region.lines).with_theirs(side);
            let (verb, changed, sign) = if is_blank(text.theirs) {
                ("removed", text.base, 1)
            } else {
                ("added", text.theirs, -1)
            };
            let Some(line) = lines(changed)
                .into_iter()
                .find(|line| words(line).next().is_some() && surplus(line).signum() == sign)
            else {
                continue;
            };
            if without_space(text.base) != without_space(text.theirs) {
                let above = next.checked_sub(1).and_then(|above| from_other.get(above));
                let at = above.map_or(place.start, |above| {
                    above.after.end + (place.start - above.before.end)
                });
                let message = format!(
                    "{} {verb} {} without a conflict, and the result lacks that change",
                    side.name(),
                    quoted(line)
                );
                findings.push(Finding {
                    kind: DamageKind::LostChange,
                    lines: vec![at],
                    message,
                });
            }
        }
    }
    findings
}

/// How often each line stands that is not blank, whatever its white space.
fn line_counts(text: &[u8]) -> HashMap<Vec<u8>, isize> {
    let mut counts = HashMap::new();
    for line in lines(text)
        .into_iter()
        .map(without_space)
        .filter(|line| !line.is_empty())
    {
        *counts.entry(line).or_default() += 1;
    }
    counts
}
