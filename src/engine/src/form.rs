//! How a text is stored, apart from what it says: encoding, byte-order mark, line ends and the
//! final newline. The merge works without these and puts them back afterwards. Encodings that
//! keep ASCII as it is, such as Latin-1 and Shift-JIS, are merged as they are.

use std::borrow::Cow;

use bstr::ByteSlice;

use super::Sides;
use super::text::{LineEnd, is_binary, without_line_end};

const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Bytes,
    MarkedUtf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// A text's encoding, and the text in UTF-8 without its byte-order mark. What is not valid in
    /// the encoding that its mark names stays as it is.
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

    pub fn encode(self, text: Vec<u8>) -> Vec<u8> {
        let utf_16 = |unit: fn(u16) -> [u8; 2]| {
            [0xFEFF]
                .into_iter()
                .chain(text.to_str_lossy().encode_utf16())
                .flat_map(unit)
                .collect()
        };
        match self {
            Self::Bytes => text,
            Self::MarkedUtf8 => [UTF_8_MARK, &text].concat(),
            Self::Utf16Le => utf_16(u16::to_le_bytes),
            Self::Utf16Be => utf_16(u16::to_be_bytes),
        }
    }

    fn is_utf_16(self) -> bool {
        matches!(self, Self::Utf16Le | Self::Utf16Be)
    }
}

/// Whether the engine can merge these bytes: git takes them for text, or they are UTF-16 with a
/// byte-order mark.
pub fn is_text(bytes: &[u8]) -> bool {
    !is_binary(bytes) || Encoding::decode(bytes).0.is_utf_16()
}

/// A text without its byte-order mark, and in UTF-8 if it was UTF-16.
pub fn decoded(bytes: &[u8]) -> Cow<'_, [u8]> {
    Encoding::decode(bytes).1
}

/// Takes the encoding off three texts, and gives the one for their merge.
pub fn decode(texts: Sides<&[u8]>) -> (Encoding, Sides<Cow<'_, [u8]>>) {
    let decoded = texts.map(Encoding::decode);
    let encodings = decoded.as_ref().map(|(encoding, _)| *encoding);
    let merged = encodings.trivial().unwrap_or(encodings.ours);
    let is_unicode = decoded
        .as_ref()
        .into_array()
        .iter()
        .all(|(_, text)| text.is_utf8());
    if merged.is_utf_16() && !is_unicode {
        return (Encoding::Bytes, texts.map(Cow::from));
    }
    (merged, decoded.map(|(_, text)| text))
}

pub fn mixes_encodings(one: &[u8], other: &[u8]) -> bool {
    !one.is_ascii() && !other.is_ascii() && one.is_utf8() != other.is_utf8()
}

/// If one side converted the whole file's line ends, converts the other versions too.
pub fn unify_line_ends(texts: &mut Sides<Cow<[u8]>>) -> bool {
    let uniform = |text: &Cow<[u8]>| match text.find_iter("\r\n").count() {
        0 => Some(LineEnd::Lf),
        count => (count == text.find_iter("\n").count()).then_some(LineEnd::CrLf),
    };
    let Some(ends) = texts.as_ref().try_map(uniform) else {
        return false;
    };
    let has_lines = |text: &Cow<[u8]>| text.contains(&b'\n');
    let is_converted =
        ends.ours != ends.theirs && has_lines(&texts.ours) && has_lines(&texts.theirs);
    let merged = ends
        .trivial()
        .filter(|_| has_lines(&texts.base))
        .unwrap_or(ends.ours);
    for (text, end) in [
        (&mut texts.base, ends.base),
        (&mut texts.ours, ends.ours),
        (&mut texts.theirs, ends.theirs),
    ] {
        if end != merged && (is_converted || ends.ours == ends.theirs) {
            *text = text.replace(end.bytes(), merged.bytes()).into();
        }
    }
    is_converted
}

/// Ends the last line of each text, and tells whether that of their merge must be left open.
pub fn close_last_lines(texts: &mut Sides<Cow<[u8]>>) -> bool {
    let is_open = texts
        .as_ref()
        .map(|text| text.last().is_some_and(|&last| last != b'\n'));
    let line_end = LineEnd::merged(texts.as_ref().map(|text| &**text));
    for (text, is_open) in [
        (&mut texts.base, is_open.base),
        (&mut texts.ours, is_open.ours),
        (&mut texts.theirs, is_open.theirs),
    ] {
        if is_open {
            line_end.close(text.to_mut());
        }
    }
    is_open.trivial() == Some(true)
}

pub fn reopen_last_line(text: &mut Vec<u8>) {
    text.truncate(without_line_end(text).len());
}
