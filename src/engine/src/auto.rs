//! The `auto` strategy: has the rules decide each conflict, and the audit judge what they made.

use super::audit::{DamageKind, Document, Finding, check_edits, check_file};
use super::diff3::RegionKind;
use super::outcome::Piece;
use super::reason::MergeNote;
use super::rules::{File, Pass, Segment};
use super::syntax::{Family, Language, NoOutline, Outline, Outliner};
use super::text::Text;
use super::{Hunk, Merge, RuleSettings, Side, Sides, Verdict, form};

/// Every line of `texts` has a line end.
pub fn merge(texts: &Sides<Text>, path: &str, settings: &RuleSettings) -> Merge {
    let language = Language::of(path);
    let mut outliner = Outliner::new(language);
    let outlines = outliner.outline_all(texts);
    let file = File {
        path,
        language,
        texts,
        outlines: outlines.as_ref().ok(),
        settings,
        mixes_encodings: form::mixes_encodings(texts.ours.bytes, texts.theirs.bytes),
    };
    let mut audit = Audit {
        file: &file,
        segments: file.decide(),
        outliner,
        refusal: None,
    };
    audit.check_hunks();
    audit.check_file(Applied::Settled);
    audit.check_file(Applied::SuggestedToo);

    if language.family == Family::Lock && !audit.gives_one_side() {
        return Merge::judged(texts, |_| {
            Verdict::left(
                "the entries of a lock file depend on each other, so it is not merged as text",
            )
        });
    }

    let note = match &outlines {
        Ok(outlines) => syntax_note(outlines, &audit.segments).map(Into::into),
        Err(NoOutline::UnknownFormat) => None,
        Err(why) => Some(MergeNote::NoOutline(*why).into()),
    };
    let note = audit.refusal.map(Into::into).or(note);
    let pieces = audit
        .segments
        .into_iter()
        .flat_map(|segment| pieces(&file, segment));
    Merge {
        note,
        ..Merge::new(pieces.collect(), texts.line_end())
    }
}

fn syntax_note(outlines: &Sides<Outline>, segments: &[Segment]) -> Option<String> {
    let mut conflicts = segments
        .iter()
        .filter(|segment| segment.kind == RegionKind::Conflict);
    let has_error = |segment: &&Segment| {
        outlines
            .as_ref()
            .zip(segment.span.as_ref())
            .into_array()
            .iter()
            .any(|(outline, lines)| outline.has_error_in(lines))
    };
    let line = conflicts.find(has_error)?.span.ours.start + 1;
    Some(format!(
        "a version has a syntax error near line {line}, so only the line rules were used there"
    ))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Applied {
    Settled,
    SuggestedToo,
}

struct Audit<'a> {
    file: &'a File<'a>,
    segments: Vec<Segment>,
    outliner: Outliner,
    /// The first thing that the audit refused.
    refusal: Option<String>,
}

