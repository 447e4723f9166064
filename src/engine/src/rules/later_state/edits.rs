//! Describes every version of a file by its edits to the base, so that versions can be compared
//! place by place. Two edits are the same only if they put the same text in the same place, which
//! keeps a short text from matching somewhere else by chance.

use std::ops::Range;

use bstr::ByteSlice;

use crate::Sides;
use crate::diff::changed_lines;
use crate::diff3::{Region, RegionKind};
use crate::evidence::FileVersion;
use crate::form::evened_out;
use crate::text::Text;

/// Lines of the base, and the text that a version has in their place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BaseEdit {
    pub lines: Range<usize>,
    pub text: Vec<u8>,
}

impl BaseEdit {
    /// Whether a change to `lines` of the base would conflict with this edit.
    pub fn touches(&self, lines: &Range<usize>) -> bool {
        self.lines.start <= lines.end && lines.start <= self.lines.end
    }

    /// Whether `part` only adds lines, and this edit adds the same lines and others at that place.
    pub fn includes(&self, part: &Self) -> bool {
        let starts_a_line = |at: usize| at == 0 || self.text[at - 1] == b'\n';
        part.lines.is_empty()
            && self.text.len() > part.text.len()
            && self.touches(&part.lines)
            && self.text.find_iter(&part.text).any(starts_a_line)
    }
}

/// One version of the file, as its edits in the order of their lines.
pub struct VersionEdits(Vec<BaseEdit>);

impl VersionEdits {
    pub fn all(&self) -> &[BaseEdit] {
        &self.0
    }

    /// The edits that touch `lines` of the base. There are none if the version has the base's
    /// text there.
    pub fn touching(&self, lines: &Range<usize>) -> &[BaseEdit] {
        let start = self.0.partition_point(|edit| edit.lines.end < lines.start);
        let end = self.0.partition_point(|edit| edit.lines.start <= lines.end);
        &self.0[start..end.max(start)]
    }

    pub fn has(&self, edit: &BaseEdit) -> bool {
        self.touching(&edit.lines).contains(edit)
    }

    /// Whether it has `edit`, by itself or among other new lines.
    pub fn holds(&self, edit: &BaseEdit) -> bool {
        let mut nearby = self.touching(&edit.lines).iter();
        nearby.any(|own| own == edit || own.includes(edit))
    }
}

/// Reads versions of the file that is being merged.
pub struct VersionReader<'a> {
    pub texts: &'a Sides<Text<'a>>,
    /// The lines of the base in each conflict, in order.
    conflicts: Vec<Range<usize>>,
}

impl<'a> VersionReader<'a> {
    pub fn new(texts: &'a Sides<Text<'a>>, regions: &[Region]) -> Self {
        let conflicts = regions
            .iter()
            .filter(|region| region.kind == RegionKind::Conflict)
            .map(|region| region.lines.base.clone());
        Self {
            texts,
            conflicts: conflicts.collect(),
        }
    }

    pub fn edits(&self, version: &[u8]) -> VersionEdits {
        let version = evened_out(version, self.texts.line_end());
        let text = Text::new(&version);
        let changes = changed_lines(self.texts.base.bytes, &version).into_iter();
        let edits = changes.map(|change| BaseEdit {
            lines: change.before,
            text: text.slice(change.after).to_vec(),
        });
        VersionEdits(edits.collect())
    }

    pub fn edits_of_each(&self, versions: &[FileVersion]) -> Vec<VersionEdits> {
        versions.iter().map(|version| self.edits(version)).collect()
    }

    pub fn is_in_conflict(&self, edit: &BaseEdit) -> bool {
        let next = self
            .conflicts
            .partition_point(|lines| lines.end < edit.lines.start);
        self.conflicts
            .get(next)
            .is_some_and(|lines| edit.touches(lines))
    }

    /// Whether the edit removes or adds a word. Two people can add the same blank line or closing
    /// bracket without sharing any work.
    pub fn has_words(&self, edit: &BaseEdit) -> bool {
        let removed = self.texts.base.slice(edit.lines.clone());
        let mut bytes = removed.iter().chain(&edit.text);
        bytes.any(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii())
    }
}
