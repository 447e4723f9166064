//! Checks whether the entries that the two sides added at one place can all be kept.
//!
//! They have different keys, but they may still clash, or be two attempts at the same thing.

use std::collections::HashMap;

use bstr::ByteSlice;

use super::members::{Member, Members};
use crate::Side;
use crate::pairing::similarity;
use crate::reason::Doubt;
use crate::syntax::{Entry, Role, name_parts, words};

/// If additions that have no key share this percentage of their words, one is probably a draft of
/// the other.
const TOO_ALIKE_SIMILARITY: usize = 70;

/// Two bullets say the same if they share this percentage of their words' stems.
const SAME_BULLET_SIMILARITY: usize = 80;

/// Two declarations do the same if they share this percentage of their words, apart from their names.
const SAME_TEXT_SIMILARITY: usize = 90;

/// Bullets are compared pairwise, so only this many of each side are.
const MAX_COMPARED_BULLETS: usize = 100;

/// The entries that each side added at one place.
pub struct Additions<'a> {
    pub ours: Vec<&'a Member<'a>>,
    pub theirs: Vec<&'a Member<'a>>,
}

impl<'a> Additions<'a> {
    pub fn by(&self, side: Side) -> &[&'a Member<'a>] {
        match side {
            Side::Ours => &self.ours,
            Side::Theirs => &self.theirs,
        }
    }

    /// Whether the entries that have no key say nearly the same on both sides.
    pub fn are_too_alike(&self) -> bool {
        let [ours, theirs] = Side::BOTH.map(|side| {
            joined_text(
                self.by(side)
                    .iter()
                    .copied()
                    .filter(|member| member.entry.key.is_empty()),
            )
        });
        !ours.is_empty() && similarity(&ours, &theirs) >= TOO_ALIKE_SIMILARITY
    }

    /// Whether each side added an entry whose place has a meaning.
    pub fn order_matters(&self) -> bool {
        Side::BOTH
            .iter()
            .all(|&side| self.by(side).iter().any(|member| !member.is_unordered))
    }

    /// The text of the side that added less.
    pub fn smaller_text(&self) -> Vec<u8> {
        let [ours, theirs] = Side::BOTH.map(|side| joined_text(self.by(side).iter().copied()));
        std::cmp::min_by_key(ours, theirs, Vec::len)
    }

    /// Why keeping the additions of both sides may be wrong, whatever their order.
    pub fn doubt(&self, members: &Members) -> Option<Doubt> {
        if self.have_similar_names() || self.have_one_thing_twice() {
            Some(Doubt::SimilarNames)
        } else if self.have_similar_bullets() {
            Some(Doubt::SimilarBullets)
        } else if Side::BOTH
            .into_iter()
            .any(|side| self.repeats_other_release(members, side))
        {
            Some(Doubt::UnreleasedRepeatsRelease)
        } else {
            None
        }
    }

    fn have_similar_names(&self) -> bool {
        let ours_by_name: HashMap<String, &Entry> = self
            .ours
            .iter()
            .filter(|our| matches!(our.entry.role, Role::Declaration | Role::Key))
            .map(|our| (plain_name(&our.entry.name), our.entry))
            .collect();
        self.theirs.iter().any(|their| {
            let our = ours_by_name.get(&plain_name(&their.entry.name));
            our.is_some_and(|our| may_clash(our, their.entry))
        })
    }

    /// Whether each side added a declaration with much the same text, and with the same words in its
    /// name, as `formatDate` and `dateFormat` or `parse_header` and `parse_headers` have.
    fn have_one_thing_twice(&self) -> bool {
        let [ours, theirs] = Side::BOTH.map(|side| {
            let declarations = self
                .by(side)
                .iter()
                .filter(|member| member.entry.role == Role::Declaration);
            declarations
                .map(|member| (name_stems(member.name()), *member))
                .collect::<HashMap<_, _>>()
        });
        ours.iter().any(|(stems, our)| {
            let their = theirs.get(stems).filter(|their| their.name() != our.name());
            their.is_some_and(|their| {
                similarity(
                    &our.text.replace(our.name(), ""),
                    &their.text.replace(their.name(), ""),
                ) >= SAME_TEXT_SIMILARITY
            })
        })
    }

