//! Reads the texts of the files that a side changed, within limits.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use mergefix_engine::internal::trees::ChangedFile;
use mergefix_engine::internal::{decoded, is_text};

use super::gap::TreeGap;
use super::versions::FileVersions;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Blobs, ObjectId, Repo, TreeEntry};

/// Reading more versions of files than this takes far longer than git takes to merge them.
const MAX_VERSIONS: usize = 10_000;
/// All the texts are in memory at once.
const MAX_BYTES: usize = 128 << 20;
/// The bytes are counted after each batch of this many versions.
const BATCH_VERSIONS: usize = 1000;
/// So few are read in less time than it takes to start git.
const MAX_VERSIONS_WITHOUT_GIT: usize = 64;

/// The texts of some of a merge's files, by the ids of their blobs. A binary file counts as empty.
#[derive(Default)]
pub struct ChangedTexts {
    texts: HashMap<ObjectId, Vec<u8>>,
    bytes_read: usize,
}

impl ChangedTexts {
    /// Reads every version of those `files` whose path `is_wanted`. It returns why it could not.
    pub fn read_versions(
        &mut self,
        repo: &Repo,
        files: &BTreeMap<RepoPath, FileVersions>,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<Option<TreeGap>> {
        let wanted = files.iter().filter(|(path, _)| is_wanted(&path.to_lossy()));
        let entries = wanted
            .flat_map(|(_, versions)| versions.as_ref().into_array())
            .flatten();
        self.read(repo, entries.filter_map(TreeEntry::blob))
    }

    /// Reads these blobs. It returns why it could not.
    pub fn read<'i>(
        &mut self,
        repo: &Repo,
        ids: impl IntoIterator<Item = &'i ObjectId>,
    ) -> Result<Option<TreeGap>> {
        // The order is kept, since git stores the versions of one file as changes to each other.
        let mut seen = BTreeSet::new();
        let mut ids: Vec<&ObjectId> = ids.into_iter().collect();
        ids.retain(|&id| !self.texts.contains_key(id) && seen.insert(id));
        if self.texts.len() + ids.len() > MAX_VERSIONS {
            return Ok(Some(TreeGap::TooManyVersions { max: MAX_VERSIONS }));
        }
        for batch in ids.chunks(BATCH_VERSIONS) {
            for (&id, blob) in batch.iter().zip(read_batch(repo, batch)?) {
                if blob.is_none() && repo.config().is_partial_clone() {
                    return Ok(Some(TreeGap::PartialClone));
                }
                // A blob that is too large for mergefix is no source code.
                let blob = blob.unwrap_or_default();
                self.bytes_read += blob.stored_size;
                self.texts.insert(id.clone(), blob.text);
            }
            if self.bytes_read > MAX_BYTES {
                return Ok(Some(TreeGap::TooManyBytes { max: MAX_BYTES }));
            }
        }
        Ok(None)
    }

    /// It is empty if the blob was not read.
    pub fn text(&self, id: &ObjectId) -> &[u8] {
        self.texts.get(id).map_or(&[], Vec::as_slice)
    }

    /// All of `files`, as the engine takes them.
    pub fn for_engine(&self, files: &BTreeMap<RepoPath, FileVersions>) -> Vec<ChangedFile<'_>> {
        let changed = files.iter().map(|(path, versions)| ChangedFile {
            path: path.to_lossy().into_owned(),
            texts: versions
                .as_ref()
                .map(|entry| Some(self.text(&entry.as_ref()?.id))),
        });
        changed.collect()
    }
}

/// The text of one blob, and what it took to read it.
#[derive(Default)]
struct BlobText {
    stored_size: usize,
    /// It is empty for a binary file.
    text: Vec<u8>,
}

impl BlobText {
    fn of(bytes: &[u8]) -> Self {
        let text = if is_text(bytes) {
            decoded(bytes).into_owned()
        } else {
            Vec::new()
        };
        let stored_size = bytes.len();
        Self { stored_size, text }
    }
}

/// The text of each blob that can be read.
fn read_batch(repo: &Repo, ids: &[&ObjectId]) -> Result<Vec<Option<BlobText>>> {
    if ids.len() > MAX_VERSIONS_WITHOUT_GIT && !repo.config().is_partial_clone() {
        return repo.scan_blobs(ids, |_, bytes| BlobText::of(bytes));
    }
    let mut blobs = Blobs::default();
    repo.read_more_if_local(&mut blobs, ids.iter().copied())?;
    Ok(ids
        .iter()
        .map(|id| blobs.get(id).map(BlobText::of))
        .collect())
}
