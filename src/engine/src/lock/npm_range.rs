//! Tests a version against one of npm's ranges, such as `^1.2 || >= 2.1 < 3`.
//!
//! These mean the same as Cargo's requirements but are punctuated differently, so each is
//! translated for the `semver` crate.

use semver::{Comparator, Version, VersionReq};

/// Whether `version` is in `range`. `None` if the range is a tag, a path or a URL.
pub fn allows(range: &str, version: &str) -> Option<bool> {
    // An alias has the form `npm:name@range`.
    let range = match range.strip_prefix("npm:") {
        Some(alias) => alias.rsplit_once('@')?.1,
        None => range,
    };
    let version = Version::parse(version).ok()?;
    let mut is_allowed = false;
    for alternative in range.split("||") {
        is_allowed |= parse_requirement(alternative.trim())?.matches(&version);
    }
    Some(is_allowed)
}

/// Parses a range that has no `||`.
fn parse_requirement(range: &str) -> Option<VersionReq> {
    if let Some((lowest, highest)) = range.split_once(" - ") {
        return VersionReq::parse(&format!(">={lowest}, <={highest}")).ok();
    }
    if matches!(range, "" | "*" | "x" | "X") {
        return Some(VersionReq::STAR);
    }
    let mut comparators = Vec::new();
    let mut words = range.split_whitespace();
    while let Some(word) = words.next() {
        let mut number = word.trim_start_matches(['<', '>', '=', '^', '~']);
        let operator = &word[..word.len() - number.len()];
        // There may be a space after the operator, as in `>= 1.0`.
        if number.is_empty() {
            number = words.next()?;
        }
        comparators.push(parse_comparator(operator, number)?);
    }
    Some(VersionReq { comparators })
}

fn parse_comparator(npm_operator: &str, number: &str) -> Option<Comparator> {
    let operator = match npm_operator {
        // Cargo would read a bare number as `^`.
        "" => "=",
        "~>" => "~",
        same => same,
    };
    let text = [operator, number.trim_start_matches('v')].concat();
    text.parse().ok()
}
