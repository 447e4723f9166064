//! Merges that touch neither the work tree nor the index.
//!
//! libgit2's tree merge knows no directory renames and differs from git's, so these go through
//! `git merge-tree`. Its objects go to a scratch folder, and the repository gains none.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::convert::isolating_failures;
use super::git::{Git, unexpected};
use super::index::{IndexEntry, by_path};
use super::porcelain::PLAIN_DRIVER;
use super::{ObjectId, Repo, Stages};
use crate::error::{Context, Result};
use crate::path::RepoPath;

/// The result of merging two commits.
pub struct TreeMerge {
    pub tree: ObjectId,
    pub unmerged: BTreeMap<RepoPath, Stages>,
}

impl Repo {
    /// From here on, new objects live only as long as this value.
    pub fn with_scratch_objects(mut self) -> Result<Self> {
        let real = self
            .git
            .call([
                "rev-parse",
                "--path-format=absolute",
                "--git-path",
                "objects",
            ])
            .text()?;
        let scratch = tempfile::tempdir().cannot("make a scratch folder")?;
        let info = scratch.path().join("info");
        std::fs::create_dir(&info)
            .and_then(|()| std::fs::write(info.join("alternates"), real + "\n"))
            .cannot("write a scratch file")?;
        self.git = self.git.with_env("GIT_OBJECT_DIRECTORY", scratch.path());
        if let Some(objects) = self.native.as_ref().and_then(|native| native.odb().ok())
            && let Some(folder) = scratch.path().to_str()
        {
            // Whatever libgit2 cannot find is read through git.
            let _ = objects.add_disk_alternate(folder);
        }
        self.scratch_objects = Some(scratch);
        Ok(self)
    }

    /// Merges each pair of commits, ours first. One that fails does not stop the others.
    pub fn merge_trees(&self, pairs: &[[ObjectId; 2]]) -> Vec<Result<TreeMerge>> {
        /// Each git holds whole trees in memory, so more would cost more than they gain.
        const MOST_PROCESSES: usize = 8;
        let processes = rayon::current_num_threads().min(MOST_PROCESSES);
        let share = pairs.len().div_ceil(processes).max(1);
        let git = match self.git_with_attributes() {
            Ok(git) => git,
            Err(error) => return pairs.iter().map(|_| Err(error.clone())).collect(),
        };
        pairs
            .par_chunks(share)
            .flat_map_iter(|pairs| isolating_failures(pairs, |pairs| merge_batch(&git, pairs)))
            .collect()
    }
}

fn merge_batch(git: &Git, pairs: &[[ObjectId; 2]]) -> Result<Vec<TreeMerge>> {
    let question: String = pairs
        .iter()
        .map(|[ours, theirs]| format!("{ours} {theirs}\n"))
        .collect();
    // Scratch objects need be neither small nor safe on disk.
    let options = [
        "-c",
        "core.looseCompression=1",
        "-c",
        "core.fsync=none",
        "-c",
        PLAIN_DRIVER,
        "merge-tree",
        "--stdin",
        "-z",
        "--no-messages",
        "--allow-unrelated-histories",
    ];
    let answer = git.call(options).input(question).output()?;
    let fields: Vec<&[u8]> = answer.split(|&byte| byte == 0).collect();
    // Each merge: whether it is clean, its tree, its stages, and an empty field.
    let merges = fields.split(|field| field.is_empty()).filter_map(|fields| {
        let [_, tree, stages @ ..] = fields else {
            return None;
        };
        Some(TreeMerge {
            tree: ObjectId::parse(tree)?,
            unmerged: by_path(stages.iter().filter_map(|record| IndexEntry::parse(record))),
        })
    });
    let merges: Vec<TreeMerge> = merges.collect();
    if merges.len() != pairs.len() {
        /// Enough of the answer to show what is wrong with it.
        const SHOWN_BYTES: usize = 200;
        return Err(unexpected(
            "merge-tree",
            &answer[..answer.len().min(SHOWN_BYTES)],
        ));
    }
    Ok(merges)
}
