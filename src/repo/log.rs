//! Commits: who made them, why, and which paths they touch.

use std::collections::BTreeMap;

use bstr::ByteSlice;

use super::changes::parse_changes;
use super::git::Call;
use super::{ObjectId, Operation, Repo, TreeChange};
use crate::error::Result;
use crate::path::RepoPath;

/// One commit, as `git log` describes it.
#[derive(Clone, Debug)]
pub struct Commit {
    pub id: ObjectId,
    pub parents: Vec<ObjectId>,
    pub author: String,
    /// As YYYY-MM-DD.
    pub date: String,
    pub subject: String,
    pub body: String,
    /// Empty for a merge, and unless they were asked for.
    pub changes: Vec<TreeChange>,
}

impl Repo {
    /// The commits that `git log` lists for `arguments`, newest first. `--raw` asks for their changes.
    pub fn log(&self, arguments: &[&str]) -> Result<Vec<Commit>> {
        Ok(parse_log(&self.log_call(arguments).arg("--").output()?))
    }

    /// The commits between `base` and `tip` that touch `paths`, with all their changes, and perhaps
    /// other commits too.
    pub fn commits_touching(
        &self,
        base: &ObjectId,
        tip: &ObjectId,
        paths: &[&RepoPath],
    ) -> Result<Vec<Commit>> {
        let call = self.log_call(&[
            "--raw",
            "--no-merges",
            "--full-diff",
            &format!("{base}..{tip}"),
        ]);
        Ok(parse_log(&call.narrowed_to(paths).output()?))
    }

    /// The last commit between `base` and `tip` that deleted each of `paths`.
    pub fn deleting_commits(
        &self,
        base: &ObjectId,
        tip: &ObjectId,
        paths: &[&RepoPath],
    ) -> Result<BTreeMap<RepoPath, Commit>> {
        let mut found = BTreeMap::new();
        let call = self.log_call(&["--raw", "--diff-filter=D", &format!("{base}..{tip}")]);
        for mut commit in parse_log(&call.narrowed_to(paths).output()?) {
            for deletion in std::mem::take(&mut commit.changes) {
                if paths.contains(&&deletion.path) {
                    found.entry(deletion.path).or_insert_with(|| commit.clone());
                }
            }
        }
        Ok(found)
    }

    /// The commit that was made on top of `start`, on the way to `HEAD`.
    pub fn commit_made_on(&self, start: &ObjectId) -> Result<Option<Commit>> {
        let oldest = self
            .log(&["--first-parent", &format!("{start}..HEAD")])?
            .pop();
        Ok(oldest.filter(|commit| commit.parents.first() == Some(start)))
    }

    /// The merge whose commit added the first conflict marker that `path` has in `tip`. `None` if
    /// there is no marker, or if a commit of another kind added it.
    pub fn merge_that_left_markers(
        &self,
        tip: &ObjectId,
        path: &RepoPath,
    ) -> Result<Option<Operation>> {
        let blame = [
            "blame",
            "--porcelain",
            "--no-ignore-revs-file",
            "-L/^<<<<<<</,+1",
            tip.as_str(),
            "--",
        ];
        let answer = self.git.call(blame).arg(&*path.to_path()).text_if_any()?;
        let commit = answer.and_then(|answer| ObjectId::parse(answer.split(' ').next()?));
        match commit {
            Some(commit) => self.operation_of(&commit),
            None => Ok(None),
        }
    }

    fn log_call(&self, arguments: &[&str]) -> Call {
        // No field can hold a NUL and no path is empty, so an empty field starts a commit.
        const FORMAT: &str = "--format=%x00%H %P%x00=%aN%x00=%as%x00=%s%x00=%b";
        let options = [
            "-c",
            "log.follow=false",
            "log",
            "-z",
            FORMAT,
            "--no-renames",
            "--no-abbrev",
            "--no-show-signature",
            "--encoding=UTF-8",
        ];
        self.git.call(options).args(arguments)
    }
}

fn parse_log(listing: &[u8]) -> Vec<Commit> {
    let fields: Vec<&[u8]> = listing.split(|&byte| byte == 0).collect();
    fields
        .split(|field| field.is_empty())
        .filter_map(parse_commit)
        .collect()
}

fn parse_commit(fields: &[&[u8]]) -> Option<Commit> {
    let [ids, author, date, subject, body, changes @ ..] = fields else {
        return None;
    };
    let mut ids = ids.fields().filter_map(ObjectId::parse);
    Some(Commit {
        id: ids.next()?,
        parents: ids.collect(),
        author: text(author),
        date: text(date),
        subject: text(subject),
        body: text(body),
        changes: parse_changes(changes.iter().copied()),
    })
}

/// A field without the `=` that keeps it from being empty.
fn text(field: &[u8]) -> String {
    let value = field.strip_prefix(b"=").unwrap_or(field);
    value.trim().to_str_lossy().into_owned()
}
