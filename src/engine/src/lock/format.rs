//! The trait that each kind of lock file implements.

use std::fmt::Debug;

use super::manifests::Manifests;
use super::problems::{LockDefect, ManifestMismatch, SeedDoubt};
use crate::Sides;

/// The dialect of a format whose generations can all be merged with each other.
pub const ONLY_DIALECT: &str = "";

/// One kind of lock file, such as Cargo.lock or yarn.lock.
///
/// The texts that these methods get have no byte-order mark, and their lines end with LF.
pub trait LockFormat: Debug + Sync {
    /// Which dialect `text` is in, or `None` if it is not in this format at all.
    ///
    /// A dialect is a generation of the format that is too different from the others to be merged
    /// with them, such as that of Yarn 1. One dialect may span several format versions.
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str>;

    /// Whether texts of different dialects can be merged all the same.
    fn mixes_dialects(&self) -> bool {
        false
    }

    /// The version of the format that `text` states, or else the version of the tool that wrote it.
    ///
    /// Package managers raise this without being asked, and then a colleague's older tool may be
    /// unable to read the file.
    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        self.dialect(text)
    }

    /// Converts `text` to another format version. `None` if only the package manager could.
    fn with_format_version(&self, _text: &str, _version: &str) -> Option<String> {
        None
    }

    /// Adds a harmless flaw to `text`, which its package manager corrects whenever it writes.
    ///
    /// A package manager may leave a file alone for two reasons: the file is in order, or a setting
    /// forbids writing it. The flaw rules out the first, so the caller can detect the second.
    ///
    /// The default adds blank lines. That is enough for a tool that compares texts or always writes.
    fn with_harmless_flaw(&self, text: &str) -> String {
        format!("{text}\n\n")
    }

    /// The name and the version of every locked package.
    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)>;

    /// Merges three versions, of which the base may be empty. Each guess is added to `doubts`.
    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String;

    /// Looks for a contradiction within `text` that its package manager would not notice.
    fn defect(&self, _text: &str) -> Option<LockDefect> {
        None
    }

    /// Checks, without the package manager, that `text` holds exactly what the manifests ask for.
    fn check_against(&self, _text: &str, _manifests: &Manifests) -> Result<(), ManifestMismatch> {
        Err(ManifestMismatch::UnsupportedFormat)
    }
}
