//! Both sides raised the same version number: keep the higher.

use std::cmp::Ordering;
use std::ops::Range;

use bstr::ByteSlice;

use super::same_line::merge_tokens;
use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::audit::Waiver;
use crate::syntax::words;
use crate::text::quoted;
use crate::version::{Version, names_an_image};
use crate::{Side, Sides};

pub const RULE: Rule = Rule {
    name: crate::RuleId::HigherVersion,
    apply,
};

/// Files in which a dotted number is a version, unless it is written as a number.
const MANIFESTS: &[&str] = &[
    "cargo.toml",
    "package.json",
    "composer.json",
    "pyproject.toml",
    "pom.xml",
    "go.mod",
    "gemfile",
    "version",
];

const PARTS_OF_A_TEXT: &[&str] = &[
    "chapter",
    "clause",
    "figure",
    "paragraph",
    "section",
    "step",
];
const BOUNDS: &[&str] = &["maximum", "minimum", "ratio", "threshold"];

fn apply(conflict: &Conflict) -> Attempt {
    if conflict
        .span
        .as_ref()
        .into_array()
        .iter()
        .any(|lines| lines.len() != 1)
    {
        return Err(Pass::NotMine);
    }
    let text = conflict.text();
    if conflict.has_overlong_line() {
        return Err(Pass::NotMine);
    }
    let Levelled {
        lines: levelled,
        winner,
        mut waivers,
    } = level(conflict.file.path, text)?;
    if has_crossed_bounds(&levelled.ours)
        && !has_crossed_bounds(text.ours)
        && !has_crossed_bounds(text.theirs)
    {
        return Err(Pass::held(
            "together, the two sides' bounds allow no version",
        ));
    }
    let (higher, written) = winner.ok_or(Pass::NotMine)?;
    let rest = levelled.as_slices();
    let merged = rest.trivial().map(<[u8]>::to_vec).or_else(|| {
        merge_tokens(conflict.file.language, rest)
            .filter(|(_, doubt)| doubt.is_none())
            .map(|(text, _)| text)
    });
    let reason = format!(
        "both sides raised a version: kept {} over {}",
        quoted(written.side(higher)),
        quoted(written.side(higher.other()))
    );
    let proposal = match merged {
        Some(merged) => Proposal::new(RULE.name, reason, merged),
        None if differ_only_in_pins(rest) => {
            waivers = vec![Waiver::superseded(text.base, text.side(higher.other()))];
            Proposal::new(RULE.name, reason, *text.side(higher))
        }
        None => return Err(Pass::NotMine),
    };
    Ok(proposal.waiving(waivers))
}

/// The three lines with the higher version written into each, so that what else differs must merge
/// by itself.
struct Levelled<'a> {
    lines: Sides<Vec<u8>>,
    /// The side with the higher version and what each side wrote, if both changed one.
    winner: Option<(Side, Sides<&'a [u8]>)>,
    waivers: Vec<Waiver>,
}

fn level<'a>(path: &str, text: Sides<&'a [u8]>) -> Result<Levelled<'a>, Pass> {
    let found = text.map(versions_in);
    if found.ours.len() != found.base.len() || found.theirs.len() != found.base.len() {
        return Err(Pass::NotMine);
    }

    let mut winner = None;
    let mut waivers = Vec::new();
    let mut levelled = text.map(<[u8]>::to_vec);
    for index in (0..found.base.len()).rev() {
        let places = found.as_ref().map(|found| found[index].0.clone());
        let written = text.zip(places.clone()).map(|(text, place)| &text[place]);
        let versions = found.as_ref().map(|found| &found[index].1);
        let kept = match written.trivial() {
            Some(kept) => kept,
            None if !is_version(path, text.base, places.base.start, versions.base) => {
                return Err(Pass::NotMine);
            }
            None => {
                let higher = higher_side(versions, written)?;
                require_one_kind_of_range(
                    text.zip(places.clone())
                        .map(|(text, place)| &text[..place.start]),
                    higher,
                )?;
                if winner
                    .replace((higher, written))
                    .is_some_and(|(earlier, _)| earlier != higher)
                {
                    return Err(Pass::held(
                        "each side has the higher of one of the versions on this line",
                    ));
                }
                let with_the_lower =
                    replaced(text.base, &places.base, written.side(higher.other()));
                waivers.push(Waiver::superseded(text.base, &with_the_lower));
                written.side(higher)
            }
        };
        levelled = levelled
            .zip(places)
            .map(|(line, place)| replaced(&line, &place, kept));
    }
    Ok(Levelled {
        lines: levelled,
        winner,
        waivers,
    })
}

