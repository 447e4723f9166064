//! Finds the hunks that still have their markers in a file that a person has partly resolved.
//!
//! Taking one side in all the markers gives a text with none. A hunk is still open if, for both
//! sides, that text has the hunk's lines just as the merge left them. It then keeps its base, its
//! verdict and so its id. Everything else in the file is the person's, and stays as it is.

use std::ops::Range;

use crate::diff::{Change, changed_lines};
use crate::markers::MarkedFile;
use crate::outcome::Piece;
use crate::reason::Unsolved;
use crate::text::Text;
use crate::{Hunk, Merge, Side, Sides, Verdict};

impl Merge {
    /// The merge that is left to do in `marked`, which is this merge's file after some hand edits.
    #[doc(hidden)]
    pub fn remaining_in(&self, marked: &MarkedFile) -> Self {
        let [our_bytes, their_bytes] = Side::BOTH.map(|side| marked.side(side));
        let mut rest = UnreadLines {
            ours: Text::new(&our_bytes),
            theirs: Text::new(&their_bytes),
            next: [0, 0],
        };
        let in_ours = self.untouched_hunks(Side::Ours, &our_bytes);
        let in_theirs = self.untouched_hunks(Side::Theirs, &their_bytes);
        let hunks = self.pieces.iter();
        let hunks = hunks.filter(|piece| matches!(piece, Piece::Hunk { .. }));

        let mut pieces = Vec::new();
        for (hunk, places) in hunks.zip(in_ours.into_iter().zip(in_theirs)) {
            if let (Some(ours), Some(theirs)) = places
                && rest.has_conflict_at(&ours, &theirs)
            {
                pieces.extend(rest.read_up_to([ours.start, theirs.start]));
                pieces.push(hunk.clone());
                rest.next = [ours.end, theirs.end];
            }
        }
        let end = rest.read_up_to([rest.ours.line_count(), rest.theirs.line_count()]);
        Self {
            // If the person's text ends the file, it has the line end that they gave it.
            reopens_last_line: self.reopens_last_line && end.is_empty(),
            ..Self::new([pieces, end].concat(), self.line_end)
        }
    }

    /// For each hunk, where `edited` has the lines of `side`, if it has them unchanged.
    fn untouched_hunks(&self, side: Side, edited: &[u8]) -> Vec<Option<Range<usize>>> {
        let original = self.assemble_with(|hunk| hunk.preferring(side));
        let changes = changed_lines(&original.text, edited);
        let places = original.hunk_lines.iter().map(|lines| {
            if changes.iter().any(|change| touches(change, lines)) {
                return None;
            }
            let above = changes
                .iter()
                .rfind(|change| change.before.end <= lines.start);
            let start = above.map_or(lines.start, |change| {
                lines.start - change.before.end + change.after.end
            });
            Some(start..start + lines.len())
        });
        places.collect()
    }
}

/// A hunk with no lines on this side has no clear place if a change is right beside it.
fn touches(change: &Change, lines: &Range<usize>) -> bool {
    if lines.is_empty() {
        change.before.start <= lines.start && lines.start <= change.before.end
    } else {
        change.before.start < lines.end && lines.start < change.before.end
    }
}

/// The edited file with either side taken in all its markers, and how far each has been read.
struct UnreadLines<'a> {
    ours: Text<'a>,
    theirs: Text<'a>,
    next: [usize; 2],
}

impl UnreadLines<'_> {
    fn has_conflict_at(&self, ours: &Range<usize>, theirs: &Range<usize>) -> bool {
        ours.start >= self.next[0]
            && theirs.start >= self.next[1]
            && self.ours.slice(ours.clone()) != self.theirs.slice(theirs.clone())
    }

    /// The lines before the next known hunk. They differ only in markers that a person has edited.
    fn read_up_to(&self, [our_end, their_end]: [usize; 2]) -> Vec<Piece> {
        let [our_start, their_start] = self.next;
        let changes = changed_lines(
            self.ours.slice(our_start..our_end),
            self.theirs.slice(their_start..their_end),
        );
        let mut pieces = Vec::new();
        let mut line = our_start;
        for Change { before, after } in changes {
            let ours = our_start + before.start..our_start + before.end;
            let theirs = their_start + after.start..their_start + after.end;
            pieces.push(Piece::Unchanged(self.ours.slice(line..ours.start).to_vec()));
            line = ours.end;
            pieces.push(self.edited_hunk(ours, theirs));
        }
        if line < our_end {
            pieces.push(Piece::Unchanged(self.ours.slice(line..our_end).to_vec()));
        }
        pieces
    }

    fn edited_hunk(&self, ours: Range<usize>, theirs: Range<usize>) -> Piece {
        let text = Sides::new(
            &[][..],
            self.ours.slice(ours.clone()),
            self.theirs.slice(theirs.clone()),
        );
        let hunk = Hunk {
            text: text.map(<[u8]>::to_vec),
            lines: Sides::new(0..0, ours, theirs),
            within: None,
            verdict: Verdict::left(Unsolved::EditedInsideMarkers),
        };
        Piece::Hunk {
            hunk: Box::new(hunk),
            shown_as: None,
        }
    }
}
