//! Groups the FIXMEs that mention the same function, type or variable, because one change often
//! fixes them all.

use std::collections::{BTreeMap, BTreeSet};

use super::Fixme;
use super::comments::{TAG, is_word_character};

/// Shorter names, such as `id`, are too common to show that two comments are related.
const SHORTEST_IDENTIFIER: usize = 3;

/// FIXMEs that are linked by the identifiers that they mention. If A and B share one, and B and C
/// share another, all three are in one group. A FIXME with no link is a group by itself.
pub struct FixmeGroup {
    /// The identifiers that more than one of the FIXMEs mention.
    pub shared: BTreeSet<String>,
    pub fixmes: Vec<Fixme>,
}

/// The words of `comment` that look like names from the code.
pub fn identifiers_in(comment: &str) -> BTreeSet<String> {
    comment
        .split(|character| !is_word_character(character))
        .filter(|word| word.len() >= SHORTEST_IDENTIFIER && *word != TAG)
        .filter(|word| !word.starts_with(|first: char| first.is_ascii_digit()))
        .filter(|word| looks_like_code(word, comment))
        .map(str::to_owned)
        .collect()
}

fn looks_like_code(word: &str, comment: &str) -> bool {
    let is_camel_case = word
        .as_bytes()
        .windows(2)
        .any(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase());
    let is_snake_case = word.trim_matches('_').contains('_');
    is_camel_case
        || is_snake_case
        || comment.contains(&format!("`{word}`"))
        || comment.contains(&format!("{word}()"))
}

/// The groups, and the FIXMEs within each, keep the order of `fixmes`.
pub fn by_shared_identifiers(fixmes: &[Fixme]) -> Vec<FixmeGroup> {
    let mut links = links_between(fixmes);
    let mut ungrouped: BTreeSet<usize> = (0..fixmes.len()).collect();
    let mut groups = Vec::new();
    while let Some(first) = ungrouped.pop_first() {
        let mut members = BTreeSet::from([first]);
        let mut shared = BTreeSet::new();
        let mut to_visit = vec![first];
        while let Some(member) = to_visit.pop() {
            for identifier in &fixmes[member].identifiers {
                // Each link is removed, so that it is followed only once.
                let Some(linked) = links.remove(identifier) else {
                    continue;
                };
                shared.insert(identifier.clone());
                for other in linked {
                    if ungrouped.remove(&other) {
                        members.insert(other);
                        to_visit.push(other);
                    }
                }
            }
        }
        let fixmes = members.iter().map(|&member| fixmes[member].clone());
        groups.push(FixmeGroup {
            shared,
            fixmes: fixmes.collect(),
        });
    }
    groups
}

/// Each identifier that several FIXMEs mention, with their positions in `fixmes`.
fn links_between(fixmes: &[Fixme]) -> BTreeMap<&String, Vec<usize>> {
    let mut links = BTreeMap::<&String, Vec<usize>>::new();
    for (position, fixme) in fixmes.iter().enumerate() {
        for identifier in &fixme.identifiers {
            links.entry(identifier).or_default().push(position);
        }
    }
    links.retain(|_, positions| positions.len() > 1);
    links
}
