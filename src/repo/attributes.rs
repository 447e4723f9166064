//! The git attributes that bear on merging a file.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use bstr::ByteSlice;

use super::Repo;
use super::git::{Git, fields};
use crate::error::{Context, Result};
use crate::path::RepoPath;

/// A size outside this is taken for a mistake. It would make markers that nobody can read.
const MARKER_SIZES: RangeInclusive<usize> = 1..=4096;

/// How the `merge` attribute tells git to merge a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum MergeAttribute {
    #[default]
    Text,
    /// `binary`, `-merge` or `merge=binary`.
    Binary,
    /// A merge driver of this name, such as `union`.
    Driver(String),
}

/// What `.gitattributes` says about one path.
#[derive(Clone, Debug, Default)]
pub struct Attributes {
    pub merge: MergeAttribute,
    /// `linguist-generated`, where it is set or unset.
    pub generated: Option<bool>,
    /// `conflict-marker-size`, where it is set.
    pub marker_size: Option<usize>,
    /// The clean and smudge filter. The stages of such a file hold pointers or ciphertext.
    pub filter: Option<String>,
    /// Whether the bytes in the work tree may differ from those of the blob.
    pub is_converted: bool,
}

impl Attributes {
    fn set(&mut self, name: &[u8], value: &str) {
        match (name, value) {
            (b"merge", "unset" | "binary") => self.merge = MergeAttribute::Binary,
            (b"merge", "set" | "text") => {}
            (b"merge", driver) => self.merge = MergeAttribute::Driver(driver.to_owned()),
            (b"linguist-generated", value) => {
                self.generated = Some(!matches!(value, "unset" | "false"))
            }
            (b"conflict-marker-size", size) => {
                self.marker_size = size.parse().ok().filter(|size| MARKER_SIZES.contains(size))
            }
            (_, "unset") => {}
            (b"filter", filter) => {
                self.filter = Some(filter.to_owned());
                self.is_converted = true;
            }
            (b"text" | b"crlf" | b"eol" | b"ident" | b"working-tree-encoding", _) => {
                self.is_converted = true
            }
            _ => {}
        }
    }
}

impl Repo {
    /// The attributes of each of `paths`, in order. Git is asked about a path only once.
    pub fn attributes(&self, paths: &[&RepoPath]) -> Result<Vec<Attributes>> {
        let mut known = self.attributes.borrow_mut();
        let new: Vec<&RepoPath> = paths
            .iter()
            .copied()
            .filter(|path| !known.contains_key(*path))
            .collect();
        known.extend(
            new.iter()
                .map(|&path| path.clone())
                .zip(self.ask_attributes(&new)?),
        );
        Ok(paths
            .iter()
            .map(|path| known.get(*path).cloned().unwrap_or_default())
            .collect())
    }

    /// A git that reads `.gitattributes` files, even in a bare repository.
    ///
    /// Git before 2.43 cannot be told to read them from a commit, but every version reads them from
    /// a work tree. So a bare repository is lent one that holds nothing else.
    pub(super) fn git_with_attributes(&self) -> Result<Git> {
        if !self.is_bare() {
            return Ok(self.git.clone());
        }
        let folder = match self.attribute_files.get() {
            Some(folder) => folder.path(),
            None => {
                let folder = self.write_attribute_files()?;
                self.attribute_files.get_or_init(|| folder).path()
            }
        };
        Ok(self
            .git
            .with_env("GIT_DIR", &self.git_dir)
            .with_env("GIT_WORK_TREE", folder)
            .in_folder(folder))
    }

    fn write_attribute_files(&self) -> Result<tempfile::TempDir> {
        let folder = tempfile::tempdir().cannot("make a scratch folder")?;
        let [Some(head)] = self.lookup(["HEAD"])? else {
            return Ok(folder);
        };
        let mut files = self.tree(&head)?;
        files.retain(|(path, entry)| {
            path.file_name() == b".gitattributes" && path.is_safe() && entry.mode.is_regular()
        });
        let blobs = self.blobs(files.iter().filter_map(|(_, entry)| entry.blob()))?;
        for (path, entry) in &files {
            let text = blobs.get(&entry.id).unwrap_or_default();
            std::fs::create_dir_all(path.folder().under(folder.path()))
                .and_then(|()| std::fs::write(path.under(folder.path()), text))
                .cannot("write a scratch file")?;
        }
        Ok(folder)
    }

    fn ask_attributes(&self, paths: &[&RepoPath]) -> Result<Vec<Attributes>> {
        if paths.is_empty() {
            return Ok(Vec::new());
        }
        let answer = self
            .git_with_attributes()?
            .call(["check-attr", "--all", "-z", "--stdin"])
            .input_paths(paths.iter().copied())
            .output()?;
        let unspecified = Attributes {
            is_converted: self.config.is_on("core.autocrlf", false),
            ..Attributes::default()
        };
        let mut found: HashMap<&[u8], Attributes> = HashMap::new();
        let mut fields = fields(&answer);
        while let (Some(path), Some(name), Some(value)) =
            (fields.next(), fields.next(), fields.next())
        {
            found
                .entry(path)
                .or_insert_with(|| unspecified.clone())
                .set(name, &value.to_str_lossy());
        }
        Ok(paths
            .iter()
            .map(|path| found.get(path.as_bytes()).unwrap_or(&unspecified).clone())
            .collect())
    }
}
