//! npm's version ranges, which are Cargo's with another punctuation.

use semver::{Version, VersionReq};

/// `None` if `range` is no range of versions, but a tag, a path or a URL.
pub fn allows(range: &str, version: &str) -> Option<bool> {
    let range = match range.strip_prefix("npm:") {
        Some(alias) => alias.rsplit_once('@')?.1,
        None => range,
    };
    let version = Version::parse(version).ok()?;
    range.split("||").try_fold(false, |is_allowed, choice| {
        Some(is_allowed | requirement(choice.trim())?.matches(&version))
    })
}

fn requirement(range: &str) -> Option<VersionReq> {
    if let Some((lowest, highest)) = range.split_once(" - ") {
        return VersionReq::parse(&format!(">={lowest}, <={highest}")).ok();
    }
    if matches!(range, "" | "*" | "x" | "X") {
        return Some(VersionReq::STAR);
    }
    let is_operator = |character: char| "<>=^~".contains(character);
    let mut comparators = Vec::new();
    let mut words = range.split_whitespace();
    while let Some(word) = words.next() {
        let number = word.trim_start_matches(is_operator);
        let operator = match &word[..word.len() - number.len()] {
            "" => "=",
            "~>" => "~",
            operator => operator,
        };
        let number = if number.is_empty() {
            words.next()?
        } else {
            number
        };
        comparators.push(
            [operator, number.trim_start_matches('v')]
                .concat()
                .parse()
                .ok()?,
        );
    }
    Some(VersionReq { comparators })
}
