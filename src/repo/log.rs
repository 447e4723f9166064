//! Commits: who made them, why, and which paths they touch.

use std::collections::BTreeMap;

use bstr::ByteSlice;

use super::{ObjectId, Repo};
use crate::error::Result;
use crate::path::RepoPath;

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
    pub paths: Vec<RepoPath>,
}

impl Repo {
    /// The commits that `git log` lists for `arguments`, newest first.
    pub fn log(&self, arguments: &[&str]) -> Result<Vec<Commit>> {
        // No field can hold a NUL and no path is empty, so an empty field starts a commit.
        const FORMAT: &str = "--format=%x00%H %P%x00=%aN%x00=%as%x00=%s%x00=%b";
        let options = [
            "log",
            "-z",
            FORMAT,
            "--no-renames",
            "--no-show-signature",
            "--encoding=UTF-8",
        ];
        let listing = self.git.call(options).args(arguments).arg("--").output()?;
        let fields: Vec<&[u8]> = listing.split(|&byte| byte == 0).collect();
        Ok(fields
            .split(|field| field.is_empty())
            .filter_map(parse_commit)
            .collect())
    }

    /// The last commit between `base` and `tip` that deleted each of `paths`.
    pub fn deleting_commits(
        &self,
        base: &ObjectId,
        tip: &ObjectId,
        paths: &[&RepoPath],
    ) -> Result<BTreeMap<RepoPath, Commit>> {
        let mut found = BTreeMap::new();
        for mut commit in
            self.log(&["--diff-filter=D", "--name-only", &format!("{base}..{tip}")])?
        {
            for path in std::mem::take(&mut commit.paths)
                .into_iter()
                .filter(|path| paths.contains(&path))
            {
                found.entry(path).or_insert_with(|| commit.clone());
            }
        }
        Ok(found)
    }
}

fn parse_commit(fields: &[&[u8]]) -> Option<Commit> {
    let [ids, author, date, subject, body, paths @ ..] = fields else {
        return None;
    };
    let text = |field: &[u8]| {
        field
            .get(1..)
            .unwrap_or_default()
            .trim()
            .to_str_lossy()
            .into_owned()
    };
    let mut ids = ids.fields().filter_map(ObjectId::parse);
    // A line break sets the paths off from the message.
    let paths = paths.iter().enumerate().map(|(number, path)| {
        RepoPath::new(
            path.strip_prefix(b"\n")
                .filter(|_| number == 0)
                .unwrap_or(path),
        )
    });
    Some(Commit {
        id: ids.next()?,
        parents: ids.collect(),
        author: text(author),
        date: text(date),
        subject: text(subject),
        body: text(body),
        paths: paths.collect(),
    })
}
