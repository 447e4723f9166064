//! The conflict that a rule is given, and the limits past which no rule is asked.

use super::{CONFLICT_RULES, Declined, MergeInput, RuleResult};
use crate::Sides;
use crate::diff3::Span;
use crate::markers::is_in_base_conflict;
use crate::reason::Unsolved;
use crate::text::lines;

/// The rules and the audit compare tokens, at a cost that grows faster than the text.
const MAX_CONFLICT_BYTES: usize = 256 << 10;
/// The rules that merge within a line leave a longer one alone: a person cannot review the result.
/// Rules that move whole lines still apply, unless the text is minified.
pub const MAX_LINE_BYTES: usize = 2000;
/// A rule may cut a conflict into parts, and ask the rules about each part. This limits how many
/// levels deep that goes.
const MAX_DEPTH: usize = 12;

/// Lines of the three versions for which a merged text is wanted.
pub struct LineConflict<'a> {
    pub file: &'a MergeInput<'a>,
    /// A range of lines in each of the three versions.
    pub span: Span,
    /// How many larger conflicts this one was cut from.
    depth: usize,
}

impl<'a> LineConflict<'a> {
    pub fn new(file: &'a MergeInput<'a>, span: Span) -> Self {
        Self {
            file,
            span,
            depth: 0,
        }
    }

    /// A conflict that is solved on the way to solving this one.
    pub fn part(&self, span: Span) -> Self {
        Self {
            file: self.file,
            span,
            depth: self.depth + 1,
        }
    }

    pub fn text(&self) -> Sides<&'a [u8]> {
        self.file.texts.slices(&self.span)
    }

    pub fn lines(&self) -> Sides<Vec<&'a [u8]>> {
        self.text().map(lines)
    }

    /// Offers the conflict to each enabled rule in turn, until one recognises it. A rule that
    /// answers `NotApplicable` passes it on. Any other answer, a refusal too, is final.
    pub fn solve(&self) -> RuleResult {
        self.check_mergeable()?;
        if self.is_minified() {
            return Err(Unsolved::Minified.into());
        }
        if self.depth > MAX_DEPTH {
            return Err(Unsolved::NestedTooDeeply {
                max_depth: MAX_DEPTH,
            }
            .into());
        }
        for &(rule, apply) in CONFLICT_RULES {
            if !self.file.settings.allows(rule) {
                continue;
            }
            match apply(self) {
                Err(Declined::NotApplicable) => {}
                answer => return answer,
            }
        }
        Err(Declined::NotApplicable)
    }

    /// Fails if no rule may touch these lines, not even one that starts from the whole file, as
    /// `moved-code` does.
    pub fn check_mergeable(&self) -> Result<(), Unsolved> {
        let texts = self.text().into_array();
        if texts.iter().any(|text| text.len() > MAX_CONFLICT_BYTES) {
            Err(Unsolved::TooLarge {
                max_bytes: MAX_CONFLICT_BYTES,
            })
        } else if is_in_base_conflict(self.text().base, self.file.texts.base.bytes) {
            // After merges in both directions, git builds the base by merging, markers and all.
            Err(Unsolved::ConflictInBase)
        } else if self.file.mixes_encodings && !texts.iter().all(|text| text.is_ascii()) {
            Err(Unsolved::MixedEncodings)
        } else {
            Ok(())
        }
    }

    /// Whether any of it belongs to a string or a code block of several lines, where white space
    /// is content.
    pub fn is_verbatim(&self) -> bool {
        let Some(outlines) = self.file.outlines else {
            return false;
        };
        let versions = outlines.as_ref().zip(self.span.as_ref()).into_array();
        // The line after the conflict counts too: if it starts inside a string, the conflict ends in one.
        versions
            .into_iter()
            .any(|(outline, range)| (range.start..=range.end).any(|line| outline.is_verbatim(line)))
    }

    /// Whether each version has exactly one line.
    pub fn is_one_line(&self) -> bool {
        let versions = self.span.as_ref().into_array();
        versions.iter().all(|lines| lines.len() == 1)
    }

    /// Whether any version has a line of more than [`MAX_LINE_BYTES`].
    pub fn has_overlong_line(&self) -> bool {
        let versions = self.lines().into_array();
        versions
            .iter()
            .flatten()
            .any(|line| line.len() > MAX_LINE_BYTES)
    }

    /// Whether a program has packed these lines, as in a `.min.js` file. No rule touches those.
    fn is_minified(&self) -> bool {
        let versions = self.file.texts.as_ref().zip(self.span.clone()).into_array();
        versions
            .into_iter()
            .any(|(text, lines)| text.is_minified(lines))
    }
}