/// The operator of the side whose number is dropped must not end up before the other's number.
fn require_one_kind_of_range(before_version: Sides<&[u8]>, higher: Side) -> Result<(), Pass> {
    let operators = before_version.map(operator);
    let lower = *operators.side(higher.other());
    if lower != operators.base && lower != *operators.side(higher) {
        return Err(Pass::held("the sides chose different kinds of range"));
    }
    Ok(())
}

fn versions_in(line: &[u8]) -> Vec<(Range<usize>, Version)> {
    match Version::find_all(line) {
        dotted if dotted.is_empty() => {
            Vec::from_iter(Version::find_tuple(line).or_else(|| Version::find_in_image_name(line)))
        }
        dotted => dotted,
    }
}

/// The `^`, `>=` or the like at the end of `before`.
fn operator(before: &[u8]) -> &[u8] {
    let before = before.strip_suffix(b" ").unwrap_or(before);
    &before[before
        .trim_end_with(|character| "<>=!~^".contains(character))
        .len()..]
}

fn has_crossed_bounds(line: &[u8]) -> bool {
    match &versions_in(line)[..] {
        [(from, least), (to, most)] => {
            operator(&line[..from.start]).starts_with(b">")
                && operator(&line[..to.start]).starts_with(b"<")
                && least.compare(most) == Some(Ordering::Greater)
        }
        _ => false,
    }
}

fn replaced(line: &[u8], place: &Range<usize>, version: &[u8]) -> Vec<u8> {
    [&line[..place.start], version, &line[place.end..]].concat()
}

fn higher_side(versions: Sides<&Version>, written: Sides<&[u8]>) -> Result<Side, Pass> {
    if versions.ours.flavour() != versions.theirs.flavour() {
        return Err(Pass::held(
            "the sides chose different variants of a version",
        ));
    }
    for side in Side::BOTH {
        if versions.side(side).compare(versions.base) != Some(Ordering::Greater) {
            let (from, to) = (quoted(written.base), quoted(written.side(side)));
            return Err(Pass::Held(format!(
                "{} did not raise the version: {from} became {to}",
                side.name()
            )));
        }
    }
    match versions.ours.compare(versions.theirs) {
        Some(Ordering::Less) => Ok(Side::Theirs),
        Some(_) => Ok(Side::Ours),
        None => Err(Pass::held("the two versions have no order")),
    }
}

/// A dotted number may as well be a decimal fraction, a date or an address.
fn is_version(path: &str, line: &[u8], start: usize, version: &Version) -> bool {
    let (path, before) = (path.to_ascii_lowercase(), &line[..start]);
    let follows = |prefixes: &[&str]| prefixes.iter().any(|prefix| before.ends_with_str(prefix));
    let is_manifest = path.contains("requirements")
        || MANIFESTS
            .iter()
            .any(|name| path.rsplit('/').next() == Some(name));
    let is_quoted = before.iter().filter(|byte| b"\"'".contains(byte)).count() % 2 == 1;
    let lead = before.to_ascii_lowercase();
    let word_before = words(&lead).last().unwrap_or_default();
    let is_after = |listed: &[&str]| listed.iter().any(|word| word.as_bytes() == word_before);
    // Both of two excluded versions are meant to stay excluded.
    if follows(&["!=", "!= "])
        || (follows(&[" "]) && is_after(PARTS_OF_A_TEXT))
        || is_phone_number(&line[start..])
    {
        return false;
    }
    version.has_three_parts()
        || words(&line.to_ascii_lowercase())
            .any(|word| word.contains_str("version") && !word.contains_str("conversion"))
        || (names_an_image(line) && (follows(&[":", "-"]) || version.flavour().is_some()))
        || follows(&["v", "@"])
        || (is_quoted && follows(&["^", "~", "~> ", "~=", "==", ">="]))
        || (is_manifest && (is_quoted || !(follows(&[" = ", ": "]) || is_after(BOUNDS))))
}

fn is_phone_number(text: &[u8]) -> bool {
    let groups = text.split(|&byte| byte == b'.').take(3);
    groups
        .map(|group| {
            group
                .iter()
                .take_while(|byte| byte.is_ascii_digit())
                .count()
        })
        .eq([3, 3, 4])
}

/// Whether the lines are the same but for hashes, which pin the version that stands beside them.
fn differ_only_in_pins(lines: Sides<&[u8]>) -> bool {
    let is_hash = |word: &&[u8]| word.len() >= 12 && word.iter().all(u8::is_ascii_hexdigit);
    let rest = lines.map(|line| {
        words(line)
            .filter(is_hash)
            .fold(line.to_vec(), |line, hash| line.replace(hash, ""))
    });
    rest.base == rest.ours && rest.base == rest.theirs
}