impl Audit<'_> {
    fn check_hunks(&mut self) {
        for index in 0..self.segments.len() {
            let segment = &self.segments[index];
            let Ok(proposal) = &segment.attempt else {
                continue;
            };
            if let Err(fault) = check_edits(
                self.file.texts.slices(&segment.span),
                &proposal.text,
                &proposal.waivers,
            ) {
                self.refuse(index, &fault);
            }
        }
    }

    fn refuse(&mut self, index: usize, fault: &str) {
        let reason = format!("the merged text failed the audit: {fault}");
        self.refusal.get_or_insert_with(|| reason.clone());
        let segment = &mut self.segments[index];
        (segment.kind, segment.attempt) = (RegionKind::Conflict, Err(Pass::Held(reason)));
    }

    /// Whether a segment's proposal is settled or only suggested, if it has one.
    fn standing(&self, segment: &Segment) -> Option<Applied> {
        let is_accepted = segment
            .attempt
            .as_ref()
            .ok()?
            .is_accepted(self.file.settings);
        Some(if is_accepted {
            Applied::Settled
        } else {
            Applied::SuggestedToo
        })
    }

    /// The merged text of a segment, unless it stays a conflict.
    fn text_of<'s>(&'s self, segment: &'s Segment, applied: Applied) -> Option<&'s [u8]> {
        match (&segment.attempt, segment.kind.source()) {
            (_, Some(side)) => Some(self.file.texts.slices(&segment.span).side(side)),
            (Ok(proposal), _)
                if applied == Applied::SuggestedToo || self.standing(segment) == Some(applied) =>
            {
                Some(&proposal.text)
            }
            _ => None,
        }
    }

    /// Whether all is settled and comes out as one side's file, which for a lock file is the only
    /// text that a package manager is known to have written.
    fn gives_one_side(&self) -> bool {
        let texts = self
            .segments
            .iter()
            .map(|segment| self.text_of(segment, Applied::Settled));
        let result = texts
            .collect::<Option<Vec<_>>>()
            .map(|texts| texts.concat());
        Side::BOTH
            .iter()
            .any(|&side| result.as_deref() == Some(self.file.texts.side(side).bytes))
    }

    /// Audits the file as it would be, with ours in place of what stays a conflict.
    fn check_file(&mut self, applied: Applied) {
        if applied == Applied::SuggestedToo
            && self
                .segments
                .iter()
                .all(|segment| self.standing(segment) != Some(applied))
        {
            return;
        }
        let mut result = Vec::new();
        let mut ends = Vec::new();
        for segment in &self.segments {
            result.extend_from_slice(
                self.text_of(segment, applied)
                    .unwrap_or(self.file.texts.slices(&segment.span).ours),
            );
            ends.push(result.len());
        }
        // Every check compares the result with both sides, and so passes either of them.
        if Side::BOTH
            .iter()
            .any(|&side| result == self.file.texts.side(side).bytes)
        {
            return;
        }
        let result = Text::new(&result);
        let none = Sides::default();
        let outline = self
            .file
            .outlines
            .and_then(|outlines| self.outliner.outline(&result, Some(&outlines.ours)).ok());
        let outlines = self
            .file
            .outlines
            .filter(|_| outline.is_some())
            .unwrap_or(&none);
        let inputs = Document::all(self.file.texts, outlines);
        let findings = check_file(
            self.file.language,
            inputs,
            Document {
                text: &result,
                outline: &outline.unwrap_or_default(),
            },
        );

        let blamed: Vec<_> = findings
            .iter()
            .map(|finding| {
                self.blame(
                    finding,
                    |line| ends.partition_point(|&end| end <= result.offset(line)),
                    applied,
                )
            })
            .collect();
        for (finding, blamed) in findings.iter().zip(blamed) {
            blamed
                .into_iter()
                .for_each(|index| self.refuse(index, &finding.message));
        }
    }

    /// The segments that become conflicts for a finding: the proposals that have a part in it, or
    /// else the clean changes, or else the nearest change.
    fn blame(
        &self,
        finding: &Finding,
        segment_at: impl Fn(usize) -> usize,
        applied: Applied,
    ) -> Vec<usize> {
        let mut involved: Vec<_> = finding
            .lines
            .iter()
            .map(|&line| segment_at(line).min(self.segments.len().saturating_sub(1)))
            .collect();
        involved.dedup();
        let those = |fits: &dyn Fn(&Segment) -> bool| {
            involved
                .iter()
                .copied()
                .filter(|&index| self.segments.get(index).is_some_and(fits))
                .collect::<Vec<_>>()
        };
        let proposals = those(&|segment| self.standing(segment) == Some(applied));
        let is_open = |segment: &Segment| self.text_of(segment, applied).is_none();
        // Ours in place of an open conflict need not fit the other side's clean changes.
        let may_be_an_artefact =
            finding.kind == DamageKind::Syntax && self.segments.iter().any(is_open);
        if !proposals.is_empty() || !those(&is_open).is_empty() || may_be_an_artefact {
            return proposals;
        }
        let changes = those(&|segment| matches!(segment.kind, RegionKind::ChangedBy(_)));
        if applied == Applied::Settled && !changes.is_empty() {
            return changes;
        }
        let is_suspect = |segment: &Segment| match applied {
            Applied::Settled => segment.kind != RegionKind::Unchanged,
            Applied::SuggestedToo => self.standing(segment) == Some(applied),
        };
        let start = involved.first().copied().unwrap_or(0);
        let outwards =
            (0..self.segments.len()).flat_map(|step| [start.wrapping_sub(step), start + step]);
        let mut nearest = outwards
            .filter_map(|index| Some((index, self.segments.get(index)?)))
            .find(|(_, segment)| is_suspect(segment) || is_open(segment));
        nearest.take_if(|(_, segment)| is_open(segment));
        Vec::from_iter(nearest.map(|(index, _)| index))
    }
}

fn pieces(file: &File, segment: Segment) -> Vec<Piece> {
    let text = file.texts.slices(&segment.span);
    if let Some(side) = segment.kind.source() {
        return vec![Piece::Merged(text.side(side).to_vec())];
    }
    let verdict = match segment.attempt {
        Ok(proposal) if proposal.is_accepted(file.settings) => {
            Verdict::Settled(proposal.into_resolution())
        }
        Ok(proposal) => Verdict::Suggested(proposal.into_resolution()),
        Err(pass) => Verdict::left(pass.reason()),
    };
    // Markers on a widened hunk would cover clean changes, so those of the line merge are shown.
    let inner = (segment.is_wide && !matches!(verdict, Verdict::Settled(_)))
        .then(|| Piece::of_span(file.texts, &segment.span, |_| verdict.clone()));
    let inner = inner.filter(|inner| {
        inner
            .iter()
            .any(|piece| matches!(piece, Piece::Hunk { .. }))
    });
    match (verdict, inner) {
        (Verdict::Left { .. }, Some(inner)) => inner,
        (verdict, shown_as) => vec![Piece::Hunk {
            hunk: Box::new(Hunk {
                text: text.map(<[u8]>::to_vec),
                lines: segment.span,
                verdict,
            }),
            shown_as,
        }],
    }
}
