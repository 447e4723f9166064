//! Checks that the text for a hunk holds the edits of both sides and nothing else.
//!
//! The texts are cut into atoms, which are words and single marks. Each word must appear as often
//! as the two edits call for, and each edit must be where its author put it.

use std::ops::RangeInclusive;

use foldhash::HashMap;

use crate::diff::{changes, distance};
use crate::reason::{EditFault, Excerpt};
use crate::{Side, Sides};

/// A rule's statement that it dropped or moved something on purpose. The audit allows that much
/// and no more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Waiver {
    /// The result lacks the edit that turns `before` into `after`.
    DroppedEdit { before: Vec<u8>, after: Vec<u8> },
    /// The result has this text, but in another place.
    Moved(Vec<u8>),
}

impl Waiver {
    pub fn dropped_edit(before: &[u8], after: &[u8]) -> Self {
        Self::DroppedEdit {
            before: before.to_vec(),
            after: after.to_vec(),
        }
    }

    /// The result may have `text` once less than the edits call for.
    pub fn may_lack(text: &[u8]) -> Self {
        Self::dropped_edit(b"", text)
    }

    /// The result may have `text` once more than the edits call for.
    pub fn may_add(text: &[u8]) -> Self {
        Self::dropped_edit(text, b"")
    }

    /// How many insertions and deletions of atoms this accounts for.
    fn edit_distance(&self) -> usize {
        match self {
            Self::DroppedEdit { before, after } => distance(&atoms(before), &atoms(after)),
            // Each atom is deleted in one place and inserted in another.
            Self::Moved(text) => 2 * atoms(text).len(),
        }
    }
}

/// Says what is wrong with `result` as the text for `hunk`, if anything is.
pub fn check_edits(hunk: Sides<&[u8]>, result: &[u8], waivers: &[Waiver]) -> Result<(), EditFault> {
    let inputs = hunk.map(atoms);
    let result = atoms(result);
    check_counts(&inputs, &result, waivers)?;
    check_places(&inputs, &result, waivers)
}

/// A correct result is one side plus the other side's edit. So if it differs from a side by more
/// than the size of that edit, something has moved.
fn check_places(
    inputs: &Sides<Vec<&[u8]>>,
    result: &[&[u8]],
    waivers: &[Waiver],
) -> Result<(), EditFault> {
    let waived: usize = waivers.iter().map(Waiver::edit_distance).sum();
    for side in Side::BOTH {
        let other_edit = distance(&inputs.base, inputs.side(side.other()));
        if distance(inputs.side(side), result) > other_edit + waived {
            return Err(EditFault::OutOfPlace(side));
        }
    }
    Ok(())
}

fn check_counts(
    inputs: &Sides<Vec<&[u8]>>,
    result: &[&[u8]],
    waivers: &[Waiver],
) -> Result<(), EditFault> {
    let counts = count_atoms(inputs, result, waivers);
    for atom in result.iter().chain(&inputs.ours).chain(&inputs.theirs) {
        let Some(count) = counts.0.get(atom) else {
            continue;
        };
        if count.is_invented() {
            return Err(EditFault::Invented(Excerpt::of(atom)));
        }
        // Brackets and operators repeat so much that only their places say anything.
        let is_word = atom.iter().any(u8::is_ascii_alphanumeric) || !atom.is_ascii();
        if !is_word {
            continue;
        }
        let allowed = count.allowed();
        if count.in_result < *allowed.start() {
            return Err(EditFault::Lost(Excerpt::of(atom)));
        }
        if count.in_result > *allowed.end() {
            return Err(EditFault::Repeated(Excerpt::of(atom)));
        }
    }
    Ok(())
}

