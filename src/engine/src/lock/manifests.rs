//! The merged manifests that a lock file must agree with.

use std::collections::BTreeMap;

use globset::GlobBuilder;

/// Each manifest's text by its folder, as seen from the lock file's: "", "crates/a", "../common".
#[derive(Debug, Default)]
pub struct Manifests<'a>(pub BTreeMap<String, &'a str>);

impl<'a> Manifests<'a> {
    pub(super) fn text_in(&self, folder: &str) -> Option<&'a str> {
        self.0.get(folder).copied()
    }

    /// The folders that a workspace's list of members selects. `!` deselects.
    pub(super) fn matching<'p>(&self, patterns: impl IntoIterator<Item = &'p str>) -> Vec<&str> {
        let mut selected = Vec::new();
        for pattern in patterns {
            let body = pattern.trim_start_matches('!').trim_start_matches("./");
            let mut builder = GlobBuilder::new(body.trim_end_matches('/'));
            let Ok(glob) = builder.literal_separator(true).build() else {
                continue;
            };
            let glob = glob.compile_matcher();
            if pattern.starts_with('!') {
                selected.retain(|folder| !glob.is_match(folder));
            } else {
                let folders = self.0.keys().map(String::as_str);
                let may_match = |folder: &&str| folder.starts_with("..") == body.starts_with("..");
                selected.extend(
                    folders
                        .filter(may_match)
                        .filter(|folder| glob.is_match(folder)),
                );
            }
        }
        selected
    }
}

/// The path of the manifest `name` in `folder`, for messages.
pub(super) fn path_of(folder: &str, name: &str) -> String {
    format!("{folder}{}{name}", if folder.is_empty() { "" } else { "/" })
}
