//! The rule `copyright-year`: both sides updated the year of a copyright notice. The later year
//! is kept.
//!
//! ```text
//! LICENSE: settled by copyright-year
//! base           | ours           | theirs         | result
//! Copyright 2022 | Copyright 2023 | Copyright 2024 | Copyright 2024
//! ```
//!
//! It does not apply if any other word of the line changed.

use bstr::ByteSlice;

use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::Side;
use crate::audit::Waiver;
use crate::reason::RuleAction;
use crate::syntax::words;

const DIGITS_IN_A_YEAR: usize = 4;

pub fn apply(conflict: &LineConflict) -> RuleResult {
    let text = conflict.text();
    let is_notice =
        conflict.span.base.len() == 1 && text.base.to_ascii_lowercase().contains_str("copyright");
    if !is_notice {
        return Err(Declined::NotApplicable);
    }
    let years = text.try_map(latest_year).ok_or(Declined::NotApplicable)?;
    let both_raised_year = years.ours > years.base && years.theirs > years.base;
    let rest = text.map(words_besides_years);
    if !both_raised_year || rest.ours != rest.base || rest.theirs != rest.base {
        return Err(Declined::NotApplicable);
    }

    let later = if years.ours >= years.theirs {
        Side::Ours
    } else {
        Side::Theirs
    };
    let year = years.side(later).to_str_lossy().into_owned();
    let dropped = Waiver::dropped_edit(text.base, text.side(later.other()));
    Ok(
        Proposal::new(RuleAction::KeptLaterYear { year }, *text.side(later))
            .with_waivers([dropped]),
    )
}

fn is_year(word: &[u8]) -> bool {
    word.len() == DIGITS_IN_A_YEAR && word.iter().all(u8::is_ascii_digit)
}

fn latest_year(line: &[u8]) -> Option<&[u8]> {
    words(line).filter(|word| is_year(word)).max()
}

fn words_besides_years(line: &[u8]) -> Vec<&[u8]> {
    words(line).filter(|word| !is_year(word)).collect()
}
