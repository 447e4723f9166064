//! Searches a file for leftover conflict markers, in two steps.
//!
//! The first step collects whatever could be a marker. The second judges those lines, and needs the
//! file's `conflict-marker-size`. The steps are separate because that attribute is only worth
//! looking up for the few files in which the first step finds anything.

use std::cmp::Reverse;

use super::heading::WritingKind;
use super::intact::{self, SuspectLine};
use super::leftover::Leftover;
use super::marker::DEFAULT_MARKER_SIZE;
use super::reformatted;
use crate::text::is_binary;

const UTF_8_BOM: &[u8] = b"\xef\xbb\xbf";

/// Does both steps for one file. `declared_size` is its `conflict-marker-size`, if it has one.
pub fn leftovers(text: &[u8], path: &str, declared_size: Option<usize>) -> Vec<Leftover> {
    Suspects::in_file(text, path).leftovers(declared_size)
}

/// All that could be a conflict marker in one file.
#[derive(Clone, Debug, Default)]
pub struct Suspects {
    intact: Vec<SuspectLine>,
    reformatted: Vec<Leftover>,
}

impl Suspects {
    /// Looks through `text`, which may be UTF-16. Other binary data has no markers.
    pub fn in_file(text: &[u8], path: &str) -> Self {
        if is_binary(text) {
            return match decode_utf_16(text) {
                Some(decoded) => Self::in_file(decoded.as_bytes(), path),
                None => Self::default(),
            };
        }
        let text = text.strip_prefix(UTF_8_BOM).unwrap_or(text);
        Self {
            intact: intact::find(text, WritingKind::of(path)),
            reformatted: reformatted::find(text, path),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.intact.is_empty() && self.reformatted.is_empty()
    }

    /// The suspects that really are markers, in the order of the file.
    ///
    /// `declared_size` is the file's `conflict-marker-size`. Declaring a larger size is git's own
    /// way to say that shorter markers are content.
    pub fn leftovers(&self, declared_size: Option<usize>) -> Vec<Leftover> {
        let mut leftovers = intact::leftovers(&self.intact, declared_size);
        let expected_size = declared_size.unwrap_or(DEFAULT_MARKER_SIZE);
        let reformatted = self.reformatted.iter();
        leftovers.extend(
            reformatted
                .filter(|found| found.size == expected_size)
                .cloned(),
        );

        // If a formatter changed only some markers of a conflict, the others have been found twice.
        leftovers.sort_by_key(|leftover| (*leftover.lines.start(), Reverse(*leftover.lines.end())));
        leftovers.dedup_by(|later, earlier| {
            later.size == earlier.size && later.lines.end() <= earlier.lines.end()
        });
        leftovers
    }
}

/// Decodes `bytes` if they are UTF-16 text that starts with a byte-order mark or with ASCII.
fn decode_utf_16(bytes: &[u8]) -> Option<String> {
    let encoding = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => encoding_rs::UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => encoding_rs::UTF_16BE,
        _ => return None,
    };
    let (text, ..) = encoding.decode(bytes);
    if text.contains('\0') {
        return None;
    }
    Some(text.into_owned())
}
