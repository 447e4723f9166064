//! Finds the line at which a person sees each hunk, when they open the file.

use mergefix_engine::internal::markers::{Leftover, leftovers};
use mergefix_engine::internal::{changed_lines, decoded, line_after};
use mergefix_engine::{Merge, Side};

use super::file_plan::FilePlan;

/// Git leaves the lines that both sides share outside the markers, so a hunk can start a little
/// before or after them.
const NEAR_LINES: usize = 2;

impl FilePlan {
    /// The line of each hunk of `merge` in `text`, counted from 1. That is the line of its first
    /// marker, if it has one. With no text, it is the line in the merged file without markers.
    pub fn hunk_lines_in(&self, text: Option<&[u8]>, merge: &Merge) -> Vec<usize> {
        let assembled = merge.assemble(Side::Ours);
        let places = assembled.hunk_lines.iter();
        let Some(text) = text.map(decoded) else {
            return places.map(|lines| lines.start + 1).collect();
        };
        let changes = changed_lines(&assembled.text, &text);
        let markers = self.markers_in(&text);
        let lines = places.map(|lines| {
            let start = line_after(&changes, lines.start) + 1;
            let end = line_after(&changes, lines.end) + 1;
            let near = markers.iter().filter(|marked| {
                *marked.lines.start() <= end + NEAR_LINES
                    && start <= marked.lines.end() + NEAR_LINES
            });
            let nearest = near.min_by_key(|marked| {
                let gap_before = marked.lines.start().saturating_sub(start);
                gap_before + start.saturating_sub(*marked.lines.end())
            });
            nearest.map_or(start, |marked| *marked.lines.start())
        });
        lines.collect()
    }

    /// The line of the first marker in the work tree, counted from 1.
    pub fn first_marker_line(&self) -> Option<usize> {
        let markers = self.markers_in(self.work_file.stored_bytes()?);
        Some(*markers.first()?.lines.start())
    }

    fn markers_in(&self, text: &[u8]) -> Vec<Leftover> {
        let size = self.conflict.attributes.marker_size;
        leftovers(text, &self.path().to_lossy(), size)
    }
}
