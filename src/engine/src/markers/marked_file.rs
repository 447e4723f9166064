//! Takes a file with conflict markers apart into its conflicts and the text between them.

use std::mem::take;

use bstr::ByteSlice;

use super::marker::{MarkerKind, MarkerLine};
use crate::Side;

/// A conflicted file, split at its markers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MarkedFile {
    /// Common text and conflicts in turn. The first and the last are common text, which may be empty.
    pub parts: Vec<MarkedPart>,
}

/// A piece of a conflicted file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MarkedPart {
    /// Text outside any conflict.
    Common(Vec<u8>),
    Conflict {
        ours: Vec<u8>,
        /// Only the diff3 styles show the base.
        base: Option<Vec<u8>>,
        theirs: Vec<u8>,
    },
}

/// Which part of a conflicted file a line is in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum MarkedSection {
    Common,
    Ours,
    Base,
    Theirs,
}

impl MarkedFile {
    /// Reads the conflicts whose markers have `size` signs. Returns `None` if there is none, or if
    /// one is incomplete.
    pub fn parse(text: &[u8], size: usize) -> Option<Self> {
        let mut parts = Vec::new();
        let mut section = MarkedSection::Common;
        let mut common = Vec::new();
        let mut ours = Vec::new();
        let mut base: Option<Vec<u8>> = None;
        let mut theirs = Vec::new();
        for line in text.lines_with_terminator() {
            let marker = MarkerLine::parse(line).filter(|marker| marker.size == size);
            match (section, marker.map(|marker| marker.kind)) {
                (MarkedSection::Common, Some(MarkerKind::Start)) => {
                    parts.push(MarkedPart::Common(take(&mut common)));
                    section = MarkedSection::Ours;
                }
                (MarkedSection::Ours, Some(MarkerKind::Base)) => {
                    base = Some(Vec::new());
                    section = MarkedSection::Base;
                }
                (MarkedSection::Ours | MarkedSection::Base, Some(MarkerKind::Divider)) => {
                    section = MarkedSection::Theirs;
                }
                (MarkedSection::Theirs, Some(MarkerKind::End)) => {
                    parts.push(MarkedPart::Conflict {
                        ours: take(&mut ours),
                        base: base.take(),
                        theirs: take(&mut theirs),
                    });
                    section = MarkedSection::Common;
                }
                (_, Some(MarkerKind::Start | MarkerKind::End)) => return None,
                // Any other marker that is out of place is content, such as a title's underline.
                (MarkedSection::Common, _) => common.extend_from_slice(line),
                (MarkedSection::Ours, _) => ours.extend_from_slice(line),
                (MarkedSection::Base, _) => base.get_or_insert_default().extend_from_slice(line),
                (MarkedSection::Theirs, _) => theirs.extend_from_slice(line),
            }
        }
        if section != MarkedSection::Common || parts.is_empty() {
            return None;
        }
        parts.push(MarkedPart::Common(common));
        Some(Self { parts })
    }

    /// The file with every conflict resolved in favour of `side`.
    pub fn side(&self, side: Side) -> Vec<u8> {
        let mut text = Vec::new();
        for part in &self.parts {
            text.extend_from_slice(match (part, side) {
                (MarkedPart::Common(common), _) => common,
                (MarkedPart::Conflict { ours, .. }, Side::Ours) => ours,
                (MarkedPart::Conflict { theirs, .. }, Side::Theirs) => theirs,
            });
        }
        text
    }
}
