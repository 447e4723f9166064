//! Reading conflict markers in a text: finding leftovers, and taking a conflicted file apart.

mod reformatted;

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use bstr::ByteSlice;

pub const DEFAULT_MARKER_SIZE: usize = 7;
/// Shorter runs are everywhere in ordinary text, so they count only where git was told to use them.
const SHORTEST_UNDECLARED: usize = 3;

/// In the order in which they stand in a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Start,
    Base,
    Divider,
    End,
}

#[derive(Clone, Copy, Debug)]
struct Marker<'a> {
    kind: Kind,
    size: usize,
    label: &'a [u8],
}

impl<'a> Marker<'a> {
    fn parse(line: &'a [u8]) -> Option<Self> {
        let kind = match line.first()? {
            b'<' => Kind::Start,
            b'|' => Kind::Base,
            b'=' => Kind::Divider,
            b'>' => Kind::End,
            _ => return None,
        };
        let size = line.iter().take_while(|&&byte| byte == line[0]).count();
        let label = line[size..].trim();
        let is_marker = label.is_empty() || (kind != Kind::Divider && line[size] == b' ');
        is_marker.then_some(Self { kind, size, label })
    }
}

/// A line that is a marker unless the rest of the file says otherwise.
#[derive(Clone, Debug)]
struct Suspect {
    line: usize,
    kind: Kind,
    size: usize,
    /// The label looks like a branch or a commit, so this is no decoration.
    names_a_side: bool,
    is_heading_rule: bool,
}

/// What a first look at a file found. Judging it needs the file's `conflict-marker-size`, which is
/// worth looking up only for the few files that have suspects.
#[derive(Clone, Debug, Default)]
pub struct Suspects {
    at_line_start: Vec<Suspect>,
    reformatted: Vec<Leftover>,
}

/// The markers of one conflict, or what is left of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leftover {
    /// Counted from 1.
    pub lines: RangeInclusive<usize>,
    pub is_whole: bool,
    pub size: usize,
}

