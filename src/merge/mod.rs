//! Merges three texts. Pure: bytes and a path go in, a [`Merge`] comes out, and nothing is read
//! or written.

pub mod carry;
mod diff;
mod diff3;
pub mod markers;
mod outcome;
pub mod records;
mod render;
mod sides;
#[cfg(test)]
mod tests;
mod text;
mod union;

pub use diff::{Change, changed_lines};
pub use diff3::clean_changes;
pub use outcome::{Hunk, Merge, Resolution, Verdict};
pub use render::{ConflictStyle, Markers};
pub use sides::{Side, Sides};
pub use text::is_binary;

use diff3::LineMerge;

/// What to do with the hunks in which the two sides conflict.
#[derive(Clone, Copy, Debug)]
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
pub struct RuleSettings {
    pub disabled: Vec<String>,
    /// Rules whose suggestions are applied.
    pub promoted: Vec<String>,
    pub accept_suggestions: bool,
}

pub fn rule_names() -> impl Iterator<Item = &'static str> {
    std::iter::empty()
}

/// Merges three versions of the file at `path`. A base that does not exist is empty.
pub fn merge(texts: Sides<&[u8]>, _path: &str, method: Method) -> Merge {
    let lines = LineMerge::new(texts);
    let line_end = lines.line_end();
    Merge::judged(&lines, |hunk| match method {
        Method::Lines | Method::Auto(_) => Verdict::left("both sides changed these lines"),
        Method::Prefer(side) => Verdict::Settled(Resolution {
            rule: side.name(),
            reason: format!("took {} where the sides conflict", side.name()),
            text: hunk.side(side).to_vec(),
        }),
        Method::Union => union::judge(hunk, line_end),
    })
}
