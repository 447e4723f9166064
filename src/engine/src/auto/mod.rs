//! The `auto` method: the rules propose a text for each conflict, and the audit checks the result.
//!
//! Whatever fails the audit becomes a conflict again. That can also happen to a change that git
//! merges cleanly, if it damages the file.

mod blame;
mod draft;
mod review;
mod trial;

use crate::diff3::RegionKind;
use crate::enclosing::innermost_name;
use crate::evidence::Evidence;
use crate::outcome::Piece;
use crate::reason::{MergeNote, Unsolved};
use crate::rules::missing_lines::{self, MissingLines};
use crate::rules::{BetterBase, MergeInput, Segment};
use crate::syntax::{Family, Language, NoOutline, Outline, Outliner};
use crate::text::Text;
use crate::{Hunk, Merge, Reason, RuleSettings, Sides, Verdict, form};
use draft::DraftMerge;

/// Merges with the rules. Every line of `texts` must have a line end.
pub fn merge(
    texts: &Sides<Text>,
    path: &str,
    settings: &RuleSettings,
    evidence: &Evidence,
) -> Merge {
    let better_base = BetterBase::find(texts, settings, evidence);
    let with_better_base = better_base.as_ref().map(|base| {
        Sides::new(&base.text[..], texts.ours.bytes, texts.theirs.bytes).map(Text::new)
    });
    let texts = with_better_base.as_ref().unwrap_or(texts);

    let language = Language::of(path);
    let mut outliner = Outliner::new(language);
    let outlines = outliner.outline_all(texts);
    let file = MergeInput {
        path,
        language,
        texts,
        outlines: outlines.as_ref().ok(),
        settings,
        evidence,
        deletions: Default::default(),
        missing_lines: MissingLines::find(texts, evidence),
        mixes_encodings: form::mixes_encodings(texts.ours.bytes, texts.theirs.bytes),
    };

    let mut draft = DraftMerge::new(&file, file.apply_rules());
    review::audit(&mut draft, &outliner);
    missing_lines::review(&file, &mut draft.segments);
    if let Some(better_base) = &better_base {
        better_base.show_decisions(&file, &mut draft.segments);
    }

    // The two sides are the only versions of a lock file that a package manager is known to have
    // written. Any mix of them may be inconsistent.
    if language.family == Family::Lock && !draft.settles_as_one_side() {
        return Merge::judged(texts, |_| Verdict::left(Unsolved::LockFile));
    }

    let note = match draft.first_failure {
        Some(failure) => Some(Reason::from(failure)),
        None => note_on_parsing(&outlines, &draft.segments).map(Reason::from),
    };
    let segments = draft.segments.into_iter();
    let pieces = segments.flat_map(|segment| into_pieces(&file, segment));
    let mut merge = Merge::new(pieces.collect(), texts.line_end());
    merge.note = note;
    if let Ok(outlines) = &outlines {
        for hunk in merge.hunks_mut() {
            hunk.within = innermost_name(&outlines.base, hunk);
        }
    }
    merge
}

/// Says why the rules that need the file's structure could not be used, if a user would expect them.
fn note_on_parsing(
    outlines: &Result<Sides<Outline>, NoOutline>,
    segments: &[Segment],
) -> Option<MergeNote> {
    match outlines {
        Err(NoOutline::UnknownFormat) => None,
        Err(why) => Some(MergeNote::NoOutline(*why)),
        Ok(outlines) => {
            let conflict = segments.iter().find(|segment| {
                segment.kind == RegionKind::Conflict && has_syntax_error(outlines, segment)
            })?;
            let line = conflict.span.ours.start + 1;
            Some(MergeNote::SyntaxError { line })
        }
    }
}

fn has_syntax_error(outlines: &Sides<Outline>, segment: &Segment) -> bool {
    let versions = outlines.as_ref().zip(segment.span.as_ref()).into_array();
    versions
        .iter()
        .any(|(outline, lines)| outline.has_error_in(lines))
}

/// Turns a segment into its part of the result.
fn into_pieces(file: &MergeInput, segment: Segment) -> Vec<Piece> {
    if let Some(text) = file.clean_text(&segment) {
        return vec![Piece::Merged(text.to_vec())];
    }
    let verdict = match segment.result {
        Ok(proposal) if proposal.is_accepted(file.settings) => {
            Verdict::Settled(proposal.into_solution())
        }
        Ok(proposal) => Verdict::Suggested(proposal.into_solution()),
        Err(declined) => Verdict::left(declined.into_reason()),
    };

    // Markers around a widened hunk would cover clean changes, so the narrower conflicts of the
    // line merge are shown instead, if there are any.
    let mut shown_as = None;
    if segment.is_widened && !matches!(verdict, Verdict::Settled(_)) {
        let by_lines = Piece::of_span(file.texts, &segment.span, |_| verdict.clone());
        if by_lines
            .iter()
            .any(|piece| matches!(piece, Piece::Hunk { .. }))
        {
            shown_as = Some(by_lines);
        }
    }
    match (verdict, shown_as) {
        // Only a solution needs the widened hunk, as the lines that it replaces.
        (Verdict::Left { .. }, Some(by_lines)) => by_lines,
        (verdict, shown_as) => vec![Piece::Hunk {
            hunk: Box::new(Hunk::new(file.texts, segment.span, verdict)),
            shown_as,
        }],
    }
}