fn count_atoms<'a>(
    inputs: &Sides<Vec<&'a [u8]>>,
    result: &[&'a [u8]],
    waivers: &'a [Waiver],
) -> AtomCounts<'a> {
    let mut counts = AtomCounts::default();
    counts.update(result, |count| count.in_result += 1);
    counts.update(&inputs.base, |count| count.in_inputs.base += 1);
    for side in Side::BOTH {
        let edited = inputs.side(side);
        counts.update(edited, |count| *count.in_inputs.side_mut(side) += 1);
        for change in changes(&inputs.base, edited) {
            counts.update(&inputs.base[change.before], |count| {
                count.edit_of(side).removed += 1
            });
            counts.update(&edited[change.after], |count| {
                count.edit_of(side).added += 1
            });
        }
    }
    for waiver in waivers {
        if let Waiver::DroppedEdit { before, after } = waiver {
            let before = atoms(before);
            let after = atoms(after);
            for change in changes(&before, &after) {
                counts.update(&before[change.before], |count| count.dropped.removed += 1);
                counts.update(&after[change.after], |count| count.dropped.added += 1);
            }
        }
    }
    counts
}

/// The counts for every atom of a hunk.
#[derive(Default)]
struct AtomCounts<'a>(HashMap<&'a [u8], AtomCount>);

impl<'a> AtomCounts<'a> {
    fn update(&mut self, atoms: &[&'a [u8]], change: impl Fn(&mut AtomCount)) {
        for &atom in atoms {
            change(self.0.entry(atom).or_default());
        }
    }
}

/// How often one atom appears in each text, and what the edits did to it.
#[derive(Default)]
struct AtomCount {
    in_inputs: Sides<isize>,
    in_result: isize,
    our_edit: AtomEdit,
    their_edit: AtomEdit,
    /// The part of those edits that the rule dropped on purpose.
    dropped: AtomEdit,
}

/// How many copies of an atom an edit added and removed.
#[derive(Clone, Copy, Default)]
struct AtomEdit {
    added: isize,
    removed: isize,
}

impl AtomEdit {
    /// The smallest edit that changes the number of copies from `before` to `after`.
    fn net(before: isize, after: isize) -> Self {
        Self {
            added: (after - before).max(0),
            removed: (before - after).max(0),
        }
    }
}

impl AtomCount {
    fn edit_of(&mut self, side: Side) -> &mut AtomEdit {
        match side {
            Side::Ours => &mut self.our_edit,
            Side::Theirs => &mut self.their_edit,
        }
    }

    fn is_invented(&self) -> bool {
        self.in_result > 0 && self.in_inputs == Sides::default() && self.dropped.removed == 0
    }

    /// How often the result may have the atom.
    ///
    /// A diff may show an atom as removed and added again, or as unchanged. Both readings are
    /// valid, so this covers the edits as the diff shows them and their net effect.
    fn allowed(&self) -> RangeInclusive<isize> {
        let Sides { base, ours, theirs } = self.in_inputs;
        let by_diff = copies_after(base, self.our_edit, self.their_edit);
        let by_net = copies_after(base, AtomEdit::net(base, ours), AtomEdit::net(base, theirs));
        let fewest = by_diff.start().min(by_net.start()) - self.dropped.added;
        let most = by_diff.end().max(by_net.end()) + self.dropped.removed;
        fewest..=most
    }
}

/// How many copies there can be after both edits. Where both sides added an atom, or both removed
/// it, they may have made the same edit or two different ones.
fn copies_after(base: isize, ours: AtomEdit, theirs: AtomEdit) -> RangeInclusive<isize> {
    let fewest = (base - ours.removed - theirs.removed).max(0) + ours.added.max(theirs.added);
    let most = base - ours.removed.max(theirs.removed) + ours.added + theirs.added;
    fewest..=most
}

/// Cuts a text into words and single marks. White space and commas are left out, because rules
/// change them freely and the check for syntax errors covers them.
fn atoms(text: &[u8]) -> Vec<&[u8]> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    text.chunk_by(|a, b| is_word(a) && is_word(b))
        .filter(|run| !matches!(run, [byte] if byte.is_ascii_whitespace() || *byte == b','))
        .collect()
}
