//! Merges three versions of a lock file into the seed that its package manager starts from.
//!
//! The format merges the entries. This file decides what concerns the file as a whole: its dialect,
//! its format version and its line ends.

use super::file::LockFile;
use super::precedence;
use super::problems::SeedDoubt;
use crate::{Side, Sides};

/// The merge of a lock file, from which its package manager starts.
#[derive(Debug)]
pub struct Seed {
    pub bytes: Vec<u8>,
    /// The dialect that the result must have.
    pub dialect: String,
    /// The format version that the result must have.
    pub format_version: String,
    /// What the merge had to guess. It is complete if there is nothing here.
    pub doubts: Vec<SeedDoubt>,
    /// Set if the seed is this side's whole file, because the other side is in another dialect.
    pub only_side: Option<Side>,
}

/// Merges a lock file. There is no `base` if both sides added the file, or if it cannot be read.
pub fn merge(base: Option<&LockFile>, ours: &LockFile, theirs: &LockFile) -> Seed {
    let usable_base = base.filter(|base| can_be_merged(ours, base));
    let only_side = if can_be_merged(ours, theirs) {
        None
    } else if usable_base.is_some() {
        // Ours is still in the dialect of the base, so it is theirs that changed the dialect.
        Some(Side::Theirs)
    } else {
        Some(Side::Ours)
    };

    let base_text = usable_base.map_or("", |base| &base.text);
    let texts = Sides::new(base_text, &ours.text, &theirs.text);
    let mut doubts = Vec::new();
    let text = match only_side {
        None => ours.format.merge(texts, &mut doubts),
        Some(side) => {
            doubts.push(SeedDoubt::DifferentDialects);
            texts.side(side).to_string()
        }
    };

    let newline = changed_value(base.map(|base| base.newline), ours.newline, theirs.newline);
    let base_dialect = base.map(|base| &base.dialect);
    Seed {
        bytes: newline.apply(text),
        dialect: changed_value(base_dialect, &ours.dialect, &theirs.dialect).clone(),
        format_version: merged_format_version(base, ours, theirs, only_side).to_owned(),
        doubts,
        only_side,
    }
}

fn can_be_merged(one: &LockFile, other: &LockFile) -> bool {
    one.dialect == other.dialect || one.format.mixes_dialects()
}

/// Our value, unless we left it as it was in the base.
fn changed_value<T: PartialEq>(base: Option<T>, ours: T, theirs: T) -> T {
    if base.as_ref() == Some(&ours) {
        theirs
    } else {
        ours
    }
}

/// The format version of the side that changed it, or the higher one if both did.
fn merged_format_version<'a>(
    base: Option<&'a LockFile>,
    ours: &'a LockFile,
    theirs: &'a LockFile,
    only_side: Option<Side>,
) -> &'a str {
    let files = Sides::new(base, Some(ours), Some(theirs));
    let versions = files.map(|file| file.map(LockFile::format_version));
    match only_side.or_else(|| precedence::choose(versions)) {
        Some(Side::Theirs) => theirs.format_version(),
        Some(Side::Ours) | None => ours.format_version(),
    }
}
