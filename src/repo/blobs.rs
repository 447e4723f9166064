//! Reading and storing the contents of files.

use std::collections::{BTreeSet, HashMap};
use std::io::{BufRead, Read};

use bstr::ByteSlice;
use mergefix_engine::{Side, Sides};
use rayon::prelude::*;

use super::git::{Git, unexpected};
use super::{LARGEST_FILE, Mode, ObjectId, Repo, Stages, TreeEntry};
use crate::error::{Context, Error, Result};

/// Blobs that have been read. One that is missing or too large is absent here, never empty.
#[derive(Default)]
pub struct Blobs(HashMap<ObjectId, Vec<u8>>);

impl Blobs {
    pub fn get(&self, id: &ObjectId) -> Option<&[u8]> {
        self.0.get(id).map(Vec::as_slice)
    }

    /// The three texts of a two-sided conflict. The base of a file that both added is empty.
    pub fn texts(&self, stages: &Stages) -> Option<Sides<&[u8]>> {
        let text = |entry: &TreeEntry| self.get(entry.blob()?);
        let base = stages
            .base
            .as_ref()
            .filter(|base| base.mode.is_regular())
            .map_or(Some(&[][..]), text)?;
        Some(Sides::new(
            base,
            text(stages.ours.as_ref()?)?,
            text(stages.theirs.as_ref()?)?,
        ))
    }

    pub fn require(&self, entry: &TreeEntry) -> Result<&[u8]> {
        self.get(&entry.id).ok_or_else(|| {
            Error::new(format!(
                "object {} is missing, or larger than {} MB",
                entry.id.short(),
                LARGEST_FILE >> 20
            ))
            .with_hint("in a partial clone, make the remote reachable; otherwise run `git fsck`")
        })
    }
}

impl Stages {
    /// Stages for texts that only `blobs` holds, so they must never be written to the index.
    pub fn of_texts(texts: Sides<Vec<u8>>, mode: Mode, blobs: &mut Blobs) -> Self {
        let Sides { base, ours, theirs } = texts.map(|text| {
            let id = ObjectId::of_text(&text);
            blobs.0.insert(id.clone(), text);
            Some(TreeEntry { mode, id })
        });
        Self {
            merged: None,
            base,
            ours,
            theirs,
        }
    }
}

impl Repo {
    pub fn blobs<'a>(&self, ids: impl IntoIterator<Item = &'a ObjectId>) -> Result<Blobs> {
        let mut blobs = Blobs::default();
        self.read_more(&mut blobs, ids)?;
        Ok(blobs)
    }

    /// Adds those of `ids` that `blobs` lacks.
    pub fn read_more<'a>(
        &self,
        blobs: &mut Blobs,
        ids: impl IntoIterator<Item = &'a ObjectId>,
    ) -> Result<()> {
        let elsewhere = self.read_natively(blobs, ids);
        each_blob(&self.git, &elsewhere, |position, bytes| {
            blobs.0.insert(elsewhere[position].clone(), bytes.to_vec());
        })
    }

    /// Like [`Self::read_more`], but a partial clone does not fetch the blobs that it lacks.
    pub fn read_more_if_local<'a>(
        &self,
        blobs: &mut Blobs,
        ids: impl IntoIterator<Item = &'a ObjectId>,
    ) -> Result<()> {
        if self.config.is_partial_clone() {
            self.read_natively(blobs, ids);
            return Ok(());
        }
        self.read_more(blobs, ids)
    }

    /// Adds what libgit2 can read, and returns the ids that it cannot.
    fn read_natively<'a>(
        &self,
        blobs: &mut Blobs,
        ids: impl IntoIterator<Item = &'a ObjectId>,
    ) -> Vec<&'a ObjectId> {
        let missing: BTreeSet<&ObjectId> = ids
            .into_iter()
            .filter(|id| !blobs.0.contains_key(id))
            .collect();
        let objects = self.native.as_ref().and_then(|native| native.odb().ok());
        let mut elsewhere = Vec::new();
        for id in missing {
            match objects
                .as_ref()
                .and_then(|objects| read_with_libgit2(objects, id))
            {
                Some(NativeBlob::Read(bytes)) => {
                    blobs.0.insert(id.clone(), bytes);
                }
                Some(NativeBlob::TooLarge) => {}
                None => elsewhere.push(id),
            }
        }
        elsewhere
    }

    pub fn blob(&self, entry: &TreeEntry) -> Result<Vec<u8>> {
        Ok(self.blobs([&entry.id])?.require(entry)?.to_vec())
    }

    /// What `inspect` finds in each blob, by its position in `ids`, without holding them all.
    pub fn scan_blobs<T: Send>(
        &self,
        ids: &[&ObjectId],
        inspect: impl Fn(usize, &[u8]) -> T + Sync,
    ) -> Result<Vec<Option<T>>> {
        /// Past this, the processes mostly wait for the disk.
        const MOST_PROCESSES: usize = 4;
        /// Fewer blobs than this are read faster than another git starts.
        const FEWEST_PER_PROCESS: usize = 256;
        let processes = rayon::current_num_threads().min(MOST_PROCESSES);
        let share = ids.len().div_ceil(processes).max(FEWEST_PER_PROCESS);
        let git = &self.git;
        let shares = ids.par_chunks(share).enumerate().map(|(number, ids)| {
            let mut found: Vec<Option<T>> = ids.iter().map(|_| None).collect();
            each_blob(git, ids, |position, bytes| {
                found[position] = Some(inspect(number * share + position, bytes))
            })?;
            Ok(found)
        });
        Ok(shares
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect())
    }

    /// Stores each text as it is, with no filter, and returns the ids in order.
    pub fn store_blobs(&self, texts: &[&[u8]]) -> Result<Vec<ObjectId>> {
        if texts.is_empty() {
            return Ok(Vec::new());
        }
        let mut stream = Vec::new();
        for (mark, text) in (1..).zip(texts) {
            stream.extend(format!("blob\nmark :{mark}\ndata {}\n", text.len()).bytes());
            stream.extend_from_slice(text);
            stream.extend(format!("\nget-mark :{mark}\n").bytes());
        }
        let answer = self
            .git
            .call(["fast-import", "--quiet", "--depth=0"])
            .input(stream)
            .output()?;
        let ids: Vec<ObjectId> = ByteSlice::lines(&answer[..])
            .filter_map(ObjectId::parse)
            .collect();
        if ids.len() == texts.len() {
            Ok(ids)
        } else {
            Err(unexpected("fast-import", &answer))
        }
    }
}

