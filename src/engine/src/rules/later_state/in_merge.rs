//! Finds the edits that both sides of a merge have had, now or in an earlier version.

use std::collections::HashSet;

use super::edits::{BaseEdit, VersionEdits, VersionReader};
use crate::Side;
use crate::evidence::MergeHistory;

/// The versions of one side, newest first. The first is the one that is being merged.
struct SideVersions(Vec<VersionEdits>);

/// When one side had an edit, as positions in its [`SideVersions`].
#[derive(Clone, Copy, PartialEq, Eq)]
struct Lifetime {
    newest: usize,
    oldest: usize,
    /// False if the side only ever had the edit's lines among other new lines.
    is_exact: bool,
}

/// An edit that both sides have had.
struct SharedEdit<'a> {
    edit: &'a BaseEdit,
    /// On our side, and on theirs.
    lifetimes: [Lifetime; 2],
}

/// For each place in a conflict, the latest edit that both sides have had there. The other edits of
/// the same commits are included, so that a line that one side has removed since does not return.
pub fn shared_edits(reader: &VersionReader, history: &MergeHistory) -> Vec<BaseEdit> {
    let sides = Side::BOTH.map(|side| SideVersions::read(side, reader, history));
    let mut shared = in_both(&sides);
    shared.retain(|found| reader.has_words(found.edit));
    // The other rules need no help with an edit that both sides still have.
    let decides_conflict =
        |found: &SharedEdit| reader.is_in_conflict(found.edit) && !found.is_current();
    if !shared.iter().any(decides_conflict) {
        return Vec::new();
    }

    let inherited = reader.edits_of_each(&history.inherited);
    shared.retain(|found| {
        !inherited.iter().any(|version| version.has(found.edit))
            && found.was_copied(&sides)
            && !found.was_taken_back_by_both(&sides)
    });
    let latest = latest_in_each_place(&shared);

    let deciding: Vec<_> = latest
        .iter()
        .filter(|found| decides_conflict(found))
        .collect();
    if deciding.is_empty() {
        return Vec::new();
    }
    // After a revert, the other side may be bringing the change back on purpose.
    let revised = deciding.iter().filter(|found| !found.was_reverted(&sides));
    let origins: HashSet<[usize; 2]> = revised.map(|found| found.origin()).collect();
    latest
        .into_iter()
        .filter(|found| reader.is_in_conflict(found.edit) || origins.contains(&found.origin()))
        .map(|found| found.edit.clone())
        .collect()
}

/// The edits that both sides have had, in the order of their lines.
fn in_both(sides: &[SideVersions; 2]) -> Vec<SharedEdit<'_>> {
    let versions = sides.iter().flat_map(|side| &side.0);
    let edits: HashSet<&BaseEdit> = versions.flat_map(VersionEdits::all).collect();
    let mut shared = Vec::new();
    for edit in edits {
        if let Some(ours) = sides[0].lifetime_of(edit)
            && let Some(theirs) = sides[1].lifetime_of(edit)
        {
            let lifetimes = [ours, theirs];
            shared.push(SharedEdit { edit, lifetimes });
        }
    }
    shared.sort_by_key(|found| (found.edit.lines.start, found.edit.lines.end));
    shared
}

/// If the sides had two edits of one place in opposite orders, then neither is the latest. Each side
/// is then an earlier state of the other, and a person must decide.
fn latest_in_each_place<'s, 'a>(shared: &'s [SharedEdit<'a>]) -> Vec<&'s SharedEdit<'a>> {
    let mut latest = Vec::new();
    let mut rest = shared;
    while let Some(first) = rest.first() {
        // A place is a run of edits that touch each other.
        let mut end = first.edit.lines.end;
        let length = rest.iter().position(|found| {
            let is_apart = found.edit.lines.start > end;
            end = end.max(found.edit.lines.end);
            is_apart
        });
        let (place, later_places) = rest.split_at(length.unwrap_or(rest.len()));
        latest.extend(place.iter().filter(|found| {
            let mut rivals = place.iter().filter(|other| found.competes_with(other));
            rivals.all(|other| found.supersedes(other))
        }));
        rest = later_places;
    }
    latest
}

