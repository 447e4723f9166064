//! Lists of globs, which mean what the same lines would mean in a `.gitignore`.
//!
//! ```text
//! *.lock          a file or folder of this name, at any depth
//! /AUTHORS        only at the root
//! docs/           everything in a folder called docs
//! !docs/api/**    but not these
//! ```

mod syntax;
#[cfg(test)]
mod tests;

use globset::{Candidate, GlobSet, GlobSetBuilder};

pub use syntax::literal_glob;

use crate::error::{Error, Result};
use crate::path::RepoPath;

/// A list of patterns that select paths. One that starts with `!` takes paths out again.
#[derive(Clone, Debug, Default)]
pub struct Globs {
    patterns: Vec<String>,
    /// Two globs for each pattern: one for the name itself, and then one for whatever is under it.
    set: GlobSet,
}

/// The patterns that match one path, by their positions in the list.
#[derive(Default)]
struct MatchingPatterns {
    /// Those that match the path itself.
    itself: Vec<usize>,
    /// Those that match a folder above it.
    folder_above: Vec<usize>,
}

impl Globs {
    pub fn new(patterns: Vec<String>) -> Result<Self> {
        let mut set = GlobSetBuilder::new();
        for pattern in &patterns {
            let compiled = syntax::compile(pattern)?;
            set.add(compiled.itself).add(compiled.contents);
        }
        let set = set.build().map_err(|cause| {
            Error::new(format!("these globs are too complex: {}", cause.kind()))
        })?;
        Ok(Self { patterns, set })
    }

    /// The patterns as they were written.
    pub fn patterns(&self) -> &[String] {
        &self.patterns
    }

    pub fn matches(&self, path: &RepoPath) -> bool {
        self.matching(path).is_some()
    }

    /// The last pattern that selects the file `path`, by its own name or by that of a folder above.
    ///
    /// This differs from git in one way. Git cannot take a file out of a folder that is selected,
    /// nor take a folder's files out by naming the folder. Here a later `!` does both.
    pub fn matching(&self, path: &RepoPath) -> Option<&str> {
        if self.patterns.is_empty() {
            return None;
        }
        let found = self.patterns_matching(path);
        let last = *found.itself.iter().chain(&found.folder_above).max()?;
        for (index, pattern) in self.patterns[..=last].iter().enumerate().rev() {
            let names_file = found.itself.contains(&index) && !pattern.ends_with('/');
            let names_folder = found.folder_above.contains(&index);
            if is_negated(pattern) {
                // `!gen` takes out all that is in the folder, and `!gen/*` only what is directly in it.
                if names_file || (names_folder && !ends_in_wildcard(pattern)) {
                    return None;
                }
            } else if names_file || (names_folder && self.folder_stays_selected(path, index)) {
                return Some(pattern);
            }
        }
        None
    }

    /// Whether, among the folders above `path` that the pattern at `index` matches, there is one that
    /// no later `!` takes out again. The pattern must match at least one of those folders.
    fn folder_stays_selected(&self, path: &RepoPath, index: usize) -> bool {
        if !self.patterns[index..].iter().any(|later| is_negated(later)) {
            return true;
        }
        let mut folders = path.folders().filter(|folder| !folder.is_root());
        folders.any(|folder| {
            let found = self.patterns_matching(&folder).itself;
            let is_taken_out = found
                .iter()
                .any(|&other| other > index && is_negated(&self.patterns[other]));
            found.contains(&index) && !is_taken_out
        })
    }

    fn patterns_matching(&self, path: &RepoPath) -> MatchingPatterns {
        let mut found = MatchingPatterns::default();
        let candidate = Candidate::from_bytes(path.as_bytes());
        for glob in self.set.matches_candidate(&candidate) {
            let pattern = glob / 2;
            match glob % 2 {
                0 => found.itself.push(pattern),
                _ => found.folder_above.push(pattern),
            }
        }
        found
    }
}

fn is_negated(pattern: &str) -> bool {
    pattern.starts_with('!')
}

fn ends_in_wildcard(pattern: &str) -> bool {
    let last_name = pattern.rsplit('/').next().unwrap_or_default();
    last_name.contains(['*', '?'])
}
