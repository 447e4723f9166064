//! Checks that the text for a hunk holds the edits of both sides and nothing else.

use std::ops::RangeInclusive;

use foldhash::HashMap;

use crate::diff::{changes, distance};
use crate::text::quoted;
use crate::{Side, Sides};

/// A rule's declaration of where its text departs from "both edits, each in its place". The
/// audit allows that much and no more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Waiver {
    /// The edit from one text to the other is not in the result.
    Superseded { before: Vec<u8>, after: Vec<u8> },
    /// This text is in the result, but elsewhere.
    Moved(Vec<u8>),
}

impl Waiver {
    pub fn superseded(before: &[u8], after: &[u8]) -> Self {
        Self::Superseded {
            before: before.to_vec(),
            after: after.to_vec(),
        }
    }
}

/// Says what is wrong with `result`, if anything is.
pub fn check_edits(hunk: Sides<&[u8]>, result: &[u8], waivers: &[Waiver]) -> Result<(), String> {
    let (inputs, result) = (hunk.map(atoms), atoms(result));
    check_counts(&inputs, &result, waivers)?;

    // From either side, the way to the result is the other side's edit, so it is no longer.
    let allowance = waivers.iter().map(|waiver| match waiver {
        Waiver::Superseded { before, after } => distance(&atoms(before), &atoms(after)),
        Waiver::Moved(text) => 2 * atoms(text).len(),
    });
    let allowance: usize = allowance.sum();
    let strays = |side: Side| {
        distance(inputs.side(side), &result)
            > distance(&inputs.base, inputs.side(side.other())) + allowance
    };
    match Side::BOTH.into_iter().find(|&side| strays(side)) {
        Some(side) => Err(format!("some text of {} is out of its place", side.name())),
        None => Ok(()),
    }
}

/// How often one word stands in each text, and what the edits did to it.
#[derive(Clone, Copy, Default)]
struct Tally {
    inputs: Sides<isize>,
    added: [isize; 2],
    removed: [isize; 2],
    result: isize,
    may_lack: isize,
    may_exceed: isize,
}

impl Tally {
    /// A diff may see a word go and come back or see it stay, so both readings count.
    fn allowed(&self) -> RangeInclusive<isize> {
        let Sides { base, ours, theirs } = self.inputs;
        let (gained, lost) = ([ours - base, theirs - base], [base - ours, base - theirs]);
        let by_diff = bounds(base, self.added, self.removed);
        let by_balance = bounds(
            base,
            gained.map(|count| count.max(0)),
            lost.map(|count| count.max(0)),
        );
        by_diff.0.min(by_balance.0) - self.may_lack..=by_diff.1.max(by_balance.1) + self.may_exceed
    }
}

/// Where both sides added a word, or both removed it, that may be one edit or two.
fn bounds(base: isize, added: [isize; 2], removed: [isize; 2]) -> (isize, isize) {
    let once = |[ours, theirs]: [isize; 2]| ours.max(theirs);
    let twice = |[ours, theirs]: [isize; 2]| ours + theirs;
    (
        (base - twice(removed)).max(0) + once(added),
        base - once(removed) + twice(added),
    )
}

/// Each word stands as often as the two edits together make it.
fn check_counts(
    inputs: &Sides<Vec<&[u8]>>,
    result: &[&[u8]],
    waivers: &[Waiver],
) -> Result<(), String> {
    let mut tallies: HashMap<&[u8], Tally> = HashMap::default();
    let mut count = |atoms: &[_], field: &dyn Fn(&mut Tally) -> &mut isize| {
        atoms
            .iter()
            .for_each(|&atom| *field(tallies.entry(atom).or_default()) += 1);
    };
    count(&inputs.base, &|tally| &mut tally.inputs.base);
    count(&inputs.ours, &|tally| &mut tally.inputs.ours);
    count(&inputs.theirs, &|tally| &mut tally.inputs.theirs);
    count(result, &|tally| &mut tally.result);
    for (index, side) in [&inputs.ours, &inputs.theirs].into_iter().enumerate() {
        for change in changes(&inputs.base, side) {
            count(&inputs.base[change.before], &|tally| {
                &mut tally.removed[index]
            });
            count(&side[change.after], &|tally| &mut tally.added[index]);
        }
    }
    for waiver in waivers {
        if let Waiver::Superseded { before, after } = waiver {
            let (before, after) = (atoms(before), atoms(after));
            for change in changes(&before, &after) {
                count(&before[change.before], &|tally| &mut tally.may_exceed);
                count(&after[change.after], &|tally| &mut tally.may_lack);
            }
        }
    }

    let every_atom = result.iter().chain(&inputs.ours).chain(&inputs.theirs);
    for (atom, tally) in every_atom.filter_map(|atom| Some((atom, tallies.get(atom)?))) {
        // Brackets and operators repeat so much that only their places say anything.
        let is_word = atom.iter().any(u8::is_ascii_alphanumeric) || !atom.is_ascii();
        if tally.result > 0 && tally.inputs == Sides::default() && tally.may_exceed == 0 {
            return Err(format!("{} comes from neither side", quoted(atom)));
        } else if is_word && tally.result < *tally.allowed().start() {
            return Err(format!("{} is lost", quoted(atom)));
        } else if is_word && tally.result > *tally.allowed().end() {
            return Err(format!("{} stands too often", quoted(atom)));
        }
    }
    Ok(())
}

/// Words and single marks. White space and commas are layout, which the parser gets to judge.
fn atoms(text: &[u8]) -> Vec<&[u8]> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let runs = text.chunk_by(|a, b| is_word(a) && is_word(b));
    runs.filter(|run| !matches!(run, [byte] if byte.is_ascii_whitespace() || *byte == b','))
        .collect()
}
