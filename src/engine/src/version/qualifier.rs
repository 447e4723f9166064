//! The words and numbers that follow the dotted numbers of a version, as in `-rc.1` or `.post2`.

/// The words that are known to name a pre-release. Any other may name a flavour, such as `alpine`.
const STAGES: [&str; 10] = [
    "alpha",
    "beta",
    "canary",
    "milestone",
    "next",
    "nightly",
    "pre",
    "preview",
    "rc",
    "snapshot",
];

/// One word or number after the dotted numbers. The variants are in rising order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Qualifier {
    /// PEP 440 and Composer put `dev` below every other pre-release.
    Dev,
    /// Words are in alphabetical order, as in semver: `beta`, then `canary`, then `rc`.
    Word(Vec<u8>),
    /// The end of a version, or a word such as `final`. So `1.0-rc` is below `1.0`.
    Final,
    /// A fix after the release. So `1.0.post1` is above `1.0`.
    Post,
    Number(u64),
}

impl Qualifier {
    /// Splits `suffix` at punctuation, and between letters and digits, and reads each part.
    pub fn parse_all(suffix: &[u8]) -> Vec<Self> {
        let mut qualifiers: Vec<Self> = suffix
            .chunk_by(|a, b| {
                a.is_ascii_digit() == b.is_ascii_digit()
                    && a.is_ascii_alphabetic() == b.is_ascii_alphabetic()
            })
            .filter(|part| part.iter().all(u8::is_ascii_alphanumeric))
            .map(Self::parse)
            .collect();
        // In semver a bare number after a dash is a pre-release, as in Go's pseudo-versions.
        if suffix.starts_with(b"-") && matches!(qualifiers.first(), Some(Self::Number(_))) {
            qualifiers.insert(0, Self::Dev);
        }
        qualifiers
    }

    fn parse(part: &[u8]) -> Self {
        match part.to_ascii_lowercase().as_slice() {
            b"dev" => Self::Dev,
            b"a" => Self::Word(b"alpha".into()),
            b"b" => Self::Word(b"beta".into()),
            b"m" => Self::Word(b"milestone".into()),
            b"cr" => Self::Word(b"rc".into()),
            b"final" | b"release" | b"ga" => Self::Final,
            b"post" | b"sp" | b"patch" | b"pl" | b"p" => Self::Post,
            other => match parse_number(other) {
                Some(number) => Self::Number(number),
                None => Self::Word(other.to_vec()),
            },
        }
    }

    /// The word, unless it is known to name a pre-release.
    pub fn flavour(&self) -> Option<&[u8]> {
        match self {
            Self::Word(word) if STAGES.iter().all(|stage| stage.as_bytes() != word) => Some(word),
            _ => None,
        }
    }
}

pub fn parse_number(digits: &[u8]) -> Option<u64> {
    std::str::from_utf8(digits).ok()?.parse().ok()
}
