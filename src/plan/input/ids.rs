//! The ids by which a person names a hunk or a file in a choice.
//!
//! An id depends only on the path and the three versions, so a hunk keeps its id from run to run,
//! and from commit to commit of a rebase. Remembered choices are stored with their ids, so the way
//! in which ids are computed must never change.

use std::collections::HashMap;

use mergefix_engine::Merge;

use crate::path::RepoPath;
use crate::repo::{Conflict, digest};

/// The number of hexadecimal digits in an id: few enough to type, and too many to collide by chance.
const ID_LENGTH: usize = 12;

/// The id of each hunk. The second of two identical hunks gets the suffix `-2`, and so on.
pub fn hunk_ids(path: &RepoPath, merge: &Merge) -> Vec<String> {
    let mut occurrences = HashMap::<String, usize>::new();
    let mut ids = Vec::new();
    for hunk in merge.hunks() {
        let id = id_of(path, hunk.text.as_slices().into_array());
        let occurrence = occurrences.entry(id.clone()).or_default();
        *occurrence += 1;
        ids.push(match occurrence {
            1 => id,
            _ => format!("{id}-{occurrence}"),
        });
    }
    ids
}

/// The id of the conflict as a whole.
pub fn file_id(conflict: &Conflict) -> String {
    let stages = &conflict.stages;
    let object_ids = [&stages.base, &stages.ours, &stages.theirs].map(|entry| match entry {
        Some(entry) => entry.id.as_str().as_bytes(),
        None => b"",
    });
    id_of(&conflict.path, object_ids)
}

fn id_of(path: &RepoPath, versions: [&[u8]; 3]) -> String {
    // Each part starts with its length, so that moving bytes from one to the next changes the id.
    let mut input = Vec::new();
    for part in [path.as_bytes()].into_iter().chain(versions) {
        input.extend_from_slice(format!("{}:", part.len()).as_bytes());
        input.extend_from_slice(part);
    }
    digest(&input)[..ID_LENGTH].to_owned()
}
