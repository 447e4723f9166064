//! Lock files as lists of entries: merged entry by entry, and compared package by package.
//!
//! The merge gives a *seed*, from which the package manager starts so that it has no reason to move
//! either side's pins. A seed is the final result only where its format can vouch for it.

mod compare;
mod entries;
pub mod formats;
mod hoisted;
mod manifests;
mod npm_range;
mod outline;
mod precedence;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fmt::Debug;

use bstr::ByteSlice;

pub use compare::{Comparison, Downgrade, PackageVersions, Pins, compare};
pub use manifests::Manifests;

use super::{Side, Sides};

/// One kind of lock file. Its texts have no byte-order mark and end their lines with LF.
pub trait LockFormat: Debug + Sync {
    /// Which generation of the format `text` is in; `None` if it is not in this format at all.
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str>;

    /// Whether texts of different dialects can be merged all the same.
    fn mixes_dialects(&self) -> bool {
        false
    }

    /// What `text` records of the version of its format, or else of the tool that wrote it. Tools
    /// raise this unasked, after which a colleague's older tool may not read the file.
    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        self.dialect(text)
    }

    /// `text` in another format version, where that takes no knowledge that only the tool has.
    fn with_format_version(&self, _text: &str, _version: &str) -> Option<String> {
        None
    }

    /// `text` with a harmless flaw that its package manager corrects whenever it works on the file.
    /// Many write nothing when they find a file in order, and also when a setting forbids it. With
    /// the flaw, a file that is not written is always of the second kind.
    ///
    /// A blank line will do for a tool that compares texts, or writes in any case.
    fn with_harmless_flaw(&self, text: &str) -> String {
        format!("{text}\n\n")
    }

    /// The name and version of every package.
    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)>;

    /// The base may be empty. Whatever had to be guessed goes into `doubts`.
    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<String>) -> String;

    /// A contradiction within `text`, of a kind that its package manager lets pass.
    fn defect(&self, _text: &str) -> Option<String> {
        None
    }

    /// Whether `text` is all that the manifests ask for, or why that is not certain.
    fn check_against(&self, _text: &str, _manifests: &Manifests) -> Result<(), String> {
        Err("only the package manager can check this format".to_owned())
    }
}

/// One version of a lock file.
#[derive(Debug)]
pub struct LockFile<'a> {
    format: &'static dyn LockFormat,
    text: Cow<'a, str>,
    has_crlf: bool,
    pub dialect: String,
}

impl<'a> LockFile<'a> {
    /// `None` if `bytes` are not in this format, or hold conflict markers.
    pub fn read(format: &'static dyn LockFormat, bytes: &'a [u8]) -> Option<Self> {
        let text = bytes.to_str().ok()?.trim_start_matches('\u{feff}');
        if text.starts_with("<<<<<<<") || bytes.contains_str("\n<<<<<<<") {
            return None;
        }
        let has_crlf = bytes.contains_str("\r\n");
        let text = if has_crlf {
            Cow::Owned(text.replace("\r\n", "\n"))
        } else {
            Cow::Borrowed(text)
        };
        Some(Self {
            dialect: format.dialect(&text)?.to_owned(),
            format,
            text,
            has_crlf,
        })
    }

    pub fn pins(&self) -> Pins {
        Pins::new(self.format.pins(&self.text))
    }

    /// Empty if the file states none.
    pub fn format_version(&self) -> &str {
        self.format.format_version(&self.text).unwrap_or_default()
    }

    /// See [`LockFormat::with_format_version`].
    pub fn with_format_version(&self, version: &str) -> Option<Vec<u8>> {
        let text = self.format.with_format_version(&self.text, version)?;
        Some(with_line_ends(text, self.has_crlf))
    }

    /// See [`LockFormat::with_harmless_flaw`].
    pub fn with_harmless_flaw(&self) -> Vec<u8> {
        with_line_ends(self.format.with_harmless_flaw(&self.text), self.has_crlf)
    }

    pub fn defect(&self) -> Option<String> {
        self.format.defect(&self.text)
    }

    pub fn check_against(&self, manifests: &Manifests) -> Result<(), String> {
        self.format.check_against(&self.text, manifests)
    }
}

/// The merge of a lock file, from which its package manager starts.
#[derive(Debug)]
pub struct Seed {
    pub bytes: Vec<u8>,
    pub dialect: String,
    /// The one that the result must have.
    pub format_version: String,
    /// Why the merge is not complete, if it is not.
    pub doubts: Vec<String>,
    /// Set if the seed is this side whole, since the other is in another dialect.
    pub only_side: Option<Side>,
}

pub fn merge(base: Option<&LockFile>, ours: &LockFile, theirs: &LockFile) -> Seed {
    let format = ours.format;
    let mixes_with_ours =
        |other: &&LockFile| other.dialect == ours.dialect || format.mixes_dialects();
    let base_in_our_dialect = base.filter(mixes_with_ours);
    let mut doubts = Vec::new();
    let (text, only_side) = if mixes_with_ours(&theirs) {
        let base = base_in_our_dialect.map_or("", |base| &base.text);
        let texts = Sides::new(base, &ours.text, &theirs.text);
        (format.merge(texts, &mut doubts), None)
    } else {
        doubts.push("the sides use different versions of the format".to_owned());
        match base_in_our_dialect {
            Some(_) => (theirs.text.to_string(), Some(Side::Theirs)),
            None => (ours.text.to_string(), Some(Side::Ours)),
        }
    };
    let has_crlf = match base {
        Some(base) if base.has_crlf == ours.has_crlf => theirs.has_crlf,
        _ => ours.has_crlf,
    };
    let leader = match base {
        Some(base) if base.dialect == ours.dialect => theirs,
        _ => ours,
    };
    Seed {
        bytes: with_line_ends(text, has_crlf),
        format_version: merged_format_version(base, ours, theirs, only_side).to_owned(),
        dialect: leader.dialect.clone(),
        doubts,
        only_side,
    }
}

/// That of the side that changed it, or the higher if both did.
fn merged_format_version<'a>(
    base: Option<&'a LockFile>,
    ours: &'a LockFile,
    theirs: &'a LockFile,
    only_side: Option<Side>,
) -> &'a str {
    let versions = Sides::new(base, Some(ours), Some(theirs));
    let versions = versions.map(|lock| lock.map(LockFile::format_version));
    match only_side.or_else(|| precedence::choose(versions)) {
        Some(Side::Theirs) => theirs.format_version(),
        Some(Side::Ours) | None => ours.format_version(),
    }
}

fn with_line_ends(text: String, has_crlf: bool) -> Vec<u8> {
    if has_crlf {
        text.replace('\n', "\r\n").into_bytes()
    } else {
        text.into_bytes()
    }
}

/// [`Sides::map`] on several cores, for versions of many megabytes.
pub fn in_parallel<T: Send, U: Send>(sides: Sides<T>, convert: impl Fn(T) -> U + Sync) -> Sides<U> {
    let Sides { base, ours, theirs } = sides;
    let (base, (ours, theirs)) = rayon::join(
        || convert(base),
        || rayon::join(|| convert(ours), || convert(theirs)),
    );
    Sides::new(base, ours, theirs)
}
