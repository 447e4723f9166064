//! Signs that entries with different keys have to do with each other all the same.

use std::collections::{HashMap, HashSet};

use super::members::{Member, Members};
use crate::Side;
use crate::syntax::{Entry, Role};

/// Whether each side added what a compiler may take for one name: in another case, as a property
/// and a method, or as overloads that are too alike.
pub fn has_namesakes(ours: &[&Member], theirs: &[&Member]) -> bool {
    let named = ours
        .iter()
        .map(|our| our.entry)
        .filter(|our| matches!(our.role, Role::Declaration | Role::Key));
    let named: HashMap<_, _> = named.map(|our| (our.name.to_lowercase(), our)).collect();
    theirs.iter().any(|Member { entry: their, .. }| {
        named.get(&their.name.to_lowercase()).is_some_and(|our| {
            our.name != their.name
                || match [our, their].map(|entry| parameter_types(entry)) {
                    [Some(ours), Some(theirs)] => {
                        ours.len() == theirs.len()
                            && ours.iter().zip(&theirs).all(|(a, b)| may_be_one_type(a, b))
                    }
                    [ours, theirs] => ours.is_some() != theirs.is_some(),
                }
        })
    })
}

/// Without type arguments, `?` and default values, which do not set overloads apart everywhere.
fn parameter_types(entry: &Entry) -> Option<Vec<String>> {
    let (_, list) = entry
        .key
        .split_once("/(")
        .filter(|_| entry.role == Role::Declaration)?;
    let mut depth = 0;
    let outer = list.chars().filter(|&character| {
        depth += i32::from(character == '<') - i32::from(character == '>');
        depth == 0 && !"?>/)".contains(character)
    });
    let outer: String = outer.collect();
    let types = outer
        .split(',')
        .filter_map(|parameter| parameter.split('=').next());
    Some(
        types
            .filter(|written| !written.is_empty())
            .map(str::to_owned)
            .collect(),
    )
}

/// What one has more at its front is a modifier or an annotation, if not in fact another name.
fn may_be_one_type(one: &str, other: &str) -> bool {
    one.ends_with(other) || other.ends_with(one)
}

/// Whether one side has put old entries under a new one, while the other added to them.
pub fn nests_beside_an_addition(members: &Members, nester: Side) -> bool {
    let lists = members.lists.as_ref().with_theirs(nester);
    let keys = lists.map(|list| {
        list.iter()
            .map(|member| &member.entry.key)
            .filter(|key| !key.is_empty())
            .collect::<HashSet<_>>()
    });
    let new = lists
        .theirs
        .iter()
        .filter(|member| !keys.base.contains(&member.entry.key));
    let mut nested = new.flat_map(|member| &member.entry.children);
    keys.ours
        .difference(&keys.base)
        .any(|key| !keys.theirs.contains(key))
        && nested.any(|child| keys.base.contains(&child.key) && !keys.theirs.contains(&child.key))
}
