//! Git's configuration, read once.

use std::collections::HashMap;

use bstr::ByteSlice;

use super::git::{Git, fields};
use crate::error::Result;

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

    pub fn is_partial_clone(&self) -> bool {
        self.0
            .keys()
            .any(|key| key.ends_with(".promisor") || key == "extensions.partialclone")
    }
}
