//! Merges three texts. Pure: bytes and a path go in, a [`Merge`] comes out, and nothing is read
//! or written.

mod audit;
mod auto;
mod carry;
mod choices;
mod damage;
mod diff;
mod diff3;
mod enclosing;
mod form;
#[doc(hidden)]
pub mod internal;
mod lock;
mod markers;
mod outcome;
mod pairing;
mod reason;
mod records;
mod render;
mod rule_id;
mod rules;
mod sides;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod union;
mod version;
mod words;

pub use outcome::{Hunk, Merge, Solution, Verdict};
pub use reason::{ChoiceKind, Overruled, Reason};
pub use render::{ConflictStyle, Markers};
pub use rule_id::RuleId;
pub use rules::rule_names;
pub use sides::{Side, Sides};

use reason::{MergeNote, Unsolved};
use text::Text;

/// What to do with the hunks in which the two sides conflict.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Method<'a> {
    /// Leave them, as git does.
    Lines,
    /// Take one side in them, as `-X ours` or `-X theirs` does.
    Prefer(Side),
    /// Keep what each side added and drop what either deleted.
    Union,
    /// Settle those that a rule is sure of.
    Auto(&'a RuleSettings),
}

/// What a policy says about the rules, by the names in [`rule_names`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleSettings {
    pub disabled: Vec<String>,
    /// Rules whose suggestions are applied.
    pub promoted: Vec<String>,
    pub accept_suggestions: bool,
}

impl RuleSettings {
    /// The same settings, with [`Self::accept_suggestions`] set to `accept`.
    #[must_use]
    pub fn accepting_suggestions(mut self, accept: bool) -> Self {
        self.accept_suggestions = accept;
        self
    }

    fn allows(&self, rule: RuleId) -> bool {
        self.disabled.iter().all(|name| name != rule.name())
    }
}

/// Merges three versions of the file at `path`. A base that does not exist is empty.
pub fn merge(texts: Sides<&[u8]>, path: &str, method: Method) -> Merge {
    if let Some(whole) = texts.trivial() {
        return Merge::new(
            vec![outcome::Piece::Merged(whole.to_vec())],
            text::LineEnd::default(),
        );
    }
    let (encoding, mut decoded) = form::decode(texts);
    let (mut is_converted, mut reopens_last_line) = (false, false);
    if let Method::Auto(settings) = method {
        is_converted = settings.allows(RuleId::Formatting) && form::unify_line_ends(&mut decoded);
        reopens_last_line = form::close_last_lines(&mut decoded);
    }
    let texts = decoded.as_ref().map(|text| Text::new(text));
    let merge = match method {
        Method::Lines => Merge::judged(&texts, |_| Verdict::left(Unsolved::NoRulesTried)),
        Method::Prefer(side) => Merge::judged(&texts, |hunk| Verdict::take_side(side, hunk)),
        Method::Union => Merge::judged(&texts, |hunk| {
            match markers::is_in_base_conflict(hunk.base, texts.base.bytes) {
                true => Verdict::left(Unsolved::ConflictInBase),
                false => union::judge(hunk, texts.base.bytes, texts.line_end()),
            }
        }),
        Method::Auto(settings) => auto::merge(&texts, path, settings),
    };
    let converted = is_converted.then(|| MergeNote::LineEndsConverted.into());
    Merge {
        encoding,
        reopens_last_line,
        note: merge.note.or(converted),
        ..merge
    }
}
