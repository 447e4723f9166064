//! Tells when two changes that touch may depend on each other.

use std::collections::HashSet;

use bstr::ByteSlice;

use crate::Side;
use crate::diff3::{Region, RegionKind};
use crate::pairing::{ALIKE, similarity};
use crate::rules::Conflict;
use crate::syntax::{Family, Language, words};
use crate::text::{indentation, is_blank};
use Effect::{Adds, Conflicts, Deletes, DeletesBlock, Edits, Indents, Nothing, Rewrites};

const BLOCK_LINES: usize = 3;

/// What a part of the conflict does to the lines of the base.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    Nothing,
    Indents,
    Edits,
    Rewrites,
    Adds,
    Deletes,
    DeletesBlock,
    Conflicts,
}

struct Part<'a> {
    kind: RegionKind,
    effect: Effect,
    old: &'a [u8],
    new: &'a [u8],
}

impl<'a> Part<'a> {
    fn new(conflict: &Conflict<'a>, region: &Region) -> Self {
        let text = conflict.part(region.lines.within(&conflict.span)).text();
        let (old, new) = (
            text.base,
            region
                .kind
                .source()
                .map_or(text.base, |side| text.side(side)),
        );
        let effect = match (region.kind, is_blank(old), is_blank(new)) {
            (RegionKind::Conflict, ..) => Conflicts,
            (RegionKind::Unchanged | RegionKind::SameChange, ..) | (_, true, true) => Nothing,
            (_, true, false) => Adds,
            (_, false, true) if old.lines().count() >= BLOCK_LINES => DeletesBlock,
            (_, false, true) => Deletes,
            _ if conflict.file.language.indentation_matters
                && indentation(old) != indentation(new) =>
            {
                Indents
            }
            _ if similarity(old, new) >= ALIKE => Edits,
            _ => Rewrites,
        };
        Self {
            kind: region.kind,
            effect,
            old,
            new,
        }
    }
}

pub fn doubt(conflict: &Conflict, regions: &[Region]) -> Option<&'static str> {
    let parts = regions.iter().map(|region| Part::new(conflict, region));
    let parts: Vec<_> = parts
        .filter(|part| part.effect != Nothing || part.kind == RegionKind::SameChange)
        .collect();
    let [ours, theirs] = Side::BOTH.map(|side| {
        let added = parts
            .iter()
            .filter(|part| part.effect == Adds && part.kind == RegionKind::ChangedBy(side));
        added
            .map(|part| words(part.new).collect::<Vec<_>>())
            .filter(|words| !words.is_empty())
            .collect::<HashSet<_>>()
    });
    if !ours.is_disjoint(&theirs) {
        return Some("both sides added the same lines, in different places");
    }
    let mut touching = parts.array_windows().filter(|[above, below]| {
        above.kind != below.kind && above.effect != Nothing && below.effect != Nothing
    });
    touching.find_map(|[above, below]| between(conflict.file.language, above, below))
}

/// Whether one side adds lines below one that the other has made the last of its list or block, by
/// taking away its comma, backslash or brace.
pub fn adds_past_the_end(conflict: &Conflict, regions: &[Region]) -> bool {
    let continues = |text: &[u8]| matches!(text.trim_ascii_end(), [.., b',' | b'\\' | b'{']);
    let parts: Vec<_> = regions
        .iter()
        .map(|region| Part::new(conflict, region))
        .collect();
    conflict.file.language.family != Family::Prose
        && parts.array_windows().any(|[above, below]| {
            matches!(above.effect, Edits | Rewrites)
                && below.effect == Adds
                && above.kind != below.kind
                && above.kind != RegionKind::SameChange
                && continues(above.old)
                && !continues(above.new)
        })
}

fn between(language: &Language, above: &Part, below: &Part) -> Option<&'static str> {
    let pair = |one: &[Effect], other: &[Effect]| {
        [(above, below), (below, above)]
            .into_iter()
            .find(|(a, b)| one.contains(&a.effect) && other.contains(&b.effect))
    };
    let ends_in_comment = |text: &[u8]| {
        let last = text.lines().next_back().unwrap_or_default().trim_ascii();
        language.starts_comment(last) || (language.family == Family::Code && last == b"*/")
    };
    if above.effect == Adds && ends_in_comment(above.new) {
        Some("one side's new comment is about a line that the other changed")
    } else if below.effect == Adds && ends_in_comment(above.old) {
        Some("one side's new lines part a comment that the other changed from its subject")
    } else if pair(&[Adds, Rewrites], &[Indents]).is_some() {
        Some("the new lines may belong inside the block that the other side indented")
    } else if pair(&[Conflicts], &[Adds, Deletes, DeletesBlock, Rewrites]).is_some() {
        Some("one side reworked the lines around one that both changed")
    } else if pair(&[Adds, Edits, Rewrites], &[DeletesBlock]).is_some() {
        Some("one side's change may belong to the block that the other deleted")
    } else if pair(&[Adds, Edits, Rewrites], &[Rewrites]).is_some() {
        Some("one side replaced a line that the other's change may rely on")
    } else {
        pair(&[Adds], &[Edits]).and_then(|(added, edit)| echoes(language, added.new, edit))
    }
}

/// Whether new lines repeat the line beside them, as it was or as the other side made it.
fn echoes(language: &Language, added: &[u8], edit: &Part) -> Option<&'static str> {
    let pairs = |text| {
        let tokens = language.tokens(text);
        tokens
            .array_windows()
            .map(|[a, b]| (a.text, b.text))
            .collect::<HashSet<_>>()
    };
    let is_name =
        |token: &[u8]| token.len() >= 3 && token.first().is_some_and(u8::is_ascii_alphabetic);
    let (edited_away, new) = (&pairs(edit.old) - &pairs(edit.new), pairs(added));
    let added_lines: HashSet<_> = added.lines().map(<[u8]>::trim_ascii).collect();
    if edit
        .new
        .lines()
        .all(|line| added_lines.contains(line.trim_ascii()))
    {
        Some("the new lines hold the other side's edit already")
    } else if edited_away
        .intersection(&new)
        .any(|(a, b)| is_name(a) || is_name(b))
    {
        Some(
            "the new lines are written the way that the other side changed in the line beside them",
        )
    } else {
        None
    }
}
