//! The manifests that a lock file must agree with, such as Cargo.toml or package.json.

use std::collections::BTreeMap;

use globset::{GlobBuilder, GlobMatcher};

/// The merged text of each manifest, by its folder. A folder is given from that of the lock file,
/// as in `""`, `"crates/a"` or `"../common"`.
#[derive(Debug, Default)]
pub struct Manifests<'a>(pub BTreeMap<String, &'a str>);

impl<'a> Manifests<'a> {
    pub(super) fn text_in(&self, folder: &str) -> Option<&'a str> {
        self.0.get(folder).copied()
    }

    /// The folders that a workspace's list of members selects. A pattern that starts with `!` takes
    /// folders out again, and one that is no valid glob selects nothing.
    pub(super) fn matching<'p>(&self, patterns: impl IntoIterator<Item = &'p str>) -> Vec<&str> {
        let mut selected = Vec::new();
        for pattern in patterns {
            let path = pattern.trim_start_matches('!').trim_start_matches("./");
            let Some(glob) = folder_glob(path) else {
                continue;
            };
            if pattern.starts_with('!') {
                selected.retain(|folder| !glob.is_match(folder));
                continue;
            }
            for folder in self.0.keys() {
                // A `*` must not match the `..` of a folder outside the workspace.
                if is_outside(folder) == is_outside(path) && glob.is_match(folder) {
                    selected.push(folder.as_str());
                }
            }
        }
        selected
    }
}

fn folder_glob(pattern: &str) -> Option<GlobMatcher> {
    let glob = GlobBuilder::new(pattern.trim_end_matches('/'))
        .literal_separator(true)
        .build();
    Some(glob.ok()?.compile_matcher())
}

/// Whether `folder` lies outside the folder of the lock file.
pub(super) fn is_outside(folder: &str) -> bool {
    folder.starts_with("..")
}

/// The path of `name` in `folder`, which is empty for the top folder.
pub(super) fn path_in(folder: &str, name: &str) -> String {
    if folder.is_empty() {
        name.to_owned()
    } else {
        [folder, "/", name].concat()
    }
}