impl SideVersions {
    fn read(side: Side, reader: &VersionReader, history: &MergeHistory) -> Self {
        let current = reader.texts.side(side).bytes;
        let earlier = match side {
            Side::Ours => &history.ours,
            Side::Theirs => &history.theirs,
        };
        let earlier = earlier.iter().skip_while(|version| *version == current);
        let mut versions = vec![reader.edits(current)];
        versions.extend(earlier.map(|version| reader.edits(version)));
        Self(versions)
    }

    fn lifetime_of(&self, edit: &BaseEdit) -> Option<Lifetime> {
        let oldest = self.0.iter().rposition(|version| version.holds(edit))?;
        let exact = self.0.iter().position(|version| version.has(edit));
        Some(Lifetime {
            newest: exact.or_else(|| self.0.iter().position(|version| version.holds(edit)))?,
            oldest,
            is_exact: exact.is_some(),
        })
    }

    /// The edits that the version at `position` has, and the one before it did not.
    fn new_in(&self, position: usize) -> Vec<&BaseEdit> {
        let before = self.0.get(position + 1);
        let edits = self.0[position].all().iter();
        edits
            .filter(|edit| !before.is_some_and(|before| before.has(edit)))
            .collect()
    }
}

impl SharedEdit<'_> {
    fn is_current(&self) -> bool {
        self.lifetimes.iter().all(|lifetime| lifetime.newest == 0)
    }

    fn is_exact(&self) -> bool {
        self.lifetimes.iter().all(|lifetime| lifetime.is_exact)
    }

    /// The version in which each side got the edit.
    fn origin(&self) -> [usize; 2] {
        self.lifetimes.map(|lifetime| lifetime.oldest)
    }

    /// Whether one side has all that the other side changed along with this edit. If not, then two
    /// people made the edit for reasons of their own: each raised a count, or each needed an import.
    fn was_copied(&self, sides: &[SideVersions; 2]) -> bool {
        [(0, 1), (1, 0)].into_iter().any(|(from, to)| {
            let made_together = sides[from].new_in(self.lifetimes[from].oldest);
            let has_all =
                |version: &VersionEdits| made_together.iter().all(|edit| version.holds(edit));
            sides[to].0.iter().any(has_all)
        })
    }

    /// Whether a side went on to undo all that it had changed along with this edit.
    fn was_reverted(&self, sides: &[SideVersions; 2]) -> bool {
        sides.iter().zip(self.lifetimes).any(|(side, lifetime)| {
            let made_together = side.new_in(lifetime.oldest);
            side.0[..lifetime.newest].iter().any(|version| {
                let mut places = made_together.iter().map(|edit| &edit.lines);
                places.all(|lines| version.touching(lines).is_empty())
            })
        })
    }

    /// If each side went back to the base's text afterwards, that is their latest shared state.
    fn was_taken_back_by_both(&self, sides: &[SideVersions; 2]) -> bool {
        sides.iter().zip(self.lifetimes).all(|(side, lifetime)| {
            let mut newer = side.0[..lifetime.newest].iter();
            newer.any(|version| version.touching(&self.edit.lines).is_empty())
        })
    }

    fn competes_with(&self, other: &Self) -> bool {
        self.edit != other.edit && self.edit.touches(&other.edit.lines)
    }

    /// Whether this edit is a better base for its place than `other`.
    fn supersedes(&self, other: &Self) -> bool {
        match (self.is_exact(), other.is_exact()) {
            (true, true) => {
                let mut pairs = self.lifetimes.iter().zip(other.lifetimes);
                pairs.all(|(own, other)| own.newest < other.newest)
            }
            (false, false) => self.edit.includes(other.edit),
            (is_exact, _) => is_exact,
        }
    }
}
