//! One version of a lock file. This is where bytes become the plain text that a [`LockFormat`]
//! works on, and where that text gets its line ends back.

use std::borrow::Cow;

use bstr::ByteSlice;

use super::compare::Pins;
use super::format::LockFormat;
use super::manifests::Manifests;
use super::problems::{LockDefect, ManifestMismatch};

/// One version of a lock file, which is known to be in its format.
#[derive(Debug)]
pub struct LockFile<'a> {
    pub(super) format: &'static dyn LockFormat,
    /// The text without a byte-order mark, and with LF as its line end.
    pub(super) text: Cow<'a, str>,
    pub(super) newline: LockNewline,
    /// See [`LockFormat::dialect`].
    pub dialect: String,
}

/// The line end that a lock file is stored with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LockNewline {
    Lf,
    CrLf,
}

impl LockNewline {
    /// Converts a text whose lines end with LF to this line end.
    pub(super) fn apply(self, text: String) -> Vec<u8> {
        match self {
            Self::Lf => text.into_bytes(),
            Self::CrLf => text.replace('\n', "\r\n").into_bytes(),
        }
    }
}

impl<'a> LockFile<'a> {
    /// Returns `None` if `bytes` are not in this format, or hold conflict markers.
    pub fn read(format: &'static dyn LockFormat, bytes: &'a [u8]) -> Option<Self> {
        let text = bytes.to_str().ok()?.trim_start_matches('\u{feff}');
        if text.starts_with("<<<<<<<") || bytes.contains_str("\n<<<<<<<") {
            return None;
        }
        let (text, newline) = if bytes.contains_str("\r\n") {
            (Cow::Owned(text.replace("\r\n", "\n")), LockNewline::CrLf)
        } else {
            (Cow::Borrowed(text), LockNewline::Lf)
        };
        Some(Self {
            dialect: format.dialect(&text)?.to_owned(),
            format,
            text,
            newline,
        })
    }

    /// The locked versions of each package.
    pub fn pins(&self) -> Pins {
        Pins::new(self.format.pins(&self.text))
    }

    /// See [`LockFormat::format_version`]. It is empty if the file states none.
    pub fn format_version(&self) -> &str {
        self.format.format_version(&self.text).unwrap_or_default()
    }

    /// See [`LockFormat::with_format_version`].
    pub fn with_format_version(&self, version: &str) -> Option<Vec<u8>> {
        let text = self.format.with_format_version(&self.text, version)?;
        Some(self.newline.apply(text))
    }

    /// See [`LockFormat::with_harmless_flaw`].
    pub fn with_harmless_flaw(&self) -> Vec<u8> {
        let text = self.format.with_harmless_flaw(&self.text);
        self.newline.apply(text)
    }

    /// See [`LockFormat::defect`].
    pub fn defect(&self) -> Option<LockDefect> {
        self.format.defect(&self.text)
    }

    /// See [`LockFormat::check_against`].
    pub fn check_against(&self, manifests: &Manifests) -> Result<(), ManifestMismatch> {
        self.format.check_against(&self.text, manifests)
    }
}
