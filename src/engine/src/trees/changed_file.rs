//! One file of a merge that at least one side changed.

use crate::diff::changes;
use crate::pairing::{ALIKE, similar_pairs, similarity};
use crate::text::lines;
use crate::{Side, Sides};

/// The three versions of a text file. A rename is one file deleted and another added.
#[derive(Clone, Debug)]
pub struct ChangedFile<'a> {
    /// From the root of the repository, with `/` between folders.
    pub path: String,
    /// `None` where the file does not exist.
    pub texts: Sides<Option<&'a [u8]>>,
}

impl<'a> ChangedFile<'a> {
    pub fn is_changed_by(&self, side: Side) -> bool {
        *self.texts.side(side) != self.texts.base
    }

    /// The base's text, which is empty if the file did not exist.
    pub fn base(&self) -> &'a [u8] {
        self.texts.base.unwrap_or_default()
    }

    /// The text of `side`, which is empty if the file does not exist there.
    pub fn text(&self, side: Side) -> &'a [u8] {
        self.texts.side(side).unwrap_or_default()
    }

    /// The lines that `side` took out and put in. A line that was only indented or edited where it
    /// stands has not come from anywhere, so it is in neither list.
    pub(super) fn turnover(&self, side: Side) -> Turnover<'a> {
        let mut turnover = Turnover::default();
        if !self.is_changed_by(side) {
            return turnover;
        }
        let (before, after) = (lines(self.base()), lines(self.text(side)));
        for change in changes(&before, &after) {
            let (old, new) = (&before[change.before], &after[change.after.clone()]);
            let (edited_old, edited_new): (Vec<_>, Vec<_>) =
                edited_in_place(old, new).into_iter().unzip();
            let removed = (0..old.len()).filter(|index| edited_old.binary_search(index).is_err());
            turnover.removed.extend(removed.map(|index| old[index]));
            let added = (0..new.len()).filter(|index| edited_new.binary_search(index).is_err());
            turnover
                .added
                .extend(added.map(|index| (change.after.start + index, new[index])));
        }
        turnover
    }
}

/// The lines that a side removed from a file, and those that it added.
#[derive(Default)]
pub(super) struct Turnover<'a> {
    pub removed: Vec<&'a [u8]>,
    /// Each with its number.
    pub added: Vec<(usize, &'a [u8])>,
}

/// Pairs the index of each old line with that of the new line that it became.
fn edited_in_place(old: &[&[u8]], new: &[&[u8]]) -> Vec<(usize, usize)> {
    /// A whole tree has many changes, so only the small ones have each line compared with each. In
    /// a large one, lines would also pair up by chance.
    const MAX_COMPARISONS: usize = 100;
    if old.len() * new.len() <= MAX_COMPARISONS {
        return similar_pairs(old, new);
    }
    let mut pairs = old.iter().zip(new);
    if old.len() == new.len() && pairs.all(|(old, new)| old == new || similarity(old, new) >= ALIKE)
    {
        (0..old.len()).zip(0..).collect()
    } else {
        Vec::new()
    }
}
