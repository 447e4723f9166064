//! Tells which entries of the three versions are the same entry.
//!
//! Entries are matched by key if they have one, and otherwise by their text. A new entry that takes
//! the place of a similar one counts as the same entry, renamed or edited.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::commas::without_comma;
use super::identity::entry_keys;
use crate::diff::changes;
use crate::pairing::similar_pairs;
use crate::rules::LineConflict;
use crate::syntax::scope::Scopes;
use crate::syntax::{Entry, Language, Role, SiblingRun};
use crate::text::{Text, without_space};
use crate::{Side, Sides};

/// A number that is the same for every version of one entry.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MemberId(usize);

/// One version of an entry in the conflict.
pub struct Member<'a> {
    pub id: MemberId,
    pub entry: &'a Entry,
    /// The entry's lines, without a comment that is above the conflict.
    pub lines: Range<usize>,
    pub text: &'a [u8],
    /// The text without a comma at its end, which depends only on its place in the list.
    pub without_comma: Vec<u8>,
    /// Whether its place among its siblings has no meaning.
    pub is_unordered: bool,
}

impl Member<'_> {
    /// The entry's name, or its text if it has none.
    pub fn name(&self) -> &[u8] {
        if self.entry.name.is_empty() {
            self.text
        } else {
            self.entry.name.as_bytes()
        }
    }
}

/// The entries of a conflict in all three versions, matched with each other.
pub struct Members<'a> {
    pub language: &'static Language,
    pub texts: &'a Sides<Text<'a>>,
    /// The names in each version, if the file is code.
    pub scopes: Option<Sides<Scopes<'a>>>,
    /// The same entries as `lists`, with their parents and their other siblings.
    pub runs: &'a Sides<SiblingRun<'a>>,
    /// The members of each version, in order.
    pub lists: Sides<Vec<Member<'a>>>,
    places: HashMap<MemberId, Sides<Option<usize>>>,
}

impl<'a> Members<'a> {
    pub fn identify(conflict: &LineConflict<'a>, runs: &'a Sides<SiblingRun<'a>>) -> Self {
        let language = conflict.file.language;
        let texts = conflict.file.texts;
        let mut ids = HashMap::new();
        let versions = runs
            .as_ref()
            .zip(texts.as_ref())
            .zip(entry_keys(runs, texts))
            .zip(conflict.span.starts());
        let mut lists = versions.map(|(((run, text), keys), first_line)| {
            members_of(language, run, text, first_line, keys, &mut ids)
        });
        follow_renames(&lists.base, &mut lists.ours);
        follow_renames(&lists.base, &mut lists.theirs);
        let places = places_by_id(&lists);
        Self {
            language,
            texts,
            scopes: conflict.file.scopes(),
            runs,
            lists,
            places,
        }
    }

    /// How many different entries the three versions have.
    pub fn count(&self) -> usize {
        self.places.len()
    }

    /// The index of an entry in each list that has it.
    pub fn places(&self, id: MemberId) -> Sides<Option<usize>> {
        self.places.get(&id).copied().unwrap_or_default()
    }

    /// The entry as each version has it.
    pub fn versions(&self, id: MemberId) -> Sides<Option<&Member<'a>>> {
        self.lists
            .as_ref()
            .zip(self.places(id))
            .map(|(list, place)| list.get(place?))
    }

    pub fn is_in(&self, id: MemberId, side: Side) -> bool {
        self.places(id).side(side).is_some()
    }

    pub fn is_in_both_sides(&self, id: MemberId) -> bool {
        self.is_in(id, Side::Ours) && self.is_in(id, Side::Theirs)
    }

    pub fn is_in_base(&self, id: MemberId) -> bool {
        self.places(id).base.is_some()
    }
}

/// What an entry is matched by.
#[derive(Clone, PartialEq, Eq, Hash)]
enum MatchedBy {
    Key(Vec<u8>),
    /// Its text, without white space.
    Text(Vec<u8>),
}

/// The ids given out so far. The number says which copy it is, where a version has several alike.
type KnownIds = HashMap<(MatchedBy, usize), MemberId>;

fn members_of<'a>(
    language: &Language,
    run: &SiblingRun<'a>,
    text: &Text<'a>,
    first_line: usize,
    keys: Vec<Option<Vec<u8>>>,
    ids: &mut KnownIds,
) -> Vec<Member<'a>> {
    let mut copies: HashMap<MatchedBy, usize> = HashMap::new();
    let mut members = Vec::new();
    for (entry, key) in run.entries().iter().zip(keys) {
        let lines = entry.lines.start.max(first_line)..entry.lines.end;
        let text = text.slice(lines.clone());
        let without_comma = without_comma(language, text);
        let is_unordered = match entry.role {
            Role::Ordered => false,
            // Where a key is repeated, the order decides which one counts.
            Role::Key => key.is_some(),
            _ => true,
        };
        let matched_by = match key {
            Some(key) => MatchedBy::Key(key),
            None => MatchedBy::Text(without_space(&without_comma)),
        };
        let copy = copies.entry(matched_by.clone()).or_default();
        *copy += 1;
        let unused_id = MemberId(ids.len());
        let id = *ids.entry((matched_by, *copy)).or_insert(unused_id);
        members.push(Member {
            id,
            entry,
            lines,
            text,
            without_comma,
            is_unordered,
        });
    }
    members
}

/// Gives a new entry of `side` the id of a similar entry of the base whose place it took.
fn follow_renames(base: &[Member], side: &mut [Member]) {
    let old_ids: Vec<_> = base.iter().map(|member| member.id).collect();
    let new_ids: Vec<_> = side.iter().map(|member| member.id).collect();
    let in_base: HashSet<_> = old_ids.iter().collect();
    let in_side: HashSet<_> = new_ids.iter().collect();
    for change in changes(&old_ids, &new_ids) {
        let removed: Vec<_> = base[change.before]
            .iter()
            .filter(|member| !in_side.contains(&member.id) && can_be_renamed(member))
            .collect();
        let mut added: Vec<_> = side[change.after]
            .iter_mut()
            .filter(|member| !in_base.contains(&member.id))
            .collect();
        let old_texts: Vec<_> = removed.iter().map(|member| member.text).collect();
        let new_texts: Vec<_> = added.iter().map(|member| member.text).collect();
        for (old, new) in similar_pairs(&old_texts, &new_texts) {
            added[new].id = removed[old].id;
        }
    }
}

/// An import of a single name in place of another is a removal and an addition, however alike they
/// look.
fn can_be_renamed(member: &Member) -> bool {
    member.entry.role != Role::Import || member.text.contains(&b',')
}

fn places_by_id(lists: &Sides<Vec<Member>>) -> HashMap<MemberId, Sides<Option<usize>>> {
    let mut places: HashMap<MemberId, Sides<Option<usize>>> = HashMap::new();
    for (at, member) in lists.base.iter().enumerate() {
        places.entry(member.id).or_default().base = Some(at);
    }
    for side in Side::BOTH {
        for (at, member) in lists.side(side).iter().enumerate() {
            *places.entry(member.id).or_default().side_mut(side) = Some(at);
        }
    }
    places
}
