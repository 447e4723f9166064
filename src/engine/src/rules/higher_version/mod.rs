//! The rule `higher-version`: both sides raised the same version number. The higher one is kept.
//!
//! ```text
//! Cargo.toml: settled by higher-version
//! base          | ours           | theirs        | result
//! log = "1.2.0" | log = "1.10.0" | log = "1.9.3" | log = "1.10.0"
//! ```
//!
//! The rule writes the higher version into all three lines. Whatever else differs between them must
//! then merge by itself.

mod comments;
mod compare;
mod labels;
mod recognise;

use std::ops::Range;

use bstr::ByteSlice;

use super::token_merge::merge_tokens;
use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::audit::Waiver;
use crate::reason::{Doubt, Excerpt, RuleAction, Unsolved};
use crate::syntax::{Language, words};
use crate::version::Version;
use crate::{Side, Sides};
use comments::wrote_comment;
use compare::{has_crossed_bounds, higher_side};
use labels::is_label;
use recognise::{is_meant_as_version, versions_in};

/// A shorter run of hexadecimal digits may be a number or a word instead of a hash.
const MIN_HASH_DIGITS: usize = 12;

pub fn apply(conflict: &LineConflict) -> RuleResult {
    if !conflict.is_one_line()
        || conflict.has_overlong_line()
        || is_patch_of_other_release(conflict)
    {
        return Err(Declined::NotApplicable);
    }
    merge_within_line(conflict, conflict.text())
}

/// Merges `text`, which is the conflict's line or one item of a list in it.
pub fn merge_within_line(conflict: &LineConflict, text: Sides<&[u8]>) -> RuleResult {
    let unified = unify_versions(conflict, text)?;
    if has_crossed_bounds(&unified.lines.ours)
        && !has_crossed_bounds(text.ours)
        && !has_crossed_bounds(text.theirs)
    {
        return Err(Unsolved::VersionBoundsCross.into());
    }
    let RaisedVersion { higher, written } = unified.raised.ok_or(Declined::NotApplicable)?;
    let action = RuleAction::KeptHigherVersion {
        package: name_before(text.side(higher), written.side(higher)).map(Excerpt::of),
        higher: Excerpt::of(written.side(higher)),
    };

    let lines = unified.lines.as_slices();
    let proposal = if let Some(merged) = merge_rest_of_line(conflict.file.language, lines) {
        Proposal::new(action, merged).with_waivers(unified.waivers)
    } else if differ_only_in_hashes(lines) {
        // A hash pins the version beside it, so it comes from the same side.
        let dropped = Waiver::dropped_edit(text.base, text.side(higher.other()));
        Proposal::new(action, *text.side(higher)).with_waivers([dropped])
    } else {
        return Err(Declined::NotApplicable);
    };
    let author = [higher.other(), higher]
        .into_iter()
        .find(|&side| wrote_comment(conflict, side));
    Ok(proposal.with_doubt(author.map(|author| Doubt::VersionHasComment { author })))
}

/// Whether the line has only the patch number of a version whose major or minor number a side changed
/// on another line. Two patch numbers then say nothing about which version is higher.
fn is_patch_of_other_release(conflict: &LineConflict) -> bool {
    let line = conflict.text().base;
    if Version::find_counter(line).is_none() || !line.to_ascii_lowercase().contains_str("patch") {
        return false;
    }
    let other_parts = conflict.file.texts.as_ref().map(|text| {
        let mut lines: Vec<_> = text.lines().map(<[u8]>::to_ascii_lowercase).collect();
        lines.retain(|line| line.contains_str("major") || line.contains_str("minor"));
        lines
    });
    other_parts.ours != other_parts.theirs
}

/// The three lines, with the merged version numbers written into each.
struct UnifiedLines<'a> {
    lines: Sides<Vec<u8>>,
    /// The first version on the line that both sides raised, if there is one.
    raised: Option<RaisedVersion<'a>>,
    /// The edits that raised a version less far.
    waivers: Vec<Waiver>,
}

/// A version number that both sides raised.
struct RaisedVersion<'a> {
    higher: Side,
    /// The number as each version of the line has it.
    written: Sides<&'a [u8]>,
}

fn unify_versions<'a>(
    conflict: &LineConflict,
    text: Sides<&'a [u8]>,
) -> Result<UnifiedLines<'a>, Declined> {
    let found = text.map(versions_in);
    if found.ours.len() != found.base.len() || found.theirs.len() != found.base.len() {
        return Err(Declined::NotApplicable);
    }
    let mut unified = UnifiedLines {
        lines: text.map(<[u8]>::to_vec),
        raised: None,
        waivers: Vec::new(),
    };
    // From right to left, so that a replacement does not shift the versions that are still to come.
    for index in (0..found.base.len()).rev() {
        let versions = found.as_ref().map(|found| &found[index]);
        let written = versions.map(|version| version.written());
        let kept = match written.trivial() {
            Some(kept) => kept,
            None if !is_meant_as_version(versions.base, conflict.file.path) => {
                return Err(Declined::NotApplicable);
            }
            None if is_label(conflict, versions.base) => {
                return Err(Unsolved::VersionIsLabel.into());
            }
            None => {
                let higher = higher_side(versions)?;
                if unified.raised.is_some_and(|other| other.higher != higher) {
                    return Err(Unsolved::EachSideHasAHigherVersion.into());
                }
                unified.raised = Some(RaisedVersion { higher, written });
                let with_lower = replaced(
                    text.base,
                    &versions.base.place,
                    written.side(higher.other()),
                );
                unified
                    .waivers
                    .push(Waiver::dropped_edit(text.base, &with_lower));
                written.side(higher)
            }
        };
        unified.lines = unified
            .lines
            .zip(versions)
            .map(|(line, version)| replaced(&line, &version.place, kept));
    }
    Ok(unified)
}

fn replaced(line: &[u8], place: &Range<usize>, version: &[u8]) -> Vec<u8> {
    [&line[..place.start], version, &line[place.end..]].concat()
}

/// Merges lines that have the same versions, if there is no doubt about the result.
fn merge_rest_of_line(language: &Language, lines: Sides<&[u8]>) -> Option<Vec<u8>> {
    if let Some(line) = lines.trivial() {
        return Some(line.to_vec());
    }
    let merged = merge_tokens(language, lines)?;
    merged.doubt.is_none().then_some(merged.text)
}

fn differ_only_in_hashes(lines: Sides<&[u8]>) -> bool {
    let rest = lines.map(without_hashes);
    rest.base == rest.ours && rest.base == rest.theirs
}

fn without_hashes(line: &[u8]) -> Vec<u8> {
    let mut rest = line.to_vec();
    for word in words(line) {
        if word.len() >= MIN_HASH_DIGITS && word.iter().all(u8::is_ascii_hexdigit) {
            rest = rest.replace(word, "");
        }
    }
    rest
}

/// The name that `version` follows in `line`, such as `msw` in `"msw": "^2.1.4"`. It is only shown.
fn name_before<'a>(line: &'a [u8], version: &[u8]) -> Option<&'a [u8]> {
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-./".contains(byte);
    let mut names = line[..line.find(version)?].rsplit(|byte| !is_in_name(byte));
    let is_filler = |name: &[u8]| name.len() < 2 || name.eq_ignore_ascii_case(b"version");
    names.find(|name| !is_filler(name))
}
