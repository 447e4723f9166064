//! Finding the files that the output of a failed check complains about.
//!
//! Every compiler, linter and test runner has a format of its own, so none of them is parsed. A
//! word counts if it is the name of a tracked file and its line reads like a complaint.

use std::collections::BTreeMap;

use crate::path::RepoPath;

/// One broken import can fail in every file, and the first few are enough to find it.
const MAX_LOCATIONS: usize = 20;

/// What tools put between a file's name and a line number, longest first where two start alike.
const BEFORE_LINE_NUMBER: [&str; 5] = [":[", ":line ", ":", "(", "\", line "];

/// A place that a check complains about.
pub struct FailureLocation<'a> {
    pub path: &'a RepoPath,
    /// Counted from 1. It is 1 if the output names no line.
    pub line: usize,
}

/// How serious one line of output says that it is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LineSeverity {
    Error,
    Warning,
    Unstated,
}

impl LineSeverity {
    fn of(line: &str, previous: Self) -> Self {
        let line = line.to_lowercase();
        // rustc and its like put the place on the line below the severity, after an arrow.
        let continues_warning = previous == Self::Warning && line.trim_start().starts_with("-->");
        if line.contains("error") || line.contains("fail") {
            Self::Error
        } else if line.contains("warning") || continues_warning {
            Self::Warning
        } else {
            Self::Unstated
        }
    }
}

/// The tracked files that `output` complains about, each with the first line that it names.
/// `root` is the absolute path of the work tree.
pub fn locations_in<'a>(
    output: &str,
    root: &str,
    tracked: &'a [RepoPath],
) -> Vec<FailureLocation<'a>> {
    let files = FilesByName::new(tracked);
    let mut locations: Vec<FailureLocation> = Vec::new();
    let mut severity = LineSeverity::Unstated;
    for line in output.replace(root, "").replace('\\', "/").lines() {
        severity = LineSeverity::of(line, severity);
        if severity == LineSeverity::Warning {
            continue;
        }
        for word in line.split(ends_file_name) {
            let Some(path) = files.find(word) else {
                continue;
            };
            let line_number = line_number_after(word, line);
            // eslint prints a file's name on a line of its own, above the complaints.
            let is_heading = line.trim() == word;
            let is_complaint =
                line_number.is_some() || severity == LineSeverity::Error || is_heading;
            let is_new = locations.iter().all(|known| known.path != path);
            if is_complaint && is_new && locations.len() < MAX_LOCATIONS {
                let line = line_number.unwrap_or(1).max(1);
                locations.push(FailureLocation { path, line });
            }
        }
    }
    locations
}

fn ends_file_name(character: char) -> bool {
    character.is_whitespace() || "\"'`()[]:,".contains(character)
}

fn line_number_after(file_name: &str, line: &str) -> Option<usize> {
    let (_, rest) = line.split_once(file_name)?;
    let rest = BEFORE_LINE_NUMBER
        .iter()
        .find_map(|lead| rest.strip_prefix(lead))?;
    let digits = rest
        .split(|character: char| !character.is_ascii_digit())
        .next()?;
    digits.parse().ok()
}

/// The tracked files, by the last part of their paths.
struct FilesByName<'a>(BTreeMap<&'a [u8], Vec<&'a RepoPath>>);

impl<'a> FilesByName<'a> {
    fn new(tracked: &'a [RepoPath]) -> Self {
        let mut by_name = BTreeMap::<&[u8], Vec<&RepoPath>>::new();
        for path in tracked {
            by_name.entry(path.file_name()).or_default().push(path);
        }
        Self(by_name)
    }

    /// The file that `word` names, if there is exactly one.
    fn find(&self, word: &str) -> Option<&'a RepoPath> {
        let written = word.trim_start_matches("./").trim_start_matches('/');
        let file_name = written.rsplit('/').next()?;
        let candidates = self.0.get(file_name.as_bytes())?;
        if let Some(exact) = candidates
            .iter()
            .find(|path| path.as_bytes() == written.as_bytes())
        {
            return Some(exact);
        }
        // A tool that runs in a subfolder names files from there.
        let ending = format!("/{written}");
        let mut in_subfolders = candidates
            .iter()
            .filter(|path| path.as_bytes().ends_with(ending.as_bytes()));
        match (in_subfolders.next(), in_subfolders.next()) {
            (Some(only), None) => Some(only),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failures_point_to_files_and_passing_mentions_do_not() {
        let tracked = [
            "src/a.rs",
            "src/b.rs",
            "web/c.ts",
            "d.py",
            "e.py",
            "f.js",
            "pkg/g_test.go",
        ]
        .map(RepoPath::new);
        let output = "warning: unused\n --> src/a.rs:1:1\nerror[E0425]: no `x`\n --> src/b.rs:7:5\nc.ts(3,9): error TS2304\n  File \"/repo/d.py\", line 12, in f\ne.py ....\n/repo/f.js\n    g_test.go:40: got 1\n";
        let places: Vec<String> = locations_in(output, "/repo", &tracked)
            .iter()
            .map(|found| format!("{}:{}", found.path, found.line))
            .collect();
        assert_eq!(
            places,
            [
                "src/b.rs:7",
                "web/c.ts:3",
                "d.py:12",
                "f.js:1",
                "pkg/g_test.go:40"
            ]
        );
    }
}
