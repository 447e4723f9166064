//! Tells which entries of the three versions are the same entry.

use std::collections::{HashMap, HashSet};

use super::layout::with_separator;
use crate::diff::changes;
use crate::pairing::similar_pairs;
use crate::rules::Conflict;
use crate::syntax::imports::{Brackets, ImportList};
use crate::syntax::{Entry, Language, Role, Run};
use crate::text::{Text, without_space};
use crate::{Side, Sides};

/// The same for every version of one entry.
pub type Id = usize;

pub struct Member<'a> {
    pub id: Id,
    pub entry: &'a Entry,
    pub text: &'a [u8],
    /// The text without a comma after it.
    pub bare: Vec<u8>,
    /// Its key tells it from its siblings, and their order means nothing.
    pub is_unordered: bool,
}

impl Member<'_> {
    pub fn name(&self) -> &[u8] {
        if self.entry.name.is_empty() {
            self.text
        } else {
            self.entry.name.as_bytes()
        }
    }
}

pub struct Members<'a> {
    pub language: &'static Language,
    pub lists: Sides<Vec<Member<'a>>>,
    pub runs: &'a Sides<Run<'a>>,
    pub texts: &'a Sides<Text<'a>>,
    places: HashMap<Id, Sides<Option<usize>>>,
}

impl<'a> Members<'a> {
    pub fn identify(conflict: &Conflict<'a>, runs: &'a Sides<Run<'a>>) -> Self {
        let texts = conflict.file.texts;
        let versions = runs.as_ref().zip(texts.as_ref());
        let is_one_name_a_line = versions
            .into_array()
            .into_iter()
            .any(|(run, text)| repeats_a_module(run, text));
        let keys = versions.map(|(run, text)| {
            run.entries()
                .iter()
                .map(|entry| key(entry, text, is_one_name_a_line))
                .collect::<Vec<_>>()
        });
        let usable = usable_keys(runs, &keys);
        let mut ids = HashMap::new();
        let mut lists = versions.zip(keys.as_ref()).map(|((run, text), keys)| {
            let mut seen: HashMap<Vec<u8>, usize> = HashMap::new();
            let members = run.entries().iter().zip(keys).map(|(entry, key)| {
                let own = text.slice(entry.lines.clone());
                let bare = with_separator(conflict.file.language, own, b",", b"");
                let has_key = usable.contains(key.text.as_slice());
                let label = if has_key {
                    key.text.clone()
                } else {
                    without_space(&bare)
                };
                let occurrence = *seen
                    .entry(label.clone())
                    .and_modify(|count| *count += 1)
                    .or_default();
                let next = ids.len();
                let id = *ids.entry((has_key, label, occurrence)).or_insert(next);
                let is_unordered =
                    entry.role != Role::Ordered && (has_key || entry.role != Role::Key);
                Member {
                    id,
                    entry,
                    text: own,
                    bare,
                    is_unordered,
                }
            });
            members.collect::<Vec<_>>()
        });
        follow_renames(&lists.base, &mut lists.ours);
        follow_renames(&lists.base, &mut lists.theirs);

        let mut places: HashMap<Id, Sides<Option<usize>>> = HashMap::new();
        lists
            .base
            .iter()
            .enumerate()
            .for_each(|(at, member)| places.entry(member.id).or_default().base = Some(at));
        lists
            .ours
            .iter()
            .enumerate()
            .for_each(|(at, member)| places.entry(member.id).or_default().ours = Some(at));
        lists
            .theirs
            .iter()
            .enumerate()
            .for_each(|(at, member)| places.entry(member.id).or_default().theirs = Some(at));
        Self {
            language: conflict.file.language,
            lists,
            runs,
            texts,
            places,
        }
    }

    pub fn count(&self) -> usize {
        self.places.len()
    }

    /// Where an entry stands in each list.
    pub fn places(&self, id: Id) -> Sides<Option<usize>> {
        self.places.get(&id).copied().unwrap_or_default()
    }

