//! Sorts the versions of one file into the groups that the engine knows.

use mergefix_engine::Side;
use mergefix_engine::internal::{FileVersion, MergeHistory, PickHistory};

use super::log::{FileLog, SidesLog};
use crate::repo::{FileCommit, ObjectId};

impl SidesLog {
    /// `None` if a version is missing without which the others could mislead.
    pub fn merge_history(&self, file: &FileLog, base: Option<&ObjectId>) -> Option<MergeHistory> {
        let mut inherited = file.starting_points(Side::Ours);
        inherited.extend(file.starting_points(Side::Theirs));
        inherited.retain(|&id| Some(id) != base);
        Some(MergeHistory {
            ours: self.versions_made_by(file.of(Side::Ours)),
            theirs: self.versions_made_by(file.of(Side::Theirs)),
            inherited: self.all_versions(inherited)?,
            squashed_base: None,
        })
    }

    /// The target is our side. Theirs has commits only in a rebase, where it is the whole branch.
    pub fn pick_history(
        &self,
        file: &FileLog,
        picked: &ObjectId,
        fork: Option<FileVersion>,
    ) -> PickHistory {
        let branch = file.of(Side::Theirs);
        let (later, earlier) = match branch.iter().position(|change| change.commit == *picked) {
            Some(position) => (&branch[..position], &branch[position + 1..]),
            None => (&[][..], &[][..]),
        };
        let mut inherited = file.starting_points(Side::Ours);
        inherited.extend(earlier.iter().flat_map(|change| &change.after));
        match self.all_versions(inherited) {
            Some(inherited) => PickHistory {
                fork,
                target: self.versions_made_by(file.of(Side::Ours)),
                later: self.versions_made_by(later),
                inherited,
            },
            None => PickHistory {
                fork,
                ..PickHistory::default()
            },
        }
    }

    fn versions_made_by(&self, changes: &[FileCommit]) -> Vec<FileVersion> {
        let ids = changes.iter().flat_map(|change| &change.after);
        let texts = ids.filter_map(|id| self.blobs.get(id));
        texts.map(<[u8]>::to_vec).collect()
    }

    fn all_versions<'a>(
        &self,
        ids: impl IntoIterator<Item = &'a ObjectId>,
    ) -> Option<Vec<FileVersion>> {
        let texts = ids.into_iter().map(|id| Some(self.blobs.get(id)?.to_vec()));
        texts.collect()
    }
}
