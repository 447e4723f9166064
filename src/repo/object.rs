//! Object ids and the entries of trees and the index.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The id of a commit, tree or blob. It is hexadecimal, of whatever length the repository's hash gives.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct ObjectId(String);

impl ObjectId {
    pub fn parse(hex: impl AsRef<[u8]>) -> Option<Self> {
        Self::try_from(String::from_utf8(hex.as_ref().to_vec()).ok()?).ok()
    }

    /// For a text that is in memory only. No object of the repository has this id.
    pub(super) fn of_text(text: &[u8]) -> Self {
        Self(super::digest(text))
    }

    /// Whether this is the id of a blob of `bytes`. Only SHA-1 is tried, so `false` proves nothing.
    pub fn is_of_blob(&self, bytes: &[u8]) -> bool {
        git2::Oid::hash_object(git2::ObjectType::Blob, bytes)
            .is_ok_and(|id| id.to_string() == self.0)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn short(&self) -> &str {
        &self.0[..7]
    }
}

impl TryFrom<String> for ObjectId {
    type Error = &'static str;

    fn try_from(hex: String) -> Result<Self, Self::Error> {
        let is_id = hex.len() >= 40 && hex.bytes().all(|byte| byte.is_ascii_hexdigit());
        if is_id {
            Ok(Self(hex))
        } else {
            Err("not an object id")
        }
    }
}

impl fmt::Display for ObjectId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// What kind of thing an entry is. It is stored as git writes it, in octal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    #[serde(rename = "100644")]
    File,
    #[serde(rename = "100755")]
    Executable,
    #[serde(rename = "120000")]
    Symlink,
    #[serde(rename = "160000")]
    Submodule,
}

impl Mode {
    pub(super) fn from_bits(bits: u32) -> Option<Self> {
        match bits & 0o170000 {
            0o100000 if bits & 0o100 == 0 => Some(Self::File),
            0o100000 => Some(Self::Executable),
            0o120000 => Some(Self::Symlink),
            0o160000 => Some(Self::Submodule),
            _ => None,
        }
    }

    pub fn octal(self) -> &'static str {
        match self {
            Self::File => "100644",
            Self::Executable => "100755",
            Self::Symlink => "120000",
            Self::Submodule => "160000",
        }
    }

    /// Whether it is a plain file, executable or not.
    pub fn is_regular(self) -> bool {
        matches!(self, Self::File | Self::Executable)
    }
}

/// What a tree or one stage of the index holds at a path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TreeEntry {
    pub mode: Mode,
    pub id: ObjectId,
}

impl TreeEntry {
    /// `None` for a folder, and for the zeros that stand for an absent side in a diff.
    pub(super) fn parse(mode: &[u8], id: &[u8]) -> Option<Self> {
        let bits = u32::from_str_radix(std::str::from_utf8(mode).ok()?, 8).ok()?;
        Some(Self {
            mode: Mode::from_bits(bits)?,
            id: ObjectId::parse(id)?,
        })
    }

    /// A submodule's id names a commit of another repository, so it has no blob.
    pub fn blob(&self) -> Option<&ObjectId> {
        (self.mode != Mode::Submodule).then_some(&self.id)
    }
}
