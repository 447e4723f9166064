//! The order of package versions. One lenient reading serves semantic versions, PEP 440, RubyGems,
//! Composer and Go, which agree wherever a lock file is likely to show it.

use std::cmp::Ordering;

use crate::merge::{Side, Sides};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version {
    epoch: u64,
    /// Without trailing zeros, so that 1.0 is 1.0.0.
    release: Vec<u64>,
    suffix: Vec<Part>,
}

/// In rising order.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Development,
    Number(u64),
    Word(String),
    /// Stands for the suffix that a plain release lacks.
    Final,
    Post,
}

impl Version {
    /// `None` for what has no order: a branch, a URL, a hash. The operator of a range is skipped.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim_start_matches(['^', '~', '>', '=', 'v', ' ']);
        // Neither build metadata nor pnpm's list of peers is part of the order.
        let text = text.split(['+', '(']).next()?;
        let (epoch, text) = match text.split_once('!') {
            Some((epoch, rest)) => (epoch.parse().ok()?, rest),
            None => (0, text),
        };
        let end = text.find(|next: char| !next.is_ascii_digit() && next != '.');
        let (numbers, rest) = text.split_at(end.unwrap_or(text.len()));
        if !numbers.contains('.') && rest.len() > 6 {
            return None;
        }
        let numbers = numbers.trim_end_matches('.').split('.');
        let mut release: Vec<u64> = numbers.map(|n| n.parse().ok()).collect::<Option<_>>()?;
        while release.last() == Some(&0) {
            release.pop();
        }
        let mut suffix: Vec<Part> = rest
            .as_bytes()
            .chunk_by(|a, b| {
                a.is_ascii_digit() == b.is_ascii_digit()
                    && b.is_ascii_alphanumeric()
                    && a.is_ascii_alphanumeric()
            })
            .filter(|run| run.iter().all(u8::is_ascii_alphanumeric))
            .map(|run| Part::of(&String::from_utf8_lossy(run).to_ascii_lowercase()))
            .collect();
        if suffix.is_empty() {
            suffix.push(Part::Final);
        }
        Some(Self {
            epoch,
            release,
            suffix,
        })
    }

    /// The release number at `position`, counted from the left.
    pub fn number(&self, position: usize) -> u64 {
        self.release.get(position).copied().unwrap_or(0)
    }
}

impl Part {
    fn of(word: &str) -> Self {
        match word {
            "dev" => Self::Development,
            "post" | "patch" | "pl" | "p" => Self::Post,
            _ => word
                .parse()
                .map_or_else(|_| Self::Word(word.to_owned()), Self::Number),
        }
    }
}

pub fn compare(one: &str, other: &str) -> Option<Ordering> {
    Some(Version::parse(one)?.cmp(&Version::parse(other)?))
}

pub fn is_below(one: &str, other: &str) -> bool {
    compare(one, other) == Some(Ordering::Less)
}

/// Whose version to keep: that of the side that changed it; the lower if both lowered it; else the
/// higher. `None` if they are level or have no order.
pub fn choose(versions: Sides<Option<&str>>) -> Option<Side> {
    let (ours, theirs) = (versions.ours?, versions.theirs?);
    let mut order = match versions.base {
        _ if ours == theirs => return None,
        Some(base) if base == ours => return Some(Side::Theirs),
        Some(base) if base == theirs => return Some(Side::Ours),
        _ => compare(ours, theirs)?,
    };
    let is_lowered = |version| versions.base.is_some_and(|base| is_below(version, base));
    if is_lowered(ours) && is_lowered(theirs) {
        order = order.reverse();
    }
    match order {
        Ordering::Greater => Some(Side::Ours),
        Ordering::Less => Some(Side::Theirs),
        Ordering::Equal => None,
    }
}