/// A blob that libgit2 has found.
enum NativeBlob {
    Read(Vec<u8>),
    TooLarge,
}

/// `None` leaves it to git, which can fetch what a partial clone lacks.
fn read_with_libgit2(objects: &git2::Odb, id: &ObjectId) -> Option<NativeBlob> {
    let id = id.as_str().parse().ok()?;
    let (size, _) = objects.read_header(id).ok()?;
    if size as u64 > LARGEST_FILE {
        return Some(NativeBlob::TooLarge);
    }
    Some(NativeBlob::Read(objects.read(id).ok()?.data().to_vec()))
}

/// Calls `found` with the position and contents of each blob that exists and is not too large.
pub(super) fn each_blob(
    git: &Git,
    ids: &[&ObjectId],
    mut found: impl FnMut(usize, &[u8]),
) -> Result<()> {
    if ids.is_empty() {
        return Ok(());
    }
    let question: String = ids.iter().map(|id| format!("{id}\n")).collect();
    git.call(["cat-file", "--batch", "--buffer"])
        .input(question)
        .stream(|answer| {
            let mut contents = Vec::new();
            for position in 0..ids.len() {
                if read_object(answer, &mut contents)? {
                    found(position, &contents);
                }
            }
            Ok(())
        })
}

/// Reads the next answer of `git cat-file --batch` into `contents`. False if that object is missing
/// or too large.
fn read_object(answer: &mut impl BufRead, contents: &mut Vec<u8>) -> Result<bool> {
    let mut header = String::new();
    answer.read_line(&mut header).cannot("read from git")?;
    let last_word = header.split_whitespace().next_back().unwrap_or_default();
    if last_word == "missing" {
        return Ok(false);
    }
    let size: u64 = last_word
        .parse()
        .map_err(|_| unexpected("cat-file", header.as_bytes()))?;
    // A line end follows the contents.
    let mut object = answer.take(size + 1);
    if size > LARGEST_FILE {
        std::io::copy(&mut object, &mut std::io::sink()).cannot("read from git")?;
        return Ok(false);
    }
    contents.clear();
    let read = object.read_to_end(contents).cannot("read from git")?;
    if read as u64 != size + 1 {
        return Err(Error::new(
            "git cat-file stopped in the middle of an object",
        ));
    }
    contents.pop();
    Ok(true)
}

/// `git merge-file --ours` or `--theirs`, by the same code, which libgit2 shares with git.
pub fn merge_as_git_does(texts: Sides<&[u8]>, side: Side) -> Option<Vec<u8>> {
    let Sides { base, ours, theirs } = texts.map(|text| {
        let mut input = git2::MergeFileInput::new();
        input.content(text);
        input
    });
    let mut options = git2::MergeFileOptions::new();
    options.favor(match side {
        Side::Ours => git2::FileFavor::Ours,
        Side::Theirs => git2::FileFavor::Theirs,
    });
    let merged = git2::merge_file(&base, &ours, &theirs, Some(&mut options)).ok()?;
    Some(merged.content().to_vec())
}
