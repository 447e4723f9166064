//! How a text is stored, as opposed to what it says: its encoding, its byte-order mark, its line
//! ends and its final newline.
//!
//! These are made the same in all three versions before a merge, so that they cause no conflicts,
//! and are restored in the result. Encodings that keep ASCII as it is, such as Latin-1 and
//! Shift-JIS, need no conversion.

use std::borrow::Cow;

use bstr::ByteSlice;

use crate::Sides;
use crate::text::{LineEnd, count_line_ends, has_open_last_line, is_binary, without_line_end};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The encoding of a file, as far as its byte-order mark tells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// There is no byte-order mark, and the bytes are merged as they are.
    #[default]
    Bytes,
    /// UTF-8 with a byte-order mark.
    MarkedUtf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// The encoding of a text, and the text in UTF-8 without its byte-order mark. Bytes that only
    /// start like UTF-16, but are not valid text in it, stay as they are.
    pub fn decode(bytes: &[u8]) -> (Self, Cow<'_, [u8]>) {
        let (encoding, codec, rest) = match bytes {
            [0xFF, 0xFE, rest @ ..] => (Self::Utf16Le, encoding_rs::UTF_16LE, rest),
            [0xFE, 0xFF, rest @ ..] => (Self::Utf16Be, encoding_rs::UTF_16BE, rest),
            [0xEF, 0xBB, 0xBF, rest @ ..] => return (Self::MarkedUtf8, rest.into()),
            _ => return (Self::Bytes, bytes.into()),
        };
        match codec.decode_without_bom_handling_and_without_replacement(rest) {
            Some(text) if !text.contains('\0') => (encoding, text.into_owned().into_bytes().into()),
            _ => (Self::Bytes, bytes.into()),
        }
    }

    /// Undoes [`Self::decode`].
    pub fn encode(self, text: Vec<u8>) -> Vec<u8> {
        match self {
            Self::Bytes => text,
            Self::MarkedUtf8 => [BYTE_ORDER_MARK.as_bytes(), &text].concat(),
            Self::Utf16Le => encode_utf_16(&text, u16::to_le_bytes),
            Self::Utf16Be => encode_utf_16(&text, u16::to_be_bytes),
        }
    }

    fn is_utf_16(self) -> bool {
        matches!(self, Self::Utf16Le | Self::Utf16Be)
    }
}

fn encode_utf_16(text: &[u8], to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    BYTE_ORDER_MARK
        .encode_utf16()
        .chain(text.to_str_lossy().encode_utf16())
        .flat_map(to_bytes)
        .collect()
}

/// Whether the engine can merge these bytes: git takes them for text, or they are UTF-16 with a
/// byte-order mark.
pub fn is_text(bytes: &[u8]) -> bool {
    if !is_binary(bytes) {
        return true;
    }
    let (encoding, _) = Encoding::decode(bytes);
    encoding.is_utf_16()
}

/// A text without its byte-order mark, and in UTF-8 if it was UTF-16.
pub fn decoded(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (_, text) = Encoding::decode(bytes);
    text
}

/// The encoding that the merge of three texts should have, and the three texts decoded.
pub fn decode_all(texts: Sides<&[u8]>) -> (Encoding, Sides<Cow<'_, [u8]>>) {
    let decoded = texts.map(Encoding::decode);
    let encodings = decoded.as_ref().map(|(encoding, _)| *encoding);
    let decoded = decoded.map(|(_, text)| text);
    let encoding = encodings.trivial().unwrap_or(encodings.ours);

    // A version in an unknown legacy encoding cannot be converted to UTF-16.
    let versions = decoded.as_ref().into_array();
    if encoding.is_utf_16() && !versions.iter().all(|text| text.is_utf8()) {
        return (Encoding::Bytes, texts.map(Cow::from));
    }
    (encoding, decoded)
}

/// Whether one text has non-ASCII characters in UTF-8, and the other has some in a legacy encoding.
pub fn mixes_encodings(one: &[u8], other: &[u8]) -> bool {
    !one.is_ascii() && !other.is_ascii() && one.is_utf8() != other.is_utf8()
}

/// Gives all three versions the same line ends, unless one of them mixes both kinds. It returns
/// whether only one side had converted the file, so that the other side was converted here.
pub fn unify_line_ends(texts: &mut Sides<Cow<[u8]>>) -> bool {
    let Some(ends) = texts.as_ref().try_map(|text| uniform_line_end(text)) else {
        return false;
    };
    let has_line_ends = texts.as_ref().map(|text| text.contains(&b'\n'));
    let sides_differ = ends.ours != ends.theirs;
    if sides_differ && !(has_line_ends.ours && has_line_ends.theirs) {
        // A side without any line end has not converted anything.
        return false;
    }
    let wanted = match ends.trivial() {
        Some(merged) if has_line_ends.base => merged,
        _ => ends.ours,
    };
    for (text, end) in each_mut(texts).zip(ends).into_array() {
        if end != wanted {
            *text = text.replace(end.bytes(), wanted.bytes()).into();
        }
    }
    sides_differ
}

/// Another version of a file in the form that the rules see: decoded, with `line_end` unless it
/// mixes both kinds, and with a final newline.
pub fn evened_out(version: &[u8], line_end: LineEnd) -> Cow<'_, [u8]> {
    let mut text = decoded(version);
    if let Some(own) = uniform_line_end(&text)
        && own != line_end
    {
        text = text.replace(own.bytes(), line_end.bytes()).into();
    }
    if has_open_last_line(&text) {
        line_end.close(text.to_mut());
    }
    text
}

/// The line end of a text, unless it has both kinds.
fn uniform_line_end(text: &[u8]) -> Option<LineEnd> {
    match text.find_iter("\r\n").count() {
        0 => Some(LineEnd::Lf),
        crlf_count if crlf_count == count_line_ends(text) => Some(LineEnd::CrLf),
        _ => None,
    }
}

/// Gives each version a final newline, so that the rules can treat every line alike. It returns
/// whether the merged text must have its final newline removed again by [`reopen_last_line`].
pub fn close_last_lines(texts: &mut Sides<Cow<[u8]>>) -> bool {
    let was_open = texts.as_ref().map(|text| has_open_last_line(text));
    let line_end = LineEnd::merged(texts.as_ref().map(|text| &**text));
    for text in each_mut(texts).into_array() {
        // Only a text that changes is copied.
        if has_open_last_line(text) {
            line_end.close(text.to_mut());
        }
    }
    was_open.trivial() == Some(true)
}

/// Removes the final newline of a text.
pub fn reopen_last_line(text: &mut Vec<u8>) {
    text.truncate(without_line_end(text).len());
}

fn each_mut<T>(sides: &mut Sides<T>) -> Sides<&mut T> {
    Sides::new(&mut sides.base, &mut sides.ours, &mut sides.theirs)
}
