//! Both sides moved the year of a copyright notice on: keep the later.

use bstr::ByteSlice;

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::Side;
use crate::audit::Waiver;
use crate::syntax::words;

pub const RULE: Rule = Rule {
    name: crate::RuleId::CopyrightYear,
    apply,
};

fn apply(conflict: &Conflict) -> Attempt {
    let text = conflict.text();
    if conflict.span.base.len() != 1 || !text.base.to_ascii_lowercase().contains_str("copyright") {
        return Err(Pass::NotMine);
    }
    let is_year = |word: &&[u8]| word.len() == 4 && word.iter().all(u8::is_ascii_digit);
    let rest = text.map(|line| {
        words(line)
            .filter(|word| !is_year(word))
            .collect::<Vec<_>>()
    });
    let latest = text
        .try_map(|line| words(line).filter(is_year).max())
        .ok_or(Pass::NotMine)?;
    if rest.ours != rest.base
        || rest.theirs != rest.base
        || latest.ours.min(latest.theirs) <= latest.base
    {
        return Err(Pass::NotMine);
    }
    let later = if latest.ours >= latest.theirs {
        Side::Ours
    } else {
        Side::Theirs
    };
    let reason = format!(
        "both sides updated a copyright notice: kept {}",
        latest.side(later).as_bstr()
    );
    Ok(Proposal::new(RULE.name, reason, *text.side(later))
        .waiving([Waiver::superseded(text.base, text.side(later.other()))]))
}