impl Suspects {
    /// Looks through `text`, which may be UTF-16. Other binary data has no markers.
    pub fn in_file(text: &[u8], path: &str) -> Self {
        if crate::text::is_binary(text) {
            let encoding = match text {
                [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => encoding_rs::UTF_16LE,
                [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => encoding_rs::UTF_16BE,
                _ => return Self::default(),
            };
            let (decoded, ..) = encoding.decode(text);
            return if decoded.contains('\0') {
                Self::default()
            } else {
                Self::in_file(decoded.as_bytes(), path)
            };
        }
        let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text);
        Self {
            at_line_start: Self::at_line_start(text, path),
            reformatted: reformatted::find(text, path),
        }
    }

    fn at_line_start(text: &[u8], path: &str) -> Vec<Suspect> {
        if !has_line_like_a_marker(text) {
            return Vec::new();
        }
        let starts = [0]
            .into_iter()
            .chain(memchr::memchr_iter(b'\n', text).map(|end| end + 1));
        let suspects = starts
            .enumerate()
            .filter(|(_, start)| text.get(*start).copied().is_some_and(is_marker_byte));
        let suspects = suspects.filter_map(|(number, start)| {
            let marker =
                Marker::parse(text[start..].lines().next()?).filter(|marker| marker.size > 1)?;
            let is_heading_rule =
                marker.kind == Kind::Divider && is_heading_rule(text, start, marker.size, path);
            Some(Suspect {
                line: number + 1,
                kind: marker.kind,
                size: marker.size,
                names_a_side: names_a_side(marker.label),
                is_heading_rule,
            })
        });
        suspects.collect()
    }

    pub fn is_empty(&self) -> bool {
        self.at_line_start.is_empty() && self.reformatted.is_empty()
    }

    /// `declared` is the file's `conflict-marker-size`. Declaring a larger one is git's own way to
    /// say that shorter markers are content.
    pub fn leftovers(&self, declared: Option<usize>) -> Vec<Leftover> {
        let mut suspects: Vec<&Suspect> = self
            .at_line_start
            .iter()
            .filter(|suspect| suspect.size >= declared.unwrap_or(SHORTEST_UNDECLARED))
            .collect();
        suspects.sort_by_key(|suspect| suspect.size);
        let expected = declared.unwrap_or(DEFAULT_MARKER_SIZE);
        let mut leftovers: Vec<Leftover> = suspects
            .chunk_by(|one, next| one.size == next.size)
            .flat_map(blocks)
            .filter_map(|block| judge(block, expected))
            .collect();
        let reformatted = self.reformatted.iter();
        leftovers.extend(reformatted.filter(|found| found.size == expected).cloned());
        // The markers that a formatter spared are part of the conflict that it changed.
        leftovers.sort_by_key(|leftover| (*leftover.lines.start(), Reverse(*leftover.lines.end())));
        leftovers.dedup_by(|later, earlier| {
            later.size == earlier.size && later.lines.end() <= earlier.lines.end()
        });
        leftovers
    }
}

fn is_marker_byte(byte: u8) -> bool {
    (byte.wrapping_sub(b'<') <= b'>' - b'<') | (byte == b'|')
}

/// Free of branches, so that it compiles to vector code: nearly every file ends its scan here.
fn has_line_like_a_marker(text: &[u8]) -> bool {
    let Some((&first, rest)) = text.split_first() else {
        return false;
    };
    let pairs = text.iter().zip(rest);
    pairs.fold(is_marker_byte(first), |found, (&before, &byte)| {
        found | ((before == b'\n') & is_marker_byte(byte))
    })
}

/// Groups markers of one size into conflicts, whole or not.
fn blocks<'a>(markers: &'a [&'a Suspect]) -> impl Iterator<Item = &'a [&'a Suspect]> {
    let mut rest = markers;
    std::iter::from_fn(move || {
        let first = rest.first()?;
        // Between a start and its end anything may stand, heading rules too.
        let bracket = || {
            rest.iter()
                .enumerate()
                .skip(1)
                .find(|(_, marker)| matches!(marker.kind, Kind::Start | Kind::End))
        };
        let length = match (first.kind == Kind::Start).then(bracket).flatten() {
            Some((at, marker)) if marker.kind == Kind::End => at + 1,
            _ if first.is_heading_rule => 1,
            _ => {
                1 + rest
                    .windows(2)
                    .take_while(|pair| pair[0].kind < pair[1].kind && !pair[1].is_heading_rule)
                    .count()
            }
        };
        let block;
        (block, rest) = rest.split_at(length);
        Some(block)
    })
}

fn judge(block: &[&Suspect], expected: usize) -> Option<Leftover> {
    let (first, last) = (block.first()?, block.last()?);
    let is_whole = first.kind == Kind::Start
        && last.kind == Kind::End
        && block.iter().any(|marker| marker.kind == Kind::Divider);
    let is_leftover = if first.size == expected {
        !first.is_heading_rule
    } else if first.size > DEFAULT_MARKER_SIZE {
        is_whole || block.iter().any(|marker| marker.names_a_side)
    } else {
        // `>>>` starts a Python prompt, and `===` a heading's rule.
        is_whole && first.names_a_side && last.names_a_side
    };
    is_leftover.then_some(Leftover {
        lines: first.line..=last.line,
        size: first.size,
        is_whole,
    })
}

/// One word, a commit with its subject, or one of git's fixed labels.
fn names_a_side(label: &[u8]) -> bool {
    const FIXED: [&str; 5] = [
        "Updated upstream",
        "Stashed changes",
        "Temporary merge branch",
        "parent of ",
        "merged common ancestors",
    ];
    let mut words = label.fields();
    let Some(first) = words
        .next()
        .filter(|word| word[0].is_ascii_alphanumeric() || !word[0].is_ascii())
    else {
        return false;
    };
    let is_commit = first.len() >= 7 && first.iter().all(u8::is_ascii_hexdigit);
    words.next().is_none() || is_commit || FIXED.iter().any(|fixed| label.starts_with_str(fixed))
}

fn is_prose(path: &str) -> bool {
    const PROSE: [&str; 12] = [
        "md", "markdown", "mdx", "rst", "rest", "txt", "text", "adoc", "asciidoc", "textile",
        "rdoc", "pod",
    ];
    let name = path.rsplit('/').next().unwrap_or(path);
    match name.rsplit_once('.') {
        Some((_, extension)) => PROSE.contains(&&*extension.to_lowercase()),
        None => !name.contains(char::is_lowercase),
    }
}

/// Whether the row of `=` at `start` underlines or overlines a title.
fn is_heading_rule(text: &[u8], start: usize, size: usize, path: &str) -> bool {
    let is_prose = is_prose(path);
    let mut above = text[..start].lines().rev().map(|line| line.trim());
    let mut below = text[start..].lines().skip(1).map(|line| line.trim());
    let (title, above_title) = (
        above.next().unwrap_or_default(),
        above.next().unwrap_or_default(),
    );
    let (next, after_next) = (
        below.next().unwrap_or_default(),
        below.next().unwrap_or_default(),
    );
    let is_rule = |line: &[u8]| line.len() == size && line.iter().all(|&byte| byte == b'=');
    let is_title = |line: &[u8]| {
        line.chars().any(char::is_alphanumeric)
            && !line.starts_with(b"- ")
            && !line.starts_with(b"* ")
    };
    let width = title
        .trim_start_with(|character| "\"'".contains(character))
        .chars()
        .count();
    let stands_alone = !above_title.chars().any(char::is_alphanumeric)
        || above_title.starts_with(b"..")
        || title.starts_with(b"\"\"\"");
    let looks_like_code = title.find_byteset(b";{}=,").is_some();

    let overlines = is_title(next) && is_rule(after_next);
    let underlines = is_title(title)
        && if is_prose {
            stands_alone || width == size
        } else {
            stands_alone && width == size && !looks_like_code
        };
    let is_transition = is_prose && title.is_empty() && next.is_empty();
    overlines || underlines || is_transition
}

/// A conflicted file, read back into what each side would keep.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MarkedFile {
    pub parts: Vec<MarkedPart>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MarkedPart {
    Common(Vec<u8>),
    /// The base is there only in the diff3 styles.
    Conflict {
        ours: Vec<u8>,
        base: Option<Vec<u8>>,
        theirs: Vec<u8>,
    },
}

impl MarkedFile {
    /// `None` unless `text` holds at least one conflict with markers of `size`, and all are whole.
    pub fn parse(text: &[u8], size: usize) -> Option<Self> {
        let mut parts = Vec::new();
        let mut sections: [Vec<u8>; 4] = Default::default();
        let (mut last, mut has_base) = (Kind::End, false);
        for line in text.lines_with_terminator() {
            match (
                last,
                Marker::parse(line)
                    .filter(|marker| marker.size == size)
                    .map(|marker| marker.kind),
            ) {
                (Kind::End, Some(Kind::Start)) => (last, has_base) = (Kind::Start, false),
                (Kind::Start, Some(Kind::Base)) => (last, has_base) = (Kind::Base, true),
                (Kind::Start | Kind::Base, Some(Kind::Divider)) => last = Kind::Divider,
                (Kind::Divider, Some(Kind::End)) => {
                    let [ours, base, theirs, common] = std::mem::take(&mut sections);
                    parts.extend([
                        MarkedPart::Common(common),
                        MarkedPart::Conflict {
                            ours,
                            base: has_base.then_some(base),
                            theirs,
                        },
                    ]);
                    last = Kind::End;
                }
                (_, Some(Kind::Start | Kind::End)) => return None,
                _ => sections[last as usize].extend_from_slice(line),
            }
        }
        let [.., common] = sections;
        (last == Kind::End && !parts.is_empty()).then(|| Self {
            parts: parts
                .into_iter()
                .chain([MarkedPart::Common(common)])
                .collect(),
        })
    }

    /// The file with every conflict decided for `side`.
    pub fn side(&self, side: super::Side) -> Vec<u8> {
        let kept = self.parts.iter().map(|part| match (part, side) {
            (MarkedPart::Common(text), _)
            | (MarkedPart::Conflict { ours: text, .. }, super::Side::Ours)
            | (MarkedPart::Conflict { theirs: text, .. }, super::Side::Theirs) => &text[..],
        });
        kept.collect::<Vec<_>>().concat()
    }
}

/// The leftover markers of one file.
pub fn leftovers(text: &[u8], path: &str, declared_size: Option<usize>) -> Vec<Leftover> {
    Suspects::in_file(text, path).leftovers(declared_size)
}

/// After merges in both directions, git merges the bases first and leaves their conflicts in the
/// text. Against that, each side's resolution would look like a deletion of the other's.
pub(super) fn is_in_base_conflict(hunk: &[u8], base: &[u8]) -> bool {
    let is_marker = |line: &[u8]| {
        ["<<<", "|||", "===", ">>>"]
            .iter()
            .any(|run| line.starts_with_str(run))
    };
    hunk.lines().any(is_marker) && base.contains_str("<<< Temporary merge branch")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Side;

    fn lines(path: &str, text: &str, declared: Option<usize>) -> Vec<usize> {
        leftovers(text.as_bytes(), path, declared)
            .iter()
            .map(|leftover| *leftover.lines.start())
            .collect()
    }

    const WHOLE: &str = "a\n<<<<<<< HEAD\nb\n||||||| base\nc\n=======\nd\n>>>>>>> topic\n";

    #[test]
    fn a_conflict_is_one_leftover_at_any_size_and_line_end() {
        assert_eq!(
            leftovers(WHOLE.as_bytes(), "a.c", None),
            [Leftover {
                lines: 2..=8,
                size: 7,
                is_whole: true
            }]
        );
        assert_eq!(lines("a.c", &WHOLE.replace('\n', "\r\n"), None), [2]);
        for size in [3, 9, 32] {
            let resized = "<|=>".chars().fold(WHOLE.to_owned(), |text, sign| {
                text.replace(&sign.to_string().repeat(7), &sign.to_string().repeat(size))
            });
            assert_eq!(lines("a.c", &resized, None), [2], "{size}");
        }
        assert_eq!(
            lines(
                "a.rst",
                "<<<<<<< HEAD\nLicense\n=======\n=======\nAuthors\n=======\n>>>>>>> b\n",
                None
            ),
            [1]
        );
        let utf16: Vec<u8> = format!("\u{feff}{WHOLE}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        assert_eq!(leftovers(&utf16, "a.rc", None).len(), 1);
    }

    #[test]
    fn any_part_of_a_conflict_is_found() {
        for (path, text) in [
            ("a.c", "x\n<<<<<<< HEAD\ny\n"),
            ("a.c", "x\n>>>>>>> topic\n"),
            ("a.c", "x\n=======\ny\n>>>>>>> topic\n"),
            ("a.c", "}\n=======\ny\n"),
            ("a.py", "foo = 1\n=======\nfoo = 2\n"),
            ("a.md", "- one\n=======\n- two\n"),
            ("a.c", "x\n<<<<<<<<<<<< HEAD\ny\n"),
        ] {
            assert_eq!(lines(path, text, None), [2], "{text}");
        }
        assert_eq!(lines("a.c", "x\n<<<< HEAD\ny\n", Some(4)), [2]);
    }

    #[test]
    fn headings_and_decoration_are_not_markers() {
        for (path, text) in [
            ("a.rst", "License\n=======\n\ntext\n"),
            ("a.rst", "=======\nLicense\n=======\n"),
            ("a.rst", ".. _usage:\nUse\n=======\n"),
            ("a.md", "text\n\nA longer title\n=======\n"),
            ("NEWS", "1.2.3\n=======\n"),
            (
                "a.py",
                "\"\"\"\nExample\n=======\n\n>>> add(1)\n2\n\"\"\"\n",
            ),
            ("a.txt", "<<<<<<<<<<<<<<<<<<<<\n====================\n"),
            ("a.c", ">>>>>>>>>> end of the table <<<<<<<<<<\n"),
            ("a.sh", "cat <<<<<<<x\n"),
        ] {
            assert_eq!(lines(path, text, None), [0; 0], "{text}");
        }
        assert_eq!(lines("a.md", WHOLE, Some(32)), [0; 0]);
    }

    #[test]
    fn a_conflicted_file_gives_back_each_side() {
        let marked = MarkedFile::parse(WHOLE.as_bytes(), 7).unwrap();
        assert_eq!(
            (marked.side(Side::Ours), marked.side(Side::Theirs)),
            (b"a\nb\n".to_vec(), b"a\nd\n".to_vec())
        );
        assert_eq!(
            MarkedFile::parse(WHOLE.replace("=======\n", "").as_bytes(), 7),
            None
        );
        assert_eq!(MarkedFile::parse(b"plain\n", 7), None);
    }
}
