//! What a rule is given: a conflict, and the file around it.

use super::{Attempt, Pass, Proposal, RULES};
use crate::diff3::{Region, Span};
use crate::markers::is_in_base_conflict;
use crate::reason::{Reason, Unsolved};
use crate::syntax::{Language, Outline};
use crate::text::{Text, lines};
use crate::{RuleSettings, Sides};

/// Rules and audit compare tokens with each other, at a cost that grows faster than the text.
const MAX_CONFLICT_BYTES: usize = 256 << 10;
pub const MAX_LINE_BYTES: usize = 2000;
/// How often a conflict may be cut into parts that are conflicts again.
const MAX_DEPTH: usize = 12;

pub struct File<'a> {
    pub path: &'a str,
    pub language: &'static Language,
    /// Every line of these has a line end.
    pub texts: &'a Sides<Text<'a>>,
    pub outlines: Option<&'a Sides<Outline>>,
    pub settings: &'a RuleSettings,
    /// One side is in UTF-8 and the other in a legacy encoding.
    pub mixes_encodings: bool,
}

impl<'a> File<'a> {
    pub fn conflict(&'a self, span: Span) -> Conflict<'a> {
        Conflict {
            file: self,
            span,
            depth: 0,
        }
    }
}

pub struct Conflict<'a> {
    pub file: &'a File<'a>,
    pub span: Span,
    depth: usize,
}

impl<'a> Conflict<'a> {
    pub fn text(&self) -> Sides<&'a [u8]> {
        self.file.texts.slices(&self.span)
    }

    pub fn lines(&self) -> Sides<Vec<&'a [u8]>> {
        self.text().map(lines)
    }

    /// Whether any of it belongs to a string or a code block of several lines.
    pub fn is_verbatim(&self) -> bool {
        let mut versions = self
            .file
            .outlines
            .into_iter()
            .flat_map(|outlines| outlines.as_ref().zip(self.span.as_ref()).into_array());
        versions
            .any(|(outline, lines)| (lines.start..=lines.end).any(|line| outline.is_verbatim(line)))
    }

    pub fn has_overlong_line(&self) -> bool {
        self.lines()
            .into_array()
            .iter()
            .flatten()
            .any(|line| line.len() > MAX_LINE_BYTES)
    }

    fn is_minified(&self) -> bool {
        let versions = self.file.texts.as_ref().zip(self.span.clone()).into_array();
        versions
            .into_iter()
            .any(|(text, lines)| text.is_minified(lines))
    }

    /// Why no rule may touch it, if that is so.
    pub fn ban(&self) -> Option<String> {
        let texts = self.text().into_array();
        if texts.iter().any(|text| text.len() > MAX_CONFLICT_BYTES) {
            Some(format!(
                "the conflict is larger than {} KiB",
                MAX_CONFLICT_BYTES >> 10
            ))
        } else if is_in_base_conflict(self.text().base, self.file.texts.base.bytes) {
            Some(Reason::from(Unsolved::ConflictInBase).to_string())
        } else if self.file.mixes_encodings && !texts.iter().all(|text| text.is_ascii()) {
            Some("the sides are in different encodings".to_owned())
        } else {
            None
        }
    }

    pub fn part(&self, span: Span) -> Self {
        Self {
            file: self.file,
            span,
            depth: self.depth + 1,
        }
    }

    /// Offers it to each rule in turn.
    pub fn settle(&self) -> Attempt {
        if let Some(ban) = self.ban() {
            return Err(Pass::Held(ban));
        } else if self.is_minified() {
            return Err(Pass::held("the conflict is in minified text"));
        } else if self.depth > MAX_DEPTH {
            return Err(Pass::Held(format!(
                "the conflict nests deeper than {MAX_DEPTH} levels"
            )));
        }
        let enabled = RULES
            .iter()
            .filter(|rule| self.file.settings.allows(rule.name));
        let mut attempts = enabled.map(|rule| (rule.apply)(self));
        attempts
            .find(|attempt| !matches!(attempt, Err(Pass::NotMine)))
            .unwrap_or(Err(Pass::NotMine))
    }

    /// Appends each region to a proposal, settling those that conflict. The regions are counted
    /// from the start of this conflict.
    pub fn settle_parts(&self, regions: &[Region], mut proposal: Proposal) -> Attempt {
        for region in regions {
            let part = self.part(region.lines.within(&self.span));
            match region.kind.source() {
                Some(side) => proposal.text.extend_from_slice(part.text().side(side)),
                None => proposal.append(part.settle()?),
            }
        }
        Ok(proposal)
    }
}
