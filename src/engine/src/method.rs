//! The entry point of the engine: [`merge`], and the methods that it can use for conflicts.

use std::borrow::Cow;

use crate::evidence::Evidence;
use crate::outcome::Piece;
use crate::reason::{MergeNote, Unsolved};
use crate::rules::BetterBase;
use crate::text::{LineEnd, Text};
use crate::{Merge, RuleId, RuleSettings, Side, Sides, Verdict, auto, form, markers, union};

/// What to do with the hunks in which the two sides conflict.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Method<'a> {
    /// Leave them all, as git does.
    Lines,
    /// Take this side's text in each, as git's `-X ours` or `-X theirs` does.
    Prefer(Side),
    /// Keep what each side added, and drop what either side deleted. A line that both sides edited
    /// stays a conflict.
    Union,
    /// Settle those that a rule is sure of, and check the result. This can also report a hunk where
    /// git sees no conflict, if the two changes together would break the file.
    Auto(&'a RuleSettings),
}

/// Merges three versions of a text file.
///
/// The `path` is used only to recognise the file's format, and need not exist. If both sides added
/// the file, pass an empty base. Any bytes are accepted, but a merge of binary files is not useful.
///
/// The [crate's front page](crate) has an example.
pub fn merge(texts: Sides<&[u8]>, path: &str, method: Method) -> Merge {
    merge_with_evidence(texts, path, method, &Evidence::default())
}

/// Like [`merge`], with more to go by. Only [`Method::Auto`] looks at the `evidence`.
pub fn merge_with_evidence(
    texts: Sides<&[u8]>,
    path: &str,
    method: Method,
    evidence: &Evidence,
) -> Merge {
    if let Some(whole_file) = texts.trivial() {
        return Merge::new(vec![Piece::Merged(whole_file.to_vec())], LineEnd::default());
    }
    let (encoding, decoded) = form::decode_all(texts);
    let merge = match method {
        Method::Lines => Merge::judged(&indexed(&decoded), |_| {
            Verdict::left(Unsolved::NoRulesTried)
        }),
        Method::Prefer(side) => {
            Merge::judged(&indexed(&decoded), |hunk| Verdict::take_side(side, hunk))
        }
        Method::Union => merge_by_union(&indexed(&decoded)),
        Method::Auto(settings) => merge_by_rules(decoded, path, settings, evidence),
    };
    Merge { encoding, ..merge }
}

/// The base that the rule `later-state` would use in place of git's, if any. It is decoded.
pub fn better_base(texts: Sides<&[u8]>, evidence: &Evidence) -> Option<Vec<u8>> {
    let (_, mut texts) = form::decode_all(texts);
    form::unify_line_ends(&mut texts);
    form::close_last_lines(&mut texts);
    let found = BetterBase::find(&indexed(&texts), &RuleSettings::default(), evidence)?;
    Some(found.text)
}

fn merge_by_union(texts: &Sides<Text>) -> Merge {
    Merge::judged(texts, |hunk| {
        if markers::is_in_base_conflict(hunk.base, texts.base.bytes) {
            Verdict::left(Unsolved::ConflictInBase)
        } else {
            union::judge(hunk, texts.base.bytes, texts.line_end())
        }
    })
}

/// Evens out the line ends and the final newlines, so that no rule has to deal with them, and then
/// runs the rules.
fn merge_by_rules(
    mut texts: Sides<Cow<[u8]>>,
    path: &str,
    settings: &RuleSettings,
    evidence: &Evidence,
) -> Merge {
    let mut converted_line_ends = false;
    if settings.allows(RuleId::Formatting) {
        converted_line_ends = form::unify_line_ends(&mut texts);
    }
    let reopens_last_line = form::close_last_lines(&mut texts);

    let mut merge = auto::merge(&indexed(&texts), path, settings, evidence);
    merge.reopens_last_line = reopens_last_line;
    if converted_line_ends && merge.note.is_none() {
        merge.note = Some(MergeNote::LineEndsConverted.into());
    }
    merge
}

fn indexed<'a>(texts: &'a Sides<Cow<[u8]>>) -> Sides<Text<'a>> {
    texts.as_ref().map(|text| Text::new(text))
}