    pub fn versions(&self, id: Id) -> Sides<Option<&Member<'a>>> {
        self.lists
            .as_ref()
            .zip(self.places(id))
            .map(|(list, place)| list.get(place?))
    }

    pub fn is_in(&self, id: Id, side: Side) -> bool {
        self.places(id).side(side).is_some()
    }
}

struct Key {
    text: Vec<u8>,
    /// An import such as `use a::b;` goes by its module only beside a list from that module.
    can_stand_alone: bool,
}

fn import_list<'a>(entry: &Entry, text: &Text<'a>) -> Option<ImportList<'a>> {
    (entry.role == Role::Import)
        .then(|| ImportList::parse(text.slice(entry.head..entry.lines.end)))?
}

/// Whether the imports around a run give each name a statement, where a list would do.
fn repeats_a_module(run: &Run, text: &Text) -> bool {
    const NEARBY: usize = 30;
    let nearby = run
        .siblings
        .iter()
        .skip(run.range.start.saturating_sub(NEARBY))
        .take(run.range.len() + 2 * NEARBY);
    let lists: Vec<_> = nearby
        .filter_map(|entry| import_list(entry, text))
        .collect();
    lists.array_windows().any(|[a, b]| {
        a.items.len() == 1
            && b.items.len() == 1
            && a.brackets == Brackets::Optional
            && a.module() == b.module()
    })
}

fn key(entry: &Entry, text: &Text, is_one_name_a_line: bool) -> Key {
    match import_list(entry, text) {
        Some(list) => Key {
            text: list.module(),
            can_stand_alone: list.brackets != Brackets::Needed && !is_one_name_a_line,
        },
        None => Key {
            text: entry.key.clone().into_bytes(),
            can_stand_alone: !entry.key.is_empty(),
        },
    }
}

/// The keys that stand for one entry in every version.
fn usable_keys<'k>(runs: &Sides<Run>, keys: &'k Sides<Vec<Key>>) -> HashSet<&'k [u8]> {
    let all = keys.as_ref().into_array().into_iter().flatten();
    let mut usable: HashSet<_> = all
        .filter(|key| key.can_stand_alone)
        .map(|key| key.text.as_slice())
        .collect();
    for (run, keys) in runs.as_ref().zip(keys.as_ref()).into_array() {
        let mut seen = HashSet::new();
        for (entry, key) in run.entries().iter().zip(keys) {
            if entry.shares_key || !seen.insert(&key.text) {
                usable.remove(key.text.as_slice());
            }
        }
    }
    usable
}

/// Gives a new entry the id of a vanished one in its place, if it is much like it.
fn follow_renames(base: &[Member], side: &mut [Member]) {
    let ids = |members: &[Member]| members.iter().map(|member| member.id).collect::<Vec<_>>();
    let (old_ids, new_ids) = (ids(base), ids(side));
    let [in_base, in_side] =
        [&old_ids, &new_ids].map(|ids| ids.iter().copied().collect::<HashSet<_>>());
    // One import in place of another is a removal and an addition, however alike they read.
    let can_be_renamed =
        |member: &Member| member.entry.role != Role::Import || member.text.contains(&b',');
    for change in changes(&old_ids, &new_ids) {
        let gone: Vec<_> = base[change.before]
            .iter()
            .filter(|member| !in_side.contains(&member.id) && can_be_renamed(member))
            .collect();
        let mut new: Vec<_> = side[change.after]
            .iter_mut()
            .filter(|member| !in_base.contains(&member.id))
            .collect();
        let old_texts: Vec<_> = gone.iter().map(|member| member.text).collect();
        let new_texts: Vec<_> = new.iter().map(|member| member.text).collect();
        for (from, to) in similar_pairs(&old_texts, &new_texts) {
            new[to].id = gone[from].id;
        }
    }
}
