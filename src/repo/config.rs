//! Git's configuration. It is read once, when the repository is opened.

use std::collections::HashMap;
use std::path::PathBuf;

use bstr::ByteSlice;

use super::Repo;
use super::git::{Git, fields};
use crate::error::Result;

/// Every setting that applies to the repository. Of a key that is set twice, the last value counts.
pub struct Config(HashMap<String, String>);

impl Config {
    pub(super) fn read(git: &Git) -> Result<Self> {
        let listing = git.call(["config", "--list", "-z"]).output()?;
        let settings = fields(&listing).map(|setting| {
            // A key with no value means true.
            let (key, value) = setting.split_once_str("\n").unwrap_or((setting, b"true"));
            (
                key.to_str_lossy().into_owned(),
                value.to_str_lossy().into_owned(),
            )
        });
        Ok(Self(settings.collect()))
    }

    /// `key` is in lower case, as git lists it.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    /// A boolean setting. `default` is what git assumes when it is not set.
    pub fn is_on(&self, key: &str, default: bool) -> bool {
        self.get(key).map_or(default, |value| {
            !matches!(&*value.to_lowercase(), "" | "0" | "false" | "no" | "off")
        })
    }

    pub fn remotes(&self) -> Vec<&str> {
        self.0
            .keys()
            .filter_map(|key| key.strip_prefix("remote.")?.strip_suffix(".url"))
            .collect()
    }

    pub fn tracks_executable_bit(&self) -> bool {
        cfg!(unix) && self.is_on("core.filemode", true)
    }

    /// How many hexadecimal digits an object id has.
    pub fn object_id_length(&self) -> usize {
        match self.get("extensions.objectformat") {
            Some("sha256") => 64,
            _ => 40,
        }
    }

    pub fn is_partial_clone(&self) -> bool {
        self.0
            .keys()
            .any(|key| key.ends_with(".promisor") || key == "extensions.partialclone")
    }

    /// Whether this is a partial clone that can lack trees, and not only blobs.
    pub fn may_lack_trees(&self) -> bool {
        let mut settings = self.0.iter();
        settings.any(|(key, filter)| {
            key.ends_with(".partialclonefilter") && !filter.starts_with("blob:")
        })
    }
}

impl Repo {
    /// Sets `key` in this repository's own configuration, or with `None` removes it.
    pub fn set_config(&self, key: &str, value: Option<&str>) -> Result<()> {
        match value {
            Some(value) => self.insist(&["config", "--local", key, value]),
            // It fails if the key is not there, which is as good.
            None => self
                .attempt(&["config", "--local", "--unset-all", key], "")
                .map(drop),
        }
    }

    /// Where git looks for hooks, by `core.hooksPath` if that is set.
    pub fn hooks_folder(&self) -> Result<PathBuf> {
        Ok(self
            .git
            .call(["rev-parse", "--path-format=absolute", "--git-path", "hooks"])
            .output()?
            .trim_end()
            .to_path_lossy()
            .into_owned())
    }
}
