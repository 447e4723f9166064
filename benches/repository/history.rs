//! Describes the commits of a generated repository. They are written in the format of
//! `git fast-import`, which is much faster than `git add` and `git commit` for thousands of files.

use std::fmt::Write;

/// The time of the first commit, in seconds since 1970. It is fixed so that every run is the same.
const FIRST_COMMIT_TIME: usize = 1_700_000_000;

/// A file to put in a commit.
#[derive(Clone)]
pub struct GeneratedFile {
    pub path: String,
    pub text: String,
}

impl GeneratedFile {
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            path: path.into(),
            text: text.into(),
        }
    }
}

/// Commits, as input for `git fast-import`.
#[derive(Default)]
pub struct GeneratedHistory(String);

impl GeneratedHistory {
    /// A first commit with `base`, followed by one commit on the branch `main` and one on `topic`.
    pub fn diverged<Files>(base: Files, main: Files, topic: Files) -> Self
    where
        Files: IntoIterator<Item = GeneratedFile>,
    {
        let mut history = Self::default();
        history.commit("main", &[], base);
        history.commit("topic", &["main"], topic);
        history.commit("main", &[], main);
        history
    }

    /// Adds a commit on `branch` that writes `files`. `parents` are the names of up to two branches.
    /// With none, the commit follows the last one on `branch`.
    pub fn commit(
        &mut self,
        branch: &str,
        parents: &[&str],
        files: impl IntoIterator<Item = GeneratedFile>,
    ) {
        let stream = &mut self.0;
        // The stream only grows, so each commit is later than the one before.
        let time = FIRST_COMMIT_TIME + stream.len();
        writeln!(stream, "commit refs/heads/{branch}").unwrap();
        writeln!(stream, "committer Bench <bench@example.com> {time} +0000").unwrap();
        writeln!(stream, "data 6\nchange").unwrap();
        for (parent, keyword) in parents.iter().zip(["from", "merge"]) {
            // Git refuses to start a branch from itself. It continues the branch without being told.
            if *parent != branch {
                writeln!(stream, "{keyword} refs/heads/{parent}").unwrap();
            }
        }
        for GeneratedFile { path, text } in files {
            writeln!(stream, "M 100644 inline {path}").unwrap();
            writeln!(stream, "data {}\n{text}", text.len()).unwrap();
        }
    }

    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

/// Python module number `number`, of about 60 lines. `extra_import` goes between its two imports, so
/// two branches that each pass another one conflict there.
pub fn python_module(number: usize, extra_import: &str) -> GeneratedFile {
    let mut text = format!("import abc\n{extra_import}import sys\n\n");
    for function in 0..19 {
        writeln!(text, "\ndef step_{number}_{function}(value):").unwrap();
        writeln!(text, "    return value * {function} + {number}").unwrap();
    }
    GeneratedFile::new(format!("src/part{}/module{number}.py", number / 100), text)
}
