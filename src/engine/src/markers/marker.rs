//! What a single conflict marker looks like.

use bstr::ByteSlice;

/// How many signs git puts in a marker, unless the attribute `conflict-marker-size` says otherwise.
pub const DEFAULT_MARKER_SIZE: usize = 7;

/// Git abbreviates a commit to at least this many hex digits by default.
const MIN_COMMIT_DIGITS: usize = 7;

/// The starts of the labels of several words that git itself writes.
const GIT_LABELS: [&str; 5] = [
    "Updated upstream",
    "Stashed changes",
    "Temporary merge branch",
    "parent of ",
    "merged common ancestors",
];

/// The four markers, in the order in which they occur in a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MarkerKind {
    /// `<<<<<<<`
    Start,
    /// `|||||||`
    Base,
    /// `=======`
    Divider,
    /// `>>>>>>>`
    End,
}

impl MarkerKind {
    /// The marker that is made of `sign`.
    pub fn of_sign(sign: u8) -> Option<Self> {
        match sign {
            b'<' => Some(Self::Start),
            b'|' => Some(Self::Base),
            b'=' => Some(Self::Divider),
            b'>' => Some(Self::End),
            _ => None,
        }
    }
}

/// A line that has the form of a marker, of any size.
#[derive(Clone, Copy, Debug)]
pub struct MarkerLine<'a> {
    pub kind: MarkerKind,
    /// The number of signs.
    pub size: usize,
    /// What follows the signs, such as `HEAD`. It may be empty.
    pub label: &'a [u8],
}

impl<'a> MarkerLine<'a> {
    pub fn parse(line: &'a [u8]) -> Option<Self> {
        let sign = *line.first()?;
        let kind = MarkerKind::of_sign(sign)?;
        let size = line.iter().take_while(|&&byte| byte == sign).count();
        let label = line[size..].trim();
        let may_have_label = kind != MarkerKind::Divider && line.get(size) == Some(&b' ');
        (label.is_empty() || may_have_label).then_some(Self { kind, size, label })
    }
}

/// Whether `label` is one that git could have written: a single word such as a branch, a commit
/// with its subject, or one of git's own phrases.
pub fn names_a_side(label: &[u8]) -> bool {
    let mut words = label.fields();
    let Some(first_word) = words.next() else {
        return false;
    };
    let starts_with_symbol = first_word[0].is_ascii() && !first_word[0].is_ascii_alphanumeric();
    if starts_with_symbol {
        return false;
    }
    let is_single_word = words.next().is_none();
    let is_commit =
        first_word.len() >= MIN_COMMIT_DIGITS && first_word.iter().all(u8::is_ascii_hexdigit);
    is_single_word || is_commit || GIT_LABELS.iter().any(|start| label.starts_with_str(start))
}