    /// Whether a bullet of each side has nearly the same words, in any order and with any endings.
    fn have_similar_bullets(&self) -> bool {
        let [ours, theirs] = Side::BOTH.map(|side| {
            let bullets = self
                .by(side)
                .iter()
                .filter(|member| member.entry.role == Role::Bullet);
            bullets
                .take(MAX_COMPARED_BULLETS)
                .map(|bullet| stems(bullet.text))
                .filter(|stems| stems.contains(&b' '))
                .collect::<Vec<_>>()
        });
        ours.iter().any(|our| {
            theirs
                .iter()
                .any(|their| similarity(our, their) >= SAME_BULLET_SIMILARITY)
        })
    }

    /// Whether `side` added a section for unreleased changes with a bullet that the other side's
    /// additions have too.
    fn repeats_other_release(&self, members: &Members, side: Side) -> bool {
        let text = members.texts.side(side);
        self.by(side)
            .iter()
            .filter(|member| member.entry.is_unreleased(text))
            .flat_map(|member| member.entry.descendants())
            .filter(|entry| entry.role == Role::Bullet)
            .map(|bullet| text.slice(bullet.lines.clone()))
            .any(|bullet| {
                self.by(side.other())
                    .iter()
                    .any(|other| other.text.contains_str(bullet))
            })
    }
}

fn joined_text<'a>(members: impl Iterator<Item = &'a Member<'a>>) -> Vec<u8> {
    members.flat_map(|member| member.text).copied().collect()
}

/// Whether a compiler may take two entries for the same one, given that their names are equal when
/// case and separators are ignored. Different spellings of one name count, since the two entries
/// probably do the same.
fn may_clash(one: &Entry, other: &Entry) -> bool {
    if one.name != other.name {
        return true;
    }
    match (parameter_types(one), parameter_types(other)) {
        // Two overloads.
        (Some(one), Some(other)) => {
            one.len() == other.len() && one.iter().zip(&other).all(|(a, b)| may_be_same_type(a, b))
        }
        // A method and a property.
        (Some(_), None) | (None, Some(_)) => true,
        (None, None) => false,
    }
}

/// The types of a function's parameters, which its key lists after `/(`. Type arguments, `?` and
/// default values are left out, because not every language tells overloads apart by them.
fn parameter_types(entry: &Entry) -> Option<Vec<String>> {
    if entry.role != Role::Declaration {
        return None;
    }
    let (_, parameters) = entry.key.split_once("/(")?;
    let mut simplified = String::new();
    let mut open_angle_brackets = 0;
    for character in parameters.chars() {
        match character {
            '<' => open_angle_brackets += 1,
            '>' => open_angle_brackets -= 1,
            _ => {}
        }
        if open_angle_brackets == 0 && !"?>/)".contains(character) {
            simplified.push(character);
        }
    }
    let types = simplified
        .split(',')
        .filter_map(|parameter| parameter.split('=').next());
    Some(
        types
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect(),
    )
}

/// Keys have no spaces, so extra text at the front of a type may be a modifier or an annotation.
fn may_be_same_type(one: &str, other: &str) -> bool {
    one.ends_with(other) || other.ends_with(one)
}

/// Each word without its ending, in lower case, so that "Fixed crashes" and "fix a crash" are
/// alike. Short words, numbers, links and addresses are left out.
fn stems(text: &[u8]) -> Vec<u8> {
    let wording = text
        .fields()
        .filter(|field| !field.contains_str("://") && !field.contains(&b'@'));
    let long_words = wording
        .flat_map(words)
        .filter(|word| word.len() >= 3 && *word != b"the" && !word[0].is_ascii_digit());
    let stems: Vec<_> = long_words
        .map(|word| stem(&word.to_ascii_lowercase()).to_vec())
        .collect();
    stems.join(&b' ')
}

fn name_stems(name: &[u8]) -> Vec<Vec<u8>> {
    let mut stems: Vec<_> = name_parts(name)
        .iter()
        .map(|part| stem(part).to_vec())
        .collect();
    stems.sort();
    stems
}

fn stem(word: &[u8]) -> &[u8] {
    let endings = ["ing", "ed", "es", "s", "e"];
    endings
        .iter()
        .find_map(|ending| word.strip_suffix(ending.as_bytes()))
        .unwrap_or(word)
}

/// A name without its case and its separators, so that `healthCheck` and `health_check` are equal.
fn plain_name(name: &str) -> String {
    name.trim_start_matches('_')
        .replace(['_', '-'], "")
        .to_lowercase()
}
