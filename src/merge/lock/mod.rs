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
#[cfg(test)]
mod tests;
mod version;

use std::borrow::Cow;
use std::fmt::Debug;

use bstr::ByteSlice;

pub use compare::{Comparison, Package, Pins, Setback, compare};
pub use manifests::Manifests;

use super::{Side, Sides};

/// One kind of lock file. Its texts have no byte-order mark and end their lines with LF.
pub trait Format: Debug + Sync {
    /// Which generation of the format `text` is in; `None` if it is not in this format at all.
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str>;

    /// Whether texts of different dialects can be merged all the same.
    fn mixes_dialects(&self) -> bool {
        false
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
    fn vouch(&self, _text: &str, _manifests: &Manifests) -> Result<(), String> {
        Err("only the package manager can check this format".to_owned())
    }
}

/// One version of a lock file.
#[derive(Debug)]
pub struct Lock<'a> {
    format: &'static dyn Format,
    text: Cow<'a, str>,
    has_crlf: bool,
    pub dialect: String,
}

impl<'a> Lock<'a> {
    /// `None` if `bytes` are not in this format, or hold conflict markers.
    pub fn read(format: &'static dyn Format, bytes: &'a [u8]) -> Option<Self> {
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

    pub fn defect(&self) -> Option<String> {
        self.format.defect(&self.text)
    }

    pub fn vouch(&self, manifests: &Manifests) -> Result<(), String> {
        self.format.vouch(&self.text, manifests)
    }
}

#[derive(Debug)]
pub struct Seed {
    pub bytes: Vec<u8>,
    pub dialect: String,
    /// Why the merge is not complete, if it is not.
    pub doubts: Vec<String>,
    /// Set if the seed is this side whole, since the other is in another dialect.
    pub only_side: Option<Side>,
}

pub fn merge(base: Option<&Lock>, ours: &Lock, theirs: &Lock) -> Seed {
    let format = ours.format;
    let mixes_with_ours = |other: &&Lock| other.dialect == ours.dialect || format.mixes_dialects();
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
    let text = if has_crlf {
        text.replace('\n', "\r\n")
    } else {
        text
    };
    let leader = match base {
        Some(base) if base.dialect == ours.dialect => theirs,
        _ => ours,
    };
    Seed {
        bytes: text.into_bytes(),
        dialect: leader.dialect.clone(),
        doubts,
        only_side,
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
